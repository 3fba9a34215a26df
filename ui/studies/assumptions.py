"""What simulated days are like, for the stress test, rehearsals and staffing; and the questions asked before them."""

from typing import Any

from msgspec.structs import asdict, replace
from PySide6.QtCore import Slot
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QFrame, QWidget

from planner.importers.delay_file import read_delays
from planner.model.day import Day
from planner.model.sources import Answers
from planner.model.wording import count
from planner.simulation.delays import NO_DELAYS, Delays, MeasuredDelays, ThesisDelays
from planner.simulation.disturbances import ADJUSTABLE, OF_THE_THESIS, Disturbances, lacking_walk_ups
from planner.storage.problems import InputError
from planner.studies.basis import delay_words, fit_table, pattern_words, walk_up_words
from planner.studies.faults import fault_words, faults_of, gateless_flights, with_gates_spread
from planner.studies.setting import Setting
from ui.common import advice, dialogs
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.document import Document
from ui.common.session import Session
from ui.common.tables import TextTable

_REAL, _OWN, _THESIS, _REPLAY, _CALM = "real", "own", "thesis", "replay", "calm"
_DELAYS = {
    _REAL: "Real ones, as measured at a large hub",
    _OWN: "Fitted to my airport's flights",
    _THESIS: "The small ones of van Twist's thesis",
    _REPLAY: "Replay the list's estimates as what happened",
    _CALM: "None: a calm day",
}
_ADD, _LISTED, _SO_MANY = "Add walk-ups", "The list holds them", "So many a day"
_SPREAD, _MEND, _GO_ON, _CANCEL = "Spread over their airlines' gates", "Mend the lists", "Go on without them", "Cancel"
# What a flight list may leave open: the question, and each answer's value.
_QUESTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "direction": ("Are these arrivals or departures?", {"Arrivals": "arrival", "Departures": "departure"}),
    "date_order": ("Which comes first in its dates?", {"The day": "dmy", "The month": "mdy"}),
}


def assume(document: Document, **changes: Any) -> None:
    """Change some of the project's assumptions, as one undo step."""
    project = document.project
    document.edit("Change assumptions", replace(project, assumptions=replace(project.assumptions, **changes)))


def settle_walk_ups(parent: QWidget, document: Document) -> bool:
    """Ask, once for a project, whether a list with no late request holds the walk-ups. False if the planner cancels."""
    setting, work = document.project.assumptions, document.work
    settings = setting.disturbances
    if setting.knows_of_walk_ups or settings.walk_ups is not None or not (added := settings.walk_ups_for(work)):
        return True
    text = (
        f"None of the {count(len(work.passengers), 'passenger')} on the list asks on the day, and the rules say that "
        f"{work.rules.walk_up_share:.0%} ask late. Gateside can add {count(added, 'walk-up')} a day.\n\n"
        "You are asked once, and can change it under Assumptions."
    )
    answer = dialogs.ask(parent, "Does the list already hold the day's walk-ups?", text, [_ADD, _LISTED, _CANCEL])
    if answer != _CANCEL:
        assume(document, knows_of_walk_ups=True, disturbances=replace(settings, walk_ups=None if answer == _ADD else 0))
    return answer != _CANCEL


def setting_for_staffing(parent: QWidget, session: Session) -> Setting | None:
    """The assumptions, once any fault in the lists and the walk-ups are settled. None if the study is not to start."""
    document, work = session.document, session.document.work
    if faults := faults_of(work):
        spread = with_gates_spread(work).rules if gateless_flights(work, faults) else work.rules
        text = f"{fault_words(work, faults)}\n\nA roster without them would be too small."
        answers = [*[_SPREAD] * (spread != work.rules), _MEND, _GO_ON, _CANCEL]
        answer = dialogs.ask(parent, "The lists have a fault", text, answers)
        if answer == _SPREAD:
            document.edit_day("Spread flights with no gate", rules=spread)
            return setting_for_staffing(parent, session)
        if answer == _MEND:
            session.wanted.emit("Lists")
        if answer != _GO_ON:
            return None
    is_settled = settle_walk_ups(parent, document)
    return replace(document.project.assumptions, skips_faults=bool(faults)) if is_settled else None


