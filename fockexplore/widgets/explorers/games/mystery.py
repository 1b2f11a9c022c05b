"""A game: spend shots on a hidden state, then name it."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ....core.states.base import StateLike
from ....figures import Figure, maps, plots
from ....figures.theme import BLUE, GREY
from ....support.checks import Array
from ....support.markup import number
from ...frame.base import BaseExplorer
from ...frame.page import button, reveal
from ...frame.recipes import Recipe
from ...frame.screen import Screen, panel
from ...frame.settings import Choice, Ladder, Slider, Text

_BUDGET = 400
_NAMES = {
    "plus": "|0⟩ + |1⟩",
    "minus": "|0⟩ − |1⟩",
    "plus_i": "|0⟩ + i|1⟩",
    "mixed": "|0⟩ or |1⟩",
    "two": "|0⟩ + |2⟩",
    "two_i": "|0⟩ + i|2⟩",
    "two_mixed": "|0⟩ or |2⟩",
    "one": "|1⟩",
}
_NUMBERED = {name: f"{k}: {words}" for k, (name, words) in enumerate(_NAMES.items(), 1)}
_MOVE = r"-?[0-2](\.\d{1,3})?,-?[0-2](\.\d{1,3})?,[1-9]\d{0,2}"


class Numbers(Recipe):
    game: int
    shots: int
    suspect: str
    x: float
    y: float
    moves: str
    guess: str

    @cached_property
    def suspects(self) -> dict[str, StateLike]:
        return {
            "plus": fx.states.superposition([1, 1]),
            "minus": fx.states.superposition([1, -1]),
            "plus_i": fx.states.superposition([1, 1j]),
            "mixed": np.diag([0.5, 0.5]),
            "two": fx.states.superposition([1, 0, 1]),
            "two_i": fx.states.superposition([1, 0, 1j]),
            "two_mixed": np.diag([0.5, 0, 0.5]),
            "one": fx.states.fock(1),
        }

    @cached_property
    def hidden(self) -> str:
        return list(self.suspects)[np.random.default_rng(self.game).integers(len(self.suspects))]

    @cached_property
    def plan(self) -> Array:
        steps = [move.split(",") for move in self.moves.split()]
        return np.array(steps, dtype=float).reshape(-1, 3)

    @cached_property
    def points(self) -> Array:
        return self.plan[:, 0] + 1j * self.plan[:, 1]

    @cached_property
    def spent(self) -> int:
        return int(self.plan[:, 2].sum())

    @cached_property
    def counts(self) -> Array:
        source = self.suspects[self.hidden]
        runs = [
            fx.simulate(source, [z], range(40), shots=n, seed=100 * self.game + k).values
            for k, (z, n) in enumerate(zip(self.points, self.plan[:, 2], strict=True))
        ]
        return np.array(runs).reshape(-1, 40)

    @cached_property
    def expected(self) -> dict[str, Array]:
        aim = complex(self.x, self.y)
        return {name: fx.displaced_number(s, aim, range(6)) for name, s in self.suspects.items()}

    @cached_property
    def laws(self) -> list[Array]:
        return [fx.displaced_number(s, self.points, range(40)).T for s in self.suspects.values()]

    @cached_property
    def evidence(self) -> Array:
        return np.array([np.sum(self.counts * np.log(law + 1e-300)) for law in self.laws])

    @cached_property
    def odds(self) -> Array:
        """Bayes' rule, from equal odds."""
        weights = np.exp(self.evidence - self.evidence.max())
        return weights / weights.sum()

    @cached_property
    def score(self) -> int:
        certainty = self.odds[list(self.suspects).index(self.hidden)]
        return round(certainty * max(100 - self.spent / 8, 0)) if self.guess == self.hidden else 0


