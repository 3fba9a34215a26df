"""The workers as a dispatcher follows them: when each comes free, what they are bound to, and their breaks."""

from collections.abc import Iterable, Sequence
from itertools import chain
from operator import attrgetter

import numpy as np
from msgspec.structs import replace

from planner.dispatch.agenda import Agenda
from planner.dispatch.orders import NEVER, Ahead, ahead_of
from planner.model.plan import Leg
from planner.verdict.breaks import break_place, place_break
from planner.verdict.duty_rules import duty_violations
from planner.verdict.trips import trips_of
from planner.verdict.under_way import with_break_as_can_be
from planner.verdict.violation import Violation
from planner.work.gaps import fits, gap_at, gaps_in, walk_minutes
from planner.work.jobs import Duty
from planner.work.remaining_duties import ending_at, latest_end, no_sooner_than, with_overdue_break


class Team:
    """Keeps the live schedule's workers in step with a day's state. Its lists are by the index of a duty."""

    def __init__(self, agenda: Agenda) -> None:
        self._agenda, self._live, self.duties = agenda, agenda.live, agenda.state.work.duties
        self.numbers = [self._live.tables.worker_numbers[duty.index] for duty in self.duties]
        self._by_number = np.argsort(self.numbers)
        # What is left of each duty, what lies ahead on it, and the minute after which either has changed by itself.
        self.rests: list[Duty] = list(self.duties)
        self.ahead = [Ahead([], [], NEVER, NEVER)] * len(self.duties)
        self._looked_at: list[object] = [None] * len(self.duties)
        self._due = np.zeros(len(self.duties), np.int64)
        self._told_from, self._next_starts = np.full(len(self.duties), NEVER), np.zeros(len(self.duties), np.int64)

    def of(self, workers: Iterable[str]) -> list[Duty]:
        """The duties of these workers, in order."""
        by_worker = self._agenda.state.work.duties_by_worker
        return sorted([duty for name in workers for duty in by_worker.get(name, ())], key=attrgetter("index"))

    def moved_on(self) -> list[Duty]:
        """The duties whose workers have set off or begun a leg since they were last looked at."""
        return [self.duties[index] for index in (self._due < self._agenda.state.now).nonzero()[0].tolist()]

    def locate(self, duty: Duty) -> None:
        """Work out when and where a worker comes free, and keep word of it."""
        state = self._agenda.state
        self.rests[duty.index] = state.hold(duty)
        self.look_ahead(duty)

    def look_ahead(self, duty: Duty) -> None:
        state, index = self._agenda.state, duty.index
        route, free = state.route(duty), self.rests[index].shift
        if self._looked_at[index] == (given := (state.now, free.start, free.base, route)):
            return
        self._looked_at[index] = given
        ahead = self.ahead[index] = ahead_of(state, duty, free)
        self._due[index] = next((leg.start for leg in ahead.in_hand if leg.start >= state.now), ahead.sets_off)
        self._live.workers.asked_until[self.numbers[index]] = route[-1].end if route else 0
        is_job = bool(ahead.next and ahead.next[0].job)
        self._told_from[index] = ahead.told_from if is_job else NEVER
        self._next_starts[index] = ahead.next[0].start if is_job else 0

    def told(self) -> dict[int, list[Leg]]:
        """The legs of each next job that is an order now. The live schedule is given their price."""
        state = self._agenda.state
        is_told = (self._told_from <= state.now) & state.is_under_way
        told = {index: self.ahead[index].next for index in is_told.nonzero()[0].tolist()}
        self._live.workers.set_told((self._next_starts * is_told)[self._by_number])
        self._live.look_ahead(state.now, chain(*told.values()))
        return told

    def bind(self, duty: Duty, *, checks: bool = False, is_holding: bool = False) -> None:
        """Give the live schedule a worker's bound legs. With `checks`, first take off them one that does not fit.

        A worker who `is_holding` a passenger with nowhere to go is kept from them by no pin, lock or break.
        """
        agenda, state = self._agenda, self._agenda.state
        bound = agenda.bound(state.coming(duty))
        in_hand = [leg for leg in bound if leg in agenda.in_hand.get(leg.job, ())]
        rest = with_overdue_break(state.free(duty)) if is_holding else state.free(duty)
        rest = with_break_as_can_be(state.work, rest, in_hand)
        self.rests[duty.index] = rest = _lasting_through(rest, in_hand)
        if checks and bound and self._loosen_misfit(duty, rest, bound, in_hand):
            agenda.stale_workers.add(duty.worker)
        else:
            self._set_duty(rest, in_hand if is_holding else bound, may_be_locked=not is_holding)

    def _set_duty(self, rest: Duty, bound: list[Leg], *, may_be_locked: bool) -> None:
        state = self._agenda.state
        if any(not leg.job for leg in bound):
            rest = replace(rest, break_minutes=0)
        fixed = [(leg, state.work.jobs.get(leg.job)) for leg in bound]
        is_locked = may_be_locked and rest.worker in state.locked
        self._live.workers.set_duty(self.numbers[rest.index], _lasting_through(rest, bound), fixed, locked=is_locked)

    def _loosen_misfit(self, duty: Duty, rest: Duty, bound: list[Leg], in_hand: list[Leg]) -> bool:
        """Pins give way before passengers in hand, and those in hand last before those in hand now."""
        state = self._agenda.state
        work, pinned = state.work, [leg for leg in bound if leg not in in_hand]
        longest = ending_at(rest, latest_end(work, duty, work.rules.max_overtime * state.is_under_way))
        trips = trips_of(work, rest, bound)
        faults = duty_violations(work, replace(longest, break_minutes=0), trips)
        if faults:
            why, involved = faults[0].sentence, _named_by(faults[0], bound)
        elif rest.break_minutes and all(leg.job for leg in bound) and not place_break(work, rest, trips):
            why, involved = f"{duty.worker} would have no break", pinned
        else:
            return False
        self._loosen(involved or bound[-1:], pinned, why)
        return True

    def _loosen(self, involved: list[Leg], pinned: list[Leg], why: str) -> None:
        agenda, state = self._agenda, self._agenda.state
        leg = next((leg for leg in reversed(involved) if leg in pinned), involved[-1])
        if not leg.job:
            state.set_route(leg.worker, (one for one in state.routes[leg.worker] if one != leg))
            agenda.notes.append(f"A pinned break cannot be kept: {why}")
        elif leg in pinned:
            agenda.loosen(leg.job, why)
        else:
            agenda.take_in_hand(leg.job)

    def place_break(self, duty: Duty, *, at_first_chance: bool) -> None:
        """See that a worker's break fits. Later gaps may go to new requests, so on the day the first is best."""
        state, rest = self._agenda.state, self.rests[duty.index]
        coming = state.coming(duty)
        old = [leg for leg in coming if not leg.job]
        if not (old or rest.break_minutes) or self._agenda.bound(old):
            return
        rest, legs = no_sooner_than(rest, state.now), [leg for leg in coming if leg.job]
        if len(old) == 1 and not (at_first_chance and rest.break_minutes) and self._fits(rest, legs, old[0]):
            return
        new = self._first_break(rest, legs) if rest.break_minutes else []
        if new != old:
            state.set_route(duty.worker, [*(leg for leg in state.routes.get(duty.worker, ()) if leg not in old), *new])

    def _fits(self, rest: Duty, legs: Sequence[Leg], planned: Leg) -> bool:
        area, gap = self._agenda.state.work.network.areas[rest.area], gap_at(rest, legs, planned.start - 1)
        is_as_agreed = planned.end - planned.start >= rest.break_minutes
        is_as_agreed &= not rest.break_minutes or rest.break_from <= planned.start <= rest.break_to
        return is_as_agreed and planned.origin in area and fits(area, gap, planned, planned)

    def _first_break(self, rest: Duty, legs: Sequence[Leg]) -> list[Leg]:
        work = self._agenda.state.work
        for gap in gaps_in(rest, legs, rest.break_minutes):
            walk = walk_minutes(work.network.areas[rest.area], gap.place, gap.next_place)
            if found := rest.break_start(gap.start, gap.end, walk):
                start, place = found[0], break_place(work, rest, gap, found[1])
                return [Leg("", "break", place, place, start, start + rest.break_minutes, rest.worker)]
        return []


def _lasting_through(duty: Duty, legs: list[Leg]) -> Duty:
    return ending_at(duty, max(leg.end for leg in legs)) if legs else duty


def _named_by(fault: Violation, legs: list[Leg]) -> list[Leg]:
    """The legs that a violation may speak of."""
    return [leg for leg in legs if (leg.job in fault.jobs or not leg.job) and leg.start <= (fault.time or 0)]
