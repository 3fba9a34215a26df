"""Single events on a day under way: how soon each is answered, how much changes, and who fares worse than need be."""

import gc
import random
from statistics import median

from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.dispatch.messages import jobs_changing_hands, log_entry
from planner.dispatch.replan import replan
from planner.model.lists import Passenger
from planner.solvers.methods import solve, warm_up
from planner.solvers.solver import Stop
from planner.verdict.check import check
from planner.work.work import Work
from tests.benchmarks.bench import SFO, heading, planned, row, timed

EVENTS = 50
LONG_WAIT = 30


class Draw:
    """Events of each kind, about the flights, passengers and workers of the hour around a time."""

    def __init__(self, before, seed):
        self.rng, self.work = random.Random(seed), before.work
        # Busy times are drawn more often, as they have more to go wrong.
        legs = before.plan.legs
        self.now = self.rng.choice(legs[len(legs) // 20 : -len(legs) // 20]).start
        self.plan = replace(before.plan, past=self.now)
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
            "Walk-up", codes=like.codes, outbound=like.outbound, inbound="" if like.outbound else like.inbound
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


KINDS = (
    Draw.arrival_late, Draw.departure_late, Draw.gate_changed, Draw.cancelled, Draw.walk_up, Draw.no_show,
    Draw.sent_home, Draw.escort_late, Draw.picked_up_late, Draw.corridor_closed,
)  # fmt: skip


def drawn_event(before, seed):
    """The plan as it stood, and an event of the seed's kind. One that cannot happen is drawn again."""
    for attempt in range(20):
        draw = Draw(before, f"{seed} {attempt}")
        try:
            return check(before.work, draw.plan), KINDS[seed % len(KINDS)](draw)
        except (ValueError, IndexError):
            continue
    raise AssertionError(f"no event for seed {seed}")


def answer(stood, event):
    """All that the window works out before it shows a re-plan."""
    verdict = replan(Work(event.day, stood.work.network), event.plan).verdict
    log_entry(event.cause, stood, verdict)
    return verdict


def worse_off(verdict, afresh):
    """The passengers who are dropped or wait long, and whom the plan made afresh serves sooner."""
    return [
        job
        for job, better in afresh.outcomes.items()
        if job not in verdict.outcomes or verdict.outcomes[job].wait > max(LONG_WAIT, better.wait)
    ]


def single_events(bench):
    """Each event is answered from the same 10 s plan, beside planning the rest of the day afresh for 10 s."""
    warm_up("search")
    before = planned(bench.work(SFO), "search", 10)[1]
    results = {kind: [] for kind in KINDS}
    for seed in range(EVENTS):
        stood, event = drawn_event(before, seed)
        gc.disable()  # the window puts off full collections too, while it plans
        verdict, seconds = timed(answer, stood, event)
        gc.enable()
        afresh = check(verdict.work, solve("auto", verdict.work, Stop(10), 0, event.plan).plan)
        assert verdict.valid and afresh.valid
        moved = [len(jobs_changing_hands(stood.plan, one.plan)) for one in (verdict, afresh)]
        results[KINDS[seed % len(KINDS)]].append((seconds, *moved, len(worse_off(verdict, afresh))))
    heading(
        f"{EVENTS} single events on SFO", "Event", "Seconds, median and most", "Within 1 s",
        "Jobs changing hands, median and most", "With at most 15", "Afresh, median", "Worse off than afresh",
    )  # fmt: skip
    titles = {kind.__name__.replace("_", " ").capitalize(): found for kind, found in results.items()}
    titles["All"] = [one for found in results.values() for one in found]
    for title, found in titles.items():
        seconds, moved, afresh, worse = zip(*found, strict=True)
        few = f"{sum(one <= 15 for one in moved)} of {len(moved)}"
        row(
            title,
            f"{median(seconds):.2f}, {max(seconds):.2f}",
            f"{sum(one <= 1 for one in seconds)} of {len(seconds)}",
            f"{median(moved):g}, {max(moved)}",
            few,
            f"{median(afresh):g}",
            sum(worse),
        )


TABLES = [single_events]
