"""What every kind of measurement answers for itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ....core.states.base import State
from ....support import checks
from ....support.checks import Array
from ....support.markup import counted
from ....support.portable.routines import sparse_blocks, sparse_diagonal
from ....support.portable.sparse import Sparse
from ..calibration import Calibration
from ..detector import SPECIAL, Detector
from ..noise import Noise, Samples, Scatter, Shots
from ..operators.design import Design, MixedDesign
from ..operators.hermitian import Basis
from ..operators.profiles import smallest_design
from ..rows import MAX_ROWS, Rows, refuse
from .traits import Advice, Flaws, Layout, Quantity

# What a file's header may call z.
SYMBOLS = ("z", "alpha", "beta", "displacement", "disp")
# A map holds one state. An offset, or noise, may add this much.
_MOST_WEIGHT = 1.5


class Settled(NamedTuple):
    """The kind that some rows proved to be, with what was assumed on the way."""

    kind: Kind
    rows: Rows
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Notes that also deserve a warning."""


@dataclass(frozen=True)
class Experiment:
    """What `fx.simulate` was asked for. `readings` are the distinct values of s."""

    state: State
    z: ArrayLike | None
    readings: Array | None
    shots: int | None
    detector: Detector
    rng: np.random.Generator
    phases: ArrayLike | None = None

    def settings(self, name: str) -> tuple[Array, int | None]:
        """The checked points and shots, for a kind that is measured at given displacements."""
        if self.z is None:
            raise ValueError(f"{name} data need displacements z, such as fx.points.grid(2, 7).")
        at, shots = checks.points(self.z).ravel(), self.shots
        checks.integer("The number of points", len(at), 1, MAX_ROWS)
        return at, None if shots is None else checks.integer("shots", shots, 1, 10**15)


class Simulated(NamedTuple):
    """Columns that broadcast together, and the name of their kind."""

    kind: str
    z: Array
    values: Array | None = None
    s: Array | int | None = None
    shots: Array | int | None = None
    phase: Array | None = None


