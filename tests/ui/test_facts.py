"""The window keeps every fact, shows what is only assumed, and gives the orders that a run gives."""

import dataclasses

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from planner.dispatch import events, worker_events
from planner.dispatch.orders import orders
from planner.dispatch.state import DayState
from planner.importers.lists.list_load import When, loadings_from
from planner.model.lists import Flight, Passenger
from planner.simulation.run import day_span, initial_plan, simulate
from planner.storage.project import load_project, save_project
from planner.verdict.alone import need_guardians
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, random_day, shift, solved, thesis
from tests.ui.test_day_under_way import PLAN, ROWS, Dispatch
from ui.day.events import HERE, LEND, NOT_HERE
from ui.day.replan_dialog import ReplanDialog
from ui.shell.autosave import abandoned_copies


def answer(user):
    user.qtbot.waitUntil(lambda: user.document.previewing or not user.window.day.replanner.runner.busy)
    if user.document.previewing:
        user.dialog(ReplanDialog).accept()


def record(user, make, *arguments):
    user.settle()
    verdict = user.document.own_scene.verdict
    user.window.day.replanner.record([make(verdict.work, verdict.plan, *arguments)])
    answer(user)
    user.settle()


def show(desk, view):
    desk.day.log.view.setCurrentText(view)
    desk.user.settle()
    return desk.log_lines()


@pytest.mark.parametrize("seed", [2, 7])
def test_the_facts_of_a_simulated_run_give_the_same_orders_in_the_window(user, seed):
    day, minutes = random_day(seed, "lounge", passengers=12), []
    settings = thesis(arrival_spread=12, departure_delay=25, gate_changes=0.3, walk_ups=2, no_shows=0.1)
    work, plan = Work(day), initial_plan(Work(day), "search", settings)
    simulate(
        work,
        "search",
        settings,
        seed,
        plan,
        watcher=lambda state, facts: minutes.append((state.now, facts, orders(state))),
    )
    known = tuple(one for one in day.passengers if one.notified is None)
    user.open(replace(day, passengers=known), replace(plan, past=day_span(work)[0]))
    for now, facts, told in minutes:
        user.document.move_now(now)
        user.window.day.replanner.record(facts)
        answer(user)
        assert orders(DayState(Work(user.document.day), user.document.project.plan)) == told, day.clock.hhmm(now)
    assert sum(bool(told) for _, _, told in minutes) > 20 and len(user.document.project.facts) > 40


def test_a_fact_is_on_disk_before_it_is_shown(user):
    desk, on_disk = Dispatch(user, "09:04"), []
    path = user.window.projects.autosave.path
    user.document.changed.connect(lambda: on_disk.append(load_project(path).facts == user.document.project.facts))
    desk.on_bar("Ana 09:02", "<b>Pat was picked up…")
    user.fill_in(Picked_up_at="09:01")
    assert on_disk and all(on_disk) and load_project(path).day.passengers[1].picked_up == at("09:01")
    assert not user.document.undo_stack.isClean() and abandoned_copies() == []


def with_a_record(user):
    desk = Dispatch(user, "09:04", (*ROWS, arrival("Gone", "10:00")), PLAN)
    user.document.edit_day("Rename", passengers=tuple(replace(one, notes="x") for one in user.document.day.passengers))
    record(user, events.picked_up, "P", at("09:01"), "Ana")
    record(user, events.no_show, "Gone")
    record(user, events.add_passenger, Passenger("Walk-up 1", outbound="QD1"))
    record(user, events.delay_flight, user.document.day.flights[1], 20)
    return desk


def assert_is_on_record(user):
    day = user.document.day
    rows = {one.id: one for one in day.passengers}
    assert (rows["P"].picked_up, rows["Gone"].status, "Walk-up 1" in rows) == (at("09:01"), "no-show", True)
    assert day.flights[1].time == at("11:30") and len(user.document.project.facts) == 4
    assert user.document.project.plan.by_job()["P"][0].start == at("09:01")


def test_undoing_everything_and_redoing_it_loses_no_fact(user):
    desk = with_a_record(user)
    for keys in ("Ctrl+Z", "Ctrl+Y"):
        for _ in range(user.document.undo_stack.count()):
            desk.chart.setFocus()
            user.keys(keys)
            user.settle()
            assert_is_on_record(user)
        assert user.document.day.passengers[0].notes == ("x" if keys == "Ctrl+Y" else "")
        assert not user.document.undo_stack.isClean()


def test_replacing_the_request_list_loses_no_fact(user, tmp_path):
    with_a_record(user)
    (tmp_path / "passengers.csv").write_text("id,inbound\nP,QA1\nNew,QA1\n")
    user.drop(tmp_path / "passengers.csv")
    dialog = user.dialog()
    user.click(next(one for one in dialog.findChildren(type(user.window.day.log.copy)) if "Replace" in one.text()))
    user.qtbot.waitUntil(lambda: user.document.previewing, timeout=30_000)
    QTest.keyClick(user.dialog(ReplanDialog), Qt.Key.Key_Escape)
    user.settle()
    assert_is_on_record(user)
    assert {one.id for one in user.document.day.passengers} == {"P", "New", "Gone", "Walk-up 1"}


