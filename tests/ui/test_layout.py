"""How the Day workspace shares out its room."""

import re
from pathlib import Path

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QSplitter

from planner.model.lists import Flight, Passenger
from planner.model.tables import ReportTable
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import at, day_of, shift, solved
from tests.ui.test_day import Desk
from ui.common.tables import TextTable
from ui.common.widgets import actions_in
from ui.gantt.view import AXIS_HEIGHT


def share_of(panel):
    return panel.width() * panel.height() / (panel.window().width() * panel.window().height())


@pytest.mark.parametrize(("size", "rows", "hours"), [((1366, 768), 20, 3), ((1920, 1080), 34, 4)])
def test_one_key_gives_the_chart_or_the_map_two_thirds_of_the_window(user, size, rows, hours):
    day, views = generate_day(ready_drawn("hub"), 120, 1), user.window.day
    user.window.resize(*size)
    user.open(day, solved(day, "insertion").plan)
    chart = views.gantt.chart
    assert user.window.size().toTuple() == size and share_of(views.gantt) >= 2 / 3 and views.map.isVisible()
    assert (chart.viewport().height() - AXIS_HEIGHT) // chart.row_height >= rows
    assert chart.axes.last - chart.axes.first == pytest.approx(60 * hours)
    user.keys("V")
    assert share_of(views.map) >= 2 / 3 and chart.isVisible() and chart.is_small and views.map.hasFocus()
    user.open(day)
    assert share_of(views.gantt) >= 2 / 3


def test_the_map_or_the_chart_fills_the_window(user):
    desk, day = Desk(user), user.window.day
    for key, shown in (("F11", [True, False, False]), ("Shift+F11", [False, True, False]), ("Shift+F11", [True] * 3)):
        user.keys(key)
        assert [one.isVisible() for one in (day.map, desk.chart, day.inspector)] == shown


def test_selecting_something_leaves_the_chart_where_it_is(user):
    desk = Desk(user)
    before = desk.chart.size(), desk.at("Ana", "08:10")
    user.click(desk.view, before[1])
    assert user.window.day.inspector.title.isVisible() and (desk.chart.size(), desk.at("Ana", "08:10")) == before


def test_every_panel_can_have_a_window_of_its_own_and_comes_back_when_that_is_closed(user):
    Desk(user)
    arrangement = user.window.day.arrangement
    for title, panel in arrangement.panels.items():
        arrangement.own_window[title].trigger()
        assert panel.isVisible() and panel.window() is arrangement.windows[title]
    for window in list(arrangement.windows.values()):
        window.close()
    assert all(panel.window() is user.window for panel in arrangement.panels.values())
    user.settle()
    assert share_of(user.window.day.gantt) >= 2 / 3 and user.window.day.inspector.isVisible()


def test_the_keys_work_in_a_panel_s_own_window(user):
    desk, arrangement = Desk(user), user.window.day.arrangement
    arrangement.own_window["Chart"].trigger()
    arrangement.focus("Chart")
    QApplication.processEvents()
    assert share_of(user.window.day.map) >= 2 / 3 and desk.chart.hasFocus()
    user.keys("Down", "Right", "M", "Down", "Return")
    assert desk.legs("A")[0] == "Ben 08:00*"
    user.keys("Ctrl+Z")
    assert desk.legs("A")[0] == "Ana 08:00"


def test_the_arrangement_is_remembered(user):
    Desk(user)
    arrangement = user.window.day.arrangement
    handle = arrangement.findChild(QSplitter).handle(1)
    user.drag(handle, QPointF(0, 200), QPointF(-150, 200))
    width = user.window.day.gantt.width()
    arrangement.own_window["Map"].trigger()
    arrangement.windows["Map"].resize(640, 480)
    user.window.day.gantt.labels["Place"].trigger()
    user.window.close()
    user.start_window()
    Desk(user)
    day = user.window.day
    assert day.gantt.width() == width < 1000 and day.gantt.chart.label == "Place"
    assert day.map.window() is not user.window and day.map.window().size().toTuple() == (640, 480)


def test_the_flight_board_cuts_no_cell_short(user):
    codes = ("WCHS", "WCHR", "WCHC", "BLND", "DEAF", "DPNA", "MAAS")
    passengers = [Passenger(f"P{n}", inbound="QA1234", codes=(code,)) for n, code in enumerate(codes * 2)]
    staff = [shift(f"Escort with a long name {n}") for n in range(16)]
    day = day_of(Flight("QA1234", "arrival", at("08:00"), gate="G1"), *passengers, *staff)
    user.open(day, solved(day, "insertion").plan)
    user.keys("B")
    view = user.window.day.board.view
    assert view.horizontalScrollBar().maximum() == 0 and view.rowHeight(0) >= view.sizeHintForRow(0)
    assert all(view.columnWidth(column) >= view.sizeHintForColumn(column) for column in range(3))


def test_a_table_fills_its_panel(user):
    table = TextTable("Table")
    user.qtbot.addWidget(table)
    table.show_table(ReportTable("", ("Roster", "Hours", "Missed"), [("Listed", 10, 1)]))
    table.resize(900, 200)
    table.show()
    assert table.horizontalHeader().length() == pytest.approx(table.viewport().width(), abs=3)


def test_every_shortcut_in_the_manual_belongs_to_an_action(user):
    Desk(user)
    user.answers.append("The list holds them")
    user.keys("Ctrl+Shift+R")
    menus = [*user.window.menus, *(one.menu() for one in user.window.rehearsal.menuBar().actions())]
    known = {keys.toString() for menu in menus for one in actions_in(menu) for keys in one.shortcuts()}
    pages = "\n".join(path.read_text("utf-8") for path in (Path(__file__).parents[2] / "docs" / "manual").glob("*.md"))
    named = set(re.findall(r"\b(?:(?:Ctrl|Shift|Alt)\+)+(?:F\d+|[A-Z0-9]|Left|Right|Home|End)\b|\bF\d+\b", pages))
    # Those of a list's cells are the grid's own.
    assert {QKeySequence(keys).toString() for keys in named} - known <= {"Ctrl+C", "Ctrl+V", "Ctrl+X", "F2"}
