import pytest

from planner.simulation.breaks import replan_break
from tests.days import at, day_of, shift, task
from tests.simulation.scripted import advance, legs_of, simulator_at

ANA = shift("Ana", base="Rest", break_minutes=30, break_from=at("09:00"), break_to=at("10:00"))
BREAK = "- break Rest Rest 09:20 09:50 Ana"


def break_after_taking(start, minutes, plan=BREAK, place="Rest"):
    """Where the break goes when the worker is given a task at 08:00."""
    simulator = simulator_at("08:00", day_of(ANA, task("T", start, minutes, place)), plan)
    hours, past = start.split(":")
    simulator.assign(
        simulator.job_states["T"], legs_of(f"T task {place} {place} {start} {hours}:{int(past) + minutes} Ana")
    )
    replan_break(simulator, simulator.workers[0], at("08:00"))
    advance(simulator, "08:01", "14:00")
    return [(leg.start, leg.end - leg.start) for leg in simulator.breaks_taken]


@pytest.mark.parametrize(
    ("start", "minutes", "place", "taken"),
    [
        ("09:50", 10, "Rest", "09:20"),
        ("09:00", 20, "Rest", "09:20"),
        ("09:50", 10, "G1", "09:00"),
        ("09:20", 10, "Rest", "09:30"),
        ("09:10", 30, "Rest", "09:40"),
        ("09:00", 90, "Rest", "10:30"),
    ],
)
def test_a_break_stays_if_it_fits_and_else_moves_even_past_its_window(start, minutes, place, taken):
    assert break_after_taking(start, minutes, place=place) == [(at(taken), 30)]


def test_a_pinned_break_is_not_moved():
    assert break_after_taking("09:30", 10, BREAK + " pinned") == [(at("09:20"), 30)]


def test_a_break_that_the_plan_lacks_is_taken_and_only_once():
    simulator = simulator_at("09:40", day_of(ANA), "")
    replan_break(simulator, simulator.workers[0], at("09:40"))
    assert simulator.breaks_taken == legs_of("- break Rest Rest 09:00 09:30 Ana") and not simulator.workers[0].route
