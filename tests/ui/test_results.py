"""The results, the flight board and the exports, as a planner reads them."""

import openpyxl
import pytest
from msgspec.structs import replace

import ui.reports.verb  # noqa: F401  (adds the export verb)
from planner.cli.app import run
from planner.importers.plan_file import read_plan
from planner.storage.project import save_project
from tests.days import at, day_of, shift
from tests.ui.test_day import Desk
from tests.ui.test_lists_workspace import pdf_text
from tests.verdict.test_attention import PLAN, ROWS, TARGETS


@pytest.fixture
def desk(user):
    return Desk(user, *ROWS, shift("Dee", "14:00", "20:00"), plan=PLAN, targets=TARGETS, airport_code="HUB")


def click_row(user, view, row):
    user.click(view.viewport(), view.visualRect(view.model().index(row, 0)).center())
    user.settle()


def lines_of(view):
    return [view.item(row).text() for row in range(view.count())]


def test_what_needs_attention_and_each_figure_open_to_their_passengers(user, desk):
    summary, line = user.window.day.summary, user.window.day.line
    assert not summary.isVisible() and line.headline.text() == "2 of 3 passengers served"
    chips = [one.text() for one in line.chips if one.isVisible()]
    assert chips == ["✗ 1 unserved", "✗ 3 targets missed (33.3% in 20 min)"]
    user.click(line.chips[0])
    assert summary.topic.title.text() == "1 passenger unserved"
    user.click(summary.topic.back)
    user.click(summary.service.viewport(), summary.service.visualItemRect(summary.service.item(0, 3)).center())
    assert "100% in 20 min" in summary.topic.title.text()
    user.click(summary.topic.back)
    click_row(user, summary.concerns, 0)
    assert summary.topic.isVisible() and lines_of(summary.topic.lines)[0].startswith("Cy (C) · QA3\n")
    user.click(summary.topic.back)
    click_row(user, summary.figures, 2)
    assert summary.topic.title.text() == "Longest wait: 30 min"
    click_row(user, summary.topic.lines, 0)
    assert user.session.selection.job == "B" and user.session.playback.time == at("09:30")


def test_penalty_points_are_under_details_and_explained(user, desk):
    summary = user.window.day.summary
    user.keys("R")
    assert summary.isVisible() and not summary.details.isVisible()
    user.click(summary.more)
    assert summary.details.isVisible() and "This is not money" in summary.details.text()


def test_a_flight_on_the_board_is_selected_by_a_click_and_found_by_a_name(user, desk):
    board = user.window.day.board
    user.keys("B")
    assert user.session.selection.flight is None and board.title.text() == "3 flights with requests, 2 in trouble"
    click_row(user, board.view, 0)
    assert user.session.selection.flight.flight == "QA3"
    user.type(board.filter, "ann l")
    assert [line.flight.flight for line in board.model.lines] == ["QA1"]


def test_a_worker_s_details_mark_now_and_next(user, desk):
    user.session.selection.select(worker="Ana")
    user.session.playback.seek(at("08:07"))
    user.settle()
    marked = [line for line in lines_of(user.window.day.inspector.lines) if line[6:].startswith(("Now", "Next"))]
    assert len(marked) == 2 and "Ann Lee" in marked[0] and "Bo" in marked[1]


def export(user, name, folder, answer=None):
    user.answers += [answer] if answer else []
    user.paths[:] = [path := folder / name]
    user.window.exporter.exports[name.partition(".")[0]].trigger()
    user.settle()
    return path


def test_the_report_names_the_airport_and_leads_with_its_targets(user, desk, tmp_path):
    first = pdf_text(export(user, "report.pdf", tmp_path))[0]
    assert first.index("HUB") < first.index("0 of 3 targets met") < first.index("Missed") < first.index("Longest wait")
    flights = pdf_text(export(user, "flights.pdf", tmp_path))
    assert len(flights) == 3 and "QA1 lands 08:00, gate G1" in flights[0] and not user.questions
    assert "OUT OF DATE" not in first and "QA1" in pdf_text(export(user, "gantt.pdf", tmp_path))[0]


def test_an_out_of_date_plan_is_marked_on_every_page_and_sheet(user, desk, tmp_path):
    day = replace(user.document.day, shifts=user.document.day.shifts[:2])
    user.document.edit("Change", user.document.project.with_day(day, user.document.project.plan, out_of_date=True))
    user.settle()
    assert not export(user, "duties.pdf", tmp_path, "Cancel").exists()
    names = ("duties.pdf", "flights.pdf", "gantt.pdf", "report.pdf", "workbook.xlsx", "plan.csv", "day")
    *pdfs, book, plan, folder = (export(user, name, tmp_path, "Export it marked") for name in names)
    assert all("OUT OF DATE" in page for path in pdfs for page in pdf_text(path))
    assert all("OUT OF DATE" in sheet["A1"].value for sheet in openpyxl.load_workbook(book))
    assert all("OUT OF DATE" in path.read_text() for path in (plan, folder / "plan.csv"))
    assert read_plan(plan, day)[0] == user.document.project.plan
    save_project(tmp_path / "old.gateside", user.document.project)
    assert run(["export", str(tmp_path / "old.gateside"), "--only", "plan", "--out", str(tmp_path / "cli")]) == 0
    assert "OUT OF DATE" in (tmp_path / "cli" / "plan.csv").read_text()
    again = ["export", str(folder), "--plan", str(plan), "--only", "plan", "--out", str(tmp_path / "again")]
    assert run(again) == 0 and "OUT OF DATE" in (tmp_path / "again" / "plan.csv").read_text()


def test_before_there_is_a_plan_no_worker_is_at_fault_for_having_no_break(user):
    user.open(day_of(*ROWS, shift("Dee", break_minutes=30)))
    user.session.selection.select(worker="Dee")
    user.settle()
    assert user.document.scene.verdict.violations and user.window.day.inspector.story.warnings == []
