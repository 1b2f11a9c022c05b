"""The library's messages and calls, in the words of the lab dashboard."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any

import fockexplore as fx

from ....lab.data.dataset import headline
from ....lab.data.detector import flaws_of
from ....lab.estimate.fitted_state import findings_of
from ....lab.estimate.summary import fidelity_fact
from .settings import ANSWERS, LabSettings, refit_words

# The library's messages name its arguments; on the page, those are controls.
_ON_THE_PAGE: dict[str, str] = {
    r"Give a trace of the vacuum as the reference": "Upload a trace of the vacuum with them",
    r"Read it by itself, and give it as the reference": "Upload it as the measured vacuum",
    r"give phases=\[(.*?)\]": r"set the Phases to \1",
    r"Give dim if you know it": "Set dim if you know it",
    r"give a measured vacuum as the reference": "upload a measured vacuum",
    r"Read the data with quadratures=True": "Answer Yes to Quadratures under More controls",
    r"read the data with quadratures=True": "answer Yes to Quadratures under More controls",
    r"Read the data with quadratures=False": "Answer No to Quadratures under More controls",
    r"Read the data with scale=0.5": "Answer ħ = 2 to Quadratures under More controls",
    r"([Gg])ive them as (parity|wigner|probability)": r"\1ive their column the name \2",
    r"Leave out calibrate and reference": "Set the Calibration to Trust it",
    r"set kind to 'clicks'|use kind='clicks'": "choose Yes/no clicks under More controls",
    r"set 'kind' to outcomes": "choose Eight-port outcomes under More controls",
    r"set 'kind' to counts": "choose Counts that share their shots under More controls",
    r"set 'flip_sign'": "change the Sign of z under More controls",
    r"set 's'": "give s",
    r"Set 'degrees' to true or false": "Choose the Angles",
    r"Set 'quadratures' to true or false": "Answer Quadratures",
    r"set 'mask' to nan( to leave out gaps| for gaps)": "choose to leave out Empty cells and NaN",
    r"the detector's noise_photons": "the Detector's amplifier noise",
    r"give columns=\{.*?\}": "choose the columns under More controls",
    r"'transpose' to false for rows of .*": "the Rows of a matrix.",
    r"'(columns|sheet)'": r"\1 in the menus",
    # Any other option that a message names is answered by a control.
    **{f"'{option}'": f"“{getattr(LabSettings, name).label}”" for option, name in ANSWERS.items()},
    r"Raise draws above \d+, or use": "Use",
    r"method=": "",
    r"'lstsq'": "Least squares",
    r"'mle'": "Maximum likelihood",
    r"'bayes'": "the Bayesian mean",
    r"'tomogram'": "Formula 1",
    r"'single'": "Formula 2",
}


def listed(options: Mapping[str, Any]) -> str:
    """As the further arguments of a call, in the Python that the page shows."""
    prefix = {"detector": "fx."}
    return "".join(f", {k}={prefix.get(k, '')}{v!r}" for k, v in options.items())


def for_the_page(message: str) -> str:
    for pattern, words in _ON_THE_PAGE.items():
        message = re.sub(pattern, words, message)
    return message


def detector_words(detector: fx.Detector) -> str:
    flaws = [f"{name.replace('_', ' ')} {value:g}" for name, value in flaws_of(detector).items()]
    return f"a detector with {', '.join(flaws)}" if flaws else "an ideal detector"


def warnings_of(result: fx.Result) -> list[str]:
    """With a button for each refit that they offer."""
    findings = findings_of(result)
    own = findings.diagnostics(_as_button) if findings and findings.refits else {}
    own.pop("small_dim", None)  # which the method itself may have put better
    return [*map(for_the_page, [*result.data.warnings, *(result.diagnostics | own).values()])]


def _as_button(free: tuple[str, ...], dim: int | None) -> str:
    return f"Press the button “{refit_words(free, dim)}”"


def result_sentence(result: fx.Result, name: str, target: fx.State | None, html: bool) -> str:
    """Which data a result is from, and its main numbers."""
    numbers = [] if target is None else [fidelity_fact(result, target)]
    numbers.append(("purity", repr(result.purity(errors=False))))
    numbers.append(("mean photon number", repr(result.mean_photons(errors=False))))
    numbers += [(part, repr(found)) for part, found in result.calibration.items()]
    figures = ", ".join(f"{k} <b>{v}</b>" if html else f"{k} {v}" for k, v in numbers)
    chosen = ", chosen from the data" if "dim_needed" in result.statistics else ""
    label = f", state {result.data.label[:80]}" if result.data.label else ""
    source = f"{name}{label}: {headline(result.data)}"
    return (
        f"{escape(source, quote=False) if html else source}. "
        f"By {result.method} at dim {result.dim}{chosen}, "
        f"for {detector_words(result.detector)}: {figures}."
    )
