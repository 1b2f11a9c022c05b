"""Serve plotly.js, so that a page can start it while its kernel is still starting.

This is also the Jupyter server extension, which serves the course as well. Without it, a page gets
plotly.js from its kernel.
"""

from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from tornado.web import authenticated

from .figures.plotly_js import gzipped_script
from .serving import course_pages
from .serving.access import guard_extension_routes


class _PlotlyHandler(JupyterHandler):
    @authenticated
    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Content-Encoding", "gzip")
        self.finish(gzipped_script())


def route(base_url: str = "/") -> tuple[str, Any]:
    return f"{base_url}fockexplore/plotly.js", _PlotlyHandler


def _load_jupyter_server_extension(server: Any) -> None:
    guard_extension_routes(server)
    # No page then fetches MathJax from the internet. Notebook 7 fails unless the address is text.
    for name, nothing in ("mathjax_url", "null"), ("mathjax_config", None):
        server.web_app.settings.setdefault(name, nothing)
    server.web_app.add_handlers(".*$", [route(server.base_url), *course_pages.routes(server)])
