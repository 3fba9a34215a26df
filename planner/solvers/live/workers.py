"""When and where each worker of a live schedule comes free, as the minutes pass."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from planner.model.plan import Leg
from planner.solvers.search.encoding import set_route
from planner.solvers.search.kernel.arrays import ENTRY_JOB, NEVER, NONE, Numbers, Records, Schedule
from planner.solvers.search.tables import Row, Tables
from planner.work.jobs import Job

# The job, fixed and worth nothing, that owns every leg which only stands in the way.
IN_THE_WAY = 0
# A route's first gap.
_FIRST_GAP = 1
# What a walk to a better place to wait must leave of a gap.
_SPARE_MINUTES = 3


class LiveWorkers:
    """Changes the `records` of the workers, and the first and last entry of each route in the `schedule`."""

    def __init__(self, tables: Tables, records: Records, schedule: Schedule, walk: Numbers) -> None:
        self.schedule, self._tables, self._records, self._walk = schedule, tables, records, walk
        self._openings, self._firsts = schedule.entries[:, 0], schedule.entries[:, 1]
        self._shift_starts, self._shift_ends = records["start"].copy(), records["end"].copy()
        self._free_since = records["start"].copy()
        self._places = tables.nodes.places()
        self._have_fixed_legs: set[int] = set()

    def route(self, worker: int) -> list[Row]:
        """A worker's entries, without the start and the end of the shift."""
        return self.schedule.entries[worker, 1 : self.schedule.routes["count"][worker] - 1].tolist()

    def set_free(self, worker: int, time: int, place: str, now: int) -> None:
        """Say when and where a worker is done with what they have in hand."""
        self._openings["end"][worker], self._free_since[worker] = max(time, now), time
        self._openings["destination"][worker] = self._tables.node(self._tables.duties[worker].area, place)

    def set_fixed_legs(self, worker: int, legs: Sequence[tuple[Leg, Job | None]]) -> None:
        """Say what else a worker must do, each leg with its job if other passengers may join it."""
        if not legs and worker not in self._have_fixed_legs:
            return
        (self._have_fixed_legs.add if legs else self._have_fixed_legs.discard)(worker)
        fixed = [self._tables.entry(leg, worker, job, (IN_THE_WAY, 0, 0)) for leg, job in legs]
        others = [entry for entry in self.route(worker) if entry[ENTRY_JOB] != IN_THE_WAY]
        set_route(self.schedule, worker, sorted(fixed + others))

    def excuse_break(self, worker: int) -> None:
        """Keep no more room for a worker's break."""
        self._records["break_minutes"][worker] = 0

    def _walk_to_first(self) -> Numbers:
        return self._walk[self._openings["destination"], self._firsts["origin"]]

    def keep_to_first_legs(self) -> None:
        """On taking over a day under way: whoever had to set off for their first leg before now is on the way."""
        openings, firsts, walk = self._openings, self._firsts, self._walk_to_first()
        has_set_off = (firsts["job"] != NONE) & (openings["end"] + walk > firsts["start"])
        has_set_off &= self._free_since + walk <= firsts["start"]
        openings["destination"][has_set_off] = firsts["origin"][has_set_off]
        openings["end"][has_set_off] = np.maximum(firsts["start"], openings["end"])[has_set_off]

    def pass_minute(self, now: int) -> None:
        """An idle worker stays where they are, and sets off as late as they can. They do not turn round on the way."""
        openings, firsts, records = self._openings, self._firsts, self._records
        walk, minutes = self._walk_to_first(), records["break_minutes"]
        is_idle = openings["end"] < now
        rests_there = (minutes > 0) & (self.schedule.routes["break_gap"] == _FIRST_GAP)
        rests_there &= np.maximum(now, records["break_from"]) + minutes + walk > firsts["start"]
        sets_off = is_idle & (firsts["job"] != NONE) & (rests_there | (firsts["start"] - walk < now))
        openings["destination"][sets_off] = firsts["origin"][sets_off]
        openings["end"][is_idle] = now
        arrives = np.minimum(now - 1 + walk, firsts["start"])
        openings["end"][sets_off] = np.maximum(arrives[sets_off], now)

    def bring_up_to_date(self) -> None:
        """Start each shift when its worker is free. A break that has been pushed past its window is still owed."""
        records = self._records
        records["start"] = self._openings["end"]
        records["break_to"] = np.maximum(records["break_to"], records["start"])
        records["break_minutes"][records["start"] + records["break_minutes"] > records["end"]] = 0
        self._end_overtime()

    def have_legs(self) -> bool:
        """Whether anyone has anything still to begin."""
        return bool(np.any(self._firsts["job"] != NONE))

    def idle(self, now: int) -> Numbers:
        """The workers who are free this minute, and on shift."""
        return np.flatnonzero((self._openings["end"] == now) & (self._firsts["start"] > now))  # type: ignore[return-value]

    def breaks_due(self, now: int) -> list[Leg]:
        """The breaks that fit now. Each is taken at the first chance, as later ones may go to new requests."""
        records, idle = self._records, self.idle(now)
        minutes = records["break_minutes"][idle]
        is_due = (minutes > 0) & (records["break_from"][idle] <= now)
        is_due &= now + minutes + self._walk_to_first()[idle] <= self._firsts["start"][idle]
        return [self._break(worker, now) for worker in idle[is_due].tolist()]

    def _break(self, worker: int, now: int) -> Leg:
        duty = self._tables.duties[worker]
        place = self._places[self._openings["destination"][worker] or self._firsts["origin"][worker]]
        place = place or self._tables.work.network.areas[duty.area].places[0]
        return Leg("", "break", place, place, now, now + duty.break_minutes, duty.worker)

    def send_to(self, nodes: list[int], now: int, stay: int, longest_walk: int) -> None:
        """To each place where nobody waits, send the nearest idle worker who can `stay` there for so many minutes."""
        openings, firsts, records = self._openings, self._firsts, self._records
        near = np.flatnonzero((openings["end"] <= now + longest_walk) & (firsts["start"] >= now + stay))
        free, place, onward = openings["end"][near], openings["destination"][near], firsts["origin"][near]
        # By post, then by worker.
        there, back = self._walk[place][:, nodes].T, self._walk[nodes][:, onward]
        rest = records["break_minutes"][near] * (self.schedule.routes["break_gap"][near] == _FIRST_GAP)
        leaves = free + there + stay
        can_stay = (leaves + rest + back <= firsts["start"][near]) & (records["locked"][near] == 0)
        can_stay &= (rest == 0) | (leaves < records["break_from"][near])
        may_go = can_stay & (there <= longest_walk) & (free == now) & there.all(axis=0)
        for post in np.flatnonzero(~(can_stay & (there == 0)).any(axis=1) & may_go.any(axis=1)).tolist():
            if len(choices := np.flatnonzero(may_go[post])):
                nearest = choices[there[post, choices].argmin()]
                openings["end"][near[nearest]] = now + there[post, nearest]
                openings["destination"][near[nearest]], may_go[:, nearest] = nodes[post], False

    def gather_at(self, nodes: list[int], now: int, longest_walk: int) -> None:
        """Send each idle worker to the nearest of these places, if they have the time."""
        openings, firsts, idle = self._openings, self._firsts, self.idle(now)
        place, onward = openings["destination"][idle], firsts["origin"][idle]
        there, back = self._walk[place][:, nodes], self._walk[nodes][:, onward].T
        rest = self._records["break_minutes"][idle] * (self.schedule.routes["break_gap"][idle] == _FIRST_GAP)
        fits = now + there + back + _SPARE_MINUTES <= firsts["start"][idle, None]
        fits &= ((rest == 0) | (now + longest_walk < self._records["break_from"][idle]))[:, None]
        fits &= now + there + back + rest[:, None] <= firsts["start"][idle, None]
        minutes = np.where(fits & (there <= longest_walk), there, NEVER)
        goes = (minutes.min(axis=1) < NEVER) & there.all(axis=1) & (self._records["locked"][idle] == 0)
        openings["end"][idle[goes]] = now + minutes.min(axis=1)[goes]
        openings["destination"][idle[goes]] = np.array(nodes)[minutes.argmin(axis=1)[goes]]

    def last_to_leave(self, can_take: NDArray[np.bool_], time: int) -> int:
        """When the last shift ends among some workers, of those that begin by a time."""
        return int(self._shift_ends[can_take & (self._shift_starts <= time)].max(initial=0))

    @contextmanager
    def staying_on(self, now: int, minutes: int) -> Iterator[None]:
        """For the while, those who have not gone home may work so many minutes over."""
        for worker in np.flatnonzero(self._records["end"] >= now).tolist():
            self._set_end(worker, max(self._shift_ends[worker] + minutes, self._records["end"][worker]))
        yield
        self._end_overtime()

    def _end_overtime(self) -> None:
        """Nobody stays on for longer than the work that they already have."""
        for worker in np.flatnonzero(self._records["end"] > self._shift_ends).tolist():
            ends = [entry[1] for entry in self.route(worker)]
            self._set_end(worker, min(max([self._shift_ends[worker], *ends]), self._records["end"][worker]))

    def _set_end(self, worker: int, end: int) -> None:
        self._records["end"][worker] = end
        self.schedule.entries["start"][worker, self.schedule.routes["count"][worker] - 1] = end
