"""Values of the Q function, G⁰/π. Loss or noise smooths it to W^λ/π at λ = 1 − η."""

from typing import ClassVar

import numpy as np

from ....core.support.checks import Array
from ..calibration import Calibration, Mistake, quadrature_mistakes
from ..detector import Detector, heterodyne_efficiency
from ..operators.hermitian import Basis
from ..operators.profiles import kernel_profiles
from .base import SYMBOLS, Kind


class Husimi(Kind):
    name, words, column = "husimi", "Q function values", "husimi"
    headers = ("husimi", "husimiq", "qfunction", "qfunc", "q", *(f"q{z}" for z in SYMBOLS))
    is_density = is_distribution = True
    chance = (0, 0.1)  # a histogram, whose cells each hold a small share
    mistakes = (
        *quadrature_mistakes(2),
        Mistake(
            Calibration(contrast=np.pi),
            "The values look like probabilities of no photon, which are π times the Q function",
            "Give them as probability, with s = 0.",
        ),
    )
    loss_rescales = False
    extras = ("noise_photons",)
    plausible = (-0.3, 0.6)
    unsuited: ClassVar = dict.fromkeys(("dark_counts", "readout_error", "saturation"), "")

    def profiles(
        self, basis: Basis, detector: Detector, radii: Array, which: Array, s: Array
    ) -> Array:
        return kernel_profiles(basis, radii[which], 1 - heterodyne_efficiency(detector), 1 / np.pi)
