"""Serve the dashboards with Voila, on this computer only."""

import errno
import json
import logging
import os
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import ExitStack, chdir
from pathlib import Path
from typing import Any

from .course import copy_notebooks
from .media_types import set_media_types
from .trial import Trial

HOST = "127.0.0.1"
DEFAULT_PORT = 8866
_PORTS_TRIED = 20
# A closed tab normally ends its kernel at once. This catches those that could not say so.
CULL_SECONDS = 300


def _bound(port: int) -> int:
    """The port, if it can be had. For 0 it is one that the system chooses."""
    with socket.socket() as probe:
        if os.name == "posix":  # as the server does, so that a port just given up counts as free
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((HOST, port))
        return int(probe.getsockname()[1])


def choose_port(wanted: int | None) -> int:
    """The port asked for, or else the first that is free from the default on.

    A browser keeps progress by address, so the same situation must give the same port.
    """
    ports = range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED) if wanted is None else [wanted]
    for port in ports:
        try:
            found = _bound(port)
        except OSError as error:
            in_use = error.errno == errno.EADDRINUSE
            cause = "is already in use" if in_use else f"is closed ({error})"
            continue
        if port != ports[0]:
            print(
                f"Port {ports[0]} is taken, perhaps by another fockexplore, so this one uses "
                f"{port}.\nYour browser keeps progress for each port apart. To see your earlier "
                f"answers, free port {ports[0]} and start again, or load a hand-in."
            )
        return found
    if wanted is None:
        raise ValueError(
            f"Ports {ports[0]} to {ports[-1]} are all taken. Give another with --port."
        )
    raise ValueError(f"Port {wanted} {cause}. Choose another, or leave out --port.")


def _isolate(home: Path) -> None:
    """Use this Python for the kernels, and none of the user's own Jupyter settings."""
    kernel = home / "kernels" / "python3"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    command.append("--IPKernelApp.log_level=ERROR")
    # The matrices are small: threads only make the kernels of a class fight over the cores.
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    variables = threads | {"FOCKEXPLORE_WITHOUT_LAB": "1"}
    spec = {"argv": command, "display_name": "Python 3", "language": "python", "env": variables}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    os.environ["JUPYTER_PATH"] = os.pathsep.join(
        [str(home), str(Path(sys.prefix, "share/jupyter"))]
    )
    os.environ.update(JUPYTER_CONFIG_DIR=str(home), IPYTHONDIR=str(home / "ipython"))


def _interrupt(number: int, frame: Any) -> None:
    raise KeyboardInterrupt


def serve(
    port: int | None,
    open_browser: bool,
    cull_seconds: int = CULL_SECONDS,
    folder: Path | None = None,
) -> None:
    """Run until interrupted. With no `folder`, the server sees only a copy of our notebooks."""
    folder = folder.absolute() if folder else None
    trial = Trial(folder) if folder else None
    port = choose_port(port)
    with tempfile.TemporaryDirectory(prefix="fockexplore-") as temporary, ExitStack() as ending:
        root = folder or Path(temporary, "notebooks")
        if not folder:
            copy_notebooks(root)
        _isolate(Path(temporary, "jupyter"))

        from tornado.ioloop import IOLoop, PeriodicCallback
        from traitlets.config import Config
        from voila.app import Voila

        from .. import preload
        from .access import guard_routes
        from .linked import LinkedFileHandler
        from .notebook_files import CourseFiles

        set_media_types()
        logging.getLogger("tornado.general").setLevel(logging.ERROR)
        config = Config(
            Voila={
                "ip": HOST,
                "port": port,
                "port_retries": 0,
                "open_browser": False,
                "log_level": logging.ERROR,
                "connection_dir_root": temporary,
                # Refuse requests that name another host, as a web page that points its name
                # here would.
                "tornado_settings": {"allow_remote_access": False},
            },
            VoilaConfiguration={
                "template": "fockexplore",
                "resources": {"preload_plotly": True},
                "show_tracebacks": bool(folder),  # its author is the reader
            },
            MappingKernelManager={
                "cull_idle_timeout": cull_seconds,
                "cull_interval": max(cull_seconds // 5, 1),
            },
        )
        if not folder:  # a second copy of plotly.js, which none of our notebooks uses
            config.VoilaConfiguration.extension_denylist = ["jupyterlab-plotly"]
        address = f"http://{HOST}:{port}/voila/render/index.ipynb"

        class Server(Voila):
            def init_handlers(self) -> list[Any]:
                from tornado.web import RedirectHandler

                guard_routes(self.app, "/")
                self.app.settings["contents_manager"] = CourseFiles(root_dir=str(root))
                home = ("/", RedirectHandler, {"url": address, "permanent": False})
                files = ("/voila/files/(.+)", LinkedFileHandler, {"path": str(root)})
                return [home, files, preload.route(), *super().init_handlers()]

        def announce() -> None:
            print(f"fockexplore is at {address}\nPress Ctrl-C to stop.", flush=True)
            if trial:
                trial.start()
                ending.callback(trial.stop)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

        with chdir(root):
            server = Server(config=config)
            server.initialize([str(root)])
            for name in ("SIGTERM", "SIGHUP"):
                if hasattr(signal, name):
                    signal.signal(getattr(signal, name), _interrupt)
            IOLoop.current().add_callback(announce)
            # On Windows Ctrl-C does not wake an idle event loop: it is noticed at the next event.
            PeriodicCallback(lambda: None, 500).start()
            server.start()
