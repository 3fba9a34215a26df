import re
from itertools import pairwise

import pytest
from msgspec.structs import replace
from scipy.stats import ttest_rel

from planner.model.lists import Flight, Passenger
from planner.model.plan import Plan
from planner.simulation.disturbances import CALM, Disturbances, draw_scenario
from planner.simulation.run import initial_plan, simulate
from planner.studies.estimates import paired_test
from planner.studies.measures import measure
from planner.studies.stress.runs import measure_run
from planner.verdict.alone import ever_alone_too_long
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, random_day, shared_day, shift, solved, thesis
from tests.depth import cases

ROUGH = thesis(arrival_spread=12, departure_delay=25, gate_changes=0.3, pace_spread=2, walk_ups=4, no_shows=0.1)
# News can send someone on from a gate or back to a lounge, and a slow walk shortens a child's stay there.
TOLERATED = re.compile(r"left alone at ([GNS]\d|Rest)|a second lounge stay|before the airline")
POLICIES = [
    ("search", "lounge"),
    ("search", "stay"),
    ("search", "drop"),
    ("nearest", "lounge"),
    ("nearest", "drop"),
    ("dispatch", "drop"),
]
DAYS = {"search": cases(5, 15), "nearest": 15, "dispatch": 15}


def run_of(day, method="search", settings=CALM, seed=0, start=None):
    work = Work(day)
    run = simulate(work, method, settings, seed, initial_plan(work, method, settings, start))
    return run, Work(run.day, work.network)


@pytest.mark.parametrize("seed", range(25))
def test_with_no_disturbance_and_all_known_the_day_runs_exactly_as_planned(seed):
    day = random_day(seed)
    day = replace(day, passengers=tuple(replace(one, notified=None) for one in day.passengers))
    plan = solved(day, iterations=400).plan
    assert run_of(day, start=plan)[0].plan == plan


@pytest.mark.parametrize(("method", "care"), POLICIES)
def test_a_calm_day_passes_the_checker(method, care):
    for seed in range(DAYS[method]):
        day = random_day(seed, care)
        day = replace(
            day, passengers=tuple(replace(one, notified=one.notified and one.notified + 100) for one in day.passengers)
        )
        run, work = run_of(day, method)
        assert [one.sentence for one in check(work, run.plan).violations] == [], seed
        first_legs = {job: legs[0].start for job, legs in run.plan.by_job().items()}
        assert all(first_legs.get(one.id, 10**9) >= (one.notified or 0) for one in day.passengers)


def is_swap(work, run, violation):
    """Whether an adult is alone at a stop for a moment, because their escort must take over someone else there."""
    if not re.search(r"left alone at Stop\w for [123] min", violation.sentence) or work.is_never_alone(
        violation.jobs[0]
    ):
        return False
    own = [leg for leg in run.legs if leg.job == violation.jobs[0]]
    left = next(one for one, after in pairwise(own) if one.destination.startswith("Stop") and one.end < after.start)
    onward = (leg for leg in run.legs if leg.worker == left.worker and leg.origin == left.destination)
    return any(left.end <= leg.start <= left.end + 3 and leg.job not in ("", left.job) for leg in onward)


def was_aboard(verdict, updates, violation):
    """Whether a passenger's escort had seen their gate close by the time that the flight was put back again."""
    if violation.rule != "attended_to_the_end":
        return False
    job, end = violation.jobs[0], verdict.legs_of(violation.jobs[0])[-1].end
    later = sum(one.minutes for one in updates if job in one.jobs and one.direction == "departure" and one.time >= end)
    return end + later == verdict.work.jobs[job].gate_closes


@pytest.mark.parametrize(("method", "care"), POLICIES)
def test_under_disturbance_custody_capacity_and_continuity_hold(method, care):
    never = {"whole_journey", "legs_join", "left_alone", "pickup_before_ready", "capacity", "one_trip_at_a_time"}
    never |= {"time_to_walk", "own_area", "skills", "attended_to_the_end", "deplaning", "full_crew"}
    served = alone = 0
    for seed in range(DAYS[method]):
        run, work = run_of(random_day(seed, care), method, ROUGH, seed)
        verdict = check(work, run.plan)
        updates = draw_scenario(Work(random_day(seed, care)), ROUGH, seed).updates
        broken = [one for one in verdict.violations if one.rule in never and not was_aboard(verdict, updates, one)]
        broken = [one.sentence for one in broken if not is_swap(work, run, one)]
        assert [one for one in broken if not TOLERATED.search(one)] == [], seed
        alone += len(ever_alone_too_long(work, run.legs))
        served += len(verdict.outcomes)
    assert served > 4 * DAYS[method] and alone <= served / 10


