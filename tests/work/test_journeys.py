import pytest
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.travel.area import Pace
from planner.model.lists import Flight, Passenger
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, shift, solved, table, two_floors

IN = Flight("QA1", "arrival", at("08:00"), at("08:10"), "G1", codeshares=("QB7",))
OUT = Flight("QA1", "departure", at("11:00"), at("11:20"), "G3")


def journey(passenger, *flights, **more):
    work = Work(day_of(passenger, *(flights or (IN, OUT)), shift("Ana"), **more))
    return work.jobs.get("P") or work.blocked["P"]


def test_an_arrival_goes_from_its_gate_to_the_nearest_exit_within_three_hours():
    made = journey(Passenger("P", inbound="qb 007"))
    assert (made.origin, made.destination, made.ready, made.deadline) == ("G1", "Belt", at("08:10"), at("11:10"))


def test_a_departure_reports_by_the_schedule_and_closes_by_the_estimate():
    made = journey(Passenger("P", outbound="QA1"))
    assert (made.origin, made.destination, made.ready, made.deadline) == ("Door", "G3", at("09:00"), at("11:10"))


def test_a_filled_cell_wins_over_a_default():
    made = journey(Passenger("P", inbound="QA1", destination="Door", ready=at("08:30"), size=1.0))
    assert (made.destination, made.ready, made.size) == ("Door", at("08:30"), 1.0)


@pytest.mark.parametrize(
    ("codes", "asked"),
    [((), (1.5, 1, Pace.STEP_FREE)), (("DEAF",), (1, 1, Pace.ESCORTING)), (("BLND", "WCHC"), (1.5, 2, Pace.STEP_FREE))],
)
def test_codes_give_size_crew_and_pace(codes, asked):
    made = journey(Passenger("P", codes=codes, inbound="QA1"))
    assert (made.size, made.crew, made.pace) == asked


def test_a_remote_stand_is_reached_through_its_gate():
    made = journey(Passenger("P", outbound="QA1"), replace(OUT, gate="N2", stand="R9"), airport=CAMPUS)
    assert (made.via, made.gate, made.gate_closes) == (("N2",), "N2", at("11:03"))


@pytest.mark.parametrize(
    ("flight", "words"),
    [
        (replace(IN, gate=""), "has no gate yet"),
        (replace(IN, status="cancelled"), "is cancelled"),
        (OUT, "is not among the day's arrivals"),
        (replace(IN, gate="G9"), "G9 is not a place"),
    ],
)
def test_a_flight_that_cannot_be_used_gives_its_reason(flight, words):
    assert words in journey(Passenger("P", inbound="QA1"), flight).sentence


def test_a_gate_that_is_not_joined_is_named_and_the_rest_is_planned():
    airport = edits.add_corridors(two_floors(), [(0, 500), (50, 500)], "1")
    airport = edits.add_places(airport, [("Far", (50, 500))], "gate", "1")
    verdict = solved(day_of(arrival("P1", "08:00", "Far"), arrival("P2", "08:00"), shift("Ana"), airport=airport))
    assert "Far" in verdict.undone["P1"].sentence
    assert set(verdict.outcomes) == {"P2"}


def test_with_the_only_lift_closed_no_wheelchair_takes_the_stairs():
    airport = two_floors()
    airport = edits.change(airport, {one.id for one in airport.corridors if one.minutes == 1}, closed=True)
    rows = departure("Chair", "08:00", "10:00"), departure("Walker", "08:00", "10:00", codes=("DEAF",)), shift("Ana")
    verdict = solved(day_of(*rows, airport=airport))
    assert verdict.undone["Chair"].sentence == "No step-free way leads from Door to G1"
    assert set(verdict.outcomes) == {"Walker"}


def test_a_split_shift_is_two_duties_of_one_worker():
    shifts = shift("Ana", "06:00", "09:00", break_minutes=15), shift("Ana", "15:00", "18:00", break_minutes=15)
    verdict = solved(
        day_of(arrival("P1", "08:00"), arrival("P2", "12:00", deadline=at("13:00")), arrival("P3", "16:00"), *shifts)
    )
    assert set(verdict.outcomes) == {"P1", "P3"}
    assert sum(leg.kind == "break" for leg in verdict.plan.legs) == 2