class Pictures(Screen[Numbers]):
    @cached_property
    def over(self) -> bool:
        return self.found.guess != "none"

    @cached_property
    def aim(self) -> complex:
        return complex(self.found.x, self.found.y)

    def drawn(self) -> list[str]:
        return ["board", "counts", "odds", "suspects"]

    @panel
    def board(self, found: Numbers) -> Figure:
        dots = [maps.marks(self.aim)]
        if found.spent:
            sizes = 7 + np.sqrt(found.plan[:, 2])
            dots.insert(0, maps.marks(found.points, sizes, GREY, name="measured"))
        if not self.over:
            return maps.plane("Where to aim the laser", 2.2, dots)
        z, title = fx.points.grid(2.2, 45), "The hidden state's Wigner function"
        surface = fx.wigner(found.suspects[found.hidden], z)
        return maps.phase_space(title, z, surface, signed=True, top=2 / np.pi, overlays=dots)

    @panel
    def counts(self, found: Numbers) -> Figure:
        seen = found.counts[np.isclose(found.points, self.aim)].sum(axis=0)
        return plots.chart(
            f"Your {seen.sum():.0f} shots at z = {number(self.aim)}",
            [plots.numbered_bars(seen[:6] / max(seen.sum(), 1))],
            "photons counted",
            "share of shots",
            y_range=(0, 1),
        )

    @panel
    def odds(self, found: Numbers) -> Figure:
        odds, color = (found.odds, BLUE) if self.over else (np.full(8, 1 / 8), GREY)
        title = "What the evidence said" if self.over else "The odds are revealed when you name it"
        bars = plots.bars(np.arange(1, 9), odds, color=color)
        return plots.chart(title, [bars], "suspect", y_range=(0, 1))

    @panel
    def evidence(self, found: Numbers) -> Figure:
        """The odds as they grow, which the game itself keeps until the end."""
        bars = plots.bars(np.arange(1, 9), found.odds)
        labels = [f"{p:.0%}" if p > 0.005 else "" for p in found.odds]
        bars |= {"text": labels, "textposition": "auto"}
        title = f"How probable, after {found.spent} shots"
        return plots.chart(title, [bars], "suspect", "probability", y_range=(0, 1))

    def _line_up(self, part: slice) -> Figure:
        laws = [
            (_NUMBERED[name].replace(" + ", "+").replace(" − ", "−"), law)
            for name, law in self.found.expected.items()
        ]
        return plots.line_up(
            f"What suspects would give at z = {number(self.aim)}", dict(laws[part])
        )

    @panel
    def suspects(self, found: Numbers) -> Figure:
        return self._line_up(slice(8)).spanning(3)

    @panel
    def pair(self, found: Numbers) -> Figure:
        both = {_NAMES[name]: found.expected[name] for name in ("plus_i", "mixed")}
        traces = plots.paired_bars(both, both.values())
        title = f"What the counter reads at z = {number(self.aim)}"
        return plots.chart(title, traces, "photons counted", "probability", y_range=(0, 1))

    @panel
    def suspects_from_1(self, found: Numbers) -> Figure:
        return self._line_up(slice(3))

    @panel
    def suspects_from_4(self, found: Numbers) -> Figure:
        return self._line_up(slice(3, 6))

    @panel
    def suspects_from_7(self, found: Numbers) -> Figure:
        return self._line_up(slice(6, 8))

    def download(self, found: Numbers) -> dict[str, Any]:
        points = found.points
        table = {"re": np.repeat(points.real, 40), "im": np.repeat(points.imag, 40)}
        return table | {"s": np.tile(np.arange(40), len(points)), "counts": found.counts}

    def describe(self, found: Numbers) -> tuple[str, str]:
        if not self.over:
            return (
                f"Game {found.game}: one of the eight suspects is hidden. Aim, press <b>Measure "
                f"here</b> to spend {found.shots} shots, and compare. You have spent "
                f"<b>{found.spent}</b> of {_BUDGET}, and suspect {_NUMBERED[found.suspect]}."
            ), "plain"
        right, chance = found.guess == found.hidden, found.odds[list(_NAMES).index(found.guess)]
        return (
            f"<b>{'Right' if right else 'No'}: it was {_NUMBERED[found.hidden]}.</b> Your "
            f"{found.spent} shots gave your answer a probability of {chance:.0%}. "
            f"<b>Score: {found.score}</b> of 100."
        ), "good" if right else "bad"


