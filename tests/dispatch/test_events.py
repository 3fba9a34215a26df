"""Each kind of event, on a day small enough to work out by hand."""

import pytest
from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.dispatch.messages import jobs_changing_hands
from planner.dispatch.settings import CHANGE_LEAST, CHANGE_MORE
from planner.model.lists import Flight, Passenger
from planner.reports.report_tables import assignments_table
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, departure, plan_of, shift, two_floors
from tests.dispatch.desk import Desk

LANDS = Flight("QA1", "arrival", at("09:00"), gate="G1")
LEAVES = Flight("QD1", "departure", at("11:10"), gate="G1")
ARRIVING = "A deplane G1 G1 09:00 09:05 Ana\nA move G1 Belt 09:05 09:14 Ana\n"
DEPARTING = "D move Door Rest 09:10 09:16 Ana\nD move Rest G1 10:37 10:40 Ana\nD board G1 G1 10:40 11:00 Ana\n"
A, D = Passenger("A", inbound="QA1"), Passenger("D", outbound="QD1")


@pytest.mark.parametrize("now", ["09:03", "09:10", "09:20"])
def test_a_flight_that_has_not_landed_after_all_is_still_met(now):
    desk = Desk(now, ARRIVING, LANDS, A, shift("Ana"), shift("Ben"))
    day = replace(desk.verdict.work.day, flights=(LANDS.expected_at(at("09:30")),))
    assert [one.rule for one in check(Work(day), desk.verdict.plan).violations][:1] == ["record_as_known"]
    desk.happen(events.delay_flight, LANDS, 30)
    assert desk.legs("A") == ["deplane G1 09:30–09:35 Ana", "move Belt 09:35–09:44 Ana"]
    assert desk.entry.cause == "QA1 is 30 min later, at 09:30" and "A on QA1" in desk.told[0]


def test_doors_that_open_a_little_late_only_lengthen_the_deplaning_under_way():
    desk = Desk("09:04", ARRIVING, LANDS, A, shift("Ana")).happen(events.delay_flight, LANDS, 3)
    assert desk.legs("A") == ["deplane G1 09:00–09:08 Ana", "move Belt 09:08–09:17 Ana"]


def test_the_actual_time_of_a_flight_long_gone_leaves_the_record_alone():
    desk = Desk("12:00", ARRIVING, LANDS, A, shift("Ana"))
    before = desk.legs("A")
    assert desk.edit(flights=(replace(LANDS, actual=at("09:25")),)).legs("A") == before


@pytest.mark.parametrize(
    "change",
    [
        lambda desk: desk.happen(worker_events.send_home, "Ana"),
        lambda desk: desk.happen(events.cancel_flight, LANDS),
        lambda desk: desk.happen(events.change_gate, LANDS, "G3"),
        lambda desk: desk.edit(shifts=(shift("Ben"),)),
        lambda desk: desk.edit(flights=()),
        lambda desk: desk.edit(rules=replace(desk.verdict.work.rules, loaded_factor=4, deplaning_minutes=20)),
    ],
)
def test_nothing_deletes_or_moves_a_finished_leg(change):
    desk = Desk("10:00", ARRIVING, LANDS, A, shift("Ana"), shift("Ben"))
    assert change(desk).verdict.plan.legs == plan_of(ARRIVING).legs
    assert desk.verdict.undone == {} and desk.told == []


def lift_day(now):
    rows = [arrival(job, ready) for job, ready in (("Early", "07:00"), ("Soon", "09:10"), ("Late", "11:00"))]
    desk = Desk(now, "", *rows, shift("Ana"), airport=two_floors())
    points = {point.id: point.level for point in desk.verdict.work.day.airport.points}
    corridors = desk.verdict.work.day.airport.corridors
    return desk, {one.id for one in corridors if one.step_free and points[one.start] != points[one.end]}


def test_closing_the_only_lift_unserves_nobody_who_was_delivered_and_reopening_it_serves_the_rest_again():
    desk, lift = lift_day("08:59")
    before = desk.verdict
    desk.happen(events.close_corridors, lift)
    assert desk.verdict.outcomes == {"Early": before.outcomes["Early"]}
    assert [harm.split(" is unserved. No step-free way")[0] for harm in desk.entry.harms] == ["Late", "Soon"]
    assert desk.happen(events.reopen_corridors, lift).verdict.plan == before.plan


