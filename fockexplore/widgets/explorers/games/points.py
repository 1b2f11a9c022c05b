"""The student's own choice of points, scored against the best plan."""

import re
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ....figures import Figure, maps, plots
from ....figures.theme import BLUE, GRID, ORANGE, legend, restyled
from ....lab.planning.plan import Plan
from ....support.checks import Array
from ....support.markup import counted, number
from ...frame.base import BaseExplorer
from ...frame.page import button
from ...frame.recipes import Recipe
from ...frame.screen import Screen, panel
from ...frame.settings import Slider, Text

_MOST = 24
_SIZE = r"[0-2](\.\d{1,3})?"
_POINT = rf"-?({_SIZE}([-+]({_SIZE})?i)?|({_SIZE})?i)"
# Other ways to type points, each with what it stands for. The order matters.
_SPELLINGS = (
    ("−", "-"),
    ("j", "i"),
    (r"\s+([-+])\s+", r"\1"),
    (r"(?<!\S)\+|(?<=\d)\s*\*(?=i)", ""),
    (r"(?<!\d)\.(?=\d)", "0."),
    (r";|,(?!\d)", " "),
)


class Numbers(Recipe):
    dim: int
    points: str

    @cached_property
    def z(self) -> Array:
        return np.array(
            [complex(point.replace("i", "j")) for point in self.points.split()], complex
        )

    @cached_property
    def best(self) -> Plan:
        """Every shot asks: no photons?"""
        return fx.plan(self.dim, 10_000, "clicks", s=0, progress=False)

    @cached_property
    def cost(self) -> float:
        """Shots × error², with the shots shared equally."""
        return self.best.cost_of(self.z, s=0) if len(self.z) else np.inf

    @cached_property
    def errors(self) -> Array:
        nothing = np.full((self.dim, self.dim), complex(np.inf, np.inf))
        return self.best.stderr_of(self.z, s=0) if len(self.z) else nothing

    @cached_property
    def score(self) -> int:
        """The shots that the plan needs to match 100 of yours."""
        return round(100 * self.best.cost / self.cost)


class Pictures(Screen[Numbers]):
    def drawn(self) -> list[str]:
        return ["both", "errors"]

    def _board(self, title: str, *under: dict[str, Any]) -> Figure:
        mine = maps.marks(self.found.z, 13, name="your points")
        extent = np.abs(self.found.z.view(float)).max(initial=0.7 * self.found.dim) + 0.1
        shown = maps.plane(title, extent, [*under, mine])
        return restyled(shown, meta={"click": "click to add or remove"})

    @panel
    def board(self, found: Numbers) -> Figure:
        return self._board("Where you measure")

    @panel
    def both(self, found: Numbers) -> Figure:
        best = found.best
        sizes = 19 * np.sqrt(best.shots / best.shots.max())
        planned = maps.marks(best.z, sizes, BLUE, name="the plan")
        return self._board("Your points and the plan's", planned)

    def _unknowns(self, errors: Array) -> dict[str, float]:
        """The trace gives ρ[0,0], so that is no unknown."""
        dim = self.found.dim
        named = {f"ρ<sub>{n}{n}</sub>": errors[n, n].real for n in range(1, dim)}
        for m, n in zip(*np.tril_indices(dim, -1), strict=True):
            named[f"Re ρ<sub>{m}{n}</sub>"] = errors[m, n].real
            named[f"Im ρ<sub>{m}{n}</sub>"] = errors[m, n].imag
        return named

    @panel
    def errors(self, found: Numbers) -> Figure:
        best = found.best
        mine = self._unknowns(found.errors)
        planned = list(self._unknowns(best.stderr_of(best.z, best.s, best.shots)).values())
        top, sizes = 4 * max(planned), np.array(list(mine.values()))
        # A steady axis, so that a smaller error is a shorter bar. What is off it says so.
        words = [
            "undetermined" if e == np.inf else f"↑ {number(e, 2)}" if e > top else "" for e in sizes
        ]
        colors = [GRID if e == np.inf else ORANGE for e in sizes]
        yours = plots.bars(list(mine), np.minimum(sizes, top), color=colors)
        yours |= {"text": words, "textposition": "inside", "hovertemplate": "%{x}<extra></extra>"}
        traces = [yours, legend("yours", ORANGE), plots.bars(list(mine), planned, "the plan")]
        title = f"Error of each unknown, from {best.shots.sum():,} shots"
        return plots.chart(title, traces, y_range=(0, top))

    def download(self, found: Numbers) -> dict[str, Any]:
        best = found.best
        planned = np.repeat([0, 1], [len(found.z), len(best)])
        return {"z": np.append(found.z, best.z), "planned": planned}

    def describe(self, found: Numbers) -> tuple[str, str]:
        unknowns = found.dim**2 - 1
        if len(found.z) < unknowns:
            return (
                f"<b>Score: 0.</b> Each point gives one number, and ρ has {unknowns} unknowns. "
                f"You have {counted(len(found.z), 'point') if len(found.z) else 'no points'}."
            ), "plain"
        if found.cost == np.inf:
            return (
                "<b>Score: 0.</b> Some different states give the same counts at all your points, "
                "so no number of shots is enough."
            ), "caution"
        return (
            f"<b>Score: {found.score}.</b> For the same error, your {len(found.z)} points need "
            f"<b>{found.cost / found.best.cost:,.2f} times</b> the shots of the plan."
        ), "plain"


class Points(Text):
    """It also takes .5, 0.5 + 0.5i and 1j. A sign with a space on one side only begins a point."""

    def check(self, value: Any) -> Any:
        if isinstance(value, str):
            for pattern, plain in _SPELLINGS:
                value = re.sub(pattern, plain, value)
        return super().check(value)


class PointsGame(BaseExplorer):
    """Choose where to ask "no photons?", and see how near that comes to `fx.plan`."""

    dim = Slider("Levels", 2, 2, 3)
    points = Points(
        "Your points",
        "0 1 -1 i -i",
        rf"({_POINT}( {_POINT}){{0,{_MOST - 1}}})?",
        f"up to {_MOST} numbers such as 0 1.5 -0.3+0.8i, with parts below 3",
    )

    recipe, screen = Numbers, Pictures
    columns, clickable = 2, ("board", "both")
    shown = ("cost", "score")
    _preset_words: ClassVar = {"Lesson 0's cross": "A cross"}
    presets: ClassVar = {
        "Lesson 0's cross": {},
        "On one line": {"points": "-1 -0.5 0 0.5 1"},
        "Three levels on a grid": {"dim": 3, "points": "-1-i -i 1-i -1 0 1 -1+i i 1+i"},
    }

    def _work_out(self, settings: dict[str, Any]) -> Numbers:
        """A click does not change the plan, so one that has been found is passed on."""
        found, last = super()._work_out(settings), self.numbers
        if last and last.dim == found.dim and "best" in vars(last):
            found.best = last.best
        return found

    def _extras(self) -> tuple[list[Any], list[Any]]:
        self._tools = {"clear": button("Clear", lambda: self.set(points=""))}
        return [], list(self._tools.values())

    def click(self, panel: str, x: float, y: float) -> None:
        """Remove the point that is there, or else add one."""
        written, at = self.points.split(), complex(*np.clip([x, y], -2.9, 2.9).round(1))
        distances = np.abs(self.numbers.z - at)
        if len(written) and distances.min() < 0.15:
            del written[distances.argmin()]
        elif len(written) < _MOST:
            written.append(number(at).replace("−", "-"))
        self.points = " ".join(written)
