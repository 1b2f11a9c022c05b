"""Zeros that a broken-off run left, and zeros that are data."""

import h5py
import numpy as np
import pytest
from made_files import AXIS, SQUARE, npz, read, text

import fockexplore as fx

Z = AXIS + 1j * AXIS[:, None]
NOISY = SQUARE + np.random.default_rng(0).normal(0, 0.01, SQUARE.shape)


def table(z, values, name="wigner"):
    return f"re,im,{name}\n" + text(zip(z.real.flat, z.imag.flat, values.flat, strict=True))


def test_rows_or_columns_that_were_never_filled(tmp_path):
    with h5py.File(path := tmp_path / "run.h5", "w") as file:
        file.update(re=AXIS, im=AXIS)
        file.create_dataset("W", NOISY.shape, float)[:7] = NOISY[:7]
    columns = np.where(Z.real < 1, NOISY, 0)
    for content in path.read_bytes(), npz(re=AXIS, im=AXIS, W=columns):
        with pytest.warns(fx.TrustWarning, match="last 44 values of W are exactly 0"):
            read(content, transpose=False)


def test_the_advice_leaves_what_was_measured():
    values = NOISY.flatten()
    values[100:] = 0
    with pytest.warns(fx.TrustWarning, match="last 21 values.*'mask' to nan"):
        read(table(Z, values))
    values[100:] = np.nan
    assert read(table(Z, values), mask="nan").values == pytest.approx(NOISY.flat[:100])


@pytest.mark.parametrize("digits", [2, 3, 6])
@pytest.mark.parametrize(
    "z", [Z, fx.points.rings(np.linspace(0.3, 3.3, 7), 12)], ids=["map", "rings"]
)
def test_a_tail_that_is_rounded_to_zero_is_data(z, digits):
    for state in [1], [0, 1], fx.states.coherent(-1 - 1j), fx.states.cat(1.2):
        assert not read(table(z, fx.wigner(state, z).round(digits))).warnings


@pytest.mark.parametrize("shots", [2, 10, 100])
def test_a_parity_that_is_zero_by_chance_is_data(shots):
    rng, chance = np.random.default_rng(shots), (1 + np.pi / 2 * SQUARE) / 2
    for _ in range(50):
        assert not read(table(Z, 2 * rng.binomial(shots, chance) / shots - 1, "parity")).warnings


def test_zeros_are_named_in_every_kind():
    x, y = np.random.default_rng(0).normal(0, 0.7, (2, 600))
    cut, phase = x * (np.arange(600) < 540), np.repeat([0, 1, 2], 200)
    clicks = np.random.default_rng(0).binomial(100, 0.3, 600) * (cut != 0)
    for content in (
        npz(phase=phase, quadrature=cut),
        npz(re=cut, im=y * (cut != 0)),
        npz(re=x, im=y, s=0, counts=clicks, shots=100),
        npz(re=x, im=y, s=0, probability=clicks / 100),
    ):
        with pytest.warns(fx.TrustWarning, match="last 60 values"):
            read(content)
    with pytest.warns(fx.TrustWarning, match="Before the last 600, a run of 60 values"):
        read(npz(quad_0deg=cut, quad_90deg=y))


@pytest.mark.parametrize("shots", [5, 100, 100_000])
def test_counts_that_are_zero_far_from_the_state_are_data(shots):
    for seed, state in enumerate([[1], [0, 0, 1], fx.states.coherent(-1 - 1j), fx.states.cat(1.5)]):
        for s in 0, 2, range(6):
            made = fx.simulate(state, Z, s, shots=shots, seed=seed)
            assert not read(npz(z=made.z, s=made.s, counts=made.values, shots=shots)).warnings
