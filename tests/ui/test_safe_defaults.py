"""Rebooking, the time zone, old projects and exports without names, in the window."""

import openpyxl
import pytest
import tzlocal
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication, QComboBox, QDialog

from planner.model.lists import Flight, Passenger
from planner.model.log import LogEntry, Message
from planner.model.tables import ReportTable
from planner.storage.project import load_project
from planner.studies.findings import Finding
from planner.verdict.rebooking import to_rebook
from tests.cli.test_safe_defaults import NIGHT
from tests.days import at, day_folder, shift
from tests.files.test_migrations import FIXTURES
from tests.solvers.test_meetings import CANCELLED, LANDS, MET, P
from tests.ui.test_day_under_way import Dispatch
from ui.common.dialogs import Form
from ui.day.flight_board import FlightBoard
from ui.results.summary import Summary


def test_a_passenger_who_needs_rebooking_is_shown_and_is_given_a_flight_from_their_bar(user):
    later = Flight("QD2", "departure", at("13:00"), gate="G3")
    desk = Dispatch(user, "09:30", (LANDS, CANCELLED, later, replace(later, flight="QD3"), P, shift("Ana")), MET)
    user.keys("R")
    assert "1 passenger to be rebooked" in user.window.findChild(Summary).concerns.item(0).text()
    user.keys("B")
    board = user.window.findChild(FlightBoard)
    assert board.model.lines[0].to_rebook == ("Pat: at Rest from 09:08",)
    assert board.view.rowHeight(0) > board.view.rowHeight(1)
    desk.on_bar("Ana 09:02", "Give Pat a new flight…")
    user.keys("Return")
    assert "choose one" in user.dialog(Form).error.text()
    user.fill_in(New_flight="qd2")
    verdict = user.document.scene.verdict
    assert verdict.plan.legs[-1].destination == "G3" and not to_rebook(verdict)
    assert board.view.rowHeight(0) == board.view.rowHeight(1)
    assert user.document.project.log[-1].cause == "Pat (P) is rebooked on QD2, at 13:00"


def open_dialogs(user):
    user.settle()
    return [one for one in user.window.findChildren(QDialog) if one.isVisible()]


@pytest.mark.parametrize("answer", ["Return", "Escape"])
def test_on_a_night_when_clocks_change_the_zone_is_asked_for_once(user, tmp_path, monkeypatch, answer):
    monkeypatch.setattr(tzlocal, "get_localzone_name", lambda: "Europe/Berlin")
    user.window.projects.open(day_folder(tmp_path / "ordinary"))
    assert open_dialogs(user) == []
    user.window.projects.open(day_folder(tmp_path / "night", **NIGHT))
    (form,) = open_dialogs(user)
    assert form.findChild(QComboBox).currentText() == "Europe/Berlin"
    form.activateWindow()
    user.settle()
    user.keys(answer)
    day = user.document.day
    assert day.flights[1].time - day.flights[0].time == (15 if answer == "Return" else 75)
    user.document.edit_day("Edit", shifts=(replace(day.shifts[0], worker="Ben"),))
    assert open_dialogs(user) == []


def test_an_old_project_says_that_its_safety_rules_are_now_on(user):
    user.window.projects.open(FIXTURES / "format-2.gateside")
    assert "UMNR passengers are never left alone" in user.told()
    assert user.document.project == load_project(FIXTURES / "format-2.gateside")


def test_without_names_the_log_and_the_studies_name_nobody_either(user, tmp_path):
    row = Passenger("QUILL/ADA", "Ada Quill", inbound="QA1")
    legs = "QUILL/ADA deplane G1 G1 09:00 09:05 Ana\nQUILL/ADA move G1 Belt 09:05 09:14 Ana"
    desk = Dispatch(user, "08:30", (LANDS, row, shift("Ana")), legs)
    told = Message("Ana", "GONE/BO", at("09:00"), "Take Bo Gone (GONE/BO)", after="09:00–09:05 Off the aircraft at G1")
    log = (
        LogEntry(at("08:10"), "QA1 is 5 min later, at 09:00"),
        LogEntry(at("08:20"), "Bo Gone is off the list", ("Ada Quill waits",), (told,)),
    )
    user.document.set_log(log)
    table = ReportTable("At risk", ("Who",), [("Ada Quill (QUILL/ADA) on QA1",)])
    user.session.findings = [Finding("Study", "Too little time: QUILL/ADA", [table])]
    for hidden in (False, True):
        user.window.exporter.no_names.setChecked(hidden)
        user.paths.append(tmp_path / "results.xlsx")
        user.window.exporter.exports["workbook"].trigger()
        user.settle()
        desk.day.log.copy.click()
        cells = str([list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "results.xlsx")])
        assert "QA1 is 5 min later" in cells
        for text in (cells.lower(), QApplication.clipboard().text().lower()):
            assert ("quill" in text or "gone" in text) != hidden and "ana" in text
