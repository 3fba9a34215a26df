"""A connection that is lost while the day is under way, and the new flight that follows."""

from itertools import pairwise

import pytest
from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.dispatch.messages import order_lines
from planner.model.lists import Flight
from planner.playback.flight_board import flight_board
from planner.reports.briefs import flight_table
from planner.reports.summary import summary
from planner.verdict.check import check
from planner.verdict.rebooking import to_rebook
from tests.days import at, shift
from tests.dispatch.desk import Desk
from tests.solvers.test_meetings import CANCELLED, CHILD, LANDS, LEAVES, TOO_SOON, P

LATER = Flight("QD2", "departure", at("13:00"), gate="G3")
STAFF = shift("Ana"), shift("Ben")
any_care = pytest.mark.parametrize("care", ["lounge", "stay", "drop"])
anyone = pytest.mark.parametrize("row", [P, CHILD], ids=["adult", "child"])


def last_leg(desk):
    return desk.verdict.jobs["P"].legs[-1]


@any_care
@anyone
@pytest.mark.parametrize("now", ["08:00", "09:02", "09:06", "10:00", "11:35"])
def test_whenever_the_onward_flight_is_cancelled_they_end_in_the_lounge_and_are_served(care, row, now):
    desk = Desk(now, "", LANDS, LEAVES, row, *STAFF, care=care).happen(events.cancel_flight, LEAVES)
    assert last_leg(desk).destination == "Rest" and (last_leg(desk).kind == "wait") == (row is CHILD)
    assert desk.verdict.undone == {} and to_rebook(desk.verdict)["P"].place == "Rest"
    assert any("needs rebooking" in harm for harm in desk.entry.harms)
    plan = desk.verdict.plan
    for later in ("11:40", "12:00", "13:30"):
        assert desk.move_on(later).edit().verdict.plan.legs == plan.legs and summary(desk.verdict)["left_alone"] == 0


@any_care
@anyone
def test_an_inbound_flight_that_comes_after_the_onward_one_has_gone_is_met(care, row):
    desk = Desk("08:00", "", LANDS, LEAVES, row, *STAFF, care=care).happen(events.delay_flight, LANDS, 200)
    assert "Needs rebooking" in " ".join(
        order_lines(check(desk.verdict.work, replace(desk.verdict.plan, past=at("12:15")))).values()
    )
    plan = desk.verdict.plan
    assert (plan.legs[0].kind, plan.legs[0].start, last_leg(desk).destination) == ("deplane", at("12:20"), "Rest")
    for later in ("12:10", "12:22", "12:26", "12:40", "13:50"):
        figures = summary(desk.move_on(later).edit().verdict)
        assert desk.verdict.plan.legs == plan.legs and [figures[key] for key in ("unserved", "met")] == [1, 1]
        assert figures["left_alone"] == 0 and figures["to_rebook"][0]["place"] == "Rest"


@any_care
@anyone
@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
@pytest.mark.parametrize("now", ["08:00", "09:02", "09:30", "11:00"])
def test_a_new_flight_plans_them_on_from_where_they_are(care, row, onward, now):
    desk = Desk(now, "", LANDS, onward, LATER, row, *STAFF, care=care)
    past = [leg for leg in desk.verdict.plan.legs if leg.end <= at(now)]
    desk.happen(events.rebook, "P", LATER)
    assert last_leg(desk).destination == "G3" and set(past) <= set(desk.verdict.plan.legs)
    assert desk.verdict.undone == to_rebook(desk.verdict) == {} and summary(desk.verdict)["left_alone"] == 0


def test_a_new_flight_is_told_from_another_of_its_number():
    twice = replace(CANCELLED, scheduled=at("13:00"), status="")
    desk = Desk("09:30", "", LANDS, CANCELLED, twice, P, *STAFF).happen(events.rebook, "P", twice)
    assert last_leg(desk).end == at("12:50")


@pytest.mark.parametrize(
    ("flight", "words"), [(CANCELLED, "is cancelled"), (replace(LATER, estimated=at("09:35")), "too soon")]
)
def test_a_flight_that_cannot_be_taken_is_refused(flight, words):
    with pytest.raises(ValueError, match=words):
        Desk("09:30", "", LANDS, CANCELLED, LATER, P, *STAFF).happen(events.rebook, "P", flight)


@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
def test_a_childs_escort_is_relieved_if_sent_home_and_is_free_once_the_airline_has_taken_over(onward):
    desk = Desk("09:20", "", LANDS, onward, CHILD, *STAFF)
    first = last_leg(desk).worker
    desk.happen(worker_events.send_home, first)
    legs = desk.verdict.jobs["P"].legs
    assert legs[-1].worker != first and legs[-1].start == legs[-2].end and summary(desk.verdict)["left_alone"] == 0
    assert last_leg(desk.move_on("09:40").happen(events.finished, "P", at("09:39"))).end == at("09:39")


