"""A reconstruction as one HTML page that needs no network."""

from html import escape

from ...core.states.base import State
from ...lab import markup
from ...lab.data.dataset import data_facts
from ...lab.estimate.result import Result
from ...lab.estimate.summary import element_rows, fit_facts
from ..theme import FONT, INK, ORANGE
from .results import result_figures

_STYLE = f"""
body {{ font-family: {FONT}; color: {INK}; max-width: 1200px; margin: 0 auto; padding: 16px; }}
.plots {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(340px, 1fr)); }}
.plots > div {{ min-width: 0; }}
.warning {{ border-left: 4px solid {ORANGE}; padding: 8px 12px; }}
th, td {{ padding: 2px 10px; text-align: right; overflow-wrap: anywhere; }}
"""


def report(result: Result, source: str, target: State | None = None) -> str:
    from plotly.offline import get_plotlyjs

    plots = "".join(
        figure.to_plotly()
        .update_layout(margin={"r": 20, "t": 70})
        .to_html(
            full_html=False,
            include_plotlyjs=False,
            default_height=340,
            config={"displaylogo": False},
        )
        for figure in result_figures(result, target).values()
    )
    warnings = "".join(f'<p class="warning">{escape(m)}</p>' for m in result.diagnostics.values())
    title = escape(f"State reconstructed from {source}")
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<style>{_STYLE}</style><script>{get_plotlyjs()}</script></head><body><h1>{title}</h1>"
        f"{markup.facts(data_facts(result.data) + fit_facts(result, target))}{warnings}"
        f'<div class="plots">{plots}</div><h2>Elements</h2>'
        f"{markup.table(['', 'Re', 'Im'], element_rows(result, result.dim))}</body></html>"
    )