def test_a_lift_closed_until_a_time_holds_up_only_those_who_come_before_then():
    desk, lift = lift_day("08:59")
    late = desk.legs("Late")
    desk.happen(events.close_corridors, lift, at("09:25"))
    assert desk.legs("Late") == late and desk.verdict.undone == {}
    assert all(leg.start >= at("09:25") for leg in desk.verdict.jobs["Soon"].legs if leg.kind == "move")
    # They get off at once, and wait in the terminal.
    assert desk.legs("Soon")[0] == "deplane G1 09:10–09:15 Ana" and desk.entry.harms == ()


def test_a_lift_that_opens_too_late_is_given_as_the_reason_and_not_the_staff():
    desk, lift = lift_day("08:59")
    desk.happen(events.close_corridors, lift, at("23:00"))
    assert desk.verdict.undone.keys() == {"Soon", "Late"}
    assert all("is closed until 23:00" in reason.sentence for reason in desk.verdict.undone.values())


def test_a_closed_stairway_sends_later_walkers_round_by_the_lift():
    rows = [arrival(job, ready, codes=("DEAF",)) for job, ready in (("Early", "08:00"), ("Late", "11:00"))]
    for until in (None, at("11:30")):
        desk = Desk("10:00", "", *rows, shift("Ana"), airport=two_floors())
        before = desk.verdict
        stairs = {one.id for one in before.work.day.airport.corridors if not one.step_free}
        after = desk.happen(events.close_corridors, stairs, until).verdict
        assert after.jobs["Early"].legs == before.jobs["Early"].legs and after.outcomes["Late"].wait == 0
        assert after.jobs["Late"].legs[-1].end > before.jobs["Late"].legs[-1].end


@pytest.mark.parametrize(("now", "place"), [("09:12", "Rest"), ("10:00", "Rest"), ("10:50", "G1")])
def test_a_passenger_in_our_care_is_taken_to_an_exit_when_the_flight_is_cancelled(now, place):
    desk = Desk(now, DEPARTING, LEAVES, D, shift("Ana")).happen(events.cancel_flight, LEAVES)
    last = desk.verdict.plan.legs[-1]
    assert (last.origin, last.destination) == (place, "Belt") and last.start <= at(now) + 4
    assert desk.verdict.totals.passengers == 0 and desk.verdict.undone == {}


def test_a_boarding_under_way_keeps_its_start_and_its_worker_and_ends_with_the_flight():
    desk = Desk("10:50", DEPARTING, LEAVES, D, shift("Ana"), shift("Ben")).happen(events.delay_flight, LEAVES, 8)
    assert desk.legs("D")[-1] == "board G1 10:40–11:08 Ana"


def test_a_gate_change_takes_a_passenger_on_from_the_old_gate():
    desk = Desk("10:45", DEPARTING, LEAVES, D, shift("Ana")).happen(events.change_gate, LEAVES, "G2")
    assert desk.legs("D")[-3:] == ["wait G1 10:40–10:45 Ana", "move G2 10:45–10:48 Ana", "board G2 10:48–11:00 Ana"]


def test_a_passenger_who_cannot_make_the_new_gate_is_named_and_keeps_the_record():
    desk = Desk("10:55", DEPARTING, LEAVES, D, shift("Ana")).happen(events.change_gate, LEAVES, "G3")
    assert desk.legs("D")[-2:] == ["wait G1 10:40–10:55 Ana", "move Rest 10:55–10:58 Ana"]
    assert desk.entry.harms == (
        "D on QD1 is unserved. It is too late for G3, which closes at 11:00: tell the airline. Left at Rest at 10:58",
    )


def test_a_gate_change_swaps_no_escorts_among_the_flights_own_passengers():
    rows = [Passenger(f"P{number}", inbound="QA1") for number in range(4)]
    staff = [shift(f"W{number}", base=base) for number, base in enumerate(["G1", "G2", "G3", "Door", "Belt", "G2"])]
    desk = Desk("08:52", "", LANDS, *rows, *staff).happen(events.change_gate, LANDS, "G2")
    assert desk.moved == set() and len(desk.told) == 4


