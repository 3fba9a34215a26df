"""News that reaches passengers who sit at their gate, or are there with an escort."""

from itertools import pairwise

import pytest
from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.dispatch.editing.grabs import grab_at
from planner.dispatch.editing.moves import Mover
from planner.dispatch.messages import log_entry, messages
from planner.dispatch.replan import plan_afresh, replan
from planner.dispatch.settings import CHANGE_MORE
from planner.model.lists import Flight, Passenger
from planner.model.log import LogEntry, Message, still_to_tell
from planner.model.rules import Rules
from planner.playback.timeline import Timeline
from planner.solvers.solver import Stop
from planner.verdict.alone import alone_too_long, need_guardians, overlong_stays
from planner.verdict.attention import concerns
from planner.verdict.check import check
from planner.verdict.peaks import lounge_peaks
from planner.work.work import Work
from tests.days import CAMPUS, at, day_of, plan_of, shift, solved
from tests.dispatch.desk import answered

FLIGHT = Flight("QD1", "departure", at("12:00"), gate="G1")
WITH_A_CHILD = "K move Door G1 09:00 09:09 Ana\nK wait G1 G1 09:09 11:30 Ana\nK board G1 G1 11:30 11:50 Ana"


def at_the_gate(passengers, *staff):
    """Passenger K is a child."""
    rows = [Passenger(job, "", ("UMNR" if job == "K" else "WCHR",), "", "QD1", ready=at("09:00")) for job in passengers]
    return Work(replace(day_of(FLIGHT, *rows, *staff), rules=Rules()))


def after(make, work, plan, *arguments, **more):
    return answered(work, plan, make(work, plan, *arguments, **more))


def minutes_alone(verdict, job):
    legs = [leg for leg in verdict.plan.legs if leg.job == job]
    return sum(max(following.start - leg.end, 0) for leg, following in pairwise(legs))


def test_an_escort_who_boards_a_child_and_an_adult_stays_with_the_child_through_a_long_delay():
    plan = plan_of(
        """
        A move Door G1 10:50 10:59 Ana
        K move Door G1 11:21 11:30 Ana
        A board G1 G1 11:30 11:50 Ana
        K board G1 G1 11:30 11:50 Ana""",
        past=at("11:35"),
    )
    work = at_the_gate("AK", shift("Ana", end="16:00"), shift("Ben", end="16:00", base="G3"))
    verdict = after(events.delay_flight, work, plan, FLIGHT, 100)
    assert verdict.undone == {} and minutes_alone(verdict, "K") == 0 and overlong_stays(verdict) == {}


@pytest.mark.parametrize(("boarding", "kind"), [(0, "wait"), (20, "board")])
@pytest.mark.parametrize(("now", "delay"), [("11:40", 1), ("11:49", 4), ("11:50", 3), ("11:51", 2)])
def test_nobody_at_the_gate_misses_a_flight_because_it_is_put_back_a_few_minutes(boarding, kind, now, delay):
    plan = plan_of(f"A move Door G1 11:21 11:30 Ana\nA {kind} G1 G1 11:30 11:50 Ana", past=at(now))
    work = Work(replace(at_the_gate("A", shift("Ana", end="16:00")).day, rules=Rules(boarding_minutes=boarding)))
    verdict = after(events.delay_flight, work, plan, FLIGHT, delay)
    assert verdict.undone == {} and verdict.jobs["A"].whole


def test_a_childs_escort_is_relieved_by_the_next_shift_when_a_delay_outlasts_their_own():
    plan = plan_of(WITH_A_CHILD, past=at("10:00"))
    work = at_the_gate("K", shift("Ana", end="13:00"), shift("Ben", "12:30", "20:00"))
    verdict = after(events.delay_flight, work, plan, FLIGHT, 240)
    assert verdict.undone == {} and minutes_alone(verdict, "K") == 0
    for now in ("11:00", "13:00", "14:00"):
        later = replace(verdict.plan, past=at(now))
        assert replan(verdict.work, later, stop=Stop(float("inf"), 200)).verdict.plan == later


def test_someone_who_sits_at_the_gate_boards_with_others_rather_than_wait_for_a_late_escort():
    plan = plan_of(
        """
        A move Door G1 10:53 11:02 Ana
        B move Door G1 11:21 11:30 Ben
        A board G1 G1 11:30 11:50 Ana
        B board G1 G1 11:30 11:50 Ben""",
        past=at("11:10"),
    )
    work = at_the_gate("AB", shift("Ana"), shift("Ben"))
    verdict = after(worker_events.running_late, work, plan, "Ana", 10)
    assert overlong_stays(verdict) == {} and verdict.jobs["A"].legs[-1].worker == "Ben"


