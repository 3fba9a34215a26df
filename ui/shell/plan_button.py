"""The Plan button, its progress, and its options."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QCheckBox, QWidget

from planner.solvers.methods import AUTO, EVERY_TIER, METHODS
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.planning import PlanProgress
from ui.common.session import Session

_TIERS = {"4": "use a free gap", "3": "shift later jobs", "2": "bump other jobs", "1": "hold the flight"}


class PlanButton(QWidget):
    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__()
        self._window, self._session, self._planning = window, session, session.planning
        self.plan = w.action(
            window,
            "&Plan",
            session.plan,
            "F5 Ctrl+Return",
            tip="Plan the day. Once there is a plan, change it only for a real gain",
        )
        tip = "Plan afresh: keep only the past and the pins"
        self.afresh = w.action(window, "Plan a&fresh", lambda: session.plan(afresh=True), "Ctrl+F5", "refresh", tip)
        self.stop = w.action(
            window, "&Stop planning", self._planning.runner.stop, "Shift+F5", tip="Stop, and keep the best so far"
        )
        self.options = w.action(window, "Planning &options…", self._choose_options, icon="sliders")
        self.button = w.button(
            "Plan", lambda: (self.stop if self._planning.runner.busy else self.plan).trigger(), "primary"
        )
        self.button.setMinimumWidth(self.fontMetrics().horizontalAdvance("Plan again") + 64)
        self.progress = w.progress_bar("Planning progress")
        self.setLayout(w.row(self.progress, self.button, w.tool_button(self.afresh), w.tool_button(self.options)))
        self._planning.runner.busy_changed.connect(self._show_state)
        self._planning.updated.connect(self._show_progress)
        self._planning.warned.connect(lambda title, words: dialogs.tell(window, title, words))
        session.document.changed.connect(self._show_state)
        self._show_state()

    @Slot()
    def _show_state(self) -> None:
        busy, project = self._planning.runner.busy, self._session.document.project
        has_work = bool(project.day.passengers or project.day.tasks or project.day.shifts)
        self.plan.setEnabled(has_work and not busy)
        self.afresh.setEnabled(has_work and not busy and project.plan is not None)
        self.stop.setEnabled(busy)
        self.button.setEnabled(has_work)
        self.button.setText("Stop" if busy else "Plan again" if project.plan else "Plan")
        self.button.setAccessibleName(self.button.text())
        self.button.setToolTip((self.stop if busy else self.plan).toolTip())
        w.set_icon(self.button, "stop" if busy else "play", "on_accent")
        self.progress.setVisible(busy)
        self.progress.setValue(0)

    @Slot(object)
    def _show_progress(self, update: PlanProgress) -> None:
        self.progress.setValue(round(update.fraction * self.progress.maximum()))
        self._session.said.emit(update.words)

    def _choose_options(self) -> None:
        planning = self._planning
        seconds = w.spin("Plan for at most", 1, 3600, round(planning.seconds), " seconds")
        method = w.combo("Method (advanced)")
        w.fill(
            method,
            [("Choose for me", AUTO), *((f"{one.title} ({name})", name) for name, one in METHODS.items())],
            planning.method.partition(":")[0],
        )
        seed = w.spin("Variation", 0, 999_999, planning.seed)

        tiers = {tier: w.named(QCheckBox(f"Dispatch may {words}"), f"Tier {tier}") for tier, words in _TIERS.items()}
        for tier, box in tiers.items():
            box.setChecked(tier in (planning.method.partition(":")[2] or EVERY_TIER))

        def enable_tiers() -> None:
            for box in tiers.values():
                box.setEnabled(method.currentData() == "dispatch")

        def keep() -> None:
            name, allowed = method.currentData(), "".join(tier for tier, box in tiers.items() if box.isChecked())
            if name == "dispatch" and not allowed:
                raise ValueError("Dispatch needs at least one way to place a job")
            planning.method = f"{name}:{allowed}" if name == "dispatch" else name
            planning.seconds, planning.seed = seconds.value(), seed.value()

        method.currentIndexChanged.connect(lambda _: enable_tiers())
        enable_tiers()

        dialogs.Form(self._window, "Planning options", [seconds, seed, method, *tiers.values()], keep)
