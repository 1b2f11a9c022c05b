"""Logins, foreign hosts and embedding, on servers that these tests start on loopback."""

import http.client
import shutil
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from browser import DRAWN, ROOT, fockexplore_server, jupyter_server, kernels
from courses import write_notebook

from fockexplore.serving import course

pytestmark = pytest.mark.server

TOKEN = "this-servers-token"
LOGGED_IN = {"Authorization": f"token {TOKEN}"}
VOILAS_ROUTES = [
    "voila/files/lab.png",
    "voila/tree",
    "voila/api/contents",
    "voila/static/voila.js",
    "voila/templates/lab/static/index.css",
    "voila/labextensions/anywidget/package.json",
]
OUR_ROUTES = ["fockexplore/files/lab.png", "fockexplore/plotly.js"]
PAGES = ["voila/render/index.ipynb", "fockexplore/course/index.ipynb"]


def fetched(site, mode, destination):
    return {"Sec-Fetch-Site": site, "Sec-Fetch-Mode": mode, "Sec-Fetch-Dest": destination}


LINK, FRAME = (fetched("cross-site", "navigate", part) for part in ("document", "iframe"))
UNWELCOME = [
    FRAME,
    fetched("cross-site", "no-cors", "image"),
    fetched("cross-site", "navigate", "object"),
    fetched("same-site", "no-cors", "empty"),  # another port of this computer
    fetched("none", "navigate", "document") | {"Sec-Purpose": "prefetch;prerender"},
    {"Referer": "http://other.invalid/", "Accept": "image/*"},
    {"Origin": "null", "Accept": "*/*"},
    {"Host": "other.invalid"},
]


def get(address, headers=(), method="GET"):
    """The status and the body, with no redirect followed."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=120)
    try:
        connection.request(method, parts.path, headers=dict(headers))
        reply = connection.getresponse()
        return reply.status, reply.read()
    finally:
        connection.close()


@contextmanager
def server_with_a_login(folder, arguments=None):
    course.copy_notebooks(home := folder / "home")
    shutil.copy(ROOT / "docs/pictures/lab.png", home)
    write_notebook(home / "shows.ipynb", "Shows\n\n![](lab.png)")
    variables = {"FOCKEXPLORE_COURSE": str(home)}
    with jupyter_server(home, folder, arguments=arguments, token=TOKEN, **variables) as started:
        yield started


@pytest.fixture(scope="module")
def binder_like(tmp_path_factory):
    with server_with_a_login(tmp_path_factory.mktemp("login")) as started:
        yield started


@pytest.fixture(scope="module")
def local():
    with fockexplore_server() as (process, folder):
        yield process, folder.removesuffix("voila/render/")


@pytest.mark.parametrize("route", VOILAS_ROUTES + OUR_ROUTES + PAGES)
def test_every_route_needs_the_login(binder_like, route):
    process, base = binder_like
    before = kernels(process)
    for stranger in {}, {"Authorization": "token wrong"}:
        assert get(base + route, stranger)[0] in (302, 403)
        assert get(base + route, stranger, "HEAD")[0] in (302, 403, 405)
    assert kernels(process) == before
    assert get(base + route, LOGGED_IN)[0] == 200


def test_installing_the_package_is_enough_to_guard_voilas_routes(tmp_path):
    with server_with_a_login(tmp_path, arguments=[]) as (_, base):
        picture = f"{base}voila/files/lab.png"
        assert get(picture) == (302, b"")
        assert get(picture, LOGGED_IN) == (200, (ROOT / "docs/pictures/lab.png").read_bytes())


@pytest.mark.parametrize("headers", UNWELCOME, ids=lambda headers: " ".join(headers.values()))
def test_an_embedded_request_or_a_foreign_host_gets_nothing(local, binder_like, headers):
    routes = {
        local: ["", PAGES[0], "voila/static/voila.js", "fockexplore/plotly.js"],
        binder_like: PAGES + OUR_ROUTES + VOILAS_ROUTES,
    }
    for (process, base), paths in routes.items():
        before = kernels(process)
        assert {get(base + path, LOGGED_IN | headers)[0] for path in paths} == {403}
        assert kernels(process) == before


@pytest.mark.parametrize(
    "headers",
    [
        LINK,
        fetched("none", "navigate", "document"),  # a bookmark
        fetched("same-origin", "navigate", "iframe"),  # JupyterLab's preview
        {"Referer": "http://other.invalid/", "Accept": "text/html,*/*"},
        {"Host": "localhost"},
    ],
    ids=lambda headers: " ".join(headers.values()),
)
def test_a_link_from_anywhere_opens(local, headers):
    status, page = get(local[1] + PAGES[0], headers)
    assert status == 200 and b"widget-view+json" in page


def test_an_administrator_can_allow_frames_and_nothing_else(tmp_path):
    policy = {"Content-Security-Policy": "frame-ancestors 'self' https://courses.invalid"}
    (own := tmp_path / "own").mkdir()
    shutil.copy(ROOT / "binder/jupyter_server_config.json", own)
    (path := own / "jupyter_server_config.py").write_text(
        f"c.ServerApp.tornado_settings = {{'headers': {policy}}}"
    )
    with server_with_a_login(tmp_path, [f"--config={path}"]) as (_, base):
        assert get(base + PAGES[1], LOGGED_IN | FRAME)[0] == 200
        assert get(base + PAGES[1], FRAME)[0] == 302
        assert get(base + PAGES[1], LOGGED_IN | UNWELCOME[1])[0] == 403


@contextmanager
def other_site(html):
    class Page(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(html.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Page) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.browser
def test_in_a_browser_another_site_can_link_but_not_embed(page, local):
    process, base = local
    address, before = f"{base}voila/render/explorer.ipynb", kernels(process)
    embedded = f"""
        <img src="{address}?1"><iframe src="{address}?2"></iframe>
        <script src="{address}?3"></script>
        <object data="{address}?4"></object><link rel="stylesheet" href="{address}?5">
        <img src="{base}"><a href="{address}">The explorer</a>"""
    with other_site(embedded) as site:
        page.goto(site)
        page.evaluate("address => fetch(address, {mode: 'no-cors'}).catch(() => {})", address)
        assert kernels(process) == before
        page.get_by_role("link").click()
        page.wait_for_function(DRAWN)
    assert len(set(kernels(process)) - set(before)) == 1