def test_clearing_a_recorded_cell_is_refused_and_the_fact_is_taken_back_in_the_log(user):
    desk = with_a_record(user)
    user.document.edit_day("Clear", passengers=tuple(replace(one, status="") for one in user.document.day.passengers))
    assert_is_on_record(user)
    assert "take it back" in user.window.status.text()
    assert show(desk, "Facts")[2] == "09:04  Gone has not shown up"
    desk.day.arrangement.bring_forward("Log")
    desk.day.log.list.setCurrentRow(2)
    user.click(desk.day.log.take_back)
    answer(user)
    user.settle()
    assert show(desk, "Facts")[0] == "09:04  Taken back: Gone has not shown up" and len(desk.log_lines()) == 5
    assert "Gone" in user.document.scene.verdict.outcomes


def test_the_log_has_each_workers_orders(user):
    desk = Dispatch(user, "08:30")
    assert not any("Pat" in line for line in show(desk, "Orders"))
    desk.set_now("08:55")
    assert show(desk, "Orders") == [
        "Ana: Next: <b>Pat (P) on QA1, 09:00–09:05 Off the aircraft at G1; 09:05–09:14 G1 → Belt"
    ]


def test_what_is_only_assumed_looks_different_and_meets_no_target(user):
    desk = Dispatch(user, "09:20")
    summary = desk.day.summary
    user.keys("R")

    def saturation():
        picture, spot = desk.view.grab().toImage(), desk.at("Ana", "09:13").toPoint()
        return picture.pixelColor(spot.x(), spot.y() - 6).saturation()

    assert summary.targets.text().startswith("By 09:20, 0 pickups recorded and 2 assumed")
    assumed = saturation()
    assert "met" not in summary.targets.text()
    record(user, events.picked_up, "P", at("09:00"), "Ana")
    assert "1 pickup recorded and 1 assumed. Every target is met by those recorded" in summary.targets.text()
    assert saturation() > assumed + 25


def test_a_passenger_who_turns_up_late_has_not_waited(user):
    desk = Dispatch(user, "09:12", (*ROWS, Passenger("D", outbound="QD1")), PLAN + "D move Door Rest 09:10 09:16 Ben")
    for kind, now, fields in ((NOT_HERE, "09:12", {}), (HERE, "09:25", {})):
        desk.set_now(now)
        desk.day.events.ask(kind)
        user.fill_in(**fields)
        answer(user)
        user.settle()
    assert user.document.scene.verdict.outcomes["D"].wait <= 2 and desk.legs("D")[0] >= "Ana 09:25"


def test_a_worker_is_lent_to_another_area(user):
    day = day_of(arrival("A", "09:00", "S1", "S2"), shift("Ana", area="North", break_minutes=30), airport=CAMPUS)
    user.open(day, replace(solved(day).plan, past=at("07:30")))
    user.window.day.events.ask(LEND)
    user.choose(next(one for one in user.dialog().findChildren(QComboBox) if one.accessibleName() == "To"), "South")
    user.fill_in(Until="10:00")
    answer(user)
    user.settle()
    assert [one.area for one in user.document.day.shifts] == ["North", "South", "North"]
    assert user.document.scene.verdict.undone == {} and user.document.scene.verdict.valid


@pytest.mark.parametrize("how", ["replaced", "merged"])
@pytest.mark.parametrize("ids", [("P1", "P2", "P3"), ("R1", "R2", "R3")])
def test_facts_stay_with_their_people_when_a_new_list_numbers_them_afresh(user, tmp_path, how, ids):
    rows = (*ROWS[:2], *ROWS[-2:], Passenger("P1", "Ada", inbound="QA1"), Passenger("P2", "Bea", inbound="QA1"))
    Dispatch(user, "09:10", rows, "P1 deplane G1 G1 09:00 09:05 Ana\nP1 move G1 Belt 09:05 09:14 Ana")
    record(user, events.picked_up, "P1", at("09:01"), "Ana")
    record(user, events.no_show, "P2")
    (path := tmp_path / "requests.csv").write_text("id,name,inbound\n{},Zed,QA1\n{},Ada,QA1\n{},Bea,QA1\n".format(*ids))
    project = user.document.project
    for _ in range(2):
        (loading,) = loadings_from([path], project, user.document.network)
        outcome = dataclasses.replace(loading, when=When(project.date)).outcome(project, user.document.network)
        project = getattr(outcome, how).after(project)
        said = {one.name: (one.picked_up, one.status) for one in project.day.passengers}
        assert said == {"Ada": (at("09:01"), ""), "Bea": (None, "no-show"), "Zed": (None, "")}
        assert getattr(outcome, f"if_{how}").changed == [] and len(project.day.passengers) == 3


