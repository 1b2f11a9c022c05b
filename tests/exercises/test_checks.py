"""A right answer passes however it is written, and a wrong one is told why in one sentence."""

import json
import math
import re
import sys
from fractions import Fraction

import nbformat
import numpy as np
import pytest
import qutip
from IPython.core.interactiveshell import InteractiveShell
from solutions import cells, solutions

import fockexplore as fx
from fockexplore import exercises
from fockexplore.cli import main
from fockexplore.exercises import borrow, cavity, check, project
from fockexplore.exercises.checking import EXERCISES
from fockexplore.widgets.lesson.workbooks import TITLES, workbook

each_exercise = pytest.mark.parametrize("name", EXERCISES)


@pytest.fixture(autouse=True)
def seeded_cases(monkeypatch):
    seeds, make = iter(range(10**6)), np.random.default_rng
    monkeypatch.setattr(
        np.random, "default_rng", lambda seed=None: make(next(seeds) if seed is None else seed)
    )


def verdict(name, function):
    with pytest.raises(AssertionError) as raised:
        check(name, function)
    assert "\n" not in str(raised.value) and raised.value.__context__ is None
    return str(raised.value)


def says(picture):
    return re.sub("<.*?>", "", picture.children[1].value)


def test_the_workbooks_hold_every_exercise_and_the_paper_takes_about_a_hundred_lines():
    assert set(solutions()) == {*EXERCISES, "analyse", "design"}
    sources = (solutions()[name][1] for name in EXERCISES.keys() - cavity.EXERCISES.keys())
    bodies = (re.search("BEGIN SOLUTION\n(.*)\n.*END", source, re.S)[1] for source in sources)
    assert sum(len(body.splitlines()) for body in bodies) < 110


@each_exercise
@pytest.mark.seconds
def test_a_solution_passes_in_any_container_and_nothing_near_it_does(name, capsys):
    right = solutions()[name][0]
    for dress in (
        np.asarray,
        lambda x: np.asarray(x).tolist(),
        lambda x: x if np.ndim(x) == 0 else iter(x),
    ):
        check(name, lambda *case, dress=dress: dress(right(*case)))
        assert f"{name} is right" in capsys.readouterr().out
    change = max(1e-4, 3 * EXERCISES[name].tolerance)
    for spoil in (lambda x: x + change * np.abs(x).max(), np.zeros_like, lambda x: x * np.nan, str):
        verdict(name, lambda *case, spoil=spoil: spoil(np.asarray(right(*case))))
    assert "return" in verdict(name, lambda *case: None)
    assert "borrowed" in verdict(name, lambda *case: borrow(name)(*case))


@each_exercise
def test_each_known_slip_is_named(name):
    for sentence, slip in EXERCISES[name].slips.items():
        assert sentence in verdict(name, slip)


