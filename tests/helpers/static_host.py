"""A host of plain files on loopback, under a sub-path. The benchmarks use it too."""

import gzip
import mimetypes
import threading
from contextlib import contextmanager, suppress
from functools import lru_cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

from browser import open_dashboard

SUB_PATH = "/~a lecturer/optics/"
LIVE = "document.body.dataset.python === 'live'"


@lru_cache(maxsize=100)
def _gzipped(content):
    return gzip.compress(content, 6)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        host, path = self.server, unquote(urlsplit(self.path).path)
        name = path.removeprefix(SUB_PATH) or "index.html"
        if name.startswith("assets/packages-"):
            host.gives_python.wait()
        if not host.is_online:
            return
        if not path.startswith(SUB_PATH) or not (host.folder / name).is_file():
            host.missed.append(path)
            self.send_error(404)
            return
        content = (host.folder / name).read_bytes()
        self.send_response(200)
        if host.is_well_kept:
            self.send_header("Cache-Control", "max-age=600")
            self.send_header("Access-Control-Allow-Origin", "*")
            if not name.endswith((".bin", ".zip")):
                self.send_header("Content-Encoding", "gzip")
                content = _gzipped(content)
        if host.is_well_kept or name.endswith((".html", ".js", ".css")):
            self.send_header("Content-Type", mimetypes.guess_type(name)[0] or "text/plain")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        host.sent.append((name, len(content)))
        with suppress(OSError):  # the page has been left
            self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@contextmanager
def static_host(folder, is_well_kept=True):
    """A well-kept host sends the headers of GitHub Pages. The other kind knows three file types.

    Clear `gives_python` to hold that download back, or `is_online` to drop every connection.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as host:
        host.folder, host.is_well_kept, host.is_online = folder, is_well_kept, True
        host.sent, host.missed, host.gives_python = [], [], threading.Event()
        host.gives_python.set()
        host.address = f"http://127.0.0.1:{host.server_port}{SUB_PATH.replace(' ', '%20')}"
        threading.Thread(target=host.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield host
        finally:
            host.gives_python.set()
            host.shutdown()


def wait_until_live(page):
    page.wait_for_function(f"{LIVE} || document.body.dataset.python === 'failed'", timeout=120_000)
    assert page.evaluate(LIVE), page.inner_text(".fx-python")


def open_live(page, address):
    open_dashboard(page, address)
    wait_until_live(page)
