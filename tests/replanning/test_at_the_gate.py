"""News that reaches passengers who sit at their gate, or are there with an escort."""

from itertools import pairwise

from msgspec.structs import replace

from planner.editing import events, worker_events
from planner.editing.grabs import grab_at
from planner.editing.moves import Mover
from planner.model.lists import Flight, Passenger
from planner.model.rules import recommended
from planner.replanning.messages import messages
from planner.replanning.replan import replan
from planner.solvers.solver import Stop
from planner.verdict.alone import overlong_stays
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import at, day_of, plan_of, shift

FLIGHT = Flight("QD1", "departure", at("12:00"), gate="G1")


def at_the_gate(passengers, *staff):
    """Passenger K is a child."""
    rows = [Passenger(job, "", ("UMNR" if job == "K" else "WCHR",), "", "QD1", ready=at("09:00")) for job in passengers]
    return Work(replace(day_of(FLIGHT, *rows, *staff), rules=recommended()))


def after(event):
    verdict = replan(Work(event.day), event.plan, stop=Stop(float("inf"), 2000)).verdict
    assert verdict.violations == ()
    return verdict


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
    verdict = after(events.delay_flight(work, plan, FLIGHT, 100))
    assert verdict.undone == {} and minutes_alone(verdict, "K") == 0 and overlong_stays(verdict) == {}


def test_a_childs_escort_is_relieved_by_the_next_shift_when_a_delay_outlasts_their_own():
    plan = plan_of(
        "K move Door G1 09:00 09:09 Ana\nK wait G1 G1 09:09 11:30 Ana\nK board G1 G1 11:30 11:50 Ana", past=at("10:00")
    )
    work = at_the_gate("K", shift("Ana", end="13:00"), shift("Ben", "12:30", "20:00"))
    verdict = after(events.delay_flight(work, plan, FLIGHT, 240))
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
    verdict = after(worker_events.running_late(work, plan, "Ana", 10))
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
