"""Values of the Wigner function, which is 2/π times the displaced parity."""

import numpy as np

from ....support.checks import Array
from ..calibration import Calibration, Mistake, quadrature_mistakes
from ..detector import Detector
from ..operators.hermitian import Basis
from ..operators.profiles import kernel_profiles
from .base import SYMBOLS, Kind
from .parity import parity_view
from .traits import Flaws, Layout, Quantity


class Wigner(Kind):
    name, words = "wigner", "Wigner function values"
    layout = Layout(
        "wigner", ("wigner", "w", "wignerfunction", *(f"w{z}" for z in SYMBOLS), "wxp", "wxy")
    )
    quantity = Quantity(
        bounds=(-2 / np.pi, 2 / np.pi),
        to_density=1,
        plausible=(-1.3, 1.3),
        chance=(0.5, np.pi / 4),
        is_density=True,
    )
    flaws = Flaws(
        unsuited={"saturation": ""},
        mistakes=(
            *quadrature_mistakes(2),
            Mistake(
                Calibration(contrast=np.pi / 2),
                "The values look like parity, which is π/2 times the Wigner function",
                "Give them as parity.",
            ),
            Mistake(
                Calibration(np.pi / 2, 0, np.sqrt(0.5)),
                "The values look like parity, and the axes like quadratures, √2 times Re z and "
                "Im z",
                "Give them as parity, and read the data with quadratures=True.",
            ),
        ),
    )

    def profiles(
        self, basis: Basis, detector: Detector, radii: Array, which: Array, s: Array
    ) -> Array:
        lam, factor = parity_view(detector)
        return kernel_profiles(basis, radii[which], lam, factor * (2 / np.pi))
