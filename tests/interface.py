"""The public interface as lines of text. Run this file to list names that you have added."""

import argparse
import inspect
from dataclasses import fields
from pathlib import Path
from types import ModuleType

import ipywidgets

import fockexplore as fx
from fockexplore import cli, exercises, figures, widgets
from fockexplore.core.asymptotics.loss_series import LossSeries
from fockexplore.core.asymptotics.sensitivity import RingErrors
from fockexplore.core.asymptotics.series import SeriesTable
from fockexplore.core.asymptotics.single_series import SingleSeries
from fockexplore.core.asymptotics.tomogram_series import TomogramSeries
from fockexplore.core.numerics.inverses import ToeplitzSeries
from fockexplore.core.numerics.linear import LinearEstimate
from fockexplore.core.numerics.surd import Surd
from fockexplore.core.quasiprobability import Extrapolation
from fockexplore.exercises.checking import EXERCISES
from fockexplore.lab.estimate.methods import METHODS
from fockexplore.lab.estimate.model.misfit import Comparison
from fockexplore.lab.estimate.uncertainty.quantities import Estimate
from fockexplore.lab.files.interpret.options import Options
from fockexplore.lab.planning.plan import Plan
from fockexplore.serving import course
from fockexplore.support.trust import collected_warnings
from fockexplore.widgets.explorers.lab.planner import Planner
from fockexplore.widgets.frame.settings import Setting
from fockexplore.widgets.frame.tunable import Sharing
from fockexplore.widgets.frame.worker import WorkingDashboard
from fockexplore.widgets.lesson.progress_store import ProgressStore
from fockexplore.widgets.lesson.questions import Question
from fockexplore.widgets.lesson.workbooks import TITLES

PINNED = Path(__file__).with_name("fixtures") / "interface.txt"
BASES = ("Component", "BaseExplorer", "StatePicker", "AskChoice", "AskNumber", "Slider")
# Not exported, but what public functions give back.
RETURNED = [Comparison, Estimate, Extrapolation, RingErrors, SeriesTable, SingleSeries, Surd]
RETURNED += [ToeplitzSeries, TomogramSeries, LossSeries, LinearEstimate, Plan, Planner, Sharing]


def signature(function):
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    return str(inspect.Signature(bare))


def setting(trait):
    allowed = getattr(trait, "options", None) or getattr(trait, "rungs", None)
    if isinstance(allowed, dict):
        return f"one of {', '.join(allowed)}"
    if allowed:
        return f"{min(allowed)} to {max(allowed)}"
    return f"{trait.low} to {trait.high}" if hasattr(trait, "low") else "text"


def members(name, kind, described):
    """What a class declares. A base that several share is listed under the first of them."""
    for base in kind.__mro__:
        if base in described or not base.__module__.startswith("fockexplore"):
            continue
        described.update({base} - {WorkingDashboard})  # whose members are pinned under each name
        for key in sorted({*vars(base), *vars(base).get("__annotations__", {})}):
            value = getattr(base, key, None)
            # An explorer's recipe and view are its insides.
            inside = key in ("recipe", "view", "shown") and base is not widgets.BaseExplorer
            # How a setting talks to its dashboard is not for users to call.
            inside |= issubclass(base, Setting) and hasattr(Setting, key)
            # Nor is how a question talks to its lesson, or the index to its page.
            inside |= (issubclass(base, Question) and callable(value)) or base is ProgressStore
            if key.startswith("_") or inside:
                continue
            if isinstance(value, Setting):
                yield f"{name}.{key}: {setting(value)}"
            elif key == "presets" and value:
                yield from (f"{name} preset {preset!r}" for preset in value)
            else:
                method = inspect.isfunction(value) or inspect.ismethod(value)
                yield f"{name}.{key}{signature(value) if method else ''}"


