"""Parsing a clean text all at once must never differ from reading it row by row."""

import io
import os
import random

import numpy as np
import pytest

import fockexplore as fx
from fockexplore.lab.data.rows import Rows, group, shared_runs
from fockexplore.lab.files.text import blocks, bulk, lines, named_columns, tables
from fockexplore.support import trust

ROUNDS = 3 * int(os.environ.get("FOCKEXPLORE_FUZZ_ROUNDS", 600))
LAYOUTS = [
    ("re im s counts shots", {}),
    ("re im s counts shots", {"kind": "clicks"}),
    ("re im s counts", {"max_radius": 2}),
    ("re im s", {"kind": "counts"}),
    ("state re im s counts shots", {}),
    ("re im wigner state", {"mask": "nan"}),
    ("time re im wigner volts", {}),
    ("re im remark", {}),
    ("re im parity shots bad", {"mask": "bad"}),
    ("re im counts_0 counts_1 shots", {}),
    ("re im 0 1 shots", {}),
    ("z wigner", {}),
    ("phase quadrature", {}),
    ("phase quadrature", {"kind": "homodyne"}),
    ("quadrature", {"phases": [0.5]}),
    ("re im wigner", {"kind": "wigner"}),
    ("re im wigner parity", {"kind": "wigner", "extent": 2}),
    ("counts counts_0 counts_1 shots", {"kind": "histogram", "extent": 1}),
    ("re im s counts shots", {"columns": {"re": 0, "im": 1, "s": 2, "counts": 3, "shots": 4}}),
    ("re im wigner s", {"columns": {"re": 0, "im": 1, "wigner": 2, "state": 3}}),
]
ODD_CELLS = [
    *["1.000", "1,000", "1.200", "2.000,0", "1 000", "1'000", "1_0", "1e3", "5e-1", "1d0", "0x1"],
    *["", " ", "nan", "inf", "1e999", "-0", "+1", "-1", "−1", "１", "5%", "1.", ".5", "1,5", "7.5"],
    *['"1"', '"', '"a\nb"', "#", "# 1", "#N/A", "%", "//", "```", "a b", "a.b", "a,b", "é", "re"],
    *[" 1", "1 ", "\t1", "1\xa0", "1\f2", "1\x1c", "1\u20282", "1\u20032", "\ufeff1", "1\r2"],
    *['""', '" 1"', '"1" ', ' "1"', '"1"2', '1"2"', '"a""b"', '"a,b"', '"1,5"', '"#"', '"a;b"'],
    "9" * (2**17 + 1),
    "0." + "0" * 2**17,
]


