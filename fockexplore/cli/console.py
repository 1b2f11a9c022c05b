"""What a console may lack: a shell that expands `~` and `*.npy`, and an encoding that has ρ."""

import codecs
import glob
import sys
import unicodedata
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path

_SYMBOLS = {
    **dict.fromkeys("−‐‑–—", "-"),
    **dict.fromkeys("⟨〈", "<"),
    **dict.fromkeys("⟩〉", ">"),
    **dict.fromkeys("×·⋅", "*"),
    **dict.fromkeys("“”", '"'),
    **{"≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "±": "+-", "∝": "~", "÷": "/", "⁄": "/"},
    **{"→": "->", "↦": "->", "←": "<-", "∣": "|", "‖": "||", "’": "'", "⋯": "...", "†": "^+"},
    **{"√": "sqrt", "∞": "inf", "∫": "integral ", "∂": "d", "°": " deg", "ħ": "hbar"},
    **{"λ": "lambda", "✓": "ok", "✗": "x"},
}


def _spelt(character: str) -> str:
    """The character spelt in ASCII, or its code where it has no spelling."""
    if character.isascii() or character in _SYMBOLS:
        return _SYMBOLS.get(character, character)
    name = unicodedata.name(character, "").split()
    if name[:1] == ["GREEK"] and len(name) == 4:
        return name[3].lower() if character.islower() else name[3].title()
    if (parts := unicodedata.normalize("NFKD", character)) != character or "COMBINING" in name:
        return "".join(_spelt(part) for part in parts if not unicodedata.combining(part))
    return character.encode("ascii", "backslashreplace").decode()


def _is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    # A power is spelt whole: cp1252 has ³ but not ⁻, and 10⁻³ must not become 10-³.
    if power := "".join(takewhile(_is_raised, text[start:])):
        return "^" + "".join(map(_spelt, power)), start + len(power)
    return _spelt(text[start]), start + 1


def spell_out_missing_symbols() -> None:
    """Where the output's encoding lacks ρ or ⟨n⟩, as cp1252 does, print rho and <n>."""
    codecs.register_error("fockexplore.spell", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="fockexplore.spell")


def typed_path(text: str) -> Path:
    """With ~ as the home folder, which a shell leaves alone within quotes, and on Windows."""
    return Path(text).expanduser()


def expanded(paths: Iterable[Path]) -> list[Path]:
    """The files that patterns stand for, in a shell's order. Windows leaves this to the program."""
    found = []
    for path in paths:
        if path.exists() or not set("*?") & set(str(path)):
            found.append(path)
        # On Windows a bracket is part of a name.
        elif matches := sorted(glob.glob(str(path).replace("[", "[[]"))):
            found += map(Path, matches)
        else:
            raise ValueError(f"No file matches {path}. Check the pattern and the folder.")
    return found
