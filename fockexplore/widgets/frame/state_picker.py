"""The states on offer in a dashboard, and the sliders that go with each."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import traitlets

import fockexplore as fx

from ...core.states.base import as_state
from ...support import checks, trust
from ...typed.states import read_state
from . import programs, recipes
from .settings import Choice, Setting, Slider, Typed


def _fock(photons: int) -> fx.State:
    return fx.states.fock(photons)


def _superposition(upper: int, phase: float) -> fx.State:
    return fx.states.superposition({0: 1, upper: np.exp(1j * np.pi * phase)})


def _even(levels: int) -> fx.State:
    return fx.states.superposition(np.ones(levels))


def _coherent(alpha: float, phase: float) -> fx.State:
    return fx.states.coherent(alpha * np.exp(1j * np.pi * phase))


def _thermal(mean: float) -> fx.State:
    return fx.states.thermal(mean)


def _squeezed(squeezing: float, alpha: float) -> fx.State:
    return fx.states.squeezed(squeezing, alpha)


def _cat(alpha: float, phase: float) -> fx.State:
    return fx.states.cat(alpha, np.pi * phase)


def _mixture(alpha: float) -> fx.State:
    return fx.states.mixture([fx.states.coherent(alpha), fx.states.coherent(-alpha)])


def _kerr(alpha: float, kerr: float) -> fx.State:
    return fx.states.kerr(alpha, np.pi * kerr)


def _random(levels: int, draw: int) -> fx.State:
    return fx.states.random(levels, seed=draw)


def _three_level(w0: float, w1: float, w2: float) -> fx.State:
    return fx.states.three_level(np.array([w0, w1, w2]) / (w0 + w1 + w2))


def _power_law(p: float, kerr: float) -> fx.State:
    return fx.states.power_law(p, np.pi * kerr)


def _typed(typed_state: str) -> fx.State:
    return fx.states.parse(typed_state)


# name → the words on screen, and a function whose parameters name the sliders that it needs.
STATES: dict[str, tuple[str, Callable[..., fx.State]]] = {
    "fock": ("Number state |k⟩", _fock),
    "superposition": ("|0⟩ and |k⟩ superposed", _superposition),
    "even": ("|0⟩ + |1⟩ + …, equal parts", _even),
    "coherent": ("Coherent |α⟩", _coherent),
    "thermal": ("Thermal", _thermal),
    "squeezed": ("Displaced squeezed", _squeezed),
    "cat": ("Cat: |α⟩ and |−α⟩ superposed", _cat),
    "mixture": ("|α⟩ and |−α⟩ mixed", _mixture),
    "kerr": ("Kerr-evolved coherent", _kerr),
    "random": ("Random mixed", _random),
    "three_level": ("The paper's three-level mixture", _three_level),
    "power_law": ("Power law: ψₙ ∝ 1/nᵖ", _power_law),
    "typed": ("Type your own…", _typed),
}


@lru_cache(maxsize=16)
def _build(name: str, values: tuple[Any, ...]) -> tuple[fx.State, list[str]]:
    with trust.collected_warnings() as warnings:
        return STATES[name][1](*values), warnings


def parameters_of(state: Any) -> tuple[str, ...]:
    """The settings that go with the name of a state."""
    return recipes.parameters(STATES[state][1]) if state in STATES else ()


def state_from(settings: Mapping[str, Any]) -> fx.State:
    """The state that a picker's settings describe."""
    if not isinstance(state := settings["state"], str):
        return state
    values = tuple(settings[name] for name in parameters_of(state))
    built, warnings = _build(checks.choice("state", str(state), STATES), values)
    for warning in warnings:
        trust.warn(warning)
    return built


class _Name(str):
    """The name of a picker's state. It takes its parameters along when it goes to another widget.

    So `link((a, "state"), (b, "state"))` shares the state, and `a.state == "cat"` still holds.
    """

    picker: "StatePicker"
    parameters: dict[str, Any]

    def __reduce__(self) -> Any:
        return str, (str(self),)