def exported(prefix, module, described):
    # Bases come first, so that what they declare is listed under their own names.
    for key in sorted(module.__all__, key=lambda key: key not in BASES):
        name, value = f"{prefix}.{key}", getattr(module, key)
        if isinstance(value, ModuleType):
            yield from exported(name, value, described)
        elif inspect.isclass(value):
            made = getattr(value.__init__, "__module__", "").startswith("fockexplore")
            yield name + (signature(value.__init__) if made else "")
            if widgets.StatePicker in value.__mro__[1:]:
                yield f"{name} is a StatePicker"
            yield from members(name, value, described)
        else:
            yield name + (signature(value) if callable(value) else "")


def flags(prefix, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                yield from flags(f"{prefix} {command}", inner)
        else:
            choices = f" {'|'.join(action.choices)}" if action.choices else ""
            for flag in action.option_strings or [action.metavar]:
                yield f"{prefix} {flag}{choices}"


def offered(explorer):
    """By its line, the name of each plot and number. Each is made, so that none is a name alone."""
    kind, found = type(explorer).__name__, explorer.numbers
    names = {f"{kind} plot {plot!r}": plot for plot in sorted(explorer.figures)}
    for key in dir(found):
        if not key.startswith("_") and not inspect.ismethod(getattr(found, key)):
            names[f"{kind}.numbers.{key}"] = key
    return names


def plots_and_numbers(explorer):
    """Those that are pinned already, or that the explorer declares. All others are its insides."""
    names, pinned = offered(explorer), PINNED.read_text("utf-8").splitlines()
    missing = set(explorer._promised) - set(names.values())
    assert not missing, f"{type(explorer).__name__} promises {missing}, and has no such thing."
    yield from (line for line in names if line in pinned or names[line] in explorer._promised)
    yield from (f"{type(explorer).__name__} tool {tool!r}" for tool in explorer._tools)


def lesson_names():
    for key in widgets.__all__:
        kind = getattr(widgets, key)
        if widgets.BaseExplorer in getattr(kind, "__mro__", ())[1:]:
            with collected_warnings():
                yield from plots_and_numbers(explorer := kind())
            explorer.close()
    lab = widgets.Lab()
    for dashboard in lab, lab.plan_next():
        dashboard.wait()
        yield from (f"{type(dashboard).__name__} plot {plot!r}" for plot in dashboard.figures)
    lab.close()


def _all():
    described = {Setting}
    for prefix, module in (
        ("fx", fx),
        ("figures", figures),
        ("widgets", widgets),
        ("exercises", exercises),
    ):
        yield from exported(prefix, module, described)
    for kind in RETURNED:
        yield from members(kind.__name__, kind, described)
    for name in ("limit_condition", "sufficient_condition"):  # inherited, and pinned since 1.0.0
        if hasattr(TomogramSeries, name):
            yield f"TomogramSeries.{name}"
    data = fx.read(fx.example_file("wigner"))
    made = [data, fx.Observable(0), fx.single_series([1], 0, 0, 0, 0)]
    made += [fx.tomogram_series([1], 0, 0, 0), widgets.Quiz("", {"": ""}, ""), widgets.Lab()]
    for instance in made:
        inherited = vars(ipywidgets.VBox())
        public = (key for key in vars(instance) if key[0] != "_" and key not in inherited)
        yield from (f"{type(instance).__name__}.{key}" for key in sorted(public))
    yield from (f"fx.read option {field.name}" for field in fields(Options))
    for method, options in METHODS.items():
        yield f"fx.reconstruct method {method}({', '.join(options)})"
    for name, exercise in EXERCISES.items():
        yield f"exercise {name}{signature(exercise.right)}"
    yield from (f"workbook {name}" for name in TITLES)
    yield from flags("fockexplore", cli._parser())
    yield from (f"route voila/render/{path.name}" for path in course.notebooks())
    yield from lesson_names()


def lines():
    return list(dict.fromkeys(_all()))


if __name__ == "__main__":
    PINNED.write_text("\n".join(lines()) + "\n", encoding="utf-8")
