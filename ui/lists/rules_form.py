"""Every rule, the code table and the service targets, in plain words."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QRegularExpression, Slot
from PySide6.QtGui import QRegularExpressionValidator, QShowEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QGridLayout

from planner.importers.lists.moved_times import with_timezone
from planner.model.rules import WHEELCHAIR, Assistance, Rules
from ui.common import widgets as w
from ui.common.dialogs import Form
from ui.common.document import Document
from ui.common.picking import zone_box
from ui.lists.default_gates import DefaultGates
from ui.lists.targets import TargetsGrid

CARE_TITLES = {
    "lounge": "May wait alone in a lounge",
    "stay": "One escort stays throughout",
    "drop": "Escort leaves at the gate",
}
_NO_LIMIT = -1
# For each number: its words, its range, its unit and its decimals.
_MINUTES, _LIMIT, _PRICE = (0, 2880, " min", 0), (_NO_LIMIT, 2880, " min", 0), (0, 1e6, "", 2)
_SECTIONS: dict[str, dict[str, tuple[str, float, float, str, int]]] = {
    "Getting about": {
        "walking_speed": ("Walking speed without a passenger", 0.1, 30, " m/s", 2),
        "loaded_factor": ("With a passenger, a walk takes", 0.1, 20, " times as long", 2),
        "slack_minutes": ("Spare time wanted between jobs", *_MINUTES),
    },
    "At the aircraft": {
        "deplaning_minutes": ("Getting off takes", *_MINUTES),
        "boarding_minutes": ("Boarding takes", *_MINUTES),
        "min_boarding_minutes": ("The shortest boarding", *_MINUTES),
        "boards_at_once": ("One escort boards, of one flight, up to", 1, 100, " at once", 0),
        "gate_wait_minutes": ("A passenger may sit alone at the gate for", *_MINUTES),
        "gate_closes_minutes": ("The gate closes before departure by", *_MINUTES),
        "report_minutes": ("Passengers check in before departure by", *_MINUTES),
    },
    "Limits": {
        "max_wait_arriving": ("Longest wait for pickup, arriving", *_LIMIT),
        "max_wait_departing": ("Longest wait for pickup, departing", *_LIMIT),
        "max_hold": ("A flight may be held for", *_MINUTES),
        "max_overtime": ("Most overtime to ask for, if a passenger has nobody", 0, 480, " min", 0),
        "rebooking_minutes": ("An escort stays with a child to be rebooked for", *_MINUTES),
        "prebooked_hours": ("A request is prebooked with notice of", 0, 10_000, " hours", 1),
        "walk_up_share": ("Share of passengers who ask late, 0 to 1", 0, 1, "", 2),
    },
    "Shifts": {
        "longest_shift_hours": ("The longest shift", 1, 24, " hours", 1),
        "break_after_hours": ("A break is due in a shift of over", 0, 24, " hours", 1),
        "break_minutes": ("That break lasts", 0, 240, " min", 0),
    },
    "Penalty points, by which plans are ranked": {
        "wait_cost_arriving": ("Each minute an arriving passenger waits", *_PRICE),
        "wait_cost_departing": ("Each minute a departing passenger waits", *_PRICE),
        "late_cost": ("Each passenger late at the gate", *_PRICE),
        "hold_cost": ("Each minute a flight is held", *_PRICE),
    },
}
# For each tick of a code: its label, and its meaning.
_TICKS = {
    "step_free": ("Step-free", "needs a step-free way"),
    "lift": ("Lift", "needs a vehicle with the skill “lift” at a remote stand"),
    "never_alone": ("Never alone", "always has an escort, even in a lounge"),
}


class RulesForm(QFrame):
    """Built when first shown, since most days never need it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.fields: dict[str, Any] = {}
        self.codes: dict[tuple[str, str], Any] = {}
        self._code_grid = QGridLayout()
        self.setProperty("role", "panel")
        document.changed.connect(self._fill)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.fields:
            add = w.button("Add a code…", self._add_code)
            self.default_gates = DefaultGates(self._document, lambda gates: self._set(default_gates=gates))
            self.targets = TargetsGrid(self._document, lambda targets: self._set(targets=targets))
            right = w.column(
                self.default_gates,
                w.label(),
                self.targets,
                w.label(),
                w.label("Assistance codes", "heading"),
                self._code_grid,
                w.row(add, w.STRETCH),
                w.STRETCH,
            )
            self.setLayout(w.row(w.column(self._general(), w.STRETCH), right, w.STRETCH, margin=18, spacing=36))
        self._fill()

    def _set(self, **changes: Any) -> None:
        self._document.edit_day("Change rules", rules=replace(self._document.day.rules, **changes))

    def _general(self) -> QFormLayout:
        form = QFormLayout()
        care = self.fields["care"] = w.combo(
            "Departing passengers", [(title, key) for key, title in CARE_TITLES.items()]
        )
        zone = self.fields["timezone"] = zone_box()
        care.activated.connect(lambda _: self._set(care=care.currentData()))
        zone.activated.connect(lambda _: self._set_zone(zone.currentData()))
        form.addRow(w.label("In general", "heading"))
        self.code = w.line_edit("This airport's code, for airline messages", hint="such as AMS")
        self.code.setValidator(QRegularExpressionValidator(QRegularExpression("([A-Za-z]{3})?"), self.code))
        self.code.editingFinished.connect(lambda: self._set(airport_code=self.code.text().upper() or None))
        for field in (care, zone, self.code):
            form.addRow(w.label(field.accessibleName()), field)
        for section, numbers in _SECTIONS.items():
            form.addRow(w.label(section, "heading"))
            for key, (words, least, most, unit, decimals) in numbers.items():
                field = self.fields[key] = w.spin(words, least, most, max(least, 0) if decimals else 0, unit, decimals)
                field.setSpecialValueText("No limit" if least == _NO_LIMIT else "")
                field.valueChanged.connect(
                    lambda value, key=key: self._set(**{key: None if value == _NO_LIMIT else value})
                )
                form.addRow(w.label(words), field)
        return form

    def _set_zone(self, zone: str | None) -> None:
        self._document.edit("Change time zone", with_timezone(self._document.project, zone))

    def _lay_out_codes(self, rules: Rules) -> None:
        w.clear(self._code_grid)
        self.codes = {}
        for place, title in enumerate(("Code", "Size (an escort takes 2)", "Crew")):
            self._code_grid.addWidget(w.label(title, "muted"), 0, place)
        for line, code in enumerate(rules.codes, 1):
            fields = {
                "size": w.spin(f"{code} size", 0.01, 100, 1, decimals=2),
                "crew": w.spin(f"{code} crew at the aircraft", 1, 6, 1),
            }
            fields |= {name: w.named(QCheckBox(title), f"{code} {words}") for name, (title, words) in _TICKS.items()}
            remove = w.button("Remove", partial(self._set_code, code, None), "link", f"Remove {code}")
            for place, field in enumerate((w.label(code), *fields.values(), remove)):
                self._code_grid.addWidget(field, line, place)
            for name, field in fields.items():
                self.codes[code, name] = field
                (field.toggled if name in _TICKS else field.valueChanged).connect(
                    partial(self._change_code, code, name)
                )

    def _change_code(self, code: str, name: str, value: Any) -> None:
        self._set_code(code, replace(self._document.day.rules.codes[code], **{name: value}))

    def _set_code(self, code: str, asks: Assistance | None) -> None:
        codes = {**self._document.day.rules.codes, code: asks}
        self._set(codes={key: value for key, value in codes.items() if value})

    def _add_code(self) -> None:
        field = w.line_edit("Code")

        def add() -> None:
            code = field.text().strip().upper()
            if not code.isalnum() or code in self._document.day.rules.codes:
                raise ValueError("Give a new code of letters and digits, such as WCHX")
            self._set_code(code, WHEELCHAIR)

        Form(self, "Add an assistance code", [field], add, "Add")

    @Slot()
    def _fill(self) -> None:
        rules = self._document.day.rules
        if not self.fields:
            return
        if {code for code, _ in self.codes} != rules.codes.keys():
            self._lay_out_codes(rules)
        for key, field in self.fields.items():
            value = getattr(rules, key)
            w.set_quietly(field, _NO_LIMIT if value is None and key != "timezone" else value)
        self.code.setText(rules.airport_code or "")
        for (code, name), field in self.codes.items():
            w.set_quietly(field, getattr(rules.codes[code], name))
