"""`fockexplore handout`: a lesson as a page to print."""

import argparse
from pathlib import Path

from ..core.support import checks
from ..lab.atomic import checked_target, write_atomically
from ..serving.course import notebooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lesson", metavar="LESSON", help="its number, or a notebook, which is run")
    parser.add_argument("--solutions", action="store_true", help="with answers and explanations")
    parser.add_argument("--output", type=Path, metavar="F", help="default: named after the lesson")


def run(arguments: argparse.Namespace) -> None:
    from ..widgets.course.handout import handout

    lesson, solutions = arguments.lesson, arguments.solutions
    numbered = {path.name.partition("_")[0]: path for path in notebooks() if path.name[0].isdigit()}
    if not (path := numbered.get(lesson, Path(lesson).expanduser())).is_file():
        raise ValueError(f"There is no lesson {lesson}. Give {', '.join(numbered)}, or a notebook.")
    stem = f"{path.stem}_solutions" if solutions else path.stem
    output = arguments.output or Path(f"{stem}.html")
    checks.choice("The ending of --output", output.suffix.lower(), [".html"])
    write_atomically(checked_target(output), handout(path.resolve(), solutions))
    print(f"Wrote {output}. Open it in a browser, and print.")
