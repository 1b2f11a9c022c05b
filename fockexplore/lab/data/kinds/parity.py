"""Displaced parity: the mean of +1 for an even number of photons and −1 for an odd one."""

import math

import numpy as np

from ....core.quasiprobability import quasiprobability
from ....support.checks import Array
from ..calibration import Calibration, Mistake, quadrature_mistakes
from ..detector import Detector
from ..operators.hermitian import Basis
from ..operators.profiles import kernel_profiles
from .base import Blank, Experiment, PlannedKind, Scope, Simulated
from .traits import Flaws, Layout, Quantity

# The column of a plan in which a laboratory counts the shots that read even.
EVEN = "even_shots"


def parity_view(detector: Detector) -> tuple[float, float]:
    """λ and a factor, such that this detector's parity is factor × W^λ."""
    eta = detector.efficiency
    return 1 - 2 * eta, math.exp(-2 * detector.dark_counts) / (2 * eta)


class Parity(PlannedKind):
    name, words = "parity", "displaced parity"
    layout = Layout("parity", ("parity", "displacedparity", "meanparity"), takes_shots=True)
    quantity = Quantity(bounds=(-1, 1), to_density=2 / np.pi, plausible=(-2, 2), chance=(0.5, 0.5))
    flaws = Flaws(
        unsuited={"saturation": ""},
        mistakes=(
            *quadrature_mistakes(0),
            Mistake(
                Calibration(contrast=2 / np.pi),
                "The values may be those of the Wigner function, 2/π times the parity",
                "Give them as wigner.",
            ),
        ),
    )
    simulated = True

    def profiles(
        self, basis: Basis, detector: Detector, radii: Array, which: Array, s: Array
    ) -> Array:
        return kernel_profiles(basis, radii[which], *parity_view(detector))

    def simulate(self, experiment: Experiment) -> Simulated:
        z, shots = experiment.settings(self.name)
        if experiment.readings is not None:
            raise ValueError("Parity has no photon number. Leave out s.")
        return Simulated(self.name, z, _measured(experiment, z, shots), shots=shots)

    def scope(self, dim: int, detector: Detector, s: Array | None, radius: float | None) -> Scope:
        faded = math.ceil(math.sqrt(dim) + 2 / math.sqrt(detector.efficiency))
        return Scope(np.zeros((1, 1), int), radius or faded)

    def blank(self, readings: Array) -> Blank:
        return Blank([EVEN], f"Under {EVEN} write how many shots read even.")

    def follow(self, experiment: Experiment, z: Array, readings: Array, shots: Array) -> Simulated:
        return Simulated(self.name, z, _measured(experiment, z, shots), shots=shots)


def _measured(experiment: Experiment, z: Array, shots: Array | int | None) -> Array:
    lam, factor = parity_view(experiment.detector)
    contrast = (1 - 2 * experiment.detector.readout_error) * factor
    parity = contrast * quasiprobability(experiment.state, z, lam)
    if shots is None:
        return parity
    return 2 * experiment.rng.binomial(shots, np.clip((1 + parity) / 2, 0, 1)) / shots - 1
