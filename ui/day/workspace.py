"""The Day workspace: the views of the real day, with its now, its events and its log."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QStackedWidget

from planner.model.log import LogEntry, still_to_tell
from planner.model.wording import count, listing
from planner.verdict.check import Verdict
from ui.common import widgets as w
from ui.common.session import Session
from ui.day.arrangement import CHART
from ui.day.events import Events
from ui.day.log import LogPanel
from ui.day.now_bar import NowBar
from ui.day.replan_dialog import ChangesDialog
from ui.day.replanner import Replanner
from ui.day.views import DayViews

LOG = "Log"
_OUT_OF_DATE = "The airport or the lists have changed since this plan was made."
_NO_LISTS_PAGE, _DAY_PAGE, _NO_AIRPORT_PAGE = range(3)


def _faults_text(verdict: Verdict) -> str:
    faults = []
    if verdict.violations:
        faults.append(f"breaks {count(len(verdict.violations), 'rule')}")
    if verdict.totals.unserved:
        faults.append(f"leaves {verdict.totals.unserved:,} unserved")
    return f"It now {listing(faults)}." if faults else "It still keeps every rule."


class DayWorkspace(DayViews):
    """The day's views, or a page that says what is missing before it can be planned."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "day", LOG, log := LogPanel(session))
        self.log, self._entries = log, 0
        self.replanner, self.now = Replanner(self, session), NowBar(session, self, self._is_busy)
        self.events = Events(self, session, self.now.once_set, self.replanner.record, self.replanner.start)
        tip = "Live through a simulated day, with late flights and new requests. The real day is not touched"
        self.rehearse = w.action(
            self, "Rehearse", lambda: session.rehearsal_wanted.emit(None), "Ctrl+Shift+R", "play-circle", tip
        )
        self.make_menu(self.now.menu, self.events.menu, self.rehearse)
        self.transport.add(self.now, self.events.button, w.tool_button(self.rehearse, text=True))
        self._pages = QStackedWidget()
        self._build()
        self.log.taken_back.connect(self.replanner.record)
        session.planning.replaced.connect(self._say_what_changed)
        self.document.changed.connect(self._follow_log)
        self.arrangement.changed.connect(self._count_messages)
        self.document.shown.connect(self._follow)
        self.document.opened.connect(self._opened)
        self._follow()

    def _is_busy(self) -> bool:
        return bool(self.gantt.drag.mover) or self.session.planning.runner.busy or self.replanner.runner.busy

    def _build(self) -> None:
        lists = w.button("Go to Lists", lambda: self.session.wanted.emit("Lists"), "primary")
        self._pages.addWidget(
            w.empty_state(
                "Nothing to plan yet", "Load or type the day's passengers and shifts, then press Plan.", lists
            )
        )
        self._pages.addWidget(self.body)
        draw = w.button("Go to Airport", lambda: self.session.wanted.emit("Airport"), "primary")
        advice = (
            "The lists are loaded. Draw or import the airport with its gates, an entrance and an exit, "
            "or take a ready-drawn one from the Airport menu. Then press Plan."
        )
        self._pages.addWidget(w.empty_state("No airport yet", advice, draw))
        self.setLayout(w.column(self._pages))

    @Slot()
    def _opened(self) -> None:
        self.arrangement.close_drawer()
        if self.arrangement.subject != CHART:
            self.arrangement.choose(CHART)

    @Slot()
    def _follow(self) -> None:
        document, scene = self.document, self.document.scene
        if not scene.work.rows and not scene.work.day.shifts:
            self._pages.setCurrentIndex(_NO_LISTS_PAGE)
        else:
            self._pages.setCurrentIndex(_DAY_PAGE if scene.work.network.places else _NO_AIRPORT_PAGE)
        self.rehearse.setEnabled(document.project.plan is not None and bool(scene.work.duties))
        if document.project.out_of_date and not document.previewing:
            offers = [("Plan again", "", self.session.plan), ("Re-plan from now", "", self.events.replan.trigger)]
            self.notice.say(
                f"{_OUT_OF_DATE} {_faults_text(scene.verdict)}",
                offers if document.project.now is None else offers[::-1],
            )
        else:
            self.notice.hide()

    @Slot()
    def _count_messages(self) -> int:
        waiting = len(still_to_tell(self.document.project.log, self.document.project.plan))
        self.arrangement.set_title(LOG, f"{LOG} ({waiting})" if waiting else LOG)
        return waiting

    @Slot()
    def _follow_log(self) -> None:
        """The tab counts the messages still to tell, and comes forward with a new event that has any."""
        log = self.document.project.log
        if self._count_messages() and len(log) > self._entries and log[-1].messages:
            self.arrangement.bring_forward(LOG)
        self._entries = len(log)

    @Slot(object)
    def _say_what_changed(self, entry: LogEntry) -> None:
        jobs, workers = ({getattr(one, part) for one in entry.messages} - {""} for part in ("job", "worker"))
        if not entry.messages:
            is_under_way = self.document.project.now is not None
            self.gantt.notice.say(
                "Nobody's orders change." if is_under_way else "Nobody's work changes: no other plan is clearly better."
            )
            return
        worse = f" ⚠ {entry.harms[0]}{' (and more)' if entry.harms[1:] else ''}." if entry.harms else ""
        offer = ("What changed…", "List every change", lambda: ChangesDialog(self, entry, self.document.day.clock))
        self.gantt.notice.say(
            f"The new plan changes {count(len(jobs), 'job')} of {count(len(workers), 'worker')}.{worse}", [offer]
        )
