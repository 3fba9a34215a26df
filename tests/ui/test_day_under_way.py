import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox

from planner.model.lists import Flight, Passenger
from planner.storage.project import load_project
from tests.days import arrival, at, day_of, plan_of, shift, solved, two_floors
from tests.ui.test_day import Desk
from ui.common.scene import scene_of
from ui.common.theme import LIGHT
from ui.day import now_bar
from ui.day.events import BACK
from ui.day.replan_dialog import ChangesDialog, ReplanDialog

FLIGHTS = Flight("QA1", "arrival", at("09:00"), gate="G1"), Flight("QD1", "departure", at("11:10"), gate="G2")
ROWS = (*FLIGHTS, arrival("Early", "08:00"), Passenger("P", "<b>Pat", inbound="QA1"), shift("Ana"), shift("Ben"))
PLAN = """
Early deplane G1 G1 08:00 08:05 Ana
Early move G1 Belt 08:05 08:14 Ana
P deplane G1 G1 09:00 09:05 Ana
P move G1 Belt 09:05 09:14 Ana
"""


class Dispatch(Desk):
    """A small day that is under way."""

    def __init__(self, user, now="08:30", rows=ROWS, plan=PLAN):
        super().__init__(user, *rows, plan=plan)
        self.day, self.document = user.window.day, user.document
        if now:
            self.set_now(now)

    def set_now(self, text):
        self.day.now.box.setFocus()
        self.user.type(self.day.now.box, text)
        self.user.keys("Return")
        self.user.settle()

    def menu_at(self, widget, pixel):
        pixel = QPoint(round(pixel.x()), round(pixel.y()))
        QTest.mousePress(widget, Qt.MouseButton.RightButton, pos=pixel)
        QTest.mouseRelease(widget, Qt.MouseButton.RightButton, pos=pixel)
        if not QApplication.activePopupWidget():
            QApplication.sendEvent(
                widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, widget.mapToGlobal(pixel))
            )
        return QApplication.activePopupWidget()

    def pick(self, menu, text):
        (action,) = [one for one in menu.actions() if one.text() == text]
        menu.setActiveAction(action)
        self.user.keys("Return")

    def on_bar(self, where, text):
        self.chart.reveal(*where.split()[:1], at(where.split()[1]))
        self.pick(self.menu_at(self.view, self.at(*where.split())), text)

    def accept(self):
        QTest.keyClick(self.user.dialog(ReplanDialog), Qt.Key.Key_Return)
        self.user.activate()
        self.user.settle()
        assert self.document.scene.verdict.valid and not self.document.previewing

    def log_lines(self):
        return [self.day.log.list.item(row).text() for row in range(self.day.log.list.count())]


def test_now_is_its_own_marker_and_is_saved_with_the_project(user, tmp_path):
    desk = Dispatch(user, "8.30")
    user.type(desk.day.finder, "Pat")
    user.keys("Return")
    assert user.session.playback.time == at("09:00") and user.document.project.now == at("08:30")
    user.keys("Ctrl+Right")
    user.paths.append(tmp_path / "day.gateside")
    user.keys("Ctrl+S")
    user.settle()
    user.start_window()
    user.window.projects.open(tmp_path / "day.gateside")
    user.settle()
    assert user.window.day.now.box.text() == "08:35" and user.session.playback.time == at("08:35")


def test_now_goes_back_only_when_asked_twice_and_a_slip_changes_nothing(user):
    desk = Dispatch(user)
    desk.set_now("08:10")
    assert user.questions == ["Go back in time?"] and desk.day.now.box.text() == "08:30"
    desk.set_now("soon")
    assert "“soon” is not a time" in user.told() and user.document.project.now == at("08:30")
    user.answers.append("Go back")
    desk.set_now("08:10")
    assert user.document.project.now == at("08:10")


def test_now_follows_the_computers_clock_but_not_under_a_dialog(user, monkeypatch):
    desk, clock = Dispatch(user), [at("08:41")]
    monkeypatch.setattr(now_bar, "computer_minute", lambda _: clock[0])
    desk.day.now.follow.trigger()
    user.settle()
    assert user.document.project.now == user.session.playback.time == at("08:41")
    user.keys("Ctrl+D")
    clock[0] += 1
    desk.day.now.keep_up()
    assert user.document.project.now == at("08:41")
    user.dialog().reject()
    desk.day.now.keep_up()
    assert user.document.project.now == at("08:42") and user.document.undo_stack.count() == 0


