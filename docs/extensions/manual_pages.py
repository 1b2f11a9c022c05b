"""What turns plain Markdown pages into a site, so that they need no directives of their own."""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

from fockexplore.support.mathml import mathml, unknown_tex

LOGGER = logging.getLogger(__name__)
LISTED_PAGE = re.compile(r"^- \[.*?\]\(([\w/-]+)\.(?:md|rst)\)", re.M)
LINK_TO_CODE = re.compile(r"\]\(\.\./([\w/]+\.py)\)")
PICTURE_OF_EXPLORER = re.compile(r"^!\[.*\]\(pictures/explorer\.png\)$", re.M)
LIVE_EXPLORER = """<iframe class="live-explorer" src="../explorer.html?embed=1" \
title="The explorer" allow="clipboard-write"></iframe>

This explorer is live. <a href="../index.html">Open the whole course</a>."""


def typeset(translator: HTML5Translator, node: nodes.Element) -> None:
    """A formula as MathML, by the lessons' own converter, so that it needs no script."""
    is_displayed = isinstance(node, nodes.math_block)
    markup = mathml(node.astext(), is_displayed)
    if unknown := unknown_tex(markup):
        LOGGER.warning("This TeX is not known: %s", ", ".join(unknown), location=node)
    translator.body.append(f'<div class="math">{markup}</div>' if is_displayed else markup)
    raise nodes.SkipNode


def keep_punctuation(app: Sphinx, page: nodes.document) -> None:
    """A browser would begin a line with the comma or full stop that follows a formula."""
    for formula in list(page.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith((",", ".", ":")):
            after.parent.replace(after, nodes.Text(after[1:]))
            formula.parent.replace(formula, together := nodes.inline(classes=["unbroken"]))
            together += [formula, nodes.Text(after[0])]


def look_for_the_course(app: Sphinx, config: Config) -> None:
    """The manual is beside the course if it is built into a folder of `fockexplore site`'s."""
    site = Path(app.outdir).parent
    marks = ".fockexplore-site.json", "explorer.html"
    config.beside_course = all((site / name).exists() for name in marks)


def navigation(text: str) -> Iterator[str]:
    """A hidden table of contents for each section that lists pages."""
    for section in text.split("\n## "):
        if pages := LISTED_PAGE.findall(section):
            heading = section.partition("\n")[0]
            caption = [] if heading.startswith("#") else [f":caption: {heading}"]
            yield "\n".join(["```{toctree}", ":hidden:", *caption, *pages, "```"])


def adapt(app: Sphinx, name: str, source: list[str]) -> None:
    text = LINK_TO_CODE.sub(r"](source/\1.html){.external}", source[0])
    if name in ("index", "api"):
        text = "\n\n".join([text, *navigation(text)])
    if name == "index" and app.config.beside_course:
        text = PICTURE_OF_EXPLORER.sub(LIVE_EXPLORER, text)
    source[0] = text


def pages_of_code(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """A page for each Python file that the manual links to, which a browser would only download."""
    docs = Path(app.srcdir)
    texts = (page.read_text("utf-8") for page in docs.glob("*.md"))
    for path in sorted({path for text in texts for path in LINK_TO_CODE.findall(text)}):
        code = (docs.parent / path).read_text("utf-8")
        listing = app.builder.highlighter.highlight_block(code, "python")
        body = f"<h1>{escape(Path(path).name)}</h1><p>{escape(path)}</p>{listing}"
        yield f"source/{path}", {"title": path, "body": body}, "page.html"


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
    app.add_config_value("beside_course", False, "env")
    app.connect("config-inited", look_for_the_course)
    app.connect("source-read", adapt)
    app.connect("doctree-read", keep_punctuation)
    app.connect("html-collect-pages", pages_of_code)
    return {"parallel_read_safe": True}
