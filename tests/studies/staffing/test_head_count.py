import multiprocessing

import pytest
from msgspec.structs import replace

from planner.simulation.disturbances import CALM
from planner.studies.costs import bill_of, money
from planner.studies.papers import gulotta
from planner.studies.runners import Runner, Stopped
from planner.studies.scaled_roster import scaled
from planner.studies.setting import Setting
from planner.studies.staffing.head_count import HeadCount
from planner.studies.staffing.levels import LEVELS, Goal
from planner.studies.trials import trial
from tests.days import PIER, arrival, day_of, departure, shift
from tests.studies.staffing.days import FEW_RUNS, HERE, ON_A_CALM_DAY, last, run_with, steady, table


@pytest.mark.parametrize(("seed", "hindsight"), [(0, True), (1, False), (2, True), (3, False)])
def test_calm_head_counts_agree_with_a_plain_exact_sweep(seed, hindsight):
    day, setting = gulotta.connections_day(PIER, 30, 5, seed), Setting("flow", CALM, hindsight)
    answers = last(HeadCount([day], setting, HERE).study()).summary
    rosters = {number: scaled(day.shifts, number) for number in range(1, 16)}
    runs = {number: trial(replace(day, shifts=shifts), setting, 0) for number, shifts in rosters.items()}
    assert all(answers[level] == min(n for n in runs if Goal(level).is_reached_by([runs[n]])) for level in LEVELS)
    assert answers["cheapest"] == min(
        runs, key=lambda n: money(bill_of("", rosters[n], [runs[n].usage]), day.rules.prices)
    )


def test_passengers_whom_no_roster_could_serve_are_listed_apart_and_buy_no_staff():
    rows = arrival("A", "08:00"), arrival("B", "08:00", codes=("WCHC",)), departure("Hopeless", "09:00", "09:02")
    summary = last(HeadCount([day_of(*rows, shift("Ana"))], ON_A_CALM_DAY, HERE).study()).summary
    assert (summary["unservable"], summary["adequate"], summary["good"]) == (["Hopeless"], 2, 2)


def test_every_headline_agrees_with_its_tables_and_no_share_passes_100():
    day = gulotta.connections_day(PIER, 16, 3, 1)
    findings = [last([one]) for one in HeadCount([day], Setting("nearest", runs=1), HERE).study() if one.has_answer]
    assert len(findings) > 3
    for finding in findings:
        by_size = {row["Shifts"]: row for row in table(finding, "Head count")}
        cheapest = by_size[finding.summary["cheapest"]]
        assert cheapest["All costs, $"] == min(row["All costs, $"] for row in by_size.values())
        assert f"${cheapest['All costs, $']:,} a day" in finding.sentence
        assert by_size[finding.summary["adequate"]]["For want of staff"] <= 1
        if good := finding.summary["good"]:
            assert by_size[good]["Days with Good service, %"] >= 90 and f"{good} for Good" in finding.sentence
        assert all(0 <= value <= 100 for row in by_size.values() for name, value in row.items() if "%" in name)


@pytest.mark.parametrize(
    ("setting", "label"),
    [(ON_A_CALM_DAY, "calm day"), (Setting(hindsight=True, runs=1), "hindsight"), (FEW_RUNS, None)],
)
def test_calm_and_hindsight_are_labelled_and_neither_is_the_default(setting, label):
    finding = last(HeadCount([steady("AB")], setting, HERE).study(is_rough=True))
    said = [word for word in ("calm day", "hindsight") if word in finding.sentence]
    assert said == [word for word in ("calm day", "hindsight") if word in str(finding.assumptions)]
    assert said == ([label] if label else [])


def test_stopping_leaves_no_process_behind():
    with pytest.raises(Stopped), Runner(2) as runner:
        for _ in HeadCount([gulotta.connections_day(PIER, 30, 5, 0)], Setting("nearest", runs=2), runner).study():
            runner.stop.set()
    assert multiprocessing.active_children() == []


def test_a_hole_in_the_pattern_counts_as_misses_and_the_headline_names_it():
    day = day_of(arrival("A", "08:00"), arrival("Evening", "20:00"), shift("Ana"))
    finding = last(HeadCount([day], Setting("nearest", CALM), HERE).study())
    assert finding.summary["adequate"] is None and finding.summary["unservable"] == ["Evening"]
    assert "Nobody is on shift for 20:00" in finding.sentence and "have a roster proposed" in finding.sentence
    assert {row["For want of staff"] for row in table(finding, "Head count")} == {1}


def test_a_bad_day_among_the_first_few_does_not_make_a_rough_count_far_too_high():
    class OneBadDay(Runner):
        def map(self, function, calls):
            for day, _, seed in calls:
                run = run_with(missed=6 if seed == 1 or len(day.shifts) < 7 else 0)
                run.figures.update(held_minutes=0, overtime_minutes=0)
                yield run

    found = last(HeadCount([steady("ABCDEF")], Setting(), OneBadDay(1)).study(is_rough=True)).summary
    assert 7 <= found["adequate"] <= 10 and 7 <= found["contract"] <= 10
