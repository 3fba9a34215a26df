"""News on a day under way, in the window: how soon it is answered, how much changes, and who fares worse for it."""

import os
import random
import time
from statistics import median

import planner
from planner.dispatch import events, worker_events
from planner.dispatch.messages import jobs_changing_hands
from planner.dispatch.replan import plan_afresh
from planner.model.lists import Passenger
from planner.solvers.methods import warm_up
from planner.solvers.solver import Stop
from planner.verdict.check import check
from tests.benchmarks.bench import SFO, heading, planned, row, timed
from tests.ui.user import User, Waiter
from ui.application import keep_responsive, start_application
from ui.day.replan_dialog import ReplanDialog

EVENTS = 55
LONG_WAIT = 30


class Draw:
    """Events of each kind, about the flights, passengers and workers of the hour around a time."""

    def __init__(self, scene, seed):
        self.rng, self.scene, self.work, self.plan = random.Random(seed), scene, scene.work, scene.verdict.plan
        self.now, legs = self.plan.past, self.plan.legs
        self.soon = [leg for leg in legs if leg.job and self.now - 10 <= leg.start <= self.now + 60]

    def passenger(self, first=-10, last=60):
        jobs = [job for job in self.work.jobs.values() if hasattr(job, "ready")]
        return self.rng.choice([job for job in jobs if first <= job.ready - self.now <= last] or jobs).passenger

    def flight(self, direction):
        maker, rows = self.work.journey_maker(), self.work.rows
        jobs = [rows[leg.job] for leg in self.soon if isinstance(rows[leg.job], Passenger)]
        flights = [flight for one in jobs if (flight := maker.flights.of(one).on(direction))]
        return self.rng.choice([one for one in flights if one.time > self.now - 10] or flights)

    def worker(self):
        return self.rng.choice([leg for leg in self.soon if leg.start < self.now + 15]).worker

    def arrival_late(self):
        return events.delay_flight(self.work, self.plan, self.flight("arrival"), self.rng.randint(10, 90))

    def departure_late(self):
        return events.delay_flight(self.work, self.plan, self.flight("departure"), self.rng.randint(10, 90))

    def gate_changed(self):
        flight = self.flight(self.rng.choice(["arrival", "departure"]))
        pier = [gate for gate in self.work.network.named("gate") if gate[0] == flight.gate[0] and gate != flight.gate]
        return events.change_gate(self.work, self.plan, flight, self.rng.choice(pier))

    def cancelled(self):
        return events.cancel_flight(self.work, self.plan, self.flight("departure"))

    def walk_up(self):
        like = self.passenger(30, 90)
        new = Passenger(
            f"Walk-up {self.now}",
            codes=like.codes,
            outbound=like.outbound,
            inbound="" if like.outbound else like.inbound,
        )
        return events.add_passenger(self.work, self.plan, new)

    def no_show(self):
        return events.no_show(self.work, self.plan, self.passenger(-10, 5).id)

    def sent_home(self):
        return worker_events.send_home(self.work, self.plan, self.worker())

    def escort_late(self):
        return worker_events.running_late(self.work, self.plan, self.worker(), self.rng.randint(5, 30))

    def picked_up_late(self):
        legs = self.plan.by_job()[self.passenger(-15, -5).id]
        return events.picked_up(self.work, self.plan, legs[0].job, self.now - 1, legs[0].worker)

    def corridor_closed(self):
        leg = self.rng.choice([leg for leg in self.soon if leg.kind == "move" and leg.origin != leg.destination])
        area, pace = self.work.duties_by_worker[leg.worker][0].area, self.work.jobs[leg.job].pace
        points = self.work.network.path(area, leg.origin, leg.destination, pace).points
        on_the_way = {point.id for point in points}
        corridors = [one.id for one in self.work.day.airport.corridors if {one.start, one.end} <= on_the_way]
        until = self.rng.choice([None, self.now + self.rng.randint(20, 60)])
        return events.close_corridors(self.work, self.plan, {self.rng.choice(corridors)}, until)

    def main_corridor_closed(self):
        """The open corridor with most traffic in the day, for 45 minutes."""
        traffic = {frozenset(point.id for point in ends): trips for ends, trips in self.scene.timeline.traffic.items()}
        corridors = [one for one in self.work.day.airport.corridors if not one.closed and not one.closed_until]
        busiest = max(corridors, key=lambda one: traffic.get(frozenset((one.start, one.end)), 0))
        return events.close_corridors(self.work, self.plan, {busiest.id}, self.now + 45)


