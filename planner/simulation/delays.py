"""How late flights are: as measured at real airports, or by the model of van Twist (2015)."""

import math
import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from statistics import NormalDist
from typing import Annotated

import numpy as np
from msgspec import Meta, Struct
from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_HOUR, Clock
from planner.model.lists import DIRECTIONS, Direction, Flight
from planner.model.wording import some_of

PERCENTS = (1, 5, 10, 25, 50, 75, 90, 95, 99)
# Fewer flights than this say too little about the long delays, and fewer days about the bad ones.
FEWEST_FLIGHTS, _FEWEST_DAYS = 100, 5
_score = NormalDist().inv_cdf
_SCORES = [_score(percent / 100) for percent in PERCENTS]
# The worst one flight in 200 is no later than this, since longer delays mostly end on another day.
_LAST_SCORE = _score(0.995)
# Between two percentiles, delays grow evenly below about so many minutes, and by a factor above.
_EVEN_MINUTES = 20
# Delays grow from 09:00 to 19:00, and the small hours still belong to the evening.
_MIDDLE_HOUR, _HOURS_EITHER_SIDE, _FIRST_HOUR = 14, 5, 4
# A list beyond these minutes or shares has a slip in it.
_EARLIEST_USUAL, _LATEST_USUAL, _ABOUT_A_DAY, _MOST_A_DAY_OFF, _MOST_ON_THE_MINUTE = -30, 50, 20 * 60, 0.01, 0.6
_LEAST_OWN_VARIANCE = 0.1
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2

Percentiles = Annotated[tuple[float, ...], Meta(min_length=len(PERCENTS), max_length=len(PERCENTS))]


class Sample(Struct, frozen=True):
    """The delays of so many `flights`: the minutes at each of `PERCENTS`."""

    flights: int
    minutes: Percentiles

    def at(self, score: float) -> float:
        """The delay that has this normal score."""
        score = min(max(score, _SCORES[0]), _LAST_SCORE)
        above = bisect_right(_SCORES, score, hi=len(_SCORES) - 1)
        low, high = (math.asinh(one / _EVEN_MINUTES) for one in self.minutes[above - 1 : above + 1])
        share = (score - _SCORES[above - 1]) / (_SCORES[above] - _SCORES[above - 1])
        return _EVEN_MINUTES * math.sinh(low + share * (high - low))


class MeasuredDelays(Struct, frozen=True, tag="measured"):
    """A flight's normal score is the sum of its hour's, its day's and its own. The sample turns that into minutes.

    The defaults are United's flights from O'Hare in a week of August 2025. `source` names any other list.
    """

    arrival: Sample = Sample(3777, (-36, -26, -22, -15, -5, 11, 48, 92, 208))
    departure: Sample = Sample(3766, (-11, -9, -7, -4, 0, 13, 54, 99, 212))
    # The mean score at 14:00, and how much higher it is by the evening.
    at_middle: float = 0.0
    growth: float = 0.5
    # The standard deviations of a day's score, and of a flight's own.
    day_spread: float = 0.3
    own_spread: float = 0.86
    source: str = ""

    def sample(self, direction: Direction) -> Sample:
        return self.arrival if direction == "arrival" else self.departure

    def draw(self, direction: Direction, hour: float, day: float, rng: random.Random) -> int:
        """The minutes by which a flight at this hour is late, on a `day` of this standard score."""
        score = self.at_middle + self.growth * _lateness_of(hour) + self.day_spread * day
        return round(self.sample(direction).at(rng.gauss(score, self.own_spread)))


class ThesisDelays(Struct, frozen=True, tag="thesis"):
    """Arrivals are normal and departures exponential, in minutes. Every hour and every day is alike."""

    arrival_delay: float = 4.0
    arrival_spread: float = math.sqrt(30)
    departure_delay: float = 15.0

    def draw(self, direction: Direction, hour: float, day: float, rng: random.Random) -> int:
        if direction == "arrival":
            return round(rng.gauss(self.arrival_delay, self.arrival_spread))
        return round(self.departure_delay * rng.expovariate(1))


Delays = MeasuredDelays | ThesisDelays
NO_DELAYS = ThesisDelays(0, 0, 0)


def score_of_day(seed: int) -> float:
    """How bad a seed's day is. Seeds in a row spread evenly from good to bad, so that a few say more. 0 is usual."""
    return _score(min(max((0.5 + seed * _GOLDEN_RATIO) % 1, 0.001), 0.999))


def hour_of(clock: Clock, time: int) -> float:
    local = clock.local(time)
    return local.hour + local.minute / MINUTES_PER_HOUR


def _lateness_of(hour: float) -> float:
    """From -1 in the morning to 1 in the evening."""
    return 1.0 if hour < _FIRST_HOUR else min(max((hour - _MIDDLE_HOUR) / _HOURS_EITHER_SIDE, -1), 1)


