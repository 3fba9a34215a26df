import pytest

from planner.model.lists import Flight, Passenger
from planner.work.blocks import block_legs
from planner.work.itineraries import Itineraries, TimeWindow, time_window
from planner.work.need import need_of
from planner.work.work import Work
from tests.days import CAMPUS, ONE_AT_A_TIME, arrival, at, day_of, departure, shift, task

REMOTE = [Flight("QA1", direction, at("11:10"), gate="N2", stand="R9") for direction in ("arrival", "departure")]


def direct_legs(row, *rows, start="09:00", **rules):
    """The legs of a job's itinerary without lounge stays, one for each member of the crew."""
    work = Work(day_of(row, *rows, **rules))
    job = work.jobs[row.id]
    (block,) = Itineraries(work).of(job)[-1].blocks
    legs = block_legs(
        job.id, block, at(start), time_window(work, job).close, [["W"] * step.crew for step in block.steps]
    )
    return [f"{leg.kind} {leg.origin} {work.clock.span(leg.start, leg.end)}" for leg in legs]


@pytest.mark.parametrize(
    ("row", "rules", "times"),
    [
        (task("J", "08:00", 10), {}, "08:00 08:00 08:10 08:10 08:10 08:10"),
        (arrival("J", "08:00"), {"max_wait_arriving": 7, "max_hold": 9}, "08:00 08:07 11:00 11:00 11:00 11:00"),
        (departure("J", "08:00", "11:00"), {"max_hold": 9}, "08:00 11:04 11:00 10:40 10:55 11:04"),
        (departure("J", "08:00", "11:00"), {"care": "drop"}, "08:00 11:00 11:00 10:40 11:00 11:00"),
        (departure("J", "08:00", "11:00"), {"min_boarding_minutes": 0}, "08:00 11:00 11:00 10:40 11:00 11:00"),
        (departure("J", "08:00", "11:00", "G1"), {"min_boarding_minutes": 0}, "08:00 10:59 11:00 10:40 10:59 10:59"),
    ],
)
def test_a_jobs_window_leaves_the_shortest_boarding_and_allows_the_longest_hold(row, rules, times):
    work = Work(day_of(row, **rules))
    assert time_window(work, work.jobs["J"]) == TimeWindow(*map(at, times.split()))


def test_a_passenger_with_nowhere_to_go_still_gets_a_leg():
    assert direct_legs(arrival("A", "09:00", "G1", "G1"), deplaning_minutes=0) == ["move G1 09:00–09:01"]
    at_gate = departure("D", "09:00", "11:00", "G1")
    assert direct_legs(at_gate, care="drop") == ["move G1 09:00–09:01"]
    assert direct_legs(at_gate) == ["wait G1 09:00–10:40", "board G1 10:40–11:00"]


def test_a_late_start_drops_the_wait_and_delays_the_bus_to_the_stand():
    legs = direct_legs(Passenger("P", outbound="QA1"), *REMOTE, start="10:40", airport=CAMPUS)
    assert legs == ["move Door 10:40–10:52", "board N2 10:52–10:57", "move N2 10:57–11:04"]


def test_at_a_remote_stand_the_driver_does_the_deplaning_alone():
    legs = direct_legs(Passenger("P", codes=("WCHC",), inbound="QA1"), *REMOTE, airport=CAMPUS)
    assert legs == ["deplane R9 09:00–09:05", "move R9 09:05–09:12", "move N2 09:12–09:24"]


def test_itineraries_with_more_lounge_stays_come_first_and_then_those_with_shorter_detours():
    work = Work(day_of(departure("D", "08:00", "11:00", "Door", "S1"), airport=CAMPUS, **ONE_AT_A_TIME))
    stays = [[block.steps[0].origin for block in one.blocks[1:]] for one in Itineraries(work).of(work.jobs["D"])]
    assert stays == [["RestN", "RestS"], ["RestN", "RestS2"], ["RestN"], ["RestS"], ["RestS2"], []]


def test_the_need_counts_each_block_at_its_best_time_with_the_usual_walk_to_it():
    need = need_of(Work(day_of(departure("D", "09:00", "11:00"), shift("Ana", "07:30", "10:00"), **ONE_AT_A_TIME)))
    needed, on_duty = need.total(need.needed), need.total(need.on_duty)
    assert (need.first, need.last, needed.max(), on_duty.sum()) == (at("07:00"), at("12:00"), 1, 150)
    minutes = [need.first + minute for minute in needed.nonzero()[0]]
    assert minutes == [*range(at("08:56"), at("09:06")), *range(at("10:33"), at("11:00"))]
