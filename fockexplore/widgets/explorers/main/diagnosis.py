"""Why the explorer's sum misses the truth, and what would mend it."""

from typing import Any, NamedTuple

import fockexplore as fx

from ....support.markup import number
from .. import wording
from .recipe import Numbers

# An element from noisy data is called good if it is this near the truth.
_CLOSE_ENOUGH = 0.02


class Mend(NamedTuple):
    words: str
    settings: dict[str, Any]


_FINITE = Mend("use the finite sum", {"summation": "finite"})


def _error(found: Numbers) -> float:
    return abs(found.value - found.truth)


def _is_outside(found: Numbers) -> bool:
    """Whether the element lies beyond the matrix that is sought."""
    return found.n + found.l >= found.dim


def shares_of_error(found: Numbers) -> dict[str, complex]:
    """The error of a sum of noisy data, in four parts that add up to it."""
    element = found.n + found.l, found.n
    estimate, unshaken = found.result.rho[element], found.without_noise.rho[element]
    # Formula 2 is fitted on wide rings, so all that it misses without noise is due to dim.
    at_origin = unshaken
    if found.formula == "tomogram":
        way = "finite" if found.summation == "finite" else "sharp"
        at_origin = fx.tomogram_series(
            found.state, found.l, found.n, found.dim - 1, summation=way
        ).value
    return {
        "terms": found.value - estimate,
        "noise": estimate - unshaken,
        "ring": unshaken - at_origin,
        "dim": at_origin - found.truth,
    }


def _main_cause(found: Numbers) -> str:
    shares = shares_of_error(found)
    return max(shares, key=lambda cause: abs(shares[cause]))


def of_noisy_data(found: Numbers) -> tuple[str, str]:
    """The sentence and its tone."""
    name, truth = wording.element(found.l, found.n), number(found.truth)
    if _is_outside(found):
        return f"{name} = {truth} lies outside the matrix that is sought. Raise dim.", "caution"
    error, gain = _error(found), found.result.statistics["noise_gain"]
    times = number(gain, 2) if gain > 1e6 or gain < 10 else f"{gain:,.0f}"
    causes = {
        "terms": "<b>too few terms</b>",
        "noise": f"<b>noise</b>: the formula amplifies noise up to {times} times",
        "ring": f"the <b>bias of the ring</b>, since r = {found.radius:g} stands in for 0",
        "dim": f"<b>dim = {found.dim}</b>, which leaves out "
        f"{number(100 * found.state.lost_weight(found.dim), 2)}% of the state",
    }
    sentence = (
        f"From {found.shots:,} shots a point, {name} comes out as <b>{number(found.value, 3)}</b>; "
        f"the truth is <b>{truth}</b>."
    )
    if error > 1e-9:
        sentence += f" The error is {number(error, 2)}, mostly from {causes[_main_cause(found)]}."
    return sentence, "good" if error < _CLOSE_ENOUGH else "bad"


def _for_noisy_data(found: Numbers) -> list[Mend]:
    more_shots = Mend("take more shots", {"shots": min(100 * found.shots, wording.SHOTS[-1])})
    return {
        "terms": [Mend("sum more terms", {"terms": 25})],
        "noise": [Mend("widen the ring", {"radius": 0.2}), more_shots],
        "ring": [Mend("shrink the ring", {"radius": max(round(found.radius / 3, 2), 0.05)})],
        "dim": [_FINITE, Mend("raise dim", {"dim": 12})],
    }[_main_cause(found)]


def _for_ideal_data(found: Numbers) -> list[Mend]:
    if found.formula == "tomogram":
        enough = {"terms": max(found.terms, found.n, found.dim - 1)}
        if found.summation == "finite":
            return [Mend("sum more terms", enough)]
        return [Mend(_FINITE.words, _FINITE.settings | enough)]
    if found.series.verdict == fx.Verdict.CONVERGES:
        return [Mend("sum more terms", {"terms": terms}) for terms in (100, 1000, 10_000)]
    if found.formula == "loss":
        return [Mend("use a better counter", {"efficiency": 0.6})]
    return [
        Mend("use the smooth cut-off", {"summation": "smooth", "terms": terms})
        for terms in (1000, 10_000)
    ]


def mend_for(found: Numbers) -> Mend | None:
    """For a sum that fails: a change that was tried, and that more than halved the error."""
    error, is_noisy = _error(found), found.data == "noisy"
    if is_noisy and (error < _CLOSE_ENOUGH or _is_outside(found)):
        return None
    if not is_noisy and wording.has_arrived(found.series):
        return None
    for mend in _for_noisy_data(found) if is_noisy else _for_ideal_data(found):
        tried = Numbers(**found.asked | mend.settings)
        if _error(tried) <= error / 2:
            return mend
    return None
