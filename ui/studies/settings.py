"""The settings that studies share: how days are tried, and what things cost."""

from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QWidget

from planner.simulation.disturbances import ADJUSTABLE, CALM, Disturbances
from planner.solvers.methods import AUTO, METHODS
from planner.studies.staffing.levels import LEVELS, meaning
from planner.studies.trials import Setting
from ui.common import widgets as w
from ui.common.document import Document

# The property of a field whose value is kept in the day, and so is no setting of a study.
IN_THE_DAY = "in_the_day"
_PRICES = {
    "worker_hour": "An hour of a worker",
    "chair_year": "A chair for a year",
    "missed_flight": "A missed flight",
    "held_hour": "An hour of held flight",
}


def method_box(name: str, first: tuple[str, str | None] = ("Choose for me", AUTO)) -> QComboBox:
    """A box of every method, after a `first` choice of a title and its value."""
    return w.combo(name, [first, *((method.title, key) for key, method in METHODS.items())])


class TrialSettings:
    """The fields that say how a study tries its days."""

    def __init__(self) -> None:
        self.share = w.spin("Good or standard holds on", 50, 99, round(100 * Setting.share), " % of days")
        self.method = method_box("Dispatch method")
        self.runs = w.spin("Days in a first try", 1, 200, Setting.runs)
        self.runs.setToolTip("A study makes many more where they decide. Double this for narrower ranges.")
        self.calm = w.named(QCheckBox("A calm day, with no delays"), "A calm day, with no delays")
        self.hindsight = w.named(
            QCheckBox("In hindsight (best case)"), "In hindsight", "Plan each day knowing how it will turn out"
        )
        heading = w.label("How rosters are tried", "heading")
        self.fields: list[QWidget] = [heading, self.share, self.method, self.runs, self.calm, self.hindsight]

    def follow(self, other: "TrialSettings") -> None:
        """Take on every change to another page's fields, so that all pages judge by one test."""
        other.share.valueChanged.connect(self.share.setValue)
        other.runs.valueChanged.connect(self.runs.setValue)
        other.method.currentIndexChanged.connect(self.method.setCurrentIndex)
        other.calm.toggled.connect(self.calm.setChecked)
        other.hindsight.toggled.connect(self.hindsight.setChecked)

    def setting(self) -> Setting:
        """The setting that the fields now describe."""
        disturbances = CALM if self.calm.isChecked() else Disturbances()
        hindsight, share = self.hindsight.isChecked(), self.share.value() / 100
        return Setting(self.method.currentData(), disturbances, hindsight, self.runs.value(), share=share)


class LevelMeanings(QLabel):
    """What each level of service asks, or only the one that is chosen in a box."""

    def __init__(self, trials: TrialSettings, chosen: QComboBox | None = None) -> None:
        super().__init__()
        self._trials, self._chosen = trials, chosen
        self.setWordWrap(True)
        self.setProperty("role", "muted")
        trials.share.valueChanged.connect(self._fill)
        if chosen is not None:
            chosen.currentIndexChanged.connect(self._fill)
        self._fill()

    @Slot()
    def _fill(self) -> None:
        levels = list(LEVELS) if self._chosen is None else [self._chosen.currentData()]
        self.setText("\n".join(f"{LEVELS[one]}: {meaning(one, self._trials.setting().share)}." for one in levels))


class DisturbanceSettings:
    """A field for each disturbance that can be adjusted."""

    def __init__(self) -> None:
        self._fields: dict[str, Any] = {}
        for name, (words, most) in {
            **ADJUSTABLE,
            "replay": ("Replay the list's estimates as what happened", 1),
        }.items():
            usual = getattr(Disturbances(), name)
            if isinstance(usual, bool):
                self._fields[name] = w.named(QCheckBox(words), words)
                self._fields[name].setChecked(usual)
            else:
                decimals, step = (2, 0.05) if most == 1 else (1, 1)
                self._fields[name] = w.spin(words, 0, most, usual, decimals=0 if isinstance(usual, int) else decimals)
                self._fields[name].setSingleStep(step)
        self.fields: list[QWidget] = list(self._fields.values())

    def disturbances(self) -> Disturbances:
        """The disturbances that the fields now describe."""
        values = {
            name: field.isChecked() if isinstance(field, QCheckBox) else field.value()
            for name, field in self._fields.items()
        }
        return Disturbances(**values)


class PriceSettings(QObject):
    """Prices are part of the project's rules, so they are saved with it and can be undone."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.currency = w.line_edit("Currency")
        self.currency.setMaxLength(5)
        self.amounts = {name: w.spin(words, 0, 1e6, 0, decimals=2) for name, words in _PRICES.items()}
        self.fields: list[QWidget] = [w.label("Prices", "heading"), self.currency, *self.amounts.values()]
        for field in self.fields:
            field.setProperty(IN_THE_DAY, True)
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