@pytest.mark.parametrize(("seed", "care"), [(30, "stay"), (92, "stay"), (101, "lounge"), (117, "stay"), (159, "stay")])
def test_an_escort_who_waits_with_a_child_is_sent_to_nobody_else(seed, care):
    run, work = run_of(random_day(seed, care), "search", ROUGH, seed)
    assert any(work.is_never_alone(leg.job) for leg in run.legs if leg.job)
    assert list(filter(work.is_never_alone, ever_alone_too_long(work, run.legs))) == []


@pytest.mark.parametrize(("method", "care"), POLICIES[2:4])
def test_removing_a_request_changes_nothing_before_it_is_notified(method, care):
    for seed in range(cases(4, 8)):
        day = random_day(seed, care)
        late = replace(day.passengers[0], notified=at("08:30"))
        runs = [
            run_of(replace(day, passengers=(*more, *day.passengers[1:])), method, Disturbances(), seed)[0]
            for more in ((late,), ())
        ]
        before = [[leg for leg in run.legs if leg.end <= late.notified] for run in runs]
        assert before[0] == before[1]


def test_a_late_bus_keeps_the_escort_waiting_with_the_passenger():
    staff = [shift(area, area=area, capacity=1.5) for area in ("North", "South", "Shuttle")]
    rows = arrival("P1", "08:00", "S1"), arrival("P2", "08:05", "N1", "S2")
    day = day_of(*rows, *staff, airport=CAMPUS, slack_minutes=0)
    runs = [run_of(day, settings=thesis(0, 0, 0, pace_spread=4), seed=seed)[0] for seed in range(8)]
    assert any(run.handover_minutes for run in runs)
    for run in runs:
        assert all(one.end == other.start for legs in run.plan.by_job().values() for one, other in pairwise(legs))


def test_a_replay_starts_from_the_schedule_and_ends_at_the_estimates():
    day = day_of(Flight("QA1", "arrival", at("08:00"), at("08:40"), "G1"), Passenger("P", inbound="QA1"), shift("Ana"))
    settings = Disturbances(pace_spread=0, replay=True)
    assert initial_plan(Work(day), "search", settings).legs[0].start == at("08:00")
    run, _ = run_of(day, settings=settings)
    assert run.plan.legs[0].start == at("08:40") and run.effort.repairs


def test_delays_follow_their_distributions_and_are_announced_in_time():
    rows = [arrival(f"P{n}", f"{6 + n // 60}:{n % 60}") for n in range(400)]
    updates = draw_scenario(Work(day_of(*rows, shift("Ana"))), thesis(), 1).updates
    assert sum(update.minutes for update in updates) / 400 == pytest.approx(4, abs=0.8)
    for row in rows:
        assert min((update.time for update in updates if row.id in update.jobs), default=0) <= row.ready - 10


def test_on_550_connections_the_live_flow_misses_nobody_and_is_within_2_percent():
    flow, nearest = (
        measure_run(shared_day("connections-550"), method, CALM, 0, Plan()).figures for method in ("flow", "nearest")
    )
    assert flow["unserved"] == 0 and flow["cost"] <= 19192 * 1.02
    assert nearest["unserved"] > 50


def test_the_paired_test_agrees_with_scipy():
    first, second = [3, 5, 4, 8, 6], [2, 5, 2, 5, 6]
    assert paired_test(first, second) == pytest.approx(ttest_rel(first, second).pvalue)


@pytest.mark.parametrize("seed", [23, 38, 70, 120, 145])
def test_after_late_gate_changes_nobody_is_stuck_and_nobody_boards_in_too_little_time(seed):
    run, work = run_of(random_day(seed, passengers=20), "search", ROUGH, seed)
    assert measure(check(work, run.plan), run).figures["other_rules_broken"] == 0
    assert not [one for one in check(work, run.plan).violations if "the shortest is" in one.sentence]


def test_a_real_day_with_shuttles_and_buses_loses_hardly_anyone_to_ordinary_delays():
    day, settings = shared_day("reinhardt-01"), thesis()
    figures = measure_run(day, "search", settings, 1, initial_plan(Work(day), "search", settings)).figures
    assert figures["unserved"] <= 2 and figures["other_rules_broken"] == 0
