"""Rosters of growing size, tried on the same days. A monotone fit of their runs says which size is enough."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.model.day import Day
from planner.studies.staffing.levels import Figure, Question
from planner.studies.staffing.load import Floats
from planner.studies.staffing.trial_days import Ask, Roster, TrialDays
from planner.studies.trials import Trial

_RESAMPLES = 200
# A range covers nine in ten of the answers that the runs, drawn again, would give.
_RANGE = (0.05, 0.95)
# A few runs without a failure prove little, so each size also counts this much of a bad run, and of a perfect one.
_DOUBT = 0.2
# No more runs are spent on a range of this share of the answer.
_CLOSE_ENOUGH = 0.04
# Overloaded days are slow to run, so sizes go down gently. They go up faster each time.
_STEP_DOWN, _FIRST_STEP_UP, _LARGEST_STEP_UP = 0.1, 0.12, 0.8
# A size's runs are doubled, but by no more than so many batches at a time.
_MOST_BATCHES = 4


class Answer(NamedTuple):
    """A size, and the range within which the runs cannot tell. None stands for more than any size that was tried."""

    size: int | None
    low: int | None
    high: int | None


class Ladder:
    """`sizes` are in order, and `roster` gives the shifts of one of them for a day.

    A size is first tried with so many `batches`. Sizes that are `close`, as a share, have the fit drawn between them.
    """

    def __init__(
        self,
        days: TrialDays,
        sizes: Sequence[int],
        roster: Callable[[int, Day], Roster],
        batches: float = 1,
        close: float = 0.0,
    ) -> None:
        self._days, self.sizes, self._roster = days, sizes, roster
        self._first_runs, self._close = days.batch(batches), close
        self.runs: dict[int, list[Trial]] = {}

    def sample(self, size: int, runs: int) -> list[Trial]:
        """The first so many runs of a size."""
        found = self._days.runs(Ask(lambda day: self._roster(size, day), range(runs)))
        self.runs[size] = max(self.runs.get(size, []), found, key=len)
        return found

    def begin_again(self, first_runs: int) -> None:
        """Forget the sizes that have fewer runs than this, and give each new one so many."""
        self._first_runs = max(self._first_runs, first_runs)
        self.runs = {size: runs for size, runs in self.runs.items() if len(runs) >= first_runs}

    def curve(self, figure: Figure) -> Callable[[float], float]:
        """The fitted figure at any size. It never rises with size, unless the runs are exact and say so."""
        xs, ys = self._fit(*self._totals(self._values(figure)))
        return lambda size: float(np.interp(size, xs, ys))

    def _values(self, figure: Figure) -> list[Floats]:
        """For each size, a row of figures for each run."""
        return [
            np.array(list(map(figure, runs)), float).reshape(len(runs), -1) for _, runs in sorted(self.runs.items())
        ]

    @staticmethod
    def _totals(values: list[Floats]) -> tuple[Floats, Floats]:
        """For each size, the sum of its runs' figures and the number of its runs."""
        return np.array([one.sum(axis=0).max() for one in values]), np.array([len(one) for one in values], float)

    def _fit(self, sums: Floats, counts: Floats) -> tuple[Floats, Floats]:
        """Centred isotonic regression (Oron and Flournoy, 2017): sizes that are out of order merge into one point."""
        from scipy.optimize import isotonic_regression

        sizes, means = np.array(sorted(self.runs), float), sums / counts
        if self._days.is_exact:
            return sizes, means
        fit = isotonic_regression(means, weights=counts, increasing=False)
        firsts, lengths = fit.blocks[:-1], np.diff(fit.blocks)
        centres = np.add.reduceat(sizes * counts, firsts) / fit.weights
        # Beside a cliff, the line between two centres would give a size a figure that none of its block's runs had.
        least, most = (np.repeat(extreme.reduceat(means, firsts), lengths) for extreme in (np.minimum, np.maximum))
        return sizes, np.interp(sizes, centres, fit.x[firsts]).clip(least, most)

    def answer(self, question: Question) -> Answer:
        """What the runs so far say."""
        values, tried = self._values(question.figure), sorted(self.runs)
        sizes = np.array([size for size in self.sizes if tried[0] <= size <= tried[-1]])
        prices = np.array(list(map(question.price, sizes.tolist()))) if question.price else None

        def locate(sums: Floats, counts: Floats) -> float:
            figures = np.interp(sizes, *self._fit(sums, counts))
            if prices is not None:
                return float(sizes[np.argmin(prices + figures)])
            return float(sizes[figures <= question.limit][0]) if figures.min() <= question.limit else math.inf

        found = [locate(*self._totals(values))] * 3
        if not self._days.is_exact:
            others = [locate(*totals) for totals in zip(*_resampled(values, question.bad), strict=True)]
            low, high = np.quantile(others, _RANGE, method="nearest")
            found[1:] = min(low, found[0]), max(high, found[0])
        return Answer(*(int(size) if math.isfinite(size) else None for size in found))

    def search(self, question: Question, guess: int, budget: float) -> Iterator[Answer]:
        """Spend runs where they decide, and yield the answer after each lot.

        The sizes either side of the answer are always found. `budget` limits the runs that then narrow its range.
        """
        last_run = self._days.runs_made + budget
        if not self.runs:
            self.sample(self.nearest(guess), self._first_runs)
        while True:
            answer = self.answer(question)
            yield answer
            if size := self._to_bracket(question, answer):
                self.sample(size, self._first_runs)
            elif self._days.runs_made < last_run and (size := self._to_deepen(answer)):
                have = len(self.runs[size])
                self.sample(size, have + min(have, self._days.batch(_MOST_BATCHES)))
            else:
                return

    def nearest(self, size: float, among: Sequence[int] | None = None) -> int:
        """The ladder's size that is nearest to this one."""
        return min(self.sizes if among is None else among, key=lambda one: abs(one - size))

    def _untried(self, low: float, high: float, near: float) -> int | None:
        """The size nearest to `near` of those between `low` and `high` that have no runs."""
        between = [size for size in self.sizes if low < size < high and size not in self.runs]
        return self.nearest(near, between) if between else None

    def _to_bracket(self, question: Question, answer: Answer) -> int | None:
        """A new size to try, if the answer lies at the edge of those tried, or in too wide a gap between two."""
        tried, size = sorted(self.runs), answer.size
        if size is None or (question.price and size == tried[-1]):
            step = min(max(tried[-1] / tried[0] - 1, _FIRST_STEP_UP), _LARGEST_STEP_UP)
            if larger := self._untried(tried[-1], math.inf, tried[-1] * (1 + step)):
                return larger
        if size is None:
            return None
        if size == tried[0] and (smaller := self._untried(0, size, size * (1 - _STEP_DOWN))):
            return smaller
        place = bisect_left(tried, size)
        # The cheapest size may lie on either side of one that was tried.
        gaps = zip(
            tried[max(place - 1, 0) :], tried[max(place, 1) : place + (2 if question.price else 1)], strict=False
        )
        low, high = max(gaps, key=lambda gap: gap[1] - gap[0], default=(size, size))
        return self._untried(low, high, (low + high) / 2) if high - low > self._reach(answer) else None

    def _reach(self, answer: Answer) -> float:
        """How far from the answer the sizes that decide it may lie: the wider its range, the further."""
        if self._days.is_exact or answer.size is None:
            return 0
        width = (answer.high or self.sizes[-1]) - (answer.low or answer.size)
        return max(min(width, answer.size) / 2, answer.size * self._close)

    def _to_deepen(self, answer: Answer) -> int | None:
        """The size whose next runs say most; None if the range is narrow enough."""
        if self._days.is_exact or answer.low is None:
            return None
        if answer.size is None:
            return max(self.runs)
        if answer.high and answer.high - answer.low <= answer.size * _CLOSE_ENOUGH:
            return None
        below = [size for size in self.runs if size < answer.size]
        above = [size for size in self.runs if size >= answer.size]
        sides = [self._best_known(side, answer) for side in (below, above) if side]
        return min(sides, key=lambda size: (len(self.runs[size]), -size))

    def _best_known(self, sizes: list[int], answer: Answer) -> int:
        """Of those within reach, the size with most runs. Sizes share their seeds, so only depth brings new days."""
        centre, reach = answer.size or 0, self._reach(answer)
        near = [size for size in sizes if abs(size - centre) <= reach] or [self.nearest(centre, sizes)]
        return max(near, key=lambda size: (len(self.runs[size]), -abs(size - centre)))


def _resampled(values: list[Floats], bad: float) -> tuple[Floats, Floats]:
    """Each size's totals under many random weights of the seeds: Rubin's (1981) Bayesian bootstrap."""
    rng = np.random.default_rng(0)
    of_bad, of_perfect = rng.gamma(_DOUBT, size=(2, _RESAMPLES, 1))
    weights = rng.exponential(size=(max(map(len, values)), _RESAMPLES))
    sums = np.array([(one.T @ weights[: len(one)]).max(axis=0) for one in values]).T
    counts = np.array([weights[: len(one)].sum(axis=0) for one in values]).T
    return sums + of_bad * bad, counts + of_bad + of_perfect
