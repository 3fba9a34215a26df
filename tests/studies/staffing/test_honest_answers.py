"""Everyone who is not served is counted, and a roster keeps the rules."""

import pytest
from msgspec.structs import replace

from planner.dispatch.fold import with_corridors
from planner.model.lists import Flight, Passenger, Task
from planner.model.rules import Prices, Target
from planner.simulation.disturbances import Disturbances, draw_scenario
from planner.storage.ready_drawn import ready_drawn
from planner.studies.faults import FaultyLists, faults_of, with_gates_spread
from planner.studies.gate_moves import regated
from planner.studies.generated_day import generate_day
from planner.studies.measures import unserved_words
from planner.studies.pricing import priced
from planner.studies.setting import Setting
from planner.studies.staffing.head_count import HeadCount
from planner.studies.staffing.levels import Goal
from planner.studies.staffing.patterns import Patterns
from planner.studies.staffing.roster import propose
from planner.studies.staffing.side_by_side import TASKS_UNDONE, Column
from planner.studies.staffing.spare_shifts import spare_shifts
from planner.studies.staffing.what_if import Case, what_if
from planner.studies.trials import trial
from planner.work.work import Work
from tests.days import arrival, at, day_of, shift
from tests.studies.staffing.days import HERE, ON_A_CALM_DAY, last, run_with, steady, table

SHORT = Patterns((2,), 60)
LATE = Flight("QA1", "arrival", at("14:00"), estimated=at("15:30"), gate="G1")
ONWARD = Flight("QD1", "departure", at("15:00"), gate="G2")
LOST = Passenger("Lost", inbound="QA1", outbound="QD1")


def test_someone_lost_to_a_late_inbound_flight_is_shown_priced_and_still_work():
    day = day_of(LATE, ONWARD, LOST, arrival("A", "08:00"), shift("Ana", "07:00", "09:00"))
    assert trial(day, ON_A_CALM_DAY, 0).misses == 1  # nobody is there to meet them
    finding = last(propose(day, "good", SHORT, ON_A_CALM_DAY, HERE))
    assert any(one.start <= at("15:30") < one.end for one in finding.roster)
    assert "1.0 passengers a day are not served, all lost to a late inbound flight" in finding.sentence
    assert {row["A day, $"]: row["Proposal"] for row in table(finding, "Money")}["Not served"] == 500
    assert finding.charts[0].points[0].value.mean == 1


GATELESS = Flight("QA7", "arrival", at("09:00")), Flight("ZZ8", "arrival", at("09:10"))
FAULTY = day_of(
    LATE, *GATELESS, *(Passenger(f"On {one.flight}", inbound=one.flight) for one in GATELESS),
    Passenger("Mistyped", inbound="QA9"), arrival("A", "08:00"), shift("Ana"),
)  # fmt: skip
STUDIES = {
    "roster": lambda setting: propose(FAULTY, "adequate", SHORT, setting, HERE),
    "spare": lambda setting: spare_shifts(FAULTY, "adequate", setting, HERE),
    "heads": lambda setting: HeadCount([FAULTY], setting, HERE).study(),
    "what if": lambda setting: what_if(FAULTY, [Case("The same", lambda day: day)], setting, HERE),
}


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_fault_in_the_lists_stops_a_study_and_if_it_goes_on_is_in_its_headline_and_its_money(study):
    with pytest.raises(FaultyLists, match=r"(?s)3 of 4 passengers.*No gate yet for 2 flights: QA7 and ZZ8.*QA9 is not"):
        last(study(ON_A_CALM_DAY))
    finding = last(study(replace(ON_A_CALM_DAY, skips_faults=True)))
    assert "3.0 passengers a day are not served, all left out for a fault in the lists" in finding.sentence
    assert "do not count the 3 left out, so this is too few staff" in finding.sentence and "QA9" in str(finding.notes)
    assert {1500} == {
        cell for row in table(finding, "Money") if "Not served" in row.values() for cell in row.values()
    } - {"Not served"}


def test_flights_with_no_gate_are_spread_over_their_airlines_gates_or_else_all():
    day = with_gates_spread(Work(replace(FAULTY, flights=(*FAULTY.flights, replace(ONWARD, flight="XX1")))))
    assert day.rules.default_gates == {"QA": ("G1",), "*": ("G1", "G2")}
    assert list(faults_of(Work(day))) == ["Mistyped"]


