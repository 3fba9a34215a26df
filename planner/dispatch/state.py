"""The state of a day: its work as the facts have it, its record, and the legs that are planned to come."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from operator import eq

from msgspec.structs import replace

from planner.dispatch.fold import Lists
from planner.model import facts as kinds
from planner.model.facts import Fact
from planner.model.lists import Flight, Passenger
from planner.model.plan import END, Leg, Plan, Whereabouts, count_begun, in_order, with_legs
from planner.work import corrections
from planner.work.jobs import Duty, Journey
from planner.work.record import Progress, first_block, is_past, last_begun_block, progress_of
from planner.work.remaining_duties import duty_after, no_sooner_than, on_the_way
from planner.work.work import Work

Legs = tuple[Leg, ...]
_OF_ONE_ROW = (kinds.RowFact, kinds.TripEnds)


class DayState:
    """A plan, held so that facts and answers can change it a job at a time.

    The legs that began before `now` are the record. Before the day, now lies before everything.
    """

    def __init__(self, work: Work, plan: Plan) -> None:
        self.work, self.skipped, self.locked = work, plan.skipped, plan.locked
        self._lists, self.is_under_way = Lists(work.day), plan.past is not None
        starts = [*(duty.shift.start for duty in work.duties), *(leg.start for leg in plan.legs[:1])]
        self.now = min(starts, default=0) if plan.past is None else plan.past
        self.whereabouts = {word.worker: word for word in plan.whereabouts}
        jobs, routes = defaultdict(list), defaultdict(list)
        for leg in in_order(plan.legs):
            jobs[leg.job].append(leg)
            routes[leg.worker].append(leg)
        # In order, by job and by worker. A tuple is replaced whenever it changes.
        self.legs: dict[str, Legs] = {job: tuple(legs) for job, legs in jobs.items() if job}
        self.routes: dict[str, Legs] = {worker: tuple(legs) for worker, legs in routes.items()}

    def plan(self) -> Plan:
        """The state as a plan, with word of those workers whose legs do not show where they are."""
        legs = in_order(leg for route in self.routes.values() for leg in route)
        words = tuple(word for _, word in sorted(self.whereabouts.items()) if self._is_needed(word))
        return Plan(legs, self.skipped, self.locked, self.now if self.is_under_way else None, words)

    def _is_needed(self, word: Whereabouts) -> bool:
        duty = self.work.duty_at(word.worker, word.start, word.start)
        return duty is not None and self.free(duty) != self._free(duty, ())

    def progress(self, job: str) -> Progress:
        return progress_of(self.legs.get(job, ()), self.now)

    def route(self, duty: Duty) -> Legs:
        """A duty's legs in order, with its break."""
        work, worker = self.work, duty.shift.worker
        legs = self.routes.get(worker, ())
        if len(work.duties_by_worker[worker]) == 1:
            return legs
        return tuple(leg for leg in legs if work.duty_at(leg.worker, leg.start, leg.end) == duty)

    def coming(self, duty: Duty) -> Legs:
        """Those of a duty's legs that have not begun."""
        route = self.route(duty)
        return route[count_begun(route, self.now) :]

    def free(self, duty: Duty) -> Duty:
        """The rest of a duty: a shift that starts when and where its worker comes free, and no sooner than now."""
        word = self.whereabouts.get(duty.worker)
        return self._free(duty, (word,) if word else ())

    def _free(self, duty: Duty, words: Sequence[Whereabouts]) -> Duty:
        now, route = self.now, self.route(duty)
        begun, whole = count_begun(route, now), self.routes.get(duty.worker, ())
        rest = on_the_way(self.work, duty_after(self.work, duty, route[:begun], words), route[begun:], now)
        # Overtime may run into the same worker's next shift.
        return no_sooner_than(rest, now if route is whole else max(now, _busy_until(whole, now)))

    def hold(self, duty: Duty) -> Duty:
        """As `free`, and keep word of where the worker is walking to, which a change of their next leg would hide."""
        free, now = self.free(duty), self.now
        shift = free.shift
        is_on_shift = free.under_way and shift.base and now <= shift.start < shift.end
        if is_on_shift and _busy_until(self.routes.get(shift.worker, ()), now) < now:
            self.whereabouts[shift.worker] = Whereabouts(shift.worker, shift.start, shift.base)
        return free

    def set_legs(self, jobs: Mapping[str, Iterable[Leg]]) -> None:
        """Give jobs these legs in the place of all that they had."""
        added: dict[str, list[Leg]] = defaultdict(list)
        gone: dict[str, list[Leg]] = defaultdict(list)
        for job, given in jobs.items():
            old, new = self.legs.get(job, ()), in_order(given)
            if new != old:
                self.legs[job] = new
                # Mostly the record stays, and with it the routes of those who are only in that.
                same = len(list(takewhile(bool, map(eq, old, new))))
                for legs, by_worker in ((old[same:], gone), (new[same:], added)):
                    for leg in legs:
                        by_worker[leg.worker].append(leg)
        for worker in gone | added:
            self.routes[worker] = with_legs(self.routes.get(worker, ()), gone[worker], added[worker])

    def set_route(self, worker: str, legs: Iterable[Leg]) -> None:
        """For a change of break. The legs of jobs change through `set_legs`."""
        if (route := in_order(legs)) != self.routes.get(worker, ()):
            self.routes[worker] = route

    def take(self, facts: Sequence[Fact]) -> None:
        """Fold facts into the lists and the record. What is planned to come is left for a dispatcher to mend."""
        self._write(facts)
        for fact in facts:
            self._follow(fact)
        self.correct(fact.row.id for fact in facts if isinstance(getattr(fact, "row", None), Passenger))  # type: ignore[union-attr]

    def _write(self, facts: Sequence[Fact]) -> None:
        day, written = self._lists.take(facts), self._lists.written
        if len(day.flights) != len(self.work.day.flights) or not all(isinstance(one, _OF_ONE_ROW) for one in facts):
            self.work = self.work.updated(day)
        elif written:
            # Most facts change a row or none, and comparing the whole lists would take longer than the rest.
            rows = {new.id: new for _, new in written if not isinstance(new, Flight)}
            self.work = self.work.with_rows(
                day, [pair for pair in written if isinstance(pair[1], Flight)], rows.values()
            )

    def _follow(self, fact: Fact) -> None:
        match fact:
            case kinds.Met() if fact.worker:
                self._meet(fact)
            case kinds.Left(row=row) | kinds.TaskDone(row=row):
                self.set_legs({row.id: corrections.ended_at(self.legs.get(row.id, ()), fact.time, self.now)})
            case kinds.Amended(row=row, new=new) if new.outbound != row.outbound:
                # A pin would hold them to what was planned for the old flight.
                self.set_legs({row.id: [replace(leg, pinned=False) for leg in self.legs.get(row.id, ())]})
                self.skipped -= {row.id}
            case kinds.TripEnds():
                self._lengthen(fact.worker, fact.start, fact.minutes)
            case kinds.WorkerLate():
                self.set_legs({job: self._before_taken_on(job, fact.worker) for job in fact.not_met})
                self.whereabouts[fact.worker] = Whereabouts(fact.worker, fact.expected, fact.place)
            case kinds.WorkerOff():
                self.locked -= {fact.worker}
            case kinds.TakenBack():
                self._take_back(fact.fact)

    def _meet(self, fact: kinds.Met) -> None:
        job, worker = fact.row.id, fact.worker
        # A pickup in this very minute has begun.
        self.now = max(self.now, fact.time + 1)
        self.set_legs({job: corrections.met_by(self.work, job, self.legs.get(job, ()), worker, fact.time)})
        if (word := self.whereabouts.get(worker)) and word.start > fact.time:
            del self.whereabouts[worker]

    def _take_back(self, fact: Fact) -> None:
        """The legs that a mistaken fact has moved stay as assumed, unless they cannot have happened."""
        match fact:
            case kinds.Met(due=due) if due is None or due >= self.now:
                self.set_legs({fact.row.id: ()})
            case kinds.TripEnds():
                self._lengthen(fact.worker, fact.start, -fact.minutes)
            case kinds.WorkerLate():
                self.whereabouts.pop(fact.worker, None)

    def _lengthen(self, worker: str, start: int, minutes: int) -> None:
        route = self.routes.get(worker, ())
        trip = [leg for leg in route if leg.start == start and leg.job and leg.end >= self.now]
        if trip:
            end = max(trip[0].end + minutes, self.now)
            jobs = {leg.job for leg in trip}
            self.set_legs({job: corrections.with_end(self.legs[job], trip[0], end, route) for job in sorted(jobs)})

    def _before_taken_on(self, job: str, worker: str) -> list[Leg]:
        """A job's legs up to where a worker is last shown to have met the passenger, or taken them over."""
        legs = self.legs.get(job, ())
        since = next((leg.start for leg in last_begun_block(legs, self.now) if leg.worker == worker), self.now)
        return [leg for leg in legs if leg.start < since]

    def correct(self, jobs: Iterable[str]) -> bool:
        """Bring these jobs' record into line with their rows, and say whether it had to change."""
        old = {job: self.legs.get(job, ()) for job in jobs} if self.is_under_way else {}
        found = ((job, corrections.correction(self.work, job, list(legs), self.now)) for job, legs in old.items())
        changed = {job: one.legs for job, one in found if one}
        self.set_legs(changed)
        for job, legs in changed.items():
            if legs:
                self._strike_out_clashes(legs, min(leg.start for leg in (*old[job][:1], legs[0])))
            else:
                self._leave_standing(old[job])
                self.put_off(job, old[job])
        return bool(changed)

    def _strike_out_clashes(self, legs: list[Leg], since: int) -> None:
        """A worker who turns out to be with a passenger now cannot have gone on to whatever was to follow."""
        now, job = self.now, legs[0].job
        for worker in sorted({leg.worker for leg in first_block(legs) if leg.start < now < leg.end} - {""}):
            present = [leg for leg in self.routes[worker] if leg.start < now < leg.end and leg.job != job]
            self.set_route(worker, (leg for leg in self.routes[worker] if leg.job or leg not in present))
            for other in filter(None, (leg.job for leg in present)):
                self._strike_out_block(other, since)

    def _strike_out_block(self, job: str, since: int) -> None:
        """Strike out a job's last block to have begun, if that was later than `since` and is only assumed."""
        block = last_begun_block(self.legs[job], self.now)
        start = block[0].start if block else since
        if start > since and getattr(self.work.rows.get(job), "picked_up", None) != start:
            self.set_legs({job: [leg for leg in self.legs[job] if leg.start < start]})

    def put_off(self, job: str, legs: Sequence[Leg]) -> None:
        """Give a passenger who is still to be met these legs, no sooner than now, so as to remember their escorts."""
        journey = self.work.jobs.get(job)
        if isinstance(journey, Journey) and not is_past(journey.passenger.finished, self.now + 1):
            late = max(self.now, journey.ready, legs[0].start) - legs[0].start
            self.set_legs({job: [replace(leg, start=leg.start + late, end=leg.end + late) for leg in legs]})

    def _leave_standing(self, struck_out: Legs) -> None:
        """Those who went for someone who was not there are at that place, unless they have gone on."""
        for leg in struck_out:
            has_gone_on = any(leg.start < one.start < self.now for one in self.routes.get(leg.worker, ()))
            if leg.start == struck_out[0].start < self.now and not has_gone_on:
                self.whereabouts[leg.worker] = Whereabouts(leg.worker, self.now, leg.origin)


def _busy_until(route: Legs, now: int) -> int:
    """When the legs that have begun end; with none, before now."""
    return max(map(END, route[: count_begun(route, now)]), default=now - 1)
