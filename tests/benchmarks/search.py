"""The search beside the published solver, the known optima and PyVRP."""

import multiprocessing
import re
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from planner.solvers.methods import warm_up
from planner.solvers.search.kernel.parameters import MOVE_RATES
from planner.work.work import Work
from tests.benchmarks.bench import FULL_DAYS, SFO, heading, planned, row, spread, timed
from tests.benchmarks.first_fit import first_fit
from tests.benchmarks.pyvrp_peer import served_by_pyvrp
from tests.benchmarks.variations import in_three_shifts, repeated, short_staffed

# Unserved, tightness and seconds of van Twist's solver. They are recorded, as it is not ours to ship.
PUBLISHED = {
    "reinhardt-01": (0, 19, 4),
    "reinhardt-02": (1, 2465, 33),
    "reinhardt-03": (0, 3779, 25),
    "reinhardt-05": (1, 915, 40),
    "reinhardt-07": (0, 14, 8),
    "reinhardt-09": (0, 474, 12),
    "reinhardt-11": (0, 589, 30),
    "reinhardt-01-half": (0, 3301, 14),
    "reinhardt-05-half": (3, 11512, 32),
}


def against_published(bench):
    """Print the search's scores on the real days beside van Twist's, and beside those of plainer methods."""
    columns = ("Day", "Published, recorded", "First-fit", "Insertion", "Ruin and recreate", "Search", "Limit")
    heading("Real multi-terminal days", *columns)
    for name, (unserved, tightness, seconds) in PUBLISHED.items():
        limit, work = 1 if name in FULL_DAYS else 5, bench.work(name)
        inserted = [planned(work, "insertion", limit, seed)[1] for seed in bench.seeds]
        with patch.dict(MOVE_RATES, eject=0, rematch=0, shuffle=0, make_room=0):
            plain = [planned(work, "search", limit, seed)[1] for seed in bench.seeds]
        searched = [planned(work, "search", limit, seed)[1] for seed in bench.seeds]
        scores = map(_unserved_and_tightness, ([first_fit(work)], inserted, plain, searched))
        row(name, f"{unserved}, {tightness:,} in {seconds} s", *scores, f"{limit} s")


def _unserved_and_tightness(verdicts):
    return f"{spread(one.totals.unserved for one in verdicts)}, {spread(one.score.tightness for one in verdicts)}"


def three_shifts(bench):
    """Print who is left unserved, and why, when those days have real shifts."""
    heading("Three 8-hour shifts with 30 minutes' overtime, in 1 s", "Day", "Unserved", "Why, on the first seed")
    for name in PUBLISHED:
        verdicts = [planned(Work(in_three_shifts(bench.day(name))), "search", 1, seed)[1] for seed in bench.seeds]
        causes = Counter(reason.cause for reason in verdicts[0].undone.values())
        why = ", ".join(f"{number} {cause}" for cause, number in causes.items())
        row(name, spread(one.totals.unserved for one in verdicts), why)


def sfo(bench):
    """Print four methods' scores on one heavy flight and on the SFO day, and the search's service levels."""
    heading("On paper, in 10 s", "Day", "Method", "Unserved", "Cost", "Targets missed", "Seconds")
    for name in ("heavy-flight", SFO):
        _paper_row(name, "first-fit", [timed(first_fit, bench.work(name))])
        for method in ("nearest", "insertion", "search"):
            found = [planned(bench.work(name), method, 10, seed) for seed in bench.seeds]
            _paper_row(name, method, [(verdict, solution.seconds) for solution, verdict in found])
    heading("SFO's service levels under search, first seed", "Group", "Picked up within", "Aims")
    for level in found[0][1].service:
        achieved = ", ".join(f"{one.minutes} min {one.achieved:g}%" for one in level.thresholds)
        row(level.title, achieved, ", ".join(f"{one.percent:g}%" for one in level.thresholds))


def _paper_row(name, method, results):
    verdicts, seconds = zip(*results, strict=True)
    unserved, cost = spread(one.totals.unserved for one in verdicts), spread(one.score.cost for one in verdicts)
    missed = spread(sum(not aim.met for level in one.service for aim in level.thresholds) for one in verdicts)
    row(name, method, unserved, cost, missed, spread(seconds, 1))


def known_optima(bench):
    """Print the search's gap on days that an exact method proves."""
    heading("Search on days with a known optimum, in 10 s", "Day", "Optimum", "Search", "Gap, %")
    for name, method, figure in (
        ("connections-550", "flow", lambda verdict: verdict.score.cost),
        ("tasks-330", "exact", lambda verdict: verdict.totals.benefit),
    ):
        proof, best = planned(bench.work(name), method, 10)
        found = [planned(bench.work(name), "search", 10, seed)[1] for seed in bench.seeds]
        assert best.score.cost == proof.bound.cost and {one.score.unserved for one in found} == {best.score.unserved}
        gaps = [100 * abs(figure(one) / figure(best) - 1) for one in found]
        row(name, f"{figure(best):,.0f}", spread(map(figure, found)), spread(gaps, 2))


def against_pyvrp(bench):
    """Print how many the search and PyVRP serve on a day that both can model."""
    heading("SFO with half the staff and drop-off care, in 10 s", "Solver", "Served")
    day = short_staffed(bench.day(SFO))
    row("Gateside", spread(len(planned(Work(day), "search", 10, seed)[1].outcomes) for seed in bench.seeds))
    row("PyVRP", spread(len(served_by_pyvrp(Work(day), 10, seed)) for seed in bench.seeds))


def _scaled_figures(day, times, seconds):
    warm_up("search")
    reports = []
    verdict = planned(Work(repeated(day, times)), "search", seconds, 0, reports.append)[1]
    megabytes = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) // 1024
    return f"{verdict.totals.passengers:,}", f"{reports[0].seconds:.1f} s", verdict.totals.unserved, f"{megabytes} MB"


def scaling(bench):
    """Print time and memory as the SFO day is repeated."""
    heading("SFO several times over", "Limit", "Passengers", "First plan", "Unserved", "Peak memory")
    for times in (1, 3, 10):
        with multiprocessing.get_context("spawn").Pool(1) as fresh:
            row(f"{3 * times} s", *fresh.apply(_scaled_figures, (bench.day(SFO), times, 3 * times)))


TABLES = [against_published, three_shifts, sfo, known_optima, against_pyvrp, scaling]
