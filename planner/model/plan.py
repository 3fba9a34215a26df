"""Who does what, where and when."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import Literal, get_args

from msgspec import Struct

_ORDER = attrgetter("start", "end", "job", "worker", "kind")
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


class Plan(Struct, frozen=True):
    """The legs of a day, and what the planner has fixed by hand."""

    legs: tuple[Leg, ...] = ()
    # Jobs left undone on purpose, and workers whose day is not to change.
    skipped: frozenset[str] = frozenset()
    locked: frozenset[str] = frozenset()
    # After a re-plan during the day: what began before this time has happened, and is no longer judged.
    past: int | None = None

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
