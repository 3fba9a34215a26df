"""Simulated days whose plan and updates are written out, so that what happens can be checked by hand."""

from unittest.mock import patch

from planner.model.lists import Flight, Passenger
from planner.model.plan import Plan
from planner.simulation import run
from planner.simulation.disturbances import CALM, Disturbances, Scenario, Update
from planner.work.work import Work
from tests.days import at, plan_of

INBOUND = Flight("QA1", "arrival", at("08:00"), gate="G1")
# Its gate closes at 10:00.
OUTBOUND = Flight("QD1", "departure", at("10:10"), gate="G1")
ARRIVING = Passenger("A", inbound="QA1")
DEPARTING = Passenger("D", outbound="QD1", ready=at("08:00"))
ARRIVAL_PLAN = """
    A deplane G1 G1 08:00 08:05 Ana
    A move G1 Belt 08:05 08:14 Ana"""
DEPARTURE_PLAN = """
    D move Door Rest 08:00 08:06 Ana
    D move Rest G1 09:37 09:40 Ana
    D board G1 G1 09:40 10:00 Ana"""


def legs_of(text):
    return list(plan_of(text).legs)


def update(time, flight, job, minutes=0, gate=""):
    return Update(at(time), flight.direction, flight, flight.flight, (job,), minutes, gate)


def scripted_run(day, plan="", *updates, method="search", paces=None, no_shows=(), strict=False):
    """A run with just these disturbances, and each request known from when it is notified."""
    known_at = {one.id: one.notified for one in day.passengers if one.notified}
    scenario = Scenario(day, updates, known_at, paces or {}, frozenset(no_shows))
    settings = CALM if strict else Disturbances()
    with patch.object(run, "draw_scenario", return_value=scenario):
        return run.simulate(Work(day), method, settings, 0, plan if isinstance(plan, Plan) else plan_of(plan))


def pickups(happened):
    """Each served job's first worker and start."""
    return {job: (legs[0].worker, legs[0].start) for job, legs in happened.plan.by_job().items()}