def test_the_past_is_shaded_and_can_be_neither_dragged_nor_deleted(user):
    desk = Dispatch(user)
    picture = desk.view.grab().toImage()
    assert picture.pixel(desk.at("Ben", "08:22").toPoint()) != picture.pixel(desk.at("Ben", "08:37").toPoint())
    desk.drag("Ana 08:10", "Ben 08:10")
    assert "is over, and the past does not change" in desk.gantt.notice.words.text()
    user.keys("Del", "P", "W")
    desk.drag("Ana 09:02", "Ana 08:25")
    assert "Nothing new can start before now, 08:30" in desk.gantt.notice.words.text()
    assert user.document.project.plan.legs == plan_of(PLAN).legs


def test_the_first_event_asks_the_time_and_stays_recorded_when_its_re_plan_is_discarded(user):
    desk = Dispatch(user, now=None)
    desk.day.map.setFocus()
    user.keys("Ctrl+D")
    user.fill_in(Time_now="08:52")
    user.fill_in(Later_by="45")
    dialog = user.dialog(ReplanDialog)
    assert dialog.lines[0].startswith("08:52  Ana: <b>Pat (P) on QA1 changes: 09:45")
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.activate()
    user.settle()
    project = user.document.project
    assert project.day.flights[0].time == at("09:45") and project.out_of_date and desk.legs("P")[0] == "Ana 09:00"
    assert user.document.undo_stack.count() == 0 and not user.document.previewing
    desk.day.map.setFocus()
    user.keys("Ctrl+R")
    user.settle()
    desk.accept()
    assert desk.legs("P")[0] == "Ana 09:45"


def test_news_that_changes_no_order_needs_no_dialog(user):
    desk = Dispatch(user)
    desk.on_bar("Ana 09:02", "Delay QA1…")
    user.fill_in()
    assert desk.legs("P")[0].endswith(" 09:30") and user.document.project.log[0].messages == ()


@pytest.mark.parametrize(
    ("now", "item", "fields", "cause"),
    [
        ("08:30", "Delay QA1…", {}, "QA1 is 30 min later, at 09:30"),
        ("08:30", "Change the gate of QA1…", {"New_gate": "G2"}, "QA1 moves from G1 to G2"),
        ("08:30", "Cancel QA1…", {}, "QA1 is cancelled"),
        ("08:30", "<b>Pat has not shown up…", {}, "<b>Pat (P) on QA1 has not shown up"),
        ("08:50", "Ana is running late…", {}, "Ana is 10 min late, and is at G1 at 09:10"),
        ("08:30", "Send Ana home…", {}, "Ana goes home"),
        ("09:04", "<b>Pat was picked up…", {"Picked_up_at": "0903"}, "Ana picked up <b>Pat (P) on QA1 at 09:03"),
        ("09:10", "<b>Pat is finished…", {}, "<b>Pat (P) on QA1 finished at 09:10, at Belt"),
        ("08:30", "Ana is back, or stays on…", {"Until": "16:00"}, "Ana now works from 06:00 to 16:00"),
    ],
)
def test_each_event_is_on_the_menu_of_the_bar_that_it_concerns(user, now, item, fields, cause):
    desk = Dispatch(user, now)
    desk.on_bar("Ana 09:02", item)
    user.fill_in(**fields)
    if user.document.previewing:
        desk.accept()
    assert [(entry.time, entry.cause) for entry in user.document.project.log] == [(at(now), cause)]


