"""`fockexplore marks`: from a folder of hand-ins to a table."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--output", type=Path, metavar="F", help="default: marks.csv in DIR")


def run(arguments: argparse.Namespace) -> None:
    from ..widgets.course.marks import mark_folder

    output = (arguments.output or arguments.folder / "marks.csv").expanduser()
    print(f"{mark_folder(arguments.folder.expanduser(), output)}\nWrote {output}")
