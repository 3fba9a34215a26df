import threading

import pytest
from msgspec.structs import replace

from planner.model.plan import Plan
from planner.solvers.methods import solve
from planner.solvers.solver import Stop
from planner.verdict.check import check
from planner.verdict.rebooking import to_rebook
from planner.work.work import Work
from tests.days import (
    CAMPUS,
    SHARED,
    arrival,
    at,
    day_of,
    departure,
    plan_of,
    random_day,
    shared_day,
    shift,
    solved,
    task,
    transfer,
)  # fmt: skip
from tests.depth import cases

SHARED_DAYS = sorted(path.name for path in (SHARED / "days").glob("*")) or ["tiny"]


@pytest.mark.parametrize("care", ["lounge", "stay", "drop"])
@pytest.mark.parametrize("seeds", [range(first, first + 20) for first in cases([0], [0, 20, 40])], ids=str)
def test_random_days_get_valid_plans_that_score_what_the_search_says(care, seeds):
    for seed in seeds:
        day = random_day(seed, care)
        first, best = solved(day, "insertion", seed=seed), solved(day, "search", seed=seed, iterations=1000)
        # The search chooses whom to leave out before it knows whether and when they can be met.
        assert best.score <= first.score or (to_rebook(best) and best.score.unserved <= first.score.unserved)
        assert all(reason.sentence for reason in best.undone.values())


@pytest.mark.parametrize("name", cases(SHARED_DAYS[::3], SHARED_DAYS))
def test_shared_days_get_valid_plans(name):
    verdict = solved(shared_day(name), iterations=400)
    assert verdict.outcomes or verdict.tasks_done


@pytest.mark.parametrize("seed", range(25))
def test_planning_again_keeps_pins_and_is_no_worse(seed):
    day = random_day(seed)
    before = solved(day, "insertion")
    pinned = list(before.jobs)[::2]
    legs = tuple(replace(leg, pinned=leg.job in pinned) for leg in before.plan.legs)
    after = solved(day, start=Plan(legs, locked=frozenset({"W1"})), iterations=600)
    assert after.score <= before.score
    assert {leg for leg in legs if leg.pinned} <= set(after.plan.legs)
    assert [leg for leg in legs if leg.worker == "W1"] == [leg for leg in after.plan.legs if leg.worker == "W1"]


def test_a_seed_and_an_iteration_count_give_one_plan():
    day = random_day(3, "lounge", passengers=40)
    assert solved(day, seed=5, iterations=9000).plan == solved(day, seed=5, iterations=9000).plan


def test_stop_keeps_the_best_so_far():
    work, stop, seen = Work(random_day(3, "lounge", passengers=40)), Stop(1e6, 10**9, threading.Event()), []

    def watch(progress):
        seen.append(progress.score)
        stop.requested.set()

    solution = solve("search", work, stop, 0, Plan(), watch)
    assert check(work, solution.plan).valid
    assert solution.score <= seen[0]


def test_a_plan_at_the_bound_is_proved_best():
    day = day_of(arrival("P1", "08:00"), departure("P2", "09:00", "09:05"), shift("Ana"))
    solution = solve("search", Work(day), Stop(1e6, 10**9), 0, Plan())
    assert solution.optimal
    assert solution.score.unserved == 3


def test_a_departing_passenger_is_met_at_once_and_rests_in_the_lounge():
    verdict = solved(day_of(departure("P1", "07:00", "10:00"), arrival("P2", "08:00"), shift("Ana")))
    assert verdict.score.cost == verdict.score.unserved == 0
    assert [leg.destination for leg in verdict.jobs["P1"].legs] == ["Rest", "G1", "G1"]


def test_the_lounge_is_skipped_where_it_would_make_the_passenger_late():
    verdict = solved(day_of(transfer("P1", "08:00", "08:28"), shift("Ana")))
    assert verdict.score.cost == 0
    assert "Rest" not in {leg.destination for leg in verdict.plan.legs}


def test_two_walkers_share_a_trip_and_a_wheelchair_does_not():
    walkers = [arrival(job, "08:00", codes=("DEAF",)) for job in ("P1", "P2")]
    assert solved(day_of(*walkers, shift("Ana"))).totals.wait_minutes == 0
    assert solved(day_of(walkers[0], arrival("P2", "08:00"), shift("Ana"))).totals.wait_minutes == 20


def test_a_transfer_crosses_terminals_and_rides_to_a_remote_stand():
    staff = [shift(area, area=area) for area in ("North", "South", "Shuttle", "Apron")]
    passenger = transfer("P1", "08:00", "10:00", "S1", "R9", via=("N2",))
    legs = solved(day_of(passenger, *staff, airport=CAMPUS)).jobs["P1"].legs
    assert list(dict.fromkeys(leg.worker for leg in legs)) == ["South", "Shuttle", "North", "Apron"]
    assert (legs[-2].kind, legs[-2].end, legs[-1].end) == ("board", at("09:53"), at("10:00"))


