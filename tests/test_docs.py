"""The manual's examples and links. tests/serving/site/test_manual.py tests it as a site."""

import doctest
import importlib
import operator
import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

import fockexplore as fx
from fockexplore.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def examples(page):
    """(language, text) for each block of Python, and each command that needs no server."""
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
        if language in ("python", "pycon"):
            yield language, text
        elif language == "sh":
            runnable = r"^fockexplore ((?:reconstruct|plan|lessons|workbooks|handout) .*)"
            yield from ((language, command) for command in re.findall(runnable, text, re.M))


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
@pytest.mark.seconds
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(fx.example_file("counts"), tmp_path)
    scope = {"__name__": "__main__"}
    for number, (language, text) in enumerate(examples(page)):
        if language == "sh":
            assert main(shlex.split(text)) == 0
        elif language == "python":
            # From a file, so that an explorer can show the source of its recipe.
            (path := tmp_path / f"example{number}.py").write_text(text, encoding="utf-8")
            exec(compile(text, path, "exec"), scope)
        else:
            session = doctest.DocTestParser().get_doctest(text, scope, page.name, None, 0)
            assert not doctest.DocTestRunner(verbose=False).run(session, clear_globs=False).failed
            scope = session.globs


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")


def test_the_table_of_equations_leads_to_functions_that_cite_them():
    text = (ROOT / "docs/formulas.md").read_text("utf-8")
    rows = re.findall(r"^\| (\(.*?|Lemma \d|Corollary 1) \|.*?\|(.*?)\| (`.*) \|$", text, re.M)
    cited = []
    for statements, file, functions in rows:
        if file.strip():
            module = importlib.import_module("fockexplore.core." + re.search(r"\w+", file)[0])
        for name in re.findall(r"`(.*?)`", functions):
            docstring = operator.attrgetter(name)(module).__doc__
            assert all(statement in docstring for statement in statements.split(", ")), name
        cited += statements.split(", ")
    assert len(set(cited)) == 13 + 4 + 1


def test_the_citation_names_the_papers_authors_and_the_readme_and_index_link_it():
    paper = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["preferred-citation"]
    for page in PAGES[0], ROOT / "notebooks/index.ipynb":
        text = page.read_text("utf-8")
        assert f"[*{paper['title']}*]({paper['url']})" in text
        assert all(author["family-names"] in text for author in paper["authors"])


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*$", PAGES[0].read_text("utf-8"), re.M)
    assert command in (ROOT / ".ci/run").read_text().splitlines()
