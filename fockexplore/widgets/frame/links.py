"""Settings as the query of a web address."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...support import checks
from .settings import Setting

VERSION = "1"
# Stands for a state that was given as an object.
FROM_PYTHON = "yours"
_MAX_LENGTH = 8000
# What the guide, servers, mailers and social sites add. None is taken for a misspelt setting.
_FOREIGN = re.compile(
    r"plot|statement|token|theme|present|embed|template|redirects|reset|path|ref|source|src|si|lang|.*clid"
    r"|(utm|mc|mtm|pk)?_.*"
)


def encode(explorer: str, values: Mapping[str, Any]) -> str:
    """Every setting is written, so that a link outlives a change of defaults."""
    plain = {k: v if isinstance(v, str | int | float) else FROM_PYTHON for k, v in values.items()}
    return urlencode({"fx": VERSION, "explorer": explorer, **plain})


def _parameters(link: str) -> dict[str, str]:
    first, *rest = link.partition("#")[0].split("?")
    is_address = rest and ("/" in first or "=" not in first)
    # A mailer may add its parameters after a second question mark.
    query = "&".join(rest if is_address else [first, *rest])
    return dict(parse_qsl(query, keep_blank_values=True))


def _fields(link: str) -> dict[str, str]:
    if not isinstance(link, str) or len(link) > _MAX_LENGTH:
        raise ValueError(f"A link is text of at most {_MAX_LENGTH:,} characters. Copy it again.")
    fields = _parameters(link)
    is_for_binder = "urlpath" in fields and "fx" not in fields
    return _parameters(fields["urlpath"]) if is_for_binder else fields


def _refuse_misspellings(names: Collection[str], settings: Collection[str]) -> None:
    """Any other name that is no setting was added on the way, and does no harm."""
    left_out = [name for name in settings if name not in names]
    for name in names:
        if name in settings or _FOREIGN.fullmatch(name):
            continue
        # A slip in a name leaves its setting out, so there a slighter likeness is enough.
        meant = get_close_matches(name.lower(), left_out, 1, 0.6)
        if meant := meant or get_close_matches(name.lower(), settings, 1, 0.8):
            raise ValueError(
                f"A setting in the link is misspelt: {checks.brief(name)}. Is it {meant[0]!r}?"
            )
        if len(left_out) == len(settings):  # or the link would do nothing, and not say why
            checks.choice("A setting in the link", name, settings)


def dashboard_of(link: str) -> str:
    return _parameters(link).get("explorer", "")


def is_for_another(link: str, explorer: str) -> bool:
    """A page may hold several explorers, and all of them see its address."""
    return _fields(link).get("explorer", explorer) != explorer


def decode(link: str, explorer: str, settings: Mapping[str, Setting]) -> dict[str, Any]:
    fields = _fields(link)
    if "fx" not in fields:
        raise ValueError(
            "This is not a link to settings: it has no fx=. Copy the whole link again."
        )
    if (version := fields.pop("fx")) != VERSION:
        raise ValueError(
            f"The link has format {checks.brief(version)}, and this fockexplore reads format "
            f"{VERSION}. Copy the link again, or upgrade fockexplore."
        )
    checks.choice("The link's explorer", fields.pop("explorer", explorer), [explorer])
    _refuse_misspellings(fields, settings)
    return {name: settings[name].parse(text) for name, text in fields.items() if name in settings}
