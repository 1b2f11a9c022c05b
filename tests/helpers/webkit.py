"""Debian's WebKitGTK, the engine of Safari, through its WebDriver on a virtual screen."""

import json
import os
import shutil
import signal
import subprocess
import urllib.request
from contextlib import contextmanager

from browser import answers, free_port, wait_until

WEBKIT = shutil.which("xvfb-run") and shutil.which("WebKitWebDriver")


def _ask(address, body, method="POST"):
    request = urllib.request.Request(address, json.dumps(body).encode(), method=method)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(request, timeout=120) as reply:
        return json.load(reply)["value"]


class _Session:
    """As much of Marionette's session as `firefox.Tab` needs."""

    def __init__(self, address):
        self.address = address

    def navigate(self, url):
        _ask(f"{self.address}/url", {"url": url})

    def execute_script(self, script, arguments, sandbox):
        return _ask(f"{self.address}/execute/sync", {"script": script, "args": arguments})


@contextmanager
def webkit_session(home):
    """All but loopback goes to a proxy that is not there."""
    driver, nowhere = f"http://127.0.0.1:{(port := free_port())}", f"127.0.0.1:{free_port()}"
    proxy = {"proxyType": "manual", "httpProxy": nowhere, "sslProxy": nowhere}
    wanted = {"alwaysMatch": {"proxy": proxy | {"noProxy": ["127.0.0.1"]}}}
    command = ["xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", WEBKIT, f"--port={port}"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | {"HOME": str(home)}
    with subprocess.Popen(command, env=environment, start_new_session=True, **quiet) as process:
        try:
            wait_until(lambda: answers(f"{driver}/status"), "WebKit's driver")
            number = _ask(f"{driver}/session", {"capabilities": wanted})["sessionId"]
            _ask(f"{driver}/session/{number}/window/rect", {"width": 1366, "height": 900})
            yield _Session(f"{driver}/session/{number}")
        finally:
            os.killpg(process.pid, signal.SIGTERM)