class Kind(ABC):
    name: ClassVar[str]
    words: ClassVar[str]
    """What a sentence calls such data."""
    layout: ClassVar[Layout]
    quantity: ClassVar[Quantity] = Quantity()
    flaws: ClassVar[Flaws] = Flaws()
    advice: ClassVar[Advice] = Advice()
    simulated: ClassVar[bool] = False
    """Whether `fx.simulate` can be asked for it by name."""

    def check_columns(self, has_s: bool, has_shots: bool, has_phase: bool) -> None:
        quantity = self.layout.column or self.name
        if has_phase != self.layout.phased:
            raise ValueError(f"{quantity} data {'have no' if has_phase else 'need a'} phase.")
        if self.layout.needs_s and not has_s:
            raise ValueError(f"{quantity} needs s, the photon number that each row is about.")
        if has_s and not self.layout.needs_s and self.layout.default_s is None:
            raise ValueError(f"{quantity} values have no photon number. Leave out s.")
        if has_shots and not self.layout.takes_shots:
            raise ValueError(f"shots goes with counts, probability or parity, not with {quantity}.")

    def with_phases(self, rows: Rows) -> Rows:
        """For the `phased` kinds, whose z comes holding the quadratures: the rows in full."""
        return rows

    def positions(self, rows: Rows) -> dict[str, Array | None]:
        """The columns of a file that say where each row was taken."""
        return {"re": rows.z.real, "im": rows.z.imag}

    def check_rows(self, rows: Rows) -> None:
        low, high = self.quantity.plausible
        fault = f"{{}} is far outside the range of {self.words}. Check the scale."
        refuse((rows.values < low) | (rows.values > high), rows.values, fault)

    def check_detector(self, detector: Detector, s: Array | None) -> None:
        special = {name: use for name, use in SPECIAL.items() if name not in self.flaws.extras}
        for flaw, advice in {**self.flaws.unsuited, **special}.items():
            if getattr(detector, flaw):
                raise ValueError(
                    f"{flaw} does not apply to {self.name} data. Leave it out.{advice}"
                )
        if detector.saturation is not None and s is not None and s.max() > detector.saturation:
            raise ValueError(
                f"A counter that saturates at {detector.saturation} cannot read s = {s.max()}. "
                "Raise saturation, or leave it out."
            )
        if detector.bins is not None and s is not None and s.max() > detector.bins:
            raise ValueError(
                f"Of {detector.bins} detectors, s = {s.max()} cannot click. Raise bins, or leave "
                "it out."
            )

    def settle(self, rows: Rows, detector: Detector, named: bool) -> Settled:
        """Fill in what the rows leave unsaid. `named` says that the user chose this kind."""
        if (flips := rows.readout_error) is not None and flips.any():
            self.check_detector(Detector(readout_error=0.1), None)
        if rows.shots is None:
            return Settled(self, rows)
        excess = Shots(rows.shots, np.arange(len(rows)), *self.quantity.chance).excess(rows.values)
        note = (
            f"{np.count_nonzero(excess)} value(s) lie outside their range by less than half a "
            "count. The likelihood takes them to be at its edge."
        )
        return Settled(self, rows, (note,) if 0 < excess.max() <= 0.5 else ())

    def wrong_units(self, rows: Rows) -> str:
        """If no state could give these rows in the units that were taken, why not."""
        return self.too_faint(rows)

    def too_faint(self, rows: Rows) -> str:
        """The same, for a map whose values are far too small."""
        largest, top = np.abs(rows.values).max(), self.quantity.bounds[1]
        # A very mixed state is faint too, but then it is wide.
        most_weight = largest * self.quantity.to_density * np.ptp(rows.z.real) * np.ptp(rows.z.imag)
        if not (0 < most_weight < 0.5 and largest < 0.05 * top):
            return ""
        return (
            f"The values are far too small for {self.words}: they reach {largest:.2g}, where a "
            f"state's can reach {top:.2g}. If they are a raw signal, such as volts, give a "
            "measured vacuum as the reference."
        )

    def weight(self, rows: Rows) -> float:
        """The integral of a map on a grid, which is 1 for a state. Off a grid it is near 0."""
        axes = np.unique(rows.z.real), np.unique(rows.z.imag)
        cell = np.prod([np.diff(axis).min(initial=np.ptp(axis)) for axis in axes])
        return float(self.quantity.to_density * cell * rows.values.sum())

    def check_possible(self, rows: Rows) -> None:
        """Whether a state could give these values. It is stricter than `check_rows`, since it is
        for readings that nobody has vouched for."""
        (low, high), least, most = self.quantity.bounds, rows.values.min(), rows.values.max()
        # The median second difference of normal noise is 1.65 standard deviations.
        slack = 0.1 * high + 2 * np.median(np.abs(np.diff(rows.values, 2, prepend=[0, 0])))
        if least == most and abs(rows.z).max() < 1e-9:
            raise ValueError("the numbers are all alike.")
        if least < low - slack or most > high + slack:
            raise ValueError(f"{self.words} cannot run from {least:.2g} to {most:.2g}.")
        if (weight := self.weight(rows)) > _MOST_WEIGHT:
            raise ValueError(
                f"as {self.words}, the map would hold {weight:.2g} states. If its axes are not "
                "Re z and Im z, set 'scale'."
            )
        if fault := self.too_faint(rows):
            raise ValueError(fault)

    def headline(self, rows: Rows) -> str:
        points = counted(len(np.unique(rows.z)), "point")
        return f"{counted(len(rows), 'row')} of {self.words} at {points}"

    def frequencies(self, rows: Rows) -> Array:
        """The values, on the scale of the operators' means."""
        return rows.values

    def completed(self, rows: Rows, dim: int, detector: Detector) -> tuple[Rows, Array]:
        """The rows and any that they imply, with a number for each run of shared shots."""
        return rows, np.arange(len(rows))

    def noise(self, rows: Rows, runs: Array) -> Noise:
        """How these rows scatter: their likelihood, and the way to draw them again."""
        shots = np.ones(len(rows), int) if rows.shots is None else rows.shots
        law = Shots(shots, runs, *self.quantity.chance, self.rounding(rows, runs))
        # Values corrected past their range are no longer plain frequencies of the shots.
        plain = rows.shots is not None and law.excess(self.frequencies(rows)).max() <= 0.5
        return law if plain else Scatter(law)

    def rounding(self, rows: Rows, runs: Array) -> float:
        """How far the frequencies of a complete run may be from adding up to 1."""
        return 0.0

    @abstractmethod
    def profiles(
        self, basis: Basis, detector: Detector, radii: Array, which: Array, s: Array
    ) -> Array:
        """The operators of the readings `s` at real z = radii[which], for a sorted `which`."""

    def projects(self, detector: Detector) -> bool:
        """Whether each operator is just the projection on D(z)|s⟩."""
        return False

    def design(
        self, basis: Basis, detector: Detector, z: Array, s: Array, flips: Array | None = None
    ) -> Design:
        """The map from ρ to the rows (z, s), whose answers are flipped with the chances `flips`."""
        design = smallest_design(self.profiles, basis, detector, z, s, self.projects(detector))
        if flips is None or not flips.any():
            return design
        return MixedDesign(
            design, sparse_diagonal(1 - 2 * flips), 2 * self.quantity.random_readout * flips
        )

    def simulate(self, experiment: Experiment) -> Simulated:
        """For the kinds that say they are `simulated`."""
        raise NotImplementedError