def test_the_map_offers_a_walk_up_at_a_place_and_the_closing_of_a_corridor(user):
    desk, live, day = Dispatch(user), user.window.day.map, day_of(*ROWS, airport=two_floors())
    user.open(day, replace(solved(day).plan, past=at("08:30")))
    user.keys("V")
    desk.pick(desk.menu_at(live, live.camera.to_screen(150, 10)), "Add a passenger at G2…")
    user.fill_in(Name="Wil", Departs_on="QD1")
    desk.accept()
    assert (user.document.day.passengers[-1].origin, user.document.day.passengers[-1].codes) == ("G2", ("WCHR",))
    for item, fields, closed in (("Close", {"Until": "10:00"}, [at("10:00")]), ("Reopen", {}, [])):
        desk.pick(desk.menu_at(live, live.camera.to_screen(220, 0)), f"{item} this corridor…")
        user.fill_in(**fields)
        # Good news changes nobody's work, and is still shown, for the plan that changes more.
        assert user.document.previewing or item == "Close"
        if user.document.previewing:
            desk.accept()
        assert [one.closed_until for one in user.document.day.airport.corridors if one.closed_until] == closed


def test_a_row_of_a_list_offers_its_events(user):
    desk = Dispatch(user)
    user.window.go_to("Lists")
    grid = user.window.lists.pages["flights"].view
    desk.pick(desk.menu_at(grid.viewport(), grid.visualRect(grid.model().index(1, 0)).center()), "Cancel QD1…")
    user.fill_in()
    assert not user.document.day.flights[1].operates


