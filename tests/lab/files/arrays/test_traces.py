"""Homodyne samples as saved: numbered files, a file of phases, an oscilloscope's traces."""

from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest
from made_files import hdf5, mat, npy, npz, read, refusal, text
from numpy.testing import assert_allclose

import fockexplore as fx
from fockexplore.lab.data.phases import IN_VOLTS, SCALED_BY_VACUUM

RNG = np.random.default_rng(0)
PHASES = np.arange(12) * np.pi / 12
# The coherent state α = 1.
X = RNG.normal(2**0.5 * np.cos(PHASES)[:, None], 0.5**0.5, (12, 30))
RUNS = {f"run{k}": x for k, x in enumerate(X, 1)}
SORTED = dict(sorted(RUNS.items()))
TIME = np.arange(30) * 1e-6


def files(arrays):
    return {f"{name}.npy": npy(array) for name, array in arrays.items()}


def assert_paired(data, rows=slice(None), unit=1):
    order = np.argsort(data.phase, kind="stable")
    assert_allclose(data.phase[order], PHASES[rows].repeat(30), atol=1e-6)
    assert_allclose(data.quadrature[order], unit * X[rows].ravel())


@pytest.mark.parametrize(
    "content",
    [
        files(SORTED),
        files(dict(sorted(RUNS.items(), key=lambda item: item[0] + "~"))),
        hdf5(**RUNS),
        mat(**SORTED),
        pd.DataFrame(SORTED).to_csv(),
    ],
    ids=["files", "a shell's order", "hdf5", "mat", "columns"],
)
def test_the_order_of_text_is_named_with_the_phases_that_suit_it(content):
    with pytest.warns(fx.TrustWarning, match="order of text.*run1, run2, run3") as caught:
        read(content, phases=PHASES)
    listed = str(caught[0].message).partition("phases=[")[2].removesuffix("].")
    assert_paired(read(content, phases=[float(phase) for phase in listed.split(",")]))


def test_any_order_that_is_meant():
    assert_paired(read(files(RUNS), phases=PHASES))
    assert_paired(read(files({f"run{k:02}": x for k, x in enumerate(X)}), phases=PHASES))
    for order in np.arange(12)[::-1], RNG.permutation(12):
        assert_paired(read(files({f"run{k + 1}": X[k] for k in order}), phases=PHASES[order]))
    assert_paired(read(files({f"run{12 - k}": x for k, x in enumerate(X)}), phases=PHASES))


def test_the_order_of_an_unsorted_folder_is_not_taken_as_meant():
    order = np.random.default_rng(1).permutation(12)
    with pytest.warns(fx.TrustWarning, match="not of their numbers.*run1, run2, run3"):
        read(files({f"run{k + 1}": X[k] for k in order}), phases=PHASES)


def test_files_of_one_name_go_by_their_folders(tmp_path):
    for k, x in enumerate(X):
        for folder in f"run{k + 1}", f"{15 * k}deg":
            (tmp_path / folder / "scope").mkdir(parents=True)
            np.save(tmp_path / folder / "scope" / "trace.npy", x)
    numbered = sorted(tmp_path.glob("run*/*/*"))
    with pytest.warns(fx.TrustWarning, match=r"trace\(run10\) was paired with the phase 0.26"):
        fx.read(numbered, phases=PHASES)
    assert_paired(fx.read(tmp_path.glob("*deg/*/*")))
    counted = fx.read(numbered, columns={"re": "trace(1)", "im": "trace(2)"}, kind="outcomes")
    assert_allclose(counted.z, X[0] + 1j * X[9])


def test_phases_that_contradict_the_names():
    arrays = {f"q_{15 * k}deg": X[k] for k in (1, 0, 2)}
    with pytest.warns(fx.TrustWarning, match="q_15deg was paired with the phase 0"):
        read(files(arrays), phases=PHASES[:3])


@pytest.mark.parametrize(
    "listed",
    [
        {"phases.npy": npy(PHASES)},
        {"LO_angles_deg.txt": text(np.degrees(PHASES)[:, None])},
        {"settings.csv": "phase (deg)\n" + text(np.degrees(PHASES)[:, None])},
    ],
    ids=lambda listed: next(iter(listed)),
)
def test_a_file_of_phases(listed):
    assert_paired(read(listed | files(RUNS)))
    assert_paired(read(files(RUNS) | listed, kind="homodyne"))
    error = refusal(content := listed | files(SORTED))
    assert "not in the order of their numbers" in str(error)
    assert_paired(read(content, **error.call))
    with pytest.raises(ValueError, match="lists 12 phases, for 11 vectors"):
        read(listed | files(dict(list(RUNS.items())[1:])))


