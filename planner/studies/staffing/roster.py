"""Which shifts the day needs: a new roster, found by simulation."""

from collections import Counter
from collections.abc import Iterator

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.day import Day
from planner.model.lists import skills_text
from planner.model.rules import Rules
from planner.model.wording import amount, count
from planner.studies.costs import paid_hours
from planner.studies.findings import Finding, StudyTable
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.staffing.levels import Level
from planner.studies.staffing.new_shifts import NewShifts
from planner.studies.staffing.patterns import Patterns
from planner.studies.staffing.roster_answer import RosterAnswer
from planner.studies.staffing.roster_search import RosterSearch
from planner.studies.staffing.side_by_side import hours_text
from planner.studies.staffing.strain import Strain
from planner.studies.staffing.trial_days import Roster, TrialDays
from planner.work.work import Work

# The first roster has every hour that the load alone says would save so many misses.
_FIRST_PRICES: dict[Level, float] = {"contract": 0.015, "adequate": 0.015, "good": 0.003, "standard": 0.003}
_TITLE = "Proposed roster"


def propose(day: Day, level: Level, patterns: Patterns, setting: Setting, runner: Runner) -> Iterator[Finding]:
    """Find the fewest hours of these patterns that give a level of service. Yields the answer so far, as it goes."""
    patterns.check(day.rules)
    days, subject = TrialDays([day], setting, runner), _NewRoster(day, patterns)
    if not days.work.jobs:
        yield Finding(_TITLE, "There is no work that a roster could do.", summary=subject.summary(None, False))
        return
    strain = Strain(days.work, setting.disturbances, days.goal(level))
    search = RosterSearch(days, strain, lambda known: NewShifts(known, patterns).of_hours)
    hours = max(NewShifts(strain, patterns).hours_at(_FIRST_PRICES[level]), *patterns.hours)
    yield from RosterAnswer(day, search, subject).study(hours)


class _NewRoster:
    title, question = _TITLE, "Which shifts give {level} with the fewest paid hours?"

    def __init__(self, day: Day, patterns: Patterns) -> None:
        self._listed = day.shifts
        self.basis = (
            f"{patterns}. {_break_words(day.rules)}Skills are in about the listed mix, with more where one is short"
        )
        self.may_keep_today = not any(map(day.rules.overwork, day.shifts))

    def words(self, roster: Roster) -> str:
        size = f"{count(len(roster), 'shift')} with {hours_text(paid_hours(roster))} paid hours"
        if roster == self._listed:
            return f"No roster with fewer hours was found, so keep today's: its {size}"
        today = f" (today: {len(self._listed)} with {hours_text(paid_hours(self._listed))})" if self._listed else ""
        return size + today

    def falls_short(self, level: str, hours: float) -> str:
        last = f"The last that was tried had {hours_text(hours)} paid hours."
        return f"No roster of these shifts was found to give {level}. {last}"

    def table(self, work: Work) -> StudyTable:
        alike = Counter(
            (duty.area, duty.shift.start, duty.shift.end, duty.shift.break_minutes or 0, duty.shift.skills)
            for duty in work.duties
        )
        rows = [
            (area, _span(work, start, end), (end - start) / MINUTES_PER_HOUR, pause, number, skills_text(skills))
            for (area, start, end, pause, skills), number in sorted(alike.items())
        ]
        return StudyTable(_TITLE, ("Area", "Shift", "Hours", "Break, min", "Workers", "Skills"), rows)

    def summary(self, roster: Roster | None, is_confirmed: bool) -> dict[str, object]:
        return {
            "proposed_shifts": None if roster is None else len(roster),
            "proposed_hours": None if roster is None else paid_hours(roster),
            "proved": is_confirmed,
        }


def _break_words(rules: Rules) -> str:
    words = (
        f"One of over {amount(rules.break_after_hours)} hours has a break of at least {rules.break_minutes} minutes. "
    )
    return words if rules.break_minutes else ""


def _span(work: Work, start: int, end: int) -> str:
    """A shift's hours, with its weekday if it starts on another date than the day's."""
    date = work.clock.date_of(start)
    return work.clock.span(start, end) + (f" ({date:%a})" if work.day.date and date != work.day.date else "")
