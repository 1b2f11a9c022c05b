"""From a budget of shots to a table for the laboratory, without code."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from html import escape
from typing import Any, NamedTuple

import fockexplore as fx

from ....figures.lab.planning import plan_figures
from ....lab.data.kinds import PLANNED
from ....lab.data.schedule import blank_csv
from ....lab.planning.plan import MAX_DIM, Plan
from ....support.markup import number
from ....support.trust import collected_warnings
from ...frame.programs import drawing
from ...frame.settings import Choice, Ladder, Slider, Text
from ...frame.worker import WorkingDashboard
from .messages import detector_words, listed

_BUDGETS = [factor * 10**power for power in range(2, 9) for factor in (1, 2, 5)] + [10**9]
_FREE = "", "any"
_CONTROLS = {"max_settings": "Most settings", "max_radius": "Largest |z|"}


class Pilot(NamedTuple):
    """A run that was reconstructed, and the program that gives its `result`."""

    result: fx.Result
    program: str
    has_users_detector: bool = True


def _has(flaw: str) -> Callable[[Any], bool]:
    return lambda planner: flaw not in PLANNED[planner.kind].flaws.unsuited


class Planner(WorkingDashboard):
    """Where to spend the next run's shots. `plan` is the last good one.

    Plans are made in the background; from a program, call `wait()` before reading `plan`.
    """

    kind = Choice(
        "Measurement",
        "clicks",
        {"clicks": "Yes/no: exactly s photons?", "counts": "Photon counts", "parity": "Parity"},
    )
    s = Choice(
        "Photon number s",
        "any",
        {"any": "Choose for me"} | {str(s): str(s) for s in range(MAX_DIM + 1)},
        when=lambda planner: PLANNED[planner.kind].chooses_s,
    )
    dim = Ladder("Levels to resolve (dim)", 4, range(2, MAX_DIM + 1))
    shots = Ladder("Shots in all", 100_000, _BUDGETS)
    guess = Choice(
        "Plan for",
        "none",
        {"none": "An unknown state", "result": "The state found above"},
        when=lambda planner: bool(planner._pilot),  # noqa: SLF001 (it is of this class)
    )
    max_radius = Text(
        _CONTROLS["max_radius"], "", r"(\d{1,3}(\.\d*)?|\.\d+)?", "a number, or empty", folded=True
    )
    max_settings = Text(
        _CONTROLS["max_settings"], "", r"\d{0,6}", "a whole number, or empty", folded=True
    )
    efficiency = Slider("Efficiency", 1.0, 0.01, 1, 0.001, folded=True)
    dark_counts = Slider("Dark counts a shot", 0.0, 0, 1, 0.001, folded=True)
    readout_error = Slider(
        "Readout error", 0.0, 0, 0.499, 0.001, folded=True, when=_has("readout_error")
    )
    saturation = Ladder(
        "Saturates at",
        0,
        [*range(1, 21), 30, 50, 100, 1000, 0],
        zero="never",
        folded=True,
        when=_has("saturation"),
    )
    bins = Ladder(
        "On/off detectors",
        0,
        [0, *range(1, 17), 20, 32, 64, 128, 256, 1000],
        zero="a counter",
        folded=True,
        when=lambda planner: "bins" in PLANNED[planner.kind].flaws.extras,
    )

    def __init__(self, pilot: Pilot | None = None) -> None:
        self.plan: Plan | None = None
        self._pilot, self._begun = pilot, False
        self._made_for: dict[str, Any] = {}
        self._download: dict[str, Any] | None = None
        super().__init__(**self._like(pilot) if pilot else {})
        self.add_class("fx-planner")

    def _like(self, pilot: Pilot) -> dict[str, Any]:
        """The settings for more of the same experiment, as far as the controls reach."""
        result, data = pilot.result, pilot.result.data
        has_flaws = pilot.has_users_detector and data.kind in PLANNED
        detector = result.detector if has_flaws else fx.Detector()
        wanted: dict[str, Any] = {k: v or 0 for k, v in vars(detector).items()}
        if has_flaws and data.readout_error is not None and not detector.readout_error:
            wanted["readout_error"] = round(float(data.readout_error.mean()), 3)
        if data.kind in PLANNED:
            wanted |= {"kind": data.kind, "s": "any"}
            if data.s is not None and data.s.min() == data.s.max():
                wanted["s"] = str(data.s[0])
        settings = {"dim": min(max(result.dim, 2), MAX_DIM)}
        for name in wanted.keys() & self.traits().keys():
            with suppress(ValueError):
                settings[name] = getattr(Planner, name).check(wanted[name])
        return settings

    def follow(self, pilot: Pilot) -> None:
        """Take a newer run, and the settings in which its experiment differs from the last."""
        last, self._pilot = self._pilot, pilot
        if not last or pilot.result is not last.result:
            before, like = self._like(last) if last else {}, self._like(pilot)
            self._opening |= like
            self.set(**{name: value for name, value in like.items() if before.get(name) != value})

    def wait(self) -> None:
        """Return when the work in the background has ended. If it failed, raise its error."""
        self._begin()
        super().wait()

    def _options(self) -> dict[str, Any]:
        given = {k: v for k, v in self.settings.items() if self._settings[k].matters(self)}
        options = {name: given[name] for name in ("dim", "shots", "kind")}
        numbers = {"s": int, "max_radius": float, "max_settings": int}
        options |= {k: to(given[k]) for k, to in numbers.items() if given.get(k, "") not in _FREE}
        flaws = {name: given[name] for name in vars(fx.Detector()) if given.get(name)}
        if (detector := fx.Detector(**flaws)) != fx.Detector():
            options["detector"] = detector
        if self._pilot and self.guess == "result":
            options["guess"] = self._pilot.result
        return options

    def _refresh(self) -> None:
        options, self._plots.stale, self._failure = self._options(), True, None
        if self._begun:
            self._worker.start(lambda: self._work(options))

    def _begin(self) -> None:
        if not self._begun:
            self._begun = True
            self._refresh()

    def _ready(self) -> None:
        super()._ready()
        self._begin()  # a view that is still loading can miss updates, so the first plan waits

    def _work(self, options: dict[str, Any]) -> None:
        if not self.plan or options != self._made_for:
            with collected_warnings():  # they are among its notes
                self.plan = fx.plan(**options)
            self._made_for = options
        self._show(self.plan)

    def _rival(self, plan: Plan) -> float | None:
        """The cost of the pilot run's own settings, where they can be compared."""
        with suppress(ValueError):
            return plan.cost_of(self._pilot.result.data) if self._pilot else None
        return None

    def _show(self, plan: Plan) -> None:
        self._failure, rival = None, self._rival(plan)
        sentence = (
            f"Spend {plan.shots.sum():,} shots on these <b>{len(plan)} settings</b>, and expect an "
            f"error of <b>{number(plan.error, 2)}</b> in the whole matrix."
        )
        if rival == float("inf"):
            sentence += " The settings of the data above do not determine it at this dim."
        elif rival:
            times = number(rival / plan.cost, 2)
            sentence += (
                f" The settings of the data above would need <b>{times} times</b> the shots."
            )
        small = (
            f"It is made for {detector_words(plan.detector)}. "
            "The error is the root of the summed squared errors of the elements, for a linear "
            f"estimate. No choice of settings within |z| ≤ {plan.max_radius:g} saves more than "
            f"{1 - plan.bound / plan.cost:.1%} of the shots."
        )
        self._say(sentence, "caution" if plan.notes else "good", (small, *plan.notes))
        self._plots.show(plan_figures(plan, rival))
        self._sync_toolbar()
        self._send_table()

    def _failed(self, error: Exception) -> None:
        self._failure, self._plots.stale, self._download = error, False, None
        problem = re.sub("|".join(_CONTROLS), lambda name: _CONTROLS[name[0]], str(error))
        self._complain(problem if isinstance(error, ValueError) else repr(error))

    def _stopped(self) -> None:
        self._failed(ValueError("Stopped. Change a setting to start again."))

    def _complain(self, problem: str) -> None:
        kept = "The plots still show the last good plan."
        kept += "" if self._is_current() else " There is no table to download for these settings."
        self._say(escape(problem), "bad", (kept,) if self.plan else ())

    def python(self) -> str:
        """A program that reproduces the plan on screen."""
        if not self.plan:
            return ""
        options = dict(self._made_for)
        guessed = options.pop("guess", None) is not None
        call = f"fx.plan({listed(options)[2:]}{', guess=result' if guessed else ''})"
        start = self._pilot.program if guessed and self._pilot else "import fockexplore as fx\n"
        planning = f'plan = {call}\nprint(plan.summary())\nplan.save("plan.csv")\n'
        imports = "from fockexplore import figures\n"
        return "\n".join([start + imports, planning, drawing("figures.plan_figures(plan)"), ""])

    def _downloads(self) -> Mapping[str, Callable[[], tuple[str, str]]]:
        return {"Download the table to fill in": lambda: ("plan.csv", self._table())}

    def _is_current(self) -> bool:
        return bool(self.plan) and not self._refused and self._made_for == self._options()

    def _table(self) -> str:
        """Always that of the settings on screen, since a laboratory will spend its shots on it."""
        if not self._is_current():
            self.wait()
        assert self.plan
        return blank_csv(self.plan)

    def _send_table(self) -> None:
        if self._is_current() and (message := self._download):
            self._download = None
            super()._receive(self._toolbar, message, [])

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        if message.get("event") != "download":
            super()._receive(widget, message, buffers)
        elif self._refused:
            self._complain(
                f"{self._settings[min(self._refused)].label} was refused. Mend or empty it."
            )
        elif not self._failure or self._is_current():
            self._download = message  # a plan that is under way sends it when it is done
            self._send_table()
