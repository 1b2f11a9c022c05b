"""A lesson as one printable page that needs no network."""

import ast
import re
from contextlib import chdir
from html import escape
from pathlib import Path
from typing import Any

import nbformat

from ...core.support.trust import collected_warnings
from ...figures.sheet import sheet
from ..frame.plot_view import asset, math_font
from ..lesson import prose
from ..lesson.lesson import Lesson
from ..lesson.step import Posed

_WIDTH = 700


def _run(notebook: Any, path: Path) -> Lesson:
    """Run the notebook's cells, as Voila would, until one has made a lesson."""
    scope: dict[str, Any] = {"__name__": "__main__"}
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type != "code" or "skip-execution" in cell.metadata.get("tags", ()):
            continue
        try:
            tree = ast.parse(re.sub(r"^[%!].*", "", cell.source, flags=re.M))
            if tree.body and isinstance(last := tree.body[-1], ast.Expr):
                tree.body[-1] = ast.Assign([ast.Name("_", ast.Store())], last.value)
            with chdir(path.parent):
                exec(compile(ast.fix_missing_locations(tree), path.name, "exec"), scope)
        except Exception as error:
            raise ValueError(
                f"Cell {number} of {path} failed: {error!r}. Mend it in Jupyter."
            ) from None
        if lesson := next((v for v in scope.values() if isinstance(v, Lesson)), None):
            return lesson
    raise ValueError(f"{path} makes no Lesson. Name a notebook that does.")


def _pictures(posed: Posed, solved: bool) -> str:
    figures = [shown for name, shown in posed.pictures(solved).items() if name != "veil"]
    if not figures:
        return ""
    plotted = sheet(figures, columns=2).to_plotly().update_layout(width=_WIDTH)
    return str(
        plotted.to_html(full_html=False, include_plotlyjs=False, config={"staticPlot": True})
    )


def _question(posed: Posed) -> str:
    if not (ask := posed.step.ask):
        return ""
    form = ask.form(posed.line)
    choices = "".join(f"<li>{words}</li>" for _, words in form.get("choices", ()))
    room = {
        "choice": f'<ul class="choices">{choices}</ul>',
        "click": "<p>On paper, mark it in the picture.</p>",
        "challenge": '<p class="room">Try this on the screen, and note what you set:</p>',
    }.get(form["kind"], '<p class="room">Your answer:</p>')
    return f'<p class="prompt">{posed.line(ask.prompt)}</p>{room}'


def _solution(posed: Posed) -> str:
    step, answer = posed.step, ""
    if posed.is_challenge:
        labels = {k: control.description for k, control in posed.explorer.controls.items()}
        moves = (f"{labels.get(k, k)} = {prose.written(v)}" for k, v in step.then.items())
        answer = f"<p><b>One way:</b> {escape('; '.join(moves))}</p>"
    elif step.ask:
        truth = posed.result(step.ask.model_answer(posed.after))["truth"]
        answer = f"<p><b>Answer:</b> {truth}</p>"
    changed = step.reveal or step.then
    explained = posed.html(step.explain, solved=True)
    explained += _pictures(posed, True) if changed else ""
    return f'<div class="solution">{answer}{explained}</div>'


def _section(posed: Posed, label: str, solutions: bool) -> str:
    step = posed.step
    asked = f"{posed.html(step.text)}{_pictures(posed, False)}{_question(posed)}"
    solved = _solution(posed) if solutions or not step.ask else ""
    return f"<section><h2>{label} {escape(step.title)}</h2>{asked}</section>{solved}"


def _prose(cell: Any) -> str:
    """A Markdown cell, less the links to other notebooks, which lead nowhere on paper."""
    text = re.sub(r"\[[^]]*\]\([^)]*\.ipynb\)( · )?", "", cell.source)
    return prose.html(text)


def handout(path: Path, solutions: bool) -> str:
    from plotly.offline import get_plotlyjs

    try:
        notebook = nbformat.read(path, 4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise ValueError(f"{path} is not a notebook. Name a .ipynb file, or a number.") from None
    with collected_warnings() as warnings:
        lesson = _run(notebook, path)
        labelled = [(f"{k}.", step) for k, step in enumerate(lesson.steps, 1)]
        labelled += [(f"Check {k}.", step) for k, step in enumerate(lesson.check, 1)]
        steps = [_section(Posed(step, lesson.explorer), k, solutions) for k, step in labelled]
    lesson.close()
    first = next(k for k, cell in enumerate(notebook.cells) if cell.cell_type == "code")
    above, below = (
        "".join(_prose(cell) for cell in cells if cell.cell_type == "markdown")
        for cells in (notebook.cells[:first], notebook.cells[first:])
    )
    title = escape(lesson.name) + (", with solutions" if solutions else "")
    warned = "".join(f"<p><small>Note: {escape(warning)}</small></p>" for warning in warnings)
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f"<style>{asset('handout.css')}{math_font()}</style><script>{get_plotlyjs()}</script></head>"
        f"<body>{above or f'<h1>{title}</h1>'}{''.join(steps)}{warned}"
        f'<div class="reading">{below}</div></body></html>'
    )
