"""A file chooser that works whatever the server's limit on a message."""

from collections.abc import Callable
from typing import Any

import traitlets

from ...lab.files.sources import File
from .assets import widget_script
from .scripted import Scripted

MAX_BYTES = 50 * 10**6


class Upload(Scripted):
    _esm = widget_script("upload.js")
    words = traitlets.Unicode("Choose a file, or drop it here")
    max_bytes = traitlets.Int(MAX_BYTES)

    def __init__(
        self, on_files: Callable[[list[File]], None], on_refusal: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._on_files, self._on_refusal, self._received = on_files, on_refusal, bytearray()
        self._files: list[File] = []

    def _receive(self, widget: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        name, size = str(message["name"]), message["size"]
        if size > MAX_BYTES:
            self._on_refusal(
                f"{name} is {size / 1e6:.1f} MB, and the limit for an upload is "
                f"{MAX_BYTES // 10**6} MB. Split it by state, or use 'fockexplore reconstruct'."
            )
            return
        index, start = message.get("index", 0), message["start"]
        if start == 0:
            self._received.clear()
            del self._files[index:]
        if (index, start) != (len(self._files), len(self._received)):
            self._on_refusal(f"Part of {name} was lost on the way. Upload it again.")
            return
        self._received += b"".join(buffers)
        if len(self._received) >= size:
            self._files.append(File(name, bytes(self._received)))
            self._received.clear()
            if len(self._files) >= message.get("count", 1):
                files, self._files = self._files, []
                self._on_files(files)
