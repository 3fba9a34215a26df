"""Who can be seen on the live map, and giving a waiting passenger to an escort there."""

from itertools import combinations

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.drawing.solid import parkings, solid_shape
from planner.model.lists import Flight, Passenger
from planner.model.rules import Rules
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from planner.work.work import Work
from tests.days import arrival, at, day_of, departure, shift, solved
from tests.ui.test_day import Desk
from tests.ui.user import LEFT
from ui.common.theme import LIGHT
from ui.live_map import marks
from ui.live_map.people import short_names
from ui.map.camera import Camera, best_turn

ROWS = (
    Flight("QA1", "arrival", at("08:00"), gate="G1"),
    Flight("QA2", "arrival", at("08:00"), gate="G3", status="cancelled"),
    Passenger("A", "Ann", inbound="QA1", codes=("WCHR",)),
    shift("Ana Berg", base="Belt"),
    shift("Ben", base="G2"),
    *(shift(name, base="Rest") for name in ("Cy", "Di", "Ed")),
    shift("Small", base="G3", capacity=1),
)
PLAN = "A deplane G1 G1 08:12 08:17 Ben\nA move G1 Belt 08:17 08:26 Ben"


@pytest.fixture
def desk(user):
    made = Desk(user, *ROWS, plan=PLAN, targets=Rules().targets)
    user.keys("V")
    return made


def spot_of(user, who, time):
    live = user.window.day.map
    user.session.playback.seek(at(time) if isinstance(time, str) else time)
    live.grab()
    return next((spot for spot in live.spots if who in (*spot.workers, *spot.jobs)), None)


def test_a_ring_fills_towards_the_target_and_then_gives_the_minutes(user, desk):
    rings = [spot_of(user, "A", time).look[1:] for time in ("08:00", "08:02", "08:05", "08:09")]
    assert [(steps, minutes) for steps, _, minutes in rings] == [(0, 0), (10, 0), (24, 0), (24, 9)]


def test_an_escort_shows_who_they_are_their_way_and_their_chair(user, desk):
    here, later = spot_of(user, "Ben", "08:20"), spot_of(user, "Ben", at("08:20") + 0.2)
    _, tag, doing, heading, riders, chair, _ = here.look
    assert (tag, doing, riders, chair) == ("Be", "escorting", 1, True) and len(here.trail) > 1
    assert abs((heading + QLineF(here.trail[-1], later.trail[-1]).angle() + 180) % 360 - 180) < 10


def test_those_who_are_idle_at_one_place_are_one_count_that_lists_them(user, desk):
    count = spot_of(user, "Cy", "08:00")
    assert count.look == (marks.count, "idle", 3) and count.workers == ("Cy", "Di", "Ed")
    user.click(user.window.day.map, count.at)
    assert [one.text() for one in QApplication.activePopupWidget().actions()] == ["Cy", "Di", "Ed"]
    user.keys("Down", "Down", "Return")
    assert user.session.selection.worker == "Di" and spot_of(user, "Di", "08:00").workers == ("Di",)


def test_aircraft_stand_at_their_gates_and_a_click_selects_the_flight(user, desk):
    live = user.window.day.map
    for time, numbers in (("07:50", []), ("08:20", ["QA1 · G1"]), ("09:00", [])):
        spot_of(user, "", time)
        assert [spot.look[-1] for spot in live.spots if spot.flight] == numbers
    spot_of(user, "", "08:25")
    user.click(live, next(spot.at for spot in live.spots if spot.flight))
    assert user.session.selection.flight.flight == "QA1"


def test_a_lounge_s_tooltip_lists_everyone(user):
    rows = [departure(f"P{n}", "06:10", "13:00") for n in range(28)]
    day = day_of(*rows, *(shift(f"W{n}") for n in range(28)))
    user.open(day, solved(day, "insertion").plan)
    lounge = spot_of(user, "P0", "09:00")
    words = user.window.day.map_panel.gestures.describe(lounge)
    assert lounge.look == (marks.count, "seated", 28) and all(f"P{n}," in words for n in range(28))


def test_dropping_a_waiting_passenger_on_an_escort_has_the_chart_s_verdict(user, desk):
    live, drag = user.window.day.map, desk.gantt.drag
    ring, escort = spot_of(user, "A", "08:02").at, spot_of(user, "Ana Berg", "08:02").at
    user.drag(live, ring, escort, release=False)
    on_the_map = drag.verdict(LIGHT)
    assert not live.grab().isNull()
    QTest.mouseRelease(live, LEFT, pos=escort.toPoint())
    assert desk.legs("A")[0] == "Ana Berg 08:00*"
    user.keys("Ctrl+Z", "V")
    user.settle()
    user.drag(desk.view, desk.at("Ben", "08:20"), desk.at("Ana Berg", "08:20"), release=False)
    assert drag.verdict(LIGHT) == on_the_map and "12 min less waiting" in on_the_map[0]


