import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import CAMPUS, arrival, at, day_of, plan_of, shift, task
from tests.ui.user import LEFT
from ui.studies.compare_dialog import CompareDialog

PLAN = """
A deplane G1 G1 08:00 08:05 Ana
A move G1 Belt 08:05 08:14 Ana
T task G3 G3 08:18 08:40 Cy
- break G1 G1 09:00 09:30 Ben
"""
STAFF = shift("Ana"), shift("Ben", break_minutes=30), shift("Cy"), shift("Late", "12:00"), shift("Small", capacity=1)


class Desk:
    """The Day workspace with a small plan in it."""

    def __init__(self, user, *rows, plan=PLAN, **rules):
        rows = rows or (
            arrival("A", "08:00", name="<b>Ann"),
            arrival("B", "08:30"),
            task("T", "08:18", 22, "G3"),
            *STAFF,
        )
        user.open(day_of(*rows, **rules), plan_of(plan))
        self.user, self.gantt = user, user.window.day.gantt
        self.chart, self.view = self.gantt.chart, self.gantt.chart.viewport()
        user.session.playback.seek(at("08:00"))
        self.chart.grab()

    def at(self, worker, time):
        return QPointF(
            self.chart.axes.x(at(time)), self.chart.row_top(self.chart.row_index(worker)) + self.chart.row_height / 2
        )

    def on_map(self, who):
        live = self.user.window.day.map
        live.grab()
        return next(spot.at for spot in live.spots if who in (*spot.workers, *spot.jobs))

    def drag(self, start, end, **more):
        self.user.drag(self.view, self.at(*start.split()), self.at(*end.split()), **more)

    def legs(self, job):
        clock = self.user.document.day.clock
        return [
            f"{leg.worker} {clock.hhmm(leg.start)}{'*' * leg.pinned}"
            for leg in self.user.document.project.plan.legs
            if leg.job == job
        ]


def test_an_accepted_drop_moves_the_whole_block_pins_it_and_is_one_undo_step(user):
    desk = Desk(user)
    desk.drag("Ana 08:10", "Ben 08:25")
    assert desk.legs("A") == ["Ben 08:00*", "Ben 08:05*"]
    user.keys("Ctrl+Z")
    assert desk.legs("A") == ["Ana 08:00", "Ana 08:05"] and not user.document.undo_stack.canUndo()


def test_rows_light_up_and_the_ghost_gives_the_verdict(user):
    desk = Desk(user)
    desk.drag("Ana 08:10", "Ana 08:12", release=False)
    user.qtbot.waitUntil(lambda: not desk.gantt.drag.lighting)
    assert set(desk.gantt.drag.lit) == {"Ben", "Cy"}
    assert desk.gantt.drag.proposal.sentence == "2 min more waiting"
    assert not desk.chart.grab().isNull()
    user.keys("Escape")
    QTest.mouseRelease(desk.view, LEFT, pos=desk.at("Ana", "08:12").toPoint())
    assert user.document.undo_stack.count() == 0


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("Ana 08:10", "Late 08:10", "Late works 12:00–14:00"),
        ("Ana 08:10", "Small 08:10", "has room for 1"),
        ("Ana 08:10", "Cy 08:10", "Cy reaches G3 at 08:24, 6 min late for T"),
        ("Ana 08:10", "Ana 08:00", "picked up 10 minutes before ready"),
        ("Ana 08:10", "Ana 08:30", "the longest allowed is 5"),
        ("Cy 08:25", "Cy 08:35", "must be done at G3"),
        ("Ben 09:10", "Ana 09:10", "A break stays with its worker"),
        ("Ben 09:10", "Ben 07:40", "outside 08:00–12:00"),
    ],
)
def test_a_refused_drop_changes_nothing_and_says_why(user, start, end, words):
    desk = Desk(user, max_wait_arriving=5)
    user.keys("Shift+N")
    desk.drag(start, end)
    assert words in desk.gantt.notice.words.text() and user.document.undo_stack.count() == 0


