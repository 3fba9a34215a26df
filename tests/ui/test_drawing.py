import random

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPdfWriter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from planner.airport.drawing.levels import add_level
from planner.model.airport import Drawing
from planner.model.day import Day
from planner.storage.project import load_project
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import arrival, day_of, shared, shift, solved, two_floors
from tests.depth import cases
from tests.ui.user import LEFT
from ui.map.pictures import usable_picture

ALT, SHIFT = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def canvas(user):
    user.open(Day(Drawing(metres_per_unit=0.1)), workspace="Airport")
    return user.window.airport.canvas


def draw(user, *pixels, modifiers=Qt.KeyboardModifier.NoModifier):
    user.keys("C")
    for pixel in pixels:
        user.click(user.window.airport.canvas, QPointF(*pixel), modifiers)
    user.keys("Return")
    user.settle()


def floor_plan(path, width=3000, height=700):
    image = QImage(width, height, QImage.Format.Format_Grayscale8)
    image.fill(230)
    image.save(str(path))
    return path


def test_trace_a_floor_plan_generate_plan_save_and_reopen(user, tmp_path):
    window, canvas = user.window, user.window.airport.canvas
    user.click(window.welcome.cards[2])
    user.paths.append(floor_plan(tmp_path / "plan.png"))
    user.keys("Ctrl+B")
    user.settle()
    on_plan = canvas.camera.to_screen
    user.drag(canvas, on_plan(0, 650), on_plan(3000, 650))
    QTest.keyClicks(user.dialog().focusWidget(), "600")
    user.fill_in()
    assert user.document.day.airport.metres_per_unit == pytest.approx(0.2, rel=0.01)
    draw(user, on_plan(100, 300).toTuple(), on_plan(2900, 300).toTuple())
    user.keys("G")
    user.type(canvas.tool.pattern, "B1-B12")
    user.drag(canvas, on_plan(700, 300), on_plan(2900, 300))
    user.keys("P")
    for kind, x in (("entrance", 100), ("exit", 250), ("lounge", 1500)):
        canvas.tool.kind.setCurrentIndex(canvas.tool.kind.findData(kind))
        user.click(canvas, on_plan(x, 450))
    user.keys("Ctrl+G")
    user.fill_in(Passengers="20")
    user.session.planning.seconds = 0.5
    user.keys("F5")
    user.settle()
    assert len(user.document.day.airport.places) == 15 and user.document.scene.flaws == []
    assert window.day.line.headline.text() == "All 20 passengers served"
    (tmp_path / "elsewhere").mkdir()
    user.paths += [tmp_path / "elsewhere" / "a.gateside"] * 2
    user.keys("Ctrl+S")
    saved = user.document.project
    (tmp_path / "plan.png").unlink()
    user.keys("Ctrl+N", "Ctrl+O")
    user.settle()
    assert user.document.project == saved == load_project(tmp_path / "elsewhere" / "a.gateside")
    assert usable_picture(user.document.day.airport.levels[0].backdrop).size.width() == 3000


def test_ends_two_pixels_apart_snap_or_else_the_gap_is_marked(user, canvas):
    draw(user, (100, 100), (300, 100))
    draw(user, (302, 100), (500, 100))
    assert len(user.document.day.airport.points) == 3
    draw(user, (502, 100), (600, 100), modifiers=ALT)
    problems = user.window.airport.problems
    assert "just short of another" in user.document.scene.flaws[0].sentence
    user.click(problems.buttons[0]["Show"])
    marked = canvas.camera.to_screen(*user.document.scene.flaws[0].marks[0].spot)
    assert (marked - QPointF(canvas.rect().center())).manhattanLength() < 3
    user.click(problems.buttons[0]["Join"])
    user.settle()
    assert [flaw.kind for flaw in user.document.scene.flaws] == ["missing"]


def test_backspace_escape_and_shift_while_drawing(user, canvas):
    user.keys("C")
    for pixel, modifiers in (((100, 100), SHIFT), ((300, 108), SHIFT), ((400, 400), SHIFT)):
        user.click(canvas, QPointF(*pixel), modifiers)
    user.keys("Backspace")
    assert "m ·" in canvas.tool.measure()
    user.keys("Return")
    start, end = user.document.day.airport.points
    assert start.y == pytest.approx(end.y)
    user.click(canvas, QPointF(50, 300))
    user.keys("Escape", "Return")
    assert user.document.undo_stack.count() == 1


def test_a_corridor_can_be_drawn_with_the_keyboard_alone(user, canvas):
    user.keys("C", "Left", ".", "Shift+Right", ".", "Return")
    assert len(user.document.day.airport.corridors) == 1


def test_a_junction_of_three_deleted_then_undone_is_exactly_as_before(user, canvas):
    draw(user, (100, 100), (500, 100))
    draw(user, (300, 300), (300, 102))
    before = user.document.project
    user.keys("V")
    user.click(canvas, QPointF(300, 100))
    user.keys("Del")
    assert len(before.day.airport.corridors) == 3 and user.document.day.airport.corridors == ()
    user.keys("Ctrl+Z")
    assert user.document.project == before


