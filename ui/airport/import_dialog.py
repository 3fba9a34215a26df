"""Says what would be taken from a map file and what left, and lets the planner change that."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QFormLayout, QPushButton, QWidget

from planner.airport.drawing.map_merge import merged
from planner.importers.maps.feature_kinds import LOUNGE, ROAD, STAND, Choices, plural
from planner.importers.maps.features import Features
from planner.importers.maps.reader import Imported, build_drawing, check_drawing, tally
from planner.importers.maps.tags import PropertyNames, guess_property_names
from planner.model.airport import Drawing
from planner.model.wording import count
from planner.storage.problems import InputError, sentences
from ui.common import widgets as w
from ui.common.background import Background, Reporter
from ui.common.dialogs import Dialog
from ui.map.symbols import PLACE_TITLES

_IF_ASKED = {
    STAND: ("remote stands", "Only stands that passengers reach by bus belong on the map. Each needs a road."),
    ROAD: ("bus roads", "Most roads on a map are not used by the airport's own buses."),
    LOUNGE: ("supervised lounges", "Plans leave passengers alone in a lounge, so someone there must look after them."),
}
_MOST_LINES = 4


def _first_lines(lines: list[str]) -> str:
    more = [f"and {len(lines) - _MOST_LINES:,} more"] if len(lines) > _MOST_LINES else []
    return "\n".join(lines[:_MOST_LINES] + more)


class ImportDialog(Dialog):
    """`add` gets the drawing with the file's shapes in it."""

    def __init__(self, parent: QWidget, features: Features, onto: Drawing, add: Callable[[Drawing], None]) -> None:
        super().__init__(parent, "Import a map")
        self._features, self._onto, self._add = features, onto, add
        self._guess, self._result = guess_property_names(features), onto
        self.runner = Background(self, (InputError,))
        self.runner.finished.connect(self._show)
        self.runner.failed.connect(self._refuse)
        self.taken, self.left = w.label("Reading…", wrap=True), w.label(role="muted", wrap=True)
        self.notes, self.error = w.label(role="muted", wrap=True), w.label(role="bad", wrap=True)
        self.also = {kind: w.named(QCheckBox(), f"Take {plural(kind)}", tip) for kind, (_, tip) in _IF_ASKED.items()}
        self.boxes = self._property_boxes() if features.dialect == "own" else []
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok.setText("Import")
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.ok.setProperty("role", "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout()
        for box in self.boxes:
            form.addRow(w.label(box.accessibleName()), box)
            box.activated.connect(self._read)
        for tick in self.also.values():
            tick.hide()
            tick.toggled.connect(self._read)
        title = w.label(features.airport or features.source, "title", wrap=True)
        credit = [w.label(f"{features.credit}. This is shown on the map and in reports.", "muted", wrap=True)]
        parts = [title, self.taken, self.left, *self.also.values(), form, self.notes, self.error]
        self.setLayout(w.column(*parts, *credit * bool(features.credit), w.STRETCH, buttons, margin=16, spacing=10))
        self.setMinimumWidth(560)
        self.open()
        self._read()

    def _property_boxes(self) -> list[Any]:
        choices = [("(none)", ""), *((name, name) for name in self._features.property_names())]
        titles = {
            "Names are in": self._guess.name,
            "Kinds of place are in": self._guess.kind,
            "Levels are in": self._guess.level,
        }
        boxes = [w.narrow(w.combo(title, choices), 24) for title in titles]
        for box, name in zip(boxes, titles.values(), strict=True):
            w.set_quietly(box, name)
        kinds = [(title, kind) for kind, title in PLACE_TITLES.items()]
        return [*boxes, w.combo("Other named points are", [("Left out", None), *kinds])]

    @Slot()
    def _read(self) -> None:
        names = PropertyNames(*(box.currentData() for box in self.boxes)) if self.boxes else self._guess
        choices = Choices(names, frozenset(kind for kind, tick in self.also.items() if tick.isChecked()))
        features, onto = self._features, self._onto

        def work(_: Reporter) -> tuple[Imported, Drawing]:
            imported = build_drawing(features, choices, onto)
            drawing = merged(onto, imported.drawing)
            check_drawing(f"With {features.source}, the airport", drawing)
            return imported, drawing

        self.ok.setEnabled(False)
        self.runner.start(work)

    @Slot(object)
    def _show(self, result: tuple[Imported, Drawing]) -> None:
        imported, self._result = result
        self.taken.setText(f"Taken: {tally(imported.taken)}.")
        self.left.setText(f"Left out: {tally(imported.left)}.")
        for kind, tick in self.also.items():
            tick.setText(f"Also take {count(imported.offered[kind], kind, plural(kind))}, as {_IF_ASKED[kind][0]}")
            tick.setVisible(imported.offered[kind] > 0)
        error = "" if self._result != self._onto else "All of this is in the drawing already."
        if not imported.drawing.items():
            error = "It has no terminal, corridor or gate." + " Say what its points are." * bool(self.boxes)
        self._say(_first_lines(sentences(imported.warnings, {})), error)

    @Slot(object)
    def _refuse(self, error: InputError) -> None:
        self.taken.setText("Taken: nothing.")
        self._say("", _first_lines(sentences(error.problems, {})))

    def _say(self, notes: str, error: str) -> None:
        for label, text in ((self.notes, notes), (self.error, error)):
            label.setText(text)
            label.setVisible(bool(text))
        self.ok.setEnabled(not error)
        self.ok.setDefault(not error)
        if not error and isinstance(self.focusWidget(), QPushButton):
            self.ok.setFocus()
        self.resize(self.width(), max(self.heightForWidth(self.width()), self.minimumSizeHint().height()))

    def accept(self) -> None:
        if self.ok.isEnabled():
            super().accept()
            self._add(self._result)
