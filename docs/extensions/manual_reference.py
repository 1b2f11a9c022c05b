"""The API reference: autodoc, for the pinned names, with our plain-text docstrings marked up."""

import argparse
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from docutils import nodes
from interface import PINNED, RETURNED
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import fockexplore as fx
from fockexplore import cli, exercises, figures, widgets
from fockexplore.core.asymptotics.series import Series
from fockexplore.widgets.frame import recipes
from fockexplore.widgets.frame.state_picker import STATES

INTERFACE = PINNED.read_text("utf-8")
MODULES = {"fx": fx, "fx.states": fx.states, "fx.points": fx.points, "fx.theory": fx.theory}
MODULES |= {"widgets": widgets, "figures": figures, "exercises": exercises}
# What calls return, after the base that the three series share.
RESULTS = [
    Series,
    *sorted(RETURNED, key=lambda one: (not issubclass(one, Series), one.__name__)),
]
OF_STATES = {name for _, build in STATES.values() for name in recipes.parameters(build)}
ITEM = re.compile(r'((?:[a-z_]\w*|"\w+"|None)(?:, \w+)*): (.*)')
# A dashboard's docstring ends in these, which the reference gives as a table and as lists.
GENERATED = re.compile(r"\n\n(Settings|Presets|Plots):.*", re.S)
# What follows ^ or _ in a formula, once bars and underscores have been escaped.
SCRIPT = re.compile(
    r"\^(\{.*?\}|(?:max)?\((?:[^()]|\([^()]*\))*\)|\\\|.*?\||−\d/\d|−?(?:\d+|\w))"
    r"|\\_(min\(.*?\)|[KXρ]\b)"
)
PUBLIC_NAME = re.compile(r"((?:fx|widgets|figures|exercises)\.[\w.]+|[A-Za-z]+)(\(.*\))?")


def script(found: re.Match[str]) -> str:
    role, text = ("sup", found[1]) if found[1] else ("sub", found[2])
    # The brackets of a derivative's order belong to it.
    if text[0] == "{" or (text[0] == "(" and found.string[found.start() - 1] != "P"):
        text = text[1:-1]
    return rf"\ :{role}:`{text}`\ "


def inline(text: str) -> str:
    """Plain text as reStructuredText: only backticks are markup, so |ψ⟩ and stars stay."""
    parts = " ".join(text.split()).split("`")
    parts[::2] = [SCRIPT.sub(script, re.sub(r"([\\*|_])", r"\\\1", part)) for part in parts[::2]]
    parts[1::2] = [rf"\ ``{part}``\ " for part in parts[1::2]]
    return "".join(parts) + "\\ "


