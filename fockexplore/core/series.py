"""What the series of the two formulas have in common."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import mpmath as mp
import numpy as np

from . import checks
from .checks import Array
from .convergence import Judgement, Verdict
from .state import State

MAX_BAND = 100


class SeriesTable(NamedTuple):
    """A series, term by term. Every array runs along `at`."""

    at: Array
    """The index of the term: s for the first formula, p for the second."""
    data: Array
    weights: Array
    contributions: Array
    partial_sums: Array
    remainders: Array
    """The partial sum less the true element."""
    sufficient_terms: Array | None = None
    """m^(3l/2−1) |ρ[m, m−l]| for m = `at`. The sufficient condition: it tends to 0."""
    limit_terms: Array | None = None
    """|b(m−n−l−1) cₘ| for m = `at`. The limit condition: it tends to 0."""


class Series(ABC):
    """A formula for the element ρ[n+l, n], stopped at `terms`."""

    def __init__(self, state: State, l: int, n: int, terms: int) -> None:
        self.state, self.l, self.n, self.terms = state, l, n, terms
        with mp.workdps(30):
            self.exact = complex(state._element(n + l, n))
        self.value, self.remainder = self._sums(l, range(n, n + 1))[0]

    @abstractmethod
    def _sums(self, l: int, columns: range) -> list[tuple[complex, complex]]:
        """The partial sum and the remainder for elements of band l."""

    @abstractmethod
    def table(self) -> SeriesTable: ...

    @abstractmethod
    def _judge(self) -> Judgement: ...

    @cached_property
    def _judgement(self) -> Judgement:
        return self._judge()

    @cached_property
    def partial_sums(self) -> Array:
        """The sum through each index from 0 to `terms`."""
        return self.table().partial_sums

    @property
    def verdict(self) -> Verdict:
        """What the series does as `terms` grows without bound."""
        return self._judgement.verdict

    @property
    def reason(self) -> str:
        """The ground for the verdict, in words."""
        return self._judgement.reason

    @property
    def limit(self) -> complex | None:
        """The sum of the whole series, where it exists and is known."""
        remainder = self._judgement.final_remainder
        return None if remainder is None else self.exact + remainder

    def matrix(self, dim: int) -> Array:
        """Every element of the `dim`×`dim` block, each by this formula with as many terms."""
        dim = checks.integer("dim", dim, 1, MAX_BAND + 1)
        rho = np.zeros((dim, dim), dtype=complex)
        for l in range(dim):
            for n, (value, _) in enumerate(self._sums(l, range(dim - l))):
                rho[n, n + l], rho[n + l, n] = value.conjugate(), value
        return rho

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} for ρ[{self.n + self.l}, {self.n}] through {self.terms}: "
            f"{self.value:.10g}, true value {self.exact:.10g}, {self.verdict}>"
        )