def test_a_drop_without_the_skill_or_in_another_area_is_refused_and_what_would_work_is_offered(user):
    hoist = (("hoist", 1),)
    staff = [
        shift(name, area=area, skills=skills)
        for name, area, skills in (
            ("Ana", "North", hoist),
            ("Ben", "North", ()),
            ("Cy", "South", hoist),
            ("Di", "North", hoist),
        )
    ]
    desk = Desk(
        user,
        arrival("A", "08:00", "N1", needs=hoist),
        *staff,
        plan="A deplane N1 N1 08:00 08:05 Ana\nA move N1 Belt 08:05 08:14 Ana",
        airport=CAMPUS,
    )
    for worker, words in (("Ben", "needs hoist, which Ben does not have"), ("Cy", "works in South")):
        desk.drag("Ana 08:10", f"{worker} 08:10")
        assert words in desk.gantt.notice.words.text()
    user.click(desk.gantt.notice.offers[0])
    assert desk.legs("A")[0] == "Di 08:00*"


def test_a_pinned_worker_takes_nothing(user):
    desk = Desk(user)
    user.click(desk.view, QPointF(20, desk.at("Ben", "08:00").y()))
    user.keys("Shift+P")
    desk.drag("Ana 08:10", "Ben 08:10")
    assert "The day of Ben is pinned" in desk.gantt.notice.words.text()


def test_shift_takes_one_leg_and_breaks_drag_too(user):
    desk = Desk(user)
    desk.drag("Ana 08:10", "Ben 08:10", modifiers=Qt.KeyboardModifier.ShiftModifier)
    desk.drag("Ben 09:10", "Ben 09:40")
    assert (desk.legs("A"), desk.legs("")) == (["Ana 08:00*", "Ben 08:05*"], ["Ben 09:30*"])


def test_out_of_the_tray_and_into_it(user):
    desk = Desk(user)
    tray = desk.gantt.tray.viewport()
    user.drag(tray, QPointF(30, 15), tray.mapFromGlobal(desk.view.mapToGlobal(desk.at("Ben", "08:00"))))
    assert desk.legs("B") == ["Ben 08:30*", "Ben 08:35*"]
    empty = desk.gantt.tray_panel.mapToGlobal(QPointF(30, 15))
    user.drag(desk.view, desk.at("Ana", "08:10"), desk.view.mapFromGlobal(empty))
    assert desk.gantt.tray.undone.jobs == [("A", "<b>Ann (A)", "Left undone on purpose")]


def test_plan_again_works_around_pins(user):
    desk = Desk(user)
    desk.drag("Ana 08:10", "Ana 08:30")
    user.click(user.window.plan_button.button)
    user.settle()
    assert desk.legs("A") == ["Ana 08:20*", "Ana 08:25*"] and desk.legs("B")


def test_everything_works_from_the_keyboard(user):
    desk = Desk(user)
    user.keys("Down", "Right", "M", "Down", "Return")
    assert desk.legs("A")[0] == "Ben 08:00*"
    user.keys("M", "Shift+Right", "Right", "Return", "P")
    assert desk.legs("A")[0] == "Ben 08:06"
    user.keys("X", "Down", "X")
    assert (desk.legs("A")[0][:2], desk.legs("T")) == ("Cy", ["Ben 08:18*"])
    user.keys("W")
    assert len(QApplication.activePopupWidget().actions()) >= 2
    user.keys("Down", "Return")
    assert user.document.undo_stack.count() == 5
    desk.chart.setFocus()
    user.keys("Del")
    assert len(user.document.project.plan.skipped) == 1


