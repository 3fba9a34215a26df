"""What the chart shows, and moving several jobs at once."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from planner.model.lists import Flight, Passenger
from tests.days import arrival, at, plan_of, random_day, shift, solved
from tests.ui.test_day import Desk
from tests.ui.user import LEFT
from ui.gantt.labels import LABELS, labels
from ui.gantt.links import Link, links_of
from ui.gantt.rows import worker_rows

CONTROL = Qt.KeyboardModifier.ControlModifier
ROWS = (
    Flight("QA1", "arrival", at("08:00"), gate="G1"),
    Flight("QD1", "departure", at("10:10"), gate="G3"),
    Passenger("T", "Tam Berg", inbound="QA1", outbound="QD1", codes=("WCHS",)),
    arrival("B", "08:40"),
    arrival("C", "09:10"),
    *map(shift, ("Ana", "Ben", "Cy")),
    shift("Dee", "14:00", "20:00"),
)
PLAN = """
T deplane G1 G1 08:06 08:11 Ana
T move G1 Rest 08:11 08:17 Ana
T move Rest G3 09:28 09:40 Ben
T board G3 G3 09:40 10:00 Ben
B deplane G1 G1 08:40 08:45 Ana
B move G1 Belt 08:45 08:54 Ana
C deplane G1 G1 09:10 09:15 Ana
C move G1 Belt 09:15 09:24 Ana
"""


@pytest.fixture
def desk(user):
    return Desk(user, *ROWS, plan=PLAN)


def names(desk):
    return [row.name for row in desk.chart.rows]


def test_it_shows_those_on_duty_in_its_hours_unless_asked(user, desk):
    assert names(desk) == ["Ana", "Ben", "Cy"]
    user.keys("Shift+N")
    assert names(desk) == ["Ana", "Ben", "Cy", "Dee"]
    user.keys("Shift+N")
    user.session.playback.seek(at("13:00"))
    assert names(desk) == ["Ana", "Ben", "Cy", "Dee"]
    user.keys("N")
    assert names(desk) == ["Ana", "Ben", "Cy"]
    user.keys("N")
    user.session.playback.seek(at("17:00"))
    assert names(desk) == ["Dee"]


def test_a_job_is_one_bar_with_the_kind_of_label_that_is_chosen(user, desk):
    first, last = desk.chart.rows[0].bars[0], desk.chart.rows[1].bars[0]
    assert [part[0].kind for part in first.parts] == ["deplane", "move"] and len(desk.chart.rows[0].bars) == 3
    seen = {kind: [labels(desk.chart.scene.work, bar, kind)[0] for bar in (first, last)] for kind in LABELS}
    assert seen == {
        "Flight": ["QA1", "QD1"],
        "Name": ["Tam Berg", "Tam Berg"],
        "Place": ["G1 → Rest", "Rest → G3"],
        "Code": ["WCHS", "WCHS"],
        "Escort": ["Ana", "Ben"],
    }


@pytest.mark.parametrize("kind", LABELS[:4])
def test_no_label_leaves_its_bar(user, desk, kind):
    desk.gantt.labels[kind].trigger()
    picture, chart = desk.view.grab().toImage(), desk.chart
    for bar in chart.rows[0].bars[:2]:
        box = chart.axes.box(bar, chart.row_top(0)).toRect()
        beside = (picture.pixelColor(box.right() + x, box.top() + y) for x in range(3, 30) for y in range(box.height()))
        assert min(one.lightness() for one in beside) > 150


@pytest.mark.parametrize("seed", range(10))
def test_the_bars_of_a_plan_hold_each_of_its_legs_once(seed):
    verdict = solved(random_day(seed), "insertion")
    legs = [leg for row in worker_rows(verdict) for bar in row.bars for leg in bar.legs]
    assert len(legs) == len(verdict.plan.legs) and set(legs) == set(verdict.plan.legs)


def test_selecting_a_passenger_links_their_legs_dims_the_rest_and_draws_their_way(user, desk):
    def darkness(worker, time):
        return (
            255 - desk.view.grab().toImage().pixelColor((desk.at(worker, time) + QPointF(0, 7)).toPoint()).lightness()
        )

    live = user.window.day.map
    own, other, plain = darkness("Ben", "09:50"), darkness("Ana", "08:50"), live.grab().toImage()
    user.click(desk.view, desk.at("Ana", "08:14"))
    assert darkness("Ben", "09:50") == own and darkness("Ana", "08:50") < other / 2 and live.grab().toImage() != plain
    links = list(links_of(desk.chart.scene.verdict.jobs["T"].legs))
    assert links == [Link("Ana", at("08:17"), "Ben", at("09:28"), "Rest")]


def test_a_hand_over_and_a_crew_are_linked_too():
    plan = plan_of("A deplane G1 G1 08:00 08:05 Ana\nA deplane G1 G1 08:00 08:05 Ben\nA move G1 Belt 08:05 08:14 Cy")
    assert [(link.before, link.after) for link in links_of(plan.legs)] == [("Ana", "Ben"), ("Ana", "Cy")]


def test_by_flight_and_by_passenger_waits_and_stays_show_and_bars_still_slide(user, desk):
    user.keys("G")
    assert names(desk) == ["↘ QA1", "Tam Berg", "↗ QD1", "Tam Berg", "No flight", "B", "C"]
    user.keys("G")
    assert names(desk) == ["Tam Berg", "B", "C"] and desk.chart.label == "Escort"
    waits = [(one.place, one.end - one.start, one.for_pickup) for one in desk.chart.rows[0].waits]
    assert waits == [("G1", 6, True), ("Rest", 71, False)]
    start = desk.chart.box_of(desk.chart.rows[1].legs[1]).center()
    user.drag(desk.view, start, start + QPointF(2 * desk.chart.zoom, 0))
    assert desk.legs("B")[0] == "Ana 08:42*"
    user.keys("M", "Down", "Down", "Return")
    assert desk.legs("B")[0][:2] == "Cy" and desk.chart.view == "Workers"


@pytest.mark.parametrize("way", ["clicks", "box", "keys"])
def test_several_jobs_are_moved_at_once_as_one_undo_step(user, desk, way):
    if way == "clicks":
        for time in ("08:14", "08:50", "09:20", "08:14"):
            user.click(desk.view, desk.at("Ana", time), CONTROL)
    elif way == "box":
        user.drag(desk.view, desk.at("Ana", "08:30"), desk.at("Ana", "09:26"))
    else:
        user.click(desk.view, desk.at("Ana", "08:42"))
        user.keys("Shift+Right")
    assert user.window.day.inspector.title.text() == "2 jobs"
    user.keys("M", "Down", "Down", "Return") if way == "keys" else desk.drag("Ana 08:50", "Cy 08:50")
    assert (desk.legs("B")[0], desk.legs("C")[0], desk.legs("T")[0]) == ("Cy 08:40*", "Cy 09:10*", "Ana 08:06")
    assert user.document.undo_stack.count() == 1 and len(user.session.selection.legs) == 2
    user.keys("Del")
    assert user.document.project.plan.skipped == {"B", "C"}


def test_if_one_of_several_cannot_go_none_does(user, desk):
    for time in ("08:50", "09:20"):
        user.click(desk.view, desk.at("Ana", time), CONTROL)
    desk.drag("Ana 08:50", "Ana 08:40")
    assert "before ready" in desk.gantt.notice.words.text() and user.document.undo_stack.count() == 0


def test_a_bar_that_is_re_planned_between_the_press_and_the_pull_is_still_the_one_dragged(user, desk):
    QTest.mousePress(desk.view, LEFT, pos=desk.at("Ana", "08:50").toPoint())
    user.document.edit_plan("Plan", plan_of(PLAN.replace("08:45 08:54", "08:45 08:55")))
    user.move_held(desk.view, desk.at("Cy", "08:50").toPoint())
    QTest.mouseRelease(desk.view, LEFT, pos=desk.at("Cy", "08:50").toPoint())
    assert desk.legs("B") == ["Cy 08:40*", "Cy 08:45*"]


def test_the_filter_keeps_matching_rows_and_escape_leaves_it(user, desk):
    desk.gantt.filter.setFocus()
    user.type(desk.gantt.filter, "qd1")
    assert names(desk) == ["Ana", "Ben"]
    user.keys("Escape")
    assert names(desk) == ["Ana", "Ben", "Cy"] and desk.chart.hasFocus()
