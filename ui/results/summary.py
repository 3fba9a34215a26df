"""The Results tab: what needs attention, the service targets, the figures, and how plans are ranked."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import zip_longest

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QListWidgetItem, QStackedWidget

from planner.model.wording import count
from planner.studies.stress.finding import beside_paper
from planner.studies.stress.runs import StressTest
from planner.verdict.attention import MET, MISSED, target_topic, targets_sentence
from planner.verdict.check import Verdict
from planner.verdict.figures import achieved_text, aim_text, foresight, headline, ranking
from planner.verdict.service import ServiceLevel, Threshold
from planner.verdict.topics import Topic
from ui.common import widgets as w
from ui.common.scene import Scene
from ui.common.session import Session
from ui.common.tables import TextTable
from ui.results.remedies import Remedies
from ui.results.topics import Concerns, TopicView

_MOST_VIOLATIONS = 200


def _service_lines(levels: Iterable[ServiceLevel]) -> list[tuple[str, ServiceLevel, Threshold | None]]:
    """A line for each threshold of each group that has passengers. Its name takes two, as the panel is narrow."""
    return [
        (words or "", level, one)
        for level in levels
        if level.passengers and level.thresholds
        for words, one in zip_longest(level.title.replace(", ", ",\n").splitlines(), level.thresholds)
    ]


def _service_rows(levels: Iterable[ServiceLevel]) -> list[list[str]]:
    return [
        [words, aim_text(one), f"{MET if one.met else MISSED} {achieved_text(one)}"] if one else [words, "", ""]
        for words, _, one in _service_lines(levels)
    ]


def _target_at(row: int, scene: Scene) -> Topic | None:
    lines = _service_lines(scene.verdict.service)[row : row + 1]
    return next((target_topic(scene.verdict, level, one) for _, level, one in lines if one), None)


def _figure_named(title: str, scene: Scene) -> Topic | None:
    return next((one for one in scene.figures if one.title == title), None)


def _subject(concern: Topic) -> str:
    """Its title without the figures that change as the plan does."""
    return concern.title.partition(" (")[0].split(" ", 2)[-1]


def _concern_about(subject: str, scene: Scene) -> Topic | None:
    return next((one for one in scene.concerns if _subject(one) == subject), None)


class Summary(QStackedWidget):
    """Before there is a plan, it counts the lists and offers to make one. Any line opens to its passengers."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._concerns: list[Topic] = []
        # Finds the open topic in any scene, so that it follows the plan.
        self._open: Callable[[Scene], Topic | None] | None = None
        self.headline, self.targets = w.label(role="title", wrap=True), w.label(role="muted", wrap=True)
        self._plan = w.button("Plan this day", session.plan, "primary")
        self._broken, self.violations = w.label(role="bad", wrap=True), w.sentence_list("Broken rules")
        self.concerns, self.remedies, self.topic = Concerns(), Remedies(session), TopicView(session)
        self.figures, self.service = TextTable("Figures", whole=True), TextTable("Service targets", whole=True)
        self.foresight, self.tested_as = w.label(role="muted", wrap=True), w.label(role="muted", wrap=True)
        self.on_the_day = TextTable("On paper and in the stress test", whole=True)
        self.so_far = TextTable("Service levels so far, from recorded pickups", whole=True)
        self.more = w.button("Details", self._fill, "link", "How plans are ranked, and how this one stands")
        self.details = w.label(role="muted", wrap=True)
        self._build()
        for signal in (session.document.shown, session.restyled, session.stress_tested):
            signal.connect(self._fill)
        session.document.opened.connect(partial(self._show, None))
        self._fill()

    def _build(self) -> None:
        self.more.setCheckable(True)
        first = (self.headline, self.targets, self._plan, self._broken, self.violations, self.concerns, self.remedies)
        tables = (self.tested_as, self.on_the_day, self.so_far, self.service, self.figures, self.foresight)
        self.addWidget(w.scrolling(w.panel(w.column(*first, *tables, self.more, self.details, w.STRETCH, margin=10))))
        self.addWidget(self.topic)
        for signal in (self.violations.itemClicked, self.violations.itemActivated):
            signal.connect(self._go_to_violation)
        self.concerns.opened.connect(lambda row: self._show(partial(_concern_about, _subject(self._concerns[row]))))
        for table, open_row in ((self.service, self._open_target), (self.figures, self._open_figure)):
            table.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            table.cellClicked.connect(open_row)
            table.cellActivated.connect(open_row)
        self.topic.back.clicked.connect(lambda: self._show(None))

    def _open_target(self, row: int, _: int) -> None:
        self._show(partial(_target_at, row))

    def _open_figure(self, row: int, _: int) -> None:
        self._show(partial(_figure_named, self._session.document.scene.figures[row].title))

    def _show(self, find: Callable[[Scene], Topic | None] | None) -> None:
        had_focus, self._open = self.isAncestorOf(self.window().focusWidget()), find
        self.topic.lines.scrollToTop()
        self._fill_topic()
        if had_focus:
            (self.topic.lines if self._open else self.figures).setFocus(Qt.FocusReason.OtherFocusReason)

    def _fill_topic(self) -> None:
        scene = self._session.document.scene
        if self._open and scene.planned and (topic := self._open(scene)):
            self.topic.show_topic(topic, scene.verdict)
        else:
            self._open = None
        self.setCurrentIndex(int(self._open is not None))

    @Slot()
    def _fill(self) -> None:
        scene = self._session.document.scene
        verdict, planned = scene.verdict, scene.planned
        self._plan.setVisible(not planned)
        for one in (self.figures, self.more):
            one.setVisible(planned)
        self.service.setVisible(planned and bool(scene.work.day.passengers))
        self.so_far.setVisible(bool(verdict.recorded_waits) and scene.intended is None)
        self.details.setVisible(planned and self.more.isChecked())
        self._concerns = scene.concerns
        self.concerns.show_topics(self._concerns, verdict)
        self._fill_violations()
        self._fill_on_the_day()
        self._fill_topic()
        if planned:
            self._fill_figures(verdict)
        else:
            self.headline.setText("No plan yet")
            lists = {"passenger": scene.work.passengers, "task": scene.work.day.tasks, "shift": scene.work.day.shifts}
            self.targets.setText(", ".join(count(len(rows), noun) for noun, rows in lists.items() if rows))

    def _fill_violations(self) -> None:
        scene = self._session.document.scene
        violations = scene.verdict.violations if scene.planned and scene.intended is None else ()
        for one in (self._broken, self.violations):
            one.setVisible(bool(violations))
        self._broken.setText(f"⚠ The plan breaks {count(len(violations), 'rule')}")
        self.violations.setFixedHeight(min(len(violations), 2) * 65)
        self.violations.clear()
        self.violations.addItems([violation.sentence for violation in violations[:_MOST_VIOLATIONS]])

    def _fill_figures(self, verdict: Verdict) -> None:
        document = self._session.document
        self.headline.setText(headline(verdict))
        passing = "One simulated run, as it happened" if document.scene.intended else "The best so far"
        calm = "" if self._concerns or verdict.violations or not verdict.jobs else "Nothing needs attention"
        said = [passing * document.previewing, targets_sentence(verdict), calm]
        self.targets.setText("".join(f"{words}. " for words in said if words).strip())
        self.figures.show_rows((), [(one.title, one.value) for one in document.scene.figures])
        self._fill_service(verdict)
        self.so_far.show_rows(("Recorded", "Target", "Achieved"), _service_rows(verdict.service_so_far))
        self.more.setText(f"{'▾' if self.more.isChecked() else '▸'} Details")
        explained = [f"{one.title}: {one.value}. {one.meaning}" for one in ranking(verdict)]
        self.details.setText("\n\n".join(filter(None, [self._standing(), *explained])))

    def _fill_service(self, verdict: Verdict) -> None:
        """After a stress test, each target also has the share of the runs that met it."""
        rows, test = _service_rows(verdict.service), self._test()
        if test is None:
            share = "Achieved" if verdict.plan.past is None else "Expected"
            self.service.show_rows(("Picked up", "Target", share), rows)
            return
        chances = test.chances(test.method)
        for row, (_, level, one) in zip(rows, _service_lines(verdict.service), strict=True):
            chance = chances.get((level.group, one.minutes)) if one else None
            row.append(f"{chance[1]:.0%}" if chance else "")
        self.service.show_rows(("Picked up", "Target", "On paper", "Runs"), rows)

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
