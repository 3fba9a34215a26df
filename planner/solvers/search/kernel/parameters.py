"""Every number that tunes `insertion` and `search`. The benchmark `moves` says what each kind of move is worth.

Numba compiles constants into the kernels, and the cache is named for the sources of this folder, so they live here.
Most of a live schedule's are in `dispatch/settings.py`.
"""

from typing import NamedTuple


class Weights(NamedTuple):
    """What a unit of cost, of tightness, of effort, of unevenness and of risk adds to the objective."""

    cost: float
    tightness: float
    effort: float
    unevenness: float = 0.0
    risk: float = 0.0
    # For someone left on an aircraft, and `UNSERVED_UNIT` times it for the unserved. No saving makes up for them.
    left_out: float = 1e18


class Parameters(NamedTuple):
    """How a chain judges moves, and whether it centres them on costly jobs or else on tight links."""

    weights: Weights
    temperature: float = 0.0
    aims_at_cost: bool = True
    # Unless 0, moves keep near the news: to jobs that are undone, have changed, or cost at least this much.
    least_trouble: float = 0.0


class Cooling(NamedTuple):
    """A value that falls geometrically over a phase of the search."""

    first: float
    last: float

    def at(self, done: float) -> float:
        """The value once a share of the phase is done."""
        return self.first * (self.last / self.first) ** min(max(done, 0.0), 1.0)


# The objective

# Cost comes first. Effort weighs beside tightness, or the first passengers would use up every escort.
FIRST_PLAN = Parameters(Weights(cost=1.0, tightness=0.002, effort=0.05))
# On a full day it pays to fit each block snugly, which leaves the long gaps whole.
PACKED_PLAN = Parameters(Weights(cost=1.0, tightness=-0.002, effort=0.5))

# Risk. Each minute of the margin that is given up makes being late likelier, and counts so many times more.
MARGIN_RISK = 8
# So does each minute within so many of missing the flight.
CLOSING_MARGIN_MINUTES, CLOSING_RISK = 4, 5

# Keeping to a plan in force. No gain in tightness or effort is worth telling anyone of a change.
KEEPING_WEIGHTS = Weights(cost=1.0, tightness=0.0005, effort=0.002, risk=0.2)
# Only the jobs that are new or have changed are looked at.
KEEPING, KEEPING_COOLING = Parameters(KEEPING_WEIGHTS, least_trouble=1e6), Cooling(22, 1.5)
# These moves hand over the rest of a day, which is never worth its price there.
WHOLESALE_MOVES = ("rematch", "make_room", "shuffle")

# Sharing the work evenly, at the end. No gain in that makes up for any rise in the score.
EVENING = Parameters(Weights(cost=1e14, tightness=1e9, effort=0.0, unevenness=1e-3, risk=1e4))
EVENING_ITERATIONS_PER_JOB, MOST_EVENING_ITERATIONS = 40, 4000
# The share of a time limit that is held back for it.
EVENING_SHARE = 0.01

# The length of a search

# One for each core of a small laptop.
CHAINS = 2
# How often the chains meet, and progress is reported.
ROUNDS = 40
# Compiled code cannot be interrupted, so it is given little at a time.
ITERATIONS_PER_CALL = 200
INSERTIONS_PER_CALL = 2000
# Left to itself, the search ends after this many iterations for each job: by then it has stopped improving.
ITERATIONS_PER_JOB = 4000
# Time held back for turning the schedule into a plan.
SECONDS_PER_JOB_TO_FINISH = 2e-5
# And, where the first plan leaves someone on an aircraft, for fitting in the meetings of those who miss their flight.
SECONDS_PER_JOB_TO_MEET = 2.5e-4

# The three phases: serving, cost and tightness. Their ends are shares of the whole search.