def test_a_passenger_is_handed_over_when_no_one_shift_covers_the_job():
    day = day_of(arrival("P1", "09:55"), shift("Ana", end="10:00"), shift("Ben", "10:00"), max_wait_arriving=0)
    assert [leg.worker for leg in solved(day).jobs["P1"].legs] == ["Ana", "Ben"]


def test_a_flight_is_held_once_for_all_its_passengers():
    late = [transfer(job, "08:00", "08:10") for job in ("P1", "P2")]
    totals = solved(day_of(*late, shift("Ana"), shift("Ben"), max_hold=10)).totals
    assert (totals.held_minutes, totals.score.cost) == (3, 3 * 17 + 2 * 30)


def test_a_break_whose_window_opens_during_an_escort_follows_it():
    with_break = {"break_minutes": 30, "break_from": at("08:05"), "break_to": at("08:20")}
    verdict = solved(day_of(arrival("P1", "08:00"), shift("Ana", **with_break)))
    assert verdict.score.cost == verdict.score.unserved == 0
    assert (verdict.plan.legs[-1].kind, verdict.plan.legs[-1].start) == ("break", at("08:14"))


def test_idle_workers_still_get_their_breaks():
    staff = [shift(name, break_minutes=30) for name in ("Ana", "Ben", "Cy")]
    legs = solved(day_of(arrival("P1", "08:00"), *staff)).plan.legs
    assert sorted(leg.worker for leg in legs if leg.kind == "break") == ["Ana", "Ben", "Cy"]


@pytest.mark.parametrize("method", ["search", "insertion"])
def test_a_task_that_fits_a_gap_is_done(method):
    day = day_of(arrival("P1", "08:00"), arrival("P2", "09:00"), task("T1", "08:20", 30), shift("Ana"))
    assert solved(day, method).tasks_done == {"T1"}


def test_a_crew_of_two_is_never_half_crewed():
    verdict = solved(day_of(arrival("P1", "08:00", codes=("WCHC",)), shift("Ana")))
    assert verdict.plan.legs == ()
    assert verdict.undone["P1"].cause == "crew"


@pytest.mark.parametrize("care", ["lounge", "stay", "drop"])
def test_a_passenger_who_goes_nowhere_still_gets_a_leg(care):
    rows = arrival("P1", "08:00", "G1", "G1"), transfer("P2", "09:00", "09:40", "G2", "G2"), shift("Ana")
    verdict = solved(day_of(*rows, care=care, deplaning_minutes=0))
    assert set(verdict.outcomes) == {"P1", "P2"}
    assert all(leg.end > leg.start for leg in verdict.plan.legs)


@pytest.mark.parametrize("rows", [(), (shift("Ana"),), (arrival("P1", "08:00"),)])
def test_a_day_with_no_passengers_or_no_shifts_gets_an_empty_plan(rows):
    assert solved(day_of(*rows)).plan.legs == ()


def test_a_pin_in_the_afternoon_leaves_the_morning_free():
    day = day_of(arrival("P1", "12:00"), arrival("P2", "09:00"), shift("Ana"))
    pins = plan_of("P1 deplane G1 G1 12:10 12:15 Ana yes\nP1 move G1 Belt 12:15 12:24 Ana yes")
    verdict = solved(day, start=pins)
    assert (verdict.outcomes["P1"].wait, verdict.outcomes["P2"].wait) == (10, 0)


def test_two_pins_that_clash_are_both_named_and_the_rest_is_planned():
    work = Work(
        day_of(task("T1", "08:00", 30), task("T2", "08:10", 30), arrival("P1", "10:00"), shift("Ana"), shift("Ben"))
    )
    pins = plan_of("T1 task Rest Rest 08:00 08:30 Ana yes\nT2 task Rest Rest 08:10 08:40 Ana yes")
    solution = solve("search", work, Stop(1e6, 200), 0, pins)
    assert "T1" in solution.notes[0] and "T2" in solution.notes[0]
    assert check(work, solution.plan).valid
    assert solution.score.unserved == solution.score.cost == 0


def test_a_skipped_job_and_a_pinned_break_stay():
    day = day_of(arrival("P1", "08:00"), arrival("P2", "10:05"), shift("Ana", break_minutes=30))
    verdict = solved(day, start=plan_of("- break G3 G3 10:00 10:30 Ana yes", skipped=frozenset({"P1"})))
    assert verdict.undone["P1"].cause == "skipped"
    assert verdict.outcomes["P2"].wait == 33
