"""A roster search followed to its end: the answer beside today's roster, and hours against service."""

from collections.abc import Iterator
from typing import Protocol

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.wording import count
from planner.simulation.run import policy_name
from planner.studies.costs import paid_hours
from planner.studies.findings import TODAY, Finding, StudyTable
from planner.studies.runners import Stopped
from planner.studies.staffing.assumptions import assumptions, caveat, list_notes, runs_basis
from planner.studies.staffing.hours_curve import NEAREST, curve_table, hours_curves
from planner.studies.staffing.levels import LEVEL_WORDS, Goal, Level, meaning
from planner.studies.staffing.limits import limits_note, limits_of, limits_table
from planner.studies.staffing.need_charts import need_charts
from planner.studies.staffing.roster_search import Candidate, RosterSearch
from planner.studies.staffing.side_by_side import (
    TASKS_UNDONE,
    Column,
    as_numbers,
    in_short,
    service_words,
    side_by_side,
)
from planner.studies.staffing.trial_days import Ask, Roster, Use
from planner.studies.trials import quick_plan
from planner.work.need import need_of
from planner.work.work import Work

_SEND_NEAREST = "nearest"
# The curve reaches at least from and to these multiples of the answer's hours.
_CURVE_ENDS = (0.85, 1.25)
_PLANNING_EFFORT = 3
_DOING = {
    "shaping": "Moving shifts to where runs fail…",
    "choosing": "Trying fewer and more hours…",
    "confirming": "Confirming on fresh days…",
}


class Subject(Protocol):
    """What a search is for: a new roster, or the listed one with fewer shifts."""

    title: str
    # What the rosters are made of, as an assumption.
    basis: str
    # With a place for the level's words.
    question: str
    # Whether the listed roster can be the answer.
    may_keep_today: bool

    def words(self, roster: Roster) -> str:
        """The roster, as the start of a sentence that goes on with "give Good service"."""

    def falls_short(self, level: str, hours: float) -> str:
        """The sentence for when not even the largest roster, of these hours, gives the level."""

    def table(self, work: Work) -> StudyTable:
        """The roster's shifts."""

    def summary(self, roster: Roster | None, is_confirmed: bool) -> dict[str, object]:
        """What `summary.json` gets."""