def test_a_stay_that_will_follow_the_legs_in_hand_is_counted_as_one_under_way_is():
    plan = plan_of(
        "A move Door G1 10:00 10:09 Ana\nA wait G1 G1 10:09 11:00 Ana\nA board G1 G1 11:30 11:50 Ana", past=at("10:05")
    )
    verdict = check(at_the_gate("A", shift("Ana")), plan)
    moved = Mover(verdict, grab_at(verdict, plan.legs[-1])).to_time(at("11:40"))
    verdict = check(verdict.work, moved.plan)
    assert verdict.valid and overlong_stays(verdict)["A"].minutes == 40


def test_a_worker_who_keeps_one_part_of_a_job_is_told_which_part_has_gone():
    rows = "A move Door Rest 09:00 09:06 {}\nA move Rest G1 11:27 11:30 Ana\nA board G1 G1 11:30 11:50 Ana"
    verdict = check(at_the_gate("A", shift("Ana"), shift("Ben")), plan_of(rows.format("Ben")))
    told = {message.worker: message.text for message in messages(plan_of(rows.format("Ana")), verdict)}
    assert "No longer yours: 09:00–09:06" in told["Ana"] and told["Ben"].startswith("Take")


def test_a_worker_who_still_boards_a_passenger_is_told_that_an_earlier_part_at_that_gate_has_gone():
    rows = "A deplane G1 G1 09:00 09:05 {0}\nA move G1 Rest 09:05 09:08 {0}\nA board G1 G1 11:30 11:50 Ana"
    verdict = check(at_the_gate("A", shift("Ana"), shift("Ben")), plan_of(rows.format("Ben")))
    told = {message.worker: message.text for message in messages(plan_of(rows.format("Ana")), verdict)}
    assert "No longer yours: 09:00–09:05" in told["Ana"] and "09:05–09:08" in told["Ana"]


def test_escorts_stay_with_a_child_in_turn_even_if_no_shift_lasts_until_boarding():
    plan = plan_of(WITH_A_CHILD, past=at("10:00"))
    work = at_the_gate("K", shift("Ana", end="13:00"), shift("Ben", "12:30", "15:00"), shift("Cy", "14:00", "18:00"))
    verdict = after(events.delay_flight, work, plan, FLIGHT, 480)
    assert [(leg.worker, leg.end) for leg in verdict.plan.legs[-3:]] == [
        ("Ana", at("13:00")), ("Ben", at("15:00")), ("Cy", at("18:00")),
    ]  # fmt: skip
    assert verdict.undone["K"].sentence == (
        "Must never be alone, but is left at Rest at 18:00, and cannot be boarded. Nobody is on shift for 19:30–19:50"
    )
    assert alone_too_long(verdict) == {"K"}
    assert minutes_alone(verdict, "K") == 0 and messages(plan, verdict)[0].text.endswith("Stay until Ben takes over")


def test_someone_who_cannot_be_boarded_is_taken_to_a_lounge_and_boarded_once_there_is_staff():
    plan = plan_of("A move Door G1 10:55 11:04 Ana\nA board G1 G1 11:30 11:50 Ana", past=at("11:10"))
    verdict = after(events.delay_flight, at_the_gate("A", shift("Ana", end="13:00")), plan, FLIGHT, 240)
    walk = verdict.plan.legs[-1]
    assert (walk.destination, walk.start) == ("Rest", at("11:10")) and alone_too_long(verdict) == set()
    assert (
        verdict.undone["A"].sentence
        == "Left at Rest at 11:13, and cannot be boarded. Nobody is on shift for 15:30–15:50"
    )
    assert [wait.place for wait in Timeline(verdict).waiting(at("14:00"))] == ["Rest"]
    assert lounge_peaks(verdict) == {"Rest": (1, at("11:13"), ("A",))}
    assert answered(verdict.work, verdict.plan).plan == verdict.plan
    assert plan_afresh("search", verdict.work, Stop(float("inf"), 100), 0, verdict.plan).plan == verdict.plan
    assert after(worker_events.add_shift, verdict.work, verdict.plan, shift("Ben", "13:00", "18:00")).undone == {}