# The cost scale is a small step for the worse: a minute's wait, or this fraction of a late cost or a task's benefit.
COST_SCALE_DIVISOR = 30
# Keeps the scale above zero where nothing has a price.
LEAST_COST_SCALE = 0.01
# The scale of a day with no job to move, and the least that a minute of waiting is taken to cost.
DEFAULT_COST_SCALE = 1.0
LEAST_MINUTE_PRICE = 1.0

SERVING_ENDS = 0.7
# Serving ends sooner if nobody more is served for this share of the search.
SERVING_PATIENCE = 0.08
# Divided by the cost scale. Effort weighs 1 in this phase, as saving it is what makes room for more passengers.
SERVING_COST_WEIGHT = 0.1
# While flights are missed, meetings hardly count. Or no transfer could give way to a passenger who takes less work.
SERVING_UNMET_WEIGHT = 1.0
SERVING_TEMPERATURE = Cooling(6, 2)

COST_ENDS = 0.88
# These two are in minutes of waiting. Tightness only breaks ties, and effort fades so that cost has the last word.
COST_TIGHTNESS_WEIGHT = 0.0001
COST_EFFORT_WEIGHT = Cooling(0.2, 0.05)
# Being late has one price however late, so risk is what leads the search back towards being on time.
COST_RISK_WEIGHT = Cooling(0.5, 0.1)
# In cost scales.
COST_TEMPERATURE = Cooling(5, 0.3)

# Tightness weighs 1 in this phase, and no fall in it makes up for a rise in cost.
TIGHTNESS_COST_WEIGHT = 1e9
TIGHTNESS_EFFORT_WEIGHT = Cooling(1, 0.05)
TIGHTNESS_TEMPERATURE = Cooling(30, 1)

# The kinds of move. Kernels read these as data, so that a benchmark can switch one off without compiling.

MOVE_RATES = {
    # A move matches heads to tails, and ruins nothing.
    "rematch": 0.15,
    # While recreating, an insertion may match tails again to make room for itself.
    "make_room": 0.03,
    # The ruined workers swap tails at random before recreating.
    "shuffle": 0.1,
    # A block may change hands between its steps.
    "hand_over": 0.1,
    # A move joins no trips, and so splits shared ones.
    "split": 0.03,
    # An insertion overlooks a worker, so that it is not always greedy (Christiaens and Vanden Berghe's blinks).
    "blink": 0.05,
    # A block takes its whole job out with it, which frees the choice of itinerary.
    "whole_job": 0.15,
    # A move is an ejection chain, and not a ruin.
    "eject": 0.7,
    # Where a search keeps near the news, the share of its moves that do.
    "near_news": 1.0,
    # A ruin is a small one.
    "small_ruin": 0.85,
}
# A tight link wants several blocks to shift a little, which large ruins do best. No rate is above these in that phase.
TIGHTNESS_MOST_RATES = {"eject": 0.1, "small_ruin": 0.0}

# Choosing the centre of a move

# The share of moves that go to undone jobs. A few such jobs get only part of it, as they may be hopeless.
UNDONE_RATE = 0.3
UNDONE_BASE_SHARE = 0.3
UNDONE_SHARE_PER_JOB = 0.04
# The share that go to undone jobs or else where the phase can gain. The rest go to any job, for variety.
TIGHT_LINK_RATE = 0.9
COSTLY_JOB_RATE = 0.55
# Near the news, the share that go to a costly job. The rest go to a leg that has changed.
TROUBLE_RATE = 0.5
# Bounds the look for a costly job on a day that has few.
MOST_JOBS_SCANNED = 200
# A job that waits is mostly taken at its pickup, where the wait arises.
PICKUP_RATE = 0.8

# Ruin. Small ruins are quick to recreate, and often accepted.

