"""The guide to the paper: each numbered statement, with its call, its dashboard and our remarks."""

from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import traitlets

from ..frame.assets import asset, math_font, widget_script
from ..frame.scripted import Scripted
from ..frame.snapshot import show_with_advice
from ..host import is_jupyterlite
from . import prose


class Statement(NamedTuple):
    number: str
    says: str
    """In Markdown with TeX, as is the `correction`."""
    call: str
    """It runs after `import fockexplore as fx` and `cat = fx.states.cat(1.5)`."""
    sight: str
    """What the link shows."""
    link: str
    plot: str
    """The one that shows the statement. The link has it marked."""
    correction: str = ""


def _in(notebook: str, explorer: str, settings: str = "") -> str:
    return "&".join(filter(None, [f"{notebook}.ipynb?fx=1&explorer={explorer}", settings]))


def _displace(settings: str) -> str:
    return _in("1_displace_and_count", "DisplaceExplorer", settings)


def _inverse(settings: str) -> str:
    return _in("3_infinite_inverse", "InversionExplorer", settings)


def _single(settings: str) -> str:
    return _in("6_one_distribution", "SingleExplorer", settings)


SECTIONS = {
    "Section 2: phase space observables": [
        Statement(
            "Equation (1)",
            r"The amplitude $\langle m|D(z)|n\rangle$ is a Gaussian times a Laguerre polynomial in "
            r"$r=|z|$, and its phase turns $m-n$ times as $z$ goes once round.",
            "fx.displacement(1 + 0.5j, 6)",
            "Its square, for m = 3 and n = 1",
            _displace("state=fock&photons=3&s=1&x=1&y=0&l=0"),
            "distribution",
        ),
        Statement(
            "Equation (2)",
            r"Carry a state $K$ over a region $X$ of phase space and add up. That gives the effect "
            r"$E(X)$, whose mean is the probability of an outcome in $X$.",
            "fx.Observable(1).effect(fx.Disc(1), 6)",
            "A region and its effect",
            _displace("x=1.5&y=0"),
            "effect",
        ),
        Statement(
            "Covariance",
            r"Displacing an effect only shifts its region: $D(w)E(X)D(w)^\dagger=E(X+w)$.",
            "fx.Observable(0).probability(cat.displaced(1j), fx.Disc(1, center=1j))",
            "Move a state and a region",
            _in("covariance", "CovarianceExplorer"),
            "after",
        ),
        Statement(
            "Lemma 1",
            r"If $K$ has finitely many levels, no two states give the same outcomes, because "
            r"$\operatorname{tr}[KD(w)]$ vanishes almost nowhere.",
            "fx.Observable(2).zero_circles()",
            "Where it vanishes",
            _in("2_one_observable", "CompletenessExplorer", "s=2"),
            "characteristic",
            "The proof speaks of finitely many zeros. They are whole circles, but those have no "
            "area, so the lemma stands.",
        ),
    ],
    "Section 3: inverting infinite matrices": [
        Statement(
            "Lemma 2",
            r"An upper triangular matrix with ones on its diagonal has the inverse "
            r"$I+(I-A)+(I-A)^2+\cdots$, in which each entry is a finite sum.",
            "fx.theory.neumann_sums([[1, -2, 1], [0, 1, -2], [0, 0, 1]])",
            "Add up the powers",
            _inverse("order=1"),
            "inverse",
        ),
        Statement(
            "Corollary 1",
            "Any diagonal without a zero will do as well, since each row can be divided by it.",
            "fx.theory.formal_inverse([[2, 1], [0, 3]])",
            "A diagonal of twos",
            _inverse("band=2+-1&order=6"),
            "inverse",
        ),
        Statement(
            "Lemma 3",
            r"(a) The inverse of a banded Toeplitz matrix is Toeplitz too, with a row of weights "
            r"$b_u$. (b) It gives a sequence $c$ back if a late weight times a late $c_m$ tends to "
            r"0, which we call the *limit condition*.",
            "fx.theory.toeplitz_series([1, -2], lambda m: 0.6**m, 0, 20)",
            "The condition failing",
            _inverse("band=1+-2&order=6&q=0.6"),
            "conditions",
        ),
    ],
    "Section 4: the distributions of the number states": [
        Statement(
            "Equation (3)",
            r"The element $\rho_{mn}$ enters $G^{(s)}$ with a function $f^s_{nm}$ of the radius, "
            r"times a wave that goes round $m-n$ times. So mode $l$ holds only band $l$.",
            "fx.theory.radial_function(s=0, n=0, m=3, r=1.2)",
            "One element, one mode",
            _displace("state=superposition&upper=3&s=0&x=1.2&y=0&l=3"),
            "mode",
        ),
        Statement(
            "Equation (4)",
            r"The $G^{(s)}$ are the Taylor coefficients in $\lambda$ of $W^\lambda/(1-\lambda)$, "
            r"and lossy counters measure $W^\lambda$.",
            "fx.theory.number_from_lambda([0.5, 0.54, 0.56], [0, 0.1, 0.2], s=0).value",
            "Extrapolate in λ",
            _in("7_real_detectors", "DetectorExplorer", "source=exact"),
            "coefficients",
        ),
    ],
    "Section 4.2: formula 1, from every s": [
        Statement(
            "Equation (5)",
            r"On a ring that shrinks to the origin, mode $l$ leaves a datum $d_s$ that holds at "
            r"most $l+1$ elements of band $l$.",
            "fx.theory.tomogram_matrix(l=2, dim=6)",
            "From a ring to the data",
            _in("4_tomogram", "TomogramExplorer", "shots=0"),
            "limit",
            r"The paper keeps only $s\ge l$. The limit exists for $s<l$ too, and with those data a "
            "finite sum is exact for every state. *Better sums* derives it.",
        ),
        Statement(
            "Equation (6)",
            r"If $m^{3l/2-1}\rho_{m,m-l}$ tends to 0, the limit condition holds and formula 1 is "
            r"sure to work.",
            "fx.tomogram_series(fx.states.power_law(), 2, 1, 100).sufficient_condition",
            "It fails, yet the sum works",
            _in("5_series_fails", "ConvergenceExplorer", "l=2"),
            "sufficient",
            r"The $1/n$ state in the remark after (7) is normalised by $\sqrt6/\pi$, and not by "
            r"its inverse. It breaks this condition from $l=2$, but the formula only from $l=4$.",
        ),
        Statement(
            "Equation (7)",
            r"**Formula 1.** The element $\rho_{n+l,n}$ is a series in the data from $s=n+l$ "
            r"upwards, with weights from Pascal's triangle.",
            "fx.tomogram_series(cat, l=2, n=0, terms=20).value",
            "Sum it, term by term",
            _in("explorer", "Explorer"),
            "formula",
        ),
    ],
    "Section 4.3: formula 2, from one s": [
        Statement(
            "Equation (8)",
            r"Each element of band $l$ enters mode $l$ of $W^\lambda$ through a kernel "
            r"$K^\lambda_{n,n+l}(r)$, which has a closed form.",
            "fx.theory.lambda_kernel(1.0, 0.5, 4)",
            "One photon, at λ = ½",
            _in("7_real_detectors", "DetectorExplorer", "efficiency=0.5&shots=100000&x=0"),
            "density",
        ),
        Statement(
            "Lemma 4",
            r"The Taylor coefficients of $(1-\lambda)^p\lambda^q$ are signed binomials (a). With a "
            r"further factor $e^{\lambda x}$ they are polynomials in $x$ (b).",
            "fx.theory.exponential_derivative(s=3, p=3, q=1, x=2)",
            "Both parts",
            _in("lemma_4", "DerivativeExplorer"),
            "coefficients",
        ),
        Statement(
            "Equation (9)",
            r"For even $l$, each derivative at 0 of $e^xG^{(s)}_l(\sqrt x)$ holds at most $2s+1$ "
            r"elements of the band, so the system is triangular.",
            "fx.theory.single_coefficient(s=1, l=2, t=2, n=0, exact=True)",
            "The derivatives, and A",
            _single("state=even&levels=4&l=2"),
            "derivatives",
        ),
        Statement(
            "Equation (10)",
            r"**Formula 2**, for even $l$. The inverse $B$ takes those derivatives back to the "
            r"band of a finite state.",
            "fx.single_series(cat, s=1, l=2, n=0, terms=20).value",
            "Sum it, term by term",
            _in("explorer", "Explorer", "formula=single&state=random&levels=6&terms=8"),
            "formula",
            "The paper leaves infinite states open. By an asymptotic argument of ours the series "
            "can diverge. The manual proves that a smooth cut-off mends that for every state.",
        ),
        Statement(
            "Equation (11)",
            r"For odd $l$ the same holds, once a factor $\sqrt x$ is dealt with.",
            "fx.single_series([0.6, 0.8], 2, 1, 0, 3).derivatives(printed=True)",
            "What the misprint does",
            _single("state=superposition&l=1&s=2&factor=printed"),
            "polynomial",
            r"The paper multiplies by $\sqrt x$. Its own closed form belongs to *dividing* by it.",
        ),
        Statement(
            "Equation (12)",
            r"**Formula 2**, for odd $l$.",
            "fx.single_series([0.6, 0.8], s=2, l=1, n=0, terms=3).value",
            "The corrected formula",
            _single("state=superposition&l=1&s=2"),
            "band",
            r"It has the misprint of (11). As printed it gives $\rho_{10}=s$ for "
            r"$(|0\rangle+|1\rangle)/\sqrt2$, where the truth is $\tfrac12$.",
        ),
        Statement(
            "Equation (13)",
            r"The worked example: the populations of a mixture of three number states, from "
            r"$G^{(1)}$ alone.",
            "fx.single_matrices(s=1, l=0, dim=6, exact=True)",
            "The example's A and B",
            _single("state=three_level&s=1&l=0"),
            "B",
        ),
    ],
}


