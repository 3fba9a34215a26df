import random

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import linear_sum_assignment

from planner.model.plan import Plan
from planner.simulation.disturbances import CALM
from planner.solvers.flow import kernels
from planner.solvers.flow.solver import empty_flow, set_journey
from planner.solvers.methods import UnsuitableMethod, choose, solve
from planner.solvers.solver import Stop
from planner.storage.ready_drawn import ready_drawn
from planner.studies.papers.gulotta import connections_day
from planner.studies.stress.runs import measure_run
from planner.work.itineraries import Itineraries
from planner.work.work import Work
from tests.days import PIER, arrival, day_of, random_day, shared_day, shift, solved, task, transfer
from tests.peers import networkx_optimum


def small_day(seed, **rules):
    rng = random.Random(seed)
    day = connections_day(ready_drawn("logan-a") if seed % 2 else PIER, rng.randint(5, 45), rng.randint(1, 4), seed)
    passengers = tuple(replace(one, prebooked=rng.random() < 0.5) for one in day.passengers)
    varied = {"min_boarding_minutes": rng.choice([0, 5]), "max_wait_arriving": rng.choice([None, 30])}
    return replace(day, passengers=passengers, rules=replace(day.rules, deplaning_minutes=seed % 3, **varied, **rules))


@pytest.mark.parametrize("seed", range(20))
def test_flow_equals_networkx(seed):
    verdict = solved(small_day(seed), "flow")
    assert (verdict.score.unserved, verdict.score.cost) == networkx_optimum(verdict.work)


@pytest.mark.parametrize("seed", range(8))
def test_no_search_beats_the_flow_even_on_tightness(seed):
    day = small_day(seed, slack_minutes=15, wait_cost_arriving=seed % 2)
    assert solved(day, "flow").score <= solved(day, "search").score


@pytest.mark.parametrize("late_cost", [0, 30])
@pytest.mark.parametrize("seed", range(6))
def test_arcs_are_skipped_only_where_they_add_nothing(seed, late_cost, monkeypatch):
    day = connections_day(ready_drawn("logan-a"), 150, 12 + seed, seed)
    rules = replace(day.rules, slack_minutes=15, wait_cost_arriving=seed % 2, late_cost=late_cost)
    best = solved(replace(day, rules=rules), "flow").score
    monkeypatch.setattr("planner.solvers.flow.live._head_starts", lambda walk: np.full_like(walk, 10**6))
    assert solved(replace(day, rules=rules), "flow").score == best


def test_the_known_optimum_of_550_connections_is_proved():
    solution = solve("auto", Work(shared_day("connections-550")), Stop(60), 0, Plan())
    assert (solution.method, solution.score.unserved, solution.score.cost, solution.optimal) == ("flow", 0, 19192, True)


def assert_optimal(live):
    flow = live.flow
    rows, columns = np.flatnonzero(flow.supplies["active"]), flow.open_jobs[: flow.network["open"][0]]
    costs = np.array([[plain_cost(flow, row, column) for column in columns] for row in rows], object).reshape(
        len(rows), -1
    )
    reduced = (
        costs - flow.supplies["potential"][rows, None].astype(object) - flow.jobs["potential"][columns].astype(object)
    )
    assert (reduced >= 0).all() and (flow.supplies["potential"][rows] <= 0).all()
    fresh = linear_sum_assignment(np.where(costs == kernels.NO_ARC, np.inf, costs).astype(float))
    assert live.read_out()[0] == costs[fresh].sum()


def plain_cost(flow, row, column):
    supply, job = flow.supplies[row], flow.jobs[column]
    start = max(int(job["ready"]), int(supply["free"]) + int(flow.walk[supply["place"], job["place"]]))
    late = int(flow.network["late_price"][0]) if start > job["on_time"] else 0
    cost = int(job["wait_price"]) * (start - int(job["ready"])) + late if start <= job["latest"] else kernels.NO_ARC
    return int(job["unserved"]) if row == column else int(cost)


