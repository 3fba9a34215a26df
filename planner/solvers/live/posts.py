"""Idle escorts wait where work is likely: where passengers walk up, and at the lounges."""

from collections import defaultdict

from planner.solvers.live.schedule import LiveSchedule
from planner.work.jobs import Journey

# A request is a walk-up if it comes with less notice than a short walk takes.
_WALK_UP_NOTICE = 5
# A place is a post if so many walk-ups have come, or can be expected, from so long before now to so long after.
_LEAST_WALK_UPS, _MINUTES_BACK, _MINUTES_AHEAD = 2, 180, 60
_MINUTES_BETWEEN_CHOICES = 10
# An escort goes only if they can stay this long, and no further than this.
_LEAST_STAY_MINUTES, _LONGEST_WALK_MINUTES = 10, 8


class Posts:
    """Learns from the walk-ups so far, and from where known passengers set out and the rules' `walk_up_share`."""

    def __init__(self, live: LiveSchedule) -> None:
        self._live = live
        share = live.tables.work.rules.walk_up_share
        self._per_known = share / max(1 - share, 0.01)
        # When, at which node, and how many.
        self._walk_ups: list[tuple[int, int, float]] = []
        self._posts: list[int] = []
        network = live.tables.work.network
        self._lounges = [
            live.tables.node(area.name, place)
            for place in network.named("lounge")
            for area in network.areas_of(place)
            if area.mode == "walk"
        ]

    def note(self, journey: Journey, now: int) -> None:
        """Take account of a request that has just become known."""
        expected = 1.0 if journey.ready < now + _WALK_UP_NOTICE else self._per_known
        if journey.type == "departure" and expected:
            node = self._live.tables.node(journey.stages[0].area, journey.origin)
            self._walk_ups.append((journey.ready, node, expected))

    def fill(self, now: int) -> None:
        """Send an idle escort to each post that has none, and the others to a post or a lounge nearby."""
        if now % _MINUTES_BETWEEN_CHOICES == 0:
            self._choose(now)
        if self._posts:
            self._live.workers.send_to(self._posts, now, _LEAST_STAY_MINUTES, _LONGEST_WALK_MINUTES)
        if hubs := self._lounges + self._posts:
            self._live.workers.gather_at(hubs, now, _LONGEST_WALK_MINUTES)

    def _choose(self, now: int) -> None:
        self._walk_ups = [one for one in self._walk_ups if one[0] > now - _MINUTES_BACK]
        counts: dict[int, float] = defaultdict(float)
        for time, node, expected in self._walk_ups:
            counts[node] += expected if time < now + _MINUTES_AHEAD else 0
        self._posts = sorted(
            (node for node in counts if counts[node] >= _LEAST_WALK_UPS), key=lambda node: -counts[node]
        )
