"""Workbook F's last check: a student's plan, against its budget, its goal and its prediction."""

import numpy as np
import pytest
from solutions import solutions

import fockexplore as fx
from fockexplore.exercises import check_design, project, run_plan

pytestmark = pytest.mark.seconds
GOOD = [(0.8, 5, 4000)]


def fit(plan, tables):
    return solutions()["analyse"][0](plan, tables)


def by_formula(plan, tables):
    return solutions()["formula_estimate"][0](tables[0], plan[0][0], 0.7, 3)


@pytest.mark.slow
def test_the_solution_passes_for_any_name(capsys):
    designed = solutions()["design"][0]()
    for student in "李 明", *(f"Student {k}" for k in range(7)):
        check_design(student, lambda: designed, fit)
        assert "✓" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("plan", "predicted", "analyse", "words"),
    [
        ([(0.8, 5, 4001)], 0.03, fit, "spends 20,005 shots"),
        ([*GOOD, (0.8, 1, 1), (0.8, 1, -1)], 0.03, fit, "shots must be"),
        (GOOD[0], 0.03, fit, "lists rings"),
        ([(2, 5, 100)], 0.03, fit, "radius must be"),
        (GOOD, "small", fit, "predicted error"),
        (GOOD, 0.03, lambda plan, tables: np.eye(2), "3 × 3"),
        (GOOD, 0.03, lambda plan, tables: np.eye(3) * np.nan, "misses"),
        ([(0.2, 5, 4000)], 0.2, by_formula, "misses the wanted"),
        ([(0.8, 4, 5000)], 0.035, fit, "misses the wanted"),
        (GOOD, 0.015, fit, "must agree"),
        (GOOD, 0.07, fit, "must agree"),
        (GOOD, 0.03, lambda plan, tables: project.hidden_state("A").matrix(3), "must agree"),
    ],
)
def test_what_fails_and_why(plan, predicted, analyse, words):
    with pytest.raises(AssertionError, match=words):
        check_design("A", lambda: (plan, predicted), analyse)


def test_a_plan_is_run_as_written_with_fresh_draws_for_each_ring():
    one, other = run_plan("A", [(0.6, 4, 2500)] * 2)
    assert one.shape == (4, 16) and (one.sum(axis=1) == 2500).all() and (one != other).any()
    # A lossy counter reads 0 if it misses every photon.
    arriving = fx.displaced_number(project.hidden_state("A"), 0.6 * 1j ** np.arange(4), range(40))
    assert np.abs((one + other)[:, 0] / 5000 - 0.3 ** np.arange(40) @ arriving).max() < 0.025
