"""The settings that studies share: how days are tried, and what things cost."""

from msgspec.structs import replace
from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QWidget

from planner.solvers.methods import AUTO, METHODS
from planner.studies.staffing.levels import LEVELS, meaning
from ui.common import widgets as w
from ui.common.document import Document
from ui.studies.assumptions import AssumptionsSummary, assume

_PRICES = {
    "worker_hour": "An hour of a worker",
    "chair_year": "A chair for a year",
    "missed_flight": "A passenger not served",
    "held_hour": "An hour of held flight",
}


def method_box(name: str, first: tuple[str, str | None] = ("Choose for me", AUTO)) -> QComboBox:
    """A box of every method, after a `first` choice of a title and its value."""
    return w.combo(name, [first, *((method.title, key) for key, method in METHODS.items())])


class TrialSettings(QObject):
    """The fields that say how staffing studies try their days. They are the project's, so all pages judge alike."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document, self.days = document, AssumptionsSummary(document)
        self.share = w.spin("Good or standard holds on", 50, 99, 90, " % of days")
        self.method = method_box("Dispatch method")
        self.runs = w.spin("Days in a first try", 1, 200, 1)
        self.runs.setToolTip("A study makes many more where they decide. Double this for narrower ranges.")
        self.hindsight = w.named(
            QCheckBox("In hindsight (best case)"), "In hindsight", "Plan each day knowing how it will turn out"
        )
        heading = w.label("How rosters are tried", "heading")
        self.fields: list[QWidget] = [heading, self.share, self.method, self.runs, self.hindsight]
        self._fill()
        self.share.valueChanged.connect(lambda percent: assume(document, share=percent / 100))
        self.method.currentIndexChanged.connect(lambda _: assume(document, method=self.method.currentData()))
        self.runs.valueChanged.connect(lambda runs: assume(document, runs=runs))
        self.hindsight.toggled.connect(lambda is_ticked: assume(document, hindsight=is_ticked))
        document.changed.connect(self._fill)

    @Slot()
    def _fill(self) -> None:
        setting = self._document.project.assumptions
        w.set_quietly(self.share, round(100 * setting.share))
        for name in ("method", "runs", "hindsight"):
            w.set_quietly(getattr(self, name), getattr(setting, name))


class LevelMeanings(QLabel):
    """What each level of service asks, or only the one that is chosen in a box."""

    def __init__(self, document: Document, chosen: QComboBox | None = None) -> None:
        super().__init__()
        self._document, self._chosen = document, chosen
        self.setWordWrap(True)
        self.setProperty("role", "muted")
        document.changed.connect(self._fill)
        if chosen is not None:
            chosen.currentIndexChanged.connect(self._fill)
        self._fill()

    @Slot()
    def _fill(self) -> None:
        levels = list(LEVELS) if self._chosen is None else [self._chosen.currentData()]
        share = self._document.project.assumptions.share
        self.setText("\n".join(f"{LEVELS[one]}: {meaning(one, share)}." for one in levels))


class PriceSettings(QObject):
    """Prices are part of the project's rules, so they are saved with it and can be undone."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.currency = w.line_edit("Currency")
        self.currency.setMaxLength(5)
        self.amounts = {name: w.spin(words, 0, 1e6, 0, decimals=2) for name, words in _PRICES.items()}
        self.fields: list[QWidget] = [w.label("Prices", "heading"), self.currency, *self.amounts.values()]
        self._fill()
        self.currency.editingFinished.connect(self._store)
        for field in self.amounts.values():
            field.valueChanged.connect(self._store)
        document.changed.connect(self._fill)

    @Slot()
    def _fill(self) -> None:
        prices = self._document.day.rules.prices
        self.currency.setText(prices.currency)
        for name, field in self.amounts.items():
            w.set_quietly(field, getattr(prices, name))

    @Slot()
    def _store(self) -> None:
        project = self._document.project
        values = {name: field.value() for name, field in self.amounts.items()}
        rules = replace(
            project.day.rules, prices=replace(project.day.rules.prices, currency=self.currency.text(), **values)
        )
        # Prices change no plan, so it stays up to date.
        self._document.edit("Change prices", replace(project, day=replace(project.day, rules=rules)))
