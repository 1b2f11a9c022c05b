"""The end of workbook F: a plan of the student's own, held against what they predicted for it."""

from collections.abc import Sequence

import numpy as np

from ..support import checks
from ..support.checks import Array
from .checking import CheckFailed, as_graded, as_numbers, guarded
from .displacing import ring_counts
from .exercise import Function
from .project import DIM, EFFICIENCY, hidden_state, seed_of

BUDGET, WANTED = 20_000, 0.05
_READINGS, _RUNS, _LEEWAY = 16, 24, 1.5

Plan = Sequence[tuple[float, int, int]]


def run_plan(student: str, plan: Plan, run: int = 0) -> list[Array]:
    """Measure the state that is drawn from a name, with a counter of 70% efficiency.

    `plan` lists rings as (radius, angles, shots at each angle), for at most 20,000 shots in all.
    Each ring gives a table with a row for each angle, and 16 columns. `run` picks the random draws.
    """
    if np.shape(plan)[1:] != (3,):
        raise ValueError("A plan lists rings, each as (radius, angles, shots at each angle).")
    rho, tables = hidden_state(student).matrix(DIM), []
    seeds = np.random.default_rng([seed_of(student), run]).integers(2**32, size=len(plan))
    if (spent := np.prod(plan, axis=1, where=[False, True, True]).sum()) > BUDGET:
        raise ValueError(f"The plan spends {spent:,.0f} shots, and the budget is {BUDGET:,}.")
    for (radius, angles, shots), seed in zip(plan, seeds, strict=True):
        checks.real("A ring's radius", radius, 0, 1.5)
        tables.append(ring_counts(rho, radius, angles, _READINGS, shots, EFFICIENCY, seed))
    return tables


def check_design(student: str, design: Function, analyse: Function) -> None:
    """Run a plan 24 times, and hold its error against the wanted one and the predicted one.

    `design()` gives the plan and its predicted error, and `analyse(plan, tables)` gives ρ. The
    error is the root of the summed squared errors of all elements, with the mean over the runs.
    """

    def designed() -> tuple[Plan, float, list[list[Array]]]:
        plan, predicted = design()
        runs = [run_plan(student, plan, run) for run in range(1, _RUNS + 1)]
        return plan, checks.real("The predicted error", predicted, 0), runs

    def error_of(tables: list[Array]) -> float:
        rho = as_numbers("analyse", analyse(plan, tables))
        if rho.shape != truth.shape:
            raise CheckFailed(f"analyse must give a 3 × 3 matrix, and gives the shape {rho.shape}.")
        return float(np.linalg.norm(rho - truth))

    truth = hidden_state(student).matrix(DIM)
    with as_graded():
        plan, predicted, runs = guarded("design", designed)
        error = np.linalg.norm(guarded("analyse", lambda: [*map(error_of, runs)])) / _RUNS**0.5
    told = f"You predicted an error of {predicted:.2g}, and {_RUNS} runs gave {error:.2g}."
    if not error <= WANTED:
        raise CheckFailed(
            f"{told} That misses the wanted {WANTED}. Is it noise, a ring's bias, or an alias?"
        )
    if not error / _LEEWAY <= predicted <= error * _LEEWAY:
        raise CheckFailed(
            f"{told} That is accurate enough, but the two must agree within a factor of {_LEEWAY}. "
            "Does your prediction hold every element, and the loss? "
            "If you rehearsed, were your guesses mixtures of two states?"
        )
    print(f"✓ {told} Your design works, and you knew that it would.")
