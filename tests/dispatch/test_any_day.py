import random

import pytest
from msgspec.structs import replace

from planner.dispatch.replan import replan
from planner.model.lists import Flight, Passenger
from planner.model.rules import Rules
from planner.verdict.check import check
from tests.days import at, connecting_day, day_of, random_day, shift, solved, two_floors
from tests.depth import cases
from tests.dispatch.seeded_planner import QUICK, Planner


def drawn_day(seed):
    """A day at a drawn airport with stairs and a lift, so that there are corridors to close."""
    rng = random.Random(seed)
    flights = [
        Flight(f"Q{way[0].upper()}{number}", way, at(first) + rng.randrange(150), gate=rng.choice(["G1", "G2"]))
        for way, first in (("arrival", "07:00"), ("departure", "09:00"))
        for number in range(4)
    ]
    passengers = [
        Passenger(f"P{number}", "", (rng.choice(["WCHR", "WCHC", "DEAF"]),), *flights)
        for number in range(14)
        for flights in [rng.choice([(f"QA{number % 4}", ""), ("", f"QD{number % 4}")])]
    ]
    staff = [shift(f"W{number}", break_minutes=rng.choice([None, 30])) for number in range(6)]
    return day_of(*flights, *passengers, *staff, airport=two_floors(lounge=True))


def heavy_day(seed):
    """Two departures with many passengers each, who sit at the gate and board together."""
    day, rng = drawn_day(seed), random.Random(seed)
    codes = ["WCHR"] * 6 + ["WCHC", "DEAF", "UMNR"]
    more = [Passenger(f"H{number}", "", (rng.choice(codes),), outbound=f"QD{number % 2}") for number in range(12)]
    return replace(day, passengers=(*day.passengers[:6], *more), rules=Rules())


def any_day(seed):
    if seed >= 2000:
        return connecting_day(seed, staff=2 + seed % 7, care=("lounge", "lounge", "stay", "drop")[seed % 4])
    if seed % 4 == 1:
        return heavy_day(seed)
    return drawn_day(seed) if seed % 3 == 0 else random_day(seed, passengers=14)


@pytest.mark.parametrize("seed", [*range(cases(9, 24)), 81, 745, 1449, *range(2000, cases(2006, 2024))])
def test_whatever_a_planner_does_no_fact_is_lost_the_past_stays_and_the_plan_is_valid(seed, tmp_path):
    day = any_day(seed)
    planner = Planner(day, solved(day, iterations=400).plan, seed, tmp_path)
    for _ in range(30):
        planner.step()


@pytest.mark.parametrize("seed", [*range(15), *range(2000, 2008)])
def test_as_time_passes_a_plan_keeps_its_verdict_and_needs_no_change(seed):
    planned = solved(any_day(seed))
    for now in range(planned.plan.legs[0].start, planned.plan.legs[-1].end + 9, 7):
        plan = replace(planned.plan, past=now)
        verdict = check(planned.work, plan)
        assert verdict.violations == () and verdict.score == planned.score
        if not planned.undone and not planned.totals.wait_minutes:
            assert replan(planned.work, plan, stop=QUICK).verdict.plan.by_job() == plan.by_job()
