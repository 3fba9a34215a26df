import math
from collections import Counter
from statistics import fmean, stdev

import pytest
from msgspec.structs import replace

from planner.model.lists import Passenger
from planner.simulation.disturbances import CALM, Disturbances, draw_scenario
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, shift, thesis
from tests.simulation.scripted import ARRIVING, DEPARTING, INBOUND, OUTBOUND

TIMES = [f"{10 + number // 60}:{number % 60}" for number in range(400)]
ARRIVALS = [arrival(f"P{number}", time) for number, time in enumerate(TIMES)]
DEPARTURES = [departure(f"P{number}", "06:00", time) for number, time in enumerate(TIMES)]


def scenario_of(rows, seed=1, **settings):
    return draw_scenario(Work(day_of(*rows, shift("Ana"))), thesis(**settings), seed)


def delays(scenario):
    minutes = Counter(dict.fromkeys(scenario.paces, 0))
    for update in scenario.updates:
        minutes[update.jobs[0]] += update.minutes
    return minutes


def test_the_thesis_keeps_its_own_figures_and_real_delays_are_the_default():
    assert thesis() == thesis(4, math.sqrt(30), 15, last_update=15, gate_changes=0, pace_spread=1, no_shows=0)
    assert Disturbances().is_measured and not thesis().is_measured


def test_departures_are_delayed_by_the_mean_and_never_leave_early():
    minutes = delays(scenario_of(DEPARTURES)).values()
    assert fmean(minutes) == pytest.approx(15, abs=2) and stdev(minutes) == pytest.approx(15, abs=3)
    assert min(minutes) == 0


def test_arrivals_are_spread_as_asked():
    minutes = delays(scenario_of(ARRIVALS, arrival_delay=10, arrival_spread=20)).values()
    assert fmean(minutes) == pytest.approx(10, abs=3) and stdev(minutes) == pytest.approx(20, abs=2)


def test_a_departures_delay_is_first_underestimated_and_is_all_known_before_boarding():
    scenario = scenario_of(DEPARTURES)
    total = delays(scenario)
    for row in DEPARTURES:
        if updates := [update for update in scenario.updates if row.id in update.jobs]:
            first, last = updates[0], updates[-1]
            assert first.time <= row.deadline + 10 - 45
            assert last.time <= row.deadline + first.minutes - 20
            assert first.time == last.time or 0.6 * total[row.id] - 0.5 <= first.minutes < total[row.id]
    assert len(scenario.updates) > 1.5 * len(DEPARTURES)


def test_an_early_arrival_is_announced_before_it_lands():
    ready = {row.id: row.ready for row in ARRIVALS}
    updates = scenario_of(ARRIVALS, arrival_delay=-30, arrival_spread=0, last_update=0).updates
    assert {(update.time - ready[update.jobs[0]], update.minutes) for update in updates} == {(-40, -30)}


def test_a_calm_day_has_no_disturbance_and_late_requests_do_not_count_as_one():
    scenario = draw_scenario(Work(day_of(INBOUND, OUTBOUND, ARRIVING, DEPARTING, shift("Ana"))), CALM, 1)
    assert (scenario.updates, scenario.paces, scenario.no_shows) == ((), {"A": 1, "D": 1}, frozenset())
    assert thesis(0, 0, 0, pace_spread=0, walk_ups=5, late_requests=False).calm
    assert not thesis(0, 0, 1, pace_spread=0).calm


def test_passengers_on_one_flight_share_its_updates():
    updates = scenario_of([OUTBOUND, DEPARTING, Passenger("E", outbound="QD1")], departure_delay=60).updates
    assert {(update.title, update.jobs) for update in updates} == {("QD1", ("D", "E"))}


@pytest.mark.parametrize(("code", "slowest"), [("WCHR", 1.2), ("DEAF", 1.6)])
def test_paces_spread_further_on_foot(code, slowest):
    paces = scenario_of([replace(row, codes=(code,)) for row in ARRIVALS], pace_spread=2).paces.values()
    assert (min(paces), max(paces)) == pytest.approx((0.8, slowest), abs=0.02)


def test_no_shows_and_gate_changes_come_in_their_shares():
    scenario = scenario_of(ARRIVALS, no_shows=0.1, gate_changes=0.25)
    changes = [update for update in scenario.updates if update.gate]
    ready = {row.id: row.ready for row in ARRIVALS}
    assert len(scenario.no_shows) == pytest.approx(40, abs=15) and len(changes) == pytest.approx(100, abs=25)
    assert {(update.gate, update.minutes) for update in changes} == {("G2", 0), ("G3", 0)}
    assert all(50 <= ready[update.jobs[0]] - update.time <= 140 for update in changes)


def test_a_gate_change_is_never_announced_after_landing():
    scenario = scenario_of(ARRIVALS, gate_changes=1, arrival_delay=60, arrival_spread=120)
    for row in ARRIVALS:
        own = [update for update in scenario.updates if row.id in update.jobs]
        assert max(one.time for one in own if one.gate) < row.ready + sum(one.minutes for one in own)


def test_a_gate_changes_within_its_area_and_a_remote_stand_stays():
    flights = replace(INBOUND, gate="N1"), replace(OUTBOUND, gate="N2", stand="R9")
    staff = shift("Ana", area="North"), shift("Bus", area="Apron")
    work = Work(day_of(*flights, ARRIVING, DEPARTING, *staff, airport=CAMPUS))
    for seed in range(5):
        updates = draw_scenario(work, Disturbances(gate_changes=1), seed).updates
        assert [(update.title, update.gate) for update in updates if update.gate] == [("QA1", "N2")]


@pytest.mark.parametrize("late_requests", [True, False])
def test_walk_ups_ask_when_ready_and_listed_requests_when_notified(late_requests):
    scenario = scenario_of([arrival("A", "08:00", notified=at("07:00"))], walk_ups=2, late_requests=late_requests)
    listed = {"A": at("07:00")} if late_requests else {}
    assert scenario.known_at == {**listed, "Walk-up 1": at("08:00"), "Walk-up 2": at("08:00")}
    assert [one.prebooked for one in scenario.day.passengers[1:]] == [False, False]
