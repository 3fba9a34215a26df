"""`KnownDay` under the names that `planner.studies.trials` imports."""

from planner.simulation.known_day import KnownDay


class Lists(KnownDay):
    """A `KnownDay` whose `apply_update` is also called `hear`."""

    hear = KnownDay.apply_update
