"""Choosing, adding, renaming and removing levels."""

from collections.abc import Callable

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QWidget

from planner.airport.drawing.levels import add_level, change_level, remove_level
from planner.model.names import next_name
from ui.airport.state import EditorState
from ui.common.dialogs import Form
from ui.common.widgets import action, combo, fill, line_edit, row, tool_button


class LevelChooser(QWidget):
    """The box that picks the level in view, and the actions on levels."""

    def __init__(self, scope: QWidget, state: EditorState) -> None:
        super().__init__()
        self._state = state
        self.box = combo("Level", tip="The level in view. Others show faintly.")
        self.box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.box.activated.connect(lambda _: state.show_level(self.box.currentData()))
        self.add = action(scope, "Add level…", self._add, icon="plus")
        self.rename = action(scope, "Rename level…", self._rename)
        self.remove = action(scope, "Remove level", self._remove, tip="Remove this level and everything on it")
        self.steps = [
            action(scope, "Level up", lambda: self._step(1), "PgUp"),
            action(scope, "Level down", lambda: self._step(-1), "PgDown"),
        ]
        self.setLayout(row(self.box, tool_button(self.add), spacing=2))
        state.changed.connect(self._follow)
        self._follow()

    def _names(self) -> list[str]:
        return [level.name for level in self._state.drawing.levels]

    @Slot()
    def _follow(self) -> None:
        fill(self.box, [(f"Level {name}", name) for name in self._names()], self._state.level)
        for one in (self.add, self.rename):
            one.setEnabled(self._state.editable)
        self.remove.setEnabled(len(self._names()) > 1)

    def _step(self, way: int) -> None:
        names = self._names()
        self._state.show_level(names[min(max(names.index(self._state.level) + way, 0), len(names) - 1)])

    def _ask_name(self, title: str, offered: str, use: Callable[[str], None]) -> None:
        field = line_edit("Name or number", offered)

        def done() -> None:
            name = field.text().strip()
            if not name or name in self._names():
                raise ValueError("Give a name that no level has yet")
            use(name)
            self._state.show_level(name)

        Form(self, title, [field], done)

    def _add(self) -> None:
        state, offered = self._state, next_name(self._names()[-1], self._names())
        self._ask_name("Add level", offered, lambda name: state.commit("Add level", add_level(state.drawing, name)))

    def _rename(self) -> None:
        state = self._state

        def rename(name: str) -> None:
            state.commit("Rename level", change_level(state.drawing, state.level, name=name))

        self._ask_name("Rename level", state.level, rename)

    def _remove(self) -> None:
        self._state.commit("Remove level", remove_level(self._state.drawing, self._state.level))