def test_an_escort_who_has_not_reached_the_passenger_is_replaced(user):
    desk = Dispatch(user, "09:03")
    desk.on_bar("Ana 09:02", "Ana is running late…")
    user.click(box := user.dialog().findChild(QCheckBox), QPoint(6, box.height() // 2))
    user.fill_in(Late_by="40")
    desk.accept()
    assert desk.legs("P") == ["Ben 09:03", "Ben 09:08"]


def test_the_log_keeps_who_must_be_told_until_it_is_ticked(user, tmp_path):
    desk = Dispatch(user, "08:52")
    desk.on_bar("Ana 09:02", "Send Ana home…")
    user.fill_in()
    desk.accept()
    assert desk.day.log.isVisible() and [line.split(":")[1][4:] for line in desk.log_lines()] == ["Ana", "Ben"]
    assert all("on QA1" in line and line.endswith("Why: Ana goes home") for line in desk.log_lines())
    listed = desk.day.log.list
    listed.setFocus()
    listed.setCurrentRow(0)
    user.keys("Space")
    user.settle()
    assert len(desk.log_lines()) == 1
    user.paths.append(tmp_path / "day.gateside")
    user.keys("Ctrl+S")
    user.settle()
    assert [one.told for one in load_project(tmp_path / "day.gateside").log[0].messages] == [True, False]


LATER = "Q deplane G1 G1 09:20 09:25 Ana\nQ move G1 Belt 09:25 09:34 Ana"


def test_a_replan_names_who_waits_past_a_target(user):
    desk = Dispatch(user, "08:30", (*ROWS[:-1], arrival("Q", "09:15")), PLAN + LATER)
    desk.on_bar("Ana 09:02", "Delay QA1…")
    user.fill_in(Later_by="3")
    assert user.dialog(ReplanDialog).listed.item(0).text() == "⚠ Q waits 8 min, past the 5 min target."


def test_a_replan_offers_to_change_more_and_serve_better(user):
    desk = Dispatch(user, "09:10", (*ROWS[:-1], arrival("Q", "09:15")), PLAN + LATER)
    desk.day.events.ask(BACK)
    user.fill_in(**{"Worker,_new_or_back": "Ben"})
    dialog = user.dialog(ReplanDialog)
    assert dialog.least.text().endswith("0 jobs change hands")
    assert dialog.more.text().endswith("1 job changes hands, 5 min less waiting")
    user.click(dialog.more, QPoint(6, dialog.more.height() // 2))
    desk.accept()
    assert user.document.scene.verdict.totals.wait_minutes == 0


def test_a_list_that_is_merged_during_the_day_is_news(user, tmp_path):
    desk = Dispatch(user, "08:52")
    (tmp_path / "flights.csv").write_text("flight,direction,scheduled,estimated\nQA1,arrival,2026-05-18 09:00,09:40\n")
    user.drop(tmp_path / "flights.csv")
    QTest.keyClick(user.dialog(), Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: user.document.previewing, timeout=30_000)
    desk.accept()
    assert desk.legs("P") == ["Ana 09:40", "Ana 09:45"] and user.document.project.log[0].cause == "QA1 is now at 09:40"


def test_plan_again_keeps_the_past_and_the_assignments_and_lists_what_changed(user):
    desk = Dispatch(user, "09:02")
    user.session.planning.seconds = 1
    user.document.edit_day("Add", passengers=(*user.document.day.passengers, arrival("New", "09:10")))
    user.keys("F5")
    user.settle()
    assert set(plan_of(PLAN).legs) < set(user.document.project.plan.legs)
    assert desk.gantt.notice.words.text() == "The new plan changes 1 job of 1 worker."
    user.click(desk.gantt.notice.offers[0])
    dialog = user.dialog(ChangesDialog)
    assert [line[:22] for line in dialog.lines] == ["09:10  Ben: Take New: "]
    dialog.reject()
    user.keys("Ctrl+F5")
    user.settle()
    assert set(plan_of(PLAN).legs) < set(user.document.project.plan.legs) and user.document.project.now == at("09:02")


def test_undo_neither_turns_back_the_clock_nor_takes_back_what_has_been_done_since(user):
    desk = Dispatch(user, "08:52")
    desk.drag("Ana 09:02", "Ben 09:02")
    assert [message.worker for message in user.document.project.log[0].messages] == ["Ana", "Ben"]
    desk.set_now("08:55")
    for keys, worker in (("Ctrl+Z", "Ana"), ("Ctrl+Y", "Ben")):
        desk.chart.setFocus()
        user.keys(keys)
        assert desk.legs("P")[0].startswith(worker) and user.document.project.now == at("08:55")
    desk.set_now("09:20")
    desk.chart.setFocus()
    user.keys("Ctrl+Z")
    assert desk.legs("P")[0].startswith("Ben") and user.document.project.now == at("09:20")


def test_a_drop_is_judged_against_the_plan_as_it_is_at_that_moment(user):
    desk = Dispatch(user, now=None)
    desk.drag("Ana 09:02", "Ben 09:02", release=False)
    newer = plan_of(PLAN.replace("08:05 Ana", "08:05 Ben").replace("08:14 Ana", "08:14 Ben"))
    day = user.document.day
    user.document.edit("Plan", user.document.project.with_day(day, newer), scene_of(day, newer, user.document.scene))
    QTest.mouseRelease(desk.view, Qt.MouseButton.LeftButton, pos=desk.at("Ben", "09:02").toPoint())
    assert desk.legs("Early") == ["Ben 08:00", "Ben 08:05"] and desk.legs("P") == ["Ben 09:00*", "Ben 09:05*"]


def test_a_drop_that_harms_a_passenger_is_amber_and_says_whom(user):
    desk = Dispatch(user)
    desk.drag("Ana 09:02", "Ana 09:52", release=False)
    assert desk.gantt.drag.proposal.harms == ["<b>Pat (P) on QA1 waits 50 min, past the 20 min target"]
    assert desk.gantt.drag.verdict(LIGHT)[1] == LIGHT.warn
    QTest.mouseRelease(desk.view, Qt.MouseButton.LeftButton, pos=desk.at("Ana", "09:52").toPoint())
    assert "waits 50 min" in desk.gantt.notice.words.text()
    user.click(desk.gantt.notice.offers[0])
    assert desk.legs("P")[0] == "Ana 09:00"


def test_the_chart_keeps_the_record_of_a_worker_whose_shift_is_deleted(user):
    desk = Dispatch(user)
    user.document.edit_day("Delete from shifts", shifts=(shift("Ben"),))
    user.settle()
    user.click(desk.view, desk.at("Ana", "08:10"))
    assert user.session.selection.job == "Early" and "Ana" in desk.gantt.gestures.describe(
        desk.chart.leg_at(desk.at("Ana", "08:10"))
    )


def test_shortcuts_work_straight_after_typing_now(user):
    desk = Dispatch(user, "08:30")
    user.keys("Ctrl+Right")
    assert user.document.project.now == at("08:35") and not desk.day.now.box.hasFocus()
