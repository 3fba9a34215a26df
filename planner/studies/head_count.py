"""How many shifts each level of service takes, and which number costs least."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.tables import ReportTable, Value
from planner.model.wording import count, listing
from planner.studies.findings import Chart, Finding, Series
from planner.studies.measures import Estimate, Measures, estimate, most_of
from planner.studies.runners import Runner, without_pictures
from planner.studies.scaling import scaled
from planner.studies.trials import (
    LEVELS,
    Level,
    Setting,
    beyond_any_roster,
    misses,
    money,
    reaches,
    standard_met,
    trial,
    workers_at_once,
)

# The first answer comes from this many runs a count, to within this share of the listed shifts.
_FIRST_RUNS, _FIRST_ROUGHNESS = 2, 0.07
_FEWEST_EXTRA, _MOST_TIMES_LISTED = 40, 4
# A rough answer to within this many shifts, or fewer, would be no quicker than the final one.
_NEARLY_EXACT = 3
# While no count is enough, the next is larger by a small share near the listed number, and a large one beyond.
_NEAR_LISTED, _SMALL_GROWTH, _LARGE_GROWTH = 1.3, 0.25, 0.8
# The next count is never far below the smallest that is enough.
_LEAST_SHARE = 0.8
# Until the cheapest count has neighbours, they are looked for at these multiples of it.
_BELOW_CHEAPEST, _ABOVE_CHEAPEST = 0.7, 1.3
_MARKS: dict[str, str] = {key: key.capitalize() for key in (*LEVELS, "cheapest")}


class HeadCount:
    """Tries the listed roster scaled to other sizes. Run `n` of a size takes the days in turn, with seed `n`."""

    def __init__(self, days: Sequence[Day], setting: Setting, runner: Runner) -> None:
        self._setting, self._runner = setting.for_day(days[0]), runner
        self.listed = len(days[0].shifts)
        self.most = max(self.listed * _MOST_TIMES_LISTED, self.listed + _FEWEST_EXTRA) if self.listed else 0
        beyond_each = [beyond_any_roster(day, day.shifts) for day in days]
        self.unservable = beyond_each[0]
        self._days = [
            without_pictures(
                replace(
                    day,
                    passengers=tuple(one for one in day.passengers if one.id not in beyond),
                    tasks=tuple(one for one in day.tasks if one.id not in beyond),
                )
            )
            for day, beyond in zip(days, beyond_each, strict=True)
        ]
        # On a day of tasks alone, fewer shifts than tasks at one time need not be tried.
        self._fewest = max(0 if days[0].passengers else min(workers_at_once(days[0].tasks), self.listed), 1)
        self.runs: dict[int, list[Measures]] = {}
        self.answers: dict[str, int | None] = {}

    def _day(self, shifts: int, run: int) -> Day:
        day = self._days[run % len(self._days)]
        return replace(day, shifts=scaled(day.shifts, shifts))

    def sample(self, shifts: int, runs: int) -> list[Measures]:
        """The measures of at least `runs` runs with this many shifts. Runs made already are kept."""
        have, setting = self.runs.get(shifts, []), self._setting
        calls = [
            (self._day(shifts, n), self._days[n % len(self._days)].shifts, setting, setting.seed + n)
            for n in range(len(have), runs)
        ]
        self.runs[shifts] = have + list(self._runner.map(trial, calls))
        return self.runs[shifts]

    def money(self, shifts: int) -> list[float]:
        """The day's cost in each run made with this many shifts."""
        return [money(self._day(shifts, number), run) for number, run in enumerate(self.runs[shifts])]

    def _sampled(self, runs: int) -> list[int]:
        """The counts that have this many runs, in order."""
        return sorted(n for n, done in self.runs.items() if len(done) >= runs)

    def threshold(self, level: Level, runs: int, within: int = 1) -> Iterator[int]:
        """Bisect for the fewest shifts that reach a level. Yields each count tried; the result is in `answers`."""
        while True:
            counts = self._sampled(runs)
            high = next((n for n in counts if reaches(level, self.runs[n])), None)
            low = max((n for n in counts if high is None or n < high), default=self._fewest - 1)
            settled = low >= self.most if high is None else high - low <= within
            if settled:
                self.answers[level] = high
                return
            trying = self._next_count(level, low, high) if counts else self._guess(level)
            self.sample(trying, runs)
            yield trying

    def _guess(self, level: Level) -> int:
        """The rough answer if there is one; else the tasks' bound, or the listed number."""
        return self.answers.get(level) or (self._fewest if self._fewest > 1 else self.listed)

    def _next_count(self, level: Level, low: int, high: int | None) -> int:
        """What to try when `low` shifts are too few, and `high` is the fewest known to be enough."""
        if low < (guess := self._guess(level)) < (high or self.most):
            return guess
        if high is None:
            growth = _SMALL_GROWTH if low <= self.listed * _NEAR_LISTED else _LARGE_GROWTH
            return min(low + max(round(low * growth), 1), self.most)
        return max((low + high) // 2, round(high * _LEAST_SHARE) - 1, 1)

    def cheapest(self, runs: int, within: int = 1) -> Iterator[int]:
        """Narrow in on the cheapest count from both sides. Yields each count tried; the result is in `answers`."""
        while True:
            counts = self._sampled(runs)
            best = min(counts, key=lambda n: fmean(self.money(n)))
            lower = max(
                (n for n in counts if n < best), default=max(round(best * _BELOW_CHEAPEST) - 2, self._fewest - 1)
            )
            upper = min((n for n in counts if n > best), default=min(round(best * _ABOVE_CHEAPEST) + 2, self.most + 1))
            self.answers["cheapest"] = best
            if max(best - lower, upper - best) <= within:
                return
            trying = (best + (lower if best - lower >= upper - best else upper)) // 2
            self.sample(trying, runs)
            yield trying

    def _passes(self) -> list[tuple[int, int]]:
        """For each pass: the runs of each count, and to within how many shifts it answers."""
        if not self.listed:
            return []
        runs, rough = self._setting.runs, round(self.listed * _FIRST_ROUGHNESS)
        if rough > _NEARLY_EXACT:
            return [(min(runs, _FIRST_RUNS), rough), (runs, 1)]
        return [(runs, 1)]

    def study(self) -> Iterator[Finding]:
        """Yields a finding after each count tried. A large day gets a rough first answer before the final one."""
        passes = self._passes()
        for number, (runs, within) in enumerate(passes):
            searches = [*(self.threshold(level, runs, within) for level in LEVELS), self.cheapest(runs, within)]
            for done, search in enumerate(searches):
                for _ in search:
                    yield self.finding((number + done / len(searches)) / len(passes))
            if number + 1 < len(passes):
                yield self.finding((number + 1) / len(passes))
        yield self.finding(1.0)

    def sentence(self, final: bool) -> str:
        """The answers in words. Unless they are `final`, each number is "about"."""
        if not self.listed:
            return "There are no shifts to scale. List some, or let the Roster page propose them."
        if len(self.answers) <= len(LEVELS):
            return f"Trying {count(len(self.runs), 'head count')} so far…"
        about = "" if final else "about "
        cheapest, currency = self.answers["cheapest"] or 0, self._days[0].rules.prices.currency
        cost = f"The lowest cost is {currency}{fmean(self.money(cheapest)):,.0f} a day, with {about}{cheapest}."
        return " ".join([f"You list {count(self.listed, 'shift')}.", *self._needs(about), cost]) + self._setting.caveat

    def _needs(self, about: str) -> Iterator[str]:
        """A sentence on the levels that some count reaches, and one on those that none does."""
        words = {"adequate": "Adequate service", "good": "Good service", "standard": "the service standard"}
        if found := [f"{about}{self.answers[level]} for {words[level]}" for level in LEVELS if self.answers[level]]:
            yield f"You need {listing(found)}."
        if never := [words[level] for level in LEVELS if not self.answers[level]]:
            yield f"Even {self.most} shifts on this pattern do not give {listing(never, 'or')}."

    def _curves(self, counts: list[int]) -> dict[str, list[Estimate]]:
        """Each figure by its title, with an estimate for each count."""
        figures: dict[str, Callable[[Measures], float]] = {
            "Missed passengers": misses,
            "Mean wait, min": lambda run: run.figures["mean_wait"],
            "Service thresholds met, %": lambda run: 100 * standard_met([run]),
        }
        curves = {
            title: [estimate([figure(run) for run in self.runs[n]], most_of(title)) for n in counts]
            for title, figure in figures.items()
        }
        curves[f"Money a day, {self._days[0].rules.prices.currency}"] = [estimate(self.money(n)) for n in counts]
        return curves

    def _mark(self, shifts: int) -> str:
        """The titles of the answers that are this many shifts."""
        return ", ".join(title for key, title in _MARKS.items() if self.answers.get(key) == shifts)

    def finding(self, fraction: float) -> Finding:
        """The counts tried so far as charts and tables. `fraction` is how much of the study is done."""
        counts = sorted(self.runs)
        curves = self._curves(counts)
        marks = [(n, mark) for n in counts if (mark := self._mark(n))]
        charts = [Chart(title, "Shifts", [Series("", counts, values)], marks) for title, values in curves.items()]
        rows: list[tuple[Value, ...]] = [
            (n, len(self.runs[n]), *map(str, values), self._mark(n))
            for n, *values in zip(counts, *curves.values(), strict=True)
        ]
        tables = [ReportTable("Head count", ("Shifts", "Runs", *curves, "Marks"), rows)]
        if self.unservable:
            reasons = [(job, why.sentence) for job, why in self.unservable.items()]
            tables.append(ReportTable("No roster could serve", ("Passenger, not counted", "Why"), reasons))
        answers = {key: self.answers.get(key) for key in _MARKS}
        summary = answers | {"listed": self.listed, "unservable": list(self.unservable)}
        return Finding("Head count", self.sentence(fraction >= 1), tables, charts, fraction, summary)
