"""What if: tick the changes to try beside today."""

from collections.abc import Callable, Iterator
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from planner.dispatch.fold import with_corridors
from planner.importers.day_folder import open_airport
from planner.model.airport import Airport, Drawing
from planner.model.day import Day
from planner.storage.problems import InputError
from planner.studies import variations
from planner.studies.findings import Finding
from planner.studies.runners import Runner
from planner.studies.staffing.what_if import Case, what_if
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.lists.rules_form import CARE_TITLES
from ui.map.corridor_picker import CorridorPicker
from ui.studies.settings import TrialSettings, method_box
from ui.studies.study_page import StudyPage, add_fields, form_of

# The words for a case, how to make its day, and its own method if it has one.
Recipe = tuple[str, Callable[[Day], Day], str | None]


class WhatIfPage(StudyPage):
    """A tick and a field for each change that can be tried."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Tick the changes to try, and press Compare to see each beside today.")
        self.trials = TrialSettings()
        self.ticks: dict[str, QCheckBox] = {}
        self._recipes: dict[str, Callable[[], Recipe | None]] = {}
        self._layout: tuple[str, Airport] | None = None
        self._closed: set[int] = set()
        form = form_of(w.label("Changes", "heading"))
        self._amount(form, "More passengers", 20, " %", lambda day, n: variations.more_passengers(day, n / 100))
        self._amount(
            form, "More requests per flight", 20, " %", lambda day, n: variations.more_requests_per_flight(day, n / 100)
        )
        self._amount(form, "Shorter notice", 5, " min", variations.shorter_notice)
        self._amount(form, "Overtime", 30, " min", variations.with_overtime)
        self._amount(form, "More shifts", 10, " %", lambda day, n: variations.more_shifts(day, n / 100))
        self._amount(form, "Lower skill demands", 1, " level", variations.lower_skill_demands)
        care = w.combo("Another care rule", [(title, key) for key, title in reversed(CARE_TITLES.items())])
        method = method_box("Another method")
        method.setCurrentIndex(method.findData("nearest"))
        self._add(
            form,
            "Another care rule",
            care,
            lambda: (care.currentText(), partial(variations.with_care, care=care.currentData()), None),
        )
        self._add(form, "Another method", method, lambda: (method.currentText(), lambda day: day, method.currentData()))
        self._add(form, "Another layout", w.button("Choose…", self._choose_layout), self._layout_recipe)
        self._add(form, "A closed corridor", w.button("Choose…", self._choose_corridors), self._closure_recipe)
        for title in ("More passengers", "Overtime"):
            self.ticks[title].setChecked(True)
        add_fields(form, *self.trials.fields)
        self.compare = w.button("Compare", self._compare, "primary")
        self.lay_out(form, [self.compare])

    def chosen(self) -> list[object]:
        return [*super().chosen(), self._layout, self._closed]

    def _add(self, form: QFormLayout, title: str, field: QWidget, recipe: Callable[[], Recipe | None]) -> None:
        self.ticks[title], self._recipes[title] = w.named(QCheckBox(title), title), recipe
        form.addRow(self.ticks[title], field)

    def _amount(self, form: QFormLayout, title: str, usual: int, unit: str, change: Callable[[Day, int], Day]) -> None:
        field = w.spin(title, 0, 500, usual, unit)

        def recipe() -> Recipe:
            amount = field.value()
            return f"{title}, {amount}{unit}", lambda day: change(day, amount), None

        self._add(form, title, field, recipe)

    def _choose_layout(self) -> None:
        if path := dialogs.ask_file(
            self, "Another airport with the same names of places", "Airports (*.gateside *.geojson)"
        ):
            try:
                self._layout = (path.stem, open_airport(path)[0])
                self.ticks["Another layout"].setChecked(True)
                self._show_state()
            except InputError as error:
                dialogs.tell(self, "That airport cannot be read", str(error))

    def _layout_recipe(self) -> Recipe | None:
        layout = self._layout
        return layout and (f"Layout {layout[0]}", lambda day: replace(day, airport=layout[1]), None)

    def _choose_corridors(self) -> None:
        airport = self.document.day.airport
        if not isinstance(airport, Drawing):
            dialogs.tell(
                self, "No corridors", "This airport is a table of travel times, so it has no corridors to close."
            )
            return
        picker = CorridorPicker(airport)

        def keep() -> None:
            self._closed = picker.required()
            self.ticks["A closed corridor"].setChecked(True)
            self._show_state()

        dialogs.Form(self, "Close a corridor", [picker, picker.list], keep)

    def _closure_recipe(self) -> Recipe | None:
        has_corridors = self._closed and isinstance(self.document.day.airport, Drawing)
        return (
            ("Corridor closed", partial(with_corridors, ids=set(self._closed), shut=True), None)
            if has_corridors
            else None
        )

    def _compare(self) -> None:
        day, setting = self.document.day, self.trials.setting()
        recipes = {title: self._recipes[title]() for title, tick in self.ticks.items() if tick.isChecked()}
        if unset := [title for title, recipe in recipes.items() if recipe is None]:
            dialogs.tell(self, unset[0], "Press Choose… beside it first, or take its tick away.")
            return

        def study(runner: Runner) -> Iterator[Finding]:
            cases = [Case(title, change(day), method) for title, change, method in filter(None, recipes.values())]
            return what_if([Case("Today", day), *cases], setting, runner)

        self.start(study)
