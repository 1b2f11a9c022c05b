"""Which way round a map is: by what the file says, by what the user says, or in doubt."""

import re
from typing import NamedTuple

import numpy as np

from ....support.checks import Array
from .columns import GRIDS, Grid, axis_roles
from .fields import Fields, Unsure
from .options import Options

DIMENSIONS = "the array's dimensions"
_WORDS = {"re": "Re z", "im": "Im z", "r": "r", "theta": "theta"}
# Below this share of the map's size, a difference changes a fidelity by about 0.001 or less.
_SLIGHT = 0.05
# About four standard deviations of a difference, in the unit of noise that is used here.
_BY_NOISE = 7


class Said(NamedTuple):
    """What a file says of the rows and columns of a map."""

    roles: Grid
    source: str
    firm: bool = True
    """A lone name in a corner is pandas' name for the rows. By hand, it may head the first row."""


def in_corner(text: str) -> Said | None:
    r"""From such as "re", "Im z \ Re z" or "x→ y↓"."""
    parts = re.split(r"[\\/;]|(?<=\w[→↓])|(?<=\w [→↓])", text.replace("->", "→"))
    if not 0 < len(parts := [part for part in parts if part.strip()]) < 3:
        return None
    if (roles := axis_roles(*parts)) is None:
        return None
    turn = -1 if "→" in parts[0] else 1
    return Said(roles[::turn], f"the corner {text!r}", len(parts) == 2)


def in_dimensions(axes: tuple[tuple[str, ...], ...]) -> Said | None:
    for turn in (1, -1) if len(axes) == 2 else ():
        first, second = axes[::turn]
        pairs = [(a, b) for a in first for b in second] + [(a,) for a in first]
        if roles := next(filter(None, (axis_roles(*pair) for pair in pairs)), None):
            return Said(roles[::turn], DIMENSIONS)
    return None


def chosen(said: Said | None, options: Options) -> Grid:
    """The roles that run down and across."""
    if said and options.transpose is None:
        return said.roles
    down, across = next(pair for pair in GRIDS if not said or said.roles[0] in pair)
    return (across, down) if options.transpose else (down, across)


def remark(
    roles: Grid, said: Said | None, unsure: Unsure | None, fields: Fields, options: Options
) -> None:
    """Say how a map was taken, and whether the file agrees. Unsaid, it stays in doubt."""
    if said is None and options.transpose is None:
        fields.unsure = unsure
    taken = f"The rows were taken as {_WORDS[roles[0]]}, and the columns as {_WORDS[roles[1]]}"
    if said is None or said.roles == roles:
        fields.notes.append(f"{taken}, from {said.source}." if said else f"{taken}.")
    else:
        against = f"{taken}, as 'transpose' says, but against {said.source}."
        (fields.warnings if said.firm else fields.notes).append(against)


def _blur(axis: Array, low: float, high: float, width: float) -> Array:
    """Rows of weights that average over `width`, at even steps from `low` to `high`."""
    # The steps keep clear of the ends, beyond which only one of the two axes may reach.
    steps = np.linspace(low + 1.5 * width, high - 1.5 * width, 21)
    weights = np.exp(-(np.subtract.outer(steps, axis) ** 2) / (2 * width**2))
    return weights / weights.sum(axis=1, keepdims=True)


def _is_lopsided(values: Array, down: Array, across: Array) -> bool:
    """Whether a map and its mirror image differ by more than noise, once both are blurred alike."""
    low, high = max(down.min(), across.min()), min(down.max(), across.max())
    step = abs(np.r_[np.diff(down), np.diff(across)]).max(initial=0)
    if high - low <= 2 * step:
        return True
    width = max(0.7 * step, (high - low) / 25)
    rows, columns = _blur(down, low, high, width), _blur(across, low, high, width)
    blurred = rows @ values @ columns.T
    # A state's map has few large singular values, so that the median is that of its noise.
    noise = np.median(np.linalg.svd(values, compute_uv=False)) / np.sqrt(max(values.shape))
    left = noise * np.linalg.norm(rows[0]) * np.linalg.norm(columns[0])
    allowed = max(_SLIGHT * abs(blurred).max(), _BY_NOISE * left)
    return abs(blurred - blurred.T).max() > allowed


def check(values: Array, unsure: Unsure, fields: Fields) -> None:
    """Warn if the other way round would be another state. Masked `values` are NaN."""
    layers = np.moveaxis(np.nan_to_num(values), unsure.axes, (-2, -1))
    layers = layers.reshape(-1, *layers.shape[-2:])[:8]
    axes = unsure.margins or [np.linspace(0, 1, size) for size in layers.shape[1:]]
    if any(_is_lopsided(layer, *axes) for layer in layers):
        down, across = (_WORDS[role] for role in unsure.roles)
        fields.warnings.append(
            f"The map does not say which way round it is. Its rows were taken as {down}. If they "
            f"are {across}, as from numpy's histogram2d, it is another state. Set 'transpose' to "
            f"false for rows of {down}, or to true for rows of {across}."
        )
