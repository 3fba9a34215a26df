"""Idle escorts wait where work is likely: where passengers walk up, and at the lounges."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from planner.dispatch.live.schedule import LiveSchedule
from planner.model.plan import Whereabouts
from planner.work.jobs import Journey
from planner.work.work import Work

# A request is a walk-up if it comes with less notice than a short walk takes.
_WALK_UP_NOTICE = 5
# A place is a post if so many walk-ups have come, or can be expected, from so long before now to so long after.
_LEAST_WALK_UPS, _MINUTES_BACK, _MINUTES_AHEAD = 2, 180, 60
_MINUTES_BETWEEN_CHOICES = 10


class Posts:
    """Learns from the walk-ups so far, and from where known passengers set out and the rules' `walk_up_share`."""

    def __init__(self, live: LiveSchedule) -> None:
        self._live, network = live, live.tables.work.network
        self._posts = self._hubs = np.zeros(0, np.int32)
        # For each departing passenger: when they are ready, where, and how many walk-ups they stand for.
        self._departures: dict[str, tuple[int, int, float]] = {}
        self._chosen_in = -1
        self._lounges = [
            live.tables.node(area.name, place)
            for place in network.named("lounge")
            for area in network.areas_of(place)
            if area.mode == "walk"
        ]

    def learn(self, work: Work, jobs: Iterable[str]) -> None:
        """Take note of these jobs, which are new or have changed."""
        share = work.rules.walk_up_share
        for name in jobs:
            job = work.jobs.get(name)
            if isinstance(job, Journey) and job.type == "departure":
                has_walked_up = job.ready < (job.passenger.notified or 0) + _WALK_UP_NOTICE
                node = self._live.tables.node(job.stages[0].area, job.origin)
                self._departures[name] = job.ready, node, 1.0 if has_walked_up else share / max(1 - share, 0.01)
            else:
                self._departures.pop(name, None)

    def fill(self, now: int) -> Iterator[Whereabouts]:
        """Send an idle escort to each post that has none, and the others to a post or a lounge nearby."""
        if now // _MINUTES_BETWEEN_CHOICES != self._chosen_in:
            self._chosen_in, posts = now // _MINUTES_BETWEEN_CHOICES, self._choose(now)
            self._posts, self._hubs = np.array(posts, np.int32), np.array(self._lounges + posts, np.int32)
        return self._live.workers.post_idle(self._posts, self._hubs, now)

    def _choose(self, now: int) -> list[int]:
        counts: dict[int, float] = defaultdict(float)
        since, until = now - _MINUTES_BACK, now + _MINUTES_AHEAD
        for ready, node, walk_ups in self._departures.values():
            if since < ready < until:
                counts[node] += walk_ups
        return sorted((one for one in counts if counts[one] >= _LEAST_WALK_UPS), key=lambda one: (-counts[one], one))