def test_times_follow_the_scale_and_a_closure_at_once_and_the_plan_is_kept(user):
    day = day_of(arrival("P", "08:00"), shift("Ana"), airport=two_floors())
    user.open(day, solved(day).plan, "Airport")
    canvas, state = user.window.airport.canvas, user.window.airport.state
    user.keys("R")
    user.click(canvas, canvas.camera.to_screen(0, 0))
    user.keys("PgUp")
    user.click(canvas, canvas.camera.to_screen(150, 10))
    assert canvas.route.words() == "Door → G2\nWith a wheelchair: 10 min\nAlone (dashed): 3 min"
    user.keys("S")
    user.drag(canvas, canvas.camera.to_screen(0, 0), canvas.camera.to_screen(300, 0))
    QTest.keyClicks(user.dialog().focusWidget(), "600")
    user.fill_in()
    assert "With a wheelchair: 18 min" in canvas.route.words()
    assert user.document.project.out_of_date and not user.document.scene.verdict.valid
    canvas.setFocus()
    user.keys("V")
    user.click(canvas, canvas.camera.to_screen(280, 0))
    user.click(user.window.airport.inspector.fields["Corridor.closed"], QPointF(8, 8))
    user.settle()
    assert "With a wheelchair: no way" in canvas.route.words() and len(state.selected) == 1


def test_the_inspector_edits_many_and_a_renamed_gate_is_renamed_in_the_lists(user):
    user.open(day_of(arrival("P", "08:00", "G2"), airport=two_floors()), workspace="Airport")
    canvas, fields = user.window.airport.canvas, user.window.airport.inspector.fields
    user.keys("PgUp", "Ctrl+A")
    user.type(fields["Corridor.speed"], "2,5\r")
    assert sum(one.speed == 2.5 for one in user.document.day.airport.corridors) == 5
    user.click(canvas, QPointF(5, 5))
    user.click(canvas, canvas.camera.to_screen(150, 10))
    user.type(fields["Place.name"], "H7\r")
    assert user.document.day.passengers[0].origin == "H7"


@pytest.mark.parametrize("seed", range(cases(1, 2)))
def test_any_run_of_edits_undone_gives_back_the_start(user, seed):
    user.open(Day(add_level(two_floors(), "2")), workspace="Airport")
    rng, canvas, start = random.Random(seed), user.window.airport.canvas, user.document.project

    def pixel():
        return QPointF(rng.randrange(40, 760, 60), rng.randrange(150, 500, 60))

    for _ in range(60):
        canvas.setFocus()
        user.keys(rng.choice("VVVCCBGPLAOK"))
        user.drag(canvas, pixel(), pixel())
        user.click(canvas, pixel(), rng.choice([SHIFT, Qt.KeyboardModifier.NoModifier]))
        QTest.mouseDClick(canvas, LEFT, pos=pixel().toPoint())
        for form in user.window.findChildren(QDialog):
            form.accept() if form.isVisible() else None
        user.activate()
        canvas.setFocus()
        user.keys(*rng.sample(["Del", "Ctrl+C", "Ctrl+V", "PgUp", "PgDown", "Return", "Ctrl+Left"], 2))
    end, stack = user.document.project, user.document.undo_stack
    assert stack.count() > 30
    stack.setIndex(0)
    assert user.document.project == start
    stack.setIndex(stack.count())
    assert user.document.project == end


def test_the_shared_maps_load(user, canvas):
    transfers = user.window.airport.transfers
    for name in ("sfo-gates.geojson", "sfo-outlines.geojson"):
        transfers.import_maps([shared("maps", name)])
        user.fill_in()
    assert len(user.document.day.airport.places) > 100 and len(user.document.day.airport.outlines) >= 20
    assert canvas.level == "2" and len(user.document.scene.flaws) == 2
    for name in ("hkg-gates.svg", "concourse-floor-plan.png"):
        transfers.add_floor_plan(shared("maps", name))
        user.settle()
        assert usable_picture(user.window.airport.state.current_level.backdrop) and not canvas.grab().isNull()


def test_a_page_of_a_pdf_is_a_floor_plan_and_a_broken_picture_is_refused(user, canvas, tmp_path):
    writer = QPdfWriter(str(tmp_path / "plan.pdf"))
    with QPainter(writer) as painter:
        writer.newPage()
        painter.fillRect(0, 0, 9000, 9000, Qt.GlobalColor.red)
    del writer
    user.window.airport.transfers.add_floor_plan(tmp_path / "plan.pdf")
    user.fill_in(Page="2")
    picture = usable_picture(user.document.day.airport.levels[0].backdrop).copies[0]
    assert picture.pixelColor(picture.rect().center()).name() == "#ff0000"
    (tmp_path / "bad.png").write_bytes(b"no picture")
    user.window.airport.transfers.add_floor_plan(tmp_path / "bad.png")
    assert "bad.png: is not a picture" in user.told()


def test_a_ready_drawn_airport_can_be_taken_after_the_lists(user):
    day = generate_day(ready_drawn("line"), 20, 0)
    user.open(replace(day, airport=Drawing()), workspace="Airport")
    user.window.airport.transfers.use_ready_drawn("line")
    user.settle()
    assert user.document.day == day
