import itertools
import random
from statistics import fmean

import numpy as np
import pytest
from msgspec.structs import replace

from planner.importers.values.shift_lengths import shift_lengths
from planner.model.lists import Task
from planner.simulation.disturbances import Disturbances
from planner.storage.ready_drawn import ready_drawn
from planner.studies.costs import paid_hours
from planner.studies.generated_day import generate_day
from planner.studies.runners import Runner, Stopped
from planner.studies.scaled_roster import scaled
from planner.studies.setting import Setting
from planner.studies.staffing.levels import LEVELS, Goal
from planner.studies.staffing.new_shifts import HOURS_PER_HEAD, NewShifts
from planner.studies.staffing.patterns import AS_LISTED, Patterns
from planner.studies.staffing.roster import propose
from planner.studies.staffing.roster_search import RosterSearch
from planner.studies.staffing.spare_shifts import spare_shifts
from planner.studies.staffing.strain import Strain
from planner.studies.staffing.trial_days import Ask, TrialDays, Use
from planner.studies.trials import trial
from planner.studies.troubles import Pool
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import ONE_AT_A_TIME, arrival, at, day_of, departure, shared_day, shift
from tests.depth import cases
from tests.studies.staffing.days import FEW_RUNS, HERE, ON_A_CALM_DAY, last, run_with, steady, table, two_rushes

SHORT = Patterns((2,), 60)


@pytest.fixture(scope="module")
def proposed():
    day = generate_day(ready_drawn("line"), 16, 1)
    day = replace(day, shifts=scaled(day.shifts, 10))
    return day, list(propose(day, "adequate", Patterns((8, 5), 60), Setting("insertion", runs=1), HERE))


def test_a_proposed_roster_keeps_to_the_patterns_and_holds_on_other_seeds(proposed):
    day, (*_, finding) = proposed
    assert finding.summary["proved"] and "confirmed on 10 fresh simulated days" in finding.sentence
    assert all(one.start % 60 == 0 and one.end - one.start in (480, 300) for one in finding.roster)
    assert finding.summary["proposed_hours"] == paid_hours(finding.roster) <= paid_hours(day.shifts)
    assert check(Work(replace(day, shifts=finding.roster)), finding.plan).valid
    assert (
        fmean(trial(replace(day, shifts=finding.roster), Setting("insertion"), seed).misses for seed in range(777, 787))
        < 1
    )


def test_the_proposal_stands_beside_today_and_its_words_agree_with_the_tables(proposed):
    day, finding = proposed[0], last(proposed[1])
    rows = {row["Figure"]: row for row in table(finding, "Beside today")}
    wanted = "Paid hours", "Not served a day", "Of those, for want of staff", "Late at the gate", "Overtime, min in all"
    assert rows.keys() >= set(wanted) and any("within 5 min" in name for name in rows)
    assert f"with {rows['Paid hours']['Proposal']} paid hours" in finding.sentence and "target" in finding.sentence
    own, today, _ = table(finding, "In short")
    assert own["Not served a day"] == float(rows["Not served a day"]["Proposal"].split()[0])
    assert finding.notes[0].startswith(f"Proposal: wages are ${own['Wages, $']:,} a day")
    assert f"${today['Wages, $'] - own['Wages, $']:,} less than today" in finding.notes[0]
    assert f"all costs are ${own['All costs, $']:,}" in finding.notes[0]
    money = {row["A day, $"]: row for row in table(finding, "Money")}
    assert money["Wages"]["Today"] == 10 * paid_hours(day.shifts) and money["In all"]["Today"] == today["All costs, $"]
    curve = finding.charts[0]
    assert [point.name for point in curve.points] == ["Proposal", "Today", "Today, with no planning"]
    misses = [value.mean for value in curve.series[0].values]
    assert len(misses) > 1 and misses == sorted(misses, reverse=True)
    assert finding.sheets[0].rows[1] == ("Paid hours", *map(paid_hours, (finding.roster, day.shifts, day.shifts)))
    assert finding.in_short().rows[:2] == [("Question", finding.question), ("Answer", finding.sentence)]


def test_nothing_is_called_confirmed_before_it_is(proposed):
    early = [one for one in proposed[1] if one.has_answer and not one.is_confirmed]
    assert early and all("not confirmed" in one.sentence and not one.summary["proved"] for one in early)


def test_a_roster_is_never_confirmed_on_the_days_that_made_it():
    class Seeds(Runner):
        def map(self, function, calls):
            return (run_with(mean_wait=seed) for *_, seed in calls)

    day, seen = steady("A"), []
    for seed, use in itertools.product(range(3), Use):
        days = TrialDays([day], Setting(seed=seed), Seeds(1))
        one, other = (days.runs(Ask(roster, range(500), use)) for roster in (day.shifts, ()))
        assert one == other
        seen += (run.figures["mean_wait"] for run in one)
    assert len(set(seen)) == len(seen)