def test_with_no_flight_a_departure_reports_before_the_time_that_its_deadline_implies():
    made = journey(Passenger("P", type="departure", destination="G1", deadline=at("10:50")))
    assert (made.origin, made.ready, made.gate, made.ride_minutes) == ("Door", at("09:00"), "G1", 0)


@pytest.mark.parametrize(
    ("flights", "kind", "waiting"),
    [
        ({"inbound": "QA1"}, "arrival", (5, 2)),
        ({"inbound": "QA1", "outbound": "QA1"}, "transfer", (5, 2)),
        ({"outbound": "QA1"}, "departure", (15, 3)),
    ],
)
def test_flights_give_the_type_and_a_transfer_waits_as_an_arrival_does(flights, kind, waiting):
    rules = {"max_wait_arriving": 5, "wait_cost_arriving": 2, "max_wait_departing": 15, "wait_cost_departing": 3}
    made = journey(Passenger("P", **flights), **rules)
    assert (made.type, (made.max_wait, made.wait_cost)) == (kind, waiting)


@pytest.mark.parametrize(
    ("gate", "stand", "given", "places", "from_stand"),
    [
        ("N2", "R9", "", ("R9", "N2"), True),
        ("N2", "R9", "R9", ("R9", "N2"), True),
        ("N2", "R9", "N1", ("N1",), False),
        ("N2", "Unmapped", "", ("N2",), False),
        ("", "N2", "", ("N2",), False),
        ("", "", "", ("N1",), False),
    ],
)
def test_an_arrival_starts_at_the_place_given_or_else_the_stand_the_gate_or_the_default(
    gate, stand, given, places, from_stand
):
    flight = replace(IN, gate=gate, stand=stand)
    made = journey(Passenger("P", inbound="QA1", origin=given), flight, airport=CAMPUS, default_gates={"*": "N1"})
    assert ((made.origin, *made.via), made.from_stand, made.gate) == (places, from_stand, "")


@pytest.mark.parametrize(
    ("cells", "sentence"),
    [
        ({}, "No flight or type of journey is given"),
        ({"type": "arrival"}, "No inbound flight or place to start from is given"),
        ({"type": "departure"}, "No outbound flight or place to go to is given"),
        ({"type": "arrival", "origin": "G1"}, "No inbound flight or ready time is given"),
        ({"type": "departure", "destination": "G1"}, "No outbound flight or deadline is given"),
        ({"type": "transfer", "origin": "G1", "outbound": "QA1"}, "No inbound flight or ready time is given"),
        ({"inbound": "QA1", "status": "cancelled"}, "Has cancelled"),
        ({"inbound": "QA1", "status": "no-show"}, "Has not shown up"),
        ({"unread": (("flight", "QA1"),)}, "Flight QA1 both arrives and departs; give it under inbound or outbound"),
        ({"unread": (("flight", "QB7"),)}, "Flight QB7 is not in the flight list"),
    ],
)
def test_a_row_that_gives_too_little_says_what_is_missing(cells, sentence):
    assert journey(Passenger("P", **cells)).sentence == sentence


@pytest.mark.parametrize(
    ("origin", "stand", "areas", "ride"),
    [
        ("S1", "R9", ["South", "Shuttle", "North", "Apron"], 7),
        ("N2", "R9", ["North", "Apron"], 7),
        ("R9", "", ["Apron", "North"], 0),
    ],
)
def test_terminal_staff_have_a_departing_passenger_at_the_gate(origin, stand, areas, ride):
    made = journey(Passenger("P", outbound="QA1", origin=origin), replace(OUT, gate="N2", stand=stand), airport=CAMPUS)
    assert ([stage.area for stage in made.stages], made.gate, made.ride_minutes) == (areas, "N2", ride)
    assert all(stage.minutes == 0 for stage in made.stages if stage.origin == stage.destination)


def test_the_nearest_entrance_and_exit_are_measured_in_the_direction_of_travel():
    kinds = {"G1": "gate", "Door": "entrance", "Side": "entrance", "Belt": "exit", "Kerb": "exit"}
    short = [("Door", "G1"), ("G1", "Side"), ("G1", "Belt"), ("Kerb", "G1")]
    airport = table(kinds, [time for one, other in short for time in ((one, other, 1), (other, one, 9))])
    flights = IN, replace(OUT, gate="G1")
    assert journey(Passenger("P", outbound="QA1"), *flights, airport=airport).origin == "Door"
    assert journey(Passenger("P", inbound="QA1"), *flights, airport=airport).destination == "Belt"
