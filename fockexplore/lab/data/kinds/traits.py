"""The facts that a kind of measurement states about itself, grouped by who needs them."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..calibration import Mistake, quadrature_mistakes


class Layout(NamedTuple):
    """The columns of such data. Readers of files, and `Dataset`, go by these."""

    column: str | None = None
    """The column of a file, and the argument of `Dataset`, that holds the values, if any does."""
    headers: tuple[str, ...] = ()
    """What a file may call that column, in order of preference, without spaces or marks."""
    needs_s: bool = False
    default_s: int | None = None
    takes_shots: bool = False
    tallies_shots: bool = False
    """Whether a file may hold one row for each shot, in place of the values."""
    phased: bool = False
    """Whether a row is placed by a phase and a quadrature, and not by a point z."""
    format_version: int = 1
    """The first version of the saved form that can hold such data."""


class Quantity(NamedTuple):
    """What the values are. The model of the measurement and of its noise goes by these."""

    bounds: tuple[float, float] = (-math.inf, math.inf)
    """The range that any state's values keep to."""
    to_density: float = 0.0
    """The factor by which a whole map integrates to 1, or 0 if it has no such rule."""
    plausible: tuple[float, float] = (-math.inf, math.inf)
    """Noise and calibration may carry a value past its physical range, but not past this."""
    chance: tuple[float, float] = (0, 1)
    """(a, b), where a value stands for an event of the probability a + b × value."""
    random_readout: float = 0.0
    """The mean value if the readout were random: flipped half of the time."""
    is_density: bool = False
    """Whether the values are per unit area, and so change with the scale of the axes."""
    is_distribution: bool = False
    """Whether the values are those of Gˢ, which the paper's formulas take on rings."""
    from_samples: bool = False
    """Whether the data are draws from one density, single or in bins."""


class Flaws(NamedTuple):
    """What can be imperfect in the apparatus: its detector, and its calibration."""

    unsuited: Mapping[str, str] = {}
    """The flaws of a detector that have no meaning here, each with any advice."""
    extras: tuple[str, ...] = ()
    """Those of a detector's `SPECIAL` fields that do have a meaning here."""
    loss_rescales: bool = True
    """Whether a detector's loss gives the values of the lossy state, at √η z."""
    calibrated: bool = True
    """Whether the data can show a wrong contrast, offset or scale."""
    mistakes: tuple[Mistake, ...] = quadrature_mistakes(0)
    """The common slips of convention that show in that way."""


class Advice(NamedTuple):
    """Sentences for the user."""

    small_dim: str = "Raise dim."
    """What to do when the data reach higher than dim allows."""
    poor_fit: str = "Check dim, the detector and the scale of z."
    """What to do about a poor fit whose cause was not found."""
    conventions: str = "|α⟩ peaks at z = α, with no √2. No fit can tell the sign of z."