@pytest.mark.parametrize("level", LEVELS)
def test_shifts_go_where_and_when_the_work_is(level):
    day = two_rushes()
    day = replace(day, rules=replace(day.rules, **ONE_AT_A_TIME))
    finding = last(propose(day, level, SHORT, ON_A_CALM_DAY, HERE))
    on_duty = [sum(one.start <= at(time) < one.end for one in finding.roster) for time in ("08:10", "13:00", "18:10")]
    assert on_duty == [4, 0, 2] and paid_hours(finding.roster) == 12
    assert Goal(level).is_reached_by([trial(replace(day, shifts=finding.roster), ON_A_CALM_DAY, 0)])


def test_a_skill_that_nobody_has_is_proposed_where_it_is_needed_and_named_as_todays_limit():
    rows = arrival("A", "08:00"), arrival("B", "15:00", needs=(("sign", 2),)), shift("Ana", "06:00", "22:00")
    finding = last(propose(day_of(*rows), "adequate", SHORT, ON_A_CALM_DAY, HERE))
    assert [one.skills for one in finding.roster] == [(), (("sign", 2),)]
    assert "Today's roster does not give Adequate service" in " ".join(finding.notes)


def test_a_connection_that_is_too_short_is_named_and_buys_no_staff():
    day = day_of(arrival("A", "08:00"), departure("Hopeless", "15:00", "15:02"), shift("Ana"))
    finding = last(propose(day, "good", SHORT, ON_A_CALM_DAY, HERE))
    assert len(finding.roster) == 1
    limit = table(finding, "What limits service")[0]
    assert "Too little time" in limit["Limit"] and "Hopeless" in limit["Limit"] and limit["Missed a day"] == 1
    assert "1.0 passengers a day are not served, all with too little time" in finding.sentence


def test_when_the_allowed_starts_cannot_reach_the_work_no_roster_is_offered():
    day = two_rushes(shift("Ana", "06:00", "10:00"))
    finding = last(propose(day, "adequate", Patterns((4,), AS_LISTED), ON_A_CALM_DAY, HERE))
    assert finding.roster is None and not finding.summary["proved"]
    assert finding.sentence.startswith("No roster") and "No worker on duty" in finding.notes[-1]


def test_tasks_alone_and_a_day_with_no_shifts_get_a_roster_too():
    tasks = [Task(f"T{n}", "G1", at(time), 60) for n, time in enumerate(("08:00", "08:30", "14:00"))]
    finding = last(propose(day := day_of(*tasks), "adequate", SHORT, FEW_RUNS, HERE))
    assert (
        len(finding.roster) == 3
        and check(Work(replace(day, shifts=finding.roster)), finding.plan).totals.tasks_done == 3
    )


def test_stopping_keeps_the_best_so_far():
    runner, findings = Runner(1), []
    with pytest.raises(Stopped):
        for finding in propose(steady("ABC"), "adequate", Patterns(), FEW_RUNS, runner):
            findings.append(finding)
            if finding.has_answer:
                runner.stop.set()
    assert findings[-1].roster and not findings[-1].summary["proved"]


def test_results_are_the_same_on_one_core_on_two_and_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1", n_workers=1, processes=False, protocol="tcp://", dashboard_address=None
    ) as cluster:
        found = []
        for runner in (Runner(1), Runner(2), Runner(cluster=cluster.scheduler_address)):
            with runner:
                found.append(
                    last(
                        propose(
                            day_of(arrival("A", "08:00"), arrival("B", "08:05")), "adequate", SHORT, FEW_RUNS, runner
                        )
                    )
                )
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize("seed", range(5))
def test_the_shifts_for_a_price_are_the_best_that_brute_force_finds(seed):
    rng = random.Random(seed)
    day = day_of(*(arrival(f"P{n}", f"{rng.randint(8, 10):02}:{rng.randrange(60):02}") for n in range(8)))
    strain, patterns, price = Strain(Work(day), Disturbances(), Goal("adequate")), Patterns((3, 6), 180), 0.05
    (area,) = {pool.area for pool in strain.pools}
    saved = np.pad(strain.gains()[Pool(area)].cumsum(axis=1), ((0, 0), (1, 0)))
    spans = patterns.spans(day, strain.first, strain.last)

    def cost(counts):
        on_duty = np.zeros(strain.slots, int)
        for span, number in zip(spans, counts, strict=True):
            on_duty[strain.slots_of(*span)] += number
        hours = sum(
            number * ((end - start) / 60 + HOURS_PER_HEAD) for (start, end), number in zip(spans, counts, strict=True)
        )
        return price * hours - saved[np.arange(strain.slots), np.minimum(on_duty, saved.shape[1] - 1)].sum()

    best = min(map(cost, itertools.product(range(3), repeat=len(spans))))
    assert cost(NewShifts(strain, patterns).counts(area, price).astype(int)) <= best + 0.002


def test_usual_patterns_are_those_of_the_listed_shifts():
    day = day_of(shift("A", "06:00", "14:00"), shift("B", "06:30", "12:30"), shift("C", "14:00", "22:00"))
    assert Patterns.like(day) == Patterns((8, 6), 30) and Patterns.like(replace(day, shifts=())) == Patterns()
    assert Patterns.like(replace(day, shifts=(*day.shifts, shift("Sent home", "07:30", "11:15")))).hours == (8, 6)


