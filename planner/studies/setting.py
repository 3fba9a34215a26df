"""What studies assume. A project keeps one set, which the stress test, a rehearsal and every staffing study share."""

from typing import Annotated

from msgspec import Meta, Struct

from planner.model.day import Day
from planner.simulation.disturbances import Disturbances
from planner.solvers.methods import AUTO


class Setting(Struct, frozen=True):
    """How a study tries its days."""

    method: str = AUTO
    disturbances: Disturbances = Disturbances()
    # Plan each day knowing how it turns out, which is the best case.
    hindsight: bool = False
    # The runs of a roster's first try. A study's other numbers of runs are multiples of it.
    runs: Annotated[int, Meta(ge=1)] = 4
    seed: int = 0
    # The share of days on which Good service or the service standard must hold.
    share: Annotated[float, Meta(gt=0, lt=1)] = 0.9
    # Whether a study goes on without the passengers whom a fault in the lists keeps from being planned.
    skips_faults: bool = False
    # Whether the planner has said if their lists hold the walk-ups.
    knows_of_walk_ups: bool = False

    def varies(self, day: Day) -> bool:
        """Whether two seeds give two days. Only passengers are disturbed."""
        return bool(day.passengers) and (not self.disturbances.calm or bool(self.disturbances.walk_ups))
