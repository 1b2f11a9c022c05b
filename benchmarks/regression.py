"""Against another git revision, to show what a change costs. Each runs in a process of its own."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from . import regression_jobs
from .measure import duration, header, row

ROOT = Path(__file__).parents[1]


def _timer(package_folder: str | Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, regression_jobs.__file__],
        cwd=package_folder,
        env=os.environ | {"PYTHONPATH": str(package_folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )


def _seconds(timer: subprocess.Popen[str], job: str) -> float:
    print(job, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def run(revision: str) -> None:
    archive = subprocess.check_output(["git", "archive", revision, "fockexplore"], cwd=ROOT)
    header("work", "now", revision, "share of its time")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        for release in ROOT, Path(folder):  # as pip does, lest an import be timed with compiling
            compileall.compile_dir(release / "fockexplore", quiet=1)
        with _timer(ROOT) as now, _timer(folder) as then:
            for job in regression_jobs.jobs():
                turns, deadline = [], time.perf_counter() + 3
                while len(turns) < 2 or time.perf_counter() < deadline:
                    turns.append((_seconds(now, job), _seconds(then, job)))
                new, old = map(min, zip(*turns, strict=True))
                row(job, duration(new), duration(old), f"{new / old:.2f}")