def code(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def items(text: str) -> str:
    """Lines of the form `name: meaning` as a list. Any other line continues the one before it."""
    entries: list[str] = []
    for line in re.sub(r"\. (?=[a-z_]+: )", ".\n", text).splitlines():
        if named := ITEM.match(line):
            entries.append(f"{code(named[1].split(', '))}: {named[2]}")
        else:
            entries[-1] += f" {line}"
    return "\n".join(f"- {inline(entry)}" for entry in entries)


def block(language: str, text: str) -> str:
    return f".. code-block:: {language}\n\n{textwrap.indent(text, '   ')}"


def marked_up(paragraph: str) -> str:
    if paragraph.lstrip().startswith(">>>"):
        return block("pycon", textwrap.dedent(paragraph))
    if paragraph.startswith(" ") and ">" in paragraph:  # kets as they are typed
        return block("text", textwrap.dedent(paragraph))
    if paragraph.startswith(" "):
        return "\n".join(f"| {inline(line)}" for line in paragraph.splitlines())
    if headed := re.fullmatch(r"([^\n]*):\n((?: [^\n]*\n?)+)(.*)", paragraph, re.S):
        heading, body, rest = headed.groups()
        heading = "Arguments" if heading == "Args" else heading
        parts = [f".. rubric:: {inline(heading)}", marked_up(textwrap.dedent(body)), inline(rest)]
        return "\n\n".join(parts if rest else parts[:2])
    return items(paragraph) if ITEM.match(paragraph) else inline(paragraph)


def mark_up(app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    text = GENERATED.sub("", "\n".join(lines)).strip()
    lines[:] = [*"\n\n".join(map(marked_up, filter(None, text.split("\n\n")))).splitlines(), ""]


def table(*rows: Iterable[str]) -> str:
    lines = ("   * - " + "\n     - ".join(map(inline, row)) for row in rows)
    return ".. list-table::\n   :header-rows: 1\n\n" + "\n".join(lines)


def pinned(pattern: str) -> list[str]:
    return list(dict.fromkeys(re.findall(f"^{pattern}", INTERFACE, re.M)))


def settings(kind: Any) -> Iterator[str]:
    """A dashboard's settings, but for those of the named states, which are listed once."""
    has_picker = issubclass(kind, widgets.StatePicker)
    rows = []
    for name, default in kind._usual().items():
        setting = kind._settings[name]
        if has_picker and name in OF_STATES and setting is getattr(widgets.StatePicker, name):
            continue
        allowed = setting.allowed or code(getattr(setting, "options", ()))
        if has_picker and name == "state":
            allowed = "Any state, or a name with its own settings: see `StatePicker`."
        rows.append([f"`{name}`", setting.label, allowed, f"`{default!r}`"])
    if rows:
        yield table(["setting", "meaning", "values", "default"], *rows)


def named_states() -> Iterator[str]:
    rows = ([f"`{n}`", words, code(recipes.parameters(f))] for n, (words, f) in STATES.items())
    yield table(["state", "meaning", "its settings"], *rows)
    own = {name: getattr(widgets.StatePicker, name) for name in sorted(OF_STATES)}
    rows = ([f"`{name}`", setting.label, setting.allowed] for name, setting in own.items())
    yield table(["setting", "meaning", "values"], *rows)


def is_described(member: Any) -> bool:
    member = getattr(member, "__func__", member)
    has_text = isinstance(member, property | cached_property) or inspect.isfunction(member)
    return has_text and bool(member.__doc__)


def described_class(name: str, kind: type, target: str) -> Iterator[str]:
    """Its docstring and settings, its members that have docstrings, and the names of the others."""
    short = kind.__name__
    public = [getattr(widgets, key) for key in widgets.__all__] + RESULTS
    above = [base for base in kind.__mro__[1:] if base in public]
    bases = [base for base in above if not any(base in other.__mro__[1:] for other in above)]
    inherited = {key for base in bases for key in dir(base)}
    owner = r"\w+Series" if kind is Series else rf"(?:\w+\.)?{short}"
    names = pinned(rf"{owner}\.(\w+)(?:\(|$)")
    if kind is Series:
        names = [key for key in names if hasattr(kind, key)]
    elif hasattr(kind, "_settings") and not bases:  # what all dashboards share is pinned once
        shared = pinned(r"widgets\.BaseExplorer\.(\w+)")
        names += [key for key in shared if hasattr(kind, key) and key not in names]
    own = [key for key in names if key in vars(kind) or key not in inherited]
    described = [key for key in own if is_described(inspect.getattr_static(kind, key, None))]
    (signature,) = pinned(rf"{re.escape(name)}(\(.*\))$") or ["()"]
    yield f".. autoclass:: {target}{signature.replace('<factory>', '...')}"

    parents = " and ".join(f"`{base.__name__}`" for base in bases)
    parts = [inline(f"It inherits from {parents}.")] if bases else []
    if hasattr(kind, "_settings"):
        parts += settings(kind)
    if kind is widgets.StatePicker:
        parts += named_states()
    lists = {
        "Presets": list(map(repr, getattr(kind, "presets", ()))),
        "Plots": pinned(f"{short} plot (.*)"),
        "Buttons": pinned(f"{short} tool (.*)"),
        "Numbers": pinned(rf"{short}\.numbers\.(.*)"),
        "Members" if not described else "Further members": [
            key for key in own if key not in {*described, *inherited}
        ],
    }
    parts += [f"**{title}:** {inline(code(found))}" for title, found in lists.items() if found]
    for key in described:
        is_property = isinstance(inspect.getattr_static(kind, key), property | cached_property)
        parts.append(f".. auto{'property' if is_property else 'method'}:: {key}")
    yield from (textwrap.indent(part, "   ") for part in parts)


def described_module(prefix: str) -> Iterator[str]:
    module = MODULES[prefix]
    full = f"fockexplore.{prefix}".replace(".fx", "")
    yield f".. py:module:: {full}"
    for key in sorted(module.__all__, key=str.lower):
        if inspect.isclass(thing := getattr(module, key)):
            yield from described_class(f"{prefix}.{key}", thing, key)
        elif callable(thing):
            yield f".. autofunction:: {key}"
    if module is exercises:
        yield inline(f"The exercises are {code(pinned('exercise (.*)'))}.")


def described_results() -> Iterator[str]:
    for kind in RESULTS:
        yield f".. py:currentmodule:: {kind.__module__}"
        yield from described_class(kind.__name__, kind, kind.__name__)


def described_commands() -> Iterator[str]:
    parser = cli._parser()
    (commands,) = (a.choices for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    for one in parser, *commands.values():
        one.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=88)
        yield f"{one.prog}\n{'-' * len(one.prog)}"
        yield block("text", one.format_help())


class Public(SphinxDirective):
    """`.. public:: fx.states` describes a module. It also takes `results` and `commands`."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        self.env.note_dependency(PINNED)
        others = {"results": described_results, "commands": described_commands}
        parts = others[name]() if name in others else described_module(name)
        return self.parse_text_to_nodes("\n\n".join(parts), allow_section_headings=True)


def full_name(text: str) -> str | None:
    """The reference's name for code such as `fx.read(path)`, `PartialSums` or `Plan`."""
    if not (found := PUBLIC_NAME.fullmatch(text)):
        return None
    name = found[1]
    if name in widgets.__all__:
        return f"fockexplore.widgets.{name}"
    for kind in RESULTS:
        if kind.__name__ == name:
            return f"{kind.__module__}.{name}"
    return f"fockexplore.{name.removeprefix('fx.')}" if "." in name else None


def link_names(app: Sphinx, page: nodes.document) -> None:
    """Make each public name in running text a link to its entry."""
    for literal in list(page.findall(nodes.literal)):
        if isinstance(literal.parent, nodes.paragraph) and (name := full_name(literal.astext())):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=name)
            literal.replace_self(link)
            link += literal


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("public", Public)
    app.connect("autodoc-process-docstring", mark_up)
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
