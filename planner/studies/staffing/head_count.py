"""How many shifts on the listed pattern each level of service takes, and which number costs least."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from statistics import fmean

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.wording import count, listing
from planner.studies.costs import bill_of, staff_money, trouble_money, workers_at_once
from planner.studies.findings import Bill, Cell, Chart, Finding, Series, StudyTable, Usage, exactly
from planner.studies.measures import FOR_WANT_OF_STAFF, targets_words, unserved_words
from planner.studies.outcomes import is_avoidable
from planner.studies.runners import Runner
from planner.studies.scaled_roster import scaled
from planner.studies.setting import Setting
from planner.studies.staffing.assumptions import assumptions, caveat, list_notes, runs_basis
from planner.studies.staffing.hours_curve import BY_STAFF, EVERYONE, NOT_SERVED, STAFF_COLOUR
from planner.studies.staffing.ladder import Answer, Ladder
from planner.studies.staffing.levels import LEVEL_WORDS, LEVELS, MISSES_ON_A_BAD_DAY, Figure, Level, Question
from planner.studies.staffing.limits import beyond_any_roster, limits_note, limits_of, limits_table
from planner.studies.staffing.side_by_side import TASKS_UNDONE, UNSERVED, mean_by_cause
from planner.studies.staffing.trial_days import TrialDays
from planner.studies.trials import without_jobs
from planner.work.jobs import Reason

_FEWEST_EXTRA, _MOST_TIMES_LISTED = 40, 4
# The batches of runs that may go on narrowing each answer. A share of days takes far more runs than a mean.
_BATCHES: dict[Level | None, int] = {"contract": 10, "adequate": 10, "good": 16, "standard": 16, None: 4}
_DAYS_TO_RULE_OUT, _JUST_ABOVE = 16, 1.05
_TITLE, _QUESTION = "Head count", "How many shifts on today's pattern does each level of service take?"
_FITTED = "The figures are read from a curve through all runs, so a number of shifts can have no runs of its own."
_ROUGH = "This is a rough count from few runs, for comparison. Counting heads alone gives narrower ranges."


class HeadCount:
    """Tries the listed roster scaled to other sizes, all on the same days."""

    def __init__(self, days: Sequence[Day], setting: Setting, runner: Runner) -> None:
        self._day, self.listed = days[0], len(days[0].shifts)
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
        self._staff = cache(lambda size: bill_of("", scaled(day.shifts, size)))
        self._goals = {level: self._days.goal(level) for level in LEVELS}

    def _question(self, level: Level | None) -> Question:
        """With None, for the lowest cost."""
        if level:
            return self._goals[level].question()
        prices = self._day.rules.prices
        return Question(
            lambda run: sum(trouble_money(run.usage._replace(unserved=run.misses), prices).values()),
            MISSES_ON_A_BAD_DAY * prices.missed_flight,
            price=lambda size: sum(staff_money(self._staff(size), prices).values()),
        )

    def fewest_for(self, question: Question) -> int | None:
        """The answer to one question alone, from as few runs as place it."""
        *_, answer = self.ladder.search(question, self._guess, 0)
        return answer.size

    def study(self, is_rough: bool = False) -> Iterator[Finding]:
        """Yields a finding after each lot of runs: a first answer soon, then unless `is_rough` narrower ones."""
        if not self.listed:
            sentence = "There are no shifts to scale. List some, or have a roster proposed."
            summary = dict.fromkeys((*LEVELS, "cheapest")) | {"listed": 0, "unservable": []}
            yield Finding(_TITLE, sentence, summary=summary)
            return
        budgets = {
            key: 0 if is_rough else self._days.batch(times) * self._days.thrift for key, times in _BATCHES.items()
        }
        whole, shown = self._days.batch(2 * len(budgets)) + sum(budgets.values()), 0
        # Each search moves the others' curves, so the last pass places every answer again.
        placing = dict.fromkeys(budgets, 0.0)
        for number, stage in enumerate((placing, budgets, placing)):
            for key, budget in stage.items():
                for _ in self._search(key, budget):
                    if shown < (shown := self._days.runs_made + number):
                        yield self.finding(min(self._days.runs_made / whole, 0.99), has_answer=number > 0)
        last = self.finding(1.0, has_answer=True)
        yield replace(last, notes=[_ROUGH, *last.notes]) if is_rough and not self._days.is_exact else last

    def _search(self, level: Level | None, budget: float) -> Iterator[Answer]:
        """One bad day among a few must not be taken to show that no number is enough."""
        ladder = self.ladder
        yield from ladder.search(self._question(level), self._guess, 0)
        if level and not self._goals[level].goes_by_days and ladder.answer(self._question(level)).size is None:
            plenty = ladder.sample(max(ladder.runs), self._days.batch(_DAYS_TO_RULE_OUT / self._days.setting.runs))
            self._goals[level] = self._goals[level].within_reach_of(plenty)
            if self._goals[level].is_reached_by(plenty):
                # The first days were unlucky, and would make every smaller roster look too small.
                ladder.begin_again(len(plenty))
                ladder.sample(ladder.nearest(self._guess), len(plenty))
        yield from ladder.search(self._question(level), self._guess, budget)

    def finding(self, fraction: float, has_answer: bool) -> Finding:
        """What the runs so far say. The sentence, the tables and the charts are all read from one fit."""
        if not has_answer:
            table, charts = self._by_size({})
            return Finding(_TITLE, f"Trying {count(len(table.rows), 'head count')} so far…", [table], charts, fraction)
        answers = {level: self.ladder.answer(self._question(level)) for level in LEVELS}
        (table, charts), sizes = self._by_size(answers), self._bills()
        limits = limits_of(self._days.work, self.ladder.runs[self._size_with_plenty(answers["adequate"])])
        return Finding(
            _TITLE,
            self._sentence(answers) + caveat(self._days),
            [self._answers_table(answers, sizes), table, limits_table(limits), *self._unservable_tables()],
            charts,
            fraction,
            self._summary(answers),
            question=_QUESTION,
            assumptions=self._assumptions(),
            notes=[
                *[_FITTED] * (not self._days.is_exact),
                *self._unservable_note(),
                *limits_note(limits),
                *list_notes(self._days),
            ],
            bills=[replace(sizes[one.size], title=LEVELS[level]) for level, one in answers.items() if one.size],
            sizes=list(sizes.values()),
            doing="Narrowing the ranges…",
            has_answer=True,
        )

    def _bills(self) -> dict[int, Bill]:
        """For each size from the least that was tried to the most, with one day that is read from the fit."""
        fit = self.ladder.curve
        fits = self._unserved(), fit(lambda run: run.usage.held_minutes), fit(lambda run: run.usage.overtime_minutes)
        sizes = range(min(self.ladder.runs), max(self.ladder.runs) + 1)
        return {size: replace(self._staff(size), days=[Usage(*(fit(size) for fit in fits))]) for size in sizes}

    def _unserved(self) -> Callable[[float], float]:
        """Those beyond any roster are the same for every size, so the size with most days says how many."""
        others = fmean(run.unserved - run.misses for run in max(self.ladder.runs.values(), key=len))
        return self.ladder.curve(lambda run: run.misses + others)

    def _by_size(self, answers: dict[Level, Answer]) -> tuple[StudyTable, list[Chart]]:
        """The fitted figures of each size that was tried or is an answer."""
        marks: dict[int, list[str]] = {size: [] for size in self.ladder.runs}
        for level, answer in answers.items():
            if answer.size:
                marks.setdefault(answer.size, []).append(LEVELS[level])
        sizes = sorted(marks)
        curves = {title: list(map(curve, sizes)) for title, curve in self._curves().items()}
        lines = [(size, ", ".join(marks[size])) for size in sizes if marks[size]]
        rows: list[Sequence[Cell]] = [
            (size, len(self.ladder.runs.get(size, ())), ", ".join(marks[size]), *(round(one, 2) for one in values))
            for size, *values in zip(sizes, *curves.values(), strict=True)
        ]
        return StudyTable(_TITLE, ("Shifts", "Runs", "Gives", *curves), rows), _charts(sizes, curves, lines)

    def _curves(self) -> dict[str, Callable[[float], float]]:
        """Each figure by its title, fitted against the number of shifts."""
        fit = self.ladder.curve

        def percent_without(fault: Figure) -> Callable[[float], float]:
            curve = fit(fault)
            return lambda size: 100 - 100 * curve(size)

        if not self._day.passengers:
            return {TASKS_UNDONE: fit(lambda run: run.misses)}
        return {
            UNSERVED: self._unserved(),
            BY_STAFF: fit(lambda run: run.misses),
            "Mean wait, min": fit(lambda run: run.figures["mean_wait"]),
            "Days with Good service, %": percent_without(self._goals["good"].shortfalls),
            "Days with every target met, %": percent_without(self._goals["standard"].shortfalls),
        }

    def _size_with_plenty(self, adequate: Answer) -> int:
        """The best known size with more shifts than Adequate takes. Its troubles are those that numbers do not cure."""
        runs = self.ladder.runs
        sizes = (size for size in sorted(runs, reverse=True) if size >= (adequate.size or max(runs)))
        return max(sizes, key=lambda size: len(runs[size]))

    def _sentence(self, answers: dict[Level, Answer]) -> str:
        def number(answer: Answer) -> str:
            return f"{answer.size}" if answer.low == answer.high == answer.size else f"about {answer.size}"

        runs, listed = self.ladder.runs, f"You list {count(self.listed, 'shift')}"
        found = [f"{number(answers[level])} for {LEVEL_WORDS[level]}" for level in LEVELS if answers[level].size]
        sentences = [f"{listed}, and on the same pattern need {listing(found)}." if found else f"{listed}."]
        if never := [LEVEL_WORDS[level] for level in LEVELS if not answers[level].size]:
            days = "" if self._days.is_exact else f" on {count(len(runs[max(runs)]), 'simulated day')}"
            sentences.append(f"Even {max(runs)} shifts on this pattern did not give {listing(never, 'or')}{days}.")
        sentences += self._limits_of_pattern(answers["contract"])
        return " ".join(sentences) + self._service_words(next(filter(None, (one.size for one in answers.values())), 0))

    def _limits_of_pattern(self, contract: Answer) -> Iterator[str]:
        if contract.size and self._goals["contract"].eased:
            yield "Contract asks less of its 100% targets here, as no number on this pattern reaches them."
        if self._gaps:
            example, who = next(iter(self._gaps.values())).sentence, count(len(self._gaps), "passenger")
            yield f"No number of shifts like yours can serve {who} ({example}), so have a roster proposed."

    def _service_words(self, answer: int) -> str:
        """For an answer, or else today's number. The targets are those of the best known size just above."""
        runs, size = self.ladder.runs, answer or self.listed
        if not self._day.passengers:
            return ""
        causes = mean_by_cause(max(runs.values(), key=len))
        causes[FOR_WANT_OF_STAFF] = self.ladder.curve(lambda run: run.misses)(size)
        least = min((one for one in runs if one >= size), default=max(runs))
        words = unserved_words(causes)
        above = max((runs[one] for one in sorted(runs) if least <= one <= least * _JUST_ABOVE), key=len)
        words = f" With {count(size, 'shift')}, {words[0].lower()}{words[1:]}"
        return words + targets_words([run.measures for run in above])

    def _range_text(self, answer: Answer) -> str:
        if answer.low is None or answer.low == answer.high:
            return ""
        return f"{answer.low} to {answer.high}" if answer.high else f"{answer.low} to over {max(self.ladder.runs)}"

    def _answers_table(self, answers: dict[Level, Answer], bills: dict[int, Bill]) -> StudyTable:
        rows: list[Sequence[Cell]] = []
        for level, answer in answers.items():
            if bill := bills.get(answer.size or 0):
                figures = round(bill.hours, 1), round(bill.days[0].unserved, 1)
                rows.append((LEVELS[level], bill.shifts, self._range_text(answer), *figures))
            else:
                rows.append((LEVELS[level], "No number is enough", self._range_text(answer), "", ""))
        last = UNSERVED if self._day.passengers else TASKS_UNDONE
        return StudyTable("Shifts needed", ("For", "Shifts", "Range", "Paid hours", last), rows)

    def _left_out(self) -> dict[str, Reason]:
        return {job: why for job, why in self.unservable.items() if job not in self._gaps}

    def _unservable_note(self) -> list[str]:
        if not self._left_out() or self._day.passengers:
            return []
        return [f"Not counted: {count(len(self._left_out()), 'task')} that no number of shifts like yours could do."]

    def _unservable_tables(self) -> Iterator[StudyTable]:
        for title, reasons in (("Beyond your shifts", self._gaps), ("No roster could serve", self._left_out())):
            if reasons:
                header = ("Passenger" if self._day.passengers else "Task", "Why")
                yield StudyTable(title, header, [(job, why.sentence) for job, why in reasons.items()])

    def _assumptions(self) -> list[tuple[str, str]]:
        found = assumptions(self._days, LEVELS)
        found.append(("Rosters", "The listed shifts, dropped or repeated evenly through the day"))
        if not self._days.is_exact:
            found.append(("Ranges", "A level's range holds nine in ten answers"))
        return [*found, ("Lowest cost", "Its range has the numbers that cost within 1% of it"), runs_basis(self._days)]

    def _summary(self, answers: dict[Level, Answer]) -> dict[str, object]:
        return {str(level): one.size for level, one in answers.items()} | {
            "ranges": {level: [one.low, one.high] for level, one in answers.items()},
            "listed": self.listed,
            "unservable": list(self.unservable),
        }


def _charts(sizes: list[int], curves: dict[str, list[float]], marks: list[tuple[int, str]]) -> list[Chart]:
    """Those not served for want of staff are a second line of the first."""
    lines = {title: Series("", sizes, exactly(values)) for title, values in curves.items()}
    by_staff = lines.pop(BY_STAFF, None)
    charts = [Chart(title, "Shifts", [line], marks) for title, line in lines.items()]
    if by_staff:
        both = [lines[UNSERVED]._replace(name=EVERYONE), by_staff._replace(name=BY_STAFF, colour=STAFF_COLOUR)]
        charts[0] = Chart(NOT_SERVED, "Shifts", both, marks, is_log_scale=True)
    return charts
