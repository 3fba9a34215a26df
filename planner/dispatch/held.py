"""New legs for passengers who are with a worker now. They are jobs of the live schedule, and outweigh the others."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise
from operator import attrgetter

from msgspec.structs import replace

from planner.airport.travel.routes import route_minutes
from planner.dispatch.agenda import MOST_MINUTES_FOR_RELIEF, Agenda
from planner.dispatch.orders import NEVER
from planner.dispatch.team import Team
from planner.model.plan import AT_GATE, Leg
from planner.verdict.hours import overtime_minutes
from planner.work.gaps import walk_minutes
from planner.work.itineraries import time_window
from planner.work.jobs import Duty, Journey
from planner.work.record import first_block, is_complete, shelters, was_never_there
from planner.work.remaining_duties import latest_end
from planner.work.remaining_jobs import may_stay, rest_of_journey, urgent, way_to_shelter

# Someone at the gate is not left there if boarding is this near.
_MINUTES_NOT_WORTH_LEAVING = 10
_NUDGE = 0.05
# The search's moves for each passenger, for the first few; and so many rounds of them while anyone is kept waiting.
_ITERATIONS, _MOST_COUNTED, _ROUNDS = 20, 12, 4


class HeldPassengers:
    """Takes on all who are `held` in an agenda. Until someone does, the escort who has a passenger stays with them."""

    def __init__(self, agenda: Agenda, team: Team) -> None:
        self._agenda, self._team, self._live, self._state = agenda, team, agenda.live, agenda.state
        self._work, self._now = agenda.state.work, agenda.state.now
        self._held, agenda.held = agenda.held, {}
        self._begun = {job: list(self._state.legs[job]) for job in self._held}
        self._holders = {job: duty for job in self._held if (duty := self._holder(job))}
        # What is being planned for each, and those of them who cannot be left meanwhile.
        self._jobs: dict[str, Journey] = {}
        self._attended: set[str] = set()

    def _holder(self, job: str) -> Duty | None:
        """Of the crew that has a passenger, one who was to go on with them. None if the record has them elsewhere."""
        last, onward = self._begun[job][-1], {leg.worker for leg in self._held[job].dropped[:1]}
        crew = [leg for leg in self._begun[job] if leg.end == last.end]
        leg = next((leg for leg in crew if leg.worker in onward), last)
        duty = self._work.duty_at(leg.worker, leg.start, leg.end)
        free = self._state.free(duty).shift if duty else None
        is_there = free is not None and (free.start, free.base) == (last.end, last.destination)
        # A wait that begins after the shift would fall to the worker's next one, if they have any.
        return duty if is_there and self._work.duty_at(leg.worker, last.end, last.end + 1) == duty else None

    def take_on(self) -> None:
        """Plan them, put their legs in the state, and have the agenda sort them again."""
        holders = list({duty.index: duty for duty in self._holders.values()}.values())
        for duty in holders:
            self._team.bind(duty, is_holding=True)
        going_on = [job for job in self._held if self._goes_on(job)]
        children = list(filter(self._work.is_never_alone, going_on))
        self._see_to(children)
        self._stand_by(children)
        self._see_to([job for job in going_on if job not in children])
        self._place(self._kept_back())
        self._commit(self._unless_no_better(self._new_legs()))
        for duty in holders:
            self._release(duty)

    def _stand_by(self, children: list[str]) -> None:
        """Fix each child's start. Until then their escort is given nobody else, unless it is a child whom they hold."""
        live = self._live
        for job in filter(self._start, children):
            legs = live.legs(job)
            # Any wait counts for less than a flight, so the start must not be left open to the others.
            self._put(replace(self._jobs[job], max_wait=legs[0].start - self._jobs[job].ready), legs)
            if (duty := self._holders.get(job)) and (until := legs[0].start) > self._jobs[job].ready:
                others = [one for one in children if self._holders.get(one) != duty and self._needs(one, duty, until)]
                live.make_way(number := self._team.numbers[duty.index], until, self._held)
                live.workers.keep_until(number, until)
                self._see_to(others)

    def _needs(self, job: str, duty: Duty, before: int) -> bool:
        legs = self._live.legs(job) if self._start(job) else []
        return any(leg.worker == duty.worker and leg.start < before for leg in legs)

    def _see_to(self, jobs: list[str]) -> None:
        self._place({job: self._rest(job) for job in jobs})
        self._place({job: self._shelter(job) for job in jobs if not self._start(job)})

    def _release(self, duty: Duty) -> None:
        """A holder's overtime was for these passengers alone, and so was the freedom from locks and pins."""
        state, number = self._state, self._team.numbers[duty.index]
        self._live.workers.set_end(number, duty.shift.end)
        if duty.worker in state.locked or any(leg.job in self._agenda.kept for leg in state.route(duty)):
            self._live.make_way(number, duty.shift.end)
        self._agenda.stale_workers.add(duty.worker)

    def _goes_on(self, job: str) -> bool:
        last, whole = self._begun[job][-1], self._work.jobs.get(job)
        if job not in self._work.rows or was_never_there(self._work, job):
            return False
        if self._held[job].stay_until is None:
            return not is_complete(self._work, last, self._now)
        has_left = isinstance(whole, Journey) and whole.boards and whole.deadline <= self._now
        return not (has_left and last.origin == getattr(whole, "gate", ""))

    def _start(self, job: str) -> int | None:
        return self._live.start_of(job) if job in self._jobs else None

    def _rest(self, job: str) -> Journey | None:
        work = self._work
        rest = None if job in self._state.skipped else rest_of_journey(work, self._begun[job], self._now)
        if rest is None or self._agenda.is_hopeless(rest):
            return None
        is_at_gate = rest.origin == rest.gate
        is_near = is_at_gate and time_window(work, rest).latest_on_time <= rest.ready + _MINUTES_NOT_WORTH_LEAVING
        if is_at_gate:
            # If they are to go to a lounge, the escort who is with them may as well take them now.
            rest = replace(rest, not_before=self._now, wait_cost=rest.wait_cost or _NUDGE)
        return rest if may_stay(work, rest) and not is_near else self._attend(replace(rest, limits=()))

    def _shelter(self, job: str) -> Journey | None:
        work, last, (dropped, until, _) = self._work, self._begun[job][-1], self._held[job]
        end = dropped[-1] if dropped else replace(last, end=until or last.end)
        stays_until = end.end if end.kind == "wait" and shelters(work, end) else None
        way = way_to_shelter(work, last, self._now, stays_until)
        return way and self._attend(way)

    def _attend(self, journey: Journey) -> Journey:
        """A journey that must begin before the passenger's escort has to leave them."""
        self._attended.add(journey.id)
        return replace(urgent(journey), max_wait=max(self._must_leave(journey) - journey.ready, 0))

    def _must_leave(self, journey: Journey) -> int:
        if (duty := self._holders.get(journey.id)) is None:
            return journey.deadline
        if journey.never_alone:
            return self._longest_stay(duty)
        return latest_end(self._work, duty, self._work.rules.max_overtime)

    def _longest_stay(self, duty: Duty) -> int:
        """Even someone who has been sent home does not leave a child."""
        return latest_end(
            self._work, replace(duty, shift=replace(duty.shift, ends_firmly=False)), MOST_MINUTES_FOR_RELIEF
        )

    def _kept_back(self) -> dict[str, Journey | None]:
        """An escort sets out with one passenger only once those whom others are to take over have gone."""
        own, leaves = [], defaultdict[int, int](int)
        for job in (job for job in self._holders if job in self._attended and self._start(job)):
            legs, duty = self._live.legs(job), self._holders[job]
            if any(leg.worker == duty.worker and leg.start == legs[0].start for leg in legs):
                own.append((job, legs[0].start, duty.index))
            else:
                leaves[duty.index] = max(leaves[duty.index], legs[0].start)
        late = ((self._jobs[job], leaves[index]) for job, start, index in own if start < leaves[index])
        kept = [replace(journey, not_before=time) for journey, time in late]
        return {one.id: one for one in kept if not one.never_alone and not self._agenda.is_hopeless(one)}

    def _place(self, journeys: dict[str, Journey | None]) -> None:
        """Put journeys in the live schedule, and search until they begin at once or the rounds are used up."""
        for job, journey in journeys.items():
            self._live.drop(job)
            self._jobs.pop(job, None)
            if journey:
                self._put(journey)
        if new := [job for job in self._live.undone() if job in journeys]:
            self._search_for(new)
        if over := [job for job in new if job in self._attended and overtime_minutes(self._work, self._live.legs(job))]:
            self._relieve(over)

    def _search_for(self, jobs: list[str]) -> None:
        live, holders = self._live, [self._team.numbers[duty.index] for duty in self._holders.values()]
        with live.workers.staying_on(self._now, self._work.rules.max_overtime, holders):
            live.settle(jobs)
            live.settle(live.undone())
            for _ in range(_ROUNDS):
                live.search(_ITERATIONS * min(len(jobs), _MOST_COUNTED))
                if not any(map(self._is_kept_waiting, jobs)):
                    break
            if not self._agenda.is_strict and (stuck := list(filter(self._is_stuck, jobs))):
                self._with_overtime(stuck)

    def _is_stuck(self, job: str) -> bool:
        return not self._start(job) or (self._jobs[job].never_alone and self._is_kept_waiting(job))

    def _relieve(self, jobs: list[str]) -> None:
        """Try without overtime. An escort goes home only once all theirs are taken over, which no move finds."""
        live, found = self._live, {job: self._live.legs(job) for job in jobs}
        for job in jobs:
            self._put(self._jobs[job])
        live.workers.end_overtime()
        live.settle(jobs)
        if any(map(self._is_kept_waiting, jobs)):
            with live.workers.staying_on(self._now, self._work.rules.max_overtime):
                for job in jobs:
                    self._put(self._jobs[job], found[job])
                live.settle()

    def _with_overtime(self, jobs: list[str]) -> None:
        live, found = self._live, {job: self._live.legs(job) for job in jobs}
        with live.workers.staying_on(self._now, self._work.rules.max_overtime):
            for job in jobs:
                self._put(self._jobs[job])
            live.settle(jobs)
            for job in jobs:
                if found[job] and (self._start(job) or NEVER) > found[job][0].start:
                    self._put(self._jobs[job], found[job])
            live.settle()

    def _put(self, journey: Journey, legs: Sequence[Leg] = ()) -> None:
        job, last = journey.id, self._begun[journey.id][-1]
        self._jobs[job] = journey
        crew = [replace(leg, kind="wait", origin=last.destination) for leg in self._begun[job] if leg.end == last.end]
        self._live.put(journey, legs, crew + self._held[job].dropped, is_pinned=job in self._agenda.pinned_to)
        self._live.tell(job)
        if job in self._attended and not legs and (duty := self._holders.get(job)):
            stays = journey.boards and not self._work.may_use_lounges(journey)
            until = journey.deadline if stays else journey.ready + route_minutes(journey.stages) + journey.stay_minutes
            self._live.make_way(self._team.numbers[duty.index], until, self._held)

    def _is_kept_waiting(self, job: str) -> bool:
        start = self._start(job)
        return start is None or (
            job in self._attended and start > max(self._jobs[job].ready, self._jobs[job].not_before)
        )

    def _new_legs(self) -> dict[str, list[Leg]]:
        """All the legs of each passenger, as the live schedule now has them."""
        onward = {job: self._live.legs(job) if self._start(job) else [] for job in self._held}
        standing, found = self._standing(onward), {}
        were_cut = {job for job, held in self._held.items() if held.stay_until is not None}
        joined = _joined_up(self._begun, {job: standing[job] + onward[job] for job in onward}, were_cut, self._now)
        for job, (begun, coming) in joined.items():
            is_broken_off = job in were_cut and begun[-1].end == self._now and self._goes_on(job)
            found[job] = (_not_boarded(begun) if is_broken_off else begun) + coming
        return found

    def _unless_no_better(self, new: dict[str, list[Leg]]) -> dict[str, list[Leg]]:
        """Legs that were sound but for their overtime stay, unless the new ones take everyone on with less."""
        old = {job: held.sound for job, held in self._held.items() if held.sound}
        if len(old) < len(new):
            return new
        was, becomes = (overtime_minutes(self._work, chain(*legs.values())) for legs in (old, new))
        is_short = any(self._is_complete(old[job]) > self._is_complete(new[job]) for job in old)
        is_short |= any(new[job][-1].end < old[job][-1].end and not self._is_complete(new[job]) for job in old)
        return new if becomes < was and not is_short else old

    def _is_complete(self, legs: list[Leg]) -> bool:
        return is_complete(self._work, legs[-1], self._now)

    def _commit(self, legs: dict[str, list[Leg]]) -> None:
        self._state.set_legs(legs)
        self._agenda.stale_workers.update(leg.worker for leg in chain(*legs.values()) if leg.end >= self._now)
        for job in legs:
            self._agenda.review(job, checks=False)

    def _standing(self, onward: dict[str, list[Leg]]) -> dict[str, list[Leg]]:
        """The waits of each escort with their passengers, cut into trips wherever one of those is taken on."""
        ends: dict[int, dict[str, int]] = defaultdict(dict)
        for job, duty in self._holders.items():
            if job in self._attended:
                bound = self._bound(onward, duty, has_child=self._work.is_never_alone(job))
                ends[duty.index][job] = min(self._taken_on(job, duty, onward[job]), self._called_away(job, duty, bound))
        waits: dict[str, list[Leg]] = {job: [] for job in onward}
        for index, by_job in ends.items():
            self._live.make_way(self._team.numbers[index], max(by_job.values()), self._held)
            for job, end in by_job.items():
                last, worker = self._begun[job][-1], self._team.duties[index].worker
                cuts = sorted({last.end, *(time for time in by_job.values() if last.end < time <= end)})
                waits[job] = [
                    Leg(job, "wait", last.destination, last.destination, *span, worker) for span in pairwise(cuts)
                ]
        return waits

    def _bound(self, onward: dict[str, list[Leg]], holder: Duty, *, has_child: bool) -> list[Leg]:
        """The legs that may call a holder away: the first ones `onward`, and any others in hand.

        For a child, the holder takes over nobody: those legs then no longer fit, and are planned again.
        """
        route = self._state.route(holder)
        in_hand = [leg for leg in route if leg in self._agenda.in_hand.get(leg.job, ()) and leg.start >= self._now]
        if has_child:
            present = {leg.job for leg in route if leg.start < self._now <= leg.end}
            in_hand = [leg for leg in in_hand if leg.job in present]
        return [*chain(*(first_block(legs) for legs in onward.values() if legs)), *in_hand]

    def _taken_on(self, job: str, holder: Duty, legs: list[Leg]) -> int:
        """With nobody to take them on, only a child is stayed with: for as long as their escort may be asked to."""
        if legs:
            return legs[0].start
        return latest_end(self._work, holder, self._work.rules.max_overtime) if self._work.is_never_alone(job) else 0

    def _called_away(self, job: str, holder: Duty, bound: list[Leg]) -> int:
        area, place = self._work.network.areas[holder.area], self._begun[job][-1].destination
        leaves = (leg.start - walk_minutes(area, place, leg.origin) for leg in bound if leg.worker == holder.worker)
        return min(leaves, default=self._longest_stay(holder))


