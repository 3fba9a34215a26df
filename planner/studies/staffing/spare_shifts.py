"""Which of the listed shifts can go."""

from collections.abc import Iterator

import numpy as np

from planner.model.day import Day
from planner.model.wording import count
from planner.studies.costs import paid_hours, workers_at_once
from planner.studies.findings import Finding, StudyTable
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.staffing.assumptions import assumptions
from planner.studies.staffing.levels import Level
from planner.studies.staffing.roster_answer import RosterAnswer
from planner.studies.staffing.roster_search import RosterSearch
from planner.studies.staffing.side_by_side import hours_text
from planner.studies.staffing.spare_for_tasks import fewer_for_tasks
from planner.studies.staffing.strain import Strain
from planner.studies.staffing.trial_days import Roster, TrialDays
from planner.work.work import Work

_TITLE = "Spare shifts"
# The first roster to be tried keeps this share of the listed hours.
_FIRST_SHARE = 0.9


def spare_shifts(day: Day, level: Level, setting: Setting, runner: Runner) -> Iterator[Finding]:
    """Find the most hours that can go while a level of service holds. Yields the answer so far, as it goes."""
    days = TrialDays([day], setting, runner)
    listed = days.work
    if not listed.duties or not listed.jobs:
        sentence = "There are no shifts to take away." if listed.jobs else "There is no work for the shifts to do."
        yield Finding(_TITLE, sentence, summary=_FewerShifts(day).summary(None, False))
    elif day.passengers:
        hours = paid_hours(day.shifts)
        strain = Strain(listed, setting.disturbances, days.goal(level))
        search = RosterSearch(days, strain, lambda known: _Thinning(known).of_hours, hours)
        yield from RosterAnswer(day, search, _FewerShifts(day)).study(hours * _FIRST_SHARE)
    else:
        yield from _for_tasks(listed, days, runner)


class _Thinning:
    """The listed shifts in the order in which they go: each time, the one whose hours save least trouble."""

    def __init__(self, strain: Strain) -> None:
        self._shifts = shifts = strain.work.day.shifts
        gains, on_duty, pools = strain.gains(), strain.on_duty(shifts), strain.pools_of(shifts)
        slots = [strain.slots_of(shift.start, shift.end) for shift in shifts]
        left, self._order = list(range(len(shifts))), []
        while left:
            last = {
                pool: own[np.arange(len(own)), np.clip(on_duty[pool] - 1, 0, own.shape[1] - 1)]
                for pool, own in gains.items()
            }
            saved = [sum(last[pool][slots[n]].sum() for pool in pools[n]) / paid_hours([shifts[n]]) for n in left]
            self._order.append(gone := left.pop(int(np.argmin(saved))))
            for pool in pools[gone]:
                on_duty[pool][slots[gone]] -= 1

    def of_hours(self, hours: float) -> Roster:
        """The listed shifts that are left once they have at most these hours."""
        kept = dict(enumerate(self._shifts))
        for number in self._order[:-1]:
            if paid_hours(kept.values()) <= hours:
                break
            del kept[number]
        return tuple(kept.values())


class _FewerShifts:
    title, basis = _TITLE, "The listed ones, less those whose hours do least. Of two that are alike, either can go"
    question, may_keep_today = "Which of today's shifts can go, with {level} kept?", True

    def __init__(self, day: Day, bound: int | None = None) -> None:
        self._day, self._bound = day, bound or max(workers_at_once(day.tasks), 1)

    def spare(self, kept: Roster) -> Roster:
        return tuple(shift for shift in self._day.shifts if shift not in kept)

    def words(self, roster: Roster) -> str:
        if not (spare := self.spare(roster)):
            return f"No shift can go: your {count(len(roster), 'shift')}"
        saving = f"which saves {hours_text(paid_hours(spare))} paid hours"
        return f"{count(len(spare), 'shift')} can go, {saving}: the other {len(roster)}"

    def falls_short(self, level: str, hours: float) -> str:
        return f"No shift can go: {level} could not be confirmed with fewer."

    def table(self, work: Work) -> StudyTable:
        rows = [(one.worker, one.area, work.clock.span(one.start, one.end)) for one in self.spare(work.day.shifts)]
        return StudyTable("Shifts that can go", ("Worker", "Area", "Shift"), rows)

    def summary(self, roster: Roster | None, is_confirmed: bool) -> dict[str, object]:
        kept = self._day.shifts if roster is None else roster
        return {"fewest": len(kept), "fewest_bound": self._bound, "spare": [one.worker for one in self.spare(kept)]}


def _for_tasks(listed: Work, days: TrialDays, runner: Runner) -> Iterator[Finding]:
    """Nothing disturbs tasks, so a plan is the whole proof."""
    for kept, plan, bound, fraction in fewer_for_tasks(listed.day, runner):
        subject, has_spare = _FewerShifts(listed.day, bound), len(kept.shifts) < len(listed.day.shifts)
        if has_spare:
            sentence = f"{subject.words(kept.shifts)} do as much."
        else:
            sentence = "No shift can go without the plan getting worse." if fraction >= 1 else "Planning the day…"
        yield Finding(
            _TITLE,
            sentence + (f" No roster can do with fewer than {bound}." if fraction >= 1 else ""),
            [subject.table(Work(kept, listed.network))],
            (),
            fraction,
            subject.summary(kept.shifts, True),
            kept.shifts,
            plan,
            subject.question.format(level="every task that is done today"),
            assumptions(days, ()),
            has_answer=has_spare or fraction >= 1,
        )
