import multiprocessing
import zipfile

import pytest
from msgspec.structs import replace

from planner.model.plan import Plan
from tests.days import arrival, at, day_of, shift, solved
from tests.ui.test_lists_workspace import pdf_text
from ui.common.background import wait_for_all


@pytest.fixture
def staffing(user):
    day = day_of(*(arrival(f"P{n}", f"08:{n * 9:02}") for n in range(6)), *map(shift, "ABCDE"))
    user.open(day, solved(day).plan, "Staffing")
    user.window.staffing.head_count.trials.runs.setValue(2)
    return user.window.staffing


def test_a_head_count_is_stated_plotted_and_exported(user, staffing, tmp_path):
    user.click(staffing.head_count.count)
    user.settle()
    assert "You list 5 shifts. You need" in staffing.head_count.view.sentence.text()
    user.paths += [tmp_path / "heads.xlsx", tmp_path / "heads.pdf", tmp_path / "day.pdf"]
    for export in (*staffing.exports, user.window.exporter.exports["report"]):
        export.trigger()
    user.settle()
    assert sum("media" in name for name in zipfile.ZipFile(tmp_path / "heads.xlsx").namelist()) == 4
    assert all("You list 5 shifts" in "".join(pdf_text(tmp_path / name)) for name in ("heads.pdf", "day.pdf"))


def test_a_proposed_roster_is_applied_with_one_undoable_click(user, staffing):
    before, page = user.document.project, staffing.roster
    staffing.tabs.setCurrentWidget(page)
    assert page.view.finding.title == "Need against staff"
    user.click(page.propose)
    user.settle()
    user.click(page.apply)
    user.settle()
    assert (
        len(user.document.day.shifts) < 5
        and user.document.scene.verdict.valid
        and not user.document.scene.verdict.undone
    )
    user.document.undo_stack.undo()
    assert user.document.project == before


def test_an_edit_while_a_study_runs_leaves_no_stale_result_and_no_process(user, staffing):
    staffing.tabs.setCurrentWidget(staffing.what_if)
    staffing.what_if.trials.runs.setValue(60)
    user.click(staffing.what_if.compare)
    user.qtbot.waitUntil(lambda: staffing.what_if.view.finding is not None, timeout=60_000)
    user.document.edit_day("Edit", shifts=())
    assert wait_for_all(30) and multiprocessing.active_children() == []
    user.settle()
    assert staffing.what_if.view.finding is None


def test_a_stress_test_runs_and_one_of_its_runs_is_watched(user, staffing):
    user.keys("Ctrl+T")
    stress, day = user.window.stress_window, user.window.day
    user.type(stress.runs, "3\r")
    user.settle()
    assert stress.view.sentence.text().startswith("Over 3 runs") and stress.which.count() == 3
    user.click(stress.watch)
    user.settle()
    assert user.document.scene.intended.plan == user.document.project.plan
    assert day.tabs.currentWidget() is day.feed and not day.gantt.drag.possible and not day.grab().isNull()
    user.click(day.notice.offers[0])
    assert not user.document.previewing
    table = day.summary.on_the_day
    assert not table.isHidden() and [table.item(0, column).text() for column in (0, 1)] == ["Missed", "0"]
    assert day.summary.tested_as.text() == "Stress test: the mean of 3 runs, re-planned as news comes."
    user.document.edit("Clear", replace(user.document.project, plan=Plan(user.document.project.plan.legs[1:])))
    user.settle()
    assert table.isHidden()


def test_the_results_say_when_a_plan_counts_on_requests_that_are_not_known_yet(user):
    rows = arrival("A", "08:00", notified=at("05:00")), arrival("B", "09:00", notified=at("08:50")), shift("Ana")
    day = day_of(*rows)
    user.open(day, solved(day).plan, "Day")
    words = user.window.day.summary.foresight
    assert words.text() == "This plan counts on 1 request that would not be known yet when the day begins."
    user.open(day, replace(solved(day).plan, past=at("08:50")), "Day")
    assert words.isHidden()
