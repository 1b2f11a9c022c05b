"""Try a student's function on fresh cases, and say in one sentence what is wrong with it."""

import copy
import functools
import inspect
import sys
import sysconfig
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array
from ..support.markup import number
from ..support.matrices import largest_magnitude
from ..support.trust import collected_warnings
from . import cavity, differentiating, displacing, inverting, project
from .exercise import Exercise, Function

EXERCISES = {
    name: exercise
    for workbooks in (displacing, inverting, differentiating, project, cavity)
    for name, exercise in workbooks.EXERCISES.items()
}
_NOT_THE_STUDENTS = (
    str(Path(__file__).parents[1]),
    *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")),
)
# The slips that any function can make, as changes to the right answer.
_COMMON_SLIPS: dict[str, Callable[[Array], Array]] = {
    "the result is conjugated. Look at the sign of a phase, and the order of two indices": np.conj,
    "the result is transposed": np.transpose,
    "the result is transposed and conjugated": lambda right: right.conj().T,
    "the sign is wrong": np.negative,
    "the imaginary part is lost. Is an array real that must be complex": np.real,
    "it gives the magnitude, and has lost the sign or phase": np.abs,
}
# What a matrix cannot be by accident, when the right one is complex and full.
_COMMON_SIGNS: dict[str, Callable[[Array], Array]] = {
    "the result is diagonal. `*` multiplies entry by entry: a product of matrices needs `@`": (
        lambda found: np.tril(np.triu(found))
    ),
    "the result equals its transpose, so a conjugate is missing. V† is `V.conj().T`, and |v⟩⟨v| is "
    "`np.outer(v, v.conj())`": lambda found: found.swapaxes(-1, -2),
}
_GRADERS_SECONDS = 30
_being_checked: ContextVar[str] = ContextVar("exercise", default="")


class CheckFailed(AssertionError):
    """A check's verdict. A notebook shows its sentence, and no traceback."""

    def _render_traceback_(self) -> list[str]:
        return [f"✗ {self}"]


@contextmanager
def as_graded() -> Iterator[None]:
    """nbgrader gives 0 for a cell that writes to stderr, as numpy's warnings do, or is slow."""
    start = time.monotonic()
    with collected_warnings(), redirect_stderr(sys.stdout):
        yield
    if (seconds := time.monotonic() - start) > _GRADERS_SECONDS / 2:
        print(f"That took {seconds:.0f} s. Speed it up: grading stops at {_GRADERS_SECONDS} s.")


def _draws_for(function: Function) -> np.random.Generator:
    """Any edit brings new cases, but the student and the grader get the same ones."""
    with suppress(OSError, TypeError):
        return np.random.default_rng(list(inspect.getsource(function).encode()))
    return np.random.default_rng()


def exercise_named(name: str) -> Exercise:
    return EXERCISES[checks.choice("The exercise", name, EXERCISES)]


def _brief(value: Any) -> str:
    if callable(value):
        return getattr(value, "__name__", "a function")
    if isinstance(value, int | float | complex):
        return number(value, 5)
    if (array := np.asarray(value)).ndim == 0:
        return _brief(array.item())
    if array.size > 12:
        return f"an array of shape {array.shape}"
    return f"[{', '.join(map(_brief, array))}]"


def _call_in_words(name: str, case: Sequence[Any]) -> str:
    names = inspect.signature(EXERCISES[name].right).parameters
    return ", ".join(f"{key} = {_brief(value)}" for key, value in zip(names, case, strict=True))


def _place(error: BaseException) -> str:
    """The last line of the student's own that an error passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(_NOT_THE_STUDENTS)]
    if not own:
        return ""
    last = own[-1]
    return f" in line {last.lineno} of {last.name}" + (f", `{last.line}`" if last.line else "")


def guarded(name: str, work: Callable[[], Any], case: str = "") -> Any:
    """Run a student's code. Whatever goes wrong comes out as one sentence."""
    try:
        return work()
    except CheckFailed as error:
        problem = str(error)
    except NotImplementedError as error:
        stub = traceback.extract_tb(error.__traceback__)[-1].name
        problem = f"{stub} is not written yet: put your code in the place of its `raise`."
    except (Exception, SystemExit) as error:
        given = f", for {case}" if case else ""
        told = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".")
        problem = f"{name} stopped{_place(error)}{given}, with {told[:300]}."
    raise CheckFailed(problem)


def as_numbers(name: str, given: Any) -> Array:
    """A result as a complex array, whether it came as a number, list, tuple, generator or array."""
    if given is None:
        raise CheckFailed(f"{name} gives nothing back: is its `return` missing?")
    given = list(given) if isinstance(given, Iterator) else given
    with suppress(TypeError, ValueError):
        if (array := np.asarray(given)).dtype.kind not in "SU":
            return array.astype(complex)
    raise CheckFailed(
        f"{name} must give a number, or rows of numbers of equal length, but gives "
        f"{checks.brief(given)}."
    )


