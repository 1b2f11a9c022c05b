"""The course as pages of a Jupyter server, whatever the user's own folder holds."""

import os
from functools import cache
from typing import Any

from jupyter_server.utils import url_escape
from tornado.web import HTTPError
from voila.configuration import VoilaConfiguration
from voila.paths import collect_template_paths
from voila.tornado.handler import TornadoVoilaHandler

from ..catalogue.notebooks import shipped_folder
from .linked import LinkedFileHandler
from .notebook_files import CourseFiles


@cache
def _contents(folder: str) -> CourseFiles:
    if not os.path.isdir(folder):
        reason = "FOCKEXPLORE_COURSE names no folder. Ask whoever runs this server to mend it"
        raise HTTPError(500, reason=reason)
    return CourseFiles(root_dir=folder)


class _KernelsIn:
    """A server's kernel manager, starting kernels in a folder outside the server's root.

    In the user's own folder, a stray numpy.py would be imported in place of the real one.
    """

    def __init__(self, folder: str, manager: Any) -> None:
        self._folder, self._manager = folder, manager

    def __getattr__(self, name: str) -> Any:
        return getattr(self._manager, name)

    def start_kernel(self, path: str, **options: Any) -> Any:
        return self._manager.start_kernel(cwd=os.path.join(self._folder, path), **options)


class _PageHandler(TornadoVoilaHandler):
    def initialize(self, **options: Any) -> None:
        self._folder = options.pop("folder")
        super().initialize(**options)

    @property
    def contents_manager(self) -> Any:
        return _contents(self._folder)

    @property
    def kernel_manager(self) -> Any:
        return _KernelsIn(self._folder, super().kernel_manager)

    def redirect_to_file(self, path: str) -> None:
        self.redirect(f"{self.base_url}fockexplore/files/{url_escape(path)}")


def routes(server: Any) -> list[Any]:
    """The notebooks in the folder that FOCKEXPLORE_COURSE names, or else those that ship."""
    folder = os.path.abspath(os.environ.get("FOCKEXPLORE_COURSE") or shipped_folder())
    # Kernels inherit this, and so know which notebooks a link may count on.
    os.environ["FOCKEXPLORE_COURSE"] = folder
    voila = VoilaConfiguration(parent=server)
    templates = collect_template_paths(["voila", "nbconvert"], voila.template)
    pages = {"config": server.config, "template_paths": templates, "voila_configuration": voila}
    return [
        (f"{server.base_url}fockexplore/course/(.+)", _PageHandler, pages | {"folder": folder}),
        (f"{server.base_url}fockexplore/files/(.+)", LinkedFileHandler, {"path": folder}),
    ]
