import json

import pytest
from msgspec.structs import replace

from planner.model.plan import Plan
from planner.simulation.disturbances import CALM, Disturbances
from planner.studies.estimates import estimate
from planner.studies.measures import RARE_TITLES, TITLES, measure
from planner.studies.outcomes import OTHER_RULES, RULE_OUTCOMES, is_avoidable, obstacles_to
from planner.studies.runners import Runner
from planner.studies.stress.runs import stress_test
from planner.verdict import job_rules
from planner.verdict.check import check
from planner.verdict.duty_rules import DUTY_RULES
from planner.verdict.hours import overtime_minutes
from planner.verdict.row_rules import ROW_RULES
from planner.work.work import Work
from tests.days import arrival, at, day_of, departure, plan_of, random_day, shift, thesis, transfer
from tests.depth import cases
from tests.simulation.scripted import ARRIVAL_PLAN, ARRIVING, INBOUND, scripted_run
from tests.simulation.test_runs import run_of


def figures_of(run):
    return measure(check(Work(run.day), run.plan), run).figures


def test_every_rule_of_the_checker_has_an_outcome_and_every_figure_is_shown():
    others = job_rules.full_crew, job_rules.skills, job_rules.task_as_listed
    assert RULE_OUTCOMES.keys() == {
        rule.__name__ for rule in (*ROW_RULES, *DUTY_RULES, *job_rules.JOURNEY_RULES, *others)
    }
    for outcome in RULE_OUTCOMES.values():
        assert outcome.reason and (outcome.figure in TITLES | RARE_TITLES) == (outcome.kind != "tolerated")


@pytest.mark.parametrize("settings", [thesis(arrival_spread=12, departure_delay=25, pace_spread=3), Disturbances()])
@pytest.mark.parametrize("seed", range(cases(12, 200)))
def test_a_run_breaks_only_rules_that_are_declared_and_serves_nobody_after_the_aircraft_has_closed(seed, settings):
    day = random_day(seed)
    run, work = run_of(day, "search", settings, seed)
    verdict = check(work, run.plan)
    assert measure(verdict, run).figures[OTHER_RULES] == 0
    assert not [one for one in verdict.violations if one.rule == "deadline" and work.jobs[one.jobs[0]].boards]
    assert not [one for one in verdict.violations if "the shortest is" in one.sentence]


def test_overtime_and_a_lost_break_are_counted():
    staff = shift("Ana", "07:50", "08:34", break_minutes=20, break_from=at("08:14"), break_to=at("08:14"))
    figures = figures_of(scripted_run(day_of(INBOUND, ARRIVING, staff), ARRIVAL_PLAN, paces={"A": 4}))
    assert (figures["overtime_minutes"], figures["breaks_missed"], figures["unserved"]) == (7, 1, 0)


def test_overtime_counts_even_for_a_passenger_who_then_misses_the_flight():
    day = day_of(departure("D", "09:46", "10:00"), shift("Ana", end="10:00"))
    run = scripted_run(day, "D move Door G1 09:46 09:55 Ana \n D board G1 G1 09:55 10:00 Ana", paces={"D": 2})
    assert (figures_of(run)["overtime_minutes"], figures_of(run)["unserved"]) == (4 + 6, 1)  # and on to the lounge


def test_a_miss_is_avoidable_unless_there_was_no_time_for_any_roster():
    rows = (
        arrival("No shift", "20:00"),
        arrival("No skill", "08:00", needs=(("hoist", 1),)),
        departure("No time", "09:55", "10:00"),
        departure("Asked too late", "08:00", "10:00", notified=at("09:55")),
    )
    obstacles = obstacles_to(Work(day_of(*rows, shift("Ana"))), [row.id for row in rows], {})
    assert [job for job, why in obstacles.items() if is_avoidable(why)] == ["No shift", "No skill"]


def test_a_miss_is_not_the_rosters_if_the_passengers_own_pace_left_no_time():
    work = Work(day_of(departure("D", "09:46", "10:00"), shift("Ana")))
    assert [is_avoidable(obstacles_to(work, ["D"], {"D": pace})["D"]) for pace in (1, 1.2)] == [True, False]


def test_an_interval_stays_inside_what_is_possible():
    assert str(estimate([8, 26], most=60)) == "17.0 (0.0 to 60.0)" and estimate([8, 26], most=60).margin == 17
    assert str(estimate([100, 101, 102])) == "101 ± 2" and str(estimate([3, 3])) == "3.0"
    assert json.dumps(estimate([])) == "[0.0, 0.0, 0.0]"


def stress(day, method, plan):
    with Runner(1) as runner:
        *_, test = stress_test(Work(day), [method], CALM, 1, 0, runner, plan)
    return test


FLOW_DAY = day_of(
    transfer("A", "08:00", "10:00"), shift("Ana", base="G1"), shift("Ben", base="G3"), care="stay", targets=()
)


def given_to_ben(pinned):
    legs = stress(FLOW_DAY, "search", None).watch(0)[0].plan.legs
    return Plan(tuple(replace(leg, worker="Ben", pinned=pinned) for leg in legs))


@pytest.mark.parametrize(("method", "pinned"), [("auto", False), ("auto", True), ("nearest", True)])
def test_a_stress_test_keeps_to_the_plan_and_its_pins_on_a_day_that_flow_could_plan(method, pinned):
    assert stress(FLOW_DAY, "auto", None).method == "flow"
    test = stress(FLOW_DAY, method, given_to_ben(pinned))
    assert {leg.worker for leg in test.watch(0)[0].plan.legs} == {"Ben"}


def test_a_stress_test_says_what_it_could_not_keep_of_the_plan():
    plan = given_to_ben(pinned=True)
    assert stress(FLOW_DAY, "auto", plan).passed_over() == stress(FLOW_DAY, "flow", None).passed_over() == ""
    assert stress(FLOW_DAY, "flow", plan).passed_over() == (
        "“Exact, for escorts who stay” decides as the day goes, and does not follow the plan. "
        "In some runs A could not stay with the workers pinned to them."
    )


def test_a_pin_on_a_late_request_holds_once_the_request_is_made():
    day = replace(FLOW_DAY, passengers=(replace(FLOW_DAY.passengers[0], notified=at("07:30")),))
    test = stress(day, "auto", given_to_ben(pinned=True))
    assert {leg.worker for leg in test.watch(0)[0].plan.legs} == {"Ben"} and test.passed_over() == ""


def test_a_plan_is_not_reshuffled_for_a_few_steps_less_when_news_comes():
    day = replace(FLOW_DAY, passengers=(*FLOW_DAY.passengers, transfer("B", "10:30", "11:30", notified=at("06:10"))))
    test = stress(day, "auto", given_to_ben(pinned=False))
    assert {leg.worker for leg in test.watch(0)[0].plan.by_job()["A"]} == {"Ben"} and test.values("jobs_moved") == [0]


def test_overtime_ends_when_the_workers_next_shift_begins():
    work = Work(day_of(shift("Ana", "07:00", "11:00"), shift("Ana", "13:00", "18:00")))
    assert overtime_minutes(work, plan_of("U wait G1 G1 08:00 14:00 Ana").legs) == 120
