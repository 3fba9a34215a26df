"""The results in full: what needs a hand, the service targets and the figures, side by side."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QListWidgetItem, QScrollArea, QStackedWidget, QWidget

from planner.model.wording import count
from planner.studies.stress.finding import beside_paper
from planner.studies.stress.runs import StressTest
from planner.verdict.attention import MET, MISSED, target_topic, targets_sentence
from planner.verdict.check import Verdict
from planner.verdict.figures import achieved_text, foresight, ranking
from planner.verdict.service import ServiceLevel
from planner.verdict.topics import Topic
from ui.common import widgets as w
from ui.common.scene import Scene
from ui.common.session import Session
from ui.common.tables import TextTable
from ui.results.remedies import Remedies
from ui.results.topics import Concerns, TopicView

_MOST_VIOLATIONS = 200


def _applying(levels: Sequence[ServiceLevel]) -> list[ServiceLevel]:
    return [level for level in levels if level.passengers and level.thresholds]


def _service_rows(levels: Sequence[ServiceLevel], test: StressTest | None = None) -> list[list[str]]:
    """A row for each group, and a cell for each of its targets. After a stress test, how often each was met."""
    chances, rows = test.chances(test.method) if test else {}, []
    for level in _applying(levels):
        rows.append([level.title.replace(", ", ",\n")])
        for one in level.thresholds:
            chance = chances.get((level.group, one.minutes))
            lines = [f"{MET if one.met else MISSED} {achieved_text(one)} in {one.minutes} min", f"aim {one.percent:g}%"]
            rows[-1].append("\n".join([*lines, f"{chance[1]:.0%} of runs meet it"] if chance else lines))
    return rows


def _target_at(row: int, column: int, scene: Scene) -> Topic | None:
    levels = _applying(scene.verdict.service)[row : row + 1]
    found = (target_topic(scene.verdict, level, one) for level in levels for one in level.thresholds[column:])
    return next(found, None)


def _figure_named(title: str, scene: Scene) -> Topic | None:
    return next((one for one in scene.figures if one.title == title), None)


def _subject(concern: Topic) -> str:
    """Its title without the figures that change as the plan does."""
    return concern.title.partition(" (")[0].split(" ", 2)[-1]


def _concern_about(subject: str, scene: Scene) -> Topic | None:
    return next((one for one in scene.concerns if _subject(one) == subject), None)


def _column(title: str, *parts: QWidget, above: QWidget | None = None) -> QScrollArea:
    first = [above] if above else []
    return w.scrolling(w.panel(w.column(*first, w.label(title, "heading"), *parts, w.STRETCH, margin=10, spacing=5)))


class Summary(QFrame):
    """Any line opens to its passengers. It is filled only while it is seen."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        # Finds the open topic in any scene, so that it follows the plan.
        self._open: Callable[[Scene], Topic | None] | None = None
        self._calm, self.targets = w.label(role="muted", wrap=True), w.label(role="muted", wrap=True)
        self._broken, self.violations = w.label(role="bad", wrap=True), w.sentence_list("Broken rules")
        self.concerns, self.remedies, self.topic = Concerns(), Remedies(session), TopicView(session)
        self.figures, self.service = TextTable("Figures", whole=True), TextTable("Service targets", whole=True)
        self.foresight, self.tested_as = w.label(role="muted", wrap=True), w.label(role="muted", wrap=True)
        self.on_the_day = TextTable("On paper and in the stress test", whole=True)
        self.so_far = TextTable("Service levels so far, from recorded pickups", whole=True)
        self._expected = w.label("Expected for the whole day", "muted")
        self.more = w.button("How plans are ranked", self._fill, "link", "And how this one stands")
        self.details, self._left = w.label(role="muted", wrap=True), QStackedWidget()
        self._build()
        for signal in (session.document.shown, session.restyled, session.stress_tested):
            signal.connect(self._fill)
        session.document.opened.connect(partial(self._show, None))

    def _build(self) -> None:
        self.more.setCheckable(True)
        needs = (self._calm, self._broken, self.violations, self.concerns)
        self._left.addWidget(_column("Needs a hand", *needs))
        self._left.addWidget(self.topic)
        targets = _column(
            "Picked up in time", self.targets, self.so_far, self._expected, self.service, above=self.remedies
        )
        figures = (self.tested_as, self.on_the_day, self.figures, self.foresight, self.more, self.details)
        parts = ((self._left, 2800, 0), (targets, 4500, 0), (_column("Figures", *figures), 2700, 0))
        self.setLayout(w.column(w.splitter(Qt.Orientation.Horizontal, *parts)))
        for signal in (self.violations.itemClicked, self.violations.itemActivated):
            signal.connect(self._go_to_violation)
        self.concerns.opened.connect(lambda row: self.open_concern(self._session.document.scene.concerns[row]))
        self.service.setSelectionBehavior(TextTable.SelectionBehavior.SelectItems)
        for table, open_cell in ((self.service, self._open_target), (self.figures, self._open_figure)):
            table.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            table.cellClicked.connect(open_cell)
            table.cellActivated.connect(open_cell)
        self.topic.back.clicked.connect(lambda: self._show(None))

    def open_concern(self, concern: Topic | None) -> None:
        """Show the passengers of a concern, or with None every concern."""
        self._show(concern and partial(_concern_about, _subject(concern)))

    def _open_target(self, row: int, column: int) -> None:
        self._show(partial(_target_at, row, max(column - 1, 0)))

    def _open_figure(self, row: int, _: int) -> None:
        self._show(partial(_figure_named, self._session.document.scene.figures[row].title))

    def _show(self, find: Callable[[Scene], Topic | None] | None) -> None:
        had_focus, self._open = self.isAncestorOf(self.window().focusWidget()), find
        self.topic.lines.scrollToTop()
        self._fill_topic()
        if had_focus:
            self.setFocus(Qt.FocusReason.OtherFocusReason)

    def _fill_topic(self) -> None:
        scene = self._session.document.scene
        if self._open and scene.planned and (topic := self._open(scene)):
            self.topic.show_topic(topic, scene.verdict)
        else:
            self._open = None
        self._left.setCurrentIndex(int(self._open is not None))
        self.setFocusProxy(self.topic.lines if self._open else self.concerns if scene.concerns else self.figures)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    @Slot()
    def _fill(self) -> None:
        if not self.isVisible():
            return
        document = self._session.document
        scene, verdict = document.scene, document.scene.verdict
        self.concerns.show_topics(scene.concerns, verdict)
        self._calm.setText("Nothing." if scene.planned else "There is no plan yet.")
        self._calm.setVisible(not scene.planned or not (scene.concerns or verdict.violations))
        self._fill_violations()
        self._fill_service(scene)
        self._fill_on_the_day()
        self._fill_topic()
        self.figures.show_rows((), [(one.title, one.value) for one in scene.figures])
        self.more.setVisible(scene.planned)
        self.more.setText(f"{'▾' if self.more.isChecked() else '▸'} {self.more.accessibleName()}")
        self.details.setVisible(scene.planned and self.more.isChecked())
        explained = [f"{one.title}: {one.value}. {one.meaning}" for one in ranking(verdict)]
        self.details.setText("\n\n".join(filter(None, [self._standing(), *explained])))

    def _fill_violations(self) -> None:
        scene = self._session.document.scene
        violations = scene.verdict.violations if scene.planned else ()
        for one in (self._broken, self.violations):
            one.setVisible(bool(violations))
        self._broken.setText(f"⚠ The plan breaks {count(len(violations), 'rule')}")
        self.violations.setFixedHeight(min(len(violations), 2) * 65)
        self.violations.clear()
        self.violations.addItems([violation.sentence for violation in violations[:_MOST_VIOLATIONS]])

    def _fill_service(self, scene: Scene) -> None:
        verdict: Verdict = scene.verdict
        words = targets_sentence(verdict) or "No target applies"
        self.targets.setText(f"{words}." if scene.planned else "")
        for table, rows in (
            (self.so_far, _service_rows(verdict.service_so_far)),
            (self.service, _service_rows(verdict.service, self._test()) if scene.planned else []),
        ):
            table.show_rows((), rows)
            table.setVisible(bool(rows))
        self._expected.setVisible(verdict.plan.past is not None and bool(self.service.rowCount()))

    def _test(self) -> StressTest | None:
        """A stress test is shown only beside the plan that it tested."""
        document, test = self._session.document, self._session.stress_test
        is_on_paper = document.scene.planned and not document.previewing
        is_tested = test is not None and test.work.day is document.day and test.start == document.project.plan
        return test if is_on_paper and is_tested else None

    def _fill_on_the_day(self) -> None:
        """What the paper figures leave out."""
        document, test = self._session.document, self._test()
        verdict = document.scene.verdict
        self.foresight.setText(foresight(verdict) if document.scene.planned and not document.previewing else "")
        self.foresight.setVisible(bool(self.foresight.text()))
        for one in (self.on_the_day, self.tested_as):
            one.setVisible(test is not None)
        if test:
            self.on_the_day.show_rows(("", "On paper", "Stress test"), beside_paper(test, verdict))
            runs = count(len(test.values("unserved")), "run")
            words = f"Stress test: the mean of {runs}, re-planned as news comes."
            words += " Beside each target is the share of runs that met it."
            self.tested_as.setText(f"{words} {test.passed_over()}".rstrip())

    def _standing(self) -> str:
        document, solution = self._session.document, self._session.planning.solution
        if document.previewing or solution is None or not document.scene.work.duties:
            return ""
        return f"{solution.standing}."

    @Slot(QListWidgetItem)
    def _go_to_violation(self, item: QListWidgetItem) -> None:
        violation = self._session.document.scene.verdict.violations[self.violations.row(item)]
        self._session.selection.select(
            job="".join(violation.jobs[-1:]), worker="" if violation.jobs else violation.worker
        )
        if violation.time:
            self._session.playback.seek(violation.time)
