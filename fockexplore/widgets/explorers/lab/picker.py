"""Menus of what a file holds: its sheets, and the column or array for each role."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets

from ....lab.data.kinds.base import Kind
from ....lab.files.inventory import Inventory
from ...frame.page import reveal, styled

_WORDS = {
    "sheet": "Sheet",
    "re": "Re z is",
    "im": "Im z is",
    "phase": "The phase is",
    "quadrature": "The quadrature is",
    "values": "The values are",
    "s": "s is",
    "shots": "The shots are",
    "mask": "Leave out points marked in",
}


def _roles(kind: Kind | None) -> dict[str, str]:
    """The menus that this kind has use for, and the role that each fills."""
    if kind and kind.layout.phased:
        return {role: role for role in ("phase", "quadrature", "mask")}
    roles = {role: role for role in ("re", "im", "mask")}
    if kind and kind.layout.column:
        roles |= {"values": kind.layout.column} | ({"s": "s"} if kind.layout.needs_s else {})
        roles |= {"shots": "shots"} if kind.layout.takes_shots else {}
    return roles


def described(guess: Mapping[str, Any]) -> str:
    """Options of `fx.read`, in words."""
    parts = [
        f"{name} {value}" for name, value in guess.items() if name not in ("columns", "degrees")
    ]
    parts += [f"{name!r} as {role}" for role, name in guess.get("columns", {}).items()]
    return ", ".join(parts)


class Picker(ipywidgets.VBox):
    def __init__(self, on_change: Callable[[], None]) -> None:
        self.menus = {
            name: styled(ipywidgets.Dropdown(description=words), "fx-control")
            for name, words in _WORDS.items()
        }
        super().__init__(list(self.menus.values()))
        self._held, self._busy = Inventory([], {}), False
        for menu in self.menus.values():
            menu.observe(lambda _: None if self._busy else on_change(), "value")
        self.offer(self._held)

    def offer(self, held: Inventory) -> bool:
        """Choices that this file has too are kept. Says whether any had to be dropped."""
        before, self._held, self._busy = self._values(), held, True
        for name, menu in self.menus.items():
            choices = dict.fromkeys(held.sheets, ()) if name == "sheet" else held.entries
            options = [
                ("—", ""),
                *((f"{key[:70]} {shape or ''}".strip(), key) for key, shape in choices.items()),
            ]
            if tuple(options) != menu.options:
                menu.options = options
            menu.value = before[name] if before[name] in choices else ""
        self._busy = False
        return self._values() != before

    def _values(self) -> dict[str, str]:
        return {name: menu.value or "" for name, menu in self.menus.items()}

    def choose(self, kind: Kind | None, options: Mapping[str, Any]) -> None:
        """Set the menus from options of `fx.read`, without reporting it as a change."""
        given = {**options.get("columns", {}), "sheet": options.get("sheet")}
        entries, self._busy = list(self._held.entries), True
        for name, role in {"sheet": "sheet", **_roles(kind)}.items():
            if isinstance(value := given.get(role), int):
                # Columns by number are listed last, after any array that they are part of.
                numbered = [e for e in entries if e.endswith((f" {value}", f" {value}]"))]
                value = numbered[0] if numbered else f"[:, {value}]"
            if value is not None:
                menu = self.menus[name]
                if value not in dict(menu.options).values():
                    menu.options = [*menu.options, (value, value)]
                menu.value = value
        self._busy = False

    def options(self, kind: Kind | None) -> dict[str, Any]:
        """The menus as options of `fx.read`."""
        values = self._values()
        columns = {role: values[name] for name, role in _roles(kind).items() if values[name]}
        found = {"sheet": values["sheet"], "mask": columns.pop("mask", ""), "columns": columns}
        return {name: value for name, value in found.items() if value}

    def show(self, kind: Kind | None, asked: bool, unfolded: bool) -> None:
        """A menu shows if the file calls for it, if it is in use, or among the folded controls."""
        for name, menu in self.menus.items():
            if name == "sheet":
                wanted = len(self._held.sheets) > 1 and (asked or unfolded or bool(menu.value))
            else:
                needed = (asked and name != "mask") or unfolded or bool(menu.value)
                wanted = needed and name in _roles(kind) and len(self._held.entries) > 1
            reveal(menu, wanted)
