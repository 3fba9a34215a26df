"""Changed days side by side with today: their service, and the hours that would give today's."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.wording import count, listing
from planner.studies.costs import paid_hours
from planner.studies.estimates import differ
from planner.studies.findings import TODAY, Chart, Finding, Layout, Series, StudyTable
from planner.studies.gate_moves import Regated, moves_note, moves_table, regated
from planner.studies.measures import NO_WAY
from planner.studies.runners import Runner
from planner.studies.scaled_roster import scaled
from planner.studies.setting import Setting
from planner.studies.staffing.assumptions import assumptions, caveat, list_notes
from planner.studies.staffing.ladder import Ladder
from planner.studies.staffing.levels import LEVELS, Question
from planner.studies.staffing.limits import held_back_by, limits_of
from planner.studies.staffing.side_by_side import (
    SERVICE_WORDS,
    UNSERVED,
    Column,
    as_numbers,
    hours_text,
    in_short,
    service_titles,
    service_words,
    side_by_side,
)
from planner.studies.staffing.trial_days import Ask, TrialDays
from planner.studies.trials import Trial
from planner.studies.troubles import WEIGHTS

# Each case gets so many batches of runs: enough to judge nine days in ten.
_BATCHES = 5
_MOST_CHARTS = 3
# Today's service is looked for with up to so many times the shifts, and to within this share of them.
_MOST_TIMES_LISTED, _CLOSE = 2, 0.04
# More than this share of passengers lost whatever the roster, and no hours make up for it.
_MOST_MORE_BEYOND = 0.002
_EQUAL_SERVICE = (
    "Today's shifts are dropped or repeated evenly until misses, lateness, waits, undone tasks and overtime together "
    "weigh as much for each passenger as they do today"
)


class Case(NamedTuple):
    """A change to today, with its own method if it has one. `words` say in full what is changed."""

    title: str
    change: Callable[[Day], Day]
    method: str | None = None
    words: str = ""


class _Tried:
    """A case and its runs so far. Once it `is_weighed`, `hours` give today's service, or are None if none do."""

    def __init__(self, case: Case, today: TrialDays, listed: Day) -> None:
        self.case, changed = case, case.change(today.days[0])
        has_layout = changed.airport != today.days[0].airport
        self.regated = regated(today.work, changed) if has_layout else Regated(changed)
        self.days = today.of_another(self.regated.day, case.method)
        self.hours: float | None = paid_hours(changed.shifts)
        self.is_weighed = False
        self.column = Column(case.title, self.days.days[0], ())
        # The map has the outlines that runs do without.
        airport = case.change(listed).airport if has_layout else None
        self.drawing = _without_floor_plans(airport) if isinstance(airport, Drawing) else None

    def run(self, batches: int) -> None:
        runs = self.days.runs(Ask(self.column.day.shifts, range(self.days.batch(batches))))
        self.column = self.column._replace(runs=runs)

    @property
    def hours_saved(self) -> float:
        return 0 if self.hours is None else self.column.hours - self.hours


def _without_floor_plans(drawing: Drawing) -> Drawing:
    return replace(drawing, levels=tuple(replace(level, backdrop=None) for level in drawing.levels))


def what_if(day: Day, cases: Sequence[Case], setting: Setting, runner: Runner) -> Iterator[Finding]:
    """Try today and each case on the same seeds. Yields a finding after each batch, and each search for hours."""
    days = TrialDays([day], setting, runner)
    today, *others = tried = [_Tried(case, days, day) for case in (Case(TODAY, lambda same: same), *cases)]
    batches = 1 if days.is_exact else _BATCHES
    steps = batches + len(others) * 2
    for done in range(1, batches + 1):
        for one in tried:
            one.run(done)
        yield _finding(tried, done / steps)
    for number, one in enumerate(others, 1):
        one.hours = _hours_for_equal_service(today.column, one)
        one.is_weighed = one.column.hours == today.column.hours
        yield _finding(tried, (batches + 2 * number) / steps)


def _burden(run: Trial) -> float:
    """All that staff decide of a run's service, in misses for each passenger."""
    figures, tasks = run.figures, len(run.measures.tasks_undone)
    if not run.has_passengers:
        return tasks
    amounts = {"missed": run.misses, "task": tasks, "late": figures["late"], "wait": figures["wait_minutes"]}
    amounts["overtime"] = figures["overtime_minutes"]
    return sum(WEIGHTS[kind] * amounts[kind] for kind in WEIGHTS) / figures["passengers"]


def _share_beyond(run: Trial) -> float:
    return len(run.beyond) / max(run.figures["passengers"], 1)


def _hours_for_equal_service(today: Column, one: _Tried) -> float | None:
    """A case that changes the shifts has its hours already. One that cuts passengers off saves none."""
    shifts, days = one.column.day.shifts, one.days
    if one.column.hours != today.hours or not shifts:
        return one.column.hours
    if _loses_more(today, one.column, 0 if days.is_exact else _MOST_MORE_BEYOND):
        return None
    burdens = _on_both(_burden, one.column, today)
    is_better = fmean(burdens[0]) < fmean(burdens[1])
    has_changed = differ(*burdens) or any(_differs(today, one.column, title) for title in service_titles(today.day))
    if not has_changed or (is_better and _serves_fewer(today, one.column)):
        return one.column.hours
    size = _shifts_for(days, burdens[1], is_better)
    return None if size is None else paid_hours(scaled(shifts, size))


def _loses_more(today: Column, case: Column, tolerance: float) -> bool:
    """Whether more of the same passengers are beyond any roster."""
    theirs, ours = _on_both(_share_beyond, case, today)
    is_same_list = len(case.day.passengers) == len(today.day.passengers)
    return is_same_list and differ(theirs, ours) and fmean(theirs) > fmean(ours) + tolerance