def _aligned(exercise: Exercise, found: Array, right: Array) -> tuple[Array, Array]:
    if right.ndim == 0 and found.size == 1:
        return found.reshape(()), right
    if exercise.is_polynomial and found.ndim == right.ndim == 1:
        size = max(len(found), len(right))
        return np.pad(found, (0, size - len(found))), np.pad(right, (0, size - len(right)))
    return found, right


def agrees(exercise: Exercise, found: Array, right: Any) -> bool:
    found, right = _aligned(exercise, found, np.asarray(right))
    if found.shape != right.shape:
        return False
    allowed = exercise.tolerance * largest_magnitude(right) + 1e-12
    return bool((np.abs(found - right) <= allowed).all())


def _is_slip(exercise: Exercise, slip: Function, results: list[tuple[Any, Array]]) -> bool:
    try:
        return all(agrees(exercise, found, slip(*case)) for case, found in results)
    except (ValueError, IndexError):  # the slip itself would have stopped here
        return False


def _named_slip(exercise: Exercise, results: list[tuple[Any, Array]]) -> str | None:
    for sentence, slip in exercise.slips.items():
        if _is_slip(exercise, slip, results):
            return sentence
    pairs = [(found, np.asarray(exercise.right(*case))) for case, found in results]
    for sentence, change in _COMMON_SLIPS.items():
        if all(agrees(exercise, found, change(right)) for found, right in pairs):
            return sentence
    for sentence, shows in exercise.signs.items():
        if all(shows(found, *case) for case, found in results):
            return sentence
    for sentence, change in _COMMON_SIGNS.items() if pairs[0][1].ndim > 1 else ():
        kept = [
            [np.array_equal(m, change(m)) for m in np.atleast_2d(f.round(9), r.round(9))]
            for f, r in pairs
        ]
        if np.all(kept, axis=0).tolist() == [True, False]:
            return sentence
    return None


def _both_values(exercise: Exercise, found: Array, right: Array) -> str:
    found, right = _aligned(exercise, found, right)
    if found.shape != right.shape:
        return f"it gives the shape {found.shape}, and should give {right.shape or 'one number'}"
    if right.size <= 6:
        return f"it gives {_brief(found)}, and should give {_brief(right)}"
    at = np.unravel_index(np.abs(found - right).argmax(), right.shape)
    entry = ", ".join(map(str, at))
    return f"its entry [{entry}] is {_brief(found[at])}, and should be {_brief(right[at])}"


def _fault(exercise: Exercise, case: Sequence[Any], found: Array) -> str:
    if not np.isfinite(found).all():
        return "it gives NaN or infinity, as a division by 0 would"
    if exercise.fault:
        return exercise.fault(found, *case)
    right = np.asarray(exercise.right(*case))
    return "" if agrees(exercise, found, right) else _both_values(exercise, found, right)


def _judge(name: str, function: Function) -> int:
    """The number of cases, all of which it got right."""
    exercise, results, stopped = EXERCISES[name], [], None
    for case in exercise.cases(_draws_for(function)):
        try:
            found = guarded(
                name,
                lambda case=case: as_numbers(name, function(*copy.deepcopy(case))),  # type: ignore[misc]
                _call_in_words(name, case),
            )
            results.append((case, found))
        except CheckFailed as error:
            stopped = stopped or error
    faults = [(case, fault) for case, found in results if (fault := _fault(exercise, case, found))]
    if faults and not exercise.fault and (slip := _named_slip(exercise, results)):
        is_question = slip.rpartition(". ")[2].startswith("Is ")
        raise CheckFailed(f"In {name}, {slip}{'?' if is_question else '.'}")
    if stopped:
        raise stopped
    if faults:
        case, fault = faults[0]
        raise CheckFailed(f"{name} is not right yet: for {_call_in_words(name, case)}, {fault}.")
    return len(results)


def check(name: str, function: Function) -> None:
    """Try a function on fresh cases. Say that it is right, or raise `AssertionError` with the slip.

    >>> check("frequencies", lambda counts: [row / sum(row) for row in counts])
    ✓ frequencies is right, on 4 fresh cases.
    """
    exercise_named(name)
    if not callable(function):
        raise CheckFailed(
            f"Give check the function itself, with no brackets: check({name!r}, {name})."
        )
    token = _being_checked.set(name)
    try:
        with as_graded():
            count, problem = _judge(name, function), ""
    except CheckFailed as error:
        problem = str(error)
    finally:
        _being_checked.reset(token)
    if problem:
        raise CheckFailed(problem)
    print(f"✓ {name} is right, on {count} fresh cases.")


def borrow(name: str) -> Function:
    """The library's version of an exercise, to go on with. It fails that exercise's check."""
    right = exercise_named(name).right

    @functools.wraps(right)
    def borrowed(*arguments: Any, **named: Any) -> Any:
        if _being_checked.get() == name:
            raise CheckFailed(
                f"{name} is borrowed from the library, so you can go on, but it earns no mark."
            )
        listed = inspect.signature(right).bind(*arguments, **named).args
        return right(*(np.asarray(one) if isinstance(one, list | tuple) else one for one in listed))

    return borrowed
