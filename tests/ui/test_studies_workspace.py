import multiprocessing
import zipfile

import openpyxl
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPointF

from planner.model.lists import Flight, Passenger
from planner.model.plan import Plan
from planner.simulation.delays import ThesisDelays
from planner.storage.project import load_project, save_project
from planner.studies.findings import Chart, Finding, Series, exactly
from planner.studies.runners import Runner, Stopped
from tests.days import arrival, at, day_of, shift, solved
from tests.ui.test_lists_workspace import pdf_text
from tests.ui.test_rehearsal import rehearsal_of
from ui.common.background import wait_for_all
from ui.results.plot import Plot
from ui.studies.assumptions import AssumptionsDialog


@pytest.fixture
def staffing(user):
    day = day_of(*(arrival(f"P{n}", f"08:{n * 9:02}") for n in range(6)), *map(shift, "ABCDE"), walk_up_share=0)
    user.open(day, solved(day).plan, "Staffing")
    user.window.staffing.roster.trials.runs.setValue(1)
    return user.window.staffing


@pytest.fixture
def in_one_process(monkeypatch):
    """Starting processes takes most of a small study's time."""
    monkeypatch.setattr("ui.studies.study_page.Runner", lambda stop, apart: Runner(1, stop=stop))


def choose_delays(user, kind):
    user.window.assumptions.trigger()
    dialog = user.dialog(AssumptionsDialog)
    user.choose(dialog.delays, kind)
    user.click(dialog.ok)
    user.activate()
    user.settle()


def run(user, page, button):
    user.window.staffing.tabs.setCurrentWidget(page)
    user.click(button)
    user.settle()
    return page.view.finding


@pytest.mark.usefixtures("in_one_process")
def test_a_head_count_is_plotted_and_its_exports_open_with_the_answer_and_assumptions(user, staffing, tmp_path):
    choose_delays(user, "calm")
    run(user, staffing.head_count, staffing.head_count.count)
    assert "You list 5 shifts, and on the same pattern need" in staffing.head_count.view.sentence.text()
    user.paths += [tmp_path / "heads.xlsx", tmp_path / "heads.pdf", tmp_path / "day.pdf"]
    for export in (*staffing.exports, user.window.exporter.exports["report"]):
        export.trigger()
    user.settle()
    assert sum("media" in name for name in zipfile.ZipFile(tmp_path / "heads.xlsx").namelist()) == 5
    first_sheet = dict(openpyxl.load_workbook(tmp_path / "heads.xlsx").worksheets[0].values)
    assert first_sheet["Answer"].startswith("You list 5") and "90% of days" in first_sheet["Good"]
    first, *_, last = pdf_text(tmp_path / "heads.pdf")
    for words in ("18 May 2026", "How many shifts", "You list 5", "Lowest cost", "Wages"):
        assert words in first
    assert "seed" not in first and "Method" not in first and "seed" in last
    assert "You list 5 shifts" in "".join(pdf_text(tmp_path / "day.pdf"))


@pytest.mark.usefixtures("in_one_process")
def test_using_a_roster_keeps_every_result_and_undo_makes_them_current_again(user, staffing):
    page, heads = staffing.roster, staffing.head_count
    assert staffing.tabs.currentWidget() is page and page.view.finding.title == "Need against staff"
    choose_delays(user, "calm")
    counted = run(user, heads, heads.count)
    assert "calm day" in counted.sentence
    run(user, page, page.propose)
    before = user.document.project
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
    hours = page.view.finding.summary["proposed_hours"]
    assert page.view.notice.isHidden() and heads.view.notice.isHidden() and not page.runner.busy
    assert page.view.finding.tables[2].rows[0][:2] == ("Wages", 25 * hours)
    user.click(page.apply)
    assert user.document.day.rules.prices.worker_hour == 25 and len(user.document.day.shifts) < 5


@pytest.mark.usefixtures("in_one_process")
def test_a_changed_setting_marks_a_result_and_its_export_until_it_is_run_again(user, staffing, tmp_path):
    page = staffing.spare
    choose_delays(user, "calm")
    assert page.level.currentData() == "contract" and run(user, page, page.thin).summary["fewest"] == 2
    user.type(page.trials.share, "80\r")
    assert "assumptions have changed" in page.view.notice.words.text() and staffing.what_if.trials.share.value() == 80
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
    choose_delays(user, "calm")
    earlier = run(user, page, page.propose)
    monkeypatch.setattr("ui.studies.roster_pages.propose", until_stopped)
    choose_delays(user, "real" if changes_a_setting else "calm")
    user.click(page.propose)
    user.qtbot.waitUntil(lambda: page.view.finding is not None)
    user.click(page.stop)
    user.settle()
    assert page.view.headline == (earlier.sentence if is_kept else "Stopped. Half done.")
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
    assert stress.view.notes.text().startswith("These are the means of 3 runs") and stress.which.count() == 3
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


@pytest.mark.usefixtures("in_one_process")
def test_answers_and_assumptions_are_saved_with_the_project_and_lie_outside_undo(user, staffing, tmp_path):
    choose_delays(user, "calm")
    user.choose(staffing.roster.level, "good")
    user.document.undo_stack.setClean()
    pages = {one: one.starters[0] for one in staffing.pages.values() if one.key}
    found = [run(user, page, button) for page, button in pages.items()]
    assert not user.document.undo_stack.isClean()
    user.document.undo_stack.undo()
    assert len(user.document.project.answers) == 4 and "assumptions have" in staffing.roster.why_out_of_date()
    user.document.undo_stack.redo()
    save_project(tmp_path / "a.gateside", user.document.project)
    user.start_window()
    user.document.open(load_project(tmp_path / "a.gateside"), "a")
    user.window.go_to("Staffing")
    user.settle()
    again = [one for one in user.window.staffing.pages.values() if one.key]
    for page, finding in zip(again, found, strict=True):
        shown = page.view.finding
        assert (shown.sentence, page.why_out_of_date()) == (finding.sentence, "")
        assert [one.texts() for one in shown.tables] == [one.texts() for one in finding.tables]
    assert again[0].level.currentData() == "good"
    user.click(again[0].apply)
    assert user.document.day.shifts == found[0].roster