@pytest.mark.parametrize(("level", "fewest"), [("adequate", 1), ("standard", 2)])
def test_spare_shifts_are_judged_by_the_level_to_keep(level, fewest):
    day = day_of(arrival("A", "08:00"), arrival("B", "08:00"), *map(shift, "VWXYZ"))
    finding = last(spare_shifts(day, level, ON_A_CALM_DAY, HERE))
    assert finding.summary["fewest"] == fewest == 5 - len(finding.summary["spare"])
    assert set(finding.roster) < set(day.shifts)
    assert check(Work(replace(day, shifts=finding.roster)), finding.plan).score.unserved == 0


def test_the_idle_shift_goes_and_the_only_one_with_a_skill_stays():
    rows = [arrival(f"P{n}", f"{8 + n}:00", needs=(("sign", 1),)) for n in range(4)]
    staff = shift("Idle", "16:00", "22:00"), shift("Signs", skills=(("sign", 1),)), shift("Plain")
    finding = last(spare_shifts(day_of(*rows, *staff), "adequate", FEW_RUNS, HERE))
    assert finding.summary["spare"] == ["Idle", "Plain"] and "confirmed" in finding.sentence


def test_no_shift_is_spare_in_a_roster_that_falls_short():
    finding = last(spare_shifts(two_rushes(shift("Ana"), shift("Ben")), "adequate", ON_A_CALM_DAY, HERE))
    assert finding.summary["spare"] == [] and finding.roster is None
    assert finding.sentence.startswith("No shift can go")


@pytest.mark.parametrize(("name", "fewest"), [("ptask-004", 20), *cases([], [("ptask-030", 20)])])
def test_the_fewest_shifts_of_the_public_days(name, fewest):
    summary = last(spare_shifts(shared_day(name), "adequate", Setting(), HERE)).summary
    assert summary["fewest"] == summary["fewest_bound"] == fewest


def test_skills_that_are_plentiful_add_no_shift_and_keep_the_listed_mix():
    rows = [arrival(f"P{n}", f"{8 + n % 4:02}:{n:02}", needs=(("sign", 1),) * (n == 0)) for n in range(60)]
    day = day_of(*rows, *(shift(f"W{n}", skills=(("sign", 2),) * (n % 2)) for n in range(4)))
    roster = NewShifts(Strain(Work(day), Disturbances(), Goal("adequate")), Patterns((6,), 60)).of_hours(60)
    assert 48 <= paid_hours(roster) <= 60
    assert abs(sum(bool(one.skills) for one in roster) - len(roster) / 2) <= 1


def test_when_todays_roster_holds_with_fewer_hours_than_any_allowed_one_it_is_the_answer():
    day = day_of(arrival("A", "08:00"), shift("Ana", "07:30", "09:00"))
    finding = last(propose(day, "adequate", Patterns((8,), 60), ON_A_CALM_DAY, HERE))
    assert (
        "keep today's" in finding.sentence and finding.roster == day.shifts and finding.summary["proposed_hours"] == 1.5
    )
    assert "Proposal" not in finding.tables[1].header


def test_a_roster_that_fails_on_fresh_days_is_never_the_answer_and_the_next_has_one_more_shift():
    class HarderWhenFresh(Runner):
        def map(self, function, calls):
            for day, _, seed in calls:
                yield run_with(missed=3 * (len(day.shifts) < (4 if seed >= 20_000 else 3)))

    day = steady("ABCDEF")
    strain = Strain(Work(day), Disturbances(), Goal("adequate"))
    days = TrialDays([day], Setting(), HarderWhenFresh(1))
    search = RosterSearch(days, strain, lambda _: lambda hours: day.shifts[: int(hours // 8)], 48)
    for _ in search.run(30):
        assert search.best is None or Goal("adequate").is_reached_by(search.best.runs)
    assert (search.stage, len(search.best.roster)) == ("confirmed", 4)
    strain.goal = Goal("good", 0.99)
    assert len(RosterSearch(days, strain, lambda _: tuple).fresh_days) >= 300


def test_shift_lengths_are_read_as_planners_write_them():
    assert shift_lengths("8; 7:30, 4.5,8") == (8, 7.5, 4.5)
    for text in ("abc", "0", "8,,6", "25"):
        with pytest.raises(ValueError, match="Give hours"):
            shift_lengths(text)


@pytest.mark.parametrize(("pattern", "fresh"), [((0, 0, 0, 1), 16), ((0, 0, 0, 2), 24)])
def test_a_large_day_is_confirmed_early_only_if_it_plainly_holds(pattern, fresh):
    class Scripted(Runner):
        def map(self, function, calls):
            return (run_with(missed=pattern[seed % 4]) for *_, seed in calls)

    day = day_of(*(arrival(f"P{n}", "08:00") for n in range(1500)), shift("Ana"))
    days = TrialDays([day], Setting(), Scripted(1))
    search = RosterSearch(
        days, Strain(Work(steady("A")), Disturbances(), Goal("adequate")), lambda _: lambda _: day.shifts
    )
    list(search.run(8))
    assert (search.stage, len(search.best.runs)) == ("confirmed", fresh)
