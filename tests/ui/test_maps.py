"""From a map or a floor plan to a working airport."""

import math

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtTest import QTest

from planner.airport.drawing import edits
from planner.airport.drawing.levels import add_level, change_level
from planner.model.airport import Backdrop, Drawing
from planner.model.day import Day
from planner.model.lists import Flight
from planner.model.rules import Rules
from planner.reports.report_tables import summary_table
from tests.days import arrival, at, day_of, shift, solved, two_floors
from tests.maps import airfield, elements, minutes, osm_xml, problems, with_places
from ui.airport.import_dialog import ImportDialog
from ui.map.pictures import usable_picture

PIER = with_places(
    edits.add_corridors(Drawing(metres_per_unit=1.0), [(0, 0), (400, 0)], "0"), In=(0, 0), Out=(9, 9), A1=(400, 30)
)


@pytest.fixture
def field(tmp_path):
    (tmp_path / "field.osm").write_bytes(osm_xml(elements(*airfield())))
    return tmp_path / "field.osm"


def picture(path, ink="white", size=(800, 400)):
    image = QImage(*size, QImage.Format.Format_RGB32)
    image.fill(QColor(ink))
    image.save(str(path))
    return path


def take_offer(user, text):
    user.click(next(one for one in user.window.airport.notice.offers if one.text() == text))
    user.settle()


def click_at(user, *spots):
    canvas = user.window.airport.canvas
    for spot in spots:
        user.click(canvas, canvas.camera.to_screen(*spot))
        user.settle()


def edit(user, drawing):
    user.open(Day(drawing, rules=Rules()), workspace="Airport")
    canvas = user.window.airport.canvas
    canvas.zoom(0.5)
    return canvas


def test_from_an_openstreetmap_file_to_a_planned_day_by_answering_what_is_asked(user, field):
    airport, stack = user.window.airport, user.document.undo_stack
    user.paths.append(field)
    user.click(user.window.welcome.cards[1])
    dialog = user.dialog(ImportDialog)
    assert dialog.taken.text() == "Taken: 8 gates and 3 outlines." and "1 taxiway" in dialog.left.text()
    user.fill_in()
    take_offer(user, "Trace corridors")
    assert airport.trace.traced.corridors and not user.document.day.airport.corridors
    user.keys("Escape", "T")
    user.settle()
    user.keys("Return")
    user.settle()
    assert stack.count() == 2 and "Separate from the rest: Satellite" in airport.notice.words.text()
    take_offer(user, "Join by bus road")
    gate = user.document.day.airport.places[0]
    for kind, (dx, dy) in (("entrance", (-40, 80)), ("exit", (70, 80)), ("lounge", (15, 20))):
        assert kind in airport.notice.words.text()
        click_at(user, (gate.x + dx, gate.y + dy))
    assert airport.problems.title.text() == "No problems" and airport.canvas.tool.title == "Select"
    take_offer(user, "Generate a day…")
    user.fill_in(Passengers="20")
    user.session.planning.seconds = 0.3
    user.keys("F5")
    user.settle()
    assert not user.document.scene.verdict.undone
    assert ("Map", "© OpenStreetMap contributors, ODbL") in summary_table(user.document.scene.verdict).rows


def test_a_dropped_map_respells_the_lists_and_takes_stands_when_asked(user, field):
    user.open(Day(flights=(Flight("XA1", "arrival", at("08:00"), gate="S4"),)), workspace="Lists")
    user.drop(field)
    user.click(user.dialog(ImportDialog).also["aircraft stand"], QPointF(8, 8))
    user.fill_in()
    assert user.document.day.flights[0].gate == "S3/S4" and user.document.day.airport.places[-1].name == "R1"


def test_a_rough_outline_is_traced_and_then_the_gates_are_asked_for(user):
    canvas = edit(user, Drawing(metres_per_unit=0.1))
    user.keys("O")
    click_at(user, (0, 0), (3000, 30), (3020, 400), (0, 380), (0, 0))
    user.keys("T")
    user.settle()
    take_offer(user, "Keep")
    assert len(user.document.day.airport.corridors) == 1 and canvas.tool.title == "Gate row"


def test_a_road_drawn_roughly_from_the_terminal_to_a_stand_works(user):
    edit(user, with_places(PIER, R1=(200, 250)))
    assert user.window.airport.problems.title.text() == "1 problem"
    user.keys("B")
    click_at(user, (200, 28), (215, 225))
    user.keys("Return")
    user.settle()
    assert problems(user.document.day.airport) == [] and minutes(user.document.day.airport, "R1", "Out")


def test_a_checkpoint_is_one_click_and_shows_on_the_map(user):
    canvas = edit(user, PIER)
    plain = canvas.grab().toImage()
    user.keys("K")
    click_at(user, (100, 3))
    drawing = user.document.day.airport
    assert (minutes(drawing, "In", "A1"), minutes(drawing, "A1", "In")) == (17, 9)
    user.keys("V", "Escape")
    beside = (canvas.camera.to_screen(100, 0) + QPointF(0, -7)).toPoint()
    assert canvas.grab().toImage().pixel(beside) != plain.pixel(beside)
    click_at(user, (100, 0))
    user.keys("Del")
    assert minutes(user.document.day.airport, "In", "A1") == 9


