"""What the explorer shows."""

from functools import cached_property
from typing import Any

import numpy as np

import fockexplore as fx

from ....core.asymptotics.series import SeriesTable
from ....figures import Figure, formulas, maps
from ....figures import series as plots
from ....figures.theme import BLUE, GREEN, GREY, PURPLE
from ....support.checks import Array
from ....support.markup import number
from ....support.trust import collected_warnings, warn
from ...frame.screen import Screen, panel
from .. import wording
from . import diagnosis
from .recipe import Numbers


def plotted_rows(terms: int, smooth: bool = False) -> Array:
    """Indices up to a round number past `terms`, so that the axes hold still as the sum grows."""
    last = max(terms, next(end for end in (20, 100, 1000, 10**4, 10**6) if terms <= 1.01 * end))
    far = np.geomspace(20, last, 16).round().astype(int)
    # A smooth sum does its work in the second half of its terms.
    fading = np.linspace(terms / 2, terms, 9).round().astype(int) if smooth else far
    return np.unique([*range(21), *far, *(far - 1), *fading, terms])


class Pictures(Screen[Numbers]):
    def __init__(self, found: Numbers) -> None:
        super().__init__(found)
        self.first, self.noisy = found.formula == "tomogram", found.data == "noisy"
        self.symbols = wording.SYMBOLS[found.formula]
        self.index = self.symbols.index

    def _listed(self, series: Any, rows: Array) -> SeriesTable:
        with collected_warnings() as warnings:
            table = series.table(rows)
        # A derivative too small for a float is also far below the foot of any plot.
        for warning in warnings:
            if "smallest float" not in warning:
                warn(warning)
        return table

    @cached_property
    def table(self) -> SeriesTable:
        """The series, a little past its last term."""
        found = self.found
        return self._listed(found.series, plotted_rows(found.terms, found.summation == "smooth"))

    @cached_property
    def rival(self) -> tuple[SeriesTable, str]:
        """The paper's sum beside one of ours, or else the other formula."""
        found, rows = self.found, self.table.at
        is_ours = found.summation != "sharp"
        if self.first == is_ours:
            other: Any = fx.tomogram_series(found.state, found.l, found.n, 0)
        else:
            other = fx.single_series(found.state, found.s, found.l, found.n, 0)
            rows = rows if is_ours else rows[rows <= 1001]
        name = f"formula 2, s = {found.s}" if self.first else "formula 1"
        return self._listed(other, rows), "the paper's sum" if is_ours else name

    def _building(self, figure: Figure) -> Figure:
        return plots.so_far(figure, self.found.series.terms)

    def drawn(self) -> list[str]:
        return ["formula", "A", "inverse", "race", "sums", "conditions", "matrices"]

    @panel
    def formula(self, found: Numbers) -> Figure:
        _, last = found.series.summed
        latest = complex(self.table.contributions[self.table.at == last][0])
        write = {"tomogram": formulas.first, "single": formulas.second, "loss": formulas.loss}
        return write[found.formula](found.series, latest)

    @cached_property
    def tables(self) -> tuple[Figure, Figure]:
        found, smooth = self.found, self.found.summation == "smooth"
        if found.summation == "finite":
            return formulas.lower_pair(found.l, found.n, min(found.terms, found.n))
        if found.formula == "loss":
            return formulas.loss_pair(found.efficiency, found.l, found.n, found.terms)
        if self.first:
            return formulas.toeplitz_pair(found.l, found.n, found.terms, smooth)
        return formulas.single_pair(found.s, found.l, found.n, found.terms, smooth)

    @panel
    def A(self, found: Numbers) -> Figure:
        return self.tables[0]

    @panel
    def inverse(self, found: Numbers) -> Figure:
        return self.tables[1]

    @panel
    def race(self, found: Numbers) -> Figure:
        table = self.table
        start, _ = found.series.summed
        used = table.at <= found.n if found.summation == "finite" else table.at >= start
        faded, seen = "", np.ones_like(used)
        if found.summation == "smooth":  # its very last weights would stretch the axis
            faded, seen = " × w", fx.theory.smooth_cutoff(table.at / (found.terms + 1)) > 1e-4
        runners = [
            (f"weights {self.symbols.weights}{faded}", table.weights * seen, PURPLE),
            (self.symbols.data, table.data * used, GREEN),
            ("terms", table.contributions * seen, BLUE),
        ]
        if self.first and found.l and not self.noisy and found.summation != "finite":
            band = formulas.rescaled_band(table, found.l, found.n)
            runners.insert(0, ("rescaled band |c|", band, GREY))
        factor = f"{number(found.series.prefactor, 3)} × " if self.first else ""
        title = f"The race: {factor}weights × data = terms"
        return self._building(plots.race(title, table.at, runners, self.index))

    @panel
    def sums(self, found: Numbers) -> Figure:
        title = f"Partial sums for {wording.element(found.l, found.n)}"
        figure = plots.partial_sums(self.table, found.truth, self.index, title)
        plots.with_bound(figure, found.series, self.table)
        if not self.noisy and found.formula != "loss":
            plots.with_rival(figure, *self.rival)
        return self._building(figure)

    @panel
    def conditions(self, found: Numbers) -> Figure:
        series, table = found.series, self.table
        if self.noisy:
            errors = [(None, table.partial_sums - found.truth, BLUE)]
            shown = plots.decay("Error of the sum", table.at, errors, self.index)
        elif found.summation == "sharp":
            holding = series.sufficient_condition, series.limit_condition
            shown = plots.conditions(table, *holding, self.index, found.l)
        else:
            ours = f"finite: 0 from s = {found.n}" if found.summation == "finite" else "smooth"
            both = [(self.rival[1], self.rival[0].remainders, GREY), (ours, table.remainders, BLUE)]
            shown = plots.decay("Error of the sum so far", table.at, both, self.index)
        return self._building(shown)

    @panel
    def matrices(self, found: Numbers) -> Figure:
        title = f"Density matrix, each element summed through {self.index} = {found.series.terms:,}"
        truth = found.state.matrix(found.dim)
        return plots.against_truth(title, truth, found.estimate, found.l, found.n).spanning(2)

    @panel
    def distribution(self, found: Numbers) -> Figure:
        probed = [maps.marks(found.points, 3)] if self.noisy else []
        title = f"Distribution {wording.g(found.s)}(z)"
        return maps.phase_space(title, found.z, found.distribution, overlays=probed)

    @cached_property
    def listed(self) -> SeriesTable:
        """The terms that are summed: the first hundred, and every one that is plotted."""
        rows = np.union1d(np.arange(102), self.table.at)
        return self._listed(self.found.series, rows[rows <= self.found.terms])

    def _along_index(self, title: str, values: Array) -> Figure:
        return plots.along_index(title, values, self.index, self.listed.at)

    @panel
    def data(self, found: Numbers) -> Figure:
        return self._along_index(self.symbols.data_title, self.listed.data)

    @panel
    def weights(self, found: Numbers) -> Figure:
        return self._along_index("Weights", self.listed.weights)

    @panel
    def terms(self, found: Numbers) -> Figure:
        return self._along_index("Terms of the series", self.listed.contributions)

    def download(self, found: Numbers) -> dict[str, Any]:
        columns = self.listed._columns()  # noqa: SLF001 (the table's own, without the empty ones)
        if self.noisy:
            columns["remainders"] = self.listed.partial_sums - found.truth
        return columns

    def describe(self, found: Numbers) -> tuple[str, str]:
        if self.noisy:
            sentence, tone = diagnosis.of_noisy_data(found)
        else:
            sentence, tone = wording.outcome(found.series, self.index)
        if found.summation == "finite" and found.terms < found.dim - 1:
            sentence += f" The rest of the matrix needs the terms through s = {found.dim - 1}."
        return " ".join([sentence, *self.remarks(found)]), tone

    def remarks(self, found: Numbers) -> list[str]:
        if found.summation != found.asked["summation"]:
            if found.formula == "loss":
                return ["A loss is undone by the sharp sum only."]
            return ["Formula 2 has no finite sum, so this is the paper's."]
        if found.terms < found.asked["terms"] and found.summation != "finite":
            return [f"Here this sum stops at {found.terms:,} terms."]
        return []