def _html(statement: Statement) -> str:
    text = prose.html(statement.says)
    if statement.correction:
        text += f'<p class="fx-correction">{prose.inline_html(statement.correction)}</p>'
    mark = urlencode(
        {"plot": statement.plot, "statement": f"{statement.number} · {statement.sight}"}
    )
    address = f"{statement.link}&{mark}"
    link = f'<a href="{escape(address)}">{escape(statement.sight)} →</a>'
    # A lecturer's course may have the guide without that lesson.
    if Path("guide.ipynb").exists() and not Path(statement.link.partition("?")[0]).exists():
        link = ""
    return (
        f"<section><h3>{statement.number}</h3><div>{text}<code>{escape(statement.call)}</code>"
        f"</div>{link}</section>"
    )


class PaperGuide(Scripted):
    """Each numbered equation and lemma of the paper, with a call and a link to a dashboard."""

    _esm = widget_script("guide.js")
    _css = asset("theme.css", "guide.css") + math_font()
    _html = traitlets.Unicode()
    _in_jupyterlite = traitlets.Bool(is_jupyterlite())

    def __init__(self) -> None:
        sections = (
            f"<h2>{heading}</h2>{''.join(map(_html, statements))}"
            for heading, statements in SECTIONS.items()
        )
        super().__init__(_html="".join(sections))

    def _ipython_display_(self) -> None:
        show_with_advice(self)

    def __repr__(self) -> str:
        return "<PaperGuide: run this cell in Jupyter for the guide>"
