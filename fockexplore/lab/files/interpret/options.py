"""What a user can say about a file, and the refusal that tells them what to say."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....support import checks
from ...data.kinds import KINDS
from ...data.kinds.base import Kind

MOST_SHOWN = 8
_EXTENT_IS_GUESSED = (
    "The extent below would make the map integrate to 1, but lost contrast changes that: give the "
    "extent that was measured."
)


@dataclass(frozen=True)
class Options:
    """`fx.read` explains them."""

    flip_sign: bool = False
    quadratures: bool | None = None
    degrees: bool | None = None
    kind: str | None = None
    s: ArrayLike | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    scale: float | None = None
    vacuum_variance: float | None = None
    conjugate: bool = False
    phases: ArrayLike | None = None
    extent: ArrayLike | None = None
    transpose: bool | None = None
    mask: ArrayLike | str | None = None
    max_radius: float | None = None

    @property
    def named(self) -> Kind | None:
        """The kind that the user chose."""
        return KINDS[checks.choice("kind", self.kind, KINDS)] if self.kind else None

    @property
    def phased(self) -> bool:
        """Whether the user said that the rows are quadratures, each at a phase."""
        said = self.vacuum_variance is not None or self.phases is not None
        return self.named.layout.phased if self.named else said

    @property
    def value_role(self) -> str | None:
        """The column of values in the kind that the user chose."""
        return self.named.layout.column if self.named else None

    @property
    def valueless(self) -> bool:
        """Whether the user said that the rows are single outcomes or samples."""
        return self.phased or bool(self.kind and not self.value_role)

    @property
    def masks_gaps(self) -> bool:
        return isinstance(self.mask, str) and self.mask.lower() == "nan"

    @property
    def roles(self) -> dict[str, str]:
        """`columns`, and the column or array that holds the mask."""
        if not isinstance(self.columns, Mapping):
            raise TypeError(f"columns must map roles to names; got {checks.brief(self.columns)}.")
        roles = {"theta" if k == "phase" else k: str(name) for k, name in self.columns.items()}
        if isinstance(self.mask, str) and not self.masks_gaps:
            roles["mask"] = self.mask
        return roles

    def said(self) -> dict[str, Any]:
        """Those that the user set."""
        unset = vars(Options())
        return {k: v for k, v in vars(self).items() if v is not unset[k] and (k != "columns" or v)}

    def refuse(self, where: str, *names: str) -> None:
        """An option that would do nothing must not seem to have been followed."""
        for name in names:
            if (value := getattr(self, name)) is not None and value is not False:
                raise ValueError(f"'{name}' does not apply to {where}. Leave it out.")


def checked_options(given: Mapping[str, Any]) -> Options:
    if unknown := given.keys() - (known := vars(Options())).keys():
        raise TypeError(f"There is no option {min(unknown)!r}. The options: {', '.join(known)}.")
    return Options(**given)


class Ambiguous(ValueError):
    """The file can be read once the user chooses. Each of the `guesses` holds further options.

    With the options that were `given`, they are readings that were seen to work. Without, they only
    tell which options are wanting, and must not be shown as advice.
    """

    def __init__(
        self,
        problem: str,
        guesses: Iterable[dict[str, Any]] = (),
        given: dict[str, Any] | None = None,
    ) -> None:
        self.problem, self.guesses, self._given = problem, list(guesses), given
        self.readings = [] if given is None else self.guesses
        self.guess = next(iter(self.guesses), {})
        self.call = None if given is None else given | self.guess
        super().__init__(problem + self.advice(self._as_call))

    def _as_call(self, reading: dict[str, Any]) -> str:
        options = {**(self._given or {}), **reading}.items()
        return f"fx.read(path{''.join(f', {name}={_written(value)}' for name, value in options)})"

    def advice(
        self, spelt: Callable[[dict[str, Any]], str], joint: str = "; or ", end: str = "."
    ) -> str:
        """The readings, each as it is `spelt` for this user."""
        if not self.readings:
            return ""
        lead = "Say what is meant, as in"
        if (count := len(self.readings)) > 1:
            lead = f"The file allows {count} readings, and cannot tell them apart. {lead}"
        if "extent" in self.guess:
            lead = f"{_EXTENT_IS_GUESSED} {lead}"
        return f" {lead}: {joint.join(map(spelt, self.readings[:MOST_SHOWN]))}{end}"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, self.guesses, self._given)


def _written(value: object) -> str:
    if isinstance(value, np.ndarray):
        return repr(value.tolist()) if value.size <= 50 else "…"
    return repr(value)
