"""The lab dashboard's settings, and the library's arguments that they stand for."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ....lab.data.detector import Detector
from ....lab.data.kinds import KINDS, kinds_with
from ....lab.data.phases import vacuum_size
from ....lab.estimate.fitted_state import FittedState, is_self_calibrated
from ....lab.files.sources import File
from ...frame.settings import Choice, Ladder, Slider, Text
from ...frame.state_picker import StateChoice, StatePicker

# name → the words on screen, and the settings that suit the example.
EXAMPLES: dict[str, tuple[str, dict[str, Any]]] = {
    "counts": ("Photon counts", {}),
    "clicks": (
        "Yes/no counts",
        {"dim": 3, "method": "auto", "state": "superposition", "upper": 2, "phase": 0.5},
    ),
    "rings": ("Rings, for the paper's formulas", {"dim": 3, "method": "single", "state": "even"}),
    "wigner": ("A Wigner function", {"dim": 4, "method": "auto", "state": "fock"}),
    "outcomes": ("Eight-port outcomes", {"dim": 3, "method": "auto", "state": "superposition"}),
}
_METHODS = {
    "auto": "Choose for me",
    "bayes": "Bayesian mean",
    "mle": "Maximum likelihood",
    "lstsq": "Least squares",
    "tomogram": "Formula 1: tomogram",
    "single": "Formula 2: single distribution",
}
_READING: dict[str, dict[str, dict[str, Any]]] = {
    "sign": {
        "flipped": {"flip_sign": True},
        "conjugate": {"conjugate": True},
        "both": {"flip_sign": True, "conjugate": True},
    },
    "scale": {
        "z": {"quadratures": False},
        "quadratures": {"quadratures": True},
        "hbar2": {"scale": 0.5},
    },
    "angles": {"radians": {"degrees": False}, "degrees": {"degrees": True}},
    "kind": {kind: {"kind": kind} for kind in KINDS},
    "rows": {"re": {"transpose": True}, "not_re": {"transpose": False}},
    "gaps": {"masked": {"mask": "nan"}},
}
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
# Settings that are typed numbers, and the option of `fx.read` that each gives.
_TYPED = {
    "unit": "scale",
    "vacuum_variance": "vacuum_variance",
    "max_radius": "max_radius",
    "s": "s",
}
_LISTED = ("extent", "phases")
# For each option that a message may name, the setting that answers it.
ANSWERS = {
    "quadratures": "scale",
    "degrees": "angles",
    "flip_sign": "sign",
    "transpose": "rows",
    "mask": "gaps",
    "kind": "kind",
    **{option: name for name, option in _TYPED.items()},
    **{name: name for name in _LISTED},
}
READING_SETTINGS = frozenset(ANSWERS.values())
FLAWS = frozenset(vars(Detector()))
# What is said of one file, and so must not be taken to hold for the next.
FILE_SETTINGS = READING_SETTINGS | FLAWS | {"detector", "calibration"}


def asked_by(message: str) -> set[str]:
    """The settings that a message about a file tells the user to set."""
    return {name for option, name in ANSWERS.items() if f"'{option}'" in message}


def settings_of(guess: Mapping[str, Any]) -> dict[str, str]:
    """Those that stand for these options of `fx.read`."""
    kinds = (kinds_with(role) for role in guess.get("columns", ()))
    implied = next((found[0].name for found in kinds if found), None)
    settings = {"kind": kind} if (kind := guess.get("kind", implied)) else {}
    settings |= {"angles": "degrees"} if guess.get("degrees") else {}
    listed = {name: np.ravel(guess[name]) for name in _LISTED if name in guess}
    return settings | {name: " ".join(f"{x:g}" for x in xs) for name, xs in listed.items()}


# The value of the setting names the parts that are fitted, joined by "_".
_CALIBRATIONS = {
    "none": "Trust it",
    "contrast": "Fit the contrast",
    "offset": "Fit the offset",
    "scale": "Fit the scale of z",
    "contrast_offset": "Fit contrast and offset",
    "contrast_scale": "Fit contrast and scale",
    "offset_scale": "Fit offset and scale",
    "contrast_offset_scale": "Fit all three",
    "vacuum": "From a measured vacuum",
}


def refit_words(free: tuple[str, ...], dim: int | None) -> str:
    """On the button for a fit that a warning offers."""
    words = _CALIBRATIONS["_".join(free)] if free else "Fit with no calibration"
    return f"{words} at dim {dim}" if dim else words


def settings_behind(result: FittedState) -> dict[str, Any]:
    """Those with which a saved result was made. Its data bring its detector."""
    calibration = "_".join(result.calibration) or "none"
    if result.calibration and not is_self_calibrated(result):
        calibration = "none" if vacuum_size(result.data.notes) else "vacuum"
    return {
        "dim": 0 if "dim_needed" in result.statistics else result.dim,
        "method": result.method,
        "detector": "file",
        "calibration": calibration,
    }


class Target(StateChoice):
    def __init__(self) -> None:
        super().__init__(
            "Target for the fidelity", "cat", {"none": "None", **StatePicker.state.options}
        )
        self.order = StatePicker.state.order


def _numbers(label: str, when: Callable[[Any], bool], many: bool = False) -> Text:
    others = f"((, ?| ){_NUMBER}){{0,999}}" if many else ""
    pattern = f"({_NUMBER}{others})?"
    return Text(label, "", pattern, "numbers" if many else "a number", folded=True, when=when)


def _by_hand(lab: Any) -> bool:
    return lab.detector == "custom"


class LabSettings(StatePicker):
    @property
    def _upload(self) -> tuple[File, ...]:
        raise NotImplementedError

    def _own_file(self) -> bool:
        return bool(self._upload)

    state = Target()
    example = Choice("", "counts", EXAMPLES)
    dim = Ladder("Truncation dim", 6, [0, *range(1, 21), 25, 30, 40, 50, 75, 100], zero="auto")
    method = Choice("Method", "mle", _METHODS)
    detector = Choice(
        "Detector", "file", {"file": "As the file says, or ideal", "custom": "Set below"}
    )
    efficiency = Slider("Efficiency", 1.0, 0.01, 1, 0.001, when=_by_hand)
    dark_counts = Slider("Dark counts a shot", 0.0, 0, 1, 0.001, when=_by_hand)
    readout_error = Slider("Readout error", 0.0, 0, 0.499, 0.001, when=_by_hand)
    saturation = Ladder(
        "Saturates at", 0, [*range(1, 21), 30, 50, 100, 1000, 0], zero="never", when=_by_hand
    )
    calibration = Choice("Calibration", "none", _CALIBRATIONS, folded=True)
    bins = Ladder(
        "On/off detectors",
        0,
        [0, *range(1, 17), 20, 32, 64, 128, 256, 1000],
        zero="a counter",
        folded=True,
        when=_by_hand,
    )
    noise_photons = Slider("Amplifier noise photons", 0.0, 0, 99, 0.01, folded=True, when=_by_hand)
    sign = Choice(
        "Sign of z in the file",
        "ours",
        {
            "ours": "|α⟩ peaks at z = α",
            "flipped": "|α⟩ peaks at z = −α",
            "conjugate": "|α⟩ peaks at z = α*",
            "both": "|α⟩ peaks at z = −α*",
        },
        folded=True,
    )
    scale = Choice(
        "Quadratures",
        "auto",
        {
            "auto": "As the header says",
            "z": "No: Re z and Im z",
            "quadratures": "Yes: √2 Re z, √2 Im z",
            "hbar2": "Yes, with ħ = 2: 2 Re z, 2 Im z",
        },
        folded=True,
    )
    angles = Choice(
        "Angles",
        "auto",
        {"auto": "As the header says", "radians": "Radians", "degrees": "Degrees"},
        folded=True,
    )
    kind = Choice(
        "Kind of data",
        "auto",
        {
            "auto": "Work it out",
            "counts": "Counts that share their shots",
            "clicks": "Yes/no clicks",
            "outcomes": "Eight-port outcomes",
            "histogram": "Eight-port outcomes, in bins",
            "homodyne": "Homodyne samples",
            "wigner": "Wigner function",
            "husimi": "Q function",
            "parity": "Displaced parity",
            "probability": "Probabilities",
        },
        folded=True,
    )
    unit = _numbers("Unit of the axes, as a z", _own_file)
    vacuum_variance = _numbers("Vacuum variance (homodyne)", _own_file)
    phases = _numbers("Phases, one for each file", _own_file, many=True)
    extent = _numbers("Extent: ends of Re z, then Im z", _own_file, many=True)
    s = _numbers("s, if the file has none", _own_file)
    # Links hold every setting, so "im" must go on standing for no answer at all.
    rows = Choice(
        "Rows of a matrix",
        "im",
        {"im": "As the file says, or Im z", "re": "Re z", "not_re": "Im z"},
        folded=True,
        when=_own_file,
    )
    max_radius = _numbers("Largest |z| to keep", _own_file)
    gaps = Choice(
        "Empty cells and NaN",
        "refused",
        {"refused": "Are an error", "masked": "Are left out"},
        folded=True,
        when=_own_file,
    )

    def _read_options(self) -> dict[str, Any]:
        given = {
            name: getattr(self, name)
            for name in (*_READING, *_TYPED, *_LISTED)
            if getattr(type(self), name).matters(self)
        }
        options: dict[str, Any] = {}
        for name, value in given.items():
            if name in _READING:
                options |= _READING[name].get(value, {})
            elif numbers := [float(part) for part in value.replace(",", " ").split()]:
                options[_TYPED.get(name, name)] = numbers if name in _LISTED else numbers[0]
        return options

    def _fit_options(self) -> dict[str, Any]:
        options = {
            "dim": self.dim or None,
            "method": None if self.method == "auto" else self.method,
        }
        if self.calibration not in ("none", "vacuum"):
            options["calibrate"] = tuple(self.calibration.split("_"))
        if _by_hand(self):
            flaws = self.efficiency, self.dark_counts, self.readout_error, self.saturation or None
            options["detector"] = Detector(*flaws, self.bins or None, self.noise_photons)
        return options
