"""A program that only calls `plan_day` fares as a run does, and a quick answer shows what a slow one would."""

import random

import pytest
from msgspec.structs import replace

import planner
from planner.dispatch import events
from planner.dispatch.replan import Desk
from planner.simulation.disturbances import Disturbances
from planner.simulation.run import initial_plan
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import arrival, at, day_of, plan_of, shift, solved
from tests.dispatch.desk import STOP, recorded
from tests.dispatch.program import simulated_and_called
from ui.common.scene import scene_from


def test_plan_day_at_each_piece_of_news_waits_little_longer_than_a_run_and_misses_no_more():
    settings, pairs = Disturbances(pace_spread=0), []
    for seed in range(3):
        work = Work(generate_day(ready_drawn("line"), 60, seed))
        pairs.append(simulated_and_called(work, settings, seed, initial_plan(work, "search", settings)))
    run, called = ([one.totals for one in verdicts] for verdicts in zip(*pairs, strict=True))
    assert sum(one.unserved for one in called) <= sum(one.unserved for one in run)
    assert sum(one.wait_minutes for one in called) <= 1.25 * sum(one.wait_minutes for one in run)


def test_overtime_that_was_asked_for_is_kept_by_a_call_after_the_shift_has_ended():
    day = day_of(arrival("A", "09:10"), shift("Ana", "08:00", "09:00"))
    plan = plan_of("A deplane G1 G1 09:10 09:15 Ana\nA move G1 Belt 09:15 09:24 Ana")
    result = planner.plan_day(day, start=replace(plan, past=at("08:55")), now=at("09:02"))
    assert result.plan.legs == plan.legs and result.summary["overtime_minutes"] == 24


def some_news(work, plan, rng):
    flight = rng.choice([one for one in work.day.flights if one.time > plan.past and one.operates])
    passenger = rng.choice([one for one in work.passengers if one.outbound])
    return rng.choice(
        [
            lambda: events.delay_flight(work, plan, flight, rng.randint(5, 120)),
            lambda: events.cancel_flight(work, plan, flight),
            lambda: events.change_gate(work, plan, flight, rng.choice(work.network.named("gate"))),
            lambda: events.add_passenger(work, plan, replace(passenger, id=f"New {rng.random()}", notified=None)),
        ]
    )()


@pytest.mark.parametrize("seed", range(4))
def test_a_scene_that_builds_on_the_one_before_equals_one_made_afresh(seed):
    day, rng, desk = generate_day(ready_drawn("hub"), 60, seed), random.Random(seed), Desk()
    plan = solved(day, "insertion").plan
    scene = scene_from(check(Work(day), replace(plan, past=plan.legs[len(plan.legs) // 3].start)), None)
    for _ in range(12):
        try:
            fact = some_news(scene.work, scene.verdict.plan, rng)
        except ValueError:
            continue
        work, plan = recorded(scene.work, scene.verdict.plan, fact)
        scene = scene_from(desk.replan(work, plan, STOP, earlier=scene.verdict).verdict, scene)
        afresh = scene_from(check(Work(work.day), scene.verdict.plan), None)
        assert (scene.verdict.jobs, scene.board) == (afresh.verdict.jobs, afresh.board)
        assert sorted(scene.timeline.waits) == sorted(afresh.timeline.waits)
        assert [one.stints for one in scene.timeline.tracks] == [one.stints for one in afresh.timeline.tracks]
        needs = [one.timeline.need for one in (scene, afresh)]
        assert needs[0].total(needs[0].needed).sum() == needs[1].total(needs[1].needed).sum()
