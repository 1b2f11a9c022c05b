"""The types under which a server sends the files of a page."""

import mimetypes

_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".html": "text/html",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


def set_media_types() -> None:
    """On Windows, Python takes these from the registry, where a program may have changed them.

    A browser refuses to run a script that comes as text/plain, and then no widget loads.
    """
    for ending, media_type in _TYPES.items():
        mimetypes.add_type(media_type, ending)
