"""`fockexplore site`: write the course as plain files, for any static host."""

import argparse
from functools import partial
from pathlib import Path

from ..catalogue.notebooks import shipped_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="OUT", help="an earlier site in it is replaced")
    add("--course", type=Path, metavar="DIR", help="a folder of your own; its notebooks are run")


def run(arguments: argparse.Namespace) -> None:
    from ..serving.site.build import build_site

    course = arguments.course.expanduser() if arguments.course else shipped_folder()
    build_site(arguments.folder.expanduser(), course, partial(print, flush=True))