KINDS = (
    Draw.arrival_late, Draw.departure_late, Draw.gate_changed, Draw.cancelled, Draw.walk_up, Draw.no_show,
    Draw.sent_home, Draw.escort_late, Draw.picked_up_late, Draw.corridor_closed, Draw.main_corridor_closed,
)  # fmt: skip


def drawn_fact(scene, seed):
    """A fact of the seed's kind. One that cannot happen is drawn again."""
    for attempt in range(20):
        try:
            return KINDS[seed % len(KINDS)](Draw(scene, f"{seed} {attempt}"))
        except (ValueError, IndexError, KeyError):
            continue
    raise AssertionError(f"no event for seed {seed}")


def answered(user, watch, fact):
    """The seconds until a fact's answer is shown and until the chart has it; and the project with only the fact."""
    shown, replanner = [], user.window.day.replanner
    replanner.runner.progressed.connect(note := lambda _: shown.append(time.perf_counter()))
    began = time.perf_counter()
    replanner.record([fact])
    project = user.document.project
    watch.waitUntil(lambda: len(shown) > 1)
    replanner.runner.progressed.disconnect(note)
    if user.document.previewing:
        user.dialog(ReplanDialog).accept()
    user.settle()
    return shown[0] - began, shown[1] - began, project


def worse_off(verdict, afresh):
    """The passengers who are dropped or wait long, and whom the plan made afresh serves sooner."""
    return [
        job
        for job, better in afresh.outcomes.items()
        if job not in verdict.outcomes or verdict.outcomes[job].wait > max(LONG_WAIT, better.wait)
    ]


def news(bench):
    """One piece of news after another through a day, beside a program's call and planning the rest afresh for 2 s."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    start_application()
    warm_up("search")
    user, first = User(watch := Waiter()), planned(bench.work(SFO), "search", 10)[1]
    user.window.resize(1600, 1000)
    keep_responsive(user.window)
    user.open(first.work.day, first.plan)
    # Busy times have more news, as they have more to go wrong.
    legs, results = first.plan.legs, {kind: [] for kind in KINDS}
    for seed in range(EVENTS):
        user.document.move_now(legs[len(legs) * (seed + 3) // (EVENTS + 6)].start)
        user.settle()
        stood = user.document.own_scene
        *seconds, asked = answered(user, watch, drawn_fact(stood, seed))
        verdict = user.document.own_scene.verdict
        called = timed(lambda asked=asked: planner.plan_day(asked.day, start=asked.plan))[1]
        afresh = check(verdict.work, plan_afresh("auto", verdict.work, Stop(2), 0, asked.plan).plan)
        assert verdict.valid and afresh.valid
        moved = [len(jobs_changing_hands(stood.verdict.plan, one.plan)) for one in (verdict, afresh)]
        results[KINDS[seed % len(KINDS)]].append((*seconds, called, *moved, len(worse_off(verdict, afresh))))
    user.close_all()
    heading(
        f"{EVENTS} pieces of news on SFO", "News", "Seconds to the answer, median and most",
        "To the new chart", "`plan_day`: median",
        "Jobs changing hands, median and most", "Afresh, median", "Worse off than afresh",
    )  # fmt: skip
    titles = {kind.__name__.replace("_", " ").capitalize(): found for kind, found in results.items()}
    titles["All"] = [one for found in results.values() for one in found]
    for title, found in titles.items():
        *seconds, called, moved, afresh, worse = zip(*found, strict=True)
        window, changes = (f"{median(one):.2f}, {max(one):.2f}" for one in seconds), f"{median(moved):g}, {max(moved)}"
        row(title, *window, f"{median(called):.2f}", changes, f"{median(afresh):g}", sum(worse))


TABLES = [news]
