"""On generated days: how little changes, and that nothing better is there for the asking."""

import pytest
from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.dispatch.editing.grabs import Grab, grab_at
from planner.dispatch.editing.moves import Mover
from planner.dispatch.messages import jobs_changing_hands, messages
from planner.dispatch.news import news_between
from planner.dispatch.replan import replan
from planner.dispatch.settings import PLAN_AGAIN
from planner.model.log import LogEntry, Message, still_to_tell, with_entry, with_told
from planner.solvers.solver import Stop
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from planner.verdict.check import check
from planner.verdict.harms import harms_between
from planner.work.work import Work
from tests.days import at, random_day, solved
from tests.dispatch.desk import answered

STOP = Stop(float("inf"), 4000)


@pytest.fixture(scope="module")
def planned():
    return solved(generate_day(ready_drawn("hub"), 120, 2), iterations=20_000)


def under_way(verdict, share):
    now = verdict.plan.legs[int(len(verdict.plan.legs) * share)].start + 1
    return check(verdict.work, replace(verdict.plan, past=now))


def coming(stood, direction):
    day = stood.work.day
    used = {one.inbound if direction == "arrival" else one.outbound for one in day.passengers}
    flights = (one for one in day.flights if one.direction == direction and one.flight in used and not one.stand)
    return next(one for one in flights if one.time > stood.plan.past + 45)


def next_worker(stood):
    return next(leg.worker for leg in stood.plan.legs if leg.start > stood.plan.past + 20 and leg.job)


EVENTS = {
    "late arrival": lambda one: events.delay_flight(one.work, one.plan, coming(one, "arrival"), 25),
    "late departure": lambda one: events.delay_flight(one.work, one.plan, coming(one, "departure"), 50),
    "cancelled": lambda one: events.cancel_flight(one.work, one.plan, coming(one, "departure")),
    "home": lambda one: worker_events.send_home(one.work, one.plan, next_worker(one)),
}


@pytest.mark.parametrize("share", [0.25, 0.6])
@pytest.mark.parametrize("name", EVENTS)
def test_an_event_moves_little_and_who_can_take_this_finds_nothing_better(planned, name, share):
    stood = under_way(planned, share)
    after = answered(stood.work, stood.plan, EVENTS[name](stood))
    assert after.plan.legs != stood.plan.legs and len(messages(stood.plan, after)) <= 6
    assert len(jobs_changing_hands(stood.plan, after.plan)) <= 15
    for harm in harms_between(stood, after):
        legs = [leg for leg in after.plan.legs if leg.job == harm.job and not after.plan.has_begun(leg)]
        offers = Mover(after, grab_at(after, legs[0]) if legs else Grab(harm.job)).takers()
        gains = [one for one in offers if (one.change.unserved, one.change.cost) < (0, 0)]
        assert [one.sentence for one in gains if len(one.harms) == 0 or not legs] == []


@pytest.mark.parametrize("share", [None, 0.4])
def test_after_a_drag_planning_again_changes_little_and_only_for_a_gain(planned, share):
    stood = planned if share is None else under_way(planned, share)
    leg = next(leg for leg in stood.plan.legs[-60:] if leg.kind == "deplane")
    dragged = check(stood.work, Mover(stood, grab_at(stood, leg)).takers()[0].plan)
    again = replan(stood.work, dragged.plan, PLAN_AGAIN, STOP).verdict
    moved = jobs_changing_hands(dragged.plan, again.plan)
    assert again.valid and again.jobs[leg.job].legs == dragged.jobs[leg.job].legs and len(moved) <= 6
    assert not moved or (again.score.unserved, again.score.cost) < (dragged.score.unserved, dragged.score.cost)


@pytest.mark.parametrize(("seed", "number"), [(13, 6), (30, 7), (50, 1), (53, 6), (8, 5), (9, 4), (12, 5)])
def test_a_late_gate_change_into_another_area_gives_a_valid_plan(seed, number):
    planned = solved(random_day(seed, passengers=14), "insertion")
    flights = planned.work.day.flights
    for now in range(at("07:30"), at("11:00"), 30):
        moved = tuple(
            replace(one, gate=flights[(number + 3) % 8].gate, stand="") if one is flights[number] else one
            for one in flights
        )
        work = Work(replace(planned.work.day, flights=moved))
        assert replan(work, replace(planned.plan, past=now), stop=Stop(float("inf"), 200)).verdict.violations == ()


def test_the_news_in_a_changed_list_is_put_into_words():
    day = random_day(1)
    first = day.flights[0].expected_at(at("09:55"))
    changed = replace(day, flights=(first, *day.flights[1:]), passengers=day.passengers[1:], shifts=day.shifts[1:])
    assert news_between(day, changed) == "QA1 is now at 09:55, P0 is off the list and W0 is off"
    assert news_between(day, replace(changed, passengers=())).endswith("and 11 more changes")
    assert news_between(day, day) == ""


def test_the_log_puts_the_most_urgent_first_and_drops_what_later_news_has_overtaken():
    first = LogEntry(
        1, "One", (), (Message("Ana", "A", 30, "a"), Message("Ben", "B", 40, "b"), Message("Cy", "C", 50, "c"))
    )
    log = with_told(with_entry((), first), [(0, 2)], True)
    log = with_entry(
        log, LogEntry(2, "Two", (), (Message("Cy", "C", 20, "d"), Message("Ana", "A", 60, "e", "", "later")))
    )
    assert [log[entry].messages[number].text for entry, number in still_to_tell(log)] == ["d", "b", "e"]
    assert [(one.told, one.overtaken) for one in log[0].messages] == [(False, True), (False, False), (True, False)]


@pytest.mark.parametrize("told", [True, False])
def test_nobody_is_told_that_a_change_they_never_heard_of_is_off(told):
    log = with_entry((), LogEntry(1, "Closed", (), (Message("Ana", "A", 30, "no longer yours", "09:00 G1", "", told),)))
    log = with_entry(log, LogEntry(2, "Open", (), (Message("Ana", "A", 30, "take it", "", "09:00 G1"),)))
    assert len(still_to_tell(log)) == told