def test_a_cancellation_says_where_a_childs_guardian_is_needed():
    before = check(at_the_gate("K", shift("Ana")), plan_of(WITH_A_CHILD, past=at("10:00")))
    verdict = after(events.cancel_flight, before.work, before.plan, FLIGHT)
    assert log_entry("", before, verdict).harms == (
        "K on QD1 must never be alone: have a guardian or the airline at Belt at 10:09",
    )
    (message,) = messages(before.plan, verdict)
    assert "hand over only to a guardian" in message.text
    later = check(verdict.work, replace(verdict.plan, past=at("10:30")))
    assert [one.title for one in concerns(later)] == ["1 passenger to be handed to a guardian"]
    assert concerns(after(events.finished, later.work, later.plan, "K", at("10:09"))) == []


def test_a_child_who_misses_their_flight_keeps_an_escort_until_the_next_shift_comes():
    work = at_the_gate("K", shift("Ana", end="12:00"), shift("Ben", "12:20", "18:00"))
    verdict = after(events.change_gate, work, plan_of(WITH_A_CHILD, past=at("11:47")), FLIGHT, "G3")
    assert "K" in verdict.undone and minutes_alone(verdict, "K") == 0 and verdict.plan.legs[-1].end == at("18:00")


def test_a_few_minutes_of_overtime_save_a_wait_for_the_next_shift():
    flight = Flight("QA1", "arrival", at("09:00"), gate="G1")
    staff = shift("Ana", end="10:00"), shift("Ben", "11:30", "18:00")
    work = Work(replace(day_of(flight, Passenger("A", codes=("WCHR",), inbound="QA1"), *staff), rules=Rules()))
    plan = plan_of("A deplane G1 G1 09:00 09:05 Ana\nA move G1 Belt 09:05 09:14 Ana", past=at("08:30"))
    verdict = after(events.delay_flight, work, plan, flight, 50)
    assert verdict.outcomes["A"].wait == 0


def test_changing_more_also_weighs_overtime_against_a_wait_that_was_planned():
    flight = Flight("QA1", "arrival", at("09:50"), gate="G1")
    staff = shift("Ana", end="10:00"), shift("Ben", "11:30", "18:00")
    work = Work(replace(day_of(flight, Passenger("A", codes=("WCHR",), inbound="QA1"), *staff), rules=Rules()))
    plan = plan_of("A deplane G1 G1 11:40 11:45 Ben\nA move G1 Belt 11:45 11:54 Ben", past=at("09:30"))
    assert replan(work, plan, CHANGE_MORE).verdict.outcomes["A"].wait == 0


def test_a_connecting_child_whose_flight_is_cancelled_keeps_an_escort_for_the_hour_and_needs_a_guardian():
    rows = Flight("QA1", "arrival", at("09:00"), gate="G1"), FLIGHT, Passenger("K", "", ("UMNR",), "QA1", "QD1")
    work = Work(replace(day_of(*rows, shift("Ana", end="10:00"), shift("Ben", "10:55", "15:00")), rules=Rules()))
    plan = plan_of("K deplane G1 G1 09:00 09:05 Ana\nK wait G1 G1 09:05 10:00 Ana", past=at("09:45"))
    verdict = after(events.cancel_flight, work, plan, FLIGHT)
    stay = verdict.plan.legs[-1]
    assert (stay.worker, stay.destination, stay.end - stay.start) == ("Ana", "Rest", 60)
    assert any("hand over only to a guardian" in one.text for one in messages(plan, verdict))
    later = check(verdict.work, replace(verdict.plan, past=at("11:30")))
    assert "1 passenger to be handed to a guardian" in [one.title for one in concerns(later)]
    for time in ("10:20", "11:00"):
        assert need_guardians(after(events.finished, later.work, later.plan, "K", at(time))) == {}


def test_a_flight_that_can_no_longer_be_made_is_named():
    verdict = answered(at_the_gate("A", shift("Ana")), plan_of("", past=at("11:45")))
    assert verdict.undone["A"].sentence.startswith("Too late now: someone had to begin by")
    assert verdict.undone["A"].sentence.endswith("They cannot make QD1: tell the airline")


def test_a_relief_who_has_not_come_leaves_the_child_with_the_escort_who_is_there():
    rows = "K move Door G1 09:00 09:09 Ana\nK wait G1 G1 09:09 11:30 Ben\nK board G1 G1 11:30 11:50 Ben"
    work, plan = at_the_gate("K", shift("Ana"), shift("Ben")), plan_of(rows, past=at("09:10"))
    verdict = after(worker_events.running_late, work, plan, "Ben", 20, has_not_met=True)
    assert (verdict.plan.legs[1].worker, verdict.plan.legs[1].start) == ("Ana", at("09:10"))


