"""The `fockexplore` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import fockexplore as fx

from ..core.support import checks
from ..lab.atomic import checked_target, write_atomically
from ..serving.course import copy_notebooks, notebooks
from . import plan, reconstruct


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fockexplore", description="With no command: open the lessons and dashboards."
    )
    parser.add_argument("--version", action="version", version=fx.__version__)
    parser.add_argument("--port", type=int, help="default: 8866, or a free one if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    lessons = commands.add_parser("lessons", help="copy the notebooks out; overwrites nothing")
    lessons.add_argument("folder", type=Path, metavar="DIR")
    marks = commands.add_parser("marks", help="turn a folder of hand-ins into a table")
    marks.add_argument("folder", type=Path, metavar="DIR")
    marks.add_argument("--output", type=Path, metavar="F", help="default: marks.csv in DIR")
    handout = commands.add_parser("handout", help="write a lesson as a page to print")
    handout.add_argument("lesson", metavar="LESSON", help="its number, or a notebook, which is run")
    handout.add_argument("--solutions", action="store_true", help="with answers and explanations")
    handout.add_argument("--output", type=Path, metavar="F", help="default: named after the lesson")
    reconstruct.add_arguments(
        commands.add_parser("reconstruct", help="turn a data file into a density matrix")
    )
    plan.add_arguments(
        commands.add_parser("plan", help="choose where to measure, and write a table to fill in")
    )
    return parser


def _lessons(folder: Path) -> None:
    written, kept = copy_notebooks(folder.expanduser())
    print(f"Copied {len(written)} notebooks to {folder}. Start with index.ipynb.")
    for path in kept:
        print(f"Left as it was: {path.name}")


def _marks(folder: Path, output: Path | None) -> None:
    from ..widgets.lesson.marks import mark_folder

    output = (output or folder / "marks.csv").expanduser()
    print(f"{mark_folder(folder.expanduser(), output)}\nWrote {output}")


def _handout(lesson: str, solutions: bool, output: Path | None) -> None:
    from ..widgets.lesson.handout import handout

    numbered = {path.name.partition("_")[0]: path for path in notebooks() if path.name[0].isdigit()}
    if not (path := numbered.get(lesson, Path(lesson).expanduser())).is_file():
        raise ValueError(f"There is no lesson {lesson}. Give {', '.join(numbered)}, or a notebook.")
    output = output or Path(f"{path.stem}{'_solutions' * solutions}.html")
    checks.choice("The ending of --output", output.suffix.lower(), [".html"])
    write_atomically(checked_target(output), handout(path.resolve(), solutions))
    print(f"Wrote {output}. Open it in a browser, and print.")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe may not know ρ
            stream.reconfigure(errors="replace")
    arguments = _parser().parse_args(argv)
    try:
        if arguments.command == "reconstruct":
            reconstruct.run(arguments)
        elif arguments.command == "plan":
            plan.run(arguments)
        elif arguments.command == "lessons":
            _lessons(arguments.folder)
        elif arguments.command == "marks":
            _marks(arguments.folder, arguments.output)
        elif arguments.command == "handout":
            _handout(arguments.lesson, arguments.solutions, arguments.output)
        else:
            from ..serving.local import serve

            port = (
                None
                if arguments.port is None
                else checks.integer("--port", arguments.port, 0, 65535)
            )
            serve(port, not arguments.no_browser)
    except (ValueError, OSError) as error:
        problem = reconstruct.with_flags(str(error))
        if isinstance(error, OSError) and error.filename:
            problem = f"{error.filename}: {error.strerror}. Check the name and the folder."
        print(f"fockexplore: {problem}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("fockexplore: interrupted.", file=sys.stderr)
        return 130
    return 0
