"""Workbook G, on its simulated twin and on the authors' own file."""

import re

import numpy as np
import pytest
import qutip
from lab_data import FOLDER
from solutions import cells

from fockexplore.exercises import borrow
from fockexplore.figures import Figure

pytestmark = pytest.mark.seconds


def test_the_parity_operator_is_qutips():
    shift = qutip.displace(60, 0.7 - 0.4j).full()
    whole = shift @ np.diag((-1) ** np.arange(60)) @ shift.conj().T
    np.testing.assert_allclose(borrow("parity_operator")(0.7 - 0.4j, 6), whole[:6, :6], atol=1e-12)


@pytest.fixture
def work_through(tmp_path, monkeypatch, capsys):
    def run():
        scope = {}
        for source, _ in cells("g_cavity.ipynb", True):
            exec(source, scope)
        return scope, capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "show", lambda figure: None)
    return run


def test_without_the_file_it_says_that_it_is_simulated_and_finds_the_contrast(work_through):
    scope, said = work_through()
    assert said.count("SIMULATED") == 2 and "MEASURED" not in said and said.count("✓") == 3
    assert np.trace(scope["rho"]).real == pytest.approx(0.9, abs=0.02)
    assert scope["overlap"] == pytest.approx(0.9, abs=0.02)


@pytest.mark.skipif(not FOLDER.is_dir(), reason="FOCKEXPLORE_LAB_DATA names no folder")
def test_with_the_file_it_gives_the_credit_and_the_published_state(work_through, tmp_path):
    link = tmp_path / "20250807_154004_lakeside_0p2p4.h5"
    link.symlink_to((FOLDER / "nus_parity" / "0p2p4.h5").resolve())
    scope, said = work_through()
    assert len(re.findall("MEASURED.*CC BY 4.0", said)) == 2 and "SIMULATED" not in said
    z, vacuum = scope["z"], scope["vacuum"]
    assert (np.diff(z.real, axis=1) > 0).all() and (np.diff(z.imag, axis=0) > 0).all()
    height = np.polyfit(np.exp(-2 * abs(z.ravel()) ** 2), vacuum.ravel(), 1)[0]
    assert -1.72257e-4 / height == pytest.approx(0.95, abs=0.005)  # the authors' is 5% smaller
    # A constrained fit with the authors' scale has the fidelity 0.8873.
    assert scope["overlap"] / np.trace(scope["rho"]).real == pytest.approx(0.8873, abs=0.02)
    assert scope["parities"].min() < -15 * scope["noise"]
    # The twin looks like it.
    assert scope["noise"] == pytest.approx(4.5 / 175, rel=0.15)
    assert z.real.max() == pytest.approx(2.85) and z.shape == (41, 41)
