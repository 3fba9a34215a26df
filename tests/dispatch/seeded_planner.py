"""A seeded planner who runs a day through every kind of step, and checks the promises of "now" after each."""

import random
from collections import defaultdict
from itertools import pairwise

from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.dispatch import events, worker_events
from planner.dispatch.editing import pins
from planner.dispatch.editing.grabs import Grab, grab_at
from planner.dispatch.editing.moves import Mover
from planner.dispatch.fold import listed_facts
from planner.dispatch.messages import log_entry
from planner.dispatch.replan import Desk, plan_afresh, replan
from planner.dispatch.settings import CHANGE_MORE, PLAN_AGAIN
from planner.model import facts as kinds
from planner.model.airport import Drawing
from planner.model.lists import Passenger, Shift
from planner.model.log import with_entry
from planner.solvers.methods import fitting
from planner.solvers.solver import Stop
from planner.storage.project import Project, load_project, save_project
from planner.verdict.alone import alone_too_long
from planner.verdict.check import check
from planner.verdict.rebooking import to_rebook
from planner.work.record import shelters, was_never_there
from planner.work.work import Work

QUICK = Stop(float("inf"), 200)


class Planner:
    def __init__(self, day, plan, seed, folder):
        self.rng, self.file = random.Random(seed), folder / "day.gateside"
        first, last = plan.legs[0].start, plan.legs[-1].start
        self.project = Project(day, replace(plan, past=self.rng.randint(first - 10, (2 * first + last) // 3)))
        self.history, self.steps, self.network = [], [], None
        # The lists as they were loaded, and the one dispatcher that lives until the next kill.
        self.loaded, self.desk = day, Desk()
        self._judge()

    def _judge(self):
        self.work = Work(self.project.day, self.network)
        self.network, self.plan = self.work.network, self.project.plan
        self.now, self.verdict = self.plan.past, check(self.work, self.plan)

    def step(self):
        kinds = [self.move_on] * 5 + [self.drag] * 3 + [self.plan_again, self.plan_afresh, self.undo, self.kill]
        kinds += [self.delay, self.delay, self.cancel, self.gate, self.walk_up, self.no_show, self.home, self.relief]
        kinds += [self.late, self.late, self.picked_up, self.finished, self.corridor, self.edit_lists, self.edit_map]
        kinds += [self.here, self.not_here, self.lend, self.take_back, self.load_again]
        kinds += [self.rebook] * 2 * bool(to_rebook(self.verdict))
        kind = self.rng.choice(kinds)
        self.steps.append(kind.__name__)
        before, facts, corrected = self.verdict, self.project.facts, kind() or set()
        self._judge()
        self._check(before, corrected)
        self._check_facts(facts)
        self._check_care()

    def _check_facts(self, before):
        facts, rows = self.project.facts, self.work.rows
        assert facts[: len(before)] == before, self.steps
        standing = kinds.standing(facts)
        if not any(isinstance(one, kinds.TakenBack) for one in facts):
            assert listed_facts(self.work.day, facts, self.now) == [], self.steps
            latest = {one.row.id: one.time for one in standing if isinstance(one, kinds.Met)}
            assert {job: rows[job].picked_up for job in latest} == latest, self.steps
        assert all(one.row.id in rows for one in standing if isinstance(one, kinds.Asked)), self.steps

    def _check_care(self):
        """Whoever is in our care has a next step or a named alarm."""
        verdict = self.verdict
        for job, judged in verdict.jobs.items():
            if self.plan.has_begun(judged.legs[0]) and not judged.whole and not was_never_there(self.work, job):
                assert job in verdict.undone or shelters(self.work, judged.legs[-1]), (job, self.steps)
                if self.work.is_never_alone(job) and job in self.work.jobs and not shelters(self.work, judged.legs[-1]):
                    assert job in alone_too_long(verdict) or verdict.undone[job].sentence, (job, self.steps)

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

    def _adopt(self, plan, cause):
        entry = log_entry(cause, self.verdict, check(Work(self.project.day, self.network), plan))
        self.history.append(self.project)
        self.project = replace(self.project, plan=plan, out_of_date=False, log=with_entry(self.project.log, entry))

    def _follow(self, cause="", params=None):
        work, plan = self.work.updated(self.project.day), self.project.plan
        method = self.rng.choice(["auto"] * 12 + [one.name for one in fitting(work)])
        if params or method != "auto":
            found = replan(work, plan, params or CHANGE_MORE, QUICK, self.rng.randrange(99), method)
        else:
            found = self.desk.replan(work, plan, QUICK, earlier=self.verdict)
            assert found.verdict.violations == check(Work(work.day, work.network), found.verdict.plan).violations
        self._adopt(found.verdict.plan, cause)

    def _edit(self, day, cause):
        self.history.append(self.project)
        self.project = self.project.with_day(day, self.plan, out_of_date=True).after(self.project)
        self._follow(cause)

    def _happen(self, make, *arguments, **more):
        try:
            fact = make(self.work, self.plan, *arguments, **more)
        except ValueError as error:
            self.steps.append(str(error))
            return
        self.steps.append(fact.words)
        self.project, work = self.project.with_facts([fact], self.work)
        if self.rng.random() < 0.1:
            self.desk.replan(work, self.project.plan, QUICK)  # and is discarded
        if self.rng.random() < 0.1:
            self.kill()
        self._follow(fact.words, self.rng.choice([None, None, None, CHANGE_MORE]))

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

    def here(self):
        self._happen(events.is_here, job := self._passenger().id, self.now)
        return {job}

    def not_here(self):
        self._happen(events.not_here_yet, job := self._passenger().id, self.rng.choice([5, 30]))
        return {job}

    def lend(self):
        area, until = self.rng.choice(list(self.network.areas)), self.rng.choice([0, self.now + 60])
        self._happen(worker_events.lend, Shift(self._worker(), self.now, until, area))

    def take_back(self):
        if facts := kinds.standing(self.project.facts):
            self._happen(events.take_back, self.rng.choice(facts[-3:]))
        return {leg.job for leg in self.plan.legs}

    def load_again(self):
        """The morning's file takes the place of a list."""
        name = self.rng.choice(["passengers", "flights", "shifts"])
        self._edit(replace(self.work.day, **{name: getattr(self.loaded, name)}), f"The {name} are loaded again")
        # The morning's estimate may be later than a pickup that is only assumed.
        return {one.id for one in self.loaded.passengers} if name != "shifts" else None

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
        self._edit(replace(day, **changes), "The lists have changed")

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
        self._edit(replace(self.work.day, airport=airport), "The map has changed")

    def plan_again(self):
        self._follow("Plan again", PLAN_AGAIN)

    def plan_afresh(self):
        method = self.rng.choice(fitting(self.work)).name
        self.steps.append(method)
        solution = plan_afresh(method, self.work, QUICK, 0, self.plan)
        assert solution.bound <= solution.score == check(self.work, solution.plan).score
        self._adopt(solution.plan, "Plan afresh")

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
        self._adopt(rng.choice(plans), "Moved by hand")

    def undo(self):
        if not self.history:
            return None
        earlier, present = self.history.pop(), self.project
        self.project = earlier.as_of(present)
        if self.project.out_of_date or not check(Work(self.project.day), self.project.plan).valid:
            plan = self.desk.replan(self.work.updated(self.project.day), self.project.plan, QUICK).verdict.plan
            self.project = replace(self.project, plan=plan, out_of_date=False)
        return {one.id for one in earlier.day.passengers if self.project.day != present.day}

    def kill(self):
        """Only what is on disk is left."""
        save_project(self.file, self.project)
        reopened = load_project(self.file)
        assert reopened == self.project
        self.project, self.desk = reopened, Desk()
