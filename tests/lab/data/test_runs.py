"""Repeated runs in one table stay counts."""

import numpy as np
import pandas as pd
import pytest
from made_files import read
from scipy.stats import poisson

import fockexplore as fx

Z, S, ALPHA = fx.points.grid(1.5, 4).ravel(), np.arange(30), 0.6 + 0.3j
CHANCES = poisson.pmf(S, abs(Z[:, None] - ALPHA) ** 2)


def runs(shots):
    """With no rows of zero."""
    rng, where = np.random.default_rng(0), {"re": Z.real.repeat(30), "im": Z.imag.repeat(30)}
    counts = (rng.multinomial(n, CHANCES).ravel() for n in shots)
    table = pd.concat(
        pd.DataFrame({"run": k, **where, "s": np.tile(S, len(Z)), "counts": c, "shots": shots[k]})
        for k, c in enumerate(counts)
    )
    return table[table["counts"] > 0]


def fitted(table, **options):
    data = read(table.to_csv(index=False), **options)
    return data, fx.reconstruct(data, 4, "mle", warn=False, check_model=False).rho


@pytest.mark.parametrize("shots", [(500, 500), (500, 800, 500), (4,) * 5])
@pytest.mark.parametrize(
    "order", [["run"], ["re", "im", "run"], ["re", "im", "s"], ["counts"]], ids=str
)
def test_runs_in_any_order_give_the_state_of_their_sum(shots, order):
    table = runs(shots).sort_values(order, kind="stable")
    summed = table.groupby(["re", "im", "s"], as_index=False)["counts"].sum()
    wanted = fitted(summed.assign(shots=sum(shots)))[1]
    for left_out, options in ([], {"kind": "counts"}), (["run"], {}), (["shots"], {}):
        data, rho = fitted(table.drop(columns=left_out), **options)
        assert data.kind == "counts"
        np.testing.assert_allclose(rho, wanted, atol=2e-3)
    assert fx.fidelity(wanted, fx.states.coherent(ALPHA)) > (0.98 if sum(shots) > 99 else 0.85)


def test_runs_whose_high_readings_are_not_listed():
    table = runs((500, 500)).query("s < 7")
    for order in ["run"], ["s"]:
        data, rho = fitted(table.sort_values(order, kind="stable"))
        assert data.kind == "counts" and fx.fidelity(rho, fx.states.coherent(ALPHA)) > 0.98


def test_repeated_clicks_stay_clicks():
    for shots in 1, 500:
        counts = np.random.default_rng(0).binomial(shots, CHANCES[:, :6], (2, len(Z), 6))
        assert fx.Dataset(Z[:, None], s=S[:6], counts=counts, shots=shots).kind == "clicks"


def test_too_many_counts_are_still_refused():
    table = runs((500, 500))
    table.iloc[0, table.columns.get_loc("counts")] += 30
    with pytest.raises(ValueError, match="more than its shots"):
        fitted(table, kind="counts")
