"""The shifts, of the allowed lengths and starts, that save most trouble for so many paid hours."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import mode

import numpy as np
from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.lists import Shift
from planner.model.rules import Rules
from planner.studies.staffing.load import Floats
from planner.studies.staffing.patterns import Patterns
from planner.studies.staffing.skill_mix import SkillMix
from planner.studies.staffing.strain import Strain
from planner.studies.staffing.trial_days import Roster
from planner.studies.troubles import Pool

# Each shift costs this much beyond its length, so that few long ones beat many short ones.
HOURS_PER_HEAD = 0.25
# The price of an hour, in misses, is looked for between these, to within this share.
_PRICES, _PRICE_WITHIN = (1e-7, 30.0), 0.02
# A gain of less than this share of an hour's price cannot decide anything.
_NEGLIGIBLE = 0.003
# Where the rules ask for none, a shift has the usual listed break only if it is this many times as long.
_SHIFT_PER_BREAK = 6


class NewShifts:
    """Makes rosters from what a `Strain` knows now."""

    def __init__(self, strain: Strain, patterns: Patterns) -> None:
        self._strain, self._gains = strain, strain.gains()
        self._spans = patterns.spans(strain.work.day, strain.first, strain.last)
        self._hours = np.array([(end - start) / MINUTES_PER_HOUR for start, end in self._spans])
        self._covers = np.zeros((strain.slots, len(self._spans)))
        for number, span in enumerate(self._spans):
            self._covers[strain.slots_of(*span), number] = 1
        self._areas = [pool.area for pool in strain.pools if not pool.needs]

    def hours_at(self, price: float) -> float:
        """The hours that are worth their price."""
        return float(sum(self.counts(area, price) @ self._hours for area in self._areas))

    def of_hours(self, hours: float) -> Roster:
        """The roster of at most these hours; or a little more, where a skill needs a shift of its own."""
        low, high = _PRICES
        while high > low * (1 + _PRICE_WITHIN):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if self.hours_at(middle) <= hours else (middle, high)
        shifts = [shift for area in self._areas for shift in self._shifts_in(area, high)]
        return tuple(replace(shift, worker=f"Shift {number:03}") for number, shift in enumerate(shifts, 1))

    def counts(self, area: str, price: float) -> Floats:
        """How many of each span to have. A span is half hours in a row, so the programme's corners are whole."""
        from scipy.optimize import linprog
        from scipy.sparse import coo_array, hstack

        gains = self._gains[Pool(area)] / price
        costs = self._hours + HOURS_PER_HEAD
        slots, places = np.nonzero(gains > _NEGLIGIBLE)
        filled = coo_array((np.ones(len(slots)), (slots, np.arange(len(slots)))), (len(gains), len(slots)))
        found: Floats = linprog(
            np.concatenate([costs, -np.minimum(gains[slots, places], 2 * costs.max())]),
            A_ub=hstack([coo_array(-self._covers), filled]),
            b_ub=np.zeros(len(gains)),
            bounds=np.array([(0, np.inf)] * len(costs) + [(0, 1)] * len(slots)),
            method="highs-ds",
        ).x
        return found[: len(costs)].round()

    def _shifts_in(self, area: str, price: float) -> Iterator[Shift]:
        """Unnamed shifts, with the skills, room, bases and breaks of the area's listed ones."""
        work = self._strain.work
        listed = [duty.shift for duty in work.duties_by_area[area]]
        gains = {pool: own / price for pool, own in self._gains.items() if pool.area == area and pool.needs}
        spans = np.repeat(np.arange(len(self._spans)), self.counts(area, price).astype(int))
        turns: dict[int, int] = defaultdict(int)
        mix = SkillMix(listed, gains, self._covers, self._hours)
        for span, kind in sorted(mix.given_to(spans.tolist())):
            (start, end), models = self._spans[span], mix.kinds[kind]
            model = models[turns[kind] % len(models)]
            turns[kind] += 1
            pause = _break_minutes(work.rules, listed, end - start)
            name = area if len(work.network.areas) > 1 else ""
            yield Shift("", start, end, name, model.base, model.capacity, model.skills, pause)


def _break_minutes(rules: Rules, shifts: list[Shift], minutes: int) -> int | None:
    listed = mode([one.break_minutes or 0 for one in shifts] or [0])
    return max(listed if minutes >= _SHIFT_PER_BREAK * listed else 0, rules.break_due(minutes)) or None