@any_care
@pytest.mark.parametrize("now", ["09:02", "09:30"])
@pytest.mark.parametrize("first_ends", ["10:30", "12:00"])
def test_a_rebooked_child_is_handed_from_shift_to_shift_with_no_gap_and_no_overtime(care, now, first_ends):
    staff = shift("Ana", end=first_ends), shift("Ben", "10:20")
    desk = Desk(now, "", LANDS, CANCELLED, LATER, CHILD, *staff, care=care).happen(events.rebook, "P", LATER)
    for later in (now, "10:25", "11:00", "12:35"):
        legs = desk.move_on(later).edit().verdict.jobs["P"].legs
        assert all(before.end == after.start for before, after in pairwise(legs)) and legs[-1].kind == "board"
        assert max(leg.end for leg in legs if leg.worker == "Ana") <= at(first_ends)
        assert summary(desk.verdict)["left_alone"] == 0


@pytest.mark.parametrize("gap", [0, 20])
def test_a_childs_escorts_stay_on_until_the_next_shift_has_come_to_the_gate(gap):
    turns = (("Ana", "06:00", "10:00"), ("Ben", f"10:{gap:02}", "11:00"), ("Cy", f"11:{gap:02}", "14:00"))
    staff = (shift(*turn, base="Rest") for turn in turns)
    desk = Desk("09:30", "", LANDS, CANCELLED, LATER, CHILD, *staff).happen(events.rebook, "P", LATER)
    for later in ("09:30", "09:50", "10:01", "10:40", "11:01", "12:35"):
        legs = desk.move_on(later).edit().verdict.jobs["P"].legs
        assert all(before.end == after.start for before, after in pairwise(legs)) and legs[-1].kind == "board"
        assert max(leg.end for leg in legs if leg.worker == "Ben") <= at("11:10") + gap
        assert summary(desk.verdict)["left_alone"] == 0


def test_a_rebooked_child_whom_nobody_can_keep_company_is_counted_and_named():
    staff = shift("Ana", end="11:00"), shift("Ben", "14:15", "18:00")
    later = replace(LATER, scheduled=at("15:00"))
    desk = Desk("09:30", "", LANDS, CANCELLED, later, CHILD, *staff).happen(events.rebook, "P", later)
    assert summary(desk.verdict)["left_alone"] == 1 and any("alone" in harm for harm in desk.entry.harms)
    assert max(leg.end for leg in desk.verdict.plan.legs if leg.worker == "Ana") == at("11:00")
    assert flight_board(desk.verdict)[-1].troubles == ("1 alone",)


def test_a_rebooked_child_whom_nobody_can_board_is_still_handed_to_the_airline():
    desk = Desk("09:30", "", LANDS, CANCELLED, LATER, CHILD, shift("Ana", end="11:00")).happen(
        events.rebook, "P", LATER
    )
    assert "when the airline must take over" in to_rebook(desk.verdict)["P"].sentence


def test_if_the_airline_is_late_a_childs_escort_stays_on():
    desk = Desk("10:00", "", LANDS, CANCELLED, CHILD, *STAFF)
    desk.happen(worker_events.running_late, last_leg(desk).worker, 20)
    assert last_leg(desk).end == at("10:28") and summary(desk.verdict)["left_alone"] == 0


@pytest.mark.parametrize(("next_starts", "alone"), [("10:45", 0), ("12:50", 0), ("13:20", 1), (None, 0)])
def test_a_child_whose_relief_in_the_lounge_falls_through_keeps_their_escort(next_starts, alone):
    ana, ben = shift("Ana", end="10:00", base="Rest"), shift("Ben", "10:00", base="Rest")
    desk = Desk("09:30", "", LANDS, replace(LEAVES, scheduled=at("14:00")), CHILD, ana, ben)
    desk.edit(shifts=(ana, replace(ben, start=at(next_starts))) if next_starts else (ana,))
    plan = desk.verdict.plan
    assert max(leg.end for leg in plan.legs if leg.worker == "Ana") >= at("10:00")
    assert bool(alone) == any("Nobody takes over" in told for told in desk.told)
    sheets = (flight_table(desk.verdict, line) for line in flight_board(desk.verdict))
    assert {"Alone for too long" in row[-1] for sheet in sheets for row in sheet.rows} == {bool(alone)}
    for later in ("09:35", "09:55"):
        assert summary(desk.move_on(later).edit().verdict)["left_alone"] == alone
        assert desk.verdict.plan.legs == plan.legs
    assert next_starts or "when the airline must take over" in to_rebook(desk.verdict)["P"].sentence


@pytest.mark.parametrize("children", [1, 2])
@pytest.mark.parametrize("now", ["09:20", "09:58", "10:30"])
@pytest.mark.parametrize("delay", [45, 80, 95, 200])
def test_whatever_the_delay_children_have_company_until_they_board(children, now, delay):
    hours = ("06:00", "10:00"), ("10:00", "13:00"), ("13:00", "20:00")
    staff = [shift(f"W{start}", start, end, base="Belt") for start, end in hours]
    desk = Desk(now, "", LANDS, LEAVES, *(replace(CHILD, id=job) for job in "PQ"[:children]), *staff)
    desk.happen(events.delay_flight, LEAVES, delay)
    assert desk.verdict.undone == {} and summary(desk.verdict)["left_alone"] == 0
    for legs in desk.verdict.plan.by_job().values():
        assert legs[-1].kind == "board" and all(one.end == following.start for one, following in pairwise(legs))