def _whole(picker: "StatePicker", settings: Mapping[str, Any]) -> Any:
    if not isinstance(state := settings["state"], str):
        return state
    name = _Name(state)
    name.picker, name.parameters = picker, {key: settings[key] for key in parameters_of(state)}
    return name


def any_state(given: Any) -> fx.State:
    """What `fx.states.as_state` takes, or the name of a state in the list."""
    if isinstance(given, str) and given.isidentifier():
        usual = {name: getattr(StatePicker, name).default_value for name in parameters_of(given)}
        return state_from({"state": given} | getattr(given, "parameters", usual))
    return fx.states.as_state(given)


class StateChoice(Choice):
    """A name from the list, or any state given from Python."""

    def __init__(self, label: str, default: str, options: Mapping[str, str]) -> None:
        super().__init__(label, default, options)
        self.kind, self.allowed = str | fx.State, f"Any state, or one of {', '.join(options)}."

    def get(self, obj: Any, cls: Any = None) -> Any:
        state = super().get(obj, cls)
        return _whole(obj, {"state": state} | {k: getattr(obj, k) for k in parameters_of(state)})

    def check(self, value: Any) -> Any:
        return super().check(str(value)) if isinstance(value, str) else as_state(value)

    def display(self, control: Any, value: Any) -> None:
        if not isinstance(value, str) and value is not control.options[-1][1]:
            control.options = [*self._menu(), (f"Yours: {value.label}", value)]
        control.value = value


class _Parameter(Setting):
    """A setting that matters only to the states that are made from it."""

    def matters(self, dashboard: Any) -> bool:
        return self.name in dashboard.state_parameters()


class _Number(_Parameter, Slider):
    pass


class _Formula(_Parameter, Typed):
    pass


class StatePicker(traitlets.HasTraits):
    """Mix into a dashboard to give it a `state` setting and the parameters of that state."""

    state = StateChoice("State", "cat", {name: words for name, (words, _) in STATES.items()})
    photons = _Number("Photons k", 1, 0, 10)
    upper = _Number("Upper level k", 1, 1, 8)
    levels = _Number("Levels", 3, 1, 8)
    alpha = _Number("Amplitude α", 1.5, 0, 3, 0.05)
    mean = _Number("Mean photon number", 1.0, 0, 5, 0.1)
    squeezing = _Number("Squeezing", 0.5, 0, 1, 0.05)
    p = _Number("Tail exponent p", 1.0, 0.625, 3, 0.125)
    kerr = _Number("Kerr phase / π", 0.0, 0, 1, 0.025)
    phase = _Number("Phase / π", 0.0, 0, 2, 0.05)
    draw = _Number("Which random state", 1, 0, 99)
    w0 = _Number("Weight of |0⟩", 0.5, 0.05, 1, 0.05)
    w1 = _Number("Weight of |1⟩", 0.3, 0, 1, 0.05)
    w2 = _Number("Weight of |2⟩", 0.2, 0, 1, 0.05)
    typed_state = _Formula(
        "Ket, mixture or psi(n) = …; then Enter",
        "3|0> - 4i|2>",
        read_state,
        fx.states.parse,
    )

    def state_parameters(self) -> tuple[str, ...]:
        return parameters_of(self.state)

    def _checked(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        state = settings.get("state")
        is_anothers = isinstance(state, _Name) and state.picker is not self
        brought = state.parameters if is_anothers else {}  # type: ignore[union-attr]
        return super()._checked({**brought, **settings})  # type: ignore[misc]

    def _told(self, changes: dict[str, Any]) -> dict[str, Any]:
        after = self._trait_values | changes
        is_another_state = changes.keys() & {"state", *parameters_of(after["state"])}
        return changes | {"state": _whole(self, after)} if is_another_state else changes

    def chosen_state(self) -> fx.State:
        """The `State` that the settings describe."""
        return state_from(self.trait_values())

    def state_code(self, variable: str = "state") -> list[str]:
        if not isinstance(self.state, str):
            return [f"{variable} = ...  # put here the state that you gave the dashboard"]
        lines = [f"{name} = {getattr(self, name)!r}" for name in self.state_parameters()]
        return [*lines, f"{variable} = {programs.source(STATES[self.state][1])[1]}"]
