"""What any sort of file comes down to, before its conventions are applied."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ....core.support.checks import Array


@dataclass
class Fields:
    arrays: dict[str, Array]
    """By role. They broadcast to the shape that the values have in the file."""
    place: Callable[[tuple[int, ...]], str]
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


def entry(name: str) -> Callable[[tuple[int, ...]], str]:
    return lambda index: f"{name}[{', '.join(map(str, index))}]"
