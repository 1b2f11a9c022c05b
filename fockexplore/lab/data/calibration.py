"""How an apparatus may be off: value = contrast × ideal(scale × z) + offset."""

import math
from typing import NamedTuple


class Calibration(NamedTuple):
    """Users give these names to `calibrate`, and saved results hold them: never rename one."""

    contrast: float = 1.0
    offset: float = 0.0
    scale: float = 1.0


NOMINAL = Calibration()


class Mistake(NamedTuple):
    """A slip of convention that shows as a known calibration, in words and with its mend."""

    calibration: Calibration
    words: str
    mend: str


def quadrature_mistakes(power: int) -> tuple[Mistake, ...]:
    """Axes that are not Re z and Im z, for values that go as the scale to this power."""
    root = math.sqrt(0.5)
    return (
        Mistake(
            Calibration(root**power, 0, root),
            "The axes look like quadratures, √2 times Re z and Im z",
            "Read the data with quadratures=True.",
        ),
        Mistake(
            Calibration(root**-power, 0, 1 / root),
            "The axes look √2 times too small, as if taken for quadratures that they are not",
            "Read the data with quadratures=False, or multiply z by √2"
            + (" and halve the values." if power else "."),
        ),
        Mistake(
            Calibration(0.5**power, 0, 0.5),
            "The axes look like quadratures with ħ = 2, twice Re z and Im z",
            "Read the data with scale=0.5.",
        ),
    )
