"""What a data set should have shown, for any ρ of a given size. Every method starts here."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ....core.states.base import FiniteState
from ....support.checks import Array
from ....support.portable.routines import sparse_diagonal
from ...data.calibration import NOMINAL, Calibration
from ...data.covariance import Covariance
from ...data.dataset import Dataset, rows_of
from ...data.detector import Detector
from ...data.kinds import KINDS
from ...data.kinds.base import SampledKind
from ...data.noise import Samples, Scatter, Shots
from ...data.operators.design import Design, MixedDesign
from ...data.operators.hermitian import basis
from ..solvers.minimise import affords_hessian


class Fit(NamedTuple):
    rho: Array
    statistics: dict[str, float]
    # What the method itself has to say about its answer: {code: message}.
    diagnostics: dict[str, str]
    samples: Array | None = None
    likeliest: Array | None = None
    """The state of greatest likelihood, where that is not `rho`."""


# A method made ready for a model: it takes values for the model's rows, real or resampled.
Estimator: TypeAlias = Callable[[Array], Fit]


class Table(NamedTuple):
    """Values that scatter round design @ ρ: the rows, or for samples their shares in cells."""

    design: Design
    observed: Array
    noise: Shots | Scatter
    z: Array
    area: Array | float = 1
    """What turns a density into the share of a cell."""


class Model:
    """The rows of a data set, followed by the zero counts that a complete run left unlisted."""

    def __init__(
        self, data: Dataset, dim: int, detector: Detector, calibration: Calibration = NOMINAL
    ) -> None:
        self.data, self.kind, self.detector = data, KINDS[data.kind], detector
        self.kind.check_detector(detector, data.s)
        self.dim, self.basis, self.calibration = dim, basis(dim), calibration
        self.rows, runs = self.kind.completed(rows_of(data), dim, detector)
        self.z, self.observed = self.rows.z, self.kind.frequencies(self.rows)
        self.s = np.zeros(len(self.z), int) if self.rows.s is None else self.rows.s
        self.flips = np.full(len(self.z), detector.readout_error)
        if self.rows.readout_error is not None and not detector.readout_error:
            self.flips = self.rows.readout_error
        self.noise = self.kind.noise(self.rows, runs)
        self.counted = isinstance(self.noise, Shots)
        self.sampled = isinstance(self.kind, SampledKind)
        self.knows_noise = self.sampled or self.rows.shots is not None
        self._recalibrate(NOMINAL)

    def _recalibrate(self, old: Calibration) -> None:
        """Samples have no values, so a calibration moves them, and leaves their operators alone."""
        if isinstance(self.kind, SampledKind) and self.calibration != old:
            self.rows = self.kind.recalibrated(self.rows, old, self.calibration)
            self.z = self.rows.z

    @property
    def has_likelihood(self) -> bool:
        """Whether counts have exact probabilities. A contrast or offset can take them past 1."""
        is_plain = self.sampled or self.calibration[:2] == NOMINAL[:2]
        return is_plain and not isinstance(self.noise, Scatter)

    @property
    def is_displaced(self) -> bool:
        """Without any displacement, the rows see the photon statistics alone."""
        return bool(self.z.any())

    @property
    def table_size(self) -> int:
        """How many values a fit must explain: the rows, or for samples their cells."""
        return len(self.table.observed)

    @property
    def affords_hessian(self) -> bool:
        return affords_hessian(self.table_size, self.dim)

    @property
    def unweighted(self) -> Covariance:
        """The weighting of plain least squares, on the values in `table`."""
        return Covariance(np.full(self.table_size, self.table.area))

    def with_changes(
        self,
        dim: int | None = None,
        calibration: Calibration | None = None,
        detector: Detector | None = None,
    ) -> Model:
        """The same rows, for another dim, calibration or efficiency of the detector."""
        other = copy(self)
        other.dim, other.calibration = dim or self.dim, calibration or self.calibration
        other.detector = detector or self.detector
        other.basis = basis(other.dim)
        other._recalibrate(self.calibration)
        for cached in ("design", "table"):
            vars(other).pop(cached, None)
        return other

    def observing(self, values: Array) -> Model:
        """The same rows and operators, with other values."""
        other = copy(self)
        other.observed, other.design = values, self.design
        vars(other).pop("table", None)
        return other

    def resampled(self, rho: Array, rng: np.random.Generator) -> Model:
        """For samples: as many new ones, drawn from the state `rho`."""
        assert isinstance(self.kind, SampledKind)
        other = self.with_changes()
        other.rows = self.kind.redrawn(
            self.rows, FiniteState(rho, "the estimate"), self.detector, rng
        )
        other.z = other.rows.z
        return other

    def shares_of(self, other: Model) -> Array:
        """The values of another run of this experiment, laid out as in `table`."""
        if not isinstance(self.kind, SampledKind):
            return other.observed
        return self.kind.shares(self.rows, other.rows)

    @cached_property
    def design(self) -> Design:
        return self.structured_design().compact()

    def structured_design(self) -> Design:
        """Quicker to build than `design`, but slower to use many times."""
        contrast, offset, scale = NOMINAL if self.sampled else self.calibration
        count = len(self.z)
        design = self.kind.design(self.basis, self.detector, scale * self.z, self.s, self.flips)
        if (contrast, offset) != NOMINAL[:2]:
            contrasts = sparse_diagonal(np.full(count, float(contrast)))
            design = MixedDesign(design, contrasts, np.full(count, offset))
        return design

    @cached_property
    def table(self) -> Table:
        if not isinstance(self.noise, Samples):
            return Table(self.design, self.observed, self.noise, self.z)
        assert isinstance(self.kind, SampledKind)
        return Table(*self.kind.cells(self.basis, self.detector, self.rows))

    def predict(self, rho: Array) -> Array:
        return self.design.forward(self.basis.pack(rho))

    def ring_profiles(self, r: Array, s: int) -> Array:
        """The operators of the reading `s` at the real points `r`, with axes (element, point)."""
        index, readings = np.arange(len(r)), np.full(len(r), s)
        return self.kind.profiles(self.basis, self.detector, r, index, readings)

    def overlaps(self) -> list[Array]:
        """For samples: ∫ Gᵢ Gⱼ between the elements of each band. Other bands are orthogonal."""
        assert isinstance(self.kind, SampledKind)
        return self.kind.overlaps(self.basis, self.detector, self.rows)
