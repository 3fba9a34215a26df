"""How many shifts each level of service takes, and which number costs least."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.tables import ReportTable, Value
from planner.model.wording import count, listing
from planner.studies.findings import Chart, Finding, Series
from planner.studies.measures import Estimate, Measures, estimate
from planner.studies.runners import Runner
from planner.studies.scaling import scaled
from planner.studies.stress.runs import without_pictures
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


class HeadCount:
    """Run `n` of any count is on day `n` of those given, in turn, with seed `n`."""

    def __init__(self, days: Sequence[Day], setting: Setting, runner: Runner) -> None:
        self._setting, self._runner = setting.for_day(days[0]), runner
        self.listed = len(days[0].shifts)
        self.most = max(self.listed * _MOST_TIMES_LISTED, self.listed + _FEWEST_EXTRA) if self.listed else 0
        hopeless = [beyond_any_roster(day, day.shifts) for day in days]
        self.apart = hopeless[0]
        self._days = [
            without_pictures(
                replace(
                    day,
                    passengers=tuple(one for one in day.passengers if one.id not in beyond),
                    tasks=tuple(one for one in day.tasks if one.id not in beyond),
                )
            )
            for day, beyond in zip(days, hopeless, strict=True)
        ]
        # On a day of tasks alone, fewer shifts than tasks at one time need not be tried.
        self._fewest = max(0 if days[0].passengers else min(workers_at_once(days[0].tasks), self.listed), 1)
        self.runs: dict[int, list[Measures]] = {}
        self.answers: dict[str, int | None] = {}

    def _day(self, shifts: int, run: int) -> Day:
        day = self._days[run % len(self._days)]
        return replace(day, shifts=scaled(day.shifts, shifts))

    def sample(self, shifts: int, runs: int) -> list[Measures]:
        have, setting = self.runs.get(shifts, []), self._setting
        calls = [
            (self._day(shifts, n), self._days[n % len(self._days)].shifts, setting, setting.seed + n)
            for n in range(len(have), runs)
        ]
        self.runs[shifts] = have + list(self._runner.map(trial, calls))
        return self.runs[shifts]

    def money(self, shifts: int) -> list[float]:
        return [money(self._day(shifts, number), run) for number, run in enumerate(self.runs[shifts])]

    def threshold(self, level: Level, runs: int, within: int = 1) -> Iterator[int]:
        """Bracket, then halve. Yields each count tried, and leaves the answer in `answers`."""
        while True:
            enough = {n: reaches(level, done) for n, done in self.runs.items() if len(done) >= runs}
            high = min((n for n, holds in enough.items() if holds), default=None)
            low = max((n for n in enough if high is None or n < high), default=self._fewest - 1)
            if (high is None and low >= self.most) or (high is not None and high - low <= within):
                self.answers[level] = high
                return
            guess = self.answers.get(level) or (self._fewest if self._fewest > 1 else self.listed)
            if not enough or (low < guess < (high or self.most) and guess not in enough):
                trying = guess
            elif high is None:
                trying = min(low + max(round(low * (0.25 if low <= self.listed * 1.3 else 0.8)), 1), self.most)
            else:
                trying = max((low + high) // 2, round(high * 0.8) - 1, 1)
            self.sample(trying, runs)
            yield trying

    def cheapest(self, runs: int, within: int = 1) -> Iterator[int]:
        """Narrow in on the lowest point of the curve of money from both sides."""
        while True:
            counts = sorted(n for n, done in self.runs.items() if len(done) >= runs)
            best = min(counts, key=lambda n: fmean(self.money(n)))
            lower = max((n for n in counts if n < best), default=max(round(best * 0.7) - 2, self._fewest - 1))
            upper = min((n for n in counts if n > best), default=min(round(best * 1.3) + 2, self.most + 1))
            self.answers["cheapest"] = best
            if max(best - lower, upper - best) <= within:
                return
            trying = (best + (lower if best - lower >= upper - best else upper)) // 2
            self.sample(trying, runs)
            yield trying

    def study(self) -> Iterator[Finding]:
        """Yields after each count tried. A large day gets a rough first answer before the final one."""
        runs, rough = self._setting.runs, round(self.listed * _FIRST_ROUGHNESS)
        passes = [(min(runs, _FIRST_RUNS), rough)] * (rough > 3) + [(runs, 1)]
        for number, (pass_runs, within) in enumerate(passes if self.listed else ()):
            searches = [
                *(self.threshold(level, pass_runs, within) for level in LEVELS),
                self.cheapest(pass_runs, within),
            ]
            for step, search in enumerate(searches):
                for _ in search:
                    yield self.finding((number + step / len(searches)) / len(passes))
            if number + 1 < len(passes):
                yield self.finding((number + 1) / len(passes))
        yield self.finding(1.0)

    def sentence(self, final: bool) -> str:
        if not self.listed:
            return "There are no shifts to scale. List some, or let the Roster page propose them."
        answers, about = self.answers, "" if final else "about "
        if len(answers) <= len(LEVELS):
            return f"Trying {count(len(self.runs), 'head count')} so far…"
        words = {"adequate": "Adequate service", "good": "Good service", "standard": "the service standard"}
        found = [f"{about}{answers[level]} for {words[level]}" for level in LEVELS if answers[level]]
        text = f"You list {count(self.listed, 'shift')}. " + f"You need {listing(found)}. " * bool(found)
        if never := [words[level] for level in LEVELS if not answers[level]]:
            text += f"Even {self.most} shifts on this pattern do not give {listing(never, 'or')}. "
        cheapest, currency = answers["cheapest"] or 0, self._days[0].rules.prices.currency
        text += f"The lowest cost is {currency}{fmean(self.money(cheapest)):,.0f} a day, with {about}{cheapest}."
        return text + self._setting.caveat

    def finding(self, fraction: float) -> Finding:
        counts, currency = sorted(self.runs), self._days[0].rules.prices.currency
        curves: dict[str, Callable[[int], Estimate]] = {
            "Missed passengers": lambda n: estimate([misses(run) for run in self.runs[n]]),
            "Mean wait, min": lambda n: estimate([run.figures["mean_wait"] for run in self.runs[n]]),
            "Service thresholds met, %": lambda n: estimate([100 * standard_met([run]) for run in self.runs[n]]),
            f"Money a day, {currency}": lambda n: estimate(self.money(n)),
        }
        names: dict[str, str] = {key: key.capitalize() for key in (*LEVELS, "cheapest")}
        marks = {n: ", ".join(title for key, title in names.items() if self.answers.get(key) == n) for n in counts}
        charts = [
            Chart(
                title,
                "Shifts",
                [Series("", counts, [curve(n) for n in counts])],
                [mark for mark in marks.items() if mark[1]],
            )
            for title, curve in curves.items()
        ]
        rows: list[tuple[Value, ...]] = [
            (n, len(self.runs[n]), *(str(curve(n)) for curve in curves.values()), marks[n]) for n in counts
        ]
        tables = [ReportTable("Head count", ("Shifts", "Runs", *curves, "Marks"), rows)]
        if self.apart:
            apart = [(job, why.sentence) for job, why in self.apart.items()]
            tables.append(ReportTable("No roster could serve", ("Passenger, not counted", "Why"), apart))
        summary = {key: self.answers.get(key) for key in names} | {
            "listed": self.listed,
            "unservable": list(self.apart),
        }
        return Finding("Head count", self.sentence(fraction >= 1), tables, charts, fraction, summary)