def test_a_proposed_shift_keeps_the_longest_shift_and_the_break_though_a_listed_one_does_not():
    rows = [arrival(f"P{n}", f"{7 + n}:00") for n in range(14)]
    day = day_of(*rows, shift("Double", "06:00", "22:00"), shift("Ana", "06:00", "14:00"))
    finding = last(propose(day, "adequate", Patterns.like(day), ON_A_CALM_DAY, HERE))
    assert {(one.end - one.start, one.break_minutes) for one in finding.roster} == {(480, 30)}
    assert "1 listed shift is longer than 12 hours: Double." in finding.notes
    with pytest.raises(ValueError, match="16 hours is longer than the longest shift in the rules, which is 12"):
        last(propose(day, "adequate", Patterns((16, 8)), ON_A_CALM_DAY, HERE))
    alone = replace(day, shifts=day.shifts[:1], rules=replace(day.rules, longest_shift_hours=7))
    assert Patterns.like(alone).hours == (7, 6, 4)


def test_a_listed_roster_that_breaks_the_rules_is_not_the_answer_however_few_its_hours():
    day = day_of(arrival("A", "08:00"), arrival("B", "14:30"), shift("Ana", "07:45", "15:00"))
    finding = last(propose(day, "adequate", Patterns((8,), 60), ON_A_CALM_DAY, HERE))
    assert not any(map(day.rules.overwork, finding.roster))


def test_contract_counts_the_targets_over_all_days_together_and_allows_no_more_misses_than_adequate():
    uneven = [run_with(within=6), run_with(within=10)] * 5
    assert Goal("contract").is_reached_by(uneven) and not Goal("standard").is_reached_by(uneven)
    assert not Goal("contract").is_reached_by([*uneven, run_with(within=7)])
    assert not Goal("contract").is_reached_by([run_with(missed=1)] * 10)
    for runs in (uneven, [*uneven, run_with(within=7)]):
        assert (Goal("contract").shortfall(runs) <= Goal("contract").limit) == Goal("contract").is_reached_by(runs)


def test_contract_buys_the_staff_that_the_targets_take():
    day = day_of(*(arrival(f"P{n}", "08:00") for n in range(3)), *map(shift, "ABCD"))
    found = last(HeadCount([day], ON_A_CALM_DAY, HERE).study())
    assert (found.summary["adequate"], found.summary["contract"]) == (1, 3) and "Every target is met" in found.sentence
    assert found.tables[0].rows[0][0] == "Contract"


@pytest.mark.parametrize("study", ["roster", "heads"])
def test_where_a_target_of_100_percent_cannot_be_had_the_share_that_is_reached_is_said(study):
    # One in ten asks a quarter of an hour after they are ready.
    rows = [arrival(f"P{n}", f"{8 + n}:00", prebooked=True, notified=at("08:15") if not n else None) for n in range(10)]
    day = day_of(*rows, shift("Ana", "06:00", "18:00", break_minutes=30), targets=(Target("arriving", 10, 100, 5),))
    found = last(
        propose(day, "contract", Patterns((6,)), ON_A_CALM_DAY, HERE)
        if study == "roster"
        else HeadCount([day], ON_A_CALM_DAY, HERE).study()
    )
    assert (found.roster or found.summary["contract"]) and "asks for 100%, and reaches 90%" in found.sentence


def test_a_new_price_moves_the_lowest_cost_with_no_new_runs():
    day = day_of(*(arrival(f"P{n}", "08:00", deadline=at("08:20")) for n in range(3)), *map(shift, "ABCD"))
    *_, finding = HeadCount([day], ON_A_CALM_DAY, HERE).study()
    assert "$" not in str(finding)
    cheap_staff, dear_staff = (priced(finding, Prices("€", worker_hour=wage)) for wage in (1, 500))
    assert cheap_staff.summary["cheapest"] == cheap_staff.summary["good"] > dear_staff.summary["cheapest"]
    assert "€" in dear_staff.sentence and "All costs, €" in dear_staff.tables[0].header


def test_no_interval_reaches_beyond_what_there_is():
    day = replace(steady("A"), tasks=tuple(Task(f"T{n}", "G1", at("08:00"), 30) for n in range(9)))
    runs = [run_with(tasks_undone=9), run_with(tasks_undone=5)]
    assert Column("Today", day, runs).figure(TASKS_UNDONE).high == 9


def pier_day(passengers):
    """A day, and a corridor whose closing cuts off the most gates short of a third."""
    day = generate_day(ready_drawn("logan-a"), passengers, 1)
    today = Work(day)

    def cut_off(corridor):
        gates = {one.gate for one in regated(today, with_corridors(day, {corridor.id}, shut=True)).moves}
        return len(gates) * (len(gates) <= len(today.network.named("gate")) / 3)

    return day, {max(day.airport.corridors, key=cut_off).id}


