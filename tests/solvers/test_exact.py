import random

import pytest
from msgspec.structs import replace

from planner.model.plan import Plan
from planner.solvers.exact.solver import _Tree
from planner.solvers.methods import solve
from planner.solvers.solver import Stop
from planner.studies.task_days import task_day
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import PIER, at, day_of, plan_of, shared_day, shift, solved, table, task
from tests.peers import compact_model, compact_optimum, exhaustive_tasks

# The listed way from G1 to G3 is longer than the way round, so a task between them can be a stepping stone.
CROOKED = table(dict.fromkeys(["G1", "G2", "G3"], "gate"), [("G1", "G2", 1), ("G2", "G3", 1), ("G1", "G3", 60)])


def small_day(seed):
    rng = random.Random(seed)

    def skills(most):
        return tuple((name, rng.randint(1, most)) for name in "ab" if rng.random() < most / 4)

    tasks = [
        task(f"T{n}", f"08:{rng.randrange(60):02}", rng.choice([10, 20, 35]), rng.choice(["G1", "G2", "G3"]),
             priority=rng.randint(1, 4), needs=skills(2), crew=rng.choice([1, 1, 2]))
        for n in range(6)
    ]  # fmt: skip
    with_break = {"break_minutes": 15, "break_from": at("08:10"), "break_to": at("08:50")}
    shifts = [
        shift(name, skills=skills(3), **(with_break if rng.random() < 0.4 else {})) for name in ("Ana", "Ben", "Cy")
    ]
    return day_of(*tasks, *shifts, airport=CROOKED if seed % 4 == 0 else PIER, slack_minutes=0)


def proved(day, start=None):
    work = Work(day)
    solution = solve("exact", work, Stop(120), 0, start or Plan())
    verdict = check(work, solution.plan)
    assert verdict.valid and solution.optimal and verdict.score == solution.score
    return verdict


@pytest.mark.parametrize("seed", range(40))
def test_exact_equals_exhaustive_search(seed):
    day = small_day(seed)
    assert proved(day).score == exhaustive_tasks(Work(day))


def test_a_day_whose_relaxation_is_fractional_is_proved_by_branching(monkeypatch):
    # Three tasks at once each need two of three workers: the relaxation does one and a half.
    day = day_of(
        *(task(f"T{n}", "08:00", 10, priority=n, crew=2) for n in (2, 3, 4)), *map(shift, "ABC"), slack_minutes=0
    )
    branched, children = [], _Tree._children
    monkeypatch.setattr(_Tree, "_children", lambda *given: branched.append(1) or children(*given))
    assert proved(day).score == exhaustive_tasks(Work(day))
    assert branched


@pytest.mark.parametrize("seed", range(6))
def test_exact_equals_the_compact_model(seed):
    day = task_day(70, 18, seed)
    day = replace(
        day, tasks=tuple(replace(one, crew=2) if n % 9 < seed % 2 else one for n, one in enumerate(day.tasks))
    )
    assert proved(day).totals.benefit == compact_optimum(compact_model(Work(day)))


@pytest.mark.parametrize("name", ["ptask-004", "ptask-030", "ptask-044"])
def test_every_task_of_the_public_days_is_done(name):
    assert proved(shared_day(name)).undone == {}


def test_the_known_optimum_of_330_tasks():
    assert proved(shared_day("tasks-330")).totals.benefit == 149_490


def test_pinned_tasks_and_breaks_hold_even_at_a_loss():
    rows = (
        task("Small", "08:00", 10),
        task("Big", "08:00", 60),
        task("Noon", "10:00", 30),
        shift("Ana", break_minutes=20),
    )
    pins = plan_of("Small task Rest Rest 08:00 08:10 Ana yes\n- break G1 G1 10:10 10:30 Ana yes")
    assert proved(day_of(*rows, slack_minutes=0), pins).plan.legs == pins.legs


def test_stopped_at_once_it_gives_a_valid_plan_and_a_true_bound():
    work, stop = Work(task_day(120, 30, 1)), Stop(120)
    stop.requested.set()
    solution = solve("exact", work, stop, 0, Plan())
    assert check(work, solution.plan).valid
    assert solution.bound.cost <= proved(work.day).score.cost < solution.score.cost


def test_with_slack_wanted_the_benefit_is_still_the_most_possible():
    day = task_day(40, 12, 2)
    assert (
        solved(replace(day, rules=replace(day.rules, slack_minutes=20)), "exact").score.cost == proved(day).score.cost
    )