@pytest.mark.parametrize("seed", range(8))
def test_after_every_event_the_live_flow_costs_what_a_fresh_solve_does(seed):
    work, rng = Work(small_day(seed)), random.Random(seed)
    jobs, itineraries = list(work.jobs.values()), Itineraries(work)
    live, known = empty_flow(work, "Terminal", len(jobs), work.duties), []
    for number, job in enumerate(jobs):
        set_journey(live, number, work, itineraries, job, work.duties)
        known.append(number)
        for event in rng.sample(["time", "start", "end", "delay", "cancel"], 3):
            live.reoptimise()
            assert_optimal(live)
            worker = rng.randrange(len(work.duties))
            if event in ("time", "start", "end"):
                change_worker(live, event, worker, job.ready - 60, known, rng)
            elif event == "delay" and known:
                other = rng.choice(known)
                delayed = replace(jobs[other], deadline=jobs[other].deadline + 20)
                set_journey(live, other, work, itineraries, delayed, work.duties)
            elif event == "cancel" and known and rng.random() < 0.3:
                live.withdraw(known.pop(rng.randrange(len(known))))


def change_worker(live, event, worker, now, known, rng):
    supply = live.flow.supplies[live.capacity + worker]
    if event == "time":
        live.set_worker(worker, supply["place"], max(supply["free"], now))
    elif event == "end":
        live.set_worker(worker, rng.randrange(live.anywhere), supply["free"] + rng.randint(-15, 15))
    elif (first := int(live.next_jobs()[worker])) >= 0:
        live.start_job(first, worker)
        known.remove(first)


@pytest.mark.parametrize("seed", range(12))
def test_given_a_longest_walk_of_notice_the_live_flow_finds_a_perfect_day_if_there_is_one(seed):
    for escorts in range(2, 20):
        day = connections_day(PIER if seed % 2 else ready_drawn("line"), 25, escorts, seed)
        if (best := solved(day, "flow")).score.unserved == 0 and best.totals.wait_minutes == 0:
            break
    notice = best.work.network.areas["Terminal"].longest_walk
    day = replace(day, passengers=tuple(replace(one, notified=one.ready - notice) for one in day.passengers))
    figures = measure_run(day, "flow", CALM, 0, Plan()).figures
    assert (best.totals.wait_minutes, figures["unserved"], figures["wait_minutes"]) == (0, 0, 0)


def test_the_live_flow_keeps_its_walkers_when_a_day_outgrows_its_room():
    day = connections_day(ready_drawn("ohare-3"), 550, 47, 1)
    assert measure_run(day, "flow", CALM, 0, Plan()).figures["unserved"] == 0


@pytest.mark.parametrize("method", ["flow", "nearest", "dispatch", "insertion"])
def test_methods_keep_pins(method):
    day = small_day(4, care="drop" if method == "dispatch" else "stay")
    first = solved(day, "insertion")
    job = list(first.jobs)[len(first.jobs) // 2]
    pins = Plan(tuple(replace(leg, pinned=True) for leg in first.jobs[job].legs), frozenset({next(iter(first.jobs))}))
    after = solved(day, method, pins)
    assert set(pins.legs) <= set(after.plan.legs) and not pins.skipped & after.jobs.keys()


def test_auto_says_which_method_and_why():
    days = {
        "flow": small_day(0),
        "exact": day_of(task("T", "08:00", 5), shift("Ana")),
        "search": random_day(0, "lounge"),
    }
    chosen = {name: choose("auto", Work(day)) for name, day in days.items()}
    assert all(method.name == name and why for name, (method, why) in chosen.items())


@pytest.mark.parametrize(
    ("method", "rows", "words"),
    [
        ("flow", (arrival("P", "08:00"),), "an arrival ends at no fixed time. Use search"),
        ("flow", (transfer("P", "08:00", "09:00"), shift("Ben", break_minutes=5)), "shifts have breaks"),
        ("exact", (transfer("P", "08:00", "09:00"),), "there are passengers. Use flow"),
        ("dispatch", (), "the care rule is “stay”"),
    ],
)
def test_a_method_that_cannot_keep_the_rules_says_which_and_names_one_that_can(method, rows, words):
    with pytest.raises(UnsuitableMethod, match=words):
        choose(method, Work(day_of(*rows, shift("Ana"), care="stay", targets=())))
