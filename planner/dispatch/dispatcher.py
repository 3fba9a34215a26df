"""The one dispatcher: it takes the state of a day, and says what happens next."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import compress, filterfalse
from operator import is_not
from typing import NamedTuple

from msgspec import structs

from planner.dispatch import settings
from planner.dispatch.agenda import Agenda
from planner.dispatch.held import HeldPassengers
from planner.dispatch.live.posts import Posts
from planner.dispatch.live.schedule import LiveSchedule
from planner.dispatch.orders import Answer, changed_orders
from planner.dispatch.settings import CHANGE_LEAST, DispatchParams
from planner.dispatch.state import DayState, Legs
from planner.dispatch.team import Team
from planner.model.lists import Passenger
from planner.model.plan import Leg, Whereabouts, count_begun
from planner.verdict.duty_rules import capacity, one_passenger_each, own_area
from planner.verdict.trips import trips_of
from planner.work.jobs import Duty, Job, Journey
from planner.work.work import Work

# Room in a live schedule for the requests still to come: so many times the jobs that are known, and this many more.
_ROOM_TIMES, _MORE_ROOM = 4, 400
_MOST_ROUNDS_FOR_HELD = 4
_LONG_WAIT = 30
_ITERATIONS_BETWEEN_LOOKS = 2000
# A day of fewer open jobs gets the iterations of this many.
_FEWEST_JOBS = 50


class _Seen(NamedTuple):
    """A state as the last answer left it."""

    work: Work
    now: int
    routes: dict[str, Legs]
    whereabouts: dict[str, Whereabouts]
    settled: tuple[object, ...]


def _settled(state: DayState) -> tuple[object, ...]:
    """What a live schedule is built on."""
    work = state.work
    return work.network, work.rules, work.duties, state.skipped, state.locked, state.is_under_way


class Dispatcher:
    """Mends the legs to come in a day's state, and changes little.

    It keeps a live schedule between answers, and finds what is new by comparing each state with the last. So it may be
    given the same state again and again, as a run does, or a new one each time, as the window does.
    """

    # Whether it acts as time passes, and not only on facts. Whether a leg that it has given stays while it holds.
    watches_clock = keeps_legs = False
    agenda: Agenda
    team: Team

    def __init__(self, params: DispatchParams = CHANGE_LEAST, seed: int = 0) -> None:
        self.params, self._seed = params, seed
        self._seen: _Seen | None = None

    def answer(self, state: DayState, goes_on: Callable[[int, int], bool] = lambda done, total: True) -> Answer:
        """Change the `state` to what should happen from its now on.

        A search beyond the news calls `goes_on` with the iterations done and their total, and ends if that says no.
        """
        seen, self._seen, self._goes_on = self._seen, None, goes_on
        if seen is None or not self._can_follow(seen, state):
            seen = self._take_over(state)
        agenda, team = self.agenda, self.team
        agenda.state, agenda.notes, agenda.fresh, agenda.judged = state, [], {}, {}
        moved, changed = team.moved_on(), self._changed_workers(seen)
        for duty in team.of(changed | {duty.worker for duty in moved}):
            team.locate(duty)
        told, routes = team.told(), dict(state.routes)
        new = self._review(seen, moved, changed)
        had_news = bool(agenda.fresh or agenda.held or new)
        self._bind(moved)
        agenda.live.workers.pass_time(state.now)
        self.decide()
        self._finish(routes, moved if seen.settled else [], changed)
        self._seen = _Seen(state.work, state.now, dict(state.routes), dict(state.whereabouts), _settled(state))
        return Answer(changed_orders(state, told, team.ahead, new), tuple(agenda.notes), had_news)

    def _can_follow(self, seen: _Seen, state: DayState) -> bool:
        has_room = self.agenda.live.has_room_for(len(state.work.rows))
        return seen.now <= state.now and seen.settled == _settled(state) and has_room

    def _take_over(self, state: DayState) -> _Seen:
        """Build a live schedule. Everything in the state is then new to it."""
        work, params = state.work.narrowed((), state.work.duties), self.params
        work.now = state.now if state.is_under_way else None
        if not state.is_under_way:
            params = replace(params, is_strict=True)
        live = LiveSchedule(work, _ROOM_TIMES * len(work.rows) + _MORE_ROOM, params, self._seed)
        self.agenda = Agenda(state, live, is_strict=params.is_strict, keeps_legs=self.keeps_legs)
        self.team, self._posts = Team(self.agenda), Posts(live)
        self._ranks: dict[str, int] = {}
        self._tries_at: dict[str, int] = {}
        self._recorded_ahead: set[tuple[int, str]] = set()
        self._has_just_begun = True
        self.begin()
        return _Seen(state.work, state.now, {}, {}, ())

    def begin(self) -> None:
        """Called whenever there is a new agenda."""

    def _changed_workers(self, seen: _Seen) -> set[str]:
        """Those whose legs or whereabouts are other than they were. One who has left the roster has no break."""
        state = self.agenda.state
        on_roster = state.work.duties_by_worker.keys()
        changed = _changed(seen.routes, state.routes) | _changed(seen.whereabouts, state.whereabouts)
        for gone in changed - on_roster - {""}:
            state.set_route(gone, (leg for leg in state.routes.get(gone, ()) if leg.job or leg.start < state.now))
        return changed if seen.settled else changed | on_roster

    def _review(self, seen: _Seen, moved: list[Duty], workers: set[str]) -> set[str]:
        """Have the agenda sort each job that has news, other legs, or has begun. Returns the new requests."""
        agenda, state = self.agenda, self.agenda.state
        work, now = state.work, state.now
        news, touched = _news(seen.work, work) if seen.settled else (set(), set(work.rows))
        news |= self._newly_recorded(work, touched, now)
        self._posts.learn(work, self._as_listed(news if seen.settled else touched))
        other = _other_legs(seen, state, workers)
        if state.correct(self._as_listed(news | touched | _jobs_of(other))):
            other = _other_legs(seen, state, workers := self._changed_workers(seen))
        agenda.stale_workers |= workers | _changed(seen.whereabouts, state.whereabouts)
        doubted = _jobs_of(other)
        news |= _misfits(state, self.team.of(workers), other) | self._due_whole_try()
        for job in self._as_listed(news | doubted | self._moved_on(seen, moved, touched)):
            if job not in agenda.held:
                agenda.review(job, checks=job in news or job in doubted, afresh=job in news)
        return {job for job in news if job not in seen.work.rows}

    def _newly_recorded(self, work: Work, touched: set[str], now: int) -> set[str]:
        """A list may hold a pickup or a finish that lies ahead, and counts only once now has passed it."""
        passed = {job for time, job in self._recorded_ahead if time <= now}
        self._recorded_ahead = {one for one in self._recorded_ahead | _recorded(work, touched) if one[0] > now}
        return passed

    def _as_listed(self, jobs: set[str]) -> list[str]:
        """Jobs in the order of the lists, so that no answer turns on how ids are spelt."""
        ranks = self._ranks
        if new := sorted(filterfalse(ranks.__contains__, jobs)):
            listed = self.agenda.state.work.rows if len(new) > 1 else ()
            for job in filterfalse(ranks.__contains__, (*listed, *new)):
                ranks[job] = len(ranks)
        return sorted(jobs, key=ranks.__getitem__)

    def _due_whole_try(self) -> set[str]:
        agenda = self.agenda
        return {
            job
            for job, time in agenda.lesser.items()
            if time <= agenda.state.now and self._is_near(agenda.open.get(job))
        }

    def _moved_on(self, seen: _Seen, moved: list[Duty], touched: set[str]) -> set[str]:
        """The jobs that must be sorted again though their legs hold: above all, those of which a block has begun."""
        agenda, state = self.agenda, self.agenda.state
        if not seen.settled:
            return touched
        routes = (state.route(duty) for duty in moved)
        legs = (leg for route in routes for leg in route[count_begun(route, seen.now) : count_begun(route, state.now)])
        begun = {leg.job for leg in legs if leg.job and leg not in agenda.in_hand.get(leg.job, ())}
        finished = {job for job in touched if getattr(state.work.rows.get(job), "finished", None)}
        # A pin that has found its new time is fixed again.
        return begun | (agenda.open.keys() & (finished | {*filter(agenda.later, agenda.pinned_to)}))

    def _is_near(self, job: Job | None) -> bool:
        return isinstance(job, Journey) and job.ready < self.agenda.state.now + settings.HORIZON_MINUTES

    def _bind(self, moved: list[Duty]) -> None:
        """Give the live schedule each worker's bound legs, and new ones to the passengers whose own do not hold."""
        agenda = self.agenda
        for duty in moved:
            if duty.worker not in agenda.stale_workers:
                self.team.bind(duty)
        self._take_on_held()
        # One escort at a time, so that each can go back to the legs that they had.
        while agenda.on_overtime:
            agenda.take_in_hand(next(iter(agenda.on_overtime)), is_sound=True)
            self._take_on_held()

    def _take_on_held(self) -> None:
        agenda, team, rounds = self.agenda, self.team, _MOST_ROUNDS_FOR_HELD
        while agenda.stale_workers or agenda.held:
            stale, agenda.stale_workers = agenda.stale_workers, set()
            for duty in team.of(stale):
                team.bind(duty, checks=rounds > 0)
            if agenda.held and not agenda.stale_workers:
                agenda.live.workers.pass_time(agenda.state.now)
                HeldPassengers(agenda, team).take_on()
                rounds -= 1

    def decide(self) -> None:
        """Plan the agenda's open jobs, and put their legs in the state."""
        agenda, live, params = self.agenda, self.agenda.live, self.params
        live.settle()
        due = self._insert_undone()
        # On the day, what lies far off will change again before it comes.
        changed = live.changed()
        news = live.within_horizon(changed) if agenda.state.is_under_way else len(changed)
        live.search(round(params.effort * min(news * params.iterations_per_news, params.most_iterations)))
        troubled = min(len(changed) and live.in_trouble(), settings.MOST_UNDONE_COUNTED)
        live.search(round(params.effort * (troubled * settings.ITERATIONS_PER_TROUBLE + self._first_iterations())))
        if due := self._made_room(due):
            self._last_resort(due)
        self._shorten_long_waits()
        self._search_everywhere(params.iterations_everywhere * max(len(agenda.open), _FEWEST_JOBS))
        live.workers.end_overtime()
        agenda.give(live.put_in_force(agenda.open))
        self._has_just_begun = False

    def _first_iterations(self) -> int:
        """A plan that has just been taken over may have waits that some news has made needless."""
        if not self._has_just_begun:
            return 0
        waits = self.agenda.live.waits()
        return min(waits * settings.ITERATIONS_PER_OLD_WAIT, settings.MOST_FIRST_ITERATIONS)

    def _insert_undone(self) -> list[str]:
        """Insert the jobs that have no place and are due another try. Returns those left over that still have hope."""
        agenda, live, now = self.agenda, self.agenda.live, self.agenda.state.now
        undone = live.undone()
        self._tries_at = {
            job: self._tries_at[job] for job in undone if job in self._tries_at and job not in agenda.fresh
        }
        due = [job for job in undone if self._tries_at.get(job, now) <= now]
        if due:
            live.settle(due)
        self._give_way(
            [job for job in self._still_undone(due) if agenda.is_hopeless(agenda.open[job])], agenda.fall_back
        )
        return self._still_undone(due)

    def _give_way(self, jobs: list[str], ease: Callable[[str], None]) -> None:
        """Ease some jobs that have no place, and insert them again."""
        for job in jobs:
            ease(job)
        if jobs:
            self.agenda.live.settle(self._still_undone(jobs))

    def _passengers(self, jobs: list[str]) -> list[str]:
        return [job for job in jobs if isinstance(self.agenda.open[job], Journey)]

    def _still_undone(self, jobs: list[str]) -> list[str]:
        return [job for job in jobs if job in self.agenda.open and self.agenda.live.start_of(job) is None]

    def _search_everywhere(self, total: int) -> None:
        for done in range(0, total, _ITERATIONS_BETWEEN_LOOKS):
            if not self._goes_on(done, total):
                return
            self.agenda.live.search(min(total - done, _ITERATIONS_BETWEEN_LOOKS), everywhere=True)

    def _made_room(self, due: list[str]) -> list[str]:
        """Search for room for these jobs, for longer if it is news that they have none. Returns all that are left."""
        agenda, effort = self.agenda, self.params.effort and max(self.params.effort, settings.LEAST_EFFORT_FOR_UNDONE)
        for number in range(settings.ROUNDS_FOR_UNDONE):
            left = self._still_undone(due)
            passengers = self._passengers([job for job in left if job not in self._tries_at])
            if not left or (number and not passengers):
                break
            is_far = not all(map(self._is_near, map(agenda.open.get, passengers)))
            counted = min(len(left), settings.MOST_UNDONE_COUNTED)
            agenda.live.search(round(effort * settings.ITERATIONS_PER_UNDONE * counted), everywhere=is_far)
        return self._due_or_new(due)

    def _due_or_new(self, due: list[str]) -> list[str]:
        return [job for job in self.agenda.live.undone() if job in due or job not in self._tries_at]

    def _last_resort(self, due: list[str]) -> None:
        """For a passenger who has nobody, the longest wait gives way, then the end of a shift, and then the journey."""
        agenda, live, state = self.agenda, self.agenda.live, self.agenda.state
        self._give_way(passengers := self._still_undone(self._passengers(due)), agenda.make_lenient)
        self._with_overtime(passengers)
        self._give_way(passengers := self._still_undone(passengers), agenda.fall_back)
        self._made_room([job for job in passengers if job in agenda.lesser and job in agenda.open])
        self._with_overtime(passengers)
        for job in live.undone():
            ready = live.records["ready"][live.numbers[job]]
            soonest = max(state.now + settings.MINUTES_BETWEEN_TRIES, ready - settings.HORIZON_MINUTES)
            self._tries_at[job] = soonest if job in due else self._tries_at.get(job, state.now)

    def _with_overtime(self, jobs: list[str]) -> None:
        live, state = self.agenda.live, self.agenda.state
        if not self.agenda.is_strict and (left := self._still_undone(jobs)):
            with live.workers.staying_on(state.now, state.work.rules.max_overtime):
                live.settle(left)
            live.settle()

    def _shorten_long_waits(self) -> None:
        """A little overtime may cost less than a wait for the next shift."""
        agenda, live, state = self.agenda, self.agenda.live, self.agenda.state
        looked_at = agenda.open if self.params.iterations_everywhere else agenda.fresh
        priced = (job for job in map(agenda.open.get, looked_at) if isinstance(job, Journey) and job.wait_cost)
        waiting = [job.id for job in priced if (live.start_of(job.id) or 0) > max(job.ready, state.now) + _LONG_WAIT]
        if waiting and not agenda.is_strict:
            with live.workers.staying_on(state.now, state.work.rules.max_overtime):
                self._give_way(waiting, agenda.offer_again)
            live.settle()

    def _post_idle(self) -> set[str]:
        """Returns who has been sent."""
        team, state = self.team, self.agenda.state
        posted = {word.worker: word for word in self._posts.fill(state.now)}
        state.whereabouts |= posted
        for duty in team.of(posted):
            free, rest = state.free(duty).shift, team.rests[duty.index]
            shift = structs.replace(rest.shift, start=free.start, base=free.base)
            team.rests[duty.index] = structs.replace(rest, shift=shift)
        return set(posted)

    def _finish(self, routes: dict[str, Legs], moved: list[Duty], changed: set[str]) -> None:
        """Post the idle escorts, and find the breaks their places."""
        agenda, team, state = self.agenda, self.team, self.agenda.state
        posted = self._post_idle() if state.is_under_way and not self.keeps_legs else set()
        busy = _changed(routes, state.routes) | posted | {duty.worker for duty in moved}
        for duty in team.of(busy | changed):
            if self.keeps_legs:
                team.bind(duty)
            team.place_break(duty, at_first_chance=state.is_under_way and duty.worker in busy)
            team.look_ahead(duty)
        agenda.stale_workers.clear()