def cell(rng, name, k, form):
    if name in ("state", "time", "remark"):
        return rng.choice(["cat", "cat", "|α=1.5⟩" if name == "state" else "10:15"])
    whole = {"s": k % 3, "shots": 1000, "bad": int(k == 2), "counts": rng.randrange(1, 300)}
    if (number := whole.get("counts" if name[-1].isdigit() else name)) is not None:
        return form.format(number) if form == "{:.18e}" else str(number)
    return form.format(k // 3 * 0.25 - 1 if name == "re" else rng.uniform(-0.6, 0.6))


def made_text(rng, flaws):
    layout, options = rng.choice(LAYOUTS)
    names, delimiter = layout.split(), rng.choice([",", ",", ", ", ";", "\t", " ", "   ", "|"])
    form = rng.choice(["{}", "{:.3f}", "{:.18e}", "{:.0f}"])
    rows = [[cell(rng, n, k, form) for n in names] for k in range(rng.randrange(8, 16))]
    if "," not in delimiter and rng.random() < 0.3:
        rows = [[text.replace(".", ",") for text in row] for row in rows]
    if not ("columns" in options or options.keys() & {"kind", "phases"}) or rng.random() < 0.4:
        rows.insert(0, list(names))
    if rng.random() < 0.2:
        rows = [[f'"{text}"' if rng.random() < 0.5 else text for text in row] for row in rows]
    for _ in range(flaws):
        row = rows[at := rng.choice([0, 1, -1, rng.randrange(len(rows))])] or [""]
        match rng.randrange(12):
            case 0:
                row.pop()
            case 1:
                row.append(rng.choice(["", "1", "# fine"]))
            case 2:
                rows.insert(at, rng.choice([[], [" "], [""] * len(row), ["# pause"], [*rows[0]]]))
            case 3:
                row[0] = rng.choice(["#", "# ", " %", "//"]) + row[0]
            case 4:
                rows.insert(1, [rng.choice(["1", "%", "V", "deg", "-"]) for _ in row])
            case 5:
                rows = [[*row, ""] if rng.random() < 0.95 else [*row, "1"] for row in rows]
            case 6:
                row[-1] = rng.choice(["1.000", "1,000"])
            case _:
                row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
    above = rng.choice([[], [], ["# run 7"], ["A title", ""]])
    end = rng.choice(["\n", "\n", "\r\n", "\r"])
    text = end.join([*above, *map(delimiter.join, rows)]) + end * rng.randrange(3)
    return text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"])), options


def outcome(content, options):
    with trust.collected_warnings() as warned:
        try:
            found = fx.read_all(io.BytesIO(content), **options)
        except ValueError as error:
            return type(error), str(error), warned
    return warned, [
        (label, name, (part.dtype, part.tobytes()) if isinstance(part, np.ndarray) else part)
        for label, data in found.items()
        for name, part in vars(data).items()
    ]


@pytest.mark.slow
def test_any_text_reads_the_same_in_bulk_and_row_by_row(monkeypatch):
    # Short files then have a head, several pieces and a limit, as long ones do.
    monkeypatch.setattr(tables, "HEADER_WITHIN", 8)
    monkeypatch.setattr(lines, "_PIECE", 60)
    parsed, answers = bulk.parsed, []
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        content, options = made_text(rng, flaws=rng.choice([0, 1, 1, 1, 2]))
        for module in named_columns, blocks:
            monkeypatch.setattr(module, "MAX_ROWS", 12 if seed % 10 == 0 else 1000)
        monkeypatch.setattr(bulk, "parsed", lambda *a: answers.append(parsed(*a)) or answers[-1])
        quick = outcome(content, options)
        monkeypatch.setattr(bulk, "parsed", lambda *_: None)
        assert quick == outcome(content, options), (seed, content[:2000], options)
    assert 0.2 * ROUNDS < answers.count(None) < len(answers) - 0.2 * ROUNDS


COUNTS = "re,im,s,counts,shots\n" + "".join(f"{k / 800},0,0,{k % 9},10\n" for k in range(8000))
SAMPLES = "".join(f"{k / 8000:.3e}  {k % 7 - 3.5}\n" for k in range(8000))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (COUNTS, {}),
        ("\ufeff# run 7\r\n" + COUNTS.replace("\n", "\r\n") + "\r\n", {}),
        (COUNTS.replace(",", "\t").replace("\n", "\t\n"), {}),
        (COUNTS.replace(",", ";").replace(".", ","), {}),
        ("state," + COUNTS.replace("\n", "\n|α⟩ #1,", 8000), {}),
        ("date," + COUNTS.replace("\n", "\n1/2/2026,", 8000), {}),
        ('"","state",' + COUNTS.replace("\n", '\n"7","a cat",', 8000), {}),
        ("# phase quadrature\n" + SAMPLES, {}),
        (SAMPLES, {"kind": "homodyne"}),
    ],
    ids=range(9),
)
@pytest.mark.seconds
def test_a_clean_file_is_not_read_row_by_row(monkeypatch, text, options):
    monkeypatch.setattr(named_columns, "_arrays", None)
    assert len(fx.read(io.StringIO(text), **options)) == 8000


@pytest.mark.parametrize("name", ["counts", "clicks", "wigner", "outcomes", "homodyne"])
def test_a_saved_file_comes_back_whole_and_not_row_by_row(monkeypatch, tmp_path, name):
    if name == "homodyne":
        data = fx.simulate([0.6, 0.8], phases=[0, 1, 2], shots=50, seed=0)
    else:
        data = fx.read(fx.example_file(name))
    data.save(path := tmp_path / "saved.csv")
    monkeypatch.setattr(named_columns, "_arrays", None)
    np.testing.assert_equal(vars(fx.read(path)), vars(data))


def test_a_fault_far_down_a_clean_file_is_given_its_row():
    with pytest.raises(ValueError, match=r"Row 8003: counts \(11\) exceed shots"):
        fx.read(io.StringIO(f"# run 7\n{COUNTS}1,1,0,11,10\n"))


@pytest.mark.parametrize("seed", range(20))
def test_groups_and_runs_are_numbered_as_by_sorting_tuples(seed):
    def numbered(keys):
        return [sorted(set(keys)).index(key) for key in keys]

    rng = np.random.default_rng(seed)
    x, y, s, shots = rng.integers(0, rng.choice([1, 3, 500], (4, 1)), (4, 40))
    x, y, s, shots = (np.repeat(a, 1 + seed % 2) for a in (x / 2 - 1, y * (-1.0) ** s, s, shots))
    assert group(s - 1, x, y).tolist() == numbered(list(zip(s, x, y, strict=True)))
    rows = list(zip(x, y, shots, s, strict=True))
    runs = numbered([(*row[:3], rows[:k].count(row)) for k, row in enumerate(rows)])
    assert shared_runs(Rows(x + 1j * y, s, s, shots)).tolist() == runs


@pytest.mark.parametrize("header", ["re,im\n", ""])
def test_too_many_rows_are_refused_without_a_second_reading(header, monkeypatch):
    for module in "named_columns", "blocks":
        monkeypatch.setattr(f"fockexplore.lab.files.text.{module}.MAX_ROWS", 5000)
    checked = []
    monkeypatch.setattr(
        "fockexplore.lab.files.text.tables.check_rows", lambda *a: checked.append(a)
    )
    with pytest.raises(ValueError, match="limit of 5,000 rows"):
        fx.read(io.StringIO(header + "0.5,0.25\n" * 5001), kind="outcomes")
    assert len(checked) <= 1000
