"""The search's kernel on a few jobs of a day under way, with none of a full solve's preparation."""

import numpy as np

from planner.model.plan import Leg
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import Encoding
from planner.solvers.search.insertion import insertion_order
from planner.solvers.search.kernel.parameters import REPAIR
from planner.solvers.warm_start import WarmStart
from planner.work.itineraries import Itineraries
from planner.work.work import Work


def repair_plan(work: Work, itineraries: Itineraries, warm_start: WarmStart, iterations: int, seed: int) -> list[Leg]:
    """Insert the jobs that the warm start lacks, then search. Returns the legs of all jobs that are not fixed."""
    encoding = Encoding(work, warm_start, itineraries, ())
    chain = Chain(encoding.problem, encoding.first_schedule(), np.random.SeedSequence(seed))
    chain.advance(REPAIR, iterations, insertion_order(encoding.problem))
    return encoding.legs(encoding.snapshot(chain.best))
