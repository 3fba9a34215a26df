import multiprocessing
import zipfile

import openpyxl
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF

from planner.model.plan import Plan
from planner.studies.findings import Finding
from planner.studies.runners import Runner, Stopped
from tests.days import arrival, at, day_of, shift, solved
from tests.ui.test_lists_workspace import pdf_text
from tests.ui.test_rehearsal import rehearsal_of
from ui.common.background import wait_for_all


@pytest.fixture
def staffing(user):
    day = day_of(*(arrival(f"P{n}", f"08:{n * 9:02}") for n in range(6)), *map(shift, "ABCDE"))
    user.open(day, solved(day).plan, "Staffing")
    user.window.staffing.roster.trials.runs.setValue(1)
    return user.window.staffing


@pytest.fixture
def in_one_process(monkeypatch):
    """Starting processes takes most of a small study's time."""
    monkeypatch.setattr("ui.studies.study_page.Runner", lambda stop, apart: Runner(1, stop=stop))


def run(user, page, button):
    user.window.staffing.tabs.setCurrentWidget(page)
    user.click(button)
    user.settle()
    return page.view.finding


@pytest.mark.usefixtures("in_one_process")
def test_a_head_count_is_plotted_and_its_exports_open_with_the_answer_and_assumptions(user, staffing, tmp_path):
    staffing.head_count.trials.calm.setChecked(True)
    run(user, staffing.head_count, staffing.head_count.count)
    assert "You list 5 shifts. On the same pattern you need" in staffing.head_count.view.sentence.text()
    user.paths += [tmp_path / "heads.xlsx", tmp_path / "heads.pdf", tmp_path / "day.pdf"]
    for export in (*staffing.exports, user.window.exporter.exports["report"]):
        export.trigger()
    user.settle()
    assert sum("media" in name for name in zipfile.ZipFile(tmp_path / "heads.xlsx").namelist()) == 5
    first_sheet = dict(openpyxl.load_workbook(tmp_path / "heads.xlsx").worksheets[0].values)
    assert first_sheet["Answer"].startswith("You list 5") and "90% of days" in first_sheet["Good"]
    assert all(words in pdf_text(tmp_path / "heads.pdf")[0] for words in ("You list 5 shifts", "Disturbances"))
    assert "You list 5 shifts" in "".join(pdf_text(tmp_path / "day.pdf"))


@pytest.mark.usefixtures("in_one_process")
def test_using_a_roster_keeps_every_result_and_undo_makes_them_current_again(user, staffing):
    before, page, heads = user.document.project, staffing.roster, staffing.head_count
    assert staffing.tabs.currentWidget() is page and page.view.finding.title == "Need against staff"
    user.click(page.trials.calm)
    counted = run(user, heads, heads.count)
    assert "calm day" in counted.sentence
    run(user, page, page.propose)
    user.click(page.apply)
    user.settle()
    verdict = user.document.scene.verdict
    assert len(user.document.day.shifts) < 5 and verdict.valid and not verdict.undone
    assert "now in use" in page.view.notice.words.text() and not page.apply.isEnabled()
    assert heads.view.finding is counted and heads.view.notice.words.text().startswith("Out of date: the day")
    assert not heads.view.notice.isHidden() and counted not in user.window.session.findings
    user.document.undo_stack.undo()
    user.settle()
    assert user.document.project == before and page.apply.isEnabled()
    assert heads.view.notice.isHidden() and counted in user.window.session.findings
    user.type(page.prices.amounts["worker_hour"], "25\r")
    assert not page.view.notice.isHidden()
    user.document.undo_stack.undo()
    assert page.view.notice.isHidden()


@pytest.mark.usefixtures("in_one_process")
def test_a_changed_setting_marks_a_result_and_its_export_until_it_is_run_again(user, staffing, tmp_path):
    page = staffing.spare
    staffing.roster.trials.calm.setChecked(True)
    assert run(user, page, page.thin).summary["fewest"] == 1
    user.type(page.trials.share, "80\r")
    assert "settings have changed" in page.view.notice.words.text() and staffing.what_if.trials.share.value() == 80
    user.paths.append(tmp_path / "spare.pdf")
    staffing.exports[1].trigger()
    assert "Out of date" in pdf_text(tmp_path / "spare.pdf")[0]
    user.settle()
    user.click(page.view.notice.offers[0])
    user.settle()
    assert page.view.notice.isHidden()


