import pytest
from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_DAY
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger
from tests.days import at

IN = [Flight("QA1", "arrival", at(time)) for time in ("06:00", "10:00", "14:00")]
OUT = [Flight("QA2", "departure", at(time)) for time in ("07:00", "10:00", "15:00")]


def flights_of(listed, **cells):
    return FlightIndex(reversed(listed)).of(Passenger("P", **cells))


def test_the_only_flight_of_a_number_needs_no_time_but_one_of_several_does():
    assert flights_of(IN[:1] + OUT[:1], inbound="qa 001", outbound="QA2") == (IN[0], OUT[0])
    assert flights_of(IN[:2] + OUT[:2], inbound="QA1", outbound="QA2") == (None, None)


@pytest.mark.parametrize(
    ("cells", "found"),
    [
        ({"inbound": "QA1", "ready": at("07:59")}, (IN[0], None)),
        ({"inbound": "QA1", "ready": at("08:01")}, (IN[1], None)),
        ({"inbound": "QA1", "ready": at("06:00"), "flight_time": at("14:00")}, (IN[2], None)),
        ({"outbound": "QA2", "ready": at("06:00")}, (None, OUT[0])),
        ({"outbound": "QA2", "ready": at("06:00"), "deadline": at("09:50")}, (None, OUT[1])),
        ({"outbound": "QA2", "deadline": at("09:50"), "flight_time": at("15:00")}, (None, OUT[2])),
        ({"inbound": "QA1", "outbound": "QA2", "ready": at("06:00"), "deadline": at("14:50")}, (IN[0], OUT[2])),
        ({"inbound": "QA9", "outbound": "QA2", "deadline": at("14:50")}, (None, OUT[2])),
    ],
)
def test_the_passengers_own_times_choose_among_flights_of_one_number(cells, found):
    assert flights_of(IN + OUT, **cells) == found


@pytest.mark.parametrize(
    ("listed", "found"),
    [
        ([IN[0], *OUT], (IN[0], OUT[0])),
        ([IN[1], *OUT], (IN[1], OUT[2])),
        ([IN[2], *OUT[:2]], (IN[2], OUT[1])),
        ([*IN, OUT[2]], (IN[2], OUT[2])),
        ([*IN, OUT[1]], (IN[0], OUT[1])),
        ([*IN[1:], OUT[0]], (IN[1], OUT[0])),
    ],
)
def test_a_transfer_takes_the_closest_connection_that_leaves_after_it_lands(listed, found):
    assert flights_of(listed, inbound="QA1", outbound="QA2") == found


def test_a_delayed_flight_is_found_by_its_new_time_unless_another_is_scheduled_then():
    delayed = replace(IN[0], estimated=at("09:00"))
    assert flights_of([delayed, IN[1]], inbound="QA1", ready=at("09:00")).inbound == delayed
    assert flights_of([replace(IN[0], estimated=at("10:00")), IN[1]], inbound="QA1", ready=at("10:00")).inbound == IN[1]


@pytest.mark.parametrize(
    ("apart", "shared"), [(0, False), (20 * 60, False), (20 * 60 + 1, True), (-MINUTES_PER_DAY, True)]
)
def test_a_flights_own_number_wins_over_a_codeshare_on_the_same_day(apart, shared):
    partner = Flight("QB7", "arrival", IN[0].scheduled + apart, codeshares=("QA1",))
    expected = sorted([IN[0], partner], key=lambda flight: flight.scheduled) if shared else [IN[0]]
    assert FlightIndex([partner, IN[0]]).numbered("QA1", "arrival") == expected


def test_an_updated_flight_answers_to_all_its_numbers():
    old = replace(IN[0], codeshares=("QB7",))
    new = replace(old, gate="G2")
    index = FlightIndex([old, IN[1]]).updated([(old, new)])
    assert [index.numbered(number, "arrival") for number in index.numbers()] == [[new, IN[1]], [new]]


@pytest.mark.parametrize(
    ("gate", "defaults", "assumed"),
    [("", {"QA": "G1", "*": "G2"}, "G1"), ("", {"QB": "G1", "*": "G2"}, "G2"), ("", {}, ""), ("G3", {"*": "G2"}, "")],
)
def test_a_flight_with_no_gate_is_planned_at_its_airlines_default(gate, defaults, assumed):
    assert FlightIndex(IN).assumed_gate(replace(IN[0], gate=gate), defaults) == assumed


def test_flights_take_several_default_gates_in_turn_and_news_of_one_moves_no_other():
    flights = [Flight(f"XA{n}", "arrival", 600 + 10 * n) for n in range(6)] + [Flight("ZZ1", "arrival", 615)]
    defaults = {"XA": ("A1", "A2", "A3"), "*": "B1"}

    def gates(listed):
        return [FlightIndex(listed).assumed_gate(one, defaults) for one in listed]

    assert gates(flights) == ["A1", "A2", "A3", "A1", "A2", "A3", "B1"]
    assert gates([replace(flights[0], gate="C9"), *flights[1:]]) == ["", *gates(flights)[1:]]