# The most workers, and the longest string of blocks from each.
SMALL_RUIN, LARGE_RUIN = (3, 2), (5, 3)
# How far from the centre's time another worker's string may lie.
STRING_SPREAD_MINUTES = 12
# A neighbour is the nearest of up to so many workers, who are found in up to so many draws.
MOST_NEIGHBOURS_COMPARED = 6
MOST_NEIGHBOUR_DRAWS = 40
# A worker whose shift begins or ends this near still has work worth moving.
SHIFT_MARGIN_MINUTES = 30
# A worker who cannot do the centre's job is mostly passed over, but may relieve one who can.
SKIP_UNSKILLED_RATE = 0.8
# Mostly a shared trip comes out whole. At this rate the rest of it stays, which splits it.
LEAVE_TRIP_RATE = 0.3
# Another passenger of the same flight comes out too, so that their trips can merge.
SAME_FLIGHT_RATE = 0.15
# The holes are offered to a few undone jobs that lie near in time. The look for them is bounded.
MOST_UNDONE_OFFERED = 8
MOST_UNDONE_SCANNED = 400
UNDONE_NEAR_MINUTES = 40

# Ejection chains

MOST_EJECTIONS, EJECTIONS_AFTER_RUIN = 6, 2
# The rates at which a chain gives its job another itinerary, and clears a way before it has tried to do without.
NEW_ITINERARY_RATE, EJECT_FIRST_RATE = 0.2, 0.9
# A worker must have an idle minute this near the steps, and a passenger may wait up to so long for them.
EJECTION_REACH_MINUTES, EJECTION_DELAY_MINUTES = 4, 16
# In minutes of work to place again: what each block adds, and each minute of walking.
EJECTION_BLOCK_PRICE, EJECTION_WALK_PRICE = 6, 0.5
# The one gap that holds a worker's break is mostly left alone.
SPARE_BREAK_RATE = 0.8

# Recreate

# Removed blocks go back in one of so many orders: by time, by worth, and the others at random.
RECREATE_ORDERS = 4
# In the order by time: the noise that varies it, and how long before it is due at the gate a later block is put.
ORDER_NOISE_MINUTES = 15
LATER_BLOCK_LEAD_MINUTES = 10
# In the order by worth, any passenger comes before any task.
PASSENGER_WORTH = 1_000_000_000
# Hand-overs are drawn as the bits of a number up to this: one for each of a block's first eight steps.
LARGEST_HAND_OVER_MASK = 255
# The first itinerary frees the most staff, so it is tried first at this rate, and otherwise any is.
FIRST_ITINERARY_RATE = 0.5
ITINERARIES_TRIED = 3
# A block of several workers tries so many starts, and takes the best of the first few that fit.
STARTS_TRIED = 12
STARTS_COMPARED = 3
# The workers on shift to look at: once any position is known, and in all. This keeps the work for each leg level
# as an airport grows. Each look begins somewhere else, so in time every worker is seen.
ENOUGH_WORKERS = 96
MOST_WORKERS = 256
# A stride that is prime visits everyone, and mixes the shifts, which lie side by side.
WORKER_STRIDE = 7919
# In a roomy gap, a block keeps close to the trip before it at this rate, and otherwise to the one after.
EARLY_IN_GAP_RATE = 0.5
# Making room is slow, so it is tried only for a gain that is more than rounding.
LEAST_GAIN = 1e-6

# Matching heads to tails

# The assignment grows with the cube of the routes cut. The look for them is bounded.
ROUTES_CUT = 12
MOST_WORKERS_TRIED_FOR_CUTS = 60
# Other routes are cut within so many minutes of the first, drawn between these two, or up to a margin later.
LEAST_REACH_MINUTES = 5
MOST_REACH_MINUTES = 45
CUT_MARGIN_MINUTES = 10
# Among equals a route keeps its own tail.
TAIL_SWAP_PRICE = 1e-7

# Posting idle workers

# An escort goes to a post only if they can stay this long, and no further than this.
LEAST_STAY_MINUTES, LONGEST_WALK_TO_POST = 10, 8
# What a walk to a better place to wait must leave of a gap.
SPARE_MINUTES = 3
