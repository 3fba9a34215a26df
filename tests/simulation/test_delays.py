"""Real delays and walk-ups, as simulated days have them by default."""

import random
from statistics import fmean

import numpy as np
import pytest
from msgspec.structs import replace

from planner.importers.delay_file import read_delays
from planner.model.clock import MINUTES_PER_DAY, Clock
from planner.model.lists import DIRECTIONS, Flight, Passenger
from planner.model.sources import Answers
from planner.simulation.delays import PERCENTS, MeasuredDelays, Sample, fitted, hour_of
from planner.simulation.disturbances import CALM, Disturbances, draw_scenario
from planner.simulation.simulator import Simulator
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, shared, shift, thesis

MEASURED = {
    "arrival": (-36, -26, -22, -15, -5, 11, 48, 92, 208),
    "departure": (-11, -9, -7, -4, 0, 13, 54, 99, 212),
}


def timetable(**cells):
    flights = [
        Flight(f"Q{direction[0]}{n}".upper(), direction, at("06:00") + 10 * n, gate="G1", **cells)
        for n in range(96)
        for direction in DIRECTIONS
    ]
    rows = [
        Passenger(one.flight, **{"inbound" if one.direction == "arrival" else "outbound": one.flight})
        for one in flights
    ]
    return day_of(*flights, *rows, shift("Ana"))


def turned_out(work, settings, seed):
    scenario = draw_scenario(work, settings, seed)
    return Simulator(work.updated(scenario.day), scenario, 0).in_hindsight()


@pytest.fixture(scope="module")
def days():
    work = Work(timetable())
    return [turned_out(work, Disturbances(walk_ups=0), seed).flights for seed in range(100)]


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_simulated_delays_have_the_measured_percentiles(days, direction):
    minutes = [one.time - one.scheduled for flights in days for one in flights if one.direction == direction]
    assert np.percentile(minutes, PERCENTS) == pytest.approx(MEASURED[direction], rel=0.12, abs=1.5)
    assert 0.13 < fmean(one > 30 for one in minutes) < 0.17


def test_delays_grow_through_the_day_and_come_in_good_and_bad_days(days):
    def mean(flights, hours=range(24)):
        own = (one for one in flights if one.direction == "departure" and int(hour_of(Clock(), one.scheduled)) in hours)
        return fmean(one.time - one.scheduled for one in own)

    every = [one for flights in days for one in flights]
    assert [mean(every, [hour]) for hour in (7, 14, 19)] == pytest.approx([2, 13, 34], abs=5)
    low, high = np.percentile(list(map(mean, days)), [10, 90])
    assert low < 7 and high > 25


def test_a_flight_that_is_over_is_not_delayed_twice_and_an_estimate_stands():
    def mean_delay(**cells):
        day = timetable()
        flights = tuple(replace(one, **dict.fromkeys(cells, one.scheduled + 200)) for one in day.flights)
        return fmean(
            one.time - one.scheduled
            for one in turned_out(Work(replace(day, flights=flights)), Disturbances(), 0).flights
        )

    assert mean_delay(actual=True, estimated=True) == mean_delay() < 30
    assert mean_delay(estimated=True) > 200


def test_a_fit_finds_the_delays_that_made_a_list_and_keeps_the_usual_ones_where_it_has_too_few():
    true = MeasuredDelays(
        arrival=Sample(1, (-20, -12, -8, -2, 5, 20, 40, 60, 120)), growth=0.2, day_spread=0.5, own_spread=0.85
    )
    rng, flights = random.Random(1), [Flight("QD1", "departure", at("09:00"), actual=at("12:00"))]
    for day in range(60):
        score = rng.gauss(0, 1)
        for time in range(at("06:00"), at("22:00"), 10):
            late = true.draw("arrival", hour_of(Clock(), time), score, rng)
            flights.append(
                Flight("QA1", "arrival", time + day * MINUTES_PER_DAY, actual=time + day * MINUTES_PER_DAY + late)
            )
    found = fitted(flights, Clock(), "ours.csv")
    assert found.arrival.minutes == pytest.approx(true.arrival.minutes, rel=0.2, abs=2.5)
    assert (found.growth, found.day_spread, found.own_spread) == pytest.approx((0.2, 0.5, 0.85), abs=0.1)
    assert found.departure == MeasuredDelays().departure and found.source == "ours.csv"
    with pytest.raises(ValueError, match="has actual times for 50 of its 50 flights"):
        fitted(flights[:50], Clock(), "few.csv")


