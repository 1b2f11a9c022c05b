"""`fockexplore handout`: a lesson as a page to print."""

import argparse
from pathlib import Path

from ..catalogue.listings import catalogue
from ..catalogue.notebooks import shipped_folder
from ..support import checks
from ..support.atomic import checked_target, write_atomically
from .console import typed_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("lesson", metavar="LESSON", help="its title, the number of its file, or a notebook to run")
    add(
        "--course",
        type=typed_path,
        metavar="DIR",
        help="where to look for it; default: our lessons",
    )
    add("--solutions", action="store_true", help="with answers and explanations")
    add(
        "--names", type=typed_path, metavar="FILE", help="a class list: a check for each, and a key"
    )
    add("--output", type=typed_path, metavar="F", help="default: named after the lesson")
    parser.set_defaults(course=shipped_folder())


def _notebook(lesson: str, course: Path) -> Path:
    listed = [one for one in catalogue(course) if one.lesson or one.fault]
    matches = [
        one.path
        for one in listed
        if lesson.casefold()
        in map(str.casefold, (one.title, one.path.stem, one.path.stem.partition("_")[0]))
    ]
    if len(matches) > 1:
        raise ValueError(f"{lesson} could be {' or '.join(p.stem for p in matches)}. Name one.")
    candidates = [*matches, typed_path(lesson), course / lesson]
    if not (path := next(filter(Path.is_file, candidates), None)):
        names = ", ".join(one.path.stem for one in listed)
        raise ValueError(f"There is no lesson {lesson}. Give a notebook, or one of: {names}.")
    return path


def run(arguments: argparse.Namespace) -> None:
    from ..widgets.course.handout import handout
    from ..widgets.course.sheets import class_list

    path = _notebook(arguments.lesson, arguments.course)
    names = class_list(arguments.names) if arguments.names else []
    stem = path.stem + "_class" * bool(names) + "_solutions" * arguments.solutions
    output = arguments.output or Path(f"{stem}.html")
    checks.choice("The ending of --output", output.suffix.lower(), [".html"])
    checked_target(output)
    pages = handout(path.resolve(), arguments.solutions, names)
    for target, page in zip([output, output.with_stem(f"{output.stem}_key")], pages, strict=False):
        write_atomically(target, page)
        print(f"Wrote {target}. Open it in a browser, and print.")
