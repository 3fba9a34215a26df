"""The search for the fewest hours that give a level of service: shape rosters by runs, choose a size, confirm it."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cache
from typing import Literal, NamedTuple

from planner.studies.costs import paid_hours
from planner.studies.staffing.ladder import Answer, Ladder
from planner.studies.staffing.levels import Goal
from planner.studies.staffing.patterns import LONGEST_HOURS
from planner.studies.staffing.strain import Strain
from planner.studies.staffing.trial_days import Ask, Roster, TrialDays, Use
from planner.studies.trials import Trial

Stage = Literal["shaping", "choosing", "confirming", "confirmed", "unconfirmed", "out of reach"]
# From what is known of the strain, a way to make a roster of so many hours.
Maker = Callable[[Strain], Callable[[float], Roster]]

# Rounds of shaping, which are many where each is one exact run.
_ROUNDS, _EXACT_ROUNDS = 10, 30
# Batches: for each size on the ladder, for the whole choice of size, and to confirm it.
_EACH_SIZE, _CHOOSING, _CONFIRMING = 3, 10, 10
# A large day's run says more, so it gets fewer: down to this share of the rounds, and of the days that confirm.
_LEAST_CARE = 0.6
# And this of the runs that shape and choose. Real days differ too much for so few, which gave up to 20% more hours.
_LEAST_THRIFT, _LEAST_THRIFT_ON_REAL_DAYS = 0.4, 0.7
# A size is chosen for this share of the shortfall that is allowed, so that it holds on other days too.
_MARGIN = 0.65
# Between rounds, hours change by up to these shares: at first, and at last.
_FIRST_STEP, _LAST_STEP, _MOST_STEPS_UP = 0.08, 0.025, 2.5
# Sizes lie this share apart, from and to these multiples of where shaping ended.
_RUNG, _SMALLEST, _LARGEST = 0.01, 0.4, 2.0
# The last shape is better than those that set the hours, so the first size to be tried has this share of them.
_AFTER_SHAPING = 0.94
# Between sizes that are no further apart than this share, the fit is trusted.
_CLOSE = 0.07
# A share of days is confirmed on enough of them to allow so many bad ones.
_BAD_DAYS_TO_SEE = 3
_FEWEST_FRESH = 16
# After failing, a roster gets this share more hours: more if it failed badly, and twice as much each time.
_ATTEMPTS, _MORE_AFTER_FAILING = 4, 0.03


class Candidate(NamedTuple):
    """A roster, and the runs that speak for it."""

    roster: Roster
    runs: list[Trial]
    numbers: range
    use: Use


class RosterSearch:
    """`best` is always the answer so far. Hours never go above `most_hours`."""

    def __init__(self, days: TrialDays, strain: Strain, maker: Maker, most_hours: float = math.inf) -> None:
        self.days, self._strain, self._maker, self._most = days, strain, maker, most_hours
        least = _LEAST_THRIFT_ON_REAL_DAYS if days.setting.disturbances.is_measured else _LEAST_THRIFT
        self._thrift, self._care = max(days.thrift, least), max(days.thrift, _LEAST_CARE)
        self._limit = strain.goal.limit
        fresh = days.batch(_CONFIRMING * self._care)
        if strain.goal.goes_by_days:
            fresh = max(fresh, round(_BAD_DAYS_TO_SEE / self._limit))
        # The numbers of the runs that confirm a roster at its first attempt.
        self.fresh_days = range(1 if days.is_exact else days.batch(2) * math.ceil(fresh / days.batch(2)))
        self.stage: Stage = "shaping"
        self.best: Candidate | None = None
        # The last roster tried, which shows what is in the way when none is enough.
        self.latest: Candidate | None = None
        self._tried: dict[Roster, Candidate] = {}
        self.ladder: Ladder | None = None
        self.roster_of: Callable[[int], Roster] = maker(strain)
        # The hours at which the level is only just reached, as far as the runs can tell.
        self.threshold: Answer | None = None

    @property
    def goal(self) -> Goal:
        return self._strain.goal

    def run(self, hours: float) -> Iterator[float]:
        """Search from a first guess. Yields the share that is done, after each lot of runs."""
        rounds = _EXACT_ROUNDS if self.days.is_exact else round(_ROUNDS * self._care)
        for turn in range(rounds):
            hours = self._shape(hours, turn, _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** (turn / rounds))
            yield 0.45 * (turn + 1) / rounds
        self.stage = "choosing"
        size = yield from self._choose(hours)
        if self.days.is_exact:
            self.stage = "confirmed" if self.best else "out of reach"
        elif size is None:
            self.best, self.stage = None, "out of reach"
        else:
            self.stage = "confirming"
            yield from self._confirm(self.roster_of(size))

    def consider(self, listed: Candidate) -> None:
        """Take the listed roster as the answer if it holds on fresh days, and none with fewer hours does."""
        is_beaten = self.stage == "confirmed" and self.best and paid_hours(self.best.roster) < paid_hours(listed.roster)
        if not is_beaten and self.goal.is_surely_reached_by(listed.runs):
            self.best, self.stage = listed, "confirmed"

    def _try(self, roster: Roster, numbers: range, use: Use) -> Candidate:
        self.latest = self._tried[roster] = Candidate(roster, self.days.runs(Ask(roster, numbers, use)), numbers, use)
        return self.latest

    def _holds(self, tried: Candidate) -> bool:
        return self.goal.is_reached_by(tried.runs)

    def _keep(self, tried: Candidate) -> None:
        """Make a roster that holds the best so far. Among exact runs, that is the one of fewest hours."""
        if self.best is None or not self.days.is_exact or paid_hours(tried.roster) < paid_hours(self.best.roster):
            self.best = tried

    def _shape(self, hours: float, turn: int, step: float) -> float:
        """Try a roster on new days, learn where it failed or stood idle, and give the hours to try next."""
        batch = self.days.batch(math.ceil(2 * self._thrift) / 2)
        tried = self._try(self._maker(self._strain)(hours), range(turn * batch, (turn + 1) * batch), Use.SHAPING)
        self._strain.learn(tried.roster, tried.runs)
        if self._holds(tried):
            self._keep(tried)
        excess = self.goal.shortfall(tried.runs) / (self._limit * _MARGIN) - 1
        return min(hours * (1 + step * min(excess, _MOST_STEPS_UP)), self._most)

    def _choose(self, hours: float) -> Generator[float, None, int | None]:
        """Try rosters of the learnt shape and of several sizes, all on the same days. Returns the size to confirm."""
        self.roster_of = cache(self._maker(self._strain))
        top, rung = math.ceil(min(hours * _LARGEST, self._most)), max(round(hours * _RUNG), 1)
        sizes = sorted(range(top, math.floor(hours * _SMALLEST), -rung))
        batches = round(_EACH_SIZE * self._thrift)
        self.ladder = ladder = Ladder(self.days, sizes, lambda size, _: self.roster_of(size), batches, _CLOSE)
        size = yield from self._climb(ladder, hours)
        if size is None and self._ease(ladder.runs[max(ladder.runs)]):
            size = yield from self._climb(ladder, hours)
        return size and self._clear_of_shortfall(ladder, size)

    def _climb(self, ladder: Ladder, hours: float) -> Generator[float, None, int | None]:
        asked = self.goal.question()
        safe = asked if self.days.is_exact else asked._replace(limit=self._limit * _MARGIN)
        guess = round(hours * (1 if self.days.is_exact else _AFTER_SHAPING))
        for number, answer in enumerate(ladder.search(safe, guess, self.days.batch(_CHOOSING * self._thrift))):
            self.threshold = ladder.answer(asked)
            # Where the margin is out of reach, the best that can be had may still hold.
            size = answer.size or (max(ladder.runs) if self.threshold.size else None)
            tried = self._on_ladder(ladder, size or max(ladder.runs))
            if size and self._holds(tried):
                self._keep(tried)
            yield 0.45 + 0.25 * (1 - 0.7**number)
        return size

    def _clear_of_shortfall(self, ladder: Ladder, size: int) -> int:
        """Shifts are whole, so a size between two that were run may be the very roster that fell short."""
        below = [one for one in ladder.runs if one < size]
        if below and paid_hours(self.roster_of(size)) <= paid_hours(self.roster_of(max(below))):
            return min(one for one in ladder.runs if one >= size)
        return size

    def _on_ladder(self, ladder: Ladder, size: int) -> Candidate:
        """The smallest roster of at least this size that has been run."""
        size = min(one for one in ladder.runs if one >= size)
        return self._try(self.roster_of(size), range(len(ladder.runs[size])), Use.CHOOSING)

    def _confirm(self, roster: Roster) -> Iterator[float]:
        """Run the roster on days that it has never seen. If it fails, learn from them, add hours, and take new days."""
        for attempt in range(_ATTEMPTS):
            tried = yield from self._on_fresh_days(roster, attempt)
            if self.goal.is_surely_reached_by(tried.runs):
                self.stage = "confirmed"
                return
            self._strain.learn(roster, tried.runs)
            badly = min(max(self.goal.shortfall(tried.runs) / self._limit, 1), _MOST_STEPS_UP)
            if not (larger := self._larger_than(roster, _MORE_AFTER_FAILING * badly * 2**attempt)):
                break
            roster = larger
        self._settle_for(tried)

    def _on_fresh_days(self, roster: Roster, attempt: int) -> Generator[float, None, Candidate]:
        """It ends early if the roster has failed, or on a large day if it plainly holds."""
        lot, whole = self.days.batch(2), len(self.fresh_days)
        for done in range(lot, whole + 1, lot):
            tried = self._try(roster, range(attempt * whole, attempt * whole + done), Use.CONFIRMING)
            self.best = tried if self._holds(tried) else self._held_with_more_than(paid_hours(roster))
            yield 0.7 + 0.2 * done / whole
            has_failed = self.goal.shortfall(tried.runs) * done > self._limit * whole and attempt < _ATTEMPTS - 1
            if has_failed or (self._care < 1 and done >= _FEWEST_FRESH and self.goal.is_plainly_reached_by(tried.runs)):
                break
        return tried

    def _settle_for(self, tried: Candidate) -> None:
        """The last and largest roster is the answer if it holds, or would but for targets of 100%."""
        if self._ease(tried.runs) and self.goal.is_surely_reached_by(tried.runs):
            self.best, self.stage = tried, "confirmed"
        else:
            self.best, self.stage = (tried, "unconfirmed") if self._holds(tried) else (None, "out of reach")

    def _ease(self, plenty: list[Trial]) -> bool:
        """Ask less of the 100% targets that the most hours fell short of, unless there was a limit to the hours."""
        before = self.goal
        if math.isinf(self._most):
            self._strain.goal = before.within_reach_of(plenty)
        return self.goal != before

    def _held_with_more_than(self, hours: float) -> Candidate | None:
        """What to fall back on while a roster of these hours is failing."""
        larger = (one for one in self._tried.values() if paid_hours(one.roster) > hours and self._holds(one))
        return min(larger, key=lambda one: paid_hours(one.roster), default=None)

    def _larger_than(self, roster: Roster, more: float) -> Roster | None:
        """The next roster with `more` hours, as a share; None if there can be none."""
        make, least = self._maker(self._strain), paid_hours(roster)
        hours = max(least, 1)
        while hours < min(self._most, max(least, LONGEST_HOURS) * _LARGEST):
            hours = min(hours * (1 + more), self._most)
            if paid_hours(larger := make(hours)) > least:
                return larger
        return None
