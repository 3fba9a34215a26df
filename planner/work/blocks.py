"""What an itinerary is made of: blocks of steps that run without a gap, and have no times or workers yet."""

from collections.abc import Sequence

from msgspec import Struct

from planner.model.plan import Leg, LegKind

# The `after_close` of a moment that does not depend on when the gate closes.
NO_BOUND = -1_000_000_000


class RelativeTime(Struct, frozen=True, gc=False):
    """A time in a block: so long after it starts, but no sooner than so long after the gate closes."""

    after_start: int
    after_close: int = NO_BOUND

    def at(self, block_start: int, close: int) -> int:
        """The minute on which this falls, given the block's start and the gate's closing."""
        return max(block_start + self.after_start, close + self.after_close)


class Step(Struct, frozen=True, gc=False):
    """A leg before it has times and a worker. A `wait` or `board` may shrink to nothing."""

    kind: LegKind
    area: str
    origin: str
    destination: str
    start: RelativeTime
    end: RelativeTime
    crew: int = 1
    # Whether another escort is meant to take over as it starts.
    is_relief: bool = False


class Block(Struct, frozen=True, gc=False):
    """Steps that run without a gap."""

    steps: tuple[Step, ...]
    # Until the lounge or the gate is reached, or the job is over.
    minutes: int
    # The minute until which a closure is in its way.
    not_before: int = 0
    # Where the boarding is a block of its own: the most and the fewest minutes before the gate closes that it starts.
    most_lead: int = -NO_BOUND
    least_lead: int = NO_BOUND

    def start_limits(self, close: int) -> tuple[int, int]:
        """Its own earliest and latest start, whatever the job's other blocks allow."""
        return max(self.not_before, close - self.most_lead), close - self.least_lead


class Itinerary(Struct, frozen=True, gc=False):
    """One way to do a job: its blocks in order, with a stay in a lounge or at the gate between each and the next."""

    blocks: tuple[Block, ...]
    # Whether the last block is the boarding alone.
    boards_apart: bool = False

    @property
    def minutes(self) -> int:
        """The time to the gate or the job's end, lounge stays aside."""
        return sum(block.minutes for block in self.blocks)


def block_legs(job: str, block: Block, start: int, close: int, crews: Sequence[Sequence[str]]) -> list[Leg]:
    """A block's legs, given the crew of each step."""
    return [
        Leg(job, step.kind, step.origin, step.destination, begins, ends, worker)
        for step, crew in zip(block.steps, crews, strict=True)
        if (begins := step.start.at(start, close)) < (ends := step.end.at(start, close))
        for worker in crew
    ]