@pytest.mark.parametrize(
    ("name", "right", "wrong", "words"),
    [
        ("displacement", "dim + 40", "dim", "no room to spare"),
        ("displacement", "z * a.T - np.conj(z) * a", "np.conj(z) * a.T - z * a", "conjugated"),
        ("displacement", "[:dim, :dim]", "[:dim, :dim].T", "transposed"),
        ("displaced_number", "displacement(z,", "displacement(-z,", "dagger"),
        ("angular_mode", "1j * l", "-1j * l", "conjugated"),
        ("toeplitz_inverse", "np.array(b)", "np.array(b, dtype=int)", "it gives [0, "),
        ("tomogram_element", "d[n + l :]", "d[n + l + 1 :]", "off by one"),
        (
            "tomogram_element",
            "(-1) ** l * factorial(l) * sqrt(factorial(n) / factorial(n + l)) * c",
            "c",
            "prefactor is missing",
        ),
        ("finite_element", "comb(n - s + l - 1, n - s)", "comb(s + l - 1, s)", "wrong way"),
        ("matrix_a", "factorial(first + j) * ", "", "t! times"),
        ("likeliest", "range(500)", "range(2)", "more steps"),
        ("likeliest", "range(500)", "range(10)", "more steps"),
        ("likeliest", "gradient @ rho @ gradient", "gradient * rho * gradient", "needs `@`"),
        ("displacement", "whole[:dim", "np.exp(z * a.T - np.conj(z) * a)[:dim", "`np.exp`"),
        ("displacement", "vectors.conj().T", "vectors.T", "conjugate is missing"),
        ("displacement", " @ ", " * ", "needs `@`"),
        ("displaced_number", " @ ", " * ", "needs `@`"),
        ("effect", "ket.conj()", "ket", "conjugate is missing"),
        ("lossy_effects", "ket.conj()", "ket", "conjugate is missing"),
        ("formula_estimate", "undo_loss(row,", "undo_loss(row[:dim],", "before the loss"),
        ("formula_estimate", "frequencies(counts)", "frequencies(counts[:, :dim])", "Cut it last"),
        ("error_bars", "estimate(run)", "np.real(estimate(run))", "imaginary part is lost"),
        ("parity_operator", "50", "dim", "stops at dim"),
        ("linear_state", ".T.ravel()", ".ravel()", "conjugated"),
    ],
)
def test_slips_as_students_write_them(name, right, wrong, words):
    _, source, scope = solutions()[name]
    assert right in source
    exec(source.replace(right, wrong), mine := dict(scope))
    assert words in verdict(name, mine[name])


def test_other_ways_to_be_right():
    def by_qutip(rho, z, s):
        shift = qutip.displace(40, z).full()
        return (shift.conj().T @ np.pad(rho, (0, 40 - len(rho))) @ shift)[s, s]

    def in_fractions(band, count):
        band.reverse()  # a function may spoil its arguments
        b = [Fraction(1, band[-1])]
        while len(b) < count:
            b.append(-sum(x * y for x, y in zip(band[-2::-1], b[::-1], strict=False)) / band[-1])
        return tuple(b)

    def from_the_bottom(d, l, n):
        for _ in range(l):
            d = np.cumsum(d)
        return d[n] * math.factorial(l) / math.perm(n + l, l) ** 0.5

    check("displaced_number", by_qutip)
    check("toeplitz_inverse", in_fractions)
    check("tomogram_element", from_the_bottom)
    assert "right yet" in verdict("finite_element", solutions()["tomogram_element"][0])


def shown_by_a_notebook(shell, code, capsys):
    result = shell.run_cell(code, store_history=True)
    return result, re.sub(r"\x1b\[.*?m", "", "".join(capsys.readouterr())).strip()


@pytest.fixture
def shell():
    yield InteractiveShell.instance()
    InteractiveShell.clear_instance()


def test_an_error_of_the_students_shows_their_line_and_none_of_ours(shell, capsys):
    code = "def mine(band, count):\n    b = []\n    return b[count]\n"
    code += "from fockexplore.exercises import check\ncheck('toeplitz_inverse', mine)"
    result, shown = shown_by_a_notebook(shell, code, capsys)
    assert isinstance(result.error_in_exec, AssertionError) and len(shown.splitlines()) == 1
    assert "line 3 of mine, `return b[count]`" in shown and "IndexError" in shown


