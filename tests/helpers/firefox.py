"""Debian's Firefox, driven by Mozilla's Marionette. Playwright needs a build of its own."""

import json
import shutil
import subprocess
from contextlib import contextmanager

from browser import free_port, wait_until
from marionette_driver.marionette import Marionette

FIREFOX = shutil.which("firefox-esr")


class Tab:
    def __init__(self, session):
        self.session = session

    def run(self, function, *arguments):
        script = f"return ({function})(...arguments)"
        return self.session.execute_script(script, arguments, sandbox=None)

    def wait(self, function, *arguments):
        wait_until(lambda: self.run(function, *arguments), f"{function[:80]} {arguments}")

    def find(self, selector, words=""):
        """The first visible part with these words in it, once there is one."""
        first = """(selector, words) => [...document.querySelectorAll(selector)]
          .find(part => part.offsetWidth && part.textContent.includes(words))"""
        self.wait(first, selector, words)
        return self.run(first, selector, words)


@contextmanager
def firefox(profile):
    """All but loopback goes to a proxy that is not there."""
    port, nowhere = free_port(), free_port()
    settings = {"marionette.port": port, "network.proxy.type": 1}
    settings |= {"network.proxy.failover_direct": False, "network.trr.mode": 5}
    for proxy in "network.proxy.http", "network.proxy.ssl":
        settings |= {proxy: "127.0.0.1", f"{proxy}_port": nowhere}
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in settings.items())
    (profile / "user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            session = Marionette("127.0.0.1", port)
            session.start_session(timeout=120)
            session.set_window_rect(width=1366, height=900)
            yield Tab(session)
            session.navigate("about:blank")
            session.delete_session()
        finally:
            process.terminate()