def test_a_place_shows_its_join_and_a_notice_does_not_move_the_map(user):
    canvas = edit(user, with_places(PIER, B1=(200, 60)))
    image, half_way = canvas.grab().toImage(), canvas.camera.to_screen(200, 30).toPoint()
    assert len({image.pixel(half_way.x() + dx, half_way.y()) for dx in range(-4, 5)}) > 1
    before = canvas.geometry(), canvas.camera
    for key in "LBUV":
        user.keys(key)
        click_at(user, (100, 0))
        assert (canvas.geometry(), canvas.camera) == before
    hint = user.window.airport.hint
    for tool in user.window.airport.tools:
        assert hint.fontMetrics().horizontalAdvance(tool.hint) < 1.8 * hint.width()


def test_undo_in_mid_line_takes_back_a_point_and_leaving_keeps_the_line(user):
    edit(user, add_level(PIER, "1"))
    for count, leave in enumerate(("V", "PgUp", "Ctrl+2"), 1):
        user.keys("C")
        click_at(user, (50 * count, 50), (50 * count, 150), (300, 190))
        user.keys("Ctrl+Z", leave)
        assert len(user.document.day.airport.corridors) == 1 + count
    assert [one.level for one in user.document.day.airport.points[2:]] == list("000011")


def test_after_g_the_pattern_can_be_typed(user):
    canvas = edit(user, PIER)
    camera = canvas.camera
    user.keys("G")
    user.write("B1-B4\r")
    assert canvas.tool.pattern.text() == "B1-B4" and canvas.camera == camera and canvas.hasFocus()


def test_selected_places_move_to_another_level(user):
    edit(user, add_level(PIER, "1"))
    click_at(user, (400, 30))
    user.choose(user.window.airport.inspector.fields["Place.level"], "1")
    assert user.document.day.airport.places[-1].level == user.window.airport.state.level == "1"


def on_plan(user, level, x, y):
    """Where a pixel of a level's floor plan lies on the drawing."""
    plan = next(one.backdrop for one in user.document.day.airport.levels if one.name == level)
    return usable_picture(plan).transform(plan).map(QPointF(x, y)).toTuple()


def test_a_second_floor_plan_is_scaled_and_lined_up_alone(user, tmp_path):
    canvas = edit(user, add_level(PIER, "1"))
    for level, size in (("0", (800, 400)), ("1", (500, 300))):
        user.paths.append(picture(tmp_path / f"{level}.png", size=size))
        user.keys("Ctrl+B")
        user.settle()
        user.keys("PgUp")
    below = user.document.day.airport.levels[0]
    user.keys("C")
    click_at(user, (100, 100), (300, 100))
    user.keys("S")
    user.drag(canvas, canvas.camera.to_screen(100, 100), canvas.camera.to_screen(300, 100))
    QTest.keyClicks(user.dialog().focusWidget(), "100")
    user.fill_in()
    assert user.document.day.airport.scale == 1 and user.document.day.airport.levels[1].backdrop.size == pytest.approx(
        0.5, 0.02
    )
    user.keys("U")
    click_at(user, on_plan(user, "1", 100, 100))
    assert canvas.level == "0"
    click_at(user, (400, 0), on_plan(user, "1", 300, 100), (400, 300))
    drawing = user.document.day.airport
    assert canvas.level == "1" and drawing.levels[0] == below and drawing.points[:2] == PIER.points
    for pixel, point, match in zip(((100, 100), (300, 100)), drawing.points[2:], ((400, 0), (400, 300)), strict=True):
        assert math.dist(on_plan(user, "1", *pixel), match) < 4 and math.dist((point.x, point.y), match) < 4


def test_the_day_map_shows_one_floor_plan_at_a_time(user, tmp_path):
    airport = two_floors()
    for level, ink in (("0", "blue"), ("1", "red")):
        plan = Backdrop("plan.png", picture(tmp_path / "plan.png", ink).read_bytes(), opacity=0.5)
        airport = change_level(airport, level, backdrop=replace(plan, y=20))
    day = day_of(arrival("P", "08:00"), shift("Ana"), airport=airport)
    user.open(day, solved(day).plan)
    view = user.window.day.map

    def tint():
        view.centre_on((300, 300))
        return view.grab().toImage().pixelColor(view.camera.to_screen(300, 300).toPoint())

    together, alone = tint(), []
    for level in "01":
        user.choose(user.window.day.map_panel.level, level)
        alone.append(tint())
    assert together in alone and alone[0] != alone[1]


def test_a_tool_s_words_stay_below_where_a_notice_lies(user):
    canvas = edit(user, PIER)
    image = QImage(canvas.size(), QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        canvas.route.paint_words(painter, canvas.camera.to_drawing(QPointF(100, 0)), "In → A1")
    painted = [y for y in range(image.height()) if image.pixelColor(125, y).alpha()]
    assert painted and min(painted) >= canvas.headroom


def test_the_gates_are_asked_for_with_their_tool_again_after_a_floor_plan_is_lined_up(user, tmp_path):
    canvas = edit(user, add_level(edits.add_corridors(Drawing(metres_per_unit=1.0), [(0, 0), (400, 0)], "0"), "1"))
    user.window.airport.guide.start()
    canvas.setFocus()
    user.paths.append(picture(tmp_path / "1.png"))
    user.keys("PgUp", "Ctrl+B")
    user.settle()
    assert canvas.tool.title == "Line up"
    click_at(user, on_plan(user, "1", 100, 100), (0, 0), on_plan(user, "1", 500, 100), (400, 0))
    assert canvas.tool.title == "Gate row"
