"""Widget messages can run on threads beside the cells, so nothing may touch the warning filters."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fockexplore as fx
from fockexplore.widgets import BaseExplorer, Slider, View

UNNORMALISED = [0.6, 0.801]


def test_overlapping_refreshes_keep_their_own_warnings_and_silence_nobody():
    entered, released = ([threading.Event() for _ in range(3)] for _ in range(2))
    released[0].set()

    class Slow(BaseExplorer):
        turn = Slider("Turn", 0, 0, 2)

        @staticmethod
        def recipe(turn):
            entered[turn].set()
            assert released[turn].wait(60)
            value = fx.husimi(UNNORMALISED if turn == 1 else [1], 0)
            return locals()

        def view(self, found):
            return View("", {}, {})

    first, second = Slow(), Slow()
    with warnings.catch_warnings(action="error"), ThreadPoolExecutor(2) as pool:
        jobs = []
        for turn, explorer in (1, first), (2, second):
            jobs.append(pool.submit(explorer.set, turn=turn))
            assert entered[turn].wait(60)
        # The first to enter leaves first, which is the order that unbalances saved filters.
        for turn, job in enumerate(jobs, 1):
            released[turn].set()
            job.result()
        assert "total probability" in first.children[1].value
        assert "total probability" not in second.children[1].value
        with pytest.raises(fx.TrustWarning):
            fx.husimi(UNNORMALISED, 0)


def test_no_module_changes_the_filters():
    for path in Path(fx.__file__).parent.rglob("*.py"):
        source = path.read_text("utf-8")
        assert not any(w in source for w in ("catch_warnings", "simplefilter", "filterwarnings"))