def _changed(old: Mapping[str, object], new: Mapping[str, object]) -> set[str]:
    """The keys whose values differ. It is quick where both hold mostly the same objects in the same order."""
    keys = list(new)
    if keys[: len(old)] == list(old):
        keys = [*compress(keys, map(is_not, old.values(), new.values())), *keys[len(old) :]]
    else:
        keys += old.keys() - new.keys()
    return {key for key in keys if (old.get(key) or None) != (new.get(key) or None)}


def _other_legs(seen: _Seen, state: DayState, workers: set[str]) -> set[Leg]:
    """The legs that these workers have lost or gained."""
    return {leg for worker in workers for leg in {*seen.routes.get(worker, ())} ^ {*state.routes.get(worker, ())}}


def _jobs_of(legs: set[Leg]) -> set[str]:
    return {leg.job for leg in legs} - {""}


def _misfits(state: DayState, duties: list[Duty], legs: set[Leg]) -> set[str]:
    """The jobs on a trip to come with any of these legs that its worker has no room for, or cannot reach.

    The search sees neither.
    """
    found, starts = set[str](), {leg.start for leg in legs}
    for duty in duties:
        trips = trips_of(state.work, duty, [leg for leg in state.coming(duty) if leg.start in starts])
        for rule in (own_area, capacity, one_passenger_each) if trips else ():
            found.update(job for _, (trip,), _ in rule(state.work, duty, trips) for job in trip.jobs)
    return found


def _news(old: Work, new: Work) -> tuple[set[str], set[str]]:
    """The jobs that are other than they were; and with them those of which only the record has changed."""
    # The rest of a journey may have changed, though the reason why the whole cannot be planned has not.
    touched = {job for job in new.touched_since(old) if job not in new.jobs or new.jobs[job] != old.jobs.get(job)}
    return {job for job in touched if not _is_same_work(old.jobs.get(job), new.jobs.get(job))}, touched


def _recorded(work: Work, jobs: set[str]) -> set[tuple[int, str]]:
    """Each recorded pickup and finish of these jobs: the first now at which it counts, and its job."""
    rows = [row for row in map(work.rows.get, jobs) if isinstance(row, Passenger)]
    pickups = {(row.picked_up + 1, row.id) for row in rows if row.picked_up}
    return pickups | {(row.finished, row.id) for row in rows if row.finished}


def _is_same_work(old: Job | None, new: Job | None) -> bool:
    if not isinstance(old, Journey) or not isinstance(new, Journey) or old.needs != new.needs:
        return False
    return structs.replace(new, passenger=old.passenger) == old