def drawn(delays: Delays, direction: Direction, hours: Sequence[float], number: int) -> list[int]:
    """So many delays in order, each of another day, at these hours in turn."""
    rng = random.Random(0)
    return sorted(delays.draw(direction, hours[n % len(hours)], rng.gauss(0, 1), rng) for n in range(number))


def with_outcomes(flights: Sequence[Flight]) -> list[Flight]:
    """The flights whose delay is known. A list with no actual time at all is taken to have them as its estimates."""
    operated = [one for one in flights if one.operates]
    return [one for one in operated if one.actual] or [one for one in operated if one.estimated]


def fitted(flights: Sequence[Flight], clock: Clock, source: str) -> MeasuredDelays:
    """Delays like those of some flights. What they are too few to tell stays as usual.

    Raises `ValueError` if neither direction has enough, or the times cannot be real ones.
    """
    from scipy.stats import rankdata

    known, samples, scores = with_outcomes(flights), {}, dict[Flight, float]()
    for direction in DIRECTIONS:
        own = [one for one in known if one.direction == direction]
        if len(own) >= FEWEST_FLIGHTS:
            minutes = [one.time - one.scheduled for one in own]
            _check_plausible(own, minutes)
            samples[direction] = Sample(len(own), tuple(np.percentile(minutes, PERCENTS).round(1).tolist()))
            scores |= dict(zip(own, map(_score, (rankdata(minutes) - 0.5) / len(own)), strict=True))
    if not samples:
        raise ValueError(
            f"has actual times for {len(known):,} of its {len(flights):,} flights. "
            f"Fitting delays takes at least {FEWEST_FLIGHTS} arrivals or {FEWEST_FLIGHTS} departures that have one"
        )
    return _with_pattern(MeasuredDelays(**samples, source=source), scores, clock)  # type: ignore[arg-type]


def _check_plausible(flights: list[Flight], minutes: list[int]) -> None:
    what, usual = f"{flights[0].direction}s", np.median(minutes)
    if not _EARLIEST_USUAL <= usual <= _LATEST_USUAL:
        how = f"{abs(usual):.0f} minutes {'late' if usual > 0 else 'early'}"
        raise ValueError(f"has {what} that are usually {how}. Are its scheduled and actual times in one time zone?")
    a_day_off = [one.flight for one, delay in zip(flights, minutes, strict=True) if abs(delay) >= _ABOUT_A_DAY]
    if len(a_day_off) > len(flights) * _MOST_A_DAY_OFF:
        raise ValueError(f"has {what} that are a day or more off schedule: {some_of(a_day_off)}. Check their dates")
    if minutes.count(0) > len(flights) * _MOST_ON_THE_MINUTE:
        raise ValueError(f"has {minutes.count(0):,} of its {len(flights):,} {what} on the very minute, so not as flown")


def _with_pattern(usual: MeasuredDelays, by_flight: dict[Flight, float], clock: Clock) -> MeasuredDelays:
    """The growth through the day by least squares, and a spread of days that gives their mean delays'."""
    scores = np.array(list(by_flight.values()))
    lateness = np.array([_lateness_of(hour_of(clock, one.scheduled)) for one in by_flight])
    at_middle, growth = np.linalg.lstsq(np.column_stack([np.ones(len(scores)), lateness]), scores)[0].tolist()
    left = float(np.var(scores - growth * lateness))
    by_day: dict[date, list[float]] = defaultdict(list)
    minutes = [usual.sample(one.direction).at(score) for one, score in by_flight.items()]
    for flight, delay in zip(by_flight, minutes, strict=True):
        by_day[(clock.local(flight.scheduled) - timedelta(hours=_FIRST_HOUR)).date()].append(delay)
    day_spread, minutes_per_score = usual.day_spread, np.cov(minutes, scores)[0, 1]
    if len(by_day) >= _FEWEST_DAYS and minutes_per_score > 0:
        # Days differ by chance too, the more the fewer flights they have.
        between = sum(len(own) * (np.mean(own) - np.mean(minutes)) ** 2 for own in by_day.values()) / (len(by_day) - 1)
        day_spread = math.sqrt(max(between - np.var(minutes), 0) * len(by_day) / len(minutes)) / minutes_per_score
    day_spread = min(float(day_spread), math.sqrt(left / 2))
    own_spread = math.sqrt(max(left - day_spread**2, _LEAST_OWN_VARIANCE))
    rounded = (round(one, 2) for one in (at_middle, growth, day_spread, own_spread))
    return replace(usual, **dict(zip(("at_middle", "growth", "day_spread", "own_spread"), rounded, strict=True)))