def _on_both(figure: Callable[[Trial], float], *columns: Column) -> list[list[float]]:
    return [list(map(figure, one.runs)) for one in columns]


def _shifts_for(days: TrialDays, burdens: list[float], is_better: bool) -> int | None:
    """How many shifts on a case's pattern bring its burden to that of today's runs."""
    shifts, batches = days.days[0].shifts, max(_BATCHES * days.thrift, 2)
    listed, limit = len(shifts), fmean(burdens[: days.batch(batches)])
    sizes = range(1, listed + 1) if is_better else range(listed, listed * _MOST_TIMES_LISTED + 2)
    ladder = Ladder(days, sizes, lambda size, _: scaled(shifts, size), batches, _CLOSE)
    *_, answer = ladder.search(Question(_burden, limit, limit), listed, 0)
    return answer.size or (listed if is_better else None)


def _finding(tried: list[_Tried], fraction: float) -> Finding:
    first, *others = tried
    today, days, columns = first.column, first.days, [one.column for one in tried]
    limits = [(one.case.title, held_back_by(limits_of(one.days.work, one.column.runs))) for one in tried]
    moving = [one for one in others if one.regated.cut_off]
    tables = [
        in_short(columns, of_rosters=False),
        side_by_side("Each case in full", columns, days.goal),
        *(moves_table(one.case.title, one.regated) for one in moving if one.regated.moves),
        StudyTable("What holds each back", ("Case", "Held back by"), limits),
    ]
    return Finding(
        "What if",
        _sentence(first, others),
        tables,
        [_bars(title, columns) for title in service_titles(today.day)[:_MOST_CHARTS]],
        fraction if others else 1.0,
        question=_question([one.case for one in others]),
        assumptions=[
            *assumptions(days, LEVELS),
            ("Today's service", _EQUAL_SERVICE),
            ("Runs", f"{count(len(today.runs), 'simulated day')} for each case, the same for all"),
        ],
        notes=[
            *(f"{one.case.title}: {moves_note(one.regated)}" for one in moving),
            *list_notes(days),
            f"What holds today back most: {limits[0][1]}.",
        ],
        sheets=[as_numbers(columns)],
        layouts=[Layout(_caption(one), one.drawing) for one in others if one.drawing],
        bills=[replace(one.column.bill, hours_saved=one.hours_saved) for one in tried],
        doing="Comparing, and finding the hours that give today's service…",
        has_answer=True,
    )


def _question(cases: list[Case]) -> str:
    changes = "".join(f" {one.words or one.title}." for one in cases)
    return f"What would {'this change' if len(cases) == 1 else 'these changes'} do?{changes}"


def _sentence(today: _Tried, cases: list[_Tried]) -> str:
    """A line for each case, and then one for today."""
    lines = [f"{one.case.title}: {_change(today.column, one.column)}.{_hours_words(one)}" for one in cases]
    if words := service_words(today.column.runs):
        lines.append(f"{TODAY}: {words[1].lower()}{words[2:]}{caveat(today.days)}")
    return "\n".join(lines) or "No change was chosen, so this is today alone."


def _caption(one: _Tried) -> str:
    return f"{one.case.words or one.case.title}." + (f" {moves_note(one.regated)}" if one.regated.cut_off else "")


def _bars(title: str, columns: list[Column]) -> Chart:
    bars = Series("", range(len(columns)), [one.figure(title) for one in columns], as_bars=True)
    return Chart(title, "", [bars], ticks=list(enumerate(one.title for one in columns)), is_sideways=True)


def _differs(today: Column, case: Column, title: str) -> bool:
    is_shown = today.figure(title).mean_text != case.figure(title).mean_text
    return is_shown and differ(today.values(title), case.values(title))


def _serves_fewer(today: Column, case: Column) -> bool:
    has_more_unserved = case.figure(UNSERVED).mean > today.figure(UNSERVED).mean
    return bool(today.day.passengers) and has_more_unserved and _differs(today, case, UNSERVED)


def _change(today: Column, case: Column) -> str:
    """How a case differs, where the runs can tell. Those who are not served wait for nobody, so that is no gain."""
    is_worse = _serves_fewer(today, case)

    def words(title: str) -> str:
        said = f"{case.figure(title).mean_text} {SERVICE_WORDS[title]} (today {today.figure(title).mean_text})"
        cut_off = fmean(case.of_cause(NO_WAY)) * (title == UNSERVED)
        return said + f", {cut_off:,.1f} of them {NO_WAY}" * bool(cut_off)

    def is_said(title: str) -> bool:
        return _differs(today, case, title) and (not is_worse or case.figure(title).mean > today.figure(title).mean)

    changes = [words(title) for title in service_titles(today.day) if is_said(title)]
    service = "worse, with " * is_worse + listing(changes) or "no change beyond chance"
    if today.day.passengers and not is_said(UNSERVED):
        service += f"; {words(UNSERVED)}"
    if changes and case.targets_met != today.targets_met and not is_worse:
        service += f"; {case.targets_met} of {len(case.targets)} targets met"
    return service + _more_hours(case.hours - today.hours)


def _more_hours(more: float) -> str:
    return f"; {hours_text(abs(more))} paid hours {'more' if more > 0 else 'fewer'}" if more else ""


def _hours_words(one: _Tried) -> str:
    if one.hours is None:
        return " No number of shifts like today's would give today's service."
    if not (saved := one.hours_saved):
        return " Today's service would take about the same hours." * one.is_weighed
    return f" Today's service would take about {abs(saved):,.0f} paid hours {'fewer' if saved > 0 else 'more'}."
