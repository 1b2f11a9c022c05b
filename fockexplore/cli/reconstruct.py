"""`fockexplore reconstruct`: from a data file to a density matrix."""

import argparse
import json
import re
import shlex
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import fockexplore as fx

from ..lab.data.kinds import KINDS
from ..lab.estimate.fitted_state import add_errors, add_quick_errors
from ..lab.estimate.methods import METHODS
from ..lab.estimate.methods.tomogram import SUMMATIONS
from ..lab.estimate.record import matrix_csv, result_record, result_text
from ..lab.estimate.summary import summary
from ..lab.files.interpret.options import Ambiguous, Options
from ..lab.files.sources import title_of
from ..lab.files.targets import target_from
from ..support import checks, trust
from ..support.atomic import checked_target, write_atomically
from .console import expanded, typed_path
from .detector import FLAWS, add_flaws, flag, with_flaws

_READING = [name for name in vars(Options()) if name != "columns"]
_OUTPUTS = (".html", ".json", ".csv", ".txt")
# The library's messages name its arguments; here those are flags.
_AS_FLAGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"([Ss])et '(degrees|quadratures)' to true or false": r"\1et --\2 or --no-\2",
    r"'transpose' to false (for .*?), or to true": r"--no-transpose \1, or --transpose",
    r"(?<=\)) at dim (\d+)": r" --dim \1",
    r"phases=\[(.*?)\]": lambda found: "--phases " + found[1].replace(",", ""),
    r"\b(method|kind)='(\w+)'": r"--\1 \2",
    r"set '?kind'? to '?(\w+)'?": r"set --kind \1",
    r"(?<=[Ss]et )'(state|s)'|(?<=with )'(sheet)'|(?<=Leave )'(state)'": r"--\1\2\3",
    r"calibrate=\(([^)]*?),?\)": lambda found: "--calibrate " + re.sub("[' ]", "", found[1]),
    r"quadratures=True": "--quadratures",
    r"with scale=": "with --scale ",
    r"quadratures=False": "--no-quadratures",
    r"as the reference": "with --reference",
    r"set its efficiency to": "set --efficiency",
    r"Give them as (parity|wigner|probability)": r"Read them with --column \1=NAME",
    r"set 'flip_sign'": "set --flip-sign",
    rf"'({'|'.join(_READING)})'(?= |[.,:])(?<!'s')": lambda found: flag(found[1]),
    r"the detector's noise_photons( or efficiency)?": "--noise-photons or --efficiency",
    r"give columns=\{'phase': 1, 'quadrature': 0\}": "give --column phase=1 --column quadrature=0",
}


def _as_flags(options: Mapping[str, Any]) -> str:
    words: list[str] = []
    for name, value in options.items():
        if isinstance(value, Mapping):
            for role, column in value.items():
                words += ["--column", f"{role}={column}"]
        else:
            values = [] if value is True else value if isinstance(value, list) else [value]
            words += [flag(name), *map(str, values)]
    return shlex.join(words)


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def with_flags(message: str) -> str:
    for pattern, words in _AS_FLAGS.items():
        message = re.sub(pattern, words, message)
    return message


def add_arguments(fit: argparse.ArgumentParser) -> None:
    either = argparse.BooleanOptionalAction
    fit.add_argument(
        "files",
        type=typed_path,
        nargs="+",
        metavar="FILE",
        help="text, .xlsx, .npy, .npz, .mat or HDF5; several, if they hold one measurement",
    )
    fit.add_argument(
        "--dim", type=int, metavar="N", help="the size of ρ; default: chosen from the data"
    )
    fit.add_argument("--method", choices=METHODS, help="default: chosen from the data")
    fit.add_argument("--summation", choices=SUMMATIONS, help="of tomogram; default: sharp")
    fit.add_argument("--state", metavar="LABEL", help="which state, if the file holds several")
    fit.add_argument(
        "--target",
        help="a state to give the fidelity to: fock:1, coherent:1+0.5j, cat:2,3.14159, "
        "superposition:1,0,1j, squeezed:0.5, thermal:0.2, or a result saved as .json",
    )
    fit.add_argument("--seed", type=int, default=0)
    fit.add_argument("--errors", action=either, help="error bars; default: unless dim is huge")
    fit.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    fit.add_argument(
        "--output",
        type=typed_path,
        metavar="F",
        help="write .html (report), .json, .csv (ρ) or .txt",
    )
    reading = fit.add_argument_group("the file's conventions")
    reading.add_argument("--flip-sign", action="store_true", help="its positions are −z")
    reading.add_argument("--quadratures", action=either, help="they are √2 Re z and √2 Im z")
    reading.add_argument("--degrees", action=either, help="theta is in degrees")
    reading.add_argument("--kind", choices=KINDS, help="what the file holds, if unclear")
    reading.add_argument("--s", type=int, help="the photon number, if there is no such column")
    reading.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="a column, its number from 0, or an array such as 'run/signal[..., 1]'",
    )
    reading.add_argument("--sheet", metavar="NAME")
    reading.add_argument("--encoding", metavar="NAME")
    reading.add_argument("--scale", type=float, metavar="X", help="z = X × its positions")
    reading.add_argument(
        "--vacuum-variance", type=float, metavar="X", help="of its homodyne samples; default 0.5"
    )
    reading.add_argument(
        "--conjugate", action="store_true", help="its Im z, or its phase, runs the other way"
    )
    listed: dict[str, Any] = {"type": _numbers, "nargs": "+", "metavar": "X"}
    reading.add_argument("--phases", **listed, help="that of each file of homodyne samples")
    reading.add_argument(
        "--extent", **listed, help="of a matrix with no axes: its ends in Re z, then in Im z"
    )
    reading.add_argument("--transpose", action=either, help="a matrix's rows are Re z")
    reading.add_argument("--mask", metavar="NAME", help="what marks points to leave out, or nan")
    reading.add_argument("--max-radius", type=float, metavar="R", help="leave out larger |z|")
    apparatus = fit.add_argument_group("calibration: value = contrast × ideal(scale × z) + offset")
    apparatus.add_argument(
        "--calibrate",
        action="append",
        default=[],
        metavar="NAMES",
        help="any of contrast,offset,scale, to fit with the state",
    )
    apparatus.add_argument(
        "--reference",
        type=typed_path,
        metavar="F",
        help="a measured vacuum to take them from instead",
    )
    apparatus.add_argument(
        "--reference-state", metavar="LABEL", help="the vacuum's label, in F or else in FILE"
    )
    apparatus.add_argument(
        "--no-model-check", action="store_true", help="leave out the tests of calibration and dim"
    )
    add_flaws(fit, "the detector to undo", FLAWS)


