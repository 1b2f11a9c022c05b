import json
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import urllib.error
import urllib.request

import faults
import numpy as np
import psutil
import pytest
from browser import fockexplore_server, free_port, kernels, running, wait_until
from made_files import IM, RE, W, hdf5, text

import fockexplore as fx
from fockexplore.cli import main

COUNTS = str(fx.example_file("counts"))
FIT = ["reconstruct", COUNTS, "--dim", "6", "--method", "mle"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        return response.read().decode()


def test_an_ambiguous_file_is_answered_with_the_flags_that_read_it(tmp_path, capsys):
    (path := tmp_path / "run").write_bytes(hdf5(a=RE, b=IM, signal=np.stack([W, W], axis=-1)))
    assert main(fit := ["reconstruct", str(path), "--dim=5", "--no-errors"]) != 0
    flags = shlex.split(capsys.readouterr().err.partition("as in: ")[2].splitlines()[0])
    assert flags[-2:] == ["--column", "wigner=signal[..., 0]"]
    assert main([*fit, *flags, "--max-radius=9"]) == 0
    assert re.search("48 rows of Wigner.*conventions", capsys.readouterr().out, re.S)


@pytest.mark.parametrize(
    ("files", "flags", "expected"),
    [
        ([text(W.T)], "--kind wigner --extent 2,-1.5 -1 1.5 --transpose", "48 rows of Wigner"),
        (["1\n2\n3", "4\n-5"], "--phases -30 30 --degrees --vacuum-variance 8", "-1.25 to 1"),
        (["x,p\n2,0\n0,1"], "--scale 0.5 --noise-photons 2", "noise_photons=2"),
        (["re,im,0,1\n0,0,9,1\n1,0,5,5\n0,1,,"], "--bins 1 --mask nan", "bins=1"),
        (["x,y\n1,0"], "", "Set --quadratures or --no-quadratures, or set --scale."),
    ],
)
def test_flags_for_layouts_units_and_detectors(files, flags, expected, tmp_path, capsys):
    for k, content in enumerate(files):
        (tmp_path / str(k)).write_text(content)
    paths = map(str, sorted(tmp_path.iterdir()))
    flags = flags.split()
    assert main(["reconstruct", *paths, "--dim=2", "--method=lstsq", "--no-errors", *flags]) == 0
    assert expected in capsys.readouterr().out


def test_reconstruct_prints_a_summary_or_json(capsys):
    assert main(FIT) == 0
    assert re.search(r"ρ\[3,1\] +0.34\d+ ± 0.00", capsys.readouterr().out)
    assert main([*FIT, "--json", "--no-errors", "--efficiency", "1"]) == 0
    out, err = capsys.readouterr()
    record = json.loads(out)
    expected = fx.reconstruct(fx.read(COUNTS), 6, "mle", detector=fx.Detector(), warn=False)
    assert (np.array(record["rho_re"]) + 1j * np.array(record["rho_im"]) == expected.rho).all()
    assert record["stderr_re"] is None and record["diagnostics"] == expected.diagnostics
    assert err.count("Warning:") == len(expected.diagnostics)


@pytest.mark.parametrize(
    ("suffix", "content"),
    [("html", "Wigner function"), ("json", "rho_im"), ("csv", "stderr_re"), ("txt", "±")],
)
def test_outputs(suffix, content, tmp_path):
    path = tmp_path / f"my result.{suffix}"
    assert (
        main(["reconstruct", str(fx.example_file("wigner")), "--dim=3", "--output", str(path)]) == 0
    )
    assert content in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reconstruct", "missing.csv", "--dim", "2"], "missing.csv"),
        ([*FIT, "--dim", "500"], "between 1 and 100"),
        ([*FIT, "--method", "single"], "--method lstsq"),
        ([*FIT, "--state", "cat"], "no labels. Leave --state out"),
        ([*FIT, "--output", COUNTS], "overwrite the data"),
        ([*FIT, "--output", "no/such/folder.html"], "no folder"),
        ([*FIT, "--output", "report.pdf"], ".html"),
        ([*FIT, "--target", "__import__('os')"], "fock:N"),
        ([*FIT, "--target", "fock:1.5"], "whole number"),
        ([*FIT, "--target", "coherent:nan"], "In the target"),
        ([*FIT, "--calibrate", "gain"], "contrast, offset, scale"),
        ([*FIT, "--reference", COUNTS], "not a vacuum"),
        ([*FIT, "--reference-state", "vacuum"], "Leave --reference-state out"),
        ([*FIT, "--efficiency", "85"], "efficiency must be"),
        (["lessons", COUNTS], "is a file"),
        (["--port", "70000"], "--port must be"),
    ],
)
def test_mistakes_get_one_clear_line(arguments, message, capsys):
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_fault_is_mended_by_the_flag_that_its_warning_names(tmp_path, capsys):
    faults.faded(0).save(path := tmp_path / "faded.csv")
    command = ["reconstruct", str(path), "--target", "fock:1"]
    assert main(command) == 0
    out = capsys.readouterr().out
    assert "chosen from the data" in out
    saved = tmp_path / "result.json"
    advice = re.search(r"Fit with (--calibrate [\w,]+),", out)[1].split()
    assert main([*command, *advice, "--json", "--output", str(saved)]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["fidelity"]["value"] > 0.95 and not record["diagnostics"]
    assert record["calibration"]["contrast"] == fx.load(saved).calibration["contrast"]._asdict()

    vacuum = fx.Dataset(faults.GRID, parity=0.8 * faults.parity([1], faults.GRID))
    vacuum.save(reference := tmp_path / "vacuum.csv")
    page = tmp_path / "report.html"
    flags = ["--reference", str(reference), "--target", str(saved), "--output", str(page)]
    assert main(["reconstruct", str(path), "--dim=3", *flags]) == 0
    assert float(re.search(r"fidelity +(\S+) ± ", capsys.readouterr().out)[1]) > 0.95
    body = page.read_text("utf-8").split("</head>")[1]
    assert "from the vacuum" in body and '<th style="text-align:right">fidelity' in body


def test_lessons_overwrite_nothing(tmp_path, capsys):
    folder = tmp_path / "my course" / "week 1"
    assert main(["lessons", str(folder)]) == 0 and len(list(folder.iterdir())) == 21
    (folder / "index.ipynb").write_text("mine")
    (folder / "lab.ipynb").unlink()
    assert main(["lessons", str(folder)]) == 0
    assert (folder / "index.ipynb").read_text() == "mine" and (folder / "lab.ipynb").exists()
    assert "Left as it was: index.ipynb" in capsys.readouterr().out


def test_a_taken_port(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "already in use" in capsys.readouterr().err


@posix_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGHUP"])
@pytest.mark.server
def test_the_server_shows_only_its_notebooks_and_stops_cleanly(stop, tmp_path):
    (home := tmp_path / "my files").mkdir()
    (scratch := tmp_path / "temporary files").mkdir()
    (home / "secret.ipynb").write_text("{}")
    (home / "numpy.py").write_text("raise SystemExit")
    (home / "voila.json").write_text(json.dumps({"Voila": {"root_dir": str(home)}}))
    command = [sys.executable, "-P", "-m", "fockexplore"]
    options = {"cwd": home, "env": os.environ | {"TMPDIR": str(scratch)}, "stderr": subprocess.PIPE}
    with fockexplore_server(command, **options) as (process, folder):
        base = folder.removesuffix("voila/render/")
        assert "The course" in fetch(base)
        assert "widget-view+json" in fetch(f"{folder}explorer.ipynb")
        assert "secret" not in fetch(f"{base}voila/api/contents")
        for path in (
            "voila/render/secret.ipynb",
            "voila/files/secret.ipynb",
            "voila/files/numpy.py",
        ):
            with pytest.raises(urllib.error.HTTPError):
                fetch(base + path)
        listening = [
            c.laddr.ip
            for c in psutil.Process(process.pid).net_connections()
            if c.status == "LISTEN"
        ]
        started = kernels(process)
        assert listening == ["127.0.0.1"] and len(started) == 2
        process.send_signal(getattr(signal, stop))
        assert process.wait(60) == 0
        assert b"Traceback" not in process.stderr.read()
    assert not psutil.wait_procs(started, 10)[1] and not list(scratch.iterdir())


@pytest.mark.server
def test_a_kernel_whose_tab_vanished_is_culled():
    port = free_port()
    program = f"from fockexplore.serving.local import serve; serve({port}, False, cull_seconds=3)"
    with running([sys.executable, "-c", program], f"http://127.0.0.1:{port}/voila/tree") as process:
        assert not kernels(process)
        fetch(f"http://127.0.0.1:{port}/voila/render/explorer.ipynb")
        assert kernels(process)
        wait_until(lambda: not kernels(process), "the kernel to be culled")
