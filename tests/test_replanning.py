import pytest
from msgspec.structs import replace

from planner.editing import incidents
from planner.files.ready_drawn import ready_drawn
from planner.model.lists import Passenger
from planner.replanning import replan_from
from planner.studies.generated_day import generate_day
from planner.verdict.check import check
from tests.days import arrival, at, day_of, random_day, shift, solved, two_floors


@pytest.fixture(scope="module")
def planned():
    return solved(generate_day(ready_drawn("hub"), 120, 2))


def coming(verdict, now, direction):
    used = {one.inbound if direction == "arrival" else one.outbound for one in verdict.work.day.passengers}
    return next(
        one
        for one in verdict.work.day.flights
        if one.direction == direction and one.flight in used and one.time > now + 45 and not one.stand
    )


INCIDENTS = {
    "nothing": lambda verdict, day, now: day,
    "late arrival": lambda verdict, day, now: incidents.delay_flight(day, coming(verdict, now, "arrival"), 25),
    "late departure": lambda verdict, day, now: incidents.delay_flight(day, coming(verdict, now, "departure"), 50),
    "cancelled": lambda verdict, day, now: incidents.cancel_flight(day, coming(verdict, now, "departure")),
    "gate": lambda verdict, day, now: incidents.change_gate(day, coming(verdict, now, "arrival"), "B3"),
    "passenger": lambda verdict, day, now: incidents.add_passenger(
        day, Passenger("New", inbound=coming(verdict, now, "arrival").flight), now
    ),
    "home": lambda verdict, day, now: incidents.send_home(
        day, verdict.plan, next(leg.worker for leg in verdict.plan.legs if leg.start > now + 60 and leg.job), now
    ),
}


@pytest.mark.parametrize("share", [0.25, 0.5, 0.7])
@pytest.mark.parametrize("name", INCIDENTS)
def test_a_replan_keeps_the_past_is_valid_and_moves_little(planned, name, share):
    now = planned.plan.legs[int(len(planned.plan.legs) * share)].start + 1
    found = replan_from(planned, INCIDENTS[name](planned, planned.work.day, now), now)
    assert found.verdict.violations == ()
    kept = found.verdict.jobs.keys() | {""}
    assert {leg for leg in planned.plan.legs if leg.end <= now and leg.job in kept} == {
        leg for leg in found.verdict.plan.legs if leg.end <= now
    }
    assert bool(found.messages) == (name != "nothing")
    assert len({leg.job for leg in set(planned.plan.legs) ^ set(found.verdict.plan.legs)}) <= 14


def test_pins_hold_and_the_message_says_who_takes_what():
    verdict = solved(day_of(arrival("A", "09:00"), arrival("B", "11:00"), shift("Ana"), shift("Ben", "10:00")))
    pinned = check(
        verdict.work,
        replace(verdict.plan, legs=tuple(replace(leg, worker="Ana", pinned=True) for leg in verdict.plan.legs)),
    )
    found = replan_from(
        pinned, incidents.add_passenger(verdict.work.day, arrival("C", "11:00"), at("10:30")), at("10:30")
    )
    assert set(pinned.plan.legs) <= set(found.verdict.plan.legs)
    assert found.messages == {"Ben": ["Take C: 11:00–11:05 Off the aircraft at G1; 11:05–11:14 G1 → Belt"]}


def test_closing_the_stairs_sends_later_walkers_round_by_the_lift_and_leaves_the_morning_alone():
    rows = [arrival(job, ready, codes=("DEAF",)) for job, ready in (("Early", "08:00"), ("Late", "11:00"))]
    verdict = solved(day_of(*rows, shift("Ana"), airport=two_floors()))
    stairs = {one.id for one in verdict.work.day.airport.corridors if not one.step_free}
    after = replan_from(verdict, incidents.close_corridors(verdict.work.day, stairs), at("10:00")).verdict
    assert after.valid and after.jobs["Early"].legs == verdict.jobs["Early"].legs
    assert after.jobs["Late"].legs[-1].end > verdict.jobs["Late"].legs[-1].end


def test_a_plan_whose_places_have_gone_is_not_carried_on(planned):
    day = planned.work.day
    places = tuple(place for place in day.airport.places if place.kind != "lounge")
    with pytest.raises(incidents.TooChanged, match=r"Lounge . is no longer in Terminal"):
        replan_from(planned, replace(day, airport=replace(day.airport, places=places)), planned.plan.legs[50].start)


@pytest.mark.parametrize(("seed", "number", "minutes"), [(8, 5, 97), (9, 4, 88), (12, 5, 113)])
def test_a_late_gate_change_into_another_area_keeps_each_escort_in_their_own(seed, number, minutes):
    day = random_day(seed, passengers=14)
    changed = incidents.change_gate(day, day.flights[number], day.flights[(number + 3) % 8].gate)
    assert not replan_from(solved(day, "insertion"), changed, at("07:30") + minutes).verdict.violations
