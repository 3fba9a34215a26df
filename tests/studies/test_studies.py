import multiprocessing
from collections import Counter
from statistics import fmean

import pytest
from msgspec.structs import replace

import airports
from planner.files.ready_drawn import all_ready_drawn, ready_drawn
from planner.simulation.disturbances import CALM
from planner.studies import variations
from planner.studies.generated_day import generate_day
from planner.studies.head_count import HeadCount
from planner.studies.papers import feng, gulotta
from planner.studies.roster import Patterns, propose
from planner.studies.runners import Runner, Stopped
from planner.studies.scaling import scaled
from planner.studies.spare_shifts import spare_shifts
from planner.studies.trials import LEVELS, Setting, reaches
from planner.studies.what_if import Case, what_if
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import PIER, arrival, day_of, departure, shared_day, shift, solved

HERE = Runner(1)
PERFECT = Setting("flow", CALM, hindsight=True, runs=1)


def last(findings):
    *_, finding = findings
    return finding


@pytest.mark.parametrize("name", airports.TITLES)
def test_a_generated_day_is_seeded_and_its_roster_serves_nearly_everyone(name):
    day = generate_day(ready_drawn(name), 150, 4)
    assert day == generate_day(ready_drawn(name), 150, 4) != generate_day(ready_drawn(name), 150, 5)
    assert len(day.passengers) == 150 and solved(day).totals.unserved <= 2


def test_generated_codes_follow_the_mix():
    codes = Counter(one.codes[0] for one in generate_day(ready_drawn("line"), 2000, 0).passengers)
    assert [codes[code] / 20 for code in ("WCHR", "WCHS", "WCHC")] == pytest.approx([50, 36, 7], abs=3)


def test_a_scaled_roster_keeps_the_pattern():
    listed = (*(shift(f"E{n}") for n in range(6)), *(shift(f"L{n}", "14:00", "22:00") for n in range(3)))
    assert scaled(listed, 9) == listed
    assert [sum(one.worker[0] == "E" for one in scaled(listed, number)) for number in (3, 6, 18)] == [2, 4, 12]
    assert all(set(scaled(listed, number)) < set(scaled(listed, number + 1)) for number in range(1, 25))


@pytest.mark.parametrize("seed", range(4))
def test_head_counts_agree_with_a_plain_exact_sweep(seed):
    day = gulotta.connections_day(PIER, 30, 5, seed)
    answers = last(HeadCount([day], PERFECT, HERE).study()).summary
    sweep = HeadCount([day], PERFECT, HERE)
    runs = {number: sweep.sample(number, 1) for number in range(1, 16)}
    assert all(answers[level] == min(number for number in runs if reaches(level, runs[number])) for level in LEVELS)
    assert answers["cheapest"] == min(runs, key=lambda number: fmean(sweep.money(number)))


def test_passengers_whom_no_roster_could_serve_are_listed_apart_and_not_counted():
    day = day_of(
        arrival("A", "08:00"),
        arrival("B", "08:00", codes=("WCHC",)),
        departure("Hopeless", "09:00", "09:02"),
        shift("Ana"),
    )
    summary = last(HeadCount([day], Setting(disturbances=CALM, runs=1), HERE).study()).summary
    assert (summary["unservable"], summary["adequate"], summary["good"]) == (["Hopeless"], 2, 2)


def test_results_are_the_same_on_one_core_on_two_and_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    day, setting = generate_day(ready_drawn("line"), 25, 1), Setting(runs=2)
    with distributed.LocalCluster(
        host="127.0.0.1", n_workers=1, processes=False, protocol="tcp://", dashboard_address=None
    ) as cluster:
        found = []
        for runner in (Runner(1), Runner(2), Runner(cluster=cluster.scheduler_address)):
            with runner:
                found.append(HeadCount([day], setting, runner).sample(4, 3))
    assert found[0] == found[1] == found[2]


def test_stopping_leaves_no_process_behind():
    with pytest.raises(Stopped), Runner(2) as runner:
        for _ in HeadCount([gulotta.connections_day(PIER, 30, 5, 0)], Setting("nearest", runs=2), runner).study():
            runner.stop.set()
    assert multiprocessing.active_children() == []


def test_spare_shifts_are_found_and_their_plan_proves_it():
    day = day_of(arrival("A", "08:00"), arrival("B", "08:00"), *map(shift, "VWXYZ"))
    finding = last(spare_shifts(day, HERE))
    assert finding.summary["fewest"] == 2
    assert check(Work(finding.proposal), finding.plan).score.unserved == 0


@pytest.mark.parametrize(("name", "fewest"), [("ptask-004", 20), ("ptask-030", 20)])
def test_the_fewest_shifts_of_the_public_days(name, fewest):
    summary = last(spare_shifts(shared_day(name), HERE)).summary
    assert summary["fewest"] == summary["fewest_bound"] == fewest


@pytest.mark.parametrize("level", LEVELS)
def test_a_proposed_roster_keeps_to_the_patterns_and_is_proved_by_a_plan(level):
    finding = last(propose(generate_day(ready_drawn("logan-a"), 80, 1), level, Patterns((8, 5), 60), HERE))
    assert all(one.start % 60 == 0 and one.end - one.start in (480, 300) for one in finding.proposal.shifts)
    verdict = check(Work(finding.proposal), finding.plan)
    assert verdict.valid and verdict.totals.unserved == 0


def test_what_if_puts_cases_side_by_side_and_names_the_skill_that_holds_the_day_back():
    rows = [arrival(f"H{n}", "08:00", needs=(("hoist", 1),)) for n in range(2)] + [
        arrival(f"P{n}", f"{9 + n // 2}:{n % 2 * 30}") for n in range(8)
    ]
    day = day_of(*rows, shift("Ana", skills=(("hoist", 1),)), shift("Ben"))
    finding = last(
        what_if(
            [Case("Today", day), Case("Lower", variations.lower_skill_demands(day, 1))],
            Setting(disturbances=CALM, runs=1),
            HERE,
        )
    )
    assert "08:00–09:00" in finding.sentence and "the skill hoist" in finding.sentence
    assert [row[2] for row in finding.tables[0].rows] == ["2.0", "0.0"]


def test_variations_change_what_they_say():
    day = generate_day(ready_drawn("line"), 50, 1)
    more, fuller = variations.more_passengers(day, 0.2), variations.more_requests_per_flight(day, 0.2)
    assert len(Work(more).jobs) == len(Work(fuller).jobs) == 60 and len(more.flights) > len(fuller.flights) == len(
        day.flights
    )
    assert {
        new.end - old.end for old, new in zip(day.shifts, variations.with_overtime(day, 30).shifts, strict=True)
    } == {30}
    assert all(
        job.ready - job.passenger.notified <= 5
        for job in Work(variations.shorter_notice(day, 5)).jobs.values()
        if job.passenger.notified
    )
    assert len(variations.more_shifts(replace(day, shifts=day.shifts[:4]), 0.5).shifts) == 6


def test_the_smallest_cells_of_gulottas_table_are_at_or_under_the_printed_ones():
    for name, passengers, *printed in gulotta.PRINTED[:2]:
        assert all(
            0 < ours <= theirs
            for ours, theirs in zip(gulotta.escorts_needed(ready_drawn(name), passengers, HERE), printed, strict=True)
        )


def test_fengs_first_curve_has_a_lowest_point():
    (series,) = next(feng.tiers(all_ready_drawn(), HERE)).charts[0].series
    assert min(series.values) not in (series.values[0], series.values[-1])