def test_stop_keeps_the_best_roster_so_far_and_it_can_be_used(user, staffing):
    page = staffing.roster
    page.trials.runs.setValue(30)
    user.click(page.propose)
    user.qtbot.waitUntil(lambda: bool(page.view.finding and page.view.finding.has_answer), timeout=60_000)
    user.click(page.stop)
    user.settle()
    assert page.view.sentence.text().startswith("Stopped. So far") and multiprocessing.active_children() == []
    user.click(page.apply)
    assert user.document.day.shifts == page.view.finding.roster


@pytest.mark.usefixtures("in_one_process")
@pytest.mark.parametrize(
    ("has_answer", "changes_a_setting", "is_kept"), [(False, True, True), (True, False, True), (True, True, False)]
)
def test_a_stopped_study_replaces_an_earlier_answer_only_with_something_new(
    user, staffing, monkeypatch, has_answer, changes_a_setting, is_kept
):
    def until_stopped(*arguments):
        yield Finding("Roster", "Half done.", fraction=0.5, has_answer=has_answer)
        arguments[-1].stop.wait(60)
        raise Stopped

    page = staffing.roster
    page.trials.calm.setChecked(True)
    earlier = run(user, page, page.propose)
    monkeypatch.setattr("ui.studies.roster_pages.propose", until_stopped)
    page.trials.calm.setChecked(not changes_a_setting)
    user.click(page.propose)
    user.qtbot.waitUntil(lambda: page.view.finding is not None)
    user.click(page.stop)
    user.settle()
    assert page.view.sentence.text() == (earlier.sentence if is_kept else "Stopped. Half done.")
    assert bool(page.why_out_of_date()) == (is_kept and changes_a_setting)
    assert page.apply.isEnabled() == is_kept


def test_opening_another_day_ends_a_study_and_leaves_no_result_and_no_process(user, staffing):
    staffing.tabs.setCurrentWidget(staffing.what_if)
    staffing.what_if.trials.runs.setValue(20)
    user.click(staffing.what_if.compare)
    user.qtbot.waitUntil(lambda: staffing.what_if.view.finding is not None, timeout=60_000)
    user.open(day_of(arrival("Z", "09:00")), workspace="Staffing")
    assert wait_for_all(30) and multiprocessing.active_children() == []
    assert staffing.what_if.view.finding is None


def test_a_stress_test_runs_and_one_of_its_runs_is_rehearsed(user, staffing):
    user.keys("Ctrl+T")
    stress, day = user.window.stress_window, user.window.day
    user.type(stress.runs, "3\r")
    user.settle()
    assert stress.view.sentence.text().startswith("Over 3 runs") and stress.which.count() == 3
    beside_charts = stress.view.tables[0].height()
    user.click(stress.view.tables_only, QPointF(8, stress.view.tables_only.height() / 2))
    user.qtbot.waitUntil(lambda: stress.view.tables[0].height() > beside_charts)
    stress.which.setCurrentIndex(2)
    user.click(stress.rehearse)
    assert rehearsal_of(user).director.rehearsal.setup == user.session.stress_test.setup(2)
    user.window.rehearsal.close()
    user.window.go_to("Day")
    day.arrangement.bring_forward("Results")
    table = day.summary.on_the_day
    assert not table.isHidden() and [table.item(0, column).text() for column in (0, 1)] == ["Missed", "0"]
    assert day.summary.tested_as.text().startswith("Stress test: the mean of 3 runs, re-planned as news comes.")
    user.document.edit("Clear", replace(user.document.project, plan=Plan(user.document.project.plan.legs[1:])))
    user.settle()
    assert table.isHidden()


def test_the_results_say_when_a_plan_counts_on_requests_that_are_not_known_yet(user):
    rows = arrival("A", "08:00", notified=at("05:00")), arrival("B", "09:00", notified=at("08:50")), shift("Ana")
    day = day_of(*rows)
    user.open(day, solved(day).plan, "Day")
    user.keys("R")
    words = user.window.day.summary.foresight
    assert words.text().startswith("The plan knows of 1 request made only after the day begins")
    user.open(day, replace(solved(day).plan, past=at("08:50")), "Day")
    user.keys("R")
    assert words.isHidden()
