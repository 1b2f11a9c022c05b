"""What can be said of a series."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    """What a series does as more and more terms are summed.

    It is one of the strings "converges", "wrong limit", "oscillates", "diverges" and "undecided".
    """

    CONVERGES = "converges"
    WRONG_LIMIT = "wrong limit"
    OSCILLATES = "oscillates"
    DIVERGES = "diverges"
    UNDECIDED = "undecided"


class Judgement(NamedTuple):
    verdict: Verdict
    reason: str
    # For the paper's band, b(m−k)·cₘ is asymptotic to a multiple of m^(3l/2−1) ρ[m, m−l], so
    # the sufficient condition and the limit condition hold or fail together.
    conditions: bool | None
    final_remainder: complex | None = None


OUT_OF_REACH = Judgement(Verdict.UNDECIDED, "the tail is unknown, and too far out to test", None)
HIDDEN_BY_ROUNDING = Judgement(
    Verdict.UNDECIDED, "rounding in the state's amplitudes hides the remainder", None
)