@pytest.mark.parametrize(
    ("delay", "words"),
    [
        (lambda n: n % 20 - 240, "usually 230 minutes early. Are its scheduled and actual times in one time zone"),
        (lambda n: n % 20 + MINUTES_PER_DAY * (n % 10 == 0), "a day or more off schedule: QA0, QA10, QA20 and 17 more"),
        (lambda n: 0, "200 of its 200 arrivals on the very minute"),
    ],
)
def test_times_that_cannot_be_real_are_not_fitted(delay, words):
    flights = [Flight(f"QA{n}", "arrival", at("06:00") + n, actual=at("06:00") + n + delay(n)) for n in range(200)]
    with pytest.raises(ValueError, match=words):
        fitted(flights, Clock(), "slip.csv")


def test_the_usual_delays_are_what_the_week_at_ohare_gives():
    found, usual = read_delays(shared("history", "ohare-2025-08-01-to-07.csv"), None, Answers())[0], MeasuredDelays()
    assert found.departure.minutes == pytest.approx(usual.departure.minutes, abs=0.5)
    for name in ("at_middle", "growth", "day_spread", "own_spread"):
        assert getattr(found, name) == pytest.approx(getattr(usual, name), abs=0.04)


BOOKED = [arrival(f"P{n}", f"08:{n:02}") for n in range(13)]


@pytest.mark.parametrize(
    ("settings", "last", "added"),
    [
        (Disturbances(), {}, 7),
        (thesis(walk_ups=None), {}, 7),
        (Disturbances(), {"notified": at("08:00") - 3 * MINUTES_PER_DAY}, 7),
        (Disturbances(), {"notified": at("08:00") - MINUTES_PER_DAY}, 5),
        (Disturbances(), {"notified": at("07:00")}, 0),
        (Disturbances(), {"prebooked": False}, 0),
        (Disturbances(walk_ups=0), {}, 0),
        (Disturbances(walk_ups=2), {"prebooked": False}, 2),
        (Disturbances(replay=True), {}, 0),
        (CALM, {}, 0),
    ],
)
def test_a_list_with_no_late_request_gets_walk_ups_up_to_the_share(settings, last, added):
    day = day_of(*BOOKED[:-1], replace(BOOKED[-1], **last), shift("Ana"), walk_up_share=0.35)
    assert len(draw_scenario(Work(day), settings, 0).day.passengers) == 13 + added


def test_a_walk_up_is_nobodys_copy_by_name_and_never_a_child():
    rows = arrival("A", "08:00", name="Ann", seat="1A", notes="Ann's dog"), arrival("Child", "09:00", codes=("UMNR",))
    added = draw_scenario(Work(day_of(*rows, shift("Ana"))), Disturbances(walk_ups=20), 0).day.passengers[2:]
    assert {(one.name, one.seat, one.notes, "UMNR" in one.codes) for one in added} == {("", "", "", False)}


@pytest.mark.parametrize("seed", range(20))
def test_nobody_asks_after_landing_because_their_flight_was_early(seed):
    flight = Flight("QA1", "arrival", at("10:00"), gate="G1")
    work = Work(day_of(flight, Passenger("A", inbound="QA1", notified=at("09:55")), shift("Ana")))
    day = turned_out(work, Disturbances(walk_ups=1), seed)
    listed, walk_up = day.passengers
    assert listed.notified == min(day.flights[0].time, at("09:55")) and walk_up.notified == day.flights[0].time


def test_an_early_departure_from_a_remote_stand_is_known_before_its_passengers_must_set_out():
    flight = Flight("QD1", "departure", at("12:00"), gate="N2", stand="R9")
    staff = shift("Ana", area="North"), shift("Bus", area="Apron")
    work = Work(day_of(flight, Passenger("D", outbound="QD1"), *staff, airport=CAMPUS, boarding_minutes=40))
    updates = (one for seed in range(20) for one in draw_scenario(work, Disturbances(walk_ups=0), seed).updates)
    early = [one for one in updates if one.minutes < 0]
    assert early and all(one.time < work.jobs["D"].gate_closes + one.minutes - 40 - 30 for one in early)
