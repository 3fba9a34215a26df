"""How many shifts on the listed pattern each level of service takes, and which number costs least."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from statistics import fmean

from planner.model.day import Day
from planner.model.tables import ReportTable, Value
from planner.model.wording import count, listing
from planner.studies.costs import paid_hours, staff_money, trouble_money, workers_at_once
from planner.studies.findings import Chart, Finding, Series, exactly
from planner.studies.outcomes import is_avoidable
from planner.studies.runners import Runner
from planner.studies.scaled_roster import scaled
from planner.studies.staffing.assumptions import assumptions, caveat
from planner.studies.staffing.ladder import Answer, Ladder, Question
from planner.studies.staffing.levels import LEVEL_WORDS, LEVELS, MISSES_ON_A_BAD_DAY, question_for, shortfall
from planner.studies.staffing.limits import beyond_any_roster, limits_note, limits_of, limits_table
from planner.studies.staffing.side_by_side import money_title
from planner.studies.staffing.trial_days import TrialDays
from planner.studies.trials import Setting, Trial, without_jobs
from planner.work.jobs import Reason
from planner.work.work import Work

_FEWEST_EXTRA, _MOST_TIMES_LISTED = 40, 4
# The batches of runs that may go on narrowing each answer. A share of days takes far more runs than a mean.
_BATCHES = {"adequate": 24, "good": 60, "standard": 60, "cheapest": 16}
_MISSED, _TARGETS_MET = "Missed passengers", "Service thresholds met, %"
_ROUGH = "This is a rough count from few runs, for comparison. Counting heads alone gives narrower ranges."
_TITLES = {str(level): title for level, title in LEVELS.items()} | {"cheapest": "Lowest cost"}


class HeadCount:
    """Tries the listed roster scaled to other sizes, all on the same days."""

    def __init__(self, days: Sequence[Day], setting: Setting, runner: Runner) -> None:
        self._work, self.listed = Work(days[0]), len(days[0].shifts)
        beyond = [beyond_any_roster(day) for day in days]
        self.unservable = beyond[0]
        # A passenger whom other shifts could serve is a miss here, as in every study.
        self._gaps = {job: why for job, why in beyond[0].items() if days[0].passengers and is_avoidable(why)}
        self._days = TrialDays(days if days[0].passengers else list(map(without_jobs, days, beyond)), setting, runner)
        day = self._days.days[0]
        # On a day of tasks alone, fewer shifts than tasks at one time need not be tried.
        fewest = max(0 if day.passengers else min(workers_at_once(day.tasks), self.listed), 1)
        most = max(self.listed * _MOST_TIMES_LISTED, self.listed + _FEWEST_EXTRA)
        self._guess = fewest if fewest > 1 else self.listed
        self.ladder = Ladder(self._days, range(fewest, most + 1), lambda size, day: scaled(day.shifts, size))
        self._wages = cache(self._mean_wages)
        prices = day.rules.prices
        self._questions: dict[str, Question] = {level: question_for(level, setting.share) for level in LEVELS}
        self._questions["cheapest"] = Question(
            partial(trouble_money, prices=prices), MISSES_ON_A_BAD_DAY * prices.missed_flight, price=self._wages
        )

    def _mean_wages(self, size: int) -> float:
        return fmean(staff_money(scaled(day.shifts, size), day.rules.prices) for day in self._days.days)

    def fewest_for(self, question: Question) -> int | None:
        """The answer to one question alone, from as few runs as place it."""
        *_, answer = self.ladder.search(question, self._guess, 0)
        return answer.size

    def study(self, is_rough: bool = False) -> Iterator[Finding]:
        """Yields a finding after each lot of runs: a first answer soon, then unless `is_rough` narrower ones."""
        if not self.listed:
            sentence = "There are no shifts to scale. List some, or have a roster proposed."
            yield Finding("Head count", sentence, summary=dict.fromkeys(_TITLES) | {"listed": 0, "unservable": []})
            return
        budgets = {
            key: 0 if is_rough else self._days.batch(times) * self._days.thrift for key, times in _BATCHES.items()
        }
        whole = self._days.batch(2 * len(budgets)) + sum(budgets.values())
        # Each search moves the others' curves, so the last pass places every answer again.
        placing = dict.fromkeys(budgets, 0.0)
        for number, stage in enumerate((placing, budgets, placing)):
            for key, budget in stage.items():
                for _ in self.ladder.search(self._questions[key], self._guess, budget):
                    yield self.finding(min(self._days.runs_made / whole, 0.99), has_answer=number > 0)
        last = self.finding(1.0, has_answer=True)
        if is_rough and not self._days.is_exact:
            last = replace(last, notes=[_ROUGH, *last.notes])
        yield last

    def finding(self, fraction: float, has_answer: bool) -> Finding:
        """What the runs so far say. The sentence, the tables and the charts are all read from one fit."""
        answers = {key: self.ladder.answer(question) for key, question in self._questions.items()} if has_answer else {}
        table, charts = self._by_size(answers)
        if not answers:
            sentence = f"Trying {count(len(table.rows), 'head count')} so far…"
            return Finding("Head count", sentence, [table], charts, fraction)
        limits = limits_of(self._work, self._runs_of_plenty(answers))
        tables = [self._answers_table(answers), table, limits_table(limits), *self._unservable_tables()]
        return Finding(
            "Head count",
            self._sentence(answers) + caveat(self._days),
            tables,
            charts,
            fraction,
            self._summary(answers),
            assumptions=self._assumptions(),
            notes=[*self._range_note(answers), *self._unservable_note(), *limits_note(limits)],
            doing="Narrowing the ranges…",
            has_answer=True,
        )

    def _by_size(self, answers: dict[str, Answer]) -> tuple[ReportTable, list[Chart]]:
        """The fitted figures of each size that was tried or is an answer."""
        marks: dict[int, list[str]] = {size: [] for size in self.ladder.runs}
        for key, answer in answers.items():
            if answer.size:
                marks.setdefault(answer.size, []).append(_TITLES[key])
        sizes = sorted(marks)
        curves = {title: list(map(curve, sizes)) for title, curve in self._curves().items()}
        lines = [(size, ", ".join(marks[size])) for size in sizes if marks[size]]
        rows: list[tuple[Value, ...]] = [
            (size, len(self.ladder.runs.get(size, ())), *map(_rounded, curves, values), ", ".join(marks[size]))
            for size, *values in zip(sizes, *curves.values(), strict=True)
        ]
        table = ReportTable("Head count", ("Shifts", "Runs", *curves, "Marks"), rows)
        # The share of days with every target met says more.
        curves.pop(_TARGETS_MET, None)
        return table, [
            Chart(title, "Shifts", [Series("", sizes, exactly(values))], lines, is_log_scale=title == _MISSED)
            for title, values in curves.items()
        ]

    def _curves(self) -> dict[str, Callable[[float], float]]:
        """Each figure by its title, fitted against the number of shifts."""
        fit, day = self.ladder.curve, self._work.day

        def percent_without(fault: Callable[[Trial], float]) -> Callable[[float], float]:
            curve = fit(fault)
            return lambda size: 100 - 100 * curve(size)

        if not day.passengers:
            return {"Tasks left undone": fit(lambda run: run.misses), money_title(day): self._money_curve()}
        return {
            _MISSED: fit(lambda run: run.misses),
            "Mean wait, min": fit(lambda run: run.figures["mean_wait"]),
            _TARGETS_MET: percent_without(
                lambda run: len(run.measures.targets_missed) / max(len(run.measures.service), 1)
            ),
            money_title(day): self._money_curve(),
            "Days with Good service, %": percent_without(partial(shortfall, "good")),
            "Days with every target met, %": percent_without(partial(shortfall, "standard")),
        }

    def _money_curve(self) -> Callable[[float], float]:
        trouble = self.ladder.curve(self._questions["cheapest"].figure)
        return lambda size: self._wages(round(size)) + trouble(size)

    def _runs_of_plenty(self, answers: dict[str, Answer]) -> list[Trial]:
        """The runs with more shifts than Adequate takes, whose troubles are the ones that numbers do not cure."""
        runs = self.ladder.runs
        enough = answers["adequate"].size or max(runs)
        return max((runs[size] for size in sorted(runs, reverse=True) if size >= enough), key=len)

    def _sentence(self, answers: dict[str, Answer]) -> str:
        def number(answer: Answer) -> str:
            return f"{answer.size}" if answer.low == answer.high == answer.size else f"about {answer.size}"

        sentences = [f"You list {count(self.listed, 'shift')}."]
        if found := [f"{number(answers[level])} for {LEVEL_WORDS[level]}" for level in LEVELS if answers[level].size]:
            sentences.append(f"On the same pattern you need {listing(found)}.")
        if never := [LEVEL_WORDS[level] for level in LEVELS if not answers[level].size]:
            sentences.append(f"Even {max(self.ladder.runs)} shifts on this pattern do not give {listing(never, 'or')}.")
        if self._gaps:
            example = next(iter(self._gaps.values())).sentence
            sentences.append(
                f"No number of shifts like yours can serve {count(len(self._gaps), 'passenger')} ({example}), "
                "so have a roster proposed."
            )
        cheapest, money = answers["cheapest"], self._money_curve()
        cost = f"{self._work.rules.prices.currency}{money(cheapest.size or 0):,.0f}"
        return " ".join([*sentences, f"The lowest cost, misses included, is {cost} a day with {number(cheapest)}."])

    def _range_text(self, answer: Answer) -> str:
        if answer.low is None or answer.low == answer.high:
            return ""
        return f"{answer.low} to {answer.high}" if answer.high else f"{answer.low} to over {max(self.ladder.runs)}"

    def _range_note(self, answers: dict[str, Answer]) -> list[str]:
        ranges = [f"{_TITLES[key]} {text}" for key, one in answers.items() if (text := self._range_text(one))]
        return [f"The runs cannot tell within these ranges: {'; '.join(ranges)}."] if ranges else []

    def _answers_table(self, answers: dict[str, Answer]) -> ReportTable:
        day, money = self._work.day, self._money_curve()
        rows: list[tuple[Value, ...]] = []
        for key, answer in answers.items():
            if size := answer.size:
                hours = round(paid_hours(scaled(day.shifts, size)), 1)
                rows.append((_TITLES[key], size, self._range_text(answer), hours, round(money(size))))
            else:
                rows.append((_TITLES[key], "No number is enough", self._range_text(answer), "", ""))
        return ReportTable("Shifts needed", ("For", "Shifts", "Range", "Paid hours", money_title(day)), rows)

    def _left_out(self) -> dict[str, Reason]:
        return {job: why for job, why in self.unservable.items() if job not in self._gaps}

    def _unservable_note(self) -> list[str]:
        if not self._left_out() or self._work.day.passengers:
            return []
        return [f"Not counted: {count(len(self._left_out()), 'task')} that no number of shifts like yours could do."]

    def _unservable_tables(self) -> Iterator[ReportTable]:
        for title, column, reasons in (
            ("Beyond your shifts", "Passenger, counted as missed", self._gaps),
            ("No roster could serve", "Passenger, not counted", self._left_out()),
        ):
            if reasons:
                yield ReportTable(title, (column, "Why"), [(job, why.sentence) for job, why in reasons.items()])

    def _assumptions(self) -> list[tuple[str, str]]:
        found = assumptions(self._days, self._work, LEVELS)
        found.append(("Rosters", "The listed shifts, dropped or repeated evenly through the day"))
        if not self._days.is_exact:
            found.append(("Figures", "Read from one curve, fitted to all runs. A range holds nine in ten answers"))
        return found

    def _summary(self, answers: dict[str, Answer]) -> dict[str, object]:
        return {key: one.size for key, one in answers.items()} | {
            "ranges": {key: [one.low, one.high] for key, one in answers.items()},
            "listed": self.listed,
            "unservable": list(self.unservable),
        }


def _rounded(title: str, value: float) -> float:
    return round(value) if title.startswith("Money") else round(value, 2 if title == _MISSED else 1)