@pytest.mark.parametrize(
    ("keys", "style"),
    [
        ({"run": range(1, 13)}, {"index": False}),
        ({"no": [f"{k:03}" for k in range(1, 13)], "comment": "fine"}, {}),
        ({"file": [f"{name}.npy" for name in RUNS]}, {"sep": ";", "decimal": ","}),
        ({"path": [rf"D:\data\{name}" for name in RUNS]}, {"sep": "\t", "index": False}),
    ],
    ids=["numbers", "padded numbers", "names", "paths"],
)
def test_a_table_pairs_each_file_with_its_phase(keys, style):
    for phases in {"phase": PHASES}, {"LO phase (deg)": np.degrees(PHASES)}:
        table = pd.DataFrame(keys | phases).sample(frac=1, random_state=0).to_csv(**style)
        for options in {}, {"kind": "homodyne"}:
            assert_paired(read({"log.csv": table} | files(SORTED), **options))


def test_a_table_may_name_more_files_than_are_read_but_no_fewer():
    frame = pd.DataFrame({"file": [*RUNS], "phase": PHASES})
    some = files(dict([*RUNS.items()][3:7]))
    assert_paired(read(some | {"log.csv": frame.to_csv()}), slice(3, 7))
    with pytest.raises(ValueError, match=r"log\.csv"):
        read(some | {"log.csv": frame[:5].to_csv()})


def test_counted_samples_are_no_table_of_phases():
    frames = (pd.DataFrame({"row": range(30), "phase": PHASES[k], "x": X[k]}) for k in range(3))
    content = dict(zip(["first", "run2", "run3"], (f.to_csv() for f in frames), strict=True))
    assert_paired(read(content, kind="homodyne"), slice(3))


def test_names_that_hold_the_listed_phases_go_with_them_in_any_order():
    arrays = {f"x_theta_{PHASES[k]:.2f}": X[k] for k in RNG.permutation(12)}
    assert_paired(read(files(arrays | {"phases": PHASES})))
    assert_paired(read(hdf5(phases=PHASES, **arrays)))
    assert_allclose(np.unique(read(files(arrays)).phase), PHASES.round(2))


def test_numbered_files_are_never_taken_for_phases_or_positions():
    for options in {}, {"kind": "homodyne"}:
        assert_paired(read(files(SORTED), **refusal(files(SORTED), **options).call))
    assert "columns" not in refusal(files({"run1": X[0], "run2": X[1]}), kind="homodyne").guess
    counted = files({f"phase{k}": x for k, x in enumerate(X)})
    assert "do not give the phases" in str(refusal(counted, kind="homodyne"))


def rows(x, time=TIME):
    return text(zip(time, x, strict=True))


def beside(settings, x, end=""):
    lines = zip_longest(settings, rows(x).splitlines(), fillvalue=",,")
    return "".join(f"{setting},{sample}{end}\r\n" for setting, sample in lines)


SCOPES = {
    "settings beside": lambda x: beside(["Record Length,30,", ",,", "Source,CH1,"], x, ","),
    "quoted settings beside": lambda x: beside(['"Points",30,"Points"', '"Interval",1e-6,s'], x),
    "plain": lambda x: "time,voltage\n" + rows(x),
    "units": lambda x: "Time (s),CH1 (V)\n" + rows(x),
    "elapsed": lambda x: "Elapsed time (ms),signal\n" + rows(x, TIME * 1e4),
    "a row of units": lambda x: "Time,Channel A\n(us),(V)\n\n" + rows(x, TIME * 1e6),
    "settings": lambda x: "Model,DSO\nSample Interval,1e-6\nPoints,30\n\nTIME,CH1\n" + rows(x),
    "two headers": lambda x: "x-axis,1\nsecond,Volt\n" + rows(x),
    "commented": lambda x: "# t x\n" + rows(x, TIME * 1e5).replace(",", " "),
    "no header": rows,
    "pandas": lambda x: pd.DataFrame({"signal": x, "t": TIME}).to_csv(),
    "npy": lambda x: npy(np.column_stack([TIME, x])),
    "npz": lambda x: npz(time=TIME, trace=x, gain=3),
    "mat": lambda x: mat(t=TIME, v=x),
}