@pytest.mark.usefixtures("in_one_process")
def test_a_saved_answer_for_other_lists_is_out_of_date_and_is_never_exported_with_names_that_should_be_hidden(
    user, staffing
):
    choose_delays(user, "calm")
    run(user, staffing.roster, staffing.roster.propose)
    project = user.document.project
    user.document.open(replace(project, day=replace(project.day, passengers=project.day.passengers[1:])), "Other")
    assert "the day has changed" in staffing.roster.why_out_of_date() and not staffing.roster.apply.isEnabled()
    user.session.hides_names = True
    staffing.exports[1].trigger()
    assert "Run it again" in user.told()


@pytest.mark.usefixtures("in_one_process")
@pytest.mark.parametrize(("answer", "added"), [("Add walk-ups", 3), ("The list holds them", 0)])
def test_the_window_asks_once_about_walk_ups_and_every_study_shares_the_assumptions(user, answer, added):
    day = day_of(*(arrival(f"P{n}", f"08:{n * 9:02}") for n in range(6)), *map(shift, "ABC"), walk_up_share=0.35)
    user.open(day, solved(day).plan, "Staffing")
    page = user.window.staffing.what_if
    page.trials.runs.setValue(1)
    choose_delays(user, "thesis")
    assert run(user, page, page.compare) is None  # the question is cancelled
    user.answers.append(answer)
    words = "3 walk-ups a day are added" if added else "No walk-ups are added"
    assert words in run(user, page, page.compare).sentence and words in page.trials.days.words.text()
    user.keys("Ctrl+T")
    user.type(user.window.stress_window.runs, "1\r")
    user.settle()
    assert words in user.window.stress_window.view.headline
    user.window.stress_window.close()
    user.session.rehearsal_wanted.emit(None)
    rehearsal = rehearsal_of(user).director.rehearsal
    assert (
        rehearsal.setup.settings == user.session.stress_test.settings == user.document.project.assumptions.disturbances
    )
    assert (
        isinstance(rehearsal.setup.settings.delays, ThesisDelays)
        and len(rehearsal.day.scenario.day.passengers) == 6 + added
    )
    assert len(user.questions) == 2


@pytest.mark.usefixtures("in_one_process")
@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("Spread over their airlines' gates", "every passenger is served"),
        ("Go on without them", "left out for a fault in the lists"),
        ("Mend the lists", None),
    ],
)
def test_a_flight_with_no_gate_stops_a_study_until_the_planner_says_what_to_do(user, answer, words):
    flights = Flight("QA1", "arrival", at("08:00"), gate="G2"), Flight("QA2", "arrival", at("09:00"))
    user.open(day_of(*flights, *(Passenger(one.flight, inbound=one.flight) for one in flights), shift("Ana")))
    choose_delays(user, "calm")
    user.window.go_to("Staffing")
    user.answers.append(answer)
    page = user.window.staffing.head_count
    finding = run(user, page, page.count)
    assert user.questions == ["The lists have a fault"] and (words in finding.sentence if words else finding is None)
    assert page.why_out_of_date() == "" and not user.document.project.assumptions.skips_faults


def test_delays_are_fitted_to_a_flight_list_and_the_fit_is_shown(user, staffing, tmp_path):
    rows = (
        f"QA{n},2026-03-{1 + n % 9:02} {8 + n % 12:02}:00,2026-03-{1 + n % 9:02} {8 + n % 12:02}:{n % 41:02}"
        for n in range(205)
    )
    (tmp_path / "march.csv").write_text("flight,scheduled,actual\n" + "\n".join(rows))
    (tmp_path / "few.csv").write_text("flight,direction,scheduled\nQA1,arrival,2026-03-01 08:00")
    user.click(staffing.roster.trials.days.change)
    dialog = user.dialog(AssumptionsDialog)
    user.paths += [tmp_path / "few.csv", tmp_path / "march.csv"]
    user.choose(dialog.delays, "own")
    assert "has actual times for 0 of its 1 flights" in user.told() and not dialog.ok.isEnabled()
    user.answers.append("Arrivals")
    user.click(dialog.choose)
    user.settle()
    measured, simulated = ([dialog.table.item(row, at).text() for at in (0, 1, 6)] for row in (0, 1))
    assert measured == ["Arrivals, yours", "205", "20"] and abs(int(simulated[2]) - 20) <= 1
    user.click(dialog.ok)
    user.settle()
    assert staffing.roster.trials.days.words.text().startswith("Delays fitted to march.csv")


def test_a_chart_that_is_drawn_again_keeps_its_numbers_as_they_are(user, staffing):
    chart = Chart("Runs", "Mean wait, min", [Series("", [0.3, 0.5, 0.7], exactly([1, 2, 1]), as_bars=True)])
    for _ in range(2):
        staffing.roster.show_finding(Finding("Waits", "Short.", charts=[chart]))
        user.settle()
        staffing.roster.grab()
    assert {plot.getAxis("bottom").autoSIPrefixScale for plot in staffing.roster.findChildren(Plot)} == {1}