@pytest.mark.parametrize(("escort", "gets_it"), [("Small", False), ("Cy", True)])
def test_a_drop_is_refused_in_words_and_on_a_count_goes_to_one_of_them(user, desk, escort, gets_it):
    user.drag(user.window.day.map, spot_of(user, "A", "08:02").at, spot_of(user, escort, "08:02").at)
    assert (desk.legs("A")[0] == "Cy 08:00*") == gets_it
    assert gets_it or "has room for 1" in desk.gantt.notice.words.text()


def test_a_passenger_whom_nobody_meets_can_be_dropped_too(user):
    desk = Desk(user, *ROWS, arrival("B", "09:00"), plan=PLAN)
    user.keys("V")
    user.drag(user.window.day.map, spot_of(user, "B", "09:02").at, spot_of(user, "Cy", "09:02").at)
    assert desk.legs("B")[0] == "Cy 09:00*"


def test_the_map_works_from_the_keyboard(user, desk):
    live = user.window.day.map
    spot_of(user, "A", "08:02")
    user.keys("F11", "Down")
    assert user.session.selection.job == "A" and "has waited 2 min" in live.accessibleDescription()
    user.keys("M")
    user.qtbot.waitUntil(lambda: not desk.gantt.drag.lighting)
    user.keys("Down", "Return")
    assert desk.legs("A")[0].endswith("08:00*")
    before = live.camera
    user.keys("Alt+Left")
    assert live.camera.x > before.x and user.session.playback.time == at("08:02")


def test_in_a_crowd_nobody_hides_anybody_and_while_it_plays_nobody_jumps(user):
    day = generate_day(ready_drawn("logan-a"), 150, 1)
    user.open(day, solved(day, "insertion").plan)
    user.keys("V")
    live, playback = user.window.day.map, user.session.playback

    def workers():
        live.grab()
        return {spot.key: spot.at for spot in live.spots if spot.look[0] is marks.worker}

    seen = workers()
    assert len(seen) > 3 and min(QLineF(*pair).length() for pair in combinations(seen.values(), 2)) > marks.RADIUS
    playback.set_playing(True)
    for _ in range(150):
        playback.seek(playback.time + 1 / 60)
        before, seen = seen, workers()
        assert all(QLineF(before[one], seen[one]).length() < 12 for one in before.keys() & seen.keys())


def test_a_long_airport_is_turned_to_fill_its_panel_and_a_turned_map_is_picked_aright():
    tall, window = np.array([(0, 0), (40, 0), (40, 900), (0, 900)], float), QRectF(0, 0, 1000, 100)
    assert best_turn(tall, window) == 90 and best_turn(tall[:, ::-1], window) == 0
    camera = Camera.turned(tall, window, 90).zoomed(2, QPointF(300, 20))
    assert camera.to_drawing(camera.to_screen(12, 345)) == pytest.approx((12, 345))
    assert camera.transform.map(QPointF(12, 345)) == camera.to_screen(12, 345)


@pytest.mark.parametrize("name", ["hub", "line", "dfw"])
def test_a_terminal_is_solid_round_its_corridors_and_aircraft_park_outside_it(name):
    drawing = ready_drawn(name)
    levels = [LevelGeometry(drawing, level.name) for level in drawing.levels]
    solid, gates = solid_shape(levels), [place for place in drawing.places if place.kind == "gate"]
    walked = [
        ends
        for level in levels
        for one, ends in zip(level.corridors, level.segments, strict=True)
        if one.mode == "walk"
    ]
    assert solid.buffer(1).covers(shapely.multilinestrings(np.reshape(walked, (-1, 2, 2))))
    for (x, y), angle in parkings(solid, gates, drawing.scale).values():
        assert not solid.contains(shapely.Point(x + 3 * np.cos(np.radians(angle)), y + 3 * np.sin(np.radians(angle))))


def test_short_names_tell_workers_apart():
    names = ["W045", "Escort 07", "Agent 7", "Anna Berg", "Arne Berg", "Zoë", "李明", "?"]
    tags = short_names(Work(day_of(*map(shift, names))).duties)
    assert list(tags.values()) == ["45", "E7", "A7", "AnB", "ArB", "Zo", "李明", "?"]


def test_m_moves_the_part_of_a_journey_that_is_next_by_the_clock(user):
    plan = "D move Door Rest 07:00 07:06 Ana\nD move Rest G1 09:34 09:40 Ana\nD board G1 G1 09:40 10:00 Ana"
    desk = Desk(user, departure("D", "07:00", "10:00"), shift("Ana"), shift("Ben", base="G2"), plan=plan)
    user.keys("V")
    user.click(user.window.day.map, spot_of(user, "D", "09:00").at)
    user.keys("M")
    user.qtbot.waitUntil(lambda: not desk.gantt.drag.lighting)
    user.keys("Down", "Return")
    assert [leg[:3] for leg in desk.legs("D")] == ["Ana", *["Ben"] * (len(desk.legs("D")) - 1)]
