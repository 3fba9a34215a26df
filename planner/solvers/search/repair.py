"""The search's kernel on a few jobs of a day under way, with none of a full solve's preparation."""

import numpy as np

from planner.model.plan import Leg
from planner.solvers.search.chain import Chain, Climate
from planner.solvers.search.encoding import Encoding
from planner.solvers.search.insertion import insertion_order
from planner.solvers.warm_start import WarmStart
from planner.work.itineraries import Itineraries
from planner.work.work import Work

# Slack weighs more than in a first plan: it is what absorbs the next delay.
_MENDING = Climate(cost=1.0, tightness=0.005, effort=0.05, temperature=0.5)


def repair_plan(work: Work, itineraries: Itineraries, kept: WarmStart, iterations: int, seed: int) -> list[Leg]:
    """Insert the jobs that are not kept, then search for so many iterations. Gives the legs of all jobs placed."""
    encoding = Encoding(work, kept, itineraries, ())
    chain = Chain(encoding.problem, encoding.first_schedule(), np.random.SeedSequence(seed))
    chain.advance(_MENDING, iterations, insertion_order(encoding.problem))
    return encoding.legs(encoding.snapshot(chain.best))
