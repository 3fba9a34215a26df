"""The records that the kernels work on. Costs and sizes are whole thousandths."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.work.itineraries import MOST_BLOCKS

Record = Any
Records = NDArray[Any]
Numbers = NDArray[np.int32]

THOUSANDTHS = 1000
NONE = -1
NEVER = 1_000_000_000
NO_FIT = 1e30
# The node of a worker with no base, and of the end of a shift: no walk to or from it takes time.
ANYWHERE = 0
# `JobState.option` of a job that came with the plan to start from, and follows no itinerary.
GIVEN = -2
# The size of a leg that cannot share a trip.
WHOLE_WORKER = 1_000_000_000

MOST_CUTS = 32
MOST_LIFTED = 64


def _record(fields: str, kind: type = np.int64, *more: tuple[Any, ...]) -> np.dtype[Any]:
    return np.dtype([*((name, kind) for name in fields.split()), *more], align=True)


JOB = _record(
    "ready last_pickup close on_time_reach unheld_reach last_reach wait_price weight benefit size "
    "needs first_option options first_leg legs first_mate mates fixed move_price"
)
OPTION = _record("first_block blocks")
# `to_reach` is the least time from the block's start to the gate; `first_leg` counts within the job.
BLOCK = _record("first_step steps first_leg minutes to_reach")
# Each further member of a crew is a step of its own. A step `joins` the run of the step before it.
STEP = _record("kind area origin destination start_offset start_floor end_offset end_floor joins")
AREA = _record("first_worker workers shares")
WORKER = _record("area base start end capacity break_minutes break_from break_to break_place locked")
PRICES = _record("late hold slack")

# A leg on a route. A route lies in order of time between two entries with no job, its shift's start and
# end. Entries with the same start are one shared trip.
ENTRY = _record("start end origin destination job leg size", np.int32, ("block", np.int16), ("kind", np.int16))
# Breaks are not entries. A route keeps the gap where its break adds least tightness, and the runner-up's cost.
ROUTE = _record("count broken tightness effort break_gap break_cost spare_break_cost")
JOB_STATE = _record("option wait_cost late_cost hold", np.int64, ("starts", np.int64, (MOST_BLOCKS,)))
# `effort` is minutes of walking and working. It is no part of the score, but less of it leaves more room.
TOTALS = _record("broken unserved cost tightness effort")

WEIGHTS = _record("unserved cost tightness effort", np.float64)
# How often each kind of move is made, and how large a ruin is.
ODDS = _record(
    "rematch make_room shuffle hand_over split blink whole_job workers string spread cuts undone offers", np.float64
)
# A block to put back; `block` is NONE for a whole job.
LIFTED = _record("job block", np.int64, ("order", np.float64))
# A route cut before `position`. Its head ends at `end` in `place`, and its break costs `head_break` there.
# If `job` is set, its block leads the tail, and is lifted out so that it can start when a head is free.
CUT = _record("worker position end place counts head_break tail job block earliest latest usual_start")
HABITS = _record(
    "dice lifted cuts undone rematching sharing",
    np.int64,
    ("blink", np.float64),
    ("costs", np.float64, (MOST_CUTS, MOST_CUTS)),
    ("head_price", np.float64, (MOST_CUTS,)),
    ("tail_price", np.float64, (MOST_CUTS + 1,)),
    ("distance", np.float64, (MOST_CUTS + 1,)),
    ("head_of", np.int64, (MOST_CUTS + 1,)),
    ("came_from", np.int64, (MOST_CUTS + 1,)),
    ("reached", np.uint8, (MOST_CUTS + 1,)),
)


class Problem(NamedTuple):
    jobs: Records
    options: Records
    blocks: Records
    steps: Records
    areas: Records
    workers: Records
    prices: Records
    # Minutes alone between nodes. A node is a place within one area.
    walk: Numbers
    # By a job's `needs`, then by worker.
    skilled: NDArray[np.bool_]
    # The jobs of each departing flight, side by side.
    mates: Numbers


class Schedule(NamedTuple):
    entries: Records
    routes: Records
    jobs: Records
    leg_workers: Numbers
    totals: Records
    # The workers and jobs changed since this schedule was last copied; see `changes`.
    changed: Numbers


class Bench(NamedTuple):
    """What one chain of the search works with."""

    habits: Records
    weights: Records
    odds: Records
    lifted: Records
    cuts: Records
    undone: Numbers
    spare_entries: Records


class StepRange(NamedTuple):
    """Steps `first` to `last` of a job's block at `position`, for one worker to do in a row."""

    job: int
    position: int
    block: int
    first: int
    last: int
