"""What each of the search's moves is worth: the same days with one move switched off."""

from statistics import fmean
from unittest.mock import patch

from msgspec.structs import astuple

from planner.solvers.search.kernel.parameters import MOVE_RATES
from planner.work.work import Work
from tests.benchmarks.bench import SFO, heading, planned, row
from tests.benchmarks.variations import short_staffed

SWITCHED_OFF = {
    "Nothing": {},
    "Ejection chains": {"eject": 0},
    "Re-matching and tail swaps": {"rematch": 0, "shuffle": 0},
    "Re-matching to make room": {"make_room": 0},
    "Hand-overs": {"hand_over": 0},
    "Splitting shared trips": {"split": 0},
}


def without_each(bench):
    """Print the mean scores with each kind of move switched off."""
    days = {
        "reinhardt-05-half": bench.work("reinhardt-05-half"),
        "SFO, half the staff": Work(short_staffed(bench.day(SFO))),
        "connections-550": bench.work("connections-550"),
    }
    heading("Mean unserved, cost and tightness after 2 s", "Switched off", *days)
    for title, rates in SWITCHED_OFF.items():
        with patch.dict(MOVE_RATES, rates):
            scores = [[planned(work, "search", 2, seed)[1].score for seed in bench.seeds] for work in days.values()]
        means = [[fmean(term) for term in zip(*map(astuple, by_seed), strict=True)] for by_seed in scores]
        row(title, *(f"{unserved:.1f} / {cost:,.0f} / {tightness:,.0f}" for unserved, _, cost, tightness in means))


TABLES = [without_each]
