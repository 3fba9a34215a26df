"""What one more worker is worth, in each pool and half hour. The load gives a first guess, and runs correct it."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from planner.model.lists import Shift
from planner.simulation.disturbances import Disturbances
from planner.studies.cover import SLOT_MINUTES
from planner.studies.measures import TargetKey, pooled_targets
from planner.studies.staffing.levels import Goal
from planner.studies.staffing.load import Floats, Load, Loads
from planner.studies.trials import Trial
from planner.studies.troubles import WEIGHTS, Pool, Trouble
from planner.work.work import Work

# Before any run: the misses that a unit of crowding brings, and those of a job for which no crew is on duty.
_MISSES_PER_CROWDING, _MISSES_PER_GAP = 0.1, 0.7
# The first guess counts for as much as this many misses seen: in a half hour, and in a pool or the whole day.
_TRUST_IN_SLOT, _TRUST_IN_POOL = 0.5, 2.0
# And the belief that an empty half hour does no harm counts for this many runs.
_TRUST_IN_RUNS = 4
# Beyond so many standard deviations above the load, a worker is worth nothing.
_DEVIATIONS = 6
# A target is at risk once this share of the waits that it allows are used.
_AT_RISK = 0.6


class _Cause:
    """One cause of a pool's trouble. `gains[slot, n]` is what a worker saves where `n` are on duty already."""

    def __init__(self, gains: Floats) -> None:
        self.gains = gains
        self._left = np.pad(gains[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
        self.expected, self.seen = np.zeros(len(gains)), np.zeros(len(gains))

    def left_by(self, on_duty: NDArray[np.int64]) -> Floats:
        """The trouble that the first guess expects in each half hour."""
        found: Floats = self._left[np.arange(len(on_duty)), np.minimum(on_duty, self.gains.shape[1])]
        return found

    def corrected(self, factor: float) -> Floats:
        """The gains, with each half hour's own record drawn towards the usual `factor`."""
        return self.gains * _shrunk(self.seen, self.expected, factor, _TRUST_IN_SLOT)[:, None]


def _shrunk(seen: Floats, expected: Floats, usual: float, trust: float) -> Floats:
    """Seen over expected, where there is much of either; else near `usual`. This is a Gamma-Poisson mean."""
    return (seen + trust) / (expected + trust / usual)


class Strain:
    """Trouble is counted in misses a day. It comes from crowding, or from a gap in which no crew is on duty."""

    def __init__(self, work: Work, disturbances: Disturbances, goal: Goal) -> None:
        loads = Loads(work, disturbances)
        self.work, self.goal = work, goal
        self.first, self.last = loads.first, loads.first + loads.minutes
        self.slots = loads.minutes // SLOT_MINUTES
        self.pools = list(loads.of)
        self._crowding = {pool: _Cause(_crowding(load)) for pool, load in loads.of.items()}
        self._gaps = {pool: _Cause(_gaps(load)) for pool, load in loads.of.items()}
        self._seen_empty, self._runs_empty = ({pool: np.zeros(self.slots) for pool in self.pools} for _ in range(2))

    def slots_of(self, start: int, end: int) -> slice:
        """The half hours that a shift covers."""
        first = (start - self.first + SLOT_MINUTES // 2) // SLOT_MINUTES
        return slice(max(first, 0), max(first + (end - start) // SLOT_MINUTES, 0))

    def gains(self) -> dict[Pool, Floats]:
        """For each pool, `[slot, n]` is the trouble that a worker saves where `n` are on duty. The last is 0."""
        from scipy.optimize import isotonic_regression

        seen, expected = np.array([(one.seen.sum(), one.expected.sum()) for one in self._crowding.values()]).T
        usual = float(_shrunk(seen.sum(), expected.sum(), 1.0, _TRUST_IN_POOL))
        found = {}
        for pool, factor in zip(self.pools, _shrunk(seen, expected, usual, _TRUST_IN_POOL), strict=True):
            gains, gaps = self._crowding[pool].corrected(factor), self._gaps[pool].corrected(1.0)
            gains[:, : gaps.shape[1]] += gaps
            # The load may not foresee a call at all, so what went wrong with nobody there also counts as it is.
            gains[:, 0] = np.maximum(gains[:, 0], self._seen_empty[pool] / (self._runs_empty[pool] + _TRUST_IN_RUNS))
            # Where only a second worker completes a crew, the two share the gain, so that they are hired together.
            for slot in np.flatnonzero((np.diff(gains, axis=1) > 0).any(axis=1)):
                gains[slot] = isotonic_regression(gains[slot], increasing=False).x
            found[pool] = np.pad(gains, ((0, 0), (0, 1)))
        return found

    def on_duty(self, shifts: Sequence[Shift]) -> dict[Pool, NDArray[np.int64]]:
        """How many of each pool these shifts put on duty in each half hour."""
        counts = {pool: np.zeros(self.slots, np.int64) for pool in self.pools}
        for shift, pools in zip(shifts, self.pools_of(shifts), strict=True):
            for pool in pools:
                counts[pool][self.slots_of(shift.start, shift.end)] += 1
        return counts

    def pools_of(self, shifts: Sequence[Shift]) -> list[list[Pool]]:
        """The pools that each shift belongs to."""
        staff = Work(replace(self.work.day, shifts=tuple(shifts), passengers=(), tasks=()), self.work.network)
        areas = {duty.shift: duty.area for duty in staff.duties}
        return [[pool for pool in self.pools if pool.area == areas.get(one) and pool.has(one.skills)] for one in shifts]

    def learn(self, shifts: Sequence[Shift], runs: Sequence[Trial]) -> None:
        """Take in where a roster's runs had trouble, and where they had none."""
        on_duty, is_gap = self.on_duty(shifts), {}
        for pool, counts in on_duty.items():
            gaps = self._gaps[pool].left_by(counts)
            crowding = self._crowding[pool].left_by(counts)
            self._gaps[pool].expected += gaps * len(runs)
            self._crowding[pool].expected += crowding * len(runs)
            self._runs_empty[pool] += (counts == 0) * len(runs)
            is_gap[pool] = gaps > crowding
        prices = self._target_prices(runs)
        for run in runs:
            for trouble, weight in self._weighed(run, prices):
                for share, pool, slot, _ in trouble.blames:
                    place = slot - self.first // SLOT_MINUTES
                    if pool in on_duty and 0 <= place < self.slots:
                        (self._gaps if is_gap[pool][place] else self._crowding)[pool].seen[place] += share * weight
                        self._seen_empty[pool][place] += share * weight * (on_duty[pool][place] == 0)

    def _target_prices(self, runs: Sequence[Trial]) -> dict[TargetKey, float]:
        """Under Contract, the waits that a target allows in a day weigh one miss between them, if it is at risk."""
        prices = {}
        for key, one in pooled_targets([run.measures for run in runs]).items():
            allowed = one.passengers * (1 - self.goal.aim(key, one.percent) / 100)
            if self.goal.level == "contract" and one.passengers - one.within > _AT_RISK * allowed:
                prices[key] = min(len(runs) / max(allowed, 1e-9), 1.0)
        return prices

    def _weighed(self, run: Trial, prices: dict[TargetKey, float]) -> Iterator[tuple[Trouble, float]]:
        """A run's troubles. Under the service standard, the waits that break a target weigh one miss between them."""
        if self.goal.level == "standard":
            service = run.measures.service
            prices = {key: 1 / (service[key][1] - service[key][0]) for key in run.measures.targets_missed}
        for trouble in run.troubles:
            weight = WEIGHTS[trouble.kind] * trouble.amount if run.has_passengers else 1.0
            broken = (key for key in prices if key[0] == trouble.group and trouble.amount > key[1])
            yield trouble, weight + sum(map(prices.__getitem__, broken))


def _crowding(load: Load) -> Floats:
    """The workers wanted at one time are taken as Poisson. The more are lacking, the more each saves."""
    from scipy.special import pdtrc

    peak = float(load.busy.max())
    on_duty = np.arange(int(peak + _DEVIATIONS * np.sqrt(peak)) + max(load.jobs_by_crew) + _DEVIATIONS // 2)
    too_few = pdtrc(on_duty[None, :], load.busy[:, None])
    lacking = too_few[:, ::-1].cumsum(axis=1)[:, ::-1] / np.sqrt(1 + load.busy)[:, None]
    gains: Floats = _MISSES_PER_CROWDING * lacking.reshape(-1, SLOT_MINUTES, len(on_duty)).mean(axis=1)
    return gains


def _gaps(load: Load) -> Floats:
    """The worker who completes a crew saves the jobs that need that crew."""
    gains = np.zeros((len(load.busy) // SLOT_MINUTES, max(load.jobs_by_crew)))
    for crew, jobs in load.jobs_by_crew.items():
        gains[:, crew - 1] = _MISSES_PER_GAP * jobs.reshape(-1, SLOT_MINUTES).sum(axis=1)
    return gains
