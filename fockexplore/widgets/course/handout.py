"""A lesson as one printable page that needs no network."""

import re
from html import escape
from pathlib import Path
from typing import Any

from ...catalogue.markdown import rendered_cell
from ...catalogue.notebooks import markdown_cells, read_notebook
from ...catalogue.pictures import with_pictures
from ...support.trust import collected_warnings
from ..frame.assets import asset, math_font
from ..lesson import prose
from ..lesson.lesson import Lesson
from ..lesson.step import Posed, blamed_on, drawing_name
from .running import lesson_of


def _pictures(posed: Posed, solved: bool) -> list[str]:
    """The step's figures, each as JSON."""
    from plotly.io.json import to_json_plotly

    figures = (shown for name, shown in posed.pictures(solved).items() if name != "veil")
    # A figure's span depends on its neighbours, and would hide that it has been printed already.
    return [to_json_plotly(shown.spanning(1), engine="json") for shown in figures]


def _grid(pictures: list[str]) -> str:
    listed = escape(f"[{','.join(pictures)}]")
    return f'<div class="fx-grid" data-figures="{listed}"></div>' if pictures else ""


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


def _truth(posed: Posed) -> str:
    ask = posed.step.ask
    return posed.result(ask.model_answer(posed.after))["truth"] if ask else ""


def _solution(posed: Posed, printed: list[str]) -> str:
    step, answer = posed.step, ""
    if posed.is_challenge:
        labels = {k: control.description for k, control in posed.explorer.controls.items()}
        moves = (f"{labels.get(k, k)} = {prose.written(v)}" for k, v in step.then.items())
        answer = f"<p><b>One way:</b> {escape('; '.join(moves))}</p>"
    elif step.ask:
        answer = f"<p><b>Answer:</b> {_truth(posed)}</p>"
    explained = posed.html(step.explain, solved=True)
    explained += _grid([new for new in _pictures(posed, True) if new not in printed])
    return f'<div class="solution">{answer}{explained}</div>'


def _section(posed: Posed, label: str, solutions: bool) -> str:
    step, pictures = posed.step, _pictures(posed, False)
    asked = f"{posed.html(step.text)}{_grid(pictures)}{_question(posed)}"
    solved = _solution(posed, pictures) if solutions or not step.ask else ""
    heading = f"{label} {escape(step.title)}" + " (optional)" * step.optional
    return f"<section><h2>{heading}</h2>{asked}</section>{solved}"


def _sections(lesson: Lesson, solutions: bool, student: str = "") -> str:
    """For a `student`, only the check, with the numbers that their name draws on the screen."""
    labelled = [] if student else [(f"{k}.", step) for k, step in enumerate(lesson.steps, 1)]
    labelled += [(f"Check {k}.", step) for k, step in enumerate(lesson.check, 1)]
    sections = []
    for label, step in labelled:
        with blamed_on(step):
            posed = Posed(step, lesson.explorer, drawing_name(student))
            sections.append(_section(posed, label, solutions))
    return "".join(sections)


def _class_set(lesson: Lesson, solutions: bool, names: list[str]) -> tuple[str, str]:
    """A sheet for each name, and the key to them all."""
    if not lesson.check:
        raise ValueError("It has no check, so every student's sheet would be the same.")
    title, sheets = escape(lesson.name), ""
    rows = [["", *(escape(step.title) for step in lesson.check)]]
    for name in names:
        sheet = _sections(lesson, solutions, name)
        sheets += f"<article><h1>{title}<br>{escape(name)}</h1>{sheet}</article>"
        posed = (Posed(step, lesson.explorer, drawing_name(name)) for step in lesson.check)
        rows.append([escape(name), *map(_truth, posed)])
    key = "".join(f"<tr><td>{'<td>'.join(row)}" for row in rows)
    return sheets, f'<h1>{title}: the key</h1><table class="key">{key}</table>'


def _prose(cells: list[dict[str, Any]]) -> str:
    """The Markdown cells, less the links to other notebooks, which lead nowhere on paper."""
    parts = []
    for cell in markdown_cells(cells):
        text = re.sub(r"\[[^]]*\]\(index\.ipynb\)( · )?", "", cell["source"])
        text = re.sub(r"\[([^]]*)\]\([^)]*\.ipynb[^)]*\)", r"\1", text)
        parts.append(rendered_cell(cell | {"source": text}))
    # On paper, nothing can be unfolded.
    return with_pictures("".join(parts)).replace("<details", "<details open")


def _page(title: str, body: str) -> str:
    from plotly.offline import get_plotlyjs

    style = asset("theme.css", "panels.css", "handout.css") + math_font()
    script = asset("handout.js")
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f'<style>{style}</style><script>{get_plotlyjs()}</script><script type="module">{script}'
        f'</script></head><body><main class="fx-dashboard">{body}</main></body></html>'
    )


def handout(path: Path, solutions: bool, names: list[str]) -> list[str]:
    """The lesson's page or, for a class's `names`, the page of their sheets and that of the key."""
    try:
        cells = read_notebook(path)["cells"]
        with collected_warnings() as warnings, lesson_of(path) as lesson:
            if not lesson:
                raise ValueError("It makes no Lesson. Name a notebook that does.")
            title = escape(lesson.name) + (", with solutions" if solutions else "")
            if names:
                return [_page(title, body) for body in _class_set(lesson, solutions, names)]
            first = next(k for k, cell in enumerate(cells) if cell["cell_type"] == "code")
            steps = _sections(lesson, solutions)
            above, below = _prose(cells[:first]) or f"<h1>{title}</h1>", _prose(cells[first:])
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    warned = "".join(f"<p><small>Note: {escape(warning)}</small></p>" for warning in warnings)
    return [_page(title, f'{above}{steps}{warned}<div class="reading">{below}</div>')]
