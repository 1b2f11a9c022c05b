"""A run that was broken off, in an array that began as zeros."""

import numpy as np

from ....support.checks import Array

_BY_CHANCE = 1e-6
# A shorter run before the end may be a node of the state.
_SHORTEST_WITHIN = 20
# So few values may well all be 0.
_FEWEST = 2
# Where more of the other values are 0 too, as far from a state that is counted, zeros are data.
_MOST_ZEROS = 0.1
# Values this small, beside the smallest or the largest, may have faded below their last digit.
_NEAR_SMALLEST, _BELOW_LARGEST = 1.5, 1e-3


def _unlikely_zeros(values: Array) -> tuple[int, int]:
    """The longest run of exact zeros, and how many values follow it. It is (0, 0) if chance or
    rounding could have made that run."""
    values = np.abs(values[~np.isnan(values)])
    filled = np.flatnonzero(values)
    runs = np.diff(filled, append=len(values)) - 1
    if not runs.any():
        return 0, 0
    count, start = runs.max(), filled[runs.argmax()] + 1
    after = len(values) - start - count
    share = (len(values) - len(filled) - count + 1) / (len(values) - count)
    is_chance = (
        share > _MOST_ZEROS or share**count > _BY_CHANCE or count < min(after, _SHORTEST_WITHIN)
    )
    faint = max(_NEAR_SMALLEST * values[filled].min(), _BELOW_LARGEST * values.max())
    if is_chance or np.median(values[:start][-9:]) <= faint:
        return 0, 0
    return count, after


def doubts(name: str, grid: Array) -> list[str]:
    """The `grid` has the file's shape, and may have been filled by rows or by columns."""
    if grid.size > _FEWEST and not np.nan_to_num(grid).any():
        return [
            f"Every value of {name} is 0, as in a run that never began, or formulas that were "
            "never calculated. If it is a workbook, have it calculate them, and save it again."
        ]
    count, after = max(_unlikely_zeros(grid.ravel(order)) for order in ("C", "F"))
    which = f"Before the last {after:,}, a run of" if after else "The last"
    doubt = (
        f"{which} {count:,} values of {name} are exactly 0, as if the run was broken off. They "
        "were read as data. If they were never measured, write NaN in their place, and set 'mask' "
        "to nan."
    )
    return [doubt] if count else []
