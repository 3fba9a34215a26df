"""Means of many runs, with their intervals."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

# A difference that chance would give more often than this is not reported as one.
_CHANCE = 0.05


class Estimate(NamedTuple):
    """A mean and its 95% interval, which stops at what is possible."""

    mean: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        """How far the interval reaches on both sides."""
        return min(self.mean - self.low, self.high - self.mean)

    @property
    def mean_text(self) -> str:
        """The mean alone, rounded as it is with its interval."""
        return self._text(self.mean)

    def _text(self, value: float) -> str:
        # Adequate is under one miss a day, so a mean just under one must not read as 1.0.
        if 0.95 <= self.mean < 1:
            return f"{value:.2f}"
        return f"{value:,.{0 if self.mean >= 100 else 1}f}"

    def __str__(self) -> str:
        mean, low, high, margin = map(self._text, (*self, self.margin))
        if low == high:
            return mean
        is_even = math.isclose(self.mean - self.low, self.high - self.mean)
        return f"{mean} ± {margin}" if is_even else f"{mean} ({low} to {high})"


def estimate(values: Sequence[float], most: float = math.inf) -> Estimate:
    """The mean of a figure from 0 to `most`, with its Student's t interval. Fewer than two values have none."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return Estimate(*[float(sum(values))] * 3)
    mean, margin = fmean(values), float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, max(mean - margin, 0.0), max(min(mean + margin, most), mean))


def most_of(title: str) -> float:
    """The most that a figure can be, going by the unit that ends its title."""
    return 100 if title.endswith("%") else math.inf


def paired_test(first: Sequence[float], second: Sequence[float]) -> float | None:
    """The two-sided p of a paired t-test; None where there are too few runs, or none differs."""
    from scipy.special import stdtr

    gaps = [one - other for one, other in zip(first, second, strict=False)]
    if len(gaps) < 2 or not any(gaps):
        return None
    spread = stdev(gaps) / math.sqrt(len(gaps))
    return float(2 * stdtr(len(gaps) - 1, -abs(fmean(gaps)) / spread)) if spread else 0.0


def differ(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether runs on the same seeds differ by more than chance. One exact run of each does if it differs at all."""
    chance = paired_test(first, second)
    return first[0] != second[0] if chance is None else chance < _CHANCE