def _not_boarded(begun: list[Leg]) -> list[Leg]:
    """A boarding that is broken off did not board the passenger."""
    return [replace(leg, kind="wait") if leg.kind == "board" and leg.end == begun[-1].end else leg for leg in begun]


def _stays_ending(legs: list[Leg], now: int) -> list[Leg]:
    return [leg for leg in legs if leg.end == now and leg.kind in AT_GATE]


def _carrying_on(ended: dict[str, list[Leg]], starting: dict[str, list[Leg]], were_cut: set[str]) -> set[str]:
    """The jobs whose stay goes on with the same workers, as do those of all whom these workers have with them."""
    part, worker = attrgetter("kind", "origin", "worker"), attrgetter("worker")
    joins = {job for job in were_cut if {*map(part, ended[job])} == {*map(part, starting[job])}}
    while busy := {leg.worker for job in ended.keys() - joins for leg in ended[job] + starting[job]}:
        if joins == (joins := {job for job in joins if busy.isdisjoint(map(worker, ended[job]))}):
            break
    return joins


def _joined_up(
    begun: dict[str, list[Leg]], onward: dict[str, list[Leg]], were_cut: set[str], now: int
) -> dict[str, tuple[list[Leg], list[Leg]]]:
    """Where the same people only carry on with a stay that was cut short, the legs under way end later instead."""
    ended = {job: _stays_ending(legs, now) for job, legs in begun.items()}
    starting = {job: [leg for leg in legs if leg.start == now] for job, legs in onward.items()}
    joins = _carrying_on(ended, starting, were_cut)
    joined = {job: (legs, onward[job]) for job, legs in begun.items()}
    for job in joins:
        longer = [replace(leg, end=starting[job][0].end) if leg in ended[job] else leg for leg in begun[job]]
        joined[job] = longer, onward[job][len(starting[job]) :]
    return joined
