"""What a staffing answer rests on, in words."""

from collections.abc import Iterable

from planner.model.wording import count, some_of
from planner.simulation.run import policy_name
from planner.solvers.methods import METHODS
from planner.studies import basis
from planner.studies.faults import fault_words
from planner.studies.staffing.levels import LEVELS, NEARLY_ALL, Level, meaning
from planner.studies.staffing.trial_days import TrialDays


def caveat(days: TrialDays) -> str:
    """What to add to a finding's sentence about its days."""
    words = basis.caveat(days.listed, days.setting.disturbances)
    if days.left_out:
        words = (
            f" Levels and targets do not count the {len(days.left_out):,} left out, so this is too few staff.{words}"
        )
    if days.setting.hindsight and days.work.passengers:
        words += " This is the best case: each day was planned in hindsight, knowing how it would turn out."
    return words


def list_notes(days: TrialDays) -> list[str]:
    """What is amiss in the lists: the faults that the study went on without, and shifts beyond the rules."""
    faults = [fault_words(days.listed, days.left_out)] if days.left_out else []
    return [*faults, *days.listed.day.overwork()]


def assumptions(days: TrialDays, levels: Iterable[Level]) -> list[tuple[str, str]]:
    """The day, the way that it was tried, and what these levels mean."""
    work, setting, day = days.listed, days.setting, days.listed.day
    lists = f"{count(len(day.passengers), 'passenger')} and {count(len(day.tasks), 'task')}"
    which = f"{count(len(days.days), 'generated day')} of " if len(days.days) > 1 else f"{day.date}: " * bool(day.date)
    method = policy_name(work, setting.method)
    found = [("Day", which + lists), ("Dispatch", METHODS[method].title if method in METHODS else method)]
    if not day.passengers:
        return [*found, ("Service", "Every task done. Tasks are not delayed, so each roster is planned once")]
    if assumed := [f"{one.flight} at {gate}" for one in day.flights if (gate := work.assumed_gate(one))]:
        found.append(("Gates", f"Flights with no gate yet are at default gates: {some_of(assumed, 6)}"))
    for level in levels:
        words = meaning(level, setting.share)
        if level == "contract" and not days.is_exact:
            words += f". A target of 100% is held to {NEARLY_ALL:g}%, or to less if no staff can give that"
        found.append((LEVELS[level], words[0].upper() + words[1:]))
    return [
        *found,
        ("For want of staff", "Some roster could have served them, or at least met them at the aircraft"),
        *basis.disturbance_basis(work, setting.disturbances),
        ("News", "Known ahead (hindsight, the best case)" if setting.hindsight else "Known only when announced"),
        ("Paid hours", "From the start to the end of each shift. A break is paid"),
        ("Intervals", "“5.1 ± 0.8” or “0.1 (0.0 to 0.3)” is a mean, and where the true mean lies 19 times in 20"),
    ]


def runs_basis(days: TrialDays) -> tuple[str, str]:
    return "Runs", f"{count(days.runs_made, 'simulated day')} in all, from seed {days.setting.seed}"
