"""An author's picture as part of a page, so that it shows on any server and in a handout."""

import mimetypes
import re
from base64 import b64encode
from contextlib import suppress
from html import escape, unescape
from pathlib import Path
from urllib.parse import unquote

MAX_BYTES = 10 * 10**6


def embedded(source: str, folder: Path) -> str | None:
    """The file as a data address, or None if it is no picture within the limit."""
    if source.startswith("data:image/"):
        return source
    path, kind = folder / unquote(source), mimetypes.guess_type(source)[0] or ""
    with suppress(OSError, ValueError):
        if kind.startswith("image/") and path.is_file() and path.stat().st_size <= MAX_BYTES:
            return f"data:{kind};base64,{b64encode(path.read_bytes()).decode()}"
    return None


def with_pictures(markup: str) -> str:
    """The HTML with each picture from the working folder embedded."""

    def replaced(match: re.Match[str]) -> str:
        source = unescape(match[2])
        return match[1] + escape(embedded(source, Path()) or source)

    return re.sub(r"""(<img\b[^>]*?\ssrc=["'])([^"']*)""", replaced, markup)