def test_a_job_that_goes_nowhere_is_visible_and_can_be_dragged(user):
    rows = arrival("A", "08:00", "G1", "G1"), shift("Ana"), shift("Ben")
    desk = Desk(user, *rows, plan="A move G1 G1 08:00 08:00 Ana", deplaning_minutes=0)
    desk.drag("Ana 08:00", "Ben 08:00")
    assert desk.legs("A") == ["Ben 08:00*"]


def test_selecting_anywhere_selects_everywhere_and_names_stay_text(user):
    desk, day = Desk(user), user.window.day
    user.click(desk.view, desk.at("Ana", "08:10"))
    assert (day.inspector.title.text(), day.inspector.title.textFormat()) == ("<b>Ann (A)", Qt.TextFormat.PlainText)
    user.session.playback.seek(at("08:30"))
    user.click(day.map, desk.on_map("Cy"))
    assert day.inspector.title.text() == "Cy"
    user.keys("Ctrl+F")
    user.type(day.finder, "ann\r")
    assert user.window.focusWidget() is day.gantt.chart
    assert (user.session.selection.job, user.session.playback.time) == ("A", at("08:00"))


def test_one_clock_plays_steps_and_scrubs(user):
    desk, playback = Desk(user), user.session.playback
    user.keys("V", "Right", "Shift+Right", "V")
    assert playback.time == at("08:16")
    user.keys("Space")
    user.qtbot.waitUntil(lambda: playback.time > at("08:16"))
    user.keys("Space")
    user.click(desk.view, QPointF(desk.chart.axes.x(at("09:00")), 8))
    assert not playback.playing and playback.time == pytest.approx(at("09:00"), abs=1)


@pytest.fixture
def long_solve(user):
    user.open(generate_day(ready_drawn("hub"), 200, 1))
    user.session.planning.seconds = 600
    user.keys("F5")
    user.qtbot.waitUntil(lambda: user.document.previewing, timeout=120_000)


def test_stop_keeps_the_best_so_far(user, long_solve):
    shown = user.document.scene.verdict.score
    user.click(user.window.plan_button.button)
    user.settle()
    assert (
        user.document.project.plan and user.document.scene.verdict.valid and user.document.scene.verdict.score <= shown
    )


def test_an_edit_made_while_the_solver_runs_is_never_overwritten(user, long_solve):
    leg = next(leg for leg in user.document.scene.verdict.plan.legs if leg.job)
    user.session.selection.select(leg=leg)
    user.keys("Del")
    assert user.session.planning.runner.busy
    user.keys("Shift+F5")
    user.settle()
    assert user.document.scene.verdict.undone[leg.job].cause == "skipped"


def test_opening_another_project_while_solving_leaves_no_stale_result(user, long_solve):
    user.keys("Ctrl+N")
    QTest.qWait(300)
    assert user.document.project.plan is None and not user.document.previewing


def test_compare_methods_and_adopt_a_plan(user):
    Desk(user)
    user.window.compare.trigger()
    dialog = user.dialog(CompareDialog)
    assert {solution.method for solution, _ in dialog.results} == {"search", "insertion", "nearest"}
    user.click(dialog.adopt)
    user.settle()
    assert user.document.scene.verdict.undone == {}


def test_a_letter_in_an_open_menu_picks_its_item_and_not_a_tool(user):
    Desk(user)
    user.keys("Alt+P", "C")
    assert user.dialog(CompareDialog).isVisible() and user.window.day.isVisible()


def test_a_picked_bar_leaves_no_outline_behind_when_the_plan_changes(user):
    desk = Desk(user)
    user.click(desk.view, desk.at("Cy", "08:30"))
    old = desk.chart.box_of(user.session.selection.leg).toAlignedRect().adjusted(-3, -2, 3, 2)
    day, moved = user.document.day, plan_of(PLAN.replace("08:40 Cy", "08:40 Ben"))
    user.document.edit("Plan", user.document.project.with_day(day, moved))
    user.settle()
    picked = desk.view.grab(old).toImage()
    user.session.selection.select()
    assert picked == desk.view.grab(old).toImage()
