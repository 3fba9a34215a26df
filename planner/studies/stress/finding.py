"""A stress test as a finding: distributions, and who is most at risk."""

from collections.abc import Sequence

import numpy as np

from planner.model.wording import amount, count
from planner.studies.basis import disturbance_basis
from planner.studies.faults import fault_words, faults_of
from planner.studies.findings import Chart, Finding, Series, exactly
from planner.studies.stress.runs import StressTest
from planner.verdict.check import Verdict

_MOST_BARS = 12


def _histogram(title: str, across: str, samples: dict[str, Sequence[float]], step: float) -> Chart:
    every = [value for values in samples.values() for value in values] or [0]
    step *= max(np.ceil((max(every) - min(every)) / step / _MOST_BARS), 1)
    middles = np.arange(max(np.floor(min(every) / step) - 1, 0), np.ceil(max(every) / step) + 2) * step
    edges = np.append(middles, middles[-1] + step) - step / 2
    series = [
        Series(
            name if len(samples) > 1 else "",
            middles.tolist(),
            exactly(np.histogram(values, edges)[0].tolist()),
            as_bars=number == 0,
        )
        for number, (name, values) in enumerate(samples.items())
    ]
    return Chart(title, across, series)


class StressFinding(Finding, frozen=True):
    """It also has the test, so that one of its runs can be rehearsed."""

    test: StressTest | None = None


def stress_finding(test: StressTest, runs: int) -> Finding:
    """Histograms and tables of the runs made so far, out of `runs` in all."""
    charts = [
        _histogram(
            "Number of runs",
            across,
            {test.title(method): test.values(name, method) for method in test.initial_plans},
            step,
        )
        for name, across, step in (
            ("unserved", "Missed passengers in the day", 1),
            ("mean_wait", "Mean wait for pickup, min", 0.1),
            ("late", "Passengers late at the gate", 1),
            ("handover_wait_minutes", "Waiting at hand-overs, min", 1),
        )
    ]
    done = len(test.values("unserved"))
    tables = [test.figures_table(), test.chances_table(), test.passengers_table(), test.connections_table()]
    faults = faults_of(test.work)
    notes = [f"These are the means of {count(done, 'run')}. {test.passed_over()}".rstrip()]
    notes += [fault_words(test.work, faults)] if faults else []
    basis = disturbance_basis(test.work, test.settings)
    return StressFinding(
        "Stress test",
        test.headline(),
        tables,
        charts,
        done / runs,
        assumptions=basis,
        notes=notes,
        has_answer=True,
        test=test,
    )


def beside_paper(test: StressTest, verdict: Verdict) -> list[tuple[str, str, str]]:
    """The chief figures, each with its label, as a plan has them and as the runs' mean."""
    totals = verdict.totals
    on_paper = [
        ("Missed", totals.unserved, "unserved"),
        ("Late at the gate", totals.late, "late"),
        ("Waiting, min in all", totals.wait_minutes, "wait_minutes"),
        ("Overtime, min", 0, "overtime_minutes"),
        ("Breaks missed", 0, "breaks_missed"),
    ]
    if any(test.values("left_alone")):
        on_paper.append(("Passengers alone too long", 0, "left_alone"))
    means = {name: test.estimate(name).mean for *_, name in on_paper}
    return [
        (title, amount(paper), amount(round(means[name], 1 if means[name] < 100 else 0)))
        for title, paper, name in on_paper
    ]
