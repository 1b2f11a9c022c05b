"""An imperfect detector: a photon counter after the displacement, or one of quadratures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...support import checks
from ...support.checks import Array

MAX_COUNT = 1000
# The keys in users' files, which may never change, and the field that each holds.
DETECTOR_KEYS = {
    "efficiency": "efficiency",
    "dark_counts": "dark_counts",
    "readout_error": "readout_error",
    "saturation": "saturation",
    "bins": "bins",
    "noise_photons": "noise_photons",
}
# The fields that few kinds of data take, and which those are. Format 1 cannot hold them.
SPECIAL = {
    "bins": " It is for counting with several on/off detectors.",
    "noise_photons": " It is for eight-port outcomes, their histograms and the Q function.",
}


@dataclass(frozen=True)
class Detector:
    """How a detector departs from the ideal. The same object serves to simulate and to undo.

    efficiency: the chance that a photon is counted.
    dark_counts: the mean number of false counts in a shot, Poisson distributed.
    readout_error: the chance e that a yes/no or parity answer is flipped.
    saturation: the highest reading; it stands for that many photons or more.
    bins: the light is shared evenly among this many on/off detectors, and s is how many clicked.
    noise_photons: what an amplifier adds to heterodyne outcomes, referred to the signal. With N
      of them, the vacuum's outcomes have a mean |z|² of 1 + N.
    """

    efficiency: float = 1.0
    dark_counts: float = 0.0
    readout_error: float = 0.0
    saturation: int | None = None
    bins: int | None = None
    noise_photons: float = 0.0

    def __post_init__(self) -> None:
        limits = {"efficiency": (0.01, 1), "dark_counts": (0, 100), "readout_error": (0, 0.499)}
        limits["noise_photons"] = (0, 99)
        for name, (low, high) in limits.items():
            object.__setattr__(self, name, checks.real(name, getattr(self, name), low, high))
        for name in ("saturation", "bins"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.integer(name, value, 1, MAX_COUNT))

    def __repr__(self) -> str:
        flaws = (f"{name}={value!r}" for name, value in flaws_of(self).items())
        return f"Detector({', '.join(flaws)})"


def flaws_of(detector: Detector) -> dict[str, Any]:
    """The fields in which it departs from the ideal."""
    return {name: now for name, now in vars(detector).items() if now != getattr(Detector, name)}


def checked_detector(detector: Detector | None) -> Detector:
    if not isinstance(detector, Detector | None):
        raise TypeError(f"detector must be an fx.Detector; got {checks.brief(detector)}.")
    return detector or Detector()


def detector_record(detector: Detector) -> dict[str, float | None]:
    """Its saved form, less the special keys that are not in use: so format 1 can mostly hold it."""
    record = {key: getattr(detector, name) for key, name in DETECTOR_KEYS.items()}
    return {key: value for key, value in record.items() if value or key not in SPECIAL}


def detector_from(record: Mapping[str, Any]) -> Detector:
    """The inverse of `detector_record`."""
    return Detector(**{DETECTOR_KEYS[key]: value for key, value in record.items()})


def heterodyne_efficiency(detector: Detector) -> float:
    """The efficiency that would widen outcomes as much as the loss and the amplifier do."""
    return detector.efficiency / (1 + detector.efficiency * detector.noise_photons)


def highest_reading(detector: Detector) -> int | None:
    return min(filter(None, (detector.saturation, detector.bins)), default=None)


def counts_faithfully(detector: Detector) -> bool:
    lossless = heterodyne_efficiency(detector) == 1
    return lossless and not detector.dark_counts and highest_reading(detector) is None


def depth(detector: Detector, s: int) -> int:
    """A photon number from which a reading of s or less is as good as impossible."""
    if bins := detector.bins:
        # All the photons must miss some bins − s of the detectors. The top reading needs no depth.
        s = min(s, bins - 1)
        spared = max(1 - detector.efficiency * (1 - s / bins), 1e-30)
        return s + 1 + math.ceil((42 + math.log(math.comb(bins, s))) / -math.log(spared))
    if detector.efficiency == 1:
        return s + 1
    return math.ceil((math.sqrt(s) + 6.5) ** 2 / detector.efficiency)


def _log_factorials(count: int) -> Array:
    return np.fromiter(map(math.lgamma, range(1, count + 1)), float, count)


def _log_power(base: float, exponents: Array) -> Array:
    """log(baseⁿ), where 0⁰ = 1."""
    return exponents * math.log(base) if base else np.where(exponents, -np.inf, 0)


def _counted(detector: Detector, top: int, photons: int) -> Array:
    eta, dark = detector.efficiency, detector.dark_counts
    seen, k = np.arange(top + 1)[:, None], np.arange(photons)
    missed, logs = np.maximum(k - seen, 0), _log_factorials(max(top + 1, photons))
    log_ways = logs[k] - logs[seen] - logs[missed]
    weights = np.exp(log_ways + _log_power(eta, seen) + _log_power(1 - eta, missed)) * (k >= seen)
    if dark:
        extra = np.maximum(seen - seen.T, 0)
        weights = np.tril(np.exp(_log_power(dark, extra) - dark - logs[extra])) @ weights
    return weights


def _clicked(detector: Detector, bins: int, top: int, photons: int) -> Array:
    """Photon by photon, since the closed form is an alternating sum that cancels badly."""
    lit, dark = np.arange(top + 1), detector.dark_counts / bins
    logs = _log_factorials(bins + 1)
    log_ways = logs[bins] - logs[lit] - logs[bins - lit]
    weights = np.empty((photons, top + 1))
    weights[0] = np.exp(log_ways + _log_power(-math.expm1(-dark), lit) - dark * (bins - lit))
    another = detector.efficiency * (1 - lit / bins)
    for before, after in pairwise(weights):
        after[:] = before * (1 - another)
        after[1:] += (before * another)[:-1]
    return weights.T


def response(detector: Detector, readings: Array, photons: int) -> tuple[Array, Array]:
    """Offsets and weights with P(reading) = offset + Σₖ weights[reading, k] Gᵏ, k < photons.

    The highest reading is written as 1 less the others, so that its weights die out in k.
    """
    top, bins = int(readings.max()), detector.bins
    weights = _clicked(detector, bins, top, photons) if bins else _counted(detector, top, photons)
    offsets = np.zeros(len(weights))
    if top == highest_reading(detector):
        offsets[-1], weights[-1] = 1, -weights[:-1].sum(axis=0)
    return offsets[readings], weights[readings]