def test_someone_sent_home_from_a_wait_at_the_gate_is_relieved_there():
    text = "D move Door G1 09:10 09:19 Ana\nD wait G1 G1 09:19 10:40 Ana\nD board G1 G1 10:40 11:00 Ana"
    desk = Desk("09:30", text, LEAVES, D, shift("Ana"), shift("Ben", base="Door"), care="stay")
    desk.happen(worker_events.send_home, "Ana")
    assert desk.legs("D")[1:] == ["wait G1 09:19–09:36 Ana", "wait G1 09:36–10:40 Ben", "board G1 10:40–11:00 Ben"]


def test_a_relief_shift_serves_those_whom_a_sick_worker_dropped():
    desk = Desk("08:00", ARRIVING, LANDS, A, shift("Ana")).happen(worker_events.send_home, "Ana")
    assert desk.entry.harms[0].startswith("A on QA1 is unserved")
    for add in (
        lambda one: one.edit(shifts=(*one.verdict.work.day.shifts, shift("Rae", "08:30"))),
        lambda one: one.happen(worker_events.add_shift, shift("Rae", "08:30")),
    ):
        relieved = Desk("08:00", ARRIVING, LANDS, A, shift("Ana")).happen(worker_events.send_home, "Ana")
        assert add(relieved).told == [] and relieved.legs("A")[0] == "deplane G1 09:00–09:05 Rae"
        relieved = Desk("08:52", ARRIVING, LANDS, A, shift("Ana")).happen(worker_events.send_home, "Ana")
        assert add(relieved).told == ["Rae: Take A on QA1: 09:00–09:05 Off the aircraft at G1; 09:05–09:14 G1 → Belt"]
    assert desk.move_on("08:20").happen(worker_events.add_shift, shift("Ana", "08:20")).entry.cause == (
        "Ana is back, 08:20–14:00"
    )
    assert desk.verdict.undone == {}


def test_a_no_show_frees_the_escort_where_they_waited():
    desk = Desk("09:12", DEPARTING, LEAVES, D, shift("Ana")).happen(events.no_show, "D")
    assert desk.legs("D") == ["wait Door 09:10–09:12 Ana"] and desk.verdict.totals.passengers == 0
    assert desk.told == ["Ana: D on QD1 at 09:10 is no longer yours. Has not shown up"]


def test_an_escort_who_runs_late_with_a_passenger_makes_the_bus_wait_and_nobody_is_left_alone():
    text = """
    T move Door StopN 09:00 09:09 Ana
    T move StopN StopS 09:09 09:14 Bus
    T move StopS RestS 09:14 09:17 Sam
    T move RestS S1 10:37 10:40 Sam
    T board S1 S1 10:40 11:00 Sam
    """
    staff = shift("Ana", area="North"), shift("Bus", area="Shuttle"), shift("Sam", area="South")
    desk = Desk("09:05", text, departure("T", "09:00", "11:00", destination="S1"), *staff, airport=CAMPUS)
    assert desk.happen(worker_events.running_late, "Ana", 6).legs("T")[:3] == [
        "move StopN 09:00–09:15 Ana",
        "move StopS 09:15–09:20 Bus",
        "move RestS 09:20–09:23 Sam",
    ]


@pytest.mark.parametrize(
    ("now", "has_not_met", "minutes", "pickup"),
    [
        ("08:50", False, 3, "09:03–09:08 Ana"),
        ("08:50", False, 40, "09:00–09:05 Ben"),
        ("09:02", True, 2, "09:04–09:09 Ana"),
    ],
)
def test_an_escort_who_will_be_late_keeps_the_job_unless_it_is_worth_handing_over(now, has_not_met, minutes, pickup):
    desk = Desk(now, ARRIVING, LANDS, A, shift("Ana"), shift("Ben", base="Door"))
    desk.happen(worker_events.running_late, "Ana", minutes, has_not_met=has_not_met)
    assert desk.legs("A")[0] == f"deplane G1 {pickup}"


