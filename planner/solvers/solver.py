"""The one signature that every method has."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from planner.model.plan import Plan
from planner.model.wording import amount
from planner.verdict.score import Score
from planner.work.work import Work

DEFAULT_SECONDS = 10.0
# A bound further off than this share of the cost says nothing useful about the plan.
_WIDEST_GAP_TOLD = 0.5
_LEAST_SECONDS_FOR_ONE_PASS = 1.0


@dataclass(frozen=True)
class Stop:
    """When to give up. With `iterations` and infinite `seconds`, a search gives one plan for each seed."""

    seconds: float = DEFAULT_SECONDS
    iterations: int | None = None
    requested: threading.Event = field(default_factory=threading.Event)
    # Whether to go on and share the work evenly. A study that reads only the score has no need to.
    evens: bool = True


class Stopwatch:
    """The time that a solve has taken, against its `Stop`."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        """The time since the solve began."""
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        """The seconds until the limit; negative once it is past."""
        return self.stop.seconds - self.seconds

    @property
    def fraction(self) -> float:
        """The share of the limit that is used, or 0 if there is none."""
        return 0.0 if math.isinf(self.stop.seconds) else self.seconds / max(self.stop.seconds, 1e-9)

    @property
    def cut_short(self) -> bool:
        """For methods that make one pass: even the shortest limit leaves them a second to make it in."""
        return self.stop.requested.is_set() or self.seconds > max(self.stop.seconds, _LEAST_SECONDS_FOR_ONE_PASS)

    @property
    def over(self) -> bool:
        """Whether the time is up, or a stop was asked for."""
        return self.stop.requested.is_set() or self.left <= 0


@dataclass(frozen=True)
class Progress:
    """The best so far. Building its `plan` takes time, so ask only when it will be shown."""

    fraction: float
    seconds: float
    score: Score
    plan: Callable[[], Plan]
    bound: Score | None = None


@dataclass(frozen=True)
class Solution:
    """`score` is the method's own arithmetic. No plan that keeps the pins scores below `bound`."""

    plan: Plan
    method: str
    score: Score
    bound: Score
    seconds: float
    # Warnings, such as a pin that could not be kept.
    notes: tuple[str, ...] = ()
    # Why `auto` took this method.
    why: str = ""

    @property
    def optimal(self) -> bool:
        """Whether the plan is proved best."""
        return self.score <= self.bound

    @property
    def standing(self) -> str:
        """How far the plan may be from the best, in words."""
        return standing(self.score, self.bound)


def standing(score: Score, bound: Score) -> str:
    """How far a plan may be from the best, in words."""
    if score <= bound:
        return "Proved best"
    if score.left_out > bound.left_out:
        return "The best plan found; one that serves more passengers may exist"
    if score.cost - bound.cost > _WIDEST_GAP_TOLD * score.cost:
        return "The best plan found; a better one may exist"
    if score.cost > bound.cost:
        return f"Within {amount(score.cost - bound.cost)} penalty points of the best possible"
    return "Proved best for passengers served and their waiting"


def ignore(progress: Progress) -> None:
    """The callback for callers who do not watch."""


Watcher = Callable[[Progress], None]
Solver = Callable[[Work, Stop, int, Plan, Watcher], Solution]
