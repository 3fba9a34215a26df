"""A seeded dispatcher who runs a day through every kind of step, and checks the promises of "now" after each."""

import random
from collections import defaultdict
from itertools import pairwise

from msgspec.structs import replace

from planner.drawing import edits
from planner.editing import events, pins, worker_events
from planner.editing.grabs import Grab, grab_at
from planner.editing.moves import Mover
from planner.files.project import Project, load_project, save_project
from planner.model.airport import Drawing
from planner.model.lists import Passenger, Shift
from planner.model.log import with_entry
from planner.replanning.messages import log_entry
from planner.replanning.replan import CHANGE_LEAST, CHANGE_MORE, REAL_GAINS, replan
from planner.solvers.methods import fitting, solve
from planner.solvers.solver import Stop
from planner.verdict.check import check
from planner.verdict.rebooking import to_rebook
from planner.work.work import Work

QUICK = Stop(float("inf"), 200)


class Dispatcher:
    def __init__(self, day, plan, seed, folder):
        self.rng, self.file = random.Random(seed), folder / "day.gateside"
        first, last = plan.legs[0].start, plan.legs[-1].start
        self.project = Project(day, replace(plan, past=self.rng.randint(first - 10, (2 * first + last) // 3)))
        self.history, self.steps, self.network = [], [], None
        self._judge()

    def _judge(self):
        self.work = Work(self.project.day, self.network)
        self.network, self.plan = self.work.network, self.project.plan
        self.now, self.verdict = self.plan.past, check(self.work, self.plan)

    def step(self):
        kinds = [self.move_on] * 5 + [self.drag] * 3 + [self.plan_again, self.plan_afresh, self.undo, self.reopen]
        kinds += [self.delay, self.delay, self.cancel, self.gate, self.walk_up, self.no_show, self.home, self.relief]
        kinds += [self.late, self.late, self.picked_up, self.finished, self.corridor, self.edit_lists, self.edit_map]
        kinds += [self.rebook] * 2 * bool(to_rebook(self.verdict))
        kind = self.rng.choice(kinds)
        self.steps.append(kind.__name__)
        before, corrected = self.verdict, kind() or set()
        self._judge()
        self._check(before, corrected)

    def _check(self, before, corrected):
        """`corrected` are the jobs of which a fact has just been recorded."""
        now, old, new = before.plan.past, set(before.plan.legs), set(self.plan.legs)
        assert self.now >= now
        assert self.verdict.violations == (), self.steps
        assert {leg for leg in old - new if leg.end <= now and leg.job not in corrected} == set(), self.steps
        begun = {(leg.job, leg.start, leg.worker) for leg in old if leg.start < now}
        assert [
            leg for leg in new - old if leg.start < now and (leg.job, leg.start, leg.worker) not in begun
            if leg.job not in corrected
        ] == [], self.steps  # fmt: skip
        if not corrected:
            assert begun <= {(leg.job, leg.start, leg.worker) for leg in new}, self.steps
        done = {job for job in before.outcomes if job in before.jobs and before.jobs[job].legs[-1].end < now}
        done = {job for job in done - corrected if job in self.work.rows and job not in self.work.not_travelling}
        # With no boarding leg to show for it, a passenger whose gate changes is taken to be still at the old one.
        if (
            before.work.rules.boarding_minutes
            and before.work.rules.min_boarding_minutes
            and before.work.rules.care != "drop"
        ):
            assert done <= self.verdict.outcomes.keys(), self.steps
        self._check_nobody_is_in_two_places()

    def _check_nobody_is_in_two_places(self):
        """Without the checker: what is to come follows on from the record, for workers and passengers alike."""
        workers, jobs = defaultdict(set), defaultdict(set)
        for leg in self.plan.legs:
            for spans in (workers[leg.worker], *([jobs[leg.job]] if leg.job else [])):
                spans.add((leg.start, leg.end, leg.origin, leg.destination))
        for spans in (*workers.values(), *jobs.values()):
            for one, following in pairwise(sorted(spans)):
                assert following[0] < self.now or one[1] <= following[0], self.steps
        for spans in jobs.values():
            for one, following in pairwise(sorted(spans)):
                assert following[0] < self.now or one[3] == following[2], self.steps

    def _adopt(self, day, plan, cause):
        entry = log_entry(cause, self.verdict, check(Work(day, self.network), plan))
        self.history.append((self.project, self.now))
        self.project = replace(self.project, day=day, plan=plan, log=with_entry(self.project.log, entry))

    def _follow(self, day, plan, cause="", appetite=CHANGE_LEAST):
        work = Work(day, self.network)
        method = self.rng.choice(["auto"] * 12 + [one.name for one in fitting(work)])
        self._adopt(day, replan(work, plan, appetite, QUICK, self.rng.randrange(99), method).verdict.plan, cause)

    def _happen(self, make, *arguments, **more):
        try:
            event = make(self.work, self.plan, *arguments, **more)
        except ValueError as error:
            self.steps.append(str(error))
            return
        self.steps.append(event.cause)
        self._follow(event.day, event.plan, event.cause, self.rng.choice([CHANGE_LEAST, CHANGE_LEAST, CHANGE_MORE]))

    def _near_now(self):
        """A leg of a job that is under way or close to it, more often than not."""
        legs = [leg for leg in self.plan.legs if leg.job in self.work.rows]
        near = [leg for leg in legs if leg.start - 15 < self.now < leg.end + 5]
        return self.rng.choice(near if near and self.rng.random() < 0.8 else legs or [None])

    def _passenger(self):
        leg = self._near_now()
        row = self.work.rows.get(leg.job) if leg and self.rng.random() < 0.9 else None
        return row if isinstance(row, Passenger) else self.rng.choice(self.work.day.passengers)

    def _flight(self):
        own = [one for one in self.work.journey_maker().flights.of(self._passenger()) if one]
        return self.rng.choice(own or self.work.day.flights)

    def _arriving_on(self, flight):
        return {one.id for one in self.work.day.passengers if one.inbound == flight.flight}

    def _worker(self):
        leg = self._near_now()
        return leg.worker if leg else "Nobody"

    def move_on(self):
        self.project = self.project.with_now(self.now + self.rng.choice([1, 2, 5, 10, 25]))

    def delay(self):
        flight = self._flight()
        self._happen(events.delay_flight, flight, self.rng.choice([-20, -5, 3, 10, 45, 180]))
        return self._arriving_on(flight)

    def cancel(self):
        self._happen(events.cancel_flight, self._flight())

    def rebook(self):
        job = self.rng.choice(list(to_rebook(self.verdict)))
        flights = [one for one in self.work.day.flights if one.direction == "departure"]
        self._happen(events.rebook, job, self.rng.choice(flights))
        return {job}

    def gate(self):
        flight = self._flight()
        self._happen(events.change_gate, flight, self.rng.choice(self.network.named("gate") or ["Z9"]))
        return self._arriving_on(flight)

    def walk_up(self):
        flight = self.rng.choice([one for one in self.work.day.flights if one.direction == "departure"])
        place = self.rng.choice(["", *self.network.places])
        self._happen(events.add_passenger, Passenger(f"New{len(self.steps)}", outbound=flight.flight, origin=place))

    def no_show(self):
        self._happen(events.no_show, self._passenger().id)

    def home(self):
        self._happen(worker_events.send_home, self._worker())

    def relief(self):
        like = self.rng.choice(self.work.day.shifts or [Shift("First", 0, 0)])
        name = self.rng.choice([self._worker(), f"Relief{len(self.steps)}"])
        self._happen(worker_events.add_shift, replace(like, worker=name, start=self.now, end=self.now + 300))

    def late(self):
        worker, has_not_met = self._worker(), self.rng.random() < 0.3
        corrected = {leg.job for leg in worker_events.last_pickups(self.work, self.plan, worker) if has_not_met}
        self._happen(worker_events.running_late, worker, self.rng.choice([2, 10, 40]), has_not_met=has_not_met)
        return corrected

    def picked_up(self):
        job, worker = self._passenger().id, self._worker()
        if job in self.verdict.jobs and self.rng.random() < 0.8:
            worker = self.verdict.jobs[job].legs[0].worker
        # Whoever the record has under way with the same workers cannot have been met yet.
        corrected = {job, *(leg.job for leg in self.plan.legs if leg.start <= self.now < leg.end)}
        self._happen(events.picked_up, job, self.now - self.rng.choice([0, 1, 4, 20]), worker)
        return corrected

    def finished(self):
        job = self._passenger().id
        self._happen(events.finished, job, self.now - self.rng.choice([0, 1, 4]))
        return {job}

    def corridor(self):
        if not isinstance(self.work.day.airport, Drawing):
            return
        corridors = self.work.day.airport.corridors
        if (closed := {one.id for one in corridors if one.closed or one.closed_until}) and self.rng.random() < 0.4:
            self._happen(events.reopen_corridors, closed)
        else:
            until = self.rng.choice([None, self.now + 10, self.now + 60])
            self._happen(events.close_corridors, {self.rng.choice(corridors).id}, until)

    def edit_lists(self):
        day, rng = self.work.day, self.rng
        gone, changed = self._passenger(), self._passenger()
        worker, rules = self._worker(), day.rules

        def with_changed(**changes):
            return {"passengers": tuple(replace(one, **changes) if one is changed else one for one in day.passengers)}

        def with_shift(change):
            return {"shifts": tuple(change(one) if one.worker == worker else one for one in day.shifts)}

        changes = rng.choice([
            {"passengers": tuple(one for one in day.passengers if one is not gone) or day.passengers},
            with_changed(codes=("WCHC",)),
            with_changed(status="cancelled"),
            {"shifts": tuple(one for one in day.shifts if one.worker != worker)},
            with_shift(lambda one: replace(one, start=one.start + 45)),
            with_shift(lambda one: replace(one, end=one.end - 120)),
            with_shift(lambda one: replace(one, break_minutes=40, capacity=1)),
            {"rules": replace(rules, loaded_factor=rules.loaded_factor + 0.5, report_minutes=90)},
            {"rules": replace(rules, care=rng.choice(["lounge", "stay", "drop"]))},
            {"rules": replace(rules, boarding_minutes=30, deplaning_minutes=8)},
            {"tasks": tuple(replace(one, start=one.start + 10) for one in day.tasks)},
        ])  # fmt: skip
        self.steps.append(f"{next(iter(changes))} {gone.id} {changed.id} {worker}")
        self._follow(replace(day, **changes), self.plan, "The lists have changed")

    def edit_map(self):
        airport, place = self.work.day.airport, self.rng.choice(self.work.day.airport.places)
        if isinstance(airport, Drawing):
            airport = self.rng.choice(
                [edits.delete(airport, {place.id}), edits.change(airport, {place.id}, x=place.x + 90)]
            )
        else:
            slower = self.rng.choice(airport.times)
            airport = replace(
                airport,
                times=tuple(replace(one, minutes=one.minutes + 6) if one is slower else one for one in airport.times),
            )
        self._follow(replace(self.work.day, airport=airport), self.plan, "The map has changed")

    def plan_again(self):
        self._follow(self.work.day, self.plan, "Plan again", REAL_GAINS)

    def plan_afresh(self):
        method = self.rng.choice(fitting(self.work)).name
        self.steps.append(method)
        solution = solve(method, self.work, QUICK, 0, self.plan)
        assert solution.bound <= solution.score == check(self.work, solution.plan).score
        self._adopt(self.work.day, solution.plan, "Plan afresh")

    def drag(self):
        rng, verdict = self.rng, self.verdict
        leg = self._near_now() if rng.random() < 0.4 else rng.choice(self.plan.legs or [None])
        from_tray = verdict.undone and rng.random() < 0.3
        if leg is None:
            return
        grab = Grab(rng.choice(list(verdict.undone))) if from_tray else grab_at(verdict, leg, alone=rng.random() < 0.2)
        mover = Mover(verdict, grab)
        offers = [*mover.takers(), mover.to_tray(), mover.swap(grab_at(verdict, rng.choice(self.plan.legs)))]
        offers += [mover.to_worker(self._worker())]
        if grab.legs:
            offers += [mover.to_time(leg.start + minutes) for minutes in (-15, -3, 4)]
        assert all(offer.sentence for offer in offers)
        plans = [offer.plan for offer in offers if offer.accepted] + [pins.set_pinned(self.plan, grab, True)]
        self.steps.append(grab)
        self._adopt(self.work.day, rng.choice(plans), "Moved by hand")

    def undo(self):
        if not self.history:
            return None
        (earlier, since), present = self.history.pop(), self.project
        self.project = earlier.as_of(present, max(since, present.log[-1].time))
        if self.project.now < present.now:
            self.project = self.project.with_now(present.now)
        if self.project.out_of_date or not check(Work(self.project.day), self.project.plan).valid:
            plan = replan(Work(self.project.day), self.project.plan, stop=QUICK).verdict.plan
            self.project = replace(self.project, plan=plan, out_of_date=False)
        # Undoing a fact takes back what it corrected, but never what has happened since.
        return {leg.job for leg in {*earlier.plan.legs} ^ {*present.plan.legs} if leg.start <= since} | {
            one.id for one in earlier.day.passengers if earlier.day != present.day
        }

    def reopen(self):
        save_project(self.file, self.project)
        reopened = load_project(self.file)
        assert reopened == self.project
        self.project = reopened
