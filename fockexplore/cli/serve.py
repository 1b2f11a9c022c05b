"""`fockexplore` with no command: open the lessons and dashboards."""

import argparse

from ..core.support import checks
from ..serving.local import serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: 8866, or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> None:
    port = None if arguments.port is None else checks.integer("--port", arguments.port, 0, 65535)
    serve(port, not arguments.no_browser)
