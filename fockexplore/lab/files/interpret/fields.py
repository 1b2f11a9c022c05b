"""What any sort of file comes down to, before its conventions are applied."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ....support.checks import Array

Place: TypeAlias = Callable[[tuple[int, ...]], str]


class Unsure(NamedTuple):
    """A map that would fit its positions either way round, and does not say which is meant."""

    roles: tuple[str, ...]
    axes: tuple[int, int] = (0, 1)
    """Those of the values that were taken to have these roles."""
    margins: tuple[Array, Array] | None = None
    """Its own first column and row, which would turn with it."""


@dataclass
class Fields:
    arrays: dict[str, Array]
    """By role. They broadcast to the shape that the values have in the file."""
    place: Place
    """Where an index into that shape is in the file, in words."""
    names: dict[str, str] = field(default_factory=dict)
    """What the file calls each role."""
    units: dict[str, str] = field(default_factory=dict)
    pair: tuple[str, str] | None = None
    """The names of the positions, where those are not re and im but such as x and p."""
    labels: dict[str, Array] = field(default_factory=dict)
    """The rows of each state, where there are labels."""
    saved: dict[str, Any] = field(default_factory=dict)
    """Arguments for `Dataset` that a saved file gives."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """Notes that also deserve a warning."""
    gaps: bool = False
    """Whether a NaN stands for a value that the file itself marks as missing."""
    unsure: Unsure | None = None
    used: set[str] = field(default_factory=set)
    """The names of the arrays that were read."""
    traces: bool = False
    """Whether these are homodyne samples with no column of phases, as an oscilloscope saves."""
    vacuum: tuple[str, Array] | None = None
    """The name and the samples of a vacuum's trace that came with them."""

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes((1,), *map(np.shape, self.arrays.values()))

    def flat(self) -> dict[str, Array]:
        """By role, with one entry for each value."""
        return {role: np.broadcast_to(a, self.shape).ravel() for role, a in self.arrays.items()}


def unravelled(flat: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(flat, shape)))


def entry(name: str) -> Place:
    return lambda index: f"{name}[{', '.join(map(str, index))}]"


def end_to_end(sizes: list[int], within: Callable[[int, int], str]) -> Place:
    """For parts that were joined. `within` takes the number of a part, and an index into that."""
    starts = [0, *accumulate(sizes)]

    def place(index: tuple[int, ...]) -> str:
        part = bisect_right(starts, index[0]) - 1
        return within(part, index[0] - starts[part])

    return place
