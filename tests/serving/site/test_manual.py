"""The manual as a site: built by the Pages workflow's own command, beside the course."""

import html
import re
import shlex
import shutil
import sys
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
import yaml
from browser import ROOT, offline_page
from environments import run
from interface import PINNED
from playwright.sync_api import expect
from static_host import LIVE, static_host

pytestmark = [pytest.mark.sphinx, pytest.mark.network]

WORKFLOW = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/site.md").read_text("utf-8"), re.S)[1]
LISTED = re.compile(r"(?:fx\.)?([\w.]+) (?:preset|plot|tool|option|method) ([^(]*)")
FORMULA = "math[display=block]"


def build(docs, folder):
    """The workflow's last command, in a `folder` that stands for the repository."""
    steps = yaml.safe_load(WORKFLOW)["jobs"]["publish"]["steps"]
    program, *arguments = shlex.split([step["run"] for step in steps if "run" in step][-1])
    assert program == "sphinx-build"
    arguments[arguments.index("docs")] = docs
    run(sys.executable, "-m", "sphinx", "-q", *arguments, cwd=folder)
    return folder / "public"


@pytest.fixture(scope="module")
def public(site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(site, folder / "public")
    return build(ROOT / "docs", folder)


@pytest.fixture
def address(public):
    with static_host(public) as host:
        yield f"{host.address}manual/"
        assert not host.missed


@cache
def markup(path):
    return path.read_text("utf-8")


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def test_search_finds_a_guide_and_a_function(page, address):
    for query, found in ("gradebook", "Teach a class"), ("twin_states", "theory.twin_states"):
        page.goto(f"{address}tutorial.html")
        page.locator("input.sidebar-search").fill(query)
        page.keyboard.press("Enter")
        page.locator("ul.search a", has_text=found).first.click()
        expect(page.locator("article")).to_contain_text(query)


def test_a_formula_is_typeset(page, address):
    page.goto(f"{address}formulas.html")
    above, below = (
        part.bounding_box() for part in page.locator(f"{FORMULA} mfrac").first.locator("> *").all()
    )
    assert above["y"] + above["height"] <= below["y"]
    page.wait_for_function(
        "[...document.fonts].some(font => font.family === 'fx-math' && font.status === 'loaded')"
    )


def test_no_page_scrolls_sideways_on_a_phone_or_fetches_from_outside(browser, public, address):
    manual = public / "manual"
    pages = [*manual.glob("*.html"), *manual.glob("api/*.html")]
    assert len(pages) > 30
    with offline_page(browser, {"width": 390, "height": 800}) as page:
        for name in sorted(path.relative_to(manual).as_posix() for path in pages):
            page.goto(address + name)
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, name
        assert not page.outside and not page.crashes


def test_the_front_page_embeds_the_live_explorer(page, address):
    page.goto(f"{address}index.html")
    frame = page.locator("iframe").element_handle().content_frame()
    frame.wait_for_function(f"document.body && {LIVE}", timeout=120_000)
    frame.get_by_role("button", name="Wrong value").click()
    expect(frame.locator(".fx-sentence")).to_contain_text("wrong limit")


def test_alone_it_shows_a_picture_instead_and_unknown_tex_stops_the_build(tmp_path):
    docs = tmp_path / "docs"
    shutil.copytree(ROOT / "docs", docs, ignore=shutil.ignore_patterns("api", "*.md"))
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    (docs / "index.md").write_text("# Alone\n\n![It](pictures/explorer.png)\n\n$\\vev{x}$\n")
    with pytest.raises(AssertionError, match=r"This TeX is not known: \\vev"):
        build(docs, tmp_path)
    front = markup(tmp_path / "public/manual/index.html")
    assert "explorer.png" in front and "<iframe" not in front


def test_every_link_leads_somewhere_and_no_markup_is_left(public):
    manual = public / "manual"
    for path in *manual.glob("*.html"), *manual.glob("api/*.html"):
        for link in map(urlsplit, re.findall(r'(?:href|src)="([^"]*)"', markup(path))):
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file(), (path.name, link)
                assert not link.fragment or f'id="{link.fragment}"' in markup(target), link
        prose = re.sub(r"<(pre|code|script|style)\b.*?</\1>", "", markup(path), flags=re.S)
        assert not re.search(r"[`$\\]|>>>", words(prose)), path.name


def test_the_reference_has_every_pinned_name(public):
    pages = "".join(map(markup, (public / "manual/api").glob("*.html")))
    entries = {}
    for entry in re.split(r'<dl class="py (?:class|function|exception)"', pages)[1:]:
        name = re.search(r'id="fockexplore\.([\w.]+)"', entry)[1]
        entries[name] = words(entry.partition("</article>")[0])

    def text(name):
        """A name's entry, with those that it refers to for the rest."""
        found = [name] if name in entries else [k for k in entries if k.endswith(f".{name}")]
        assert found, f"{name} has no entry."
        parents = re.search(r"It inherits from (.*?)\.", entries[found[0]])
        bases = parents[1].split(" and ") if parents else []
        return " ".join([entries[found[0]], *map(text, bases)])

    everything = words(pages)
    for line in PINNED.read_text("utf-8").splitlines():
        if flag := re.match(r"fockexplore .*?(--[\w-]+)", line):
            assert flag[1] in everything, line
        elif listed := LISTED.match(line):
            assert listed[2] in text(listed[1]), line
        elif dotted := re.match(r"(?:fx\.)?(\w[\w.]*)(?:\(|:|$)", line):
            owner, _, member = dotted[1].replace(".numbers.", ".").rpartition(".")
            if dotted[1] not in entries:
                assert re.search(rf"\b{member}\b", text(owner) if owner else everything), line
