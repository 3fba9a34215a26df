"""Shares the work of another method's plan evenly, at no cost to its score."""

import numpy as np

from planner.model.plan import Plan
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import Encoding
from planner.solvers.search.kernel.parameters import EVENING
from planner.solvers.solver import Stopwatch
from planner.solvers.warm_start import warm_start_from
from planner.work.itineraries import Itineraries
from planner.work.work import Work


def shared_evenly(work: Work, plan: Plan, watch: Stopwatch, seed: int) -> Plan:
    """A plan of the same jobs that scores no worse, with workers about equally busy where that can be had."""
    warm_start = warm_start_from(work, plan)
    encoding = Encoding(work, warm_start, Itineraries(work), work.jobs.keys() - warm_start.jobs.keys())
    chain = Chain(encoding.problem, encoding.first_schedule(), np.random.SeedSequence(seed % 2**64))
    chain.advance(EVENING)
    chain.share_evenly(watch)
    return encoding.plan(encoding.snapshot(chain.best))
