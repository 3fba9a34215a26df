"""Idle escorts wait where work is likely: where passengers walk up, and at the lounges."""

from collections import defaultdict

from planner.dispatch.live.schedule import LiveSchedule
from planner.model.plan import Whereabouts
from planner.work.jobs import Journey
from planner.work.work import Work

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
        self._live, network = live, live.tables.work.network
        self._posts: list[int] = []
        self._chosen_in = -1
        self._lounges = [
            live.tables.node(area.name, place)
            for place in network.named("lounge")
            for area in network.areas_of(place)
            if area.mode == "walk"
        ]

    def fill(self, work: Work, now: int) -> list[Whereabouts]:
        """Send an idle escort to each post that has none, and the others to a post or a lounge nearby."""
        if now // _MINUTES_BETWEEN_CHOICES != self._chosen_in:
            self._chosen_in, self._posts = now // _MINUTES_BETWEEN_CHOICES, self._choose(work, now)
        workers, sent = self._live.workers, list[Whereabouts]()
        if self._posts:
            sent += workers.send_to(self._posts, now, _LEAST_STAY_MINUTES, _LONGEST_WALK_MINUTES)
        if hubs := self._lounges + self._posts:
            sent += workers.gather_at(hubs, now, _LONGEST_WALK_MINUTES)
        return sent

    def _choose(self, work: Work, now: int) -> list[int]:
        share = work.rules.walk_up_share
        counts: dict[int, float] = defaultdict(float)
        for job in work.jobs.values():
            if (
                isinstance(job, Journey)
                and job.type == "departure"
                and -_MINUTES_BACK < job.ready - now < _MINUTES_AHEAD
            ):
                has_walked_up = job.ready < (job.passenger.notified or 0) + _WALK_UP_NOTICE
                node = self._live.tables.node(job.stages[0].area, job.origin)
                counts[node] += 1.0 if has_walked_up else share / max(1 - share, 0.01)
        return sorted((one for one in counts if counts[one] >= _LEAST_WALK_UPS), key=lambda one: (-counts[one], one))
