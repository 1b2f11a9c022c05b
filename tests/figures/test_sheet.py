"""The numbers of a small matrix on a sheet of figures, where no script of ours can fit them."""

from itertools import combinations

import numpy as np
import pytest

from fockexplore.figures.hinton import matrices
from fockexplore.figures.sheet import sheet

pytestmark = pytest.mark.browser

NUMBERS = """() => [...document.querySelectorAll('.annotation-text')]
  .filter(text => /\\d/.test(text.textContent))
  .map(text => text.getBoundingClientRect().toJSON())"""


def overlap(one, other):
    return all(
        max(one[low], other[low]) < min(one[high], other[high])
        for low, high in (("left", "right"), ("top", "bottom"))
    )


def test_numbers_are_written_where_they_fit_and_never_run_together(page):
    page.set_viewport_size({"width": 900, "height": 700})
    cases = [
        (-0.25, 3, 1, 9),
        (-0.25, 3, 2, 18),
        (-0.25 - 0.25j, 2, 1, 4),
        (-0.25 - 0.25j, 3, 2, 0),
    ]
    for value, dim, count, written in cases:
        named = dict.fromkeys("AB"[:count], np.full((dim, dim), value))
        others = [matrices("Beside it", {"": np.eye(2)})] * 2
        shown = sheet([matrices("Numbered", named, numbers=True), *others])
        page.set_content(shown.to_plotly().to_html())
        boxes = page.evaluate(NUMBERS)
        assert len(boxes) == written
        assert not any(overlap(*pair) for pair in combinations(boxes, 2))