def test_a_message_lapses_once_it_is_long_overdue_and_its_work_is_over():
    plan = plan_of(WITH_A_CHILD)
    log = (LogEntry(0, "", (), (Message("Ana", "K", at("09:00"), "Take K"), Message("Ben", "K", at("09:00"), "Off"))),)
    counts = [len(still_to_tell(log, replace(plan, past=at(now)))) for now in ("09:20", "10:00", "12:00")]
    assert counts == [2, 1, 0]


def test_a_childs_escort_is_told_when_only_their_relief_changes():
    rows = "K move Door G1 09:00 09:09 Ana\nK wait G1 G1 09:09 11:30 Ana\nK board G1 G1 11:30 11:50 {}"
    verdict = check(at_the_gate("K", shift("Ana"), shift("Ben"), shift("Cy")), plan_of(rows.format("Cy")))
    told = {message.worker: message.text for message in messages(plan_of(rows.format("Ben")), verdict)}
    assert told["Ana"].endswith("Stay until Cy takes over")


def test_with_no_bus_left_for_a_remote_stand_a_childs_escort_stays_past_boarding_time():
    flight = Flight("QD9", "departure", at("12:00"), gate="N2", stand="R9")
    staff = shift("Ana", end="18:00", area="North"), shift("Bus", end="13:00", area="Apron")
    day = day_of(flight, Passenger("K", codes=("UMNR",), outbound="QD9"), *staff, airport=CAMPUS)
    planned = solved(replace(day, rules=Rules()))
    verdict = after(events.delay_flight, planned.work, replace(planned.plan, past=at("11:00")), flight, 180)
    for now in ("11:00", "14:30", "15:30"):
        verdict = answered(verdict.work, replace(verdict.plan, past=at(now)))
        assert "K" in verdict.undone and minutes_alone(verdict, "K") == 0 and verdict.plan.legs[-1].end == at("18:00")


def test_nobody_sits_at_a_gate_for_hours_to_spare_the_evening_shift_a_walk():
    plan = plan_of("A move Door G1 10:55 11:04 Ana\nA board G1 G1 11:30 11:50 Ana", past=at("11:10"))
    work = at_the_gate("A", shift("Ana", end="13:00"), shift("Ben", "15:45", "18:00", base="G1"))
    verdict = after(events.delay_flight, work, plan, FLIGHT, 240)
    assert verdict.plan.legs[-1].destination == "Rest" and alone_too_long(verdict) == set()


def test_where_a_late_gate_change_leaves_too_few_escorts_the_child_keeps_theirs():
    work = at_the_gate("KPQ", shift("Ana"), shift("Ben"))
    plan = replace(solved(work.day).plan, past=at("11:35"))
    verdict = after(events.change_gate, work, plan, FLIGHT, "G2")
    assert "K" in verdict.outcomes and minutes_alone(verdict, "K") == 0 and len(verdict.undone) <= 1


def test_whoever_relieves_an_escort_at_the_gate_stays_with_all_who_sat_there():
    work = at_the_gate("KP", shift("Ana"), shift("Ben", "09:00", "16:00"))
    text = (
        "P move Door G1 08:42 08:51 Ana\nP wait G1 G1 09:09 11:30 Ana\nP board G1 G1 11:30 11:50 Ana\n" + WITH_A_CHILD
    )
    plan = replace(plan_of(text), past=at("10:20"))
    verdict = after(worker_events.send_home, work, plan, "Ana")
    assert not alone_too_long(verdict) and verdict.undone == {}


def test_a_finish_long_before_boarding_is_refused():
    work, plan = at_the_gate("K", shift("Ana")), replace(plan_of(WITH_A_CHILD), past=at("11:25"))
    with pytest.raises(ValueError, match="does not board until 11:30"):
        events.finished(work, plan, "K", at("10:35"))
    assert "K" in after(events.finished, work, plan, "K", at("11:25")).outcomes


def test_whoever_takes_over_an_order_is_told_though_it_is_not_their_next_job():
    work = at_the_gate("PQ", shift("Ana", base="Door"), shift("Ben", base="Door"))
    text = "Q move Door Rest 09:00 09:06 Ben\nP move Door Rest {} {}"
    before, new = (
        replace(plan_of(text.format(*one)), past=at("08:55"))
        for one in (("09:00 09:06", "Ana"), ("09:10 09:16", "Ben"))
    )
    told = {one.worker: (work.clock.hhmm(one.due), one.text[:6]) for one in messages(before, check(work, new))}
    assert told == {"Ana": ("08:55", "P on Q"), "Ben": ("09:06", "Take P")}
