"""What if: tick the changes to try beside today."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QFormLayout, QPushButton, QWidget

from planner.airport.drawing.geometry import corridor_titles
from planner.dispatch.fold import with_corridors
from planner.importers.day_folder import open_airport
from planner.model.airport import Airport, Drawing
from planner.model.day import Day
from planner.model.wording import some_of
from planner.storage.problems import InputError
from planner.studies import variations
from planner.studies.findings import Choices
from planner.studies.staffing.what_if import Case, what_if
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.lists.rules_form import CARE_TITLES
from ui.map.corridor_picker import CorridorPicker
from ui.studies.assumptions import setting_for_staffing
from ui.studies.settings import PriceSettings, TrialSettings, method_box
from ui.studies.study_page import StudyPage


class WhatIfPage(StudyPage):
    """A tick and a field for each change that can be tried."""

    key = "what if"

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Tick the changes to try, and press Compare to see each beside today.")
        self.trials, self.prices = TrialSettings(self, self.document), PriceSettings(self, self.document)
        self.ticks: dict[str, QCheckBox] = {}
        self.fields: dict[str, QWidget] = {}
        self._cases: dict[str, Callable[[], Case | None]] = {}
        # A saved answer has only the name of its layout.
        self._layout_name = ""
        self._layout: Airport | None = None
        self._closed: set[int] = set()
        form = w.form_of(w.label("Changes", "heading"))
        self._amount(form, "More passengers", 20, " %", lambda day, n: variations.more_passengers(day, n / 100))
        self._amount(
            form, "More requests per flight", 20, " %", lambda day, n: variations.more_requests_per_flight(day, n / 100)
        )
        self._amount(form, "Shorter notice", 5, " min", variations.shorter_notice)
        self._amount(form, "Overtime", 30, " min", variations.with_overtime)
        self._amount(form, "More shifts", 10, " %", lambda day, n: variations.more_shifts(day, n / 100))
        self._amount(form, "Lower skill demands", 1, " level", variations.lower_skill_demands)
        care = w.combo(
            "Another care rule", [("Leave at the gate", "drop"), ("Stay throughout", "stay"), ("Use lounges", "lounge")]
        )
        method = method_box("Another method")
        method.setCurrentIndex(method.findData("nearest"))
        self._add(
            form,
            "Another care rule",
            care,
            lambda: Case(CARE_TITLES[care.currentData()], partial(variations.with_care, care=care.currentData())),
        )
        self._add(
            form, "Another method", method, lambda: Case(method.currentText(), lambda day: day, method.currentData())
        )
        self._add(form, "Another layout", w.button("Choose…", self._choose_layout), self._layout_case)
        self._add(form, "A closed corridor", w.button("Choose…", self._choose_corridors), self._closure_case)
        for title in ("More passengers", "Overtime"):
            self.ticks[title].setChecked(True)
        w.add_fields(form, self.trials.days, *self.prices.fields, *self.trials.fields)
        self.compare = w.button("Compare", self._compare, "primary")
        own = [*self.ticks.values(), *(one for one in self.fields.values() if not isinstance(one, QPushButton))]
        self.lay_out(form, own, self.compare)

    def chosen(self) -> Choices:
        return super().chosen() | {"layout": self._layout_name, "closed": " ".join(map(str, sorted(self._closed)))}

    def choose(self, choices: Choices) -> None:
        super().choose(choices)
        self._layout_name, self._layout = str(choices.get("layout", "")), None
        self._closed = {int(one) for one in str(choices.get("closed", "")).split() if one.isdecimal()}

    def _add(self, form: QFormLayout, title: str, field: QWidget, case: Callable[[], Case | None]) -> None:
        self.ticks[title], self.fields[title], self._cases[title] = w.named(QCheckBox(title), title), field, case
        form.addRow(self.ticks[title], field)

    def _amount(self, form: QFormLayout, title: str, usual: int, unit: str, change: Callable[[Day, int], Day]) -> None:
        field = w.spin(title, 0, 500, usual, unit)

        def case() -> Case:
            amount = field.value()
            return Case(f"{title}, {amount}{unit}", lambda day: change(day, amount))

        self._add(form, title, field, case)

    def _choose_layout(self) -> None:
        if path := dialogs.ask_file(
            self, "Another airport with the same names of places", "Airports (*.gateside *.geojson)"
        ):
            try:
                self._layout_name, self._layout = path.stem, open_airport(path)[0]
                self.ticks["Another layout"].setChecked(True)
                self._show_state()
            except InputError as error:
                dialogs.tell(self, "That airport cannot be read", str(error))

    def _layout_case(self) -> Case | None:
        if (layout := self._layout) is None:
            return None
        return Case(f"Layout {self._layout_name}", lambda day: replace(day, airport=layout))

    def _choose_corridors(self) -> None:
        airport = self.document.day.airport
        if not isinstance(airport, Drawing):
            dialogs.tell(
                self, "No corridors", "This airport is a table of travel times, so it has no corridors to close."
            )
            return
        picker = CorridorPicker(airport)
        picker.picked = self._closed & {one.id for one in airport.corridors}

        def keep() -> None:
            self._closed = picker.required()
            self.ticks["A closed corridor"].setChecked(True)
            self._show_state()

        dialogs.Form(self, "Close a corridor", [picker, picker.list], keep)

    def _closure_case(self) -> Case | None:
        airport = self.document.day.airport
        titles = corridor_titles(airport) if isinstance(airport, Drawing) else {}
        if not (closed := [title for key, title in titles.items() if key in self._closed]):
            return None
        change = partial(with_corridors, ids=set(self._closed), shut=True)
        return Case("Corridor closed", change, words=f"Closed: {some_of(closed)}")

    def _compare(self) -> None:
        cases = {title: self._cases[title]() for title, tick in self.ticks.items() if tick.isChecked()}
        if unset := [title for title, case in cases.items() if case is None]:
            dialogs.tell(self, unset[0], "Press Choose… beside it first, or take its tick away.")
        elif setting := setting_for_staffing(self, self.session):
            self.start(partial(what_if, self.document.day, list(filter(None, cases.values())), setting))