def test_a_closed_pier_moves_its_flights_to_free_gates_and_says_which():
    day, closed = pier_day(40)
    case = Case("Pier closed", lambda day: with_corridors(day, closed, shut=True), words="Closed: the north pier")
    finding = last(what_if(day, [case], ON_A_CALM_DAY, HERE))
    moved = table(finding, "Flights moved: Pier closed")
    assert moved and not {row["From"] for row in moved} & {row["To"] for row in moved}
    assert f"{len(moved)} flights move to free gates: {moved[0]['Flight']} to {moved[0]['To']}" in " ".join(
        finding.notes
    )
    found = regated(Work(day), case.change(day))
    assert not faults_of(Work(found.day)) and faults_of(Work(case.change(day)))
    for flight, _, gate in found.moves:
        near = [one for one in day.flights if one.gate == gate and abs(one.time - flight.time) < 10]
        assert not near
    assert "north pier" in finding.question and finding.layouts[0].drawing == case.change(day).airport


def test_a_what_if_is_never_better_for_serving_fewer():
    day, closed = pier_day(40)
    # Passengers who name no flight cannot follow one to another gate.
    work = Work(day)
    rows = [
        Passenger(
            job.id,
            type=job.type,
            origin=job.origin,
            destination=job.destination,
            ready=job.ready,
            deadline=job.deadline,
        )
        for job in work.jobs.values()
    ]
    day = replace(day, flights=(), passengers=tuple(rows), shifts=day.shifts[::3])
    finding = last(
        what_if(day, [Case("Closed", lambda day: with_corridors(day, closed, shut=True))], ON_A_CALM_DAY, HERE)
    )
    today, case = table(finding, "In short")
    headline = finding.sentence.splitlines()[0]
    assert (
        float(case["Not served a day"]) > float(today["Not served a day"])
        and case["All costs, $"] > today["All costs, $"]
    )
    assert (
        headline.startswith(f"Closed: worse, with {case['Not served a day']:.1f} not served") and "wait" not in headline
    )
    assert "No number of shifts like today's would give today's service" in headline
    levels = [row["Closed"] for row in table(finding, "Each case in full") if row["Figure"].startswith("Gives")]
    assert len(levels) == 4 and all(one.startswith("No: ") for one in levels)
    assert finding.charts[0].title == "Not served a day" and case["Mean wait, min"] == "–"


def test_a_better_layout_is_put_in_hours_and_money_at_equal_service():
    day = day_of(*(arrival(f"P{n}", f"08:{n * 3:02}") for n in range(18)), *(shift(f"W{n}") for n in range(4)))
    quicker = Case(
        "Quicker", lambda day: replace(day, rules=replace(day.rules, deplaning_minutes=1, loaded_factor=0.5))
    )
    finding = last(what_if(day, [quicker], ON_A_CALM_DAY, HERE))
    saved = finding.bills[1].hours_saved
    assert saved > 0 and f"Today's service would take about {saved:.0f} paid hours fewer" in finding.sentence
    assert f"at today's service they would be ${saved * 10:,.0f} less than today" in finding.notes[0]
    hours = day.shifts[0].end - day.shifts[0].start
    fewer = replace(quicker.change(day), shifts=day.shifts[: 4 - round(saved * 60 / hours)])
    assert (
        trial(fewer, ON_A_CALM_DAY, 0).figures["wait_minutes"] <= trial(day, ON_A_CALM_DAY, 0).figures["wait_minutes"]
    )


def test_the_headline_says_that_walk_ups_were_added():
    day = replace(steady("AB"), rules=replace(steady("A").rules, walk_up_share=0.35))
    finding = last(HeadCount([day], Setting("insertion", runs=1), HERE).study(is_rough=True))
    assert "5 walk-ups a day are added to the 9 listed passengers" in finding.sentence


def test_walk_ups_do_not_escape_a_closure():
    day, closed = pier_day(40)
    shut, settings = Work(with_corridors(day, closed, shut=True)), Disturbances(walk_ups=30)
    was, now = (draw_scenario(work, settings, 0).day.passengers[40:] for work in (Work(day), shut))
    assert [(one.inbound, one.outbound) for one in was] == [(one.inbound, one.outbound) for one in now]
    assert len(faults_of(Work(replace(shut.day, passengers=now)))) > 0


@pytest.mark.parametrize(
    ("means", "words"),
    [
        ((0.44, 0.14), "0.6 passengers a day are not served: 0.4 a and 0.2 b."),
        ((0.2, 0.02), "0.2 passengers a day are not served: 0.2 a and under 0.1 b."),
        ((0.97, 3), "4.0 passengers a day are not served: 0.97 a and 3.0 b."),
        ((0, 0), "Every passenger is served."),
    ],
)
def test_the_causes_in_a_headline_add_up(means, words):
    assert unserved_words(dict(zip("ab", means, strict=True))) == words