def _check_output(output: Path, sources: list[Path]) -> None:
    """Before the work, so that a slip of the keyboard does not waste it."""
    checks.choice("The ending of --output", output.suffix.lower(), _OUTPUTS)
    checked_target(output)
    if output.exists() and any(output.samefile(source) for source in sources):
        raise ValueError("--output would overwrite the data. Choose another name.")


def _read(paths: list[Path], state: str | None, options: Mapping[str, Any]) -> fx.Dataset:
    try:
        return fx.read(paths, state, **options)
    except Ambiguous as error:
        raise ValueError(error.problem + error.advice(_as_flags, "\nor: ", end="")) from None


def run(arguments: argparse.Namespace) -> None:
    given, output = vars(arguments), arguments.output
    arguments.files = expanded(arguments.files)
    references = expanded([arguments.reference] if arguments.reference else [])
    if output:
        _check_output(output, [*arguments.files, *references])
    target = None if arguments.target is None else target_from(arguments.target)
    options = {name: given[name] for name in _READING if given[name] is not None}
    for name in options.keys() & {"phases", "extent"}:
        options[name] = [number for part in options[name] for number in part]
    if not all("=" in pair for pair in arguments.column):
        raise ValueError("--column takes ROLE=NAME, such as --column counts=APD.")
    options["columns"] = dict(pair.split("=", 1) for pair in arguments.column)
    # What a read warns of is also among the result's warnings, which the summary prints.
    with trust.collected_warnings() as warnings:
        data = _read(arguments.files, arguments.state, options)
        reference = None
        if arguments.reference or arguments.reference_state:
            source = references or arguments.files
            try:
                # The phases are those of the state's files, and the vacuum needs none.
                unphased = {k: v for k, v in options.items() if k != "phases" or not references}
                unphased |= {"kind": data.kind} if "phases" in options else {}
                reference = _read(source, arguments.reference_state, unphased)
            except ValueError as error:
                problem = str(error).replace("'state'", "--reference-state")
                raise ValueError(f"In the reference: {problem}") from None
    if arguments.summation and arguments.method != "tomogram":
        raise ValueError("--summation is an option of --method tomogram. Give that too.")
    result = fx.reconstruct(
        data,
        arguments.dim,
        arguments.method,
        detector=with_flaws(data.detector, arguments),
        calibrate=[name.strip() for names in arguments.calibrate for name in names.split(",")],
        reference=reference,
        check_model=not arguments.no_model_check,
        seed=arguments.seed,
        warn=False,
        **({"summation": arguments.summation} if arguments.summation else {}),
    )
    if arguments.errors:
        add_errors(result)
    elif arguments.errors is None:
        add_quick_errors(result)
    if output:
        from ..figures.lab.report import report

        texts = {
            ".html": lambda: report(
                result, title_of([path.name for path in arguments.files]), target
            ),
            ".json": lambda: result_text(result, target),
            ".csv": lambda: matrix_csv(result),
            ".txt": lambda: summary(result, target) + "\n",
        }
        write_atomically(output, texts[output.suffix.lower()]())
    if arguments.json:
        print(json.dumps(result_record(result, target)))
        for message in [*warnings, *result.diagnostics.values()]:
            print(f"Warning: {with_flags(message)}", file=sys.stderr)
    else:
        print(with_flags(summary(result, target)))
        if result.samples is None and "no_errors" not in result.diagnostics:
            print("\nAdd --errors for error bars.")
    if output:
        print(f"Wrote {output}", file=sys.stderr)
