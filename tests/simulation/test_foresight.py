"""A method knows nothing of a request or a delay until it is announced."""

import dataclasses
from unittest.mock import patch

import pytest
from msgspec.structs import replace

from planner.model.rules import Rules
from planner.simulation import run
from planner.simulation.disturbances import draw_scenario
from planner.work.work import Work
from tests.days import at, random_day, thesis

SETTINGS = thesis(arrival_spread=12, departure_delay=25, gate_changes=0.2, walk_ups=4)


def happened_before(time, work, method, scenario):
    with patch.object(run, "draw_scenario", return_value=scenario):
        found = run.simulate(work, method, SETTINGS, 0, run.initial_plan(work, method, SETTINGS))
    return [leg for leg in found.legs if leg.end < time], [
        event for event in found.events if event[0] < time and "not served" not in event[1]
    ]


@pytest.mark.parametrize(
    ("method", "care"), [("search", "lounge"), ("search", "stay"), ("nearest", "lounge"), ("dispatch", "drop")]
)
@pytest.mark.parametrize("seed", [0, 5])
def test_the_day_so_far_is_the_same_whatever_is_announced_later(method, care, seed):
    day, time = random_day(seed, care), at("08:30")
    work = Work(day)
    if care == "drop":
        work = Work(replace(day, rules=replace(day.rules, codes=Rules().codes)))
    scenario = draw_scenario(work, SETTINGS, seed)
    later = {job for job, known in scenario.known_at.items() if known >= time}
    so_far = tuple(
        update._replace(jobs=tuple(job for job in update.jobs if job not in later))
        for update in scenario.updates
        if update.time < time
    )
    passengers = tuple(one for one in scenario.day.passengers if one.id not in later)
    quiet = dataclasses.replace(scenario, updates=so_far, day=replace(scenario.day, passengers=passengers))
    legs, events = happened_before(time, work, method, scenario)
    assert len(so_far) < len(scenario.updates) and legs
    assert (legs, events) == happened_before(time, work, method, quiet)
