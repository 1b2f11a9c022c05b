"""Values of the Q function, G⁰/π. Loss or noise smooths it to W^λ/π at λ = 1 − η."""

import numpy as np

from ....support.checks import Array
from ..calibration import Calibration, Mistake, quadrature_mistakes
from ..detector import Detector, heterodyne_efficiency
from ..operators.hermitian import Basis
from ..operators.profiles import kernel_profiles
from .base import SYMBOLS, Kind
from .traits import Flaws, Layout, Quantity


class Husimi(Kind):
    name, words = "husimi", "Q function values"
    layout = Layout(
        "husimi", ("husimi", "husimiq", "qfunction", "qfunc", "q", *(f"q{z}" for z in SYMBOLS))
    )
    quantity = Quantity(
        bounds=(0, 1 / np.pi),
        to_density=1,
        plausible=(-0.3, 0.6),
        chance=(0, 0.1),  # a histogram, whose cells each hold a small share
        is_density=True,
        is_distribution=True,
    )
    flaws = Flaws(
        unsuited=dict.fromkeys(("dark_counts", "readout_error", "saturation"), ""),
        extras=("noise_photons",),
        loss_rescales=False,
        mistakes=(
            *quadrature_mistakes(2),
            Mistake(
                Calibration(contrast=np.pi),
                "The values look like probabilities of no photon, which are π times the Q function",
                "Give them as probability, with s = 0.",
            ),
        ),
    )

    def profiles(
        self, basis: Basis, detector: Detector, radii: Array, which: Array, s: Array
    ) -> Array:
        return kernel_profiles(basis, radii[which], 1 - heterodyne_efficiency(detector), 1 / np.pi)