class AssumptionsSummary(QFrame):
    """The assumptions in a line or two, and the way to change them."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.words = w.label(wrap=True)
        self.change = w.button("Change assumptions…", lambda: AssumptionsDialog(self, document))
        self.setLayout(w.column(w.label("What days are like", "heading"), self.words, w.row(self.change, w.STRETCH)))
        document.shown.connect(self._fill)

    def showEvent(self, event: object) -> None:
        self._fill()

    @Slot()
    def _fill(self) -> None:
        if self.isVisible():
            settings, work = self._document.project.assumptions.disturbances, self._document.own_scene.work
            self.words.setText(f"{delay_words(settings)}. {walk_up_words(work, settings)}.")


class AssumptionsDialog(dialogs.Dialog):
    """Delays that are measured or fitted are shown above the simulated ones that they give."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Assumptions")
        self._document, self._settings = document, document.project.assumptions.disturbances
        delays = self._settings.delays
        self._own = delays if isinstance(delays, MeasuredDelays) and delays.source else None
        self._history: Day | None = None
        self.delays = w.combo("Delays", [(title, key) for key, title in _DELAYS.items()])
        self.choose = w.button("Choose a flight list…", self._choose, tip="One with scheduled and actual times")
        self.table, self.pattern = TextTable("Fit of the delays", whole=True), w.label(role="muted", wrap=True)
        lacking = lacking_walk_ups(document.work)
        self.walk_ups = w.combo("Walk-ups", [("", _ADD), ("None: the list holds them", _LISTED), (_SO_MANY,) * 2])
        values = asdict(delays if isinstance(delays, ThesisDelays) and delays != NO_DELAYS else ThesisDelays())
        values |= asdict(self._settings.with_delays(MeasuredDelays())) | {
            "walk_ups": self._settings.walk_ups or lacking
        }
        self.fields = {name: _field(*one, values[name]) for name, one in (OF_THE_THESIS | ADJUSTABLE).items()}
        self._reader = Background(self, (InputError,))
        self._reader.finished.connect(self._fitted)
        self._reader.failed.connect(self._unread)
        self._lay_out()
        self.open()

    def _lay_out(self) -> None:
        fields, settings = dict(self.fields), self._settings
        first = [fields.pop(name) for name in OF_THE_THESIS]
        self._form = w.form_of(
            self.delays, self.choose, *first, self.walk_ups, fields.pop("walk_ups"), *fields.values()
        )
        self._form.insertRow(2, self.table)
        self._form.insertRow(3, self.pattern)
        buttons = QDialogButtonBox()
        self.ok = buttons.addButton("OK", QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setProperty("role", "primary")
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        intro = w.label("The stress test, rehearsals and staffing all use these. The project keeps them.", "muted")
        self.setLayout(w.column(intro, self._form, w.STRETCH, buttons, margin=16, spacing=10))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 122)
        kind = _OWN if self._own else _REAL if settings.is_measured else _THESIS
        w.set_quietly(self.delays, _REPLAY if settings.replay else _CALM if settings.calm else kind)
        w.set_quietly(self.walk_ups, {None: _ADD, 0: _LISTED}.get(settings.walk_ups, _SO_MANY))
        self.delays.activated.connect(self._delays_chosen)
        self.walk_ups.activated.connect(self._show_what_matters)
        self._show_what_matters()

    def _chosen_delays(self) -> Delays | None:
        thesis = ThesisDelays(**{name: self.fields[name].value() for name in OF_THE_THESIS})
        kinds = {_REAL: MeasuredDelays(), _OWN: self._own, _THESIS: thesis, _REPLAY: None, _CALM: NO_DELAYS}
        return kinds[self.delays.currentData()]

    @Slot()
    def _delays_chosen(self) -> None:
        self._show_what_matters()
        if self.delays.currentData() == _OWN and self._own is None:
            self._choose()

    @Slot()
    def _show_what_matters(self) -> None:
        kind, delays = self.delays.currentData(), self._chosen_delays()
        self.walk_ups.setItemText(0, self._usual_walk_ups(kind))
        shown: dict[QWidget, bool] = dict.fromkeys(self.fields.values(), kind != _CALM)
        shown |= {self.fields[name]: kind == _THESIS for name in OF_THE_THESIS}
        shown |= {self.fields["late_requests"]: True, self.fields["walk_ups"]: self.walk_ups.currentData() == _SO_MANY}
        is_measured = isinstance(delays, MeasuredDelays)
        shown |= {self.choose: kind == _OWN, self.table: is_measured, self.pattern: is_measured}
        for field, is_shown in shown.items():
            self._form.setRowVisible(field, is_shown)
        if isinstance(delays, MeasuredDelays):
            self.table.show_table(fit_table(delays, self._history if kind == _OWN else None))
            self.pattern.setText(f"{f'Fitted to {delays.source}. ' * bool(delays.source)}{pattern_words(delays)}")
        self.ok.setEnabled(kind != _OWN or (delays is not None and not self._reader.busy))
        self.adjustSize()

    def _usual_walk_ups(self, kind: str) -> str:
        if kind in (_CALM, _REPLAY):
            return "None, as on any calm or replayed day"
        added = Disturbances().walk_ups_for(self._document.work) or "none"
        return f"As the rules expect, if a list has no late request ({added} here)"

    def _choose(self) -> None:
        kinds = "Lists (*.csv *.tsv *.txt *.xlsx *.xls *.ods)"
        if path := dialogs.ask_file(self, "Flights with scheduled and actual times", kinds):
            self._path = path
            self._read(Answers())

    def _read(self, answers: Answers) -> None:
        path, zone, self._answers = self._path, self._document.day.rules.timezone, answers
        self._reader.start(lambda _: read_delays(path, zone, answers))
        self._show_what_matters()

    @Slot(object)
    def _fitted(self, found: tuple[MeasuredDelays, Day]) -> None:
        self._own, self._history = found
        self._show_what_matters()

    @Slot(object)
    def _unread(self, error: InputError) -> None:
        self._show_what_matters()
        asked = {one.asks for one in error.problems}
        for name, (question, choices) in _QUESTIONS.items():
            if name in asked and not getattr(self._answers, name):
                answer = dialogs.ask(self, question, self._path.name, [*choices, _CANCEL])
                if answer != _CANCEL:
                    self._read(replace(self._answers, **{name: choices[answer]}))
                return
        dialogs.tell(self, "Delays cannot be fitted to that list", advice.failure(error))

    def accept(self) -> None:
        values = {name: _value(self.fields[name]) for name in ADJUSTABLE}
        values["walk_ups"] = {_ADD: None, _LISTED: 0}.get(self.walk_ups.currentData(), values["walk_ups"])
        settings = Disturbances(**values).with_delays(self._chosen_delays())
        has_said = settings.walk_ups != self._settings.walk_ups or self._document.project.assumptions.knows_of_walk_ups
        assume(self._document, disturbances=settings, knows_of_walk_ups=has_said)
        super().accept()


def _field(words: str, most: float, value: float) -> Any:
    if isinstance(value, bool):
        tick = w.named(QCheckBox(words), words)
        tick.setChecked(value)
        return tick
    field = w.spin(words, 0, most, value, decimals=0 if words == ADJUSTABLE["walk_ups"][0] else 2 if most == 1 else 1)
    field.setSingleStep(0.05 if most == 1 else 1)
    return field


def _value(field: Any) -> Any:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    field.interpretText()
    return field.value()
