"""`fockexplore marks`: from a folder of hand-ins to a table."""

import argparse
from pathlib import Path

from ..catalogue.listings import catalogue
from .console import typed_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=typed_path, metavar="DIR")
    parser.add_argument("--output", type=typed_path, metavar="F", help="default: marks.csv in DIR")
    parser.add_argument(
        "--course",
        type=typed_path,
        metavar="COURSE",
        help="a folder of notebooks, which are run: its lessons count, in its order",
    )
    parser.add_argument(
        "--into", type=typed_path, metavar="FILE", help="a gradebook's export, to get the totals"
    )
    parser.add_argument(
        "--column", default="fockexplore total", metavar="NAME", help="their heading in that file"
    )


def _checks_of(course: Path) -> dict[str, int]:
    """The lessons of a course, each with the number of questions in its check."""
    from ..widgets.course.running import lesson_of

    found = {}
    for listing in catalogue(course):
        if listing.fault:
            print(f"{listing.path.name} is left out. {listing.fault}")
        elif listing.lesson and listing.listed:
            try:
                with lesson_of(listing.path) as lesson:
                    if lesson:
                        found[lesson.name] = sum(not s.optional for s in lesson.check if s.ask)
            except ValueError as error:
                print(f"{listing.path.name}: {error}\nIts marks are taken from the hand-ins alone.")
                found[listing.lesson] = 0
    if not found:
        raise ValueError(f"{course} holds no lesson. Name the folder that you serve.")
    return found


def run(arguments: argparse.Namespace) -> None:
    from ..widgets.course.gradebook import fill_gradebook
    from ..widgets.course.marks import mark_folder

    output = arguments.output or arguments.folder / "marks.csv"
    course = _checks_of(arguments.course) if arguments.course else None
    print(f"{mark_folder(arguments.folder, output, course)}\nWrote {output}")
    if arguments.into:
        print(fill_gradebook(output, arguments.into, arguments.column))