def test_a_recorded_pickup_corrects_the_record_and_gives_the_service_so_far():
    text = ARRIVING + "B deplane G2 G2 09:22 09:27 Ana\nB move G2 Belt 09:27 09:39 Ana"
    desk = Desk("09:24", text, LANDS, A, arrival("B", "09:22", "G2"), shift("Ana"))
    assert [level.passengers for level in desk.verdict.service_so_far] == [0, 0, 0, 0]
    desk.happen(events.picked_up, "A", at("09:15"), "Ana")
    assert desk.legs("A") == ["deplane G1 09:15–09:20 Ana", "move Belt 09:20–09:29 Ana"]
    # She cannot have begun with B as well.
    assert desk.legs("B")[0] == "deplane G2 09:37–09:42 Ana"
    assert [(one.within, one.passengers) for one in desk.verdict.service_so_far[0].thresholds] == [
        (0, 1),
        (0, 1),
        (1, 1),
    ]
    with pytest.raises(ValueError, match="09:30 is still to come"):
        desk.happen(events.picked_up, "B", at("09:30"), "Ana")
    with pytest.raises(ValueError, match="recorded as picked up at 09:15"):
        desk.happen(events.no_show, "A")


def test_a_pickup_by_someone_else_or_of_someone_unplanned_is_theirs():
    desk = Desk("09:02", ARRIVING, LANDS, A, arrival("B", "09:00", "G2"), shift("Ana"), shift("Ben"))
    assert desk.happen(events.picked_up, "B", at("09:01"), "Ben").legs("B")[0] == "deplane G2 09:01–09:06 Ben"
    desk = Desk("09:02", ARRIVING, LANDS, A, shift("Ana"), shift("Ben")).happen(
        events.picked_up, "A", at("09:02"), "Ben"
    )
    assert desk.legs("A") == ["deplane G1 09:02–09:07 Ben", "move Belt 09:07–09:16 Ben"]


def test_an_early_finish_frees_the_escort_for_the_next_passenger():
    text = ARRIVING + "B deplane G1 G1 09:20 09:25 Ana\nB move G1 Belt 09:25 09:34 Ana"
    desk = Desk("09:08", text, LANDS, A, arrival("B", "08:58"), shift("Ana")).happen(events.finished, "A", at("09:08"))
    assert desk.legs("A") == ["deplane G1 09:00–09:05 Ana", "move Belt 09:05–09:08 Ana"]
    assert desk.legs("B")[0] == "deplane G1 09:14–09:19 Ana"
    assert [message.job for message in desk.entry.messages] == ["B"]


def test_a_walk_up_is_fetched_from_where_they_are_by_someone_who_sets_off_now():
    desk = Desk("09:20", ARRIVING, LANDS, LEAVES, A, shift("Ana"))
    desk.happen(events.add_passenger, Passenger("W", outbound="QD1", origin="G3"))
    first = desk.verdict.jobs["W"].legs[0]
    assert (first.origin, first.start) == ("G3", at("09:30"))
    assert desk.entry.cause == "New request: W on QD1, at G3"


def test_pins_hold_and_nobody_who_has_a_place_is_dropped_for_their_like():
    pinned = ARRIVING.replace("Ana\n", "Ana pinned\n")
    desk = Desk("08:30", pinned, LANDS, A, shift("Ana"), shift("Ben", "08:59", base="G3"))
    desk.happen(events.add_passenger, Passenger("C", inbound="QA1"))
    assert set(plan_of(pinned).legs) <= set(desk.verdict.plan.legs) and desk.legs("C")[0].endswith("09:07–09:12 Ben")
    for seed in range(5):
        desk = Desk("08:30", ARRIVING, LANDS, A, shift("Ana", end="09:20"), max_overtime=0)
        assert list(
            desk.happen(events.add_passenger, Passenger(f"{seed}", inbound="QA1", prebooked=True)).verdict.undone
        ) == [f"{seed}"]


def test_changing_more_takes_a_gain_that_changing_least_leaves():
    text = ARRIVING + "B deplane G1 G1 09:20 09:25 Ana\nB move G1 Belt 09:25 09:34 Ana"
    rows = LANDS, A, arrival("B", "09:15"), shift("Ana")
    waits = [
        Desk("09:10", text, *rows).happen(worker_events.add_shift, shift("Ben"), params=one).verdict.totals.wait_minutes
        for one in (CHANGE_LEAST, CHANGE_MORE)
    ]
    assert waits == [5, 0]


