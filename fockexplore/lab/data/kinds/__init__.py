"""The kinds of measurement, by name. A new one is a file here, and a line in this list."""

from .base import Kind, PlannedKind
from .clicks import Clicks
from .counts import Counts
from .histogram import Histogram
from .homodyne import Homodyne
from .husimi import Husimi
from .outcomes import Outcomes
from .parity import Parity
from .probability import Probability
from .wigner import Wigner

# Of the kinds that share a column, the first that suits the other columns is the default.
KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        Counts(),
        Clicks(),
        Probability(),
        Parity(),
        Wigner(),
        Husimi(),
        Outcomes(),
        Homodyne(),
        Histogram(),
    )
}
PLANNED = {name: kind for name, kind in KINDS.items() if isinstance(kind, PlannedKind)}


def kinds_with(column: str | None) -> list[Kind]:
    """The kinds whose values stand in this column; for None, those of positions alone."""
    return [kind for kind in KINDS.values() if kind.layout.column == column]