class Scope(NamedTuple):
    """What a plan may choose from."""

    readings: Array
    """A row for each question that a setting can ask: the readings that are then tallied."""
    radius: float
    """The largest |z|."""


class Blank(NamedTuple):
    """How a laboratory writes down what it counted."""

    columns: list[str]
    advice: str
    """With no comma or semicolon, at which a spreadsheet would split it."""


class PlannedKind(Kind):
    """A kind that is measured a setting at a time, each with shots of its own."""

    chooses_s: ClassVar[bool] = False
    """Whether s is part of a setting."""

    @abstractmethod
    def scope(self, dim: int, detector: Detector, s: Array | None, radius: float | None) -> Scope:
        """All that is worth trying, among these `s` and within this `radius` if they are given."""

    def fewest_settings(self, dim: int, outcomes: int) -> int:
        """No fewer can determine ρ, when each tallies so many readings."""
        return dim**2 - 1

    @abstractmethod
    def blank(self, readings: Array) -> Blank: ...

    @abstractmethod
    def follow(self, experiment: Experiment, z: Array, readings: Array, shots: Array) -> Simulated:
        """Simulate a plan, which has a row of `readings` for each of its settings."""


class Cells(NamedTuple):
    """Samples in bins, whose `shares` scatter round design @ ρ."""

    design: Design
    shares: Array
    noise: Shots
    centers: Array
    area: Array | float
    """What a squared share is divided by, for the sum to be an integral of a squared density."""


class SampledKind(Kind):
    """A kind whose rows are single draws from a density, and have no values."""

    quantity = Quantity(from_samples=True)

    def headline(self, rows: Rows) -> str:
        return f"{len(rows):,} {self.words}"

    def noise(self, rows: Rows, runs: Array) -> Noise:
        return Samples()

    def recalibrated(self, rows: Rows, old: Calibration, new: Calibration) -> Rows:
        """For the `phased` kinds, whose samples a vacuum calibrates: those under another one."""
        raise NotImplementedError

    def overlaps(self, basis: Basis, detector: Detector, rows: Rows) -> list[Array]:
        """For each band of ρ, the integrals of the products of its elements' densities."""
        raise ValueError(f"'single' cannot work from {self.words}: use method='lstsq' or 'mle'.")

    def gram(self, basis: Basis, detector: Detector, rows: Rows) -> Array | Sparse:
        """The same for all coordinates of ρ, where different bands are orthogonal."""
        blocks = self.overlaps(basis, detector, rows)
        return sparse_blocks(blocks + blocks[1:])

    @abstractmethod
    def cells(self, basis: Basis, detector: Detector, rows: Rows) -> Cells:
        """Bins that suit `rows` whatever the dim, with a margin of empty ones."""

    @abstractmethod
    def shares(self, rows: Rows, replicate: Rows) -> Array:
        """Those of `replicate`, another run of the experiment, in the cells of `rows`."""

    @abstractmethod
    def redrawn(
        self, rows: Rows, state: State, detector: Detector, rng: np.random.Generator
    ) -> Rows:
        """A repeat of the experiment, on this state."""
