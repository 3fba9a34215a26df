"""The service targets: any number of steps for each group, each with its cost."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Slot
from PySide6.QtWidgets import QGridLayout, QWidget

from planner.model.rules import Target
from planner.verdict.service import GROUPS
from ui.common import widgets as w
from ui.common.document import Document

_NUMBERS = {
    "percent": ("Share", 1, 100, " %", 1),
    "minutes": ("Within", 0, 2880, " min", 0),
    "cost": ("Points for a miss", 0, 1e6, "", 1),
}
_MINUTES_TO_A_NEW_STEP = 10


class TargetsGrid(QWidget):
    """A line for each target. `fields` are by its position and key."""

    def __init__(self, document: Document, keep: Callable[[tuple[Target, ...]], None]) -> None:
        super().__init__()
        self._document, self._keep = document, keep
        self.fields: dict[tuple[int, str], Any] = {}
        self._groups: list[str] | None = None
        self._grid, self.problem = QGridLayout(), w.label(role="bad")
        self._grid.setVerticalSpacing(2)
        advice = "Plans aim at a target only if a miss has penalty points, which each passenger who waits longer adds."
        self.setLayout(
            w.column(
                w.label("Service targets for pickup", "heading"),
                w.label(advice, "muted", wrap=True),
                self._grid,
                self.problem,
            )
        )
        document.changed.connect(self._fill)
        self._fill()

    @property
    def _targets(self) -> tuple[Target, ...]:
        return self._document.day.rules.targets

    def _lay_out(self) -> None:
        w.clear(self._grid)
        self.fields = {}
        for column, (title, *_) in enumerate(_NUMBERS.values(), 1):
            self._grid.addWidget(w.label(title, "muted"), 0, column)
        line = 1
        for group, title in GROUPS.items():
            self._grid.addWidget(w.label(title), line, 0)
            add = w.button("Add a step", partial(self._add, group), "link", f"Add a target for {title.lower()}")
            self._grid.addWidget(add, line, 5)
            own = [position for position, target in enumerate(self._targets) if target.group == group]
            for step, position in enumerate(own):
                self._add_line(line + step, position, f"{title}, step {step + 1}")
            line += max(len(own), 1)

    def _add_line(self, line: int, position: int, name: str) -> None:
        for column, (key, (title, least, most, unit, decimals)) in enumerate(_NUMBERS.items(), 1):
            field = self.fields[position, key] = w.spin(f"{name}: {title.lower()}", least, most, least, unit, decimals)
            field.setMaximumWidth(self.fontMetrics().horizontalAdvance("2880 min") + 44)
            field.valueChanged.connect(partial(self._change, position, key))
            self._grid.addWidget(field, line, column)
        self._grid.addWidget(w.button("Remove", partial(self._remove, position), "link", f"Remove {name}"), line, 4)

    def _change(self, position: int, key: str, value: float) -> None:
        targets = list(self._targets)
        target = targets[position] = replace(targets[position], **{key: value})
        if sum((one.group, one.minutes) == (target.group, target.minutes) for one in targets) > 1:
            self._fill()
            self.problem.setText(f"{GROUPS[target.group]} has a step at {target.minutes} min already")
        else:
            self._keep(tuple(targets))

    def _add(self, group: Any) -> None:
        longest = max((one.minutes for one in self._targets if one.group == group), default=0)
        self._keep((*self._targets, Target(group, longest + _MINUTES_TO_A_NEW_STEP)))

    def _remove(self, position: int) -> None:
        self._keep(self._targets[:position] + self._targets[position + 1 :])

    @Slot()
    def _fill(self) -> None:
        groups: list[str] = [target.group for target in self._targets]
        if groups != self._groups:
            self._groups = groups
            self._lay_out()
        self.problem.clear()
        for (position, key), field in self.fields.items():
            w.set_quietly(field, getattr(self._targets[position], key))
