"""The live flow runs the day: each worker heads for the first job that the flow gives them."""

import numpy as np
from msgspec.structs import replace

from planner.simulation.outlook import prospect
from planner.simulation.policies.policy import Policy
from planner.simulation.simulator import JobState, Simulator
from planner.solvers.flow.kernels import NEVER
from planner.solvers.flow.solver import empty_flow, escort_legs, offer
from planner.work.itineraries import window
from planner.work.jobs import Journey


class _Team:
    """One area's flow, and where its workers are.

    A walker is between two places: due at `ahead` at `due`, having left `behind` at `left`.
    """

    def __init__(self, floor: Simulator, area: str, capacity: int) -> None:
        self.duties = floor.work.duties_by_area[area]
        self.live = empty_flow(floor.work, area, capacity, self.duties)
        self.errands: list[JobState] = []
        self.numbers: dict[JobState, int] = {}
        self.last_job: list[JobState | None] = [None] * len(self.duties)
        self.ahead = np.array([self.live.node(duty.shift.base) for duty in self.duties], np.int64)
        self.due = np.array([duty.shift.start for duty in self.duties], np.int64)
        self.behind, self.left = self.ahead.copy(), self.due.copy()

    def stand(self, worker: int, place: int, free: int) -> None:
        self.ahead[worker] = self.behind[worker] = place
        self.due[worker] = self.left[worker] = free

    def pass_time(self, now: int) -> None:
        walk = self.live.flow.walk
        moving = np.flatnonzero(self.left < now)
        arrived = moving[self.due[moving] <= now]
        self.behind[arrived], self.due[arrived], self.left[arrived] = self.ahead[arrived], now, now
        ahead, behind = self.ahead[moving], self.behind[moving]
        back = np.where(walk[ahead, behind] == walk[behind, ahead], 2 * now - self.left[moving], NEVER)
        self.live.move_workers(moving, ahead, self.due[moving], behind, back)

    def head_for(self, worker: int, target: int, now: int) -> None:
        """Turn round if that is quicker; at a place, set out for the next one on the way."""
        walk, ahead, behind = self.live.flow.walk, int(self.ahead[worker]), int(self.behind[worker])
        if self.due[worker] > now:
            back = 2 * now - self.left[worker]
            if (
                walk[ahead, behind] == walk[behind, ahead]
                and back + walk[behind, target] < self.due[worker] + walk[ahead, target]
            ):
                self.ahead[worker], self.behind[worker] = behind, ahead
                self.due[worker], self.left[worker] = back, 2 * now - self.due[worker]
        elif walk[ahead, target] > 0:
            on_the_way = (walk[ahead, :-1] + walk[:-1, target] <= walk[ahead, target]) & (walk[ahead, :-1] > 0)
            self.ahead[worker] = step = np.where(on_the_way, walk[ahead, :-1], NEVER).argmin()
            self.due[worker] = now + walk[ahead, step]


class LiveFlowPolicy(Policy):
    def __init__(self, floor: Simulator, *, strict: bool, capacity: int) -> None:
        super().__init__(floor, strict=strict)
        self.teams = {area: _Team(floor, area, capacity) for area in floor.work.duties_by_area}

    def react(self, now: int, urgent: list[JobState], nudged: list[JobState]) -> None:
        for errand in (*urgent, *nudged):
            if isinstance(errand.job, Journey) and not errand.whole:
                self._offer(self.teams[errand.job.route[0].area], errand, now)
        for team in self.teams.values():
            if team.numbers:
                self._follow_floor(team, now)
                team.pass_time(now)
                team.live.mend()
                self._send(team, now)

    def _offer(self, team: _Team, errand: JobState, now: int) -> None:
        if errand not in team.numbers and errand not in team.errands:
            team.numbers[errand] = len(team.errands)
            team.errands.append(errand)
        journey = errand.job if self.strict else replace(errand.job, max_wait=None)
        if errand in team.numbers and isinstance(journey, Journey):
            self.effort.repairs += 1
            offer(team.live, team.numbers[errand], self.floor.work, self.itineraries, journey, team.duties)

    def _follow_floor(self, team: _Team, now: int) -> None:
        """Jobs end sooner or later than was thought, and some can no longer be begun."""
        for number, (duty, errand) in enumerate(zip(team.duties, team.last_job, strict=True)):
            if errand is None:
                continue
            worker = self.floor.workers[duty.index]
            free, place, legs = prospect(self.floor, worker, now)
            free, place = (max(legs[-1].end, now + 1), legs[-1].destination) if legs else (free, place)
            if (team.live.node(place), free) != (team.ahead[number], team.due[number]):
                team.stand(number, team.live.node(place), free)
                team.live.set_worker(number, team.live.node(place), free, counts=True)
            if errand.state != "open":
                team.last_job[number] = None
        for errand in (
            [errand for errand in team.numbers if window(self.floor.work, errand.job).close <= now]
            if now % 10 == 0
            else ()
        ):
            team.live.withdraw(team.numbers.pop(errand))

    def _send(self, team: _Team, now: int) -> None:
        live, firsts = team.live, team.live.next_jobs().copy()
        pickups = live.read_out()[1]
        for number in np.flatnonzero((firsts >= 0) & (team.left <= now)).tolist():
            errand = team.errands[firsts[number]]
            assert isinstance(errand.job, Journey)
            if pickups[firsts[number]] > now:
                team.head_for(number, live.node(errand.job.origin), now)
                continue
            self.give(errand, escort_legs(self.itineraries, errand.job, now, team.duties[number].worker))
            live.start_job(team.numbers.pop(errand), number)
            team.stand(number, live.node(errand.job.destination), errand.job.gate_closes)
            team.last_job[number] = errand