def loaded(user, path, how, text):
    path.write_text(text)
    project = user.document.project
    (loading,) = loadings_from([path], project, user.document.network)
    outcome = dataclasses.replace(loading, when=When(project.date)).outcome(project, user.document.network)
    return getattr(outcome, how).after(project).day.passengers


@pytest.mark.parametrize("how", ["replaced", "merged"])
@pytest.mark.parametrize(
    ("was", "name", "outbound", "people"),
    [
        ("Ada Ash", "ASH/ADAMRS", "", 1),
        ("Ada Ash", '"Ash, Ms Ada"', "", 1),
        ("Ada Ash", "Ada Ash", "QD1", 1),
        ("Ada Ash", "Bea Ash", "", 2),
        ("Mr Ash", "Mrs Ash", "", 2),
    ],
)
def test_someone_with_a_new_id_is_known_by_their_name_and_first_flight(
    user, tmp_path, how, was, name, outbound, people
):
    rows = (*ROWS[:2], *ROWS[-2:], Passenger("P1", was, inbound="QA1"))
    Dispatch(user, "09:10", rows, "P1 deplane G1 G1 09:00 09:05 Ana\nP1 move G1 Belt 09:05 09:14 Ana")
    record(user, events.picked_up, "P1", at("09:01"), "Ana")
    listed = loaded(user, tmp_path / "requests.csv", how, f"id,name,inbound,outbound\nR1,{name},QA1,{outbound}\n")
    assert len(listed) == people
    assert [(one.id, one.outbound) for one in listed if one.picked_up] == [("P1", outbound)]


@pytest.mark.parametrize("how", ["replaced", "merged"])
def test_a_no_show_whom_a_list_puts_on_another_flight_is_a_new_request(user, tmp_path, how):
    rows = (
        *ROWS[:2],
        *ROWS[-2:],
        Flight("QA2", "arrival", at("11:00"), gate="G1"),
        Passenger("P1", "Ada", inbound="QA1"),
    )
    Dispatch(user, "09:10", rows, "P1 deplane G1 G1 09:00 09:05 Ana\nP1 move G1 Belt 09:05 09:14 Ana")
    record(user, events.no_show, "P1")
    for row in ("id,name,inbound\nP1,Ada,QA2\n", "name,inbound\nAda,QA2\n"):
        listed = loaded(user, tmp_path / "requests.csv", how, row)
        assert {(one.id == "P1", one.inbound, one.status) for one in listed} == {
            (True, "QA1", "no-show"),
            (False, "QA2", ""),
        }


def test_a_child_whom_the_airline_has_taken_over_needs_no_guardian_after_a_new_list_or_reopening(user, tmp_path):
    onward = Flight("QD9", "departure", at("12:00"), gate="G2")
    rows = (*ROWS[:2], *ROWS[-2:], onward, Passenger("K", "Kim", ("UMNR",), "QA1", "QD9"))
    Dispatch(user, "09:03", rows, "K deplane G1 G1 09:00 09:05 Ana")
    record(user, events.cancel_flight, onward)
    assert need_guardians(user.document.own_scene.verdict).keys() == {"K"}
    user.document.move_now(at("09:30"))
    record(user, events.finished, "K", at("09:25"))
    assert need_guardians(user.document.own_scene.verdict) == {}
    text = "id,name,codes,inbound,outbound\nK,Kim,UMNR,QA1,QD9\n"
    assert [one.handed_over for one in loaded(user, tmp_path / "requests.csv", "replaced", text)] == [at("09:25")]
    save_project(tmp_path / "day.gateside", user.document.project)
    assert load_project(tmp_path / "day.gateside").facts == user.document.project.facts


def test_details_follow_a_child_s_hand_over_to_the_airline(user):
    onward, later = (
        Flight(name, "departure", at(time), gate="G2") for name, time in (("QD9", "12:00"), ("QD8", "13:00"))
    )
    rows = (*ROWS[:2], *ROWS[-2:], onward, later, Passenger("K", "Kim", ("UMNR",), "QA1", "QD9"))
    details = Dispatch(user, "09:03", rows, "K deplane G1 G1 09:00 09:05 Ana").day.inspector
    user.session.selection.select(job="K")
    record(user, events.cancel_flight, onward)
    assert "when the airline must take over" in details.story.warnings[0]
    user.document.move_now(at("09:30"))
    record(user, events.finished, "K", at("09:25"))
    assert details.story.warnings[0].endswith("With the airline since 09:25")
    user.document.move_now(at("10:00"))
    record(user, events.rebook, "K", later)
    assert any(line.words.startswith("With the airline at Rest") for line in details.story.lines)


def test_the_board_does_not_call_a_flight_covered_whose_escort_has_gone_home(user):
    Dispatch(user, "08:50")
    verdict = user.document.own_scene.verdict
    user.window.day.replanner.record([worker_events.send_home(verdict.work, verdict.plan, "Ana")])
    user.dialog(ReplanDialog).reject()
    user.settle()
    assert user.document.scene.board[0].state(at("08:30")) == "1 to re-plan"
