"""Small days and made-up runs for the staffing tests."""

from planner.model.rules import Prices
from planner.simulation.disturbances import CALM
from planner.studies.measures import Measures
from planner.studies.pricing import priced
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.trials import Trial
from tests.days import arrival, day_of, departure, shift

HERE = Runner(1)
ON_A_CALM_DAY = Setting(disturbances=CALM)
FEW_RUNS = Setting(runs=1)


def last(findings):
    *_, finding = findings
    return priced(finding, Prices())


def table(finding, title):
    (found,) = (one for one in finding.tables if one.title == title)
    return [dict(zip(found.header, row, strict=True)) for row in found.rows]


def run_with(missed=0, mean_wait=0, within=10, tasks_undone=0):
    """A run of ten passengers, of whom so many were picked up within a target of 80%."""
    figures = {"passengers": 10, "mean_wait": mean_wait}
    ids = frozenset(f"P{n}" for n in range(missed))
    tasks = frozenset(f"T{n}" for n in range(tasks_undone))
    return Trial(Measures(figures, {("arriving", 5): (within, 10, 80.0)}, {}, ids, frozenset(), tasks), {}, ())


def two_rushes(*shifts):
    """Four who must leave together at 08:00 and two at 18:00, with nothing in between."""
    rows = [departure(f"M{n}", "08:00", "08:35") for n in range(4)]
    rows += [departure(f"E{n}", "18:00", "18:35") for n in range(2)]
    return day_of(*rows, *(shifts or [shift(f"W{n}", "06:00", "22:00") for n in range(5)]))


def steady(workers):
    return day_of(*(arrival(f"P{n}", f"{8 + n // 3:02}:{n % 3 * 20:02}") for n in range(9)), *map(shift, workers))
