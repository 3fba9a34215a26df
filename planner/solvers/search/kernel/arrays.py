"""The records that the kernels work on. Costs and sizes are whole thousandths.

Numba can change a record in place only inside an array. So what there is just one of, such as a schedule's totals,
is an array of one record, and is read as `schedule.totals[0]`.

A `block_number` counts a block within its itinerary, a `block_index` within `ProblemData.blocks`, and a `position` is
that of an entry on a route.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.plan import LEG_KINDS
from planner.solvers.search.kernel.parameters import MOVE_RATES
from planner.work.itineraries import MOST_BLOCKS

Record = Any
Records = NDArray[Any]
Numbers = NDArray[np.int32]

NONE = -1
NEVER = 1_000_000_000
NO_FIT = 1e30
# The node of a worker with no base, and of the end of a shift: no walk to or from it takes time.
ANYWHERE = 0
MOVE, WAIT, BOARD = (LEG_KINDS.index(kind) for kind in ("move", "wait", "board"))
# The itinerary of a job that came with the plan to start from, and follows none.
FROM_WARM_START = -2
# The start of a block that is not in the schedule.
UNPLACED = -NEVER
# The size of a leg that cannot share a trip.
FULL_CAPACITY = 1_000_000_000

# Words of 64 minutes each, and then one more; see `idle`.
IDLE_WORDS = 32
MOST_CUTS = 32
MOST_REMOVED = 64
# A route that takes another's tail must have this many entries left, for the blocks that are then inserted.
ROOM_AFTER_SWAP = 2 * MOST_CUTS
# Every route is made longer by that and more, so that a day of few legs can still swap tails.
EXTRA_ENTRIES = 3 * MOST_CUTS


def _record(fields: str, kind: type = np.int64, *more: tuple[Any, ...]) -> np.dtype[Any]:
    return np.dtype([*((name, kind) for name in fields.split()), *more], align=True)


# A pair of fields such as `first_leg` and `legs` is a slice of another array: where it begins, and its length.
# A leg that goes to a new worker pays `take_price` in the first `told_blocks`, and the `plan` price in the others.
JOB = _record(
    "ready last_pickup close latest_on_time latest_without_hold latest_reach wait_price weight benefit size "
    "needs first_itinerary itineraries shares flight first_limit limits "
    "first_leg legs first_flight_job flight_jobs fixed first_old_leg old_legs told_blocks take_price"
)
ITINERARY = _record("first_block blocks")
# `to_reach` is the least time from the block's start to the gate; `first_leg` counts within the job.
# `margin` is the time to spare that makes the way to the gate safe, or NONE for a block that does not end there.
# `spare` is the same for all the way from the block's start, or NONE if no gate lies ahead.
BLOCK = _record("first_step steps first_leg minutes to_reach not_before most_lead least_lead effort margin spare")
# Each further member of a crew is a step of its own. A step that `joins` can have the worker of the step before it,
# and one that `stays` must.
STEP = _record("kind area origin destination start_offset start_floor end_offset end_floor joins stays")
# `room` is the largest size that might share a trip with another.
AREA = _record("first_worker workers shares room")
# Work after `shift_end` is overtime, which `end` may allow. A new leg before `told_until` changes the worker's order.
WORKER = _record(
    "area base start end capacity break_minutes break_from break_to break_place locked shift_end told_until"
)
# Where a plan is `in_force`, a leg pays `retime` for a new time, and `order` for changing its new worker's order.
# A block that its worker has been told of pays `retime_order` for a new time.
# Only a live schedule has a `horizon`, beyond which no move is centred by chance. Nothing in it starts before `now`.
# Only while `evens` is set do risk and unevenness decide between plans of one score. Risk counts `margins` if set.
PRICES = _record(
    "late hold slack boards_at_once in_force retime plan order retime_order overtime now horizon evens margins"
)
# A pickup later than `time` costs `once`, and `per_minute` for each minute past it.
LIMIT = _record("time once per_minute")
# A leg of the plan in force.
OLD_LEG = _record("worker kind start end origin destination", np.int32)

# A leg on a route. A route lies in order of time between two entries with no job, its shift's start and
# end. Entries with the same start are one shared trip.
# At the gate, those with one `flight` may be a trip whatever their size; elsewhere that is 0.
ENTRY = _record(
    "start end origin destination job leg size",
    np.int32,
    ("flight", np.int16),
    ("block_number", np.int8),
    ("kind", np.int8),
)
# Breaks are not entries. A route keeps the gap where its break adds least tightness, and the runner-up's cost.
# A route `is_stale` from when it is edited in a live schedule until its figures are worked out again.
ROUTE = _record(
    "count violations tightness effort unevenness change_cost break_gap break_cost second_break_cost is_stale"
)
# `itinerary` is NONE while the job is undone. `first_cost` is what the job cost in the plan to start from.
JOB_STATE = _record(
    "itinerary wait_cost late_cost hold risk first_cost", np.int64, ("starts", np.int64, (MOST_BLOCKS,))
)
# `effort` is minutes of walking and working. It is no part of the score, but less of it leaves more room.
# `unevenness` adds up the square of each route's effort over the length of its shift. It only breaks ties.
# `risk` is minutes by which passengers reach their gates later than is safe. It is no part of the score either.
TOTALS = _record("violations unserved cost tightness effort unevenness risk")

RNG = _record("state")
WEIGHTS = _record("unserved cost tightness effort unevenness risk", np.float64)
RATES = _record(" ".join(MOVE_RATES), np.float64)
# How much of the workspace's lists is in use, where moves are centred, and what the present one allows its insertions.
SCRATCH = _record(
    "removed_count cut_count undone_count open_count least_trouble may_make_room may_share ejections",
    np.int64,
    ("blink_rate", np.float64),
    ("most_price", np.float64),
)
# A block to insert again; `block_number` is NONE for a whole job.
REMOVED = _record("job block_number", np.int64, ("order", np.float64))
# A route cut before `position` into a head and a tail. The head ends at `end` in `place`, `after_job` unless it is
# empty, and its break costs `head_break_cost`. `tail` is the cut whose tail it is matched to.
# If `job` is set, its block leads the tail, and is removed so that it can start when a head is free.
CUT = _record("worker position end place after_job head_break_cost tail job block_number best_start latest")
ASSIGNMENT = np.dtype(
    [
        ("costs", np.float64, (MOST_CUTS, MOST_CUTS)),
        ("head_price", np.float64, (MOST_CUTS,)),
        ("tail_price", np.float64, (MOST_CUTS + 1,)),
        ("distance", np.float64, (MOST_CUTS + 1,)),
        ("head_of", np.int64, (MOST_CUTS + 1,)),
        ("came_from", np.int64, (MOST_CUTS + 1,)),
        ("reached", np.uint8, (MOST_CUTS + 1,)),
    ],
    align=True,
)


class ProblemData(NamedTuple):
    """The day, which no kernel changes."""

    jobs: Records
    itineraries: Records
    blocks: Records
    steps: Records
    areas: Records
    workers: Records
    prices: Records
    # Minutes alone between nodes. A node is a place within one area.
    walk: Numbers
    # By a job's `needs`, then by worker.
    can_take: NDArray[np.bool_]
    # The jobs of each flight, side by side.
    flight_jobs: Numbers
    limits: Records
    old_legs: Records
    # In a live schedule, the worker that each leg had when the last answer was given, or NONE.
    homes: Numbers


class Schedule(NamedTuple):
    """A plan as the kernels hold it. `entries` has a row for each worker."""

    entries: Records
    routes: Records
    jobs: Records
    leg_workers: Numbers
    totals: Records
    # By word, then by worker.
    idle: NDArray[np.int64]
    # The workers and jobs changed since this schedule was last copied; see `changes`.
    changed: Numbers


class Workspace(NamedTuple):
    """One chain's own memory, since kernels allocate none."""

    rng: Records
    weights: Records
    rates: Records
    scratch: Records
    assignment: Records
    removed: Records
    cuts: Records
    # The jobs that moves may centre on, and those among them that are undone.
    open_jobs: Numbers
    undone: Numbers
    spare_entries: Records
    sifted: Numbers


class StepRange(NamedTuple):
    """Steps `first` to `last` of a job's block, for one worker to do in a row."""

    job: int
    block_number: int
    block_index: int
    first: int
    last: int
