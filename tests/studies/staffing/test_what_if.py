from planner.model.lists import Flight, Passenger
from planner.studies import variations
from planner.studies.staffing.limits import limits_note, limits_of
from planner.studies.staffing.what_if import Case, what_if
from planner.studies.trials import trial
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, shift
from tests.studies.staffing.days import FEW_RUNS, HERE, ON_A_CALM_DAY, last, steady, table


def test_the_headline_answers_the_question_and_the_skill_in_the_way_is_named():
    rows = [arrival(f"H{n}", "08:00", needs=(("hoist", 1),)) for n in range(2)]
    rows += [arrival(f"P{n}", f"{9 + n // 2}:{n % 2 * 30}") for n in range(8)]
    day = day_of(*rows, shift("Ana", skills=(("hoist", 1),)), shift("Ben"))
    cases = [Case("Lower demands", lambda day: variations.lower_skill_demands(day, 1))]
    finding = last(what_if(day, cases, ON_A_CALM_DAY, HERE))
    assert finding.sentence.startswith("Lower demands: 0.0 minutes of mean wait (today 2.0)")
    assert [row["Mean wait, min"] for row in table(finding, "In short")] == [2, 0]
    assert "08:00–09:00" in finding.notes[-1] and "the skill hoist" in finding.notes[-1]
    assert all([name for _, name in chart.ticks] == ["Today", "Lower demands"] for chart in finding.charts)


def test_a_case_that_changes_nothing_is_run_on_the_same_days_and_says_so():
    day = steady("A")
    finding = last(what_if(day, [Case("The same", lambda day: day)], FEW_RUNS, HERE))
    assert finding.sentence.startswith("The same: no change beyond chance;")
    assert "(today $" in finding.notes[0]
    assert all(row["Today"] == row["The same"] for row in table(finding, "Each case in full"))


def test_one_bus_is_named_as_what_more_escorts_would_not_cure():
    flights = [Flight(f"QD{n}", "departure", at(f"09:0{n}"), gate="N2", stand="R9") for n in (1, 5)]
    rows = [Passenger(f"P{n}", codes=("WCHR",), outbound=f"QD{n}", ready=at("07:00")) for n in (1, 5)]
    staff = [*(shift(name, area="North") for name in "ABCD"), shift("Bus", area="Apron")]
    day = day_of(*flights, *rows, *staff, airport=CAMPUS)
    (note,) = limits_note(limits_of(Work(day), [trial(day, ON_A_CALM_DAY, 0)]))
    assert "Only one vehicle in Apron" in note and "1 missed a day" in note
