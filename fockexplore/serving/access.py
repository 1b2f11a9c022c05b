"""Who may use our routes and Voila's: the server's own user, on a page of their own or by a link.

Voila serves files and scripts with no login, and starts a kernel for any request for a notebook,
even one that another site makes with an <img> tag. This module is a Jupyter server extension that
puts the same checks in front of all those routes. Installing the package switches it on.
"""

import re
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from jupyter_server.base.handlers import JupyterHandler
from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RequestHandler, StaticFileHandler, authenticated

from .media_types import set_media_types

_REFUSAL = "This server does not let other sites embed its pages. Open the address in a new tab."


def _is_embedded(request: HTTPServerRequest, frames_allowed: bool) -> bool:
    """Whether another site asks for this as a part of its own page, and not by a link.

    Browsers say so in the Fetch Metadata headers (https://www.w3.org/TR/fetch-metadata/).
    """
    headers = request.headers
    if (site := headers.get("Sec-Fetch-Site")) is None:
        # Old browsers, and all browsers on plain HTTP beyond loopback, leave those headers out.
        source = headers.get("Origin") or headers.get("Referer")
        is_foreign = source is not None and urlsplit(source).netloc != request.host
        return is_foreign and "text/html" not in headers.get("Accept", "")
    if site == "same-origin":
        return False
    # A prefetch looks like a followed link, but any site can ask for one unseen.
    if "prefetch" in headers.get("Sec-Purpose", ""):
        return True
    destinations = ("document", "iframe") if frames_allowed else ("document",)
    return site != "none" and headers.get("Sec-Fetch-Dest") not in destinations


def _allows_frames(content_security_policy: str) -> bool:
    """Whether the server's administrator has named other sites that may frame its pages."""
    found = re.search(r"frame-ancestors([^;]*)", content_security_policy)
    return found is not None and bool(set(found[1].split()) - {"'self'", "'none'"})


class _Guard(JupyterHandler):
    async def prepare(self, **options: Any) -> None:  # type: ignore[override]
        if _is_embedded(self.request, _allows_frames(self.content_security_policy)):
            self.current_user = None
            self.set_status(403)
            self.finish({"message": _REFUSAL})
            return
        await super().prepare(**options)  # which refuses a foreign Host, and finds the user
        if not self._finished:
            authenticated(lambda handler: None)(self)


class _FileGuard(_Guard):
    def check_xsrf_cookie(self) -> None:
        """JupyterHub would ask for an XSRF token even to read a font, and no page can send one."""
        if self.request.method not in ("GET", "HEAD"):
            super().check_xsrf_cookie()


@cache
def _guarded(handler: type[RequestHandler]) -> type[RequestHandler]:
    if issubclass(handler, _Guard):
        return handler
    guard = _FileGuard if issubclass(handler, StaticFileHandler) else _Guard
    # It keeps its own error page: Jupyter's needs settings that a Voila server lacks.
    return type(handler.__name__, (guard, handler), {"write_error": handler.write_error})


def guard_routes(application: Application, *prefixes: str) -> None:
    """Guard each route whose path starts with one of the prefixes, whenever it is added."""
    unguarded = application.get_handler_delegate

    def delegate(request: HTTPServerRequest, handler: Any, *rest: Any, **named: Any) -> Any:
        if request.path.startswith(prefixes):
            handler = _guarded(handler)
        return unguarded(request, handler, *rest, **named)

    application.get_handler_delegate = delegate  # type: ignore[assignment, method-assign]


def guard_extension_routes(server: Any) -> None:
    """For a Jupyter server, in which Voila and fockexplore are extensions."""
    guard_routes(server.web_app, f"{server.base_url}voila/", f"{server.base_url}fockexplore/")


def _load_jupyter_server_extension(server: Any) -> None:
    guard_extension_routes(server)
    set_media_types()
