"""What a staffing answer rests on, in words."""

from collections.abc import Iterable

from planner.model.wording import amount, count
from planner.simulation.disturbances import ADJUSTABLE, CALM
from planner.simulation.run import policy_name
from planner.solvers.methods import METHODS
from planner.studies.staffing.levels import LEVELS, Level, meaning
from planner.studies.staffing.trial_days import TrialDays
from planner.work.work import Work


def caveat(days: TrialDays) -> str:
    """What to add to a finding's sentence when its days are kinder than real ones; else blank."""
    if not days.days[0].passengers:
        return ""
    words = ""
    if days.setting.disturbances.calm:
        words += " This is for a calm day, with no delays."
    if days.setting.hindsight:
        words += " This is the best case: each day was planned in hindsight, knowing how it would turn out."
    return words


def assumptions(days: TrialDays, work: Work, levels: Iterable[Level]) -> list[tuple[str, str]]:
    """The day, the way that it was tried, the prices, and what these levels mean."""
    day, setting = work.day, days.setting
    lists = f"{count(len(day.passengers), 'passenger')} and {count(len(day.tasks), 'task')}"
    which = f"{count(len(days.days), 'generated day')} of " if len(days.days) > 1 else f"{day.date}: " * bool(day.date)
    method = policy_name(work, setting.method)
    found = [("Day", which + lists), ("Dispatch", METHODS[method].title if method in METHODS else method)]
    if day.passengers:
        found += [(LEVELS[level], meaning(level, setting.share).capitalize()) for level in levels]
        found += [
            ("Intervals", "“5.1 ± 0.8” or “0.1 (0.0 to 0.3)” is a mean, and where the true mean lies 19 times in 20"),
            ("Avoidable miss", "A passenger who is missed, though some roster could have served them"),
            ("News", "Known ahead (hindsight, the best case)" if setting.hindsight else "Known only when announced"),
            ("Late requests", _late_requests(work)),
            ("Disturbances", _disturbances(days)),
        ]
    else:
        found.append(("Service", "Every task done. Tasks are not delayed, so the day is planned once for each roster"))
    prices = day.rules.prices
    costs = {
        "an hour of a worker, overtime too": prices.worker_hour,
        "a missed flight": prices.missed_flight,
        "an hour of held flight": prices.held_hour,
        "a chair for a year": prices.chair_year,
    }
    return [
        *found,
        ("Prices", "; ".join(f"{prices.currency}{price:,.2f} for {what}" for what, price in costs.items())),
        ("Money a day", "Wages, overtime and chairs, and the price of missed and held flights"),
        ("Paid hours", "From the start to the end of each shift, breaks included"),
        ("Runs", f"{count(days.runs_made, 'simulated day')} in all, from seed {setting.seed}"),
    ]


def _late_requests(work: Work) -> str:
    if late := sum(one.notified is not None for one in work.day.passengers):
        return f"The list has a time of notice for {late:,}; the others are known before the day"
    return "None: no request in the list has a time of notice, so all are known before the day"


def _disturbances(days: TrialDays) -> str:
    disturbances = days.setting.disturbances
    values = {name: getattr(disturbances, name) for name in ADJUSTABLE if name != "late_requests"}
    said = [f"{ADJUSTABLE[name][0]}: {amount(round(value, 2))}" for name, value in values.items() if value]
    if disturbances == CALM or not said:
        return "None (a calm day)"
    return "; ".join(said)
