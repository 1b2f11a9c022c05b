"""The tags of a MATLAB file before version 7.3, which say how large it is and whether it is whole.

SciPy's reader trusts them, and a damaged one can crash the whole process.
"""

import struct
import zlib
from collections.abc import Iterator

_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CHARACTERS, _SPARSE, _LAST_NUMERIC = 4, 5, 15
_COMPLEX = 0x800


def is_version_4(content: bytes) -> bool:
    """It has no signature, but starts with five small numbers and a name."""
    if len(content) <= 21:
        return False
    for order in "<>":
        kind, _, _, imaginary, length = struct.unpack_from(f"{order}5I", content)
        if kind < 1053 and imaginary < 2 and 1 < length < 65:
            name = content[20 : 20 + length]
            return name[-1:] == b"\0" and name[:-1].replace(b"_", b"").isalnum()
    return False


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # a small element, whose data are in the second half of its tag
            yield kind & 0xFFFF, data[at + 4 : at + 8]
            size = 0
        else:
            yield kind, data[at + 8 : at + 8 + size]
        padding = 0 if kind == _COMPRESSED else -size % 8
        at += 8 + size + padding


def _check_matrix(data: memoryview, order: str) -> None:
    if not (parts := list(_elements(data, order))):
        return
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    sort, kinds = flags & 0xFF, {kind for kind, _ in parts}
    whole = kinds <= _PLAIN | {_MATRIX}
    if _CHARACTERS <= sort <= _LAST_NUMERIC:
        needed = (6 if sort == _SPARSE else 4) + (1 if flags & _COMPLEX else 0)
        whole = kinds <= _PLAIN and len(parts) >= needed
    if not whole:
        raise ValueError("an array's tags are damaged")
    for kind, part in parts:
        if kind == _MATRIX:
            _check_matrix(part, order)


class Variable:
    def __init__(self, kind: int, data: memoryview, order: str) -> None:
        self._packed, self._data, self._order = kind == _COMPRESSED, data, order
        self.size = len(data)
        """Its bytes when unpacked."""
        if self._packed:
            tag = zlib.decompressobj().decompress(data[:4096], 8)
            self.size = struct.unpack(f"{order}II", tag)[1]

    def check(self) -> None:
        data = self._data
        if self._packed:
            data = memoryview(zlib.decompressobj().decompress(data, self.size + 16))[8:]
        _check_matrix(data, self._order)


def variables(content: bytes) -> list[Variable]:
    order = "<" if content[126:128] == b"IM" else ">"
    return [Variable(*element, order) for element in _elements(memoryview(content)[128:], order)]
