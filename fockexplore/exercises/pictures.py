"""Live pictures that a student's own function draws, beside the library's."""

from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

import fockexplore as fx

from ..figures import Figure, hinton, plots, series
from ..figures.theme import steady_top
from ..figures.typeset import note
from ..support.checks import Array
from ..support.markup import number
from ..support.matrices import largest_magnitude
from ..support.trust import collected_warnings
from ..widgets.frame.dashboard import Dashboard
from ..widgets.frame.page import reveal
from ..widgets.frame.settings import Slider
from . import project
from .checking import CheckFailed, agrees, as_numbers, exercise_named, guarded
from .exercise import Function, Scene


class _Picture(Dashboard):
    """Sliders, a sentence and plots. The student's code is in the cell above, so it shows none."""

    columns = 2

    def _draw(self) -> tuple[str, str, dict[str, Figure]]:
        raise NotImplementedError

    def _refresh(self) -> None:
        reveal(self._toolbar, False)
        with collected_warnings():
            try:
                sentence, tone, figures = self._draw()
            except CheckFailed as problem:
                sentence, tone = escape(str(problem)), "caution"
                figures = {"veil": note("Your function will draw its picture here.").spanning(2)}
        self._plots.show(figures)
        self._say(sentence, tone)

    def python(self) -> str:
        return ""

    def _downloads(self) -> Mapping[str, Callable[[], tuple[str, str]]]:
        return {}


def _chart(scene: Scene, title: str, values: Array, reach: float) -> Figure:
    if values.ndim == 2:
        return hinton.matrices(title, {"": values}, top=reach)
    at = np.arange(len(values)) if scene.at is None else scene.at
    traces = series.parts(at, values, as_bars=len(values) <= 25)
    low = -reach if min(values.real.min(), values.imag.min()) < -1e-9 * reach else 0
    return plots.chart(title, traces, scene.across, y_range=(1.05 * low, 1.05 * reach))


def _drawable(name: str, found: Array, right: Array) -> Array:
    found = found.reshape(right.shape) if found.size == right.size else found
    if found.shape != right.shape or not np.isfinite(found).all():
        raise CheckFailed(f"What {name} gives cannot be drawn yet. Its check above says why.")
    return found


def show(name: str, function: Function) -> Dashboard:
    """Sliders and a picture that `function` draws, beside that of the library's version."""
    exercise = exercise_named(name)
    scene = exercise.scene

    def draw(picture: Dashboard) -> tuple[str, str, dict[str, Figure]]:
        right = np.asarray(scene.numbers(exercise.right, **picture.settings), dtype=complex)
        given = guarded(name, lambda: as_numbers(name, scene.numbers(function, **picture.settings)))
        found = _drawable(name, given, right)
        both = {"Yours": found, "The library's": right}
        reach = steady_top([found, right])
        figures = {who: _chart(scene, who, values, reach) for who, values in both.items()}
        if exercise.fault:
            return f"{scene.title}. There are many, so yours need not be ours.", "plain", figures
        if agrees(exercise, found, right):
            return f"{scene.title}. The two pictures <b>agree</b>.", "good", figures
        gap = number(largest_magnitude(found - right), 2)
        return f"{scene.title}. The two <b>differ</b>, by up to {gap}.", "caution", figures

    sliders = {key: Slider(*slider) for key, slider in scene.sliders.items()}
    return type("Picture", (_Picture,), sliders | {"_draw": draw})()


def compare(student: str, analyse: Callable[[Path], Any]) -> Dashboard:
    """The project's end: a student's two estimates, beside the library's and the hidden state.

    `analyse` takes the path of `project_file(student)`. It gives the formula's estimate, that
    estimate's error bars, and the likeliest state.
    """
    path = project.project_file(student)

    def draw(picture: Dashboard) -> tuple[str, str, dict[str, Figure]]:
        truth = project.hidden_state(student).matrix(project.DIM)
        given = guarded("analyse", lambda: as_numbers("analyse", analyse(path)))
        formula, bars, likeliest = _drawable("analyse", given, np.zeros((3, *truth.shape)))
        library = fx.reconstruct(project.measured(student), project.DIM, "mle", progress=False).rho
        named = {"your formula": formula, "your likeliest": likeliest, "the library's": library}
        misses = [number(largest_magnitude(rho - truth), 2) for rho in named.values()]
        in_bars = np.abs(formula - truth) / np.maximum(bars.real, 1e-12)
        sentence = (
            f"The largest error is <b>{misses[0]}</b> for your formula, <b>{misses[1]}</b> for "
            f"your likeliest state, and <b>{misses[2]}</b> for the library's. Your formula misses "
            f"by up to <b>{number(in_bars.max(), 2)}</b> of its error bars."
        )
        shown = hinton.matrices("Your state", named | {"the truth": truth}, top=steady_top(truth))
        return sentence, "plain", {"estimates": shown.spanning(2)}

    return type("Comparison", (_Picture,), {"_draw": draw})()
