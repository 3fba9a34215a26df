"""Who does what, where and when."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Literal, get_args

from msgspec import Struct

_ORDER = attrgetter("start", "end", "job", "worker", "kind")
START, END = attrgetter("start"), attrgetter("end")
LegKind = Literal["deplane", "move", "wait", "board", "task", "break"]
LEG_KINDS: tuple[LegKind, ...] = get_args(LegKind)
# The kinds of leg that are spent at the gate, and so end when it closes.
AT_GATE = ("wait", "board")


class Leg(Struct, frozen=True, gc=False):
    """One worker's row of a plan. A break has no job."""

    job: str
    kind: LegKind
    origin: str
    destination: str
    start: int
    end: int
    worker: str
    pinned: bool = False


class Whereabouts(Struct, frozen=True, gc=False):
    """A worker comes free at this place at this time, and no sooner, whatever their earlier legs say."""

    worker: str
    start: int
    place: str


class Plan(Struct, frozen=True):
    """The legs of a day, and what the planner has fixed by hand."""

    legs: tuple[Leg, ...] = ()
    # Jobs left undone on purpose, and workers whose day is not to change.
    skipped: frozenset[str] = frozenset()
    locked: frozenset[str] = frozenset()
    # Now, once the day is under way. The legs that began before it are the record of the day.
    past: int | None = None
    whereabouts: tuple[Whereabouts, ...] = ()

    def has_begun(self, leg: Leg) -> bool:
        """Whether a leg is over or under way, and so no longer open to planning."""
        return self.past is not None and leg.start < self.past

    def by_job(self) -> dict[str, list[Leg]]:
        """The legs of each job by its id, without the breaks."""
        jobs: dict[str, list[Leg]] = defaultdict(list)
        for leg in self.legs:
            if leg.kind != "break":
                jobs[leg.job].append(leg)
        return dict(jobs)


def in_order(legs: Iterable[Leg]) -> tuple[Leg, ...]:
    """The one order in which plans hold their legs, so that equal plans compare equal."""
    return tuple(sorted(legs, key=_ORDER))


def count_begun(legs: Sequence[Leg], now: int) -> int:
    """How many of some legs, which are in order, began before now."""
    return bisect_left(legs, now, key=START)


def with_legs(legs: tuple[Leg, ...], gone: Iterable[Leg], added: Iterable[Leg]) -> tuple[Leg, ...]:
    """Legs that are in order, without some of them and with others."""
    left = list(legs)
    for leg in gone:
        left.remove(leg)
    for leg in added:
        insort(left, leg, key=_ORDER)
    return tuple(left)
