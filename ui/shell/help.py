"""The list of shortcuts, made from the menus themselves."""

from collections.abc import Iterator

from PySide6.QtWidgets import QMainWindow, QMenu

from planner import __version__
from ui.common import dialogs
from ui.common.tables import TextTable
from ui.common.widgets import STRETCH, actions_in, button, column, keys_text, row

_GESTURES = (
    ("Maps", "Zoom at the pointer", "Wheel"),
    ("Maps", "Pan", "Middle button, or Space and drag"),
    ("Airport", "End, step back or cancel a line", "Enter, Backspace, Esc"),
    ("Airport", "Lock the angle; stop snapping", "Shift; Alt"),
    ("Airport", "Move the pointer, and click", "Arrows, and full stop"),
    ("Airport", "Nudge the selection", "Ctrl+Arrows"),
    ("Chart", "Go from bar to bar", "Arrows"),
    ("Chart", "Select several jobs", "Ctrl and click, a box, or Shift+Arrows"),
    ("Chart", "Drag one leg only, as a hand-over", "Shift and drag"),
    ("Chart", "Zoom; scroll sideways", "Ctrl+Wheel; Shift+Wheel"),
    ("Live map", "Go from person to person", "Up, Down"),
    ("Live map", "Pan", "Drag, or Alt+Arrows"),
)


def _shortcuts(menu: QMenu, where: str) -> Iterator[tuple[str, str, str]]:
    for action in actions_in(menu):
        if action.shortcuts():
            yield where, action.iconText().rstrip("…"), ", ".join(map(keys_text, action.shortcuts()))


def shortcut_rows(menus: list[QMenu]) -> list[tuple[str, str, str]]:
    return [*(line for menu in menus for line in _shortcuts(menu, menu.title().replace("&", ""))), *_GESTURES]


def show_shortcuts(window: QMainWindow, menus: list[QMenu]) -> None:
    dialog, table = dialogs.Dialog(window, "Keyboard shortcuts"), TextTable("Shortcuts", wide=1)
    table.show_rows(("Where", "What", "Keys"), shortcut_rows(menus))
    dialog.setLayout(column(table, row(STRETCH, button("Close", dialog.accept)), margin=12))
    dialog.fit(700, 640)
    dialog.open()


def show_about(window: QMainWindow) -> None:
    words = "A planner for airport assistance, under the MIT licence. It never uses the network: "
    words += "names and assistance codes stay on this computer."
    dialogs.tell(window, f"Gateside {__version__}", words)