@pytest.mark.parametrize("name", TITLES)
def test_an_untouched_workbook_fails_only_its_checks_with_a_line_each(
    name, shell, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    for source, metadata in cells(name, False):
        assert "SOLUTION" not in source
        if source.startswith("show("):
            *before, last = source.splitlines()
            shell.run_cell("\n".join([*before, f"picture = {last}"])).raise_error()
            assert "not written yet" in says(shell.user_ns["picture"])
            continue
        result, shown = shown_by_a_notebook(shell, source, capsys)
        assert result.success != bool(metadata.get("grade"))
        assert result.success or re.fullmatch(r"✗ \w+ is not written yet.*", shown)


@each_exercise
@pytest.mark.seconds
def test_a_picture_is_drawn_by_the_students_function_at_every_end_of_its_sliders(name):
    right = solutions()[name][0]
    picture = exercises.show(name, right)
    for key, (_, _, *ends, _) in EXERCISES[name].scene.sliders.items():
        for end in ends:
            picture.set(**{key: end})
            assert "agree" in says(picture) or name == "lost_sequence", (key, end)
    halved = exercises.show(name, lambda *case: np.asarray(right(*case)) / 2)
    yours, ours = (panel["figure"]["data"] for panel in halved._plots._panels)
    assert yours != ours and "agree" not in says(halved)
    picture.close(), halved.close()


# The last cell of workbook F as it was released, which copies still have.
RELEASED_ANALYSIS = """
def analyse(path):
    data = fx.read(path)
    counts = data.values.reshape(3, 8, 16).astype(int)  # rings, angles, readings
    settings, eta = data.z[::16], data.detector.efficiency

    def by_formula(table):
        return formula_estimate(table, abs(settings[0]), eta, 3)

    effects = np.concatenate([lossy_effects(z, 16, eta, 3) for z in settings])
    seen = counts.ravel() > 0
    fitted = likeliest(effects[seen], counts.ravel()[seen])
    return by_formula(counts[0]), error_bars(by_formula, counts[0]), fitted
"""


@pytest.mark.seconds
def test_the_released_project_is_drawn_from_the_name_and_overwrites_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = exercises.project_file("Ada Lovelace")
    data = fx.read(path)
    assert data.detector.efficiency == 0.7 and path == exercises.project_file("lovelace, ADA")
    assert exercises.project_file("../<李> 明").parent == path.parent
    assert fx.fidelity(*map(project.hidden_state, ("Ada Lovelace", "Emmy Noether"))) < 0.9
    exec(RELEASED_ANALYSIS, scope := solutions()["likeliest"][2] | {"fx": fx})
    formula, bars, likeliest = scope["analyse"](path)
    truth = project.hidden_state("Ada Lovelace").matrix(3)
    assert np.abs(likeliest - truth).max() < 0.01 and (abs(formula - truth) < 3 * bars + 0.02).all()
    assert "your likeliest" in says(exercises.compare("Ada Lovelace", scope["analyse"]))
    path.write_text("mine")
    assert exercises.project_file("Ada Lovelace").read_text() == "mine"


def test_the_command_writes_both_copies_and_overwrites_nothing(tmp_path, capsys):
    assert main(["workbooks", str(tmp_path / "source"), "--solutions"]) == 0
    (mine := tmp_path / "b_rings.ipynb").write_text("mine")
    assert main(["workbooks", str(tmp_path)]) == 0
    assert mine.read_text() == "mine" and "Left as it was: b_rings" in capsys.readouterr().out
    for folder, marker in (tmp_path, "YOUR CODE HERE"), (tmp_path / "source", "BEGIN SOLUTION"):
        nbformat.validate(json.loads(text := (folder / "c_inverse.ipynb").read_text("utf-8")))
        assert text.count(marker) == 4 == text.count('"grade": true')


def test_a_check_that_passes_writes_nothing_to_stderr(capsys):
    def noisy(counts):
        print("Working", file=sys.stderr)
        return [row / sum(row) for row in counts]

    check("frequencies", noisy)
    printed = capsys.readouterr()
    assert "Working" in printed.out and "✓" in printed.out and not printed.err


def test_a_function_meets_the_same_cases_when_it_is_graded():
    seen = []

    def noting(counts):
        seen.append(counts.tolist())
        return [row / sum(row) for row in counts]

    for function in noting, noting, lambda counts: noting(counts):
        check("frequencies", function)
    assert seen[:4] == seen[4:8] != seen[8:]


def test_a_workbook_that_was_cut_short_is_written_again(tmp_path):
    whole = workbook("b_rings.ipynb").encode()
    (tmp_path / "b_rings.ipynb").write_bytes(whole[:999])
    (tmp_path / "c_inverse.ipynb").write_text("my work")
    assert main(["workbooks", str(tmp_path)]) == 0
    assert (tmp_path / "b_rings.ipynb").read_bytes() == whole
    assert (tmp_path / "c_inverse.ipynb").read_text() == "my work"
