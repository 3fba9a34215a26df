import random

import pytest

from planner.studies.estimates import estimate
from planner.studies.staffing.ladder import Ladder
from planner.studies.staffing.levels import Goal
from tests.studies.staffing.days import run_with


@pytest.mark.parametrize("missed", range(28, 35))
def test_the_misses_shown_are_under_one_just_when_service_is_adequate(missed):
    runs = [run_with(missed), *[run_with(0)] * 31]
    assert (float(estimate([run.misses for run in runs]).mean_text) < 1) == Goal("adequate", 0.9).is_reached_by(runs)


def test_adequate_goes_by_the_mean_and_needs_under_one_miss():
    assert Goal("adequate", 0.9).is_reached_by([run_with(9), *[run_with(0)] * 9])
    assert not Goal("adequate", 0.9).is_reached_by([run_with(1)] * 10)


@pytest.mark.parametrize(
    ("level", "bad"), [("good", run_with(missed=1)), ("good", run_with(mean_wait=15)), ("standard", run_with(within=7))]
)
def test_good_and_standard_must_hold_on_the_chosen_share_of_days(level, bad):
    one_bad_day, two_bad_days = ([bad] * n + [run_with()] * (10 - n) for n in (1, 2))
    assert Goal(level, 0.9).is_reached_by(one_bad_day) and not Goal(level, 0.9).is_reached_by(two_bad_days)
    assert Goal(level, 0.8).is_reached_by(two_bad_days) and not Goal(level, 0.95).is_reached_by(one_bad_day)


def test_a_result_that_other_days_could_overturn_is_called_narrow():
    def words(bad, days):
        return Goal("good").outcome([run_with(1)] * bad + [run_with()] * (days - bad))

    assert [words(1, 20), words(3, 20)] == ["Yes, narrowly: 19 of 20 days", "No, narrowly: 17 of 20 days"]
    assert [words(0, 40), words(9, 40), words(0, 1)] == ["Yes: 40 of 40 days", "No: 31 of 40 days", "Yes"]


class KnownOdds:
    """Stands for simulated days on which the chance of a miss halves with every ten shifts, and is a tenth at 100."""

    is_exact = False

    def __init__(self, seed):
        self.seed, self.made = seed, set()

    @property
    def runs_made(self):
        return len(self.made)

    def batch(self, times=1):
        return round(4 * times)

    def runs(self, ask):
        size = ask.roster(None)
        self.made |= {(size, number) for number in ask.numbers}
        chance = 0.1 * 2 ** ((100 - size) / 10)
        return [run_with(int(random.Random(f"{self.seed} {n}").random() < chance)) for n in ask.numbers]


def test_a_cliff_is_placed_to_the_shift():
    class Cliff(KnownOdds):
        def runs(self, ask):
            self.made |= {(ask.roster(None), number) for number in ask.numbers}
            return [run_with(10 * (ask.roster(None) < 67))] * len(ask.numbers)

    *_, answer = Ladder(Cliff(0), range(1, 280), lambda size, _: size).search(Goal("adequate").question(), 70, 100)
    assert answer == (67, 67, 67)


def test_a_rare_miss_does_not_decide_and_the_range_mostly_holds_the_truth():
    answers = []
    for seed in range(8):
        ladder = Ladder(KnownOdds(seed), range(1, 400), lambda size, _: size)
        *_, answer = ladder.search(Goal("good").question(), 70, 300)
        answers.append(answer)
        near = sum(len(runs) for size, runs in ladder.runs.items() if abs(size - answer.size) <= 20)
        assert near > 0.5 * sum(map(len, ladder.runs.values()))
        fitted = list(map(ladder.curve(lambda run: run.misses), range(50, 150)))
        assert fitted == sorted(fitted, reverse=True)
    assert all(88 <= one.size <= 112 for one in answers)
    assert sum(one.low <= 100 <= (one.high or 400) for one in answers) >= 6