@pytest.mark.parametrize("scope", SCOPES)
def test_an_oscilloscopes_traces(scope):
    save, some = SCOPES[scope], slice(0, 12, 3)
    named = {f"trace_{45 * k}deg.dat": save(x) for k, x in enumerate(X[some])}
    assert_paired(read(named), some)
    assert_paired(read(named, kind="homodyne", vacuum_variance=2), some, 0.5)
    assert_paired(read(dict(zip("abcd", named.values(), strict=True)), phases=PHASES[some]), some)
    assert_paired(read({"trace_45deg.dat": save(X[3])}), slice(3, 4))
    for options in {}, {"kind": "homodyne"}:
        vacuum = read({"vacuum.dat": save(X[0])}, **options)
        assert_paired(vacuum, slice(1))
        assert "has no phase" in " ".join(vacuum.notes)


def test_traces_side_by_side_and_in_channels():
    frame = pd.DataFrame({"time": TIME, "0deg": X[0], "90deg": X[6]})
    assert_paired(read(frame.to_csv(index=False)), slice(0, 12, 6))
    frames = (pd.DataFrame({"t": TIME, "sync": 0, "voltage": X[k]}) for k in (0, 6))
    content = {f"{90 * k}deg.csv": one.to_csv(index=False) for k, one in enumerate(frames)}
    assert_paired(read(content, **refusal(content).call), slice(0, 12, 6))


def test_a_scanned_phase_is_no_time_and_time_is_no_phase():
    ramp = np.linspace(0, 2 * np.pi, 30)
    for name in "scan.txt", "vacuum.txt":
        assert_allclose(read({name: rows(X[0], ramp)}, kind="homodyne").phase, ramp)
    timed = pd.DataFrame({"time": TIME, "phase": ramp, "voltage": X[0]}).to_csv(index=False)
    assert_allclose(read({"a": timed, "b": timed}, kind="homodyne").phase, [*ramp, *ramp])
    with pytest.warns(fx.TrustWarning, match="named as a time"):
        read(SCOPES["plain"](X[0]), columns={"phase": "time", "quadrature": "voltage"})


def test_a_phase_that_is_stored_beside_each_trace():
    content = {f"run{k}": npz(time=TIME, voltage=X[k], phase=PHASES[k]) for k in range(12)}
    assert_paired(read(content, kind="homodyne"))
    assert_paired(read(content))
    assert_paired(read(content["run3"]), slice(3, 4))
    assert read(npz(re=X[0], im=X[1], W=X[2] / 9, lo_phase=PHASES[:3])).kind == "wigner"


def test_a_vacuum_among_the_traces_gives_their_scale():
    vacuum = np.resize([-1.0, 1], 1000) * (0.5 * 999 / 1000) ** 0.5
    arrays = {"shot_noise": 400 * vacuum + 128} | {name: 400 * x + 128 for name, x in RUNS.items()}
    assert_paired(data := read(files(arrays), phases=PHASES))
    assert any(note.startswith(SCALED_BY_VACUUM) for note in data.notes)
    with pytest.raises(ValueError, match=r"13 entries, for 12.*none for a vacuum"):
        read(files(arrays), phases=[0, *PHASES])
    with pytest.raises(ValueError, match="at least 30 samples"):
        read(files(RUNS | {"vacuum": vacuum[:29]}), phases=PHASES)
    assert_paired(read(files(RUNS | {"vacuum": vacuum}), phases=PHASES, vacuum_variance=0.5))
    assert_paired(read(files({f"vacuum{k}": x for k, x in enumerate(X)}), phases=PHASES))
    pairs = text(zip(PHASES, X[0], strict=False))
    with pytest.warns(fx.TrustWarning, match="named as a vacuum, but was joined"):
        read({"state.txt": pairs, "vacuum.txt": pairs}, kind="homodyne")


def test_traces_in_other_units_name_the_vacuums_variance():
    assert IN_VOLTS in read({"q_0deg.csv": SCOPES["units"](X[0])}).notes
    with pytest.raises(ValueError, match=r"past the limit.*'vacuum_variance'"):
        read({"q_0deg.csv": SCOPES["plain"](400 * X[0])})
    assert_paired(read({"vacuum.npy": npy(X[0])}), slice(1))
    assert_allclose(read({"vacuum.npy": npy(X[0])}, phases=TIME).phase, TIME)
    assert read({"vacuum.npy": npy(X[0] + 1j * X[1])}, kind="outcomes").kind == "outcomes"


def test_phases_are_never_passed_over_and_positions_are_no_traces():
    for content in files({"vacuum": X[0]}), files({"vacuum": X[0], "x": X[1]}):
        with pytest.raises(ValueError, match="'phases' has 2 entries, for 1"):
            read(content, phases=[0, 1])
    assert read(npz(time=TIME, phase=PHASES, re=X[0], im=X[1])).kind == "outcomes"
