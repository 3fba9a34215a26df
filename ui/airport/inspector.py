"""Edits the properties of whatever is selected, one thing or many. With nothing selected, the floor plan's."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QWidget

from planner.airport.drawing import edits
from planner.airport.drawing.levels import change_level
from planner.airport.drawing.place_names import follow_rename
from planner.airport.travel.area import Pace
from planner.airport.travel.corridors import corridor_minutes
from planner.importers.values.parsers import MOST_MINUTES, duration, number
from planner.model.airport import Backdrop, Corridor, Outline, Place, Zone
from planner.model.wording import count, listing
from ui.airport.state import EditorState
from ui.common.widgets import STRETCH, button, column, combo, fill, label, line_edit, named, panel, set_quietly, spin
from ui.map.symbols import CHECKPOINT_TITLES, PLACE_TITLES

_MIXED = object()
_NOUNS: dict[type, str] = {Corridor: "corridor", Place: "place", Zone: "team area", Outline: "outline"}


def _common(items: Sequence[Any], name: str) -> Any:
    values = {getattr(item, name) for item in items}
    return values.pop() if len(values) == 1 else _MIXED


class Inspector(QFrame):
    """Its fields are made once and filled again, so that the keyboard's focus survives an edit."""

    def __init__(self, state: EditorState) -> None:
        super().__init__()
        self._state = state
        self._fillers: list[tuple[type, Callable[[Sequence[Any]], None]]] = []
        self.fields: dict[str, Any] = {}
        self.title, self._facts = label(role="heading", wrap=True), label(role="muted", wrap=True)
        kinds = [(title, kind) for kind, title in PLACE_TITLES.items()]
        checkpoints = [(title, kind) for kind, title in CHECKPOINT_TITLES.items()]
        self._groups: dict[type, QWidget] = {
            Corridor: _form(
                self._choice(Corridor, "mode", "Used by", [("People on foot", "walk"), ("Buses", "vehicle")]),
                self._text(Corridor, "area", "Area", "as drawn", str),
                self._text(Corridor, "speed", "Speed, m/s", "usual", number(0.05, 100), None),
                self._text(Corridor, "minutes", "Added minutes", "none", _MINUTES, 0.0),
                self._text(
                    Corridor, "passenger_minutes", "…with a passenger", "none, or as for security", _MINUTES, 0.0
                ),
                self._choice(Corridor, "checkpoint", "Checkpoint", [("None", None), *checkpoints]),
                self._tick("checks_one_way", "Checks only in its direction"),
                self._text(Corridor, "fixed_minutes", "Fixed minutes", "by length", _MINUTES, None),
                self._tick("step_free", "Stairs or escalator: no wheelchairs", inverted=True),
                self._tick("closed", "Closed"),
                self._tick("oneway", "One-way"),
                button(
                    "Reverse direction", lambda: state.commit("Reverse", edits.reverse(state.drawing, state.selected))
                ),
            ),
            Place: _form(
                self._text(Place, "name", "Name", "", str),
                self._choice(Place, "kind", "Kind", kinds),
                self._choice(Place, "level", "Level", []),
            ),
            Outline: _form(
                self._text(Outline, "name", "Building", "", str), self._choice(Outline, "level", "On level", [])
            ),
            Zone: _form(self._text(Zone, "name", "Area's name", "", str)),
        }
        self._backdrop = _form(
            self._backdrop_number("opacity", "Opacity", 5, 100, " %", 100),
            self._backdrop_number("rotation", "Rotation", -360, 360, "°"),
            self._backdrop_number("x", "Across", -1e6, 1e6, ""),
            self._backdrop_number("y", "Down", -1e6, 1e6, ""),
            self._backdrop_number("size", "Size", 0.1, 1e5, " %", 100),
            button("Remove floor plan", lambda: self._set_backdrop(None)),
        )
        self.name = line_edit("Airport's name", hint="for reports")
        self.name.editingFinished.connect(self._rename_airport)
        self._airport = _form(self.name)
        self.setProperty("role", "panel")
        self.setLayout(
            column(self.title, self._facts, *self._groups.values(), self._airport, self._backdrop, STRETCH, margin=10)
        )
        state.changed.connect(self._fill)
        self._fill()

    def _rename_airport(self) -> None:
        if self.name.isModified():
            self.name.setModified(False)
            document = self._state.document
            day = replace(document.day, airport=replace(document.day.airport, name=self.name.text().strip()))
            document.edit("Rename airport", replace(document.project, day=day))

    def _items(self, kind: type) -> list[Any]:
        return [item for item in self._state.selected_items() if isinstance(item, kind)]

    def _set(self, kind: type, name: str, value: Any) -> None:
        state, items = self._state, self._items(kind)
        drawing = edits.change(state.drawing, {item.id for item in items}, **{name: value})
        document = state.document
        names = [place.name for place in state.drawing.places]
        if (
            kind is Place
            and name == "name"
            and len(items) == 1
            and names.count(items[0].name) == 1
            and value not in names
        ):
            day, plan = follow_rename(document.day, document.project.plan, items[0].name, value)
            document.edit("Rename place", replace(document.project, day=replace(day, airport=drawing), plan=plan))
        else:
            state.commit(f"Change {name.replace('_', ' ')}", drawing)
        if name == "level" and value:
            # What was moved would else vanish from view.
            state.show_level(value)
            state.select(item.id for item in items)

    def _text(
        self, kind: type, name: str, title: str, hint: str, parse: Callable[[str], Any], blank: Any = ""
    ) -> QWidget:
        field = self.fields[f"{kind.__name__}.{name}"] = line_edit(title)

        def show(items: Sequence[Any]) -> None:
            value = _common(items, name)
            if value in (_MIXED, blank):
                field.setText("")
            else:
                field.setText(value if isinstance(value, str) else f"{value:g}")
            field.setPlaceholderText("mixed" if value is _MIXED else hint)

        def edited() -> None:
            text = field.text().strip()
            try:
                if field.isModified() and (text or name != "name"):
                    field.setModified(False)
                    self._set(kind, name, parse(text) if text else blank)
            except ValueError as error:
                self._state.noticed.emit(f"{title}: “{text}” {error}")
            self._fill()

        field.editingFinished.connect(edited)
        self._fillers.append((kind, show))
        return field

    def _choice(self, kind: type, name: str, title: str, choices: list[tuple[str, Any]]) -> QWidget:
        field = self.fields[f"{kind.__name__}.{name}"] = combo(title, choices)
        field.activated.connect(lambda _: self._set(kind, name, field.currentData()))

        def show(items: Sequence[Any]) -> None:
            values = [field.itemData(index) for index in range(field.count())]
            field.setCurrentIndex(values.index(value) if (value := _common(items, name)) in values else -1)

        self._fillers.append((kind, show))
        return field

    def _tick(self, name: str, title: str, *, inverted: bool = False) -> QWidget:
        field = self.fields[f"Corridor.{name}"] = named(QCheckBox(title), title)

        def show(items: Sequence[Any]) -> None:
            value = _common(items, name)
            ticked = Qt.CheckState.Checked if value != inverted else Qt.CheckState.Unchecked
            field.setCheckState(Qt.CheckState.PartiallyChecked if value is _MIXED else ticked)
            field.setTristate(value is _MIXED)

        field.clicked.connect(lambda ticked: self._set(Corridor, name, ticked != inverted))
        self._fillers.append((Corridor, show))
        return field

    def _backdrop_number(self, name: str, title: str, least: float, most: float, unit: str, times: int = 1) -> QWidget:
        field = self.fields[f"Backdrop.{name}"] = spin(title, least, most, 0, unit, decimals=1)
        field.setProperty("times", times)

        def edited(value: float) -> None:
            if backdrop := self._state.current_level.backdrop:
                self._set_backdrop(replace(backdrop, **{name: value / times}))

        field.valueChanged.connect(edited)
        return field

    def _set_backdrop(self, backdrop: Any) -> None:
        state = self._state
        state.commit("Change floor plan", change_level(state.drawing, state.level, backdrop=backdrop))

    @Slot()
    def _fill(self) -> None:
        selected = self._state.selected_items()
        by_kind = {kind: self._items(kind) for kind in self._groups}
        for kind, group in self._groups.items():
            group.setVisible(bool(by_kind[kind]))
        levels = [(level.name, level.name) for level in self._state.drawing.levels]
        fill(self.fields["Place.level"], levels)
        fill(self.fields["Outline.level"], [("All", None), *levels])
        for kind, show in self._fillers:
            if by_kind[kind]:
                show(by_kind[kind])
        self._airport.setVisible(not selected)
        self.name.setText(self._state.document.day.airport.name)
        self.name.setCursorPosition(0)
        backdrop = None if selected else self._state.current_level.backdrop
        self._backdrop.setVisible(backdrop is not None)
        if backdrop:
            self._fill_backdrop(backdrop)
        if selected:
            self._describe_selection(by_kind, len(selected))
        else:
            self._describe_drawing(backdrop)

    def _fill_backdrop(self, backdrop: Backdrop) -> None:
        for key, field in self.fields.items():
            if key.startswith("Backdrop."):
                set_quietly(field, getattr(backdrop, key.removeprefix("Backdrop.")) * field.property("times"))

    def _describe_selection(self, by_kind: dict[type, list[Any]], in_all: int) -> None:
        counted = [count(len(items), _NOUNS[kind]) for kind, items in by_kind.items() if items]
        self.title.setText(listing(counted) or count(in_all, "point"))
        self._facts.setText(self._measure(by_kind[Corridor]) if by_kind[Corridor] else "Drag to move. Delete removes.")

    def _describe_drawing(self, backdrop: Backdrop | None) -> None:
        drawing = self._state.drawing
        self.title.setText(f"Floor plan: {backdrop.name}" if backdrop else drawing.name or "Airport")
        sizes = f"{count(len(drawing.places), 'place')}, {count(len(drawing.corridors), 'corridor')}."
        self._facts.setText(f"{sizes} Select something to change it." if self._state.editable else sizes)

    def _measure(self, corridors: list[Corridor]) -> str:
        drawing, rules = self._state.drawing, self._state.document.day.rules
        spots = {point.id: (point.x, point.y) for point in drawing.points}
        lengths = [math.dist(spots[one.start], spots[one.end]) * drawing.scale for one in corridors]
        alone, wheeled = (
            sum(corridor_minutes(one, metres, rules, pace) for one, metres in zip(corridors, lengths, strict=True))
            for pace in (Pace.ALONE, Pace.STEP_FREE)
        )
        chair = "no way with a wheelchair" if math.isinf(wheeled) else f"{wheeled:.1f} with a wheelchair"
        return f"{sum(lengths):,.0f} m · " + ("closed" if math.isinf(alone) else f"{alone:.1f} min alone, {chair}")


_MINUTES = duration(number(0, MOST_MINUTES))


def _form(*fields: QWidget) -> QWidget:
    form = QFormLayout()
    form.setContentsMargins(0, 0, 0, 0)
    for field in fields:
        if field.inherits("QAbstractButton"):
            form.addRow(field)
        else:
            form.addRow(label(field.accessibleName()), field)
    return panel(form)
