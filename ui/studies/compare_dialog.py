"""The methods that fit this day side by side, with a click to adopt a plan."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QWidget

from planner.model.plan import Plan
from planner.model.wording import amount
from planner.solvers.methods import METHODS, fitting
from planner.solvers.solver import Solution
from planner.studies.comparison import compare_methods
from planner.verdict.check import Verdict
from planner.verdict.figures import LONG_WAIT_MINUTES, PENALTY
from planner.work.work import Work
from ui.common import widgets as w
from ui.common.background import Background, Reporter
from ui.common.dialogs import Dialog
from ui.common.session import Session
from ui.common.tables import TextTable

_HEADER = (
    "Method",
    "Unserved",
    "Mean wait",
    f"Over {LONG_WAIT_MINUTES} min",
    "Late",
    "Tasks done",
    PENALTY,
    "Took",
    "",
)


class CompareDialog(Dialog):
    """Opens at once, and adds a row as each method ends."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Compare methods")
        self._session = session
        self.results: list[tuple[Solution, Verdict]] = []
        self.table, self._state = TextTable("Methods"), w.label("Planning with each method…", "muted", wrap=True)
        self.adopt = w.button("Use this plan", self._adopt, "primary")
        self.adopt.setEnabled(False)
        self.adopt.setDefault(True)
        buttons = w.row(self._state, w.button("Close", self.reject), self.adopt, grow=self._state)
        self.setLayout(w.column(w.label("The best plan is at the top.", "heading"), self.table, buttons, margin=12))
        self.runner = Background(self)
        self.runner.progressed.connect(self._add)
        self.runner.finished.connect(self._done)
        self.finished.connect(self.runner.abandon)
        self.table.itemActivated.connect(self._adopt)
        day, plan, network, seconds = (
            session.document.day,
            session.document.project.plan,
            session.document.network,
            session.planning.seconds,
        )

        def work(reporter: Reporter) -> list[str]:
            prepared = Work(day, network)
            for result in compare_methods(prepared, plan or Plan(), seconds, reporter.stop):
                reporter.report(result)
            return [
                f"{one.title} does not fit: {one.why_not(prepared)}."
                for one in METHODS.values()
                if one not in fitting(prepared)
            ]

        session.planning.runner.abandon()
        session.document.preview(None)
        self.runner.start(work)
        self.fit(980, 380)
        self.open()

    @Slot(object)
    def _add(self, result: tuple[Solution, Verdict]) -> None:
        self.results = sorted([*self.results, result], key=lambda pair: pair[1].score)
        self.table.show_rows(_HEADER, [_row(*pair) for pair in self.results])
        self.table.selectRow(0)
        self.adopt.setEnabled(True)

    @Slot(object)
    def _done(self, reasons: list[str]) -> None:
        self._state.setText("\n".join(reasons))

    @Slot()
    def _adopt(self) -> None:
        self._session.planning.adopt(self.results[max(self.table.currentRow(), 0)][0])
        self.accept()


def _row(solution: Solution, verdict: Verdict) -> list[str]:
    totals, waits = verdict.totals, [outcome.wait for outcome in verdict.pickups.values()]
    counts = (
        sum(wait > LONG_WAIT_MINUTES for wait in waits),
        totals.late,
        totals.tasks_done,
        totals.score.cost,
    )
    mean_wait = f"{sum(waits) / max(len(waits), 1):.1f} min"
    proved = "✓ Proved best" if solution.optimal else ""
    return [
        METHODS[solution.method].title,
        amount(totals.unserved),
        mean_wait,
        *map(amount, counts),
        f"{solution.seconds:.1f} s",
        proved,
    ]
