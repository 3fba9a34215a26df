"""The baselines that go by a rule of thumb. They answer the same call as the dispatcher, and take nothing back."""

from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from planner.dispatch.dispatcher import Dispatcher
from planner.dispatch.settings import DispatchParams
from planner.model.plan import Leg, Plan
from planner.solvers.baselines.board import Board
from planner.solvers.baselines.dispatch import DispatchJob, TierPlacer
from planner.solvers.baselines.nearest import Call, first_call, send_nearest
from planner.work.itineraries import is_too_late
from planner.work.jobs import Duty, Job, Journey
from planner.work.remaining_duties import no_sooner_than

# A worker whose shift starts within this many minutes can already be sent.
_MINUTES_AHEAD = 60
_END_OF_TIME = 10**9
_MINUTES_BETWEEN_CHECKS = 5


class Baseline(Dispatcher):
    """Decides by its own rule, as the minutes pass. Only passengers in hand are left to the live schedule."""

    watches_clock = keeps_legs = True

    def decide(self) -> None:
        agenda, state = self.agenda, self.agenda.state
        for job in list(agenda.open.values() if state.now % _MINUTES_BETWEEN_CHECKS == 0 else ()):
            if isinstance(job, Journey) and is_too_late(state.work, job, state.now):
                agenda.fall_back(job.id)
        for job in list(filter(agenda.is_hopeless, self._waiting())):
            agenda.fall_back(job.id)
        self.send(self._waiting())

    def _waiting(self) -> list[Job]:
        return [self.agenda.open[job] for job in self.agenda.fresh if job in self.agenda.open]

    def send(self, fresh: list[Job]) -> None:
        """Give workers what is due of the agenda's open jobs, of which these are new or have changed.

        As it stands, it gives nothing: that leaves them to a method.
        """

    def give(self, jobs: Mapping[str, Sequence[Leg]]) -> None:
        self.agenda.give(jobs)
        for job in jobs:
            self.agenda.review(job, checks=False)

    def board(self, until: int) -> Board:
        """The duties from now until a time, with the legs that they have."""
        state, duties, routes = self.agenda.state, list[Duty](), {}
        for duty, rest in zip(self.team.duties, self.team.rests, strict=True):
            if rest.shift.start <= until and rest.shift.end > state.now:
                routes[len(duties)] = self.agenda.bound(state.coming(duty))
                duties.append(replace(no_sooner_than(rest, state.now), index=len(duties)))
        return Board(self.agenda.live.tables.work.narrowed((), duties), routes, state.locked)


class NearestDispatcher(Baseline):
    """Sends the closest free worker as each block of a job comes due."""

    def begin(self) -> None:
        # Each open job as it was last seen, and when a worker is first to be looked for.
        self._released: dict[str, tuple[Job, int]] = {}

    def send(self, fresh: list[Job]) -> None:
        now, due = self.agenda.state.now, []
        for job in self.agenda.open.values():
            seen, released = self._released.get(job.id, (None, now))
            if job is not seen or released <= now:
                call = self._call(job, now)
                self._released[job.id] = job, call.released if now <= call.latest else _END_OF_TIME
                due += [call] if call.released <= now <= call.latest else []
        if due:
            self.give({call.job.id: legs for call, legs in send_nearest(self.board(now + _MINUTES_AHEAD), due, now)})

    def _call(self, job: Job, now: int) -> Call:
        """As time passes, there may be none left for a lounge."""
        tables = self.agenda.live.tables
        job = replace(job, not_before=max(job.not_before, now)) if isinstance(job, Journey) else job
        return first_call(tables.work, tables.itineraries, job)


class TierDispatcher(Baseline):
    """Places each job as soon as it is known, by these `tiers`, and again if it changes or its worker runs late."""

    watches_clock = False

    def __init__(self, params: DispatchParams, tiers: Collection[int]) -> None:
        super().__init__(params)
        self._tiers = tiers

    def begin(self) -> None:
        self._movable: dict[str, DispatchJob] = {}

    def send(self, fresh: list[Job]) -> None:
        if not fresh:
            return
        agenda, board = self.agenda, self.board(_END_OF_TIME)
        placer, old = TierPlacer(board, agenda.live.tables.itineraries, self._tiers), set(board.legs())
        placer.movable = self._movable = {job: one for job, one in self._movable.items() if job in agenda.kept}
        for job in sorted(fresh, key=lambda job: (not isinstance(job, Journey), placer.request(job).times.ready)):
            placer.place(job, agenda.state.now)
        changed = sorted({leg.job for leg in old ^ set(board.legs())})
        placed = Plan(tuple(leg for leg in board.legs() if leg not in agenda.in_hand.get(leg.job, ()))).by_job()
        self.give({job: placed.get(job, ()) for job in changed})
