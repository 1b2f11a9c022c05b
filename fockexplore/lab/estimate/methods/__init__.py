"""The estimators by name. Each has a file of its own here."""

from collections.abc import Mapping
from typing import Any

from ..model.forward import Estimator, Model
from ..model.normal_equations import NormalEquations
from . import bayes, lstsq, mle, single, tomogram

# Each method's own options.
METHODS = {
    "tomogram": ("degree", "aliasing", "summation"),
    "single": ("s", "aliasing"),
    "lstsq": (),
    "mle": ("tolerance",),
    "bayes": ("draws",),
}
FORMULAS = ("tomogram", "single")


def prepare(
    method: str, model: Model, normal: NormalEquations, seed: int, options: Mapping[str, Any]
) -> Estimator:
    match method:
        case "tomogram":
            return tomogram.prepare(model, **options)
        case "single":
            return single.prepare(model, **options)
        case "lstsq":
            return lstsq.prepare(model, normal)
        case "mle":
            return mle.prepare(model, normal, **options)
        case _:
            return bayes.prepare(model, normal, seed, **options)


def default_method(model: Model, calibrating: bool) -> str:
    if model.counted and model.dim <= 6 and len(model.z) <= 1000 and not calibrating:
        return "bayes"
    return "mle" if model.knows_noise else "lstsq"