class RosterAnswer:
    """Today's roster is run on the same days as the answer, so that the two differ only by their shifts."""

    def __init__(self, day: Day, search: RosterSearch, subject: Subject) -> None:
        self._day, self._search, self._subject, self._days = day, search, subject, search.days
        self._listed = listed = search.days.work
        self._today: Column | None = None
        self._nearest: Column | None = None
        self._need = need_of(listed)

    def study(self, hours: float) -> Iterator[Finding]:
        """Search from a first guess of the hours. Every finding that has an answer can be adopted."""
        fraction = 0.0
        try:
            for fraction in self._search.run(hours):
                yield self._finding(fraction)
            for fraction in self._comparing():
                yield self._finding(fraction)
        except Stopped:
            yield self._finding(fraction, is_stopped=True)
            raise
        yield self._with_plan(self._finding(1.0))

    def _comparing(self) -> Iterator[float]:
        """Run today's roster, the same with send-nearest dispatch, and the ends of the curve."""
        yield 0.9
        search, today = self._search, self._listed.day
        shown = self._shown()
        is_whole = search.stage == "confirmed" or len(shown.numbers) == len(search.fresh_days)
        fresh = shown.numbers if is_whole and shown.use == Use.CONFIRMING else search.fresh_days
        if today.shifts:
            self._today = Column(TODAY, today, self._days.runs(Ask(today.shifts, fresh, Use.CONFIRMING)))
            if self._subject.may_keep_today:
                search.consider(Candidate(today.shifts, list(self._today.runs), fresh, Use.CONFIRMING))
            yield 0.95
        if today.shifts and today.passengers and policy_name(self._listed, self._days.setting.method) != _SEND_NEAREST:
            # On a large day, a few runs show how far behind it is.
            own = fresh if self._days.thrift == 1 else fresh[: self._days.batch()]
            runs = self._days.runs(Ask(today.shifts, own, Use.CONFIRMING, _SEND_NEAREST))
            self._nearest = Column(NEAREST, today, runs)
            yield 0.97
        if ladder := self._search.ladder:
            low, high = (ladder.nearest(paid_hours(shown.roster) * times) for times in _CURVE_ENDS)
            for size in (low, high):
                if not min(ladder.runs) <= size <= max(ladder.runs):
                    ladder.sample(size, self._days.batch())

    def _with_plan(self, finding: Finding) -> Finding:
        if finding.roster is None:
            return finding
        work = Work(replace(self._day, shifts=finding.roster))
        return replace(finding, plan=quick_plan(work, self._days.setting.method, effort=_PLANNING_EFFORT).plan)

    def _shown(self) -> Candidate:
        shown = self._search.best or self._search.latest
        assert shown is not None
        return shown

    @property
    def _keeps_today(self) -> bool:
        """Whether the answer is the listed roster, and that has been run as today's."""
        return self._today is not None and self._shown().roster == self._today.day.shifts

    def _day_of(self, roster: Roster) -> Day:
        return replace(self._listed.day, shifts=roster)

    def _finding(self, fraction: float, is_stopped: bool = False) -> Finding:
        search, subject = self._search, self._subject
        if search.latest is None:
            return Finding(subject.title, "No roster has been tried yet.", fraction=fraction)
        shown, has_roster = self._shown(), search.best is not None
        own = Column("Proposal" if has_roster else "Last tried", self._day_of(shown.roster), shown.runs)
        if self._today and self._keeps_today:
            own = self._today
        work, roster = Work(own.day, self._listed.network), shown.roster if has_roster else None
        limits = limits_of(work, own.runs)
        need, need_table = need_charts(self._listed, self._need, need_of(work))
        columns = [one for one in (None if self._keeps_today else own, self._today, self._nearest) if one]
        curves, level = hours_curves(search, columns), search.goal.level
        tables = [
            in_short(columns, of_rosters=True),
            side_by_side("Beside today", columns, self._goal),
            subject.table(work),
        ]
        return Finding(
            subject.title,
            self._sentence(own, is_stopped) + service_words(own.runs) + caveat(self._days),
            [*tables, limits_table(limits), curve_table(curves[0]), need_table],
            [*curves, *need],
            fraction,
            subject.summary(roster, search.stage == "confirmed"),
            roster,
            question=f"{subject.question.format(level=LEVEL_WORDS[level])} {self._level_words()}",
            assumptions=[
                *assumptions(self._days, [level]),
                ("Shifts", subject.basis),
                *self._range_basis(own),
                *self._nearest_basis(),
                runs_basis(self._days),
            ],
            notes=[*self._today_note(), *self._tasks_note(own), *limits_note(limits), *list_notes(self._days)],
            sheets=[as_numbers(columns)],
            bills=[one.bill for one in columns],
            doing=_DOING.get(search.stage, "Running today's roster on the same days…"),
            has_answer=has_roster,
            is_confirmed=search.stage == "confirmed",
        )

    def _level_words(self) -> str:
        goal = self._search.goal
        return f"That means {meaning(goal.level, goal.share) if self._day.passengers else 'every task done'}."

    def _goal(self, level: Level) -> Goal:
        return self._search.goal if level == self._search.goal.level else self._days.goal(level)

    def _nearest_basis(self) -> list[tuple[str, str]]:
        words = "Today's shifts, with the nearest free escort sent to each call and no planning"
        return [(self._nearest.title, words)] if self._nearest else []

    def _sentence(self, own: Column, is_stopped: bool) -> str:
        search, level = self._search, LEVEL_WORDS[self._search.goal.level]
        words, days = self._subject.words(own.day.shifts), count(len(own.runs), "simulated day")
        if left_out := len(self._days.left_out):
            level += f" to all but the {count(left_out, 'passenger')} left out"
        s = "s" if len(own.day.shifts) == 1 else ""
        if search.stage == "out of reach":
            return self._subject.falls_short(level, own.hours)
        if search.best is None:
            return f"No roster tried so far gives {level}." + ("" if is_stopped else " Trying more hours…")
        if search.stage == "confirmed":
            return f"{words} give{s} {level}{self._proof(own)}."
        if search.stage == "unconfirmed":
            return f"{words} gave {level} on {days}, but too narrowly to confirm it."
        return f"So far, {words[0].lower()}{words[1:]} seem{s} to give {level}. That is not confirmed yet."

    def _proof(self, own: Column) -> str:
        if self._days.is_exact:
            return ""
        if not self._search.goal.goes_by_days:
            return f", confirmed on {len(own.runs)} fresh simulated days"
        held = sum(self._search.goal.is_reached_by([run]) for run in own.runs)
        return f": it held on {held} of {len(own.runs)} fresh simulated days"

    def _tasks_note(self, own: Column) -> list[str]:
        """A level asks nothing of the tasks, so fewer hours could hide them."""
        if not own.day.passengers or not any(own.values(TASKS_UNDONE)):
            return []
        today = (
            f" (today {self._today.figure(TASKS_UNDONE).mean_text})" if self._today and own is not self._today else ""
        )
        return [f"Tasks left undone: {own.figure(TASKS_UNDONE).mean_text} of {len(own.day.tasks):,} a day{today}."]

    def _today_note(self) -> list[str]:
        today, goal = self._today, self._search.goal
        if today is None or (self._keeps_today and self._search.best):
            return []
        level = LEVEL_WORDS[goal.level]
        if not goal.is_reached_by(today.runs):
            return [f"Today's roster does not give {level} on these days."]
        narrowly = "" if goal.is_surely_reached_by(today.runs) else ", but too narrowly to confirm it"
        return [f"Today's roster also gives {level} on these days{narrowly}."]

    def _range_basis(self, own: Column) -> list[tuple[str, str]]:
        search, threshold = self._search, self._search.threshold
        if self._days.is_exact or self._keeps_today or not (threshold and threshold.low and threshold.high):
            return []
        low, high = (paid_hours(search.roster_of(size)) for size in (threshold.low, threshold.high))
        if low >= own.hours:
            return []
        least = f"at about {low:,.0f}" if low == high else f"between {low:,.0f} and {high:,.0f}"
        return [("Margin", f"The runs put the fewest hours {least}. The proposal has some to spare")]