def test_a_break_that_news_has_crowded_out_is_still_given_later():
    rest = shift("Ana", break_minutes=30, break_from=at("09:15"), break_to=at("09:20"))
    desk = Desk("09:10", ARRIVING + "- break Belt Belt 09:15 09:45 Ana", LANDS, A, rest)
    assert desk.happen(worker_events.running_late, "Ana", 20).legs("") == ["break Belt 09:34–10:04 Ana"]


def test_after_a_long_delay_a_passenger_at_the_gate_goes_back_to_the_lounge():
    desk = Desk("10:45", DEPARTING, LEAVES, D, shift("Ana")).happen(events.delay_flight, LEAVES, 120)
    back, onward, boarding = desk.legs("D")[-3:]
    assert (back, onward[:11], boarding) == ("move Rest 10:45–10:48 Ana", "move G1 12:", "board G1 12:40–13:00 Ana")


def test_a_flight_that_came_to_another_gate_is_met_there():
    desk = Desk("09:03", ARRIVING, LANDS, A, shift("Ana")).happen(events.change_gate, LANDS, "G2")
    assert desk.legs("A")[0] == "deplane G2 09:05–09:10 Ana"


def test_a_part_that_goes_to_the_jobs_other_worker_changes_hands():
    before = plan_of(DEPARTING.replace("09:16 Ana", "09:16 Ben"))
    assert jobs_changing_hands(before, plan_of(DEPARTING)) == {"D"}
    assert jobs_changing_hands(plan_of(DEPARTING), plan_of(DEPARTING.replace("G1", "G2"))) == set()


def test_news_that_contradicts_what_is_known_is_refused_in_words():
    desk = Desk("09:07", ARRIVING, LANDS, A, arrival("B", "09:00", "G2"), shift("Ana"))
    with pytest.raises(ValueError, match="Ana is shown with A until 09:14"):
        desk.happen(events.picked_up, "B", at("09:06"), "Ana")
    with pytest.raises(ValueError, match="QA1 is in: A is recorded as picked up at 09:00"):
        desk.happen(events.picked_up, "A", at("09:00"), "Ana").happen(events.delay_flight, LANDS, 30)


def test_while_the_only_way_is_closed_a_connecting_passenger_waits_in_a_lounge_and_not_on_the_aircraft():
    rows = LANDS, replace(LEAVES, gate="G2"), Passenger("T", inbound="QA1", outbound="QD1", via=("Belt",)), shift("Ana")
    desk = Desk("08:00", "", *rows, airport=two_floors(lounge=True))
    points = {point.id: point.level for point in desk.verdict.work.day.airport.points}
    lifts = {one.id for one in desk.verdict.work.day.airport.corridors if points[one.start] != points[one.end]}
    desk.happen(events.close_corridors, lifts, at("10:00")).happen(events.delay_flight, LANDS, 10)
    assert desk.verdict.outcomes["T"].wait == 0 and desk.legs("T")[1].startswith("move Rest 09:15")
    assert desk.verdict.jobs["T"].legs[2].start >= at("10:00")


def test_the_record_of_a_worker_who_is_taken_off_the_roster_stays_in_view():
    verdict = Desk("10:00", ARRIVING, LANDS, A, shift("Ana"), shift("Ben")).edit(shifts=(shift("Ben"),)).verdict
    assert [(row[0], row[3]) for row in assignments_table(verdict).rows] == [
        ("Ana", "Off aircraft"),
        ("Ana", "Escorting"),
    ]


def test_passengers_whose_pickups_are_struck_out_keep_their_escorts():
    both = ARRIVING + ARRIVING.replace("A ", "B ").replace("Ana", "Ben")
    for staff in (("Ana", "Ben", "Cy"), ("Cy", "Ben", "Ana")):
        desk = Desk("09:10", both, LANDS, A, replace(A, id="B"), *map(shift, staff))
        assert desk.happen(events.delay_flight, LANDS, 50).moved == set()
