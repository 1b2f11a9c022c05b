"""What the explorer shows."""

from functools import cached_property
from typing import Any

import numpy as np

import fockexplore as fx

from ....core.asymptotics.series import SeriesTable
from ....core.support.checks import Array
from ....figures import Figure, formulas, maps
from ....figures import series as plots
from ....figures.plots import guide
from ....figures.theme import BLUE, GREEN, GREY, PURPLE, number
from ...frame.screen import Screen, panel
from .. import wording
from .recipe import Numbers


def plotted_rows(terms: int) -> Array:
    """Indices up to a round number past `terms`, so that the axes hold still as the sum grows."""
    last = max(terms, next(end for end in (20, 100, 1000, 10**4, 10**6) if terms <= 1.01 * end))
    far = np.geomspace(20, last, 16).round().astype(int)
    return np.unique([*range(21), *far, *(far - 1), terms])


class Pictures(Screen[Numbers]):
    @cached_property
    def first(self) -> bool:
        return self.found.formula == "tomogram"

    @cached_property
    def noisy(self) -> bool:
        return self.found.data == "noisy"

    @cached_property
    def index(self) -> str:
        return "s" if self.first else "j"

    @cached_property
    def table(self) -> SeriesTable:
        """The series, a little past its last term."""
        series: Any = self.found.series
        rows = np.arange(self.found.dim + 2) if self.noisy else plotted_rows(series.terms)
        return series.table(rows) if self.first else series.table(rows, balanced=True)

    def _building(self, figure: Figure) -> Figure:
        return plots.so_far(figure, self.found.series.terms)

    def drawn(self) -> list[str]:
        return ["formula", "A", "inverse", "race", "sums", "conditions", "matrices"]

    @panel
    def formula(self) -> Figure:
        found, series = self.found, self.found.series
        latest = complex(self.table.contributions[self.table.at == series.terms][0])
        if self.first:
            return formulas.first(found.l, found.n, series.terms, latest, found.value)
        return formulas.second(found.s, found.l, found.n, series.terms, latest, found.value)

    @cached_property
    def tables(self) -> tuple[Figure, Figure]:
        found, now = self.found, self.found.series.terms
        if self.first:
            return formulas.toeplitz_pair(found.l, found.n, now)
        return formulas.single_pair(found.s, found.l, found.n, now)

    @panel
    def A(self) -> Figure:
        return self.tables[0]

    @panel
    def inverse(self) -> Figure:
        return self.tables[1]

    @panel
    def race(self) -> Figure:
        found, table = self.found, self.table
        used = table.at >= (found.n + found.l if self.first else found.n)
        runners = [
            ("weights b" if self.first else "weights", table.weights, PURPLE),
            ("data d" if self.first else "data", table.data * used, GREEN),
            ("terms", table.contributions, BLUE),
        ]
        if self.first and found.l and not self.noisy:
            band = formulas.rescaled_band(table, found.l, found.n)
            runners.insert(0, ("rescaled band |c|", band, GREY))
        title = "The race: weights × data = terms"
        return self._building(plots.race(title, table.at, runners, self.index))

    @panel
    def sums(self) -> Figure:
        found = self.found
        figure = plots.partial_sums(self.table, found.truth, self.index)
        if not self.noisy:
            rows = self.table.at
            if self.first:
                other = fx.single_series(found.state, found.s, found.l, found.n, 0)
                table, name = other.table(rows[rows <= 1001]), f"formula 2, s = {found.s}"
            else:
                table = fx.tomogram_series(found.state, found.l, found.n, 0).table(rows)
                name = "formula 1"
            plots.with_rival(figure, table, name)
        return self._building(figure)

    @panel
    def conditions(self) -> Figure:
        series, table = self.found.series, self.table
        if self.noisy:
            errors = [(None, table.partial_sums - self.found.truth, BLUE)]
            shown = plots.decay("Error of the sum", table.at, errors, self.index)
        else:
            holding = series.sufficient_condition, series.limit_condition
            shown = plots.conditions(table, *holding, self.index)
        shown["layout"]["shapes"].append(guide(x=series.terms))
        return shown

    @panel
    def matrices(self) -> Figure:
        found = self.found
        title = f"Density matrix, each element summed through {self.index} = {found.series.terms:,}"
        truth = found.state.matrix(found.dim)
        return plots.against_truth(title, truth, found.estimate, found.l, found.n).spanning(2)

    @panel
    def distribution(self) -> Figure:
        found = self.found
        probed = [maps.marks(found.points, 3)] if self.noisy else []
        title = f"Distribution {wording.g(found.s)}(z)"
        return maps.phase_space(title, found.z, found.distribution, overlays=probed)

    @cached_property
    def listed(self) -> SeriesTable:
        series: Any = self.found.series
        return series.table(most=102)

    @panel
    def data(self) -> Figure:
        title = "Data d<sub>s</sub>" if self.first else "Data: derivatives at r = 0"
        return plots.along_index(title, self.listed.at, self.listed.data, self.index)

    @panel
    def weights(self) -> Figure:
        return plots.along_index("Weights", self.listed.at, self.listed.weights, self.index)

    @panel
    def terms(self) -> Figure:
        listed = self.listed
        return plots.along_index("Terms of the series", listed.at, listed.contributions, self.index)

    def download(self) -> dict[str, Any]:
        columns = {key: value for key, value in self.listed._asdict().items() if value is not None}
        return (
            columns | {"remainders": self.listed.partial_sums - self.found.truth}
            if self.noisy
            else columns
        )

    def describe(self) -> tuple[str, str]:
        found = self.found
        if not self.noisy:
            sentence, tone = wording.outcome(found.series, self.index)
            capped = found.series.terms < found.terms
            if capped:
                sentence += " Here formula 2 stops at 10,000 terms."
            return sentence, tone
        name, truth = wording.element(found.l, found.n), number(found.truth)
        if found.n + found.l >= found.dim:
            return f"{name} = {truth} lies outside the matrix that is sought. Raise dim.", "caution"
        gain, lost = found.result.statistics["noise_gain"], found.state.lost_weight(found.dim)
        cut = f", and dim = {found.dim} leaves out {lost:.1%} of the state" if lost > 0.001 else ""
        return (
            f"From {found.shots:,} shots a point, {name} comes out as "
            f"<b>{number(found.value, 3)}</b>; the truth is <b>{truth}</b>. The formula "
            "<b>amplifies noise up to "
            f"{number(gain, 2) if gain > 1e6 or gain < 10 else f'{gain:,.0f}'} times</b>{cut}.",
            "good" if abs(found.value - found.truth) < 0.02 else "bad",
        )
