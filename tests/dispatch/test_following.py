"""What is kept from one minute to the next, to save time, is as if it had been made afresh."""

from itertools import pairwise

from planner.simulation.disturbances import Disturbances
from planner.simulation.run import initial_plan, simulate
from planner.solvers.methods import warm_up
from planner.solvers.search.kernel import live
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from planner.work.work import Work


def run_with(watcher):
    work, settings = Work(generate_day(ready_drawn("hub"), 40, 1)), Disturbances(gate_changes=0.2, no_shows=0.1)
    simulate(work, "search", settings, 0, initial_plan(work, "search", settings), watcher=watcher)


def test_the_work_that_follows_facts_equals_that_of_their_day_and_knows_which_jobs_they_touched():
    works = []
    run_with(lambda state, facts: works.append(state.work))
    for before, after in pairwise(works):
        afresh = Work(after.day, after.network)
        assert (after.jobs, after.blocked, after.passengers) == (afresh.jobs, afresh.blocked, afresh.passengers)
        assert sorted(after.requested) == sorted(afresh.requested)
        assert after.touched_since(before) == {job for job in after.rows if not after.has_same(job, before)}


def test_a_run_needs_no_kernel_but_those_that_warming_up_compiles():
    warm_up("search")
    kernels = [one for one in vars(live).values() if hasattr(one, "signatures")]
    before = [len(one.signatures) for one in kernels]
    run_with(lambda state, facts: None)
    assert [len(one.signatures) for one in kernels] == before
    assert kernels and all(before)