class MysteryGame(BaseExplorer):
    """One of eight states is hidden. Name it with as few shots as you can."""

    game = Slider("Game number", 1, 1, 99)
    x = Slider("Aim: Re z", 0.0, -2, 2, 0.1)
    y = Slider("Aim: Im z", 0.0, -2, 2, 0.1)
    shots = Ladder("Shots to spend", 20, [5, 10, 20, 50, 100])
    suspect = Choice("Your suspect", "plus", _NUMBERED)
    guess = Choice("", "none", ["none", *_NAMES])
    moves = Text("", "", rf"({_MOVE}( {_MOVE}){{0,79}})?", "up to 80 moves such as 0.5,0,20")

    recipe, screen = Numbers, Pictures
    clickable = ("board",)
    shown = ("spent", "score")
    presets: ClassVar = {
        "A fresh start": {},
        "A game under way": {"game": 7, "moves": "0,0,20 0.5,0,20"},
    }

    def __init__(self, preset: str | None = None, **settings: Any) -> None:
        self._played: dict[int, dict[str, str]] = {}
        super().__init__(preset, **settings)

    def _extras(self) -> tuple[list[Any], list[Any]]:
        self.add_class("fx-crowded")
        self._tools = {
            "next": button("Next game", lambda: self.next_game() if self.guess != "none" else None),
            "measure": button("Measure here", self.measure, button_style="primary"),
            "name": button("Name it (one try)", self.name_it),
        }
        # The two are kept apart, or a double click would end a game and then throw it away.
        return [self._tools["next"]], [self._tools["measure"], self._tools["name"]]

    def _spent(self) -> int:
        return sum(int(move.rpartition(",")[2]) for move in self.moves.split())

    def _sync_controls(self) -> None:
        super()._sync_controls()
        over, locked, tools = self.guess != "none", self._scope.locked, self._tools
        reveal(tools["next"], self._shows("name"))
        tools["next"].disabled = locked or not over
        tools["measure"].disabled = locked or over or self._spent() >= _BUDGET
        for name, part in {**self.controls, **tools}.items():
            if name in ("name", "suspect", "shots"):
                part.disabled = locked or over
        if over or self.moves:
            self._played[self.game] = {"moves": self.moves, "guess": self.guess}

    def _unplayed(self, game: int) -> int:
        """Shots and the one try cannot be taken back, so a fresh start is a new game."""
        later = ((game - 1 + step) % 99 + 1 for step in range(99))
        return next((number for number in later if number not in self._played), game)

    def use(self, preset: str) -> None:
        settings = self._preset(preset)
        self.set(**settings | {"game": self._unplayed(settings["game"])})

    def reset(self) -> None:
        self.set(**self._opening | {"game": self._unplayed(self._opening["game"])})

    def measure(self) -> None:
        """Spend `shots` at the point aimed at, as far as the budget allows."""
        shots = min(self.shots, _BUDGET - self._spent())
        if self.guess == "none" and shots > 0:
            self.moves = f"{self.moves} {round(self.x, 3):g},{round(self.y, 3):g},{shots}"

    def name_it(self) -> None:
        """End the game, with `suspect` as the answer."""
        if self.guess == "none":
            self.guess = self.suspect

    def next_game(self) -> None:
        self.set(game=self._unplayed(self.game % 99 + 1), moves="", guess="none")

    def _moved(self, name: str, change: Any) -> None:
        if name == "game" and not self._busy:
            fresh = {"moves": "", "guess": "none"}
            self.set(game=change["new"], **self._played.get(change["new"], fresh))
        else:
            super()._moved(name, change)

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(x=x, y=y)
