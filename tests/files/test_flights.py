"""Flight boards and exports of every shape."""

from datetime import date

import pytest

from planner.importers.values.statuses import flight_status
from planner.importers.values.weekdays import weekdays_in
from planner.storage.problems import InputError
from tests.days import shared
from tests.files.sheets import FLIGHTS, xlsx

ARRIVALS, DEPARTURES = "Flight,Time,Gate\nNV21,10:00,K1\n", "Flight,Time,Gate\nNV22,12:30,K2\n"
BOARDS = {
    "a season from and to": "Flight,A/D,From,To,Days,Time,Gate\nNV21,A,01/09/2028,30/09/2028,4,10:00,K1\n"
    "NV22,D,01/09/2028,30/09/2028,1-5,12:30,K2\nNV24,D,15/09/2028,30/09/2028,1-7,09:00,K1\n",
    "a season under any headers": "Flight,A/D,Eff,Disc,Days,Time,Gate\nNV21,A,01SEP28,30SEP28,4,10:00,K1\n"
    "NV22,D,01SEP28,30SEP28,4,12:30,K2\nNV24,D,01SEP28,13SEP28,4,09:00,K1\n",
    "times at the other airport": "Flight,A/D,Time,Gate,Status\nNV21,A,10:00,K1,Departed 08:35\n"
    "NV22,D,12:30,K2,Landed 14:05\n",
    "dated sections": "Arrivals 14 Sep 2028\nFlight,Time,Gate\nNV21,10:00,K1\n\nDepartures 14 Sep 2028\n"
    "Flight,Gate,Time\nNV22,K2,12:30\n\nDepartures 15 Sep 2028\nNV24,K2,12:30\n",
    "dates under any header": "Flight,A/D,DOF,Time,Gate\nNV21,A,9/14/28,10:00,K1\nNV22,D,9/14/28,12:30,K2\n"
    "NV24,D,9/15/28,12:30,K2\n",
    "a season": "Flight,A/D,Effective,Valid to,Days,Time,Gate\nNV21,A,01SEP28,30SEP28,.2.4...,1000,K1\n"
    "NV22,D,14SEP28,14SEP28,Mon-Fri,1230,K2\nNV23,A,01SEP28,30SEP28,X4,0900,K1\nNV24,D,15SEP28,30SEP28,Daily,0900,K1\n",
    "dutch": "Vlucht;A/V;Tijd;Gate\nNV21;A;10.00;K1\nNV22;V;12.30;K2\n",
    "a gate change": "Flight,A/D,Time,Gate,New gate\nNV21,A,10:00,K2,K1\nNV22,D,12:30,K2,-\n",
    "turnarounds": "Inbound,Sched Arr,Arr Gate,Outbound,Sched Dep,Dep Gate\nNV21,10:00,K1,NV22,12:30,K2\n",
    "turnarounds, same headers": "Flt No,STA,Gate,Flt No,STD,Gate\nNV21,1000,K1,NV22,1230,K2\n",
    "turnarounds, departure first": "Flight,STD,Gate,Flight,STA,Gate\nNV22,1230,K2,NV21,1000,K1\n",
    "half a turnaround": "Flight In,STA,Flight Out,STD,Gate\nNV21,10:00,-,-,K1\n,,NV22,12:30,K2\n",
    "one cell for both": "Flight,STA,STD,Arrival gate,Departure gate\nNV21/22,10:00,12:30,K1,K2\n",
    "side by side": "Arrivals,,,Departures,,\nFlight,Time,Gate,Flight,Time,Gate\nNV21,10:00,K1,NV22,12:30,K2\n",
    "two header rows": "Flight,Scheduled,,Gate\n,Arr,Dep,\nNV21,10:00,,K1\nNV22,,12:30,K2\n",
    "sections": "ARRIVALS\nFlight,Time,Gate\nNV21,10:00,K1\n\nDEPARTURES\nFlight,Time,Gate\nNV22,12:30,K2\n",
    "sections with their own headers": "Flight,STA,Gate\nNV21,10:00,K1\n\nDepartures\nFlight,STD,Gate\nNV22,12:30,K2\n",
    "an aircraft type": "Flt,Type,Arrival,Departure,Gate\nNV21,E190,10:00,,K1\nNV22,AT76,,12:30,K2\n",
    "airports": "Flight,From,To,STD,STA,Gate\nNV21,OSL,TRD,09:00,10:00,K1\nNV22,TRD,BGO,12:30,13:30,K2\n",
    "origin or destination": "Flight,Origin,Destination,Time,Gate\nNV21,Oslo,,10:00,K1\nNV22,,Bergen,12:30,K2\n",
    "airline apart": "Carrier,Number,Movement,Local time,Gate\nNV,0021,IN,10:00,K1\nNorvik (NV),22.0,OUT,12:30,K2\n",
    "german": "Datum;Flugnummer;Ankunft/Abflug;Planzeit;Flugsteig\n14.09.28;NV 21;Ankunft;10:00;K1\n"
    "14.09.28;NV 22;Abflug;12:30;K2\n",
    "spanish": "Fecha,Vuelo,Tipo,Hora,Puerta\n14/09/2028,NV21,Llegada,10:00,K1\n14/09/2028,NV22,Salida,12:30,K2\n",
    "camel case": "flightNumber,direction,scheduledDateTime,gateNumber\nNV21,A,2028-09-14T10:00:00,K1\n"
    "NV22,D,2028-09-14T12:30:00,K2\n",
    "date in three columns": "year,month,day,flight,direction,sched_time,gate\n2028,9,14,NV21,A,1000,K1\n"
    "2028,9,14,NV22,D,1230,K2\n2028,9,15,NV21,A,1000,K1\n",
    "date with the time": "Date,Flight,A/D,Gate\n14/09/2028 10:00,NV21,A,K1\n14/09/2028 12:30,NV22,D,K2\n",
    "date under the time's header": "Flight,A/D,Scheduled,Scheduled time,Gate\nNV21,A,2028-09-14,10:00,K1\n"
    "NV22,D,2028-09-14,12:30,K2\nNV21,A,2028-09-15,10:00,K1\n",
    "dates as headings": "Flight,A/D,Time,Gate\nWed 13 Sep 2028\nNV21,A,09:00,K2\n"
    "Thursday 14 September\nNV21,A,10:00,K1\nNV22,D,12:30,K2\n",
    "long headers and a tail number": "Tail_Number,Reporting_Airline,Flight_Number_Reported,A/D,Time,Gate\n"
    "N412,NV,21,A,10:00,K1\nN413,NV,22,D,12:30,K2\n",
    "italian": "Volo;A/P;Orario;Uscita\nNV21;A;10:00;K1\nNV22;P;12:30;K2\n",
    "in and out": "Date,In,STA,Gate,Out,STD,Gate\n14/09/2028,NV21,10:00,K1,NV22,12:30,K2\n",
    "turnarounds under any headers": "Ank,STA,Gate,Avg,STD,Gate\nNV21,10:00,K1,NV22,12:30,K2\n",
    "a night stop": "Flight,STA,Gate,Flight,STD,Gate\nNV21,10:00,K1,N/STOP,,\nRON,,,NV22,12:30,K2\n",
    "I and O": "Flight,I/O,Time,Gate\nNV21,I,10:00,K1\nNV22,O,12:30,K2\n",
    "an empty direction": "Flight,A/D,STA,STD,Gate\nNV21,,10:00,,K1\nNV22,,,12:30,K2\n",
    "pier and gate": "Flight,A/D,Time,Pier,Gate\nNV21,A,10:00a,K,1\nNV22,D,12:30p,K,2\n",
    "an operations database": "FLNO,ADID,STOA,STOD,Gate\nNV 21,A,20280914100000,,K1\nNV 22,D,,20280914123000,K2\n",
    "a row twice": "Flight,A/D,Time,Gate\nNV21,A,10:00,\nNV21,A,10:00,K1\nNV22,D,12:30,K2\n",
}


@pytest.mark.parametrize("shape", BOARDS)
def test_each_shape_of_board_gives_the_same_flights(read, shape):
    found = read(flights=BOARDS[shape])
    assert found.flights == FLIGHTS and not found.verdict.undone


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    "files",
    [
        {"arrivals": ARRIVALS, "departures": DEPARTURES},
        {"Arrivals 14 Sep": ARRIVALS, "Departures 14 Sep": DEPARTURES},
        {"flights": xlsx(ARR=rows(ARRIVALS), DEP=rows(DEPARTURES), Notes=[["Ring the tower"]])},
        {"flights": xlsx(One=rows(ARRIVALS.replace("Time", "STA")), Two=rows(DEPARTURES.replace("Time", "STD")))},
        {"lists": xlsx(Arrivals=rows(ARRIVALS), Departures=rows(DEPARTURES))},
    ],
)
def test_arrivals_and_departures_may_stand_apart(read, files):
    assert read(files={"flights": None} | files).flights == FLIGHTS


def test_a_second_sheet_that_may_be_a_copy_is_not_read(read):
    found = read(flights=xlsx(Today=rows(BOARDS["airports"]), Backup=rows(BOARDS["airports"].replace("NV", "XX"))))
    assert found.flights == FLIGHTS and "sheet Backup: is not read" in found.said


@pytest.mark.parametrize(
    "board",
    [
        "Flight,Dep. time,Gate\nNV22,12:30,K2\n",
        "Departures from Trondheim\nFlight,Time,Gate\nNV22,12:30,K2\n",
        "Flight,Destination,Time,Gate\nNV22,Bergen,12:30,K2\n",
        "Flight,Destination,STD,STA,Gate\nNV22,Bergen,12:30,13:30,K2\n",
    ],
)
def test_a_list_of_departures_says_so_in_its_header_or_title(read, board):
    assert read(flights=board).flights == FLIGHTS[1:]


def test_a_list_that_does_not_say_its_direction_gets_one_question(read):
    board = DEPARTURES + "NV24,13:30,K2\n"
    with pytest.raises(InputError, match="--direction") as caught:
        read(flights=board)
    assert len(caught.value.problems) == 1
    assert read(flights=board, answers={"direction": "departure"}).flights[0] == FLIGHTS[1]


def test_an_aircraft_that_stays_the_night_leaves_on_the_next_day(read):
    board = (
        "Date,Arr Flt,STA,Dep Flt,STD,Gate\n2028-09-13,NV19,23:10,NV20,06:15,K1\n2028-09-14,NV21,22:00,NV22,07:00,K2\n"
    )
    assert read(flights=board, passengers=None).flights == ["NV20 D 06:15 K1", "NV21 A 22:00 K2"]


@pytest.mark.parametrize(
    "cell", ["NV 21, ZT 8021", "NV21/ZT8021", "NV21 (ZT8021)", "NV021 ZT8021", "NV21\nZT 8021", "NV21;ZT8021"]
)
def test_the_first_number_in_a_cell_is_the_flight_and_the_rest_are_codeshares(read, cell):
    found = read(flights=f'Flight,A/D,Time,Gate\n"{cell}",A,10:00,K1\n', passengers="name,flight\nAda,ZT8021\n")
    assert found.flights == ["NV21 A 10:00 K1 ZT8021"] and not found.verdict.undone


@pytest.mark.parametrize(
    "text",
    ["CANX", "cnl", "Gestrichen", "Annulé", "Canceled", "CANCELLED - weather", "Flight cancelled", "Cancelado", "CXL."],
)
def test_a_cancellation_cancels(text):
    assert flight_status(text).words == "cancelled"


@pytest.mark.parametrize(
    "text",
    [
        "2 WCHR cancelled",
        "Cancelled: 1 WCHS",
        "Bus cancelled",
        "Not cancelled",
        "Cancelled?",
        "Cancelled - pax only",
        "Diverted from Oslo",
        "Replaces cancelled NV9",
    ],
)
def test_a_remark_that_only_mentions_one_does_not(text):
    assert flight_status(text)[:2] == (text, False)


@pytest.mark.parametrize(
    ("status", "meant"),
    [
        ("Expected 10:40", "est 10:40"), ("Delayed until 11:05", "est 11:05"), ("NOW 1015", "est 10:15"),
        ("Estimated arr 10.20", "est 10:20"), ("Delayed 45 min", "est 10:45"), ("Landed 09:52", "act 09:52"),
        ("Arrived at 10:03 AM", "act 10:03"),
        ("At gate 00:20 (15/09/2028)", "act 00:20+1"), ("Est 01:30", "est 01:30+1"),
        ("Gate closes 09:40", ""), ("On time", ""), ("Next info 11:00", ""), ("Umgeleitet", "diverted"),
        ("Diverted to Oslo", "diverted"),
    ],
)  # fmt: skip
def test_a_time_in_a_status_is_the_estimate_or_the_actual(read, status, meant):
    assert read(flights=f"Flight,A/D,Time,Gate,Status\nNV21,A,10:00,K1,{status}\n").flights == [
        f"{FLIGHTS[0]} {meant}".strip()
    ]


def test_unknown_statuses_are_listed_once_and_can_be_given_a_meaning(read):
    board = "Flight,A/D,Time,Gate,Status\nNV21,A,10:00,K1,NOOP\nNV23,A,10:10,K1,NOOP\nNV22,D,12:30,K2,Hold\n"
    (line,) = read(flights=board).said.splitlines()
    assert "“NOOP”" in line and "“Hold”" in line
    found = read(flights=board, answers={"meanings": {"*:noop": "cancelled"}})
    assert [flight.operates for flight in found.day.flights] == [False, False, True]


def test_passengers_of_a_cancelled_or_diverted_flight_are_listed_apart_and_in_no_figure(read):
    verdict = read(
        flights="Flight,A/D,Time,Gate,Status,Remarks\nNV21,A,10:00,K1,On time,Diverted\nNV22,D,12:30,K2,,\n"
    ).verdict
    assert verdict.work.not_travelling["P1"].sentence == "Flight NV21 is diverted" and not verdict.undone
    assert (verdict.totals.passengers, verdict.score.unserved, sum(level.passengers for level in verdict.service)) == (
        1,
        0,
        1,
    )


def test_the_actual_time_wins_and_a_far_midnight_means_none(read):
    found = read(flights="Flight,A/D,Time,ETA,Actual time,Gate\nNV21,A,10:00,10:20,10:35,K1\nNV22,D,12:30,,00:00,K2\n")
    assert found.flights == ["NV21 A 10:00 K1 est 10:20 act 10:35", FLIGHTS[1]] and "mean no time" in found.said
    assert found.at(found.verdict.work.jobs["P1"].ready) == "10:35"


def test_a_stand_that_is_not_on_the_map_falls_back_on_the_gate(read):
    found = read(flights="Flight,A/D,Time,Gate,Stand\nNV21,A,10:00,K1,114L\nNV22,D,12:30,K2,115\n")
    assert not found.verdict.undone and len(found.said.splitlines()) == 1


def test_a_flight_with_no_gate_is_planned_at_its_airlines_default_and_shown_as_assumed(read):
    board = "Flight,A/D,Time,Gate\nNV21,A,10:00,\n6E22,D,12:30,TBA\n"
    passengers = "name,flight\nAda,NV21\nBo,6E22\n"
    assert len(read(flights=board, passengers=passengers).verdict.undone) == 2
    found = read(flights=board, passengers=passengers, rules='[default_gates]\nnv = "k02"\n"*" = "K1"')
    jobs = found.verdict.work.jobs
    assert (jobs["P1"].origin, jobs["P2"].gate) == ("K2", "K1") and "so K2 is assumed" in found.said


def test_a_column_can_be_settled_by_its_header(read):
    board = "Svc,Way,Block,Time,Pier\nNV21,A,10:00,01:10,K1\nNV22,D,12:30,00:55,K2\n"
    assert read(flights=board, columns=["flights.scheduled=block", "flights.gate=Pier"]).flights == FLIGHTS
    assert read(flights=BOARDS["airports"], columns=["flights.gate="]).flights[0] == "NV21 A 10:00"
    with pytest.raises(InputError, match=r"--column flights.gate=Peer: flights.csv has no such column; it has “Svc”"):
        read(flights=board, columns=["flights.gate=Peer"])


def test_a_square_table_of_walking_times_is_the_same_airport(read):
    square = "Minutes,Door,Kerb,Seats,K1,K2\nDoor,0,,3,,\nKerb,,-,3,,\nSeats,,,x,2,\nK1,,,,0,2 min\nK2,,,,,\n"
    assert read(travel_times=square).day == read().day


def test_hong_kongs_board_loads_as_published(read):
    board = shared("inputs", "published", "hkg-board.csv").read_text()
    day = read(flights=board, passengers=None, shifts=None, on=date(2025, 10, 17)).day
    first = day.flights[0]
    assert (
        len(day.flights),
        sum(not one.operates for one in day.flights),
        sum(not one.actual for one in day.flights),
    ) == (862, 1, 1)
    assert (first.flight, first.codeshares, day.clock.stamp(first.time)) == (
        "CX782",
        ("AA8917", "JL7918"),
        "2025-10-16 23:21",
    )


def test_the_bureaus_year_of_departures_loads_as_published(read):
    board = shared("inputs", "published", "bts-departures.csv").read_text()
    day = read(flights=board, passengers=None, shifts=None, on=date(2022, 1, 2)).day
    times = {one.flight: day.clock.hhmm(one.time) for one in day.flights}
    assert (len(times), times["DL2848"], times["DL2863"]) == (6, "06:39", "05:30")


def test_a_square_table_may_spell_its_places_two_ways_and_have_remarks(read):
    square = ",DOOR,KERB,SEATS,Gate K1,Gate K2,Remarks\nDoor,0,,3,,,ramp\nKerb,,0,3\nSeats,,,0,2\nK1,,,,0,2\nK2\n"
    found = read(travel_times=square)
    assert found.day == read().day and "columns not used: “Remarks”" in found.said


def test_a_title_can_say_that_all_times_are_utc(read):
    board = "Thursday - all times in UTC\nFlight,A/D,Time,Gate\nNV21,A,08:00,K1\nNV22,D,10:30,K2\n"
    assert read(flights=board, rules='timezone = "Europe/Oslo"').flights == FLIGHTS
    below = board.partition("\n")[2] + "\nAll times are UTC\n"
    assert read(flights=below, rules='timezone = "Europe/Oslo"').flights == FLIGHTS
    printed = board.replace("Thursday - all times in UTC", "Print time 05:00 UTC")
    assert read(flights=printed, rules='timezone = "Europe/Oslo"').flights[0] == "NV21 A 08:00 K1"


def test_a_letter_alone_never_makes_a_column_the_direction(read):
    with pytest.raises(InputError, match="does not say whether its flights arrive or depart"):
        read(flights="Flight,Type,Time,Gate\nNV21,S,10:00,K1\nNV22,S,12:30,K2\n")


def test_mar_is_a_tuesday_before_a_date(read):
    board = "Vol;Sens;Date;Heure;Porte\nNV21;Arrivée;mar. 12 sept. 2028;10h;K1\n"
    assert read(flights=board, on=date(2028, 9, 12)).flights == ["NV21 A 10:00-2 K1"]


@pytest.mark.parametrize("text", ["1.3.5..", "135", "X2467", "M-W-F--", "Mon, Wed, Fri", "1 3 5"])
def test_a_seasons_days_in_any_notation(text):
    assert weekdays_in(text) == {0, 2, 4} and weekdays_in("5-7") == weekdays_in("Fri-Sun") == {4, 5, 6}


def test_an_overnight_flight_of_an_airlines_schedule_lands_on_the_next_day(read):
    rows = ["13/09/2028,NV21,JFK,TRD,21:00,10:00,K1", "14/09/2028,NV22,TRD,OSL,12:30,13:30,K2"]
    schedule = "\n".join(["Date,Flight,Origin,Dest,STD,STA,Gate", *rows, "14/09/2028,NV23,JFK,TRD,19:00,07:00,K1"])
    assert read(flights=schedule).flights == FLIGHTS


def test_a_plain_time_beside_a_scheduled_one_is_not_the_schedule(read):
    board = "flight,dep_time,sched_dep_time,dep_delay,gate\nNV22,1245,1230,15,K2\nNV24,NA,1400,NA,K1\n"
    assert read(flights=board).flights == ["NV22 D 12:30 K2 est 12:45", "NV24 D 14:00 K1"]


def test_only_the_delay_at_this_airport_counts(read):
    board = "Flight,A/D,Time,Gate,Departure delay,Arrival delay\nNV21,A,10:00,K1,30,20\nNV22,D,12:30,K2,5,40\n"
    assert read(flights=board).flights == ["NV21 A 10:00 K1 est 10:20", "NV22 D 12:30 K2 est 12:35"]


def test_landing_and_block_times(read):
    board = "flightName,A/D,Time,Gate,estimatedLandingTime,estimatedOffBlockTime\nNV21,A,10:00,K1,10:10,\n"
    found = read(flights=board + "NV22,D,12:30,K2,,12:50\n")
    assert found.flights == ["NV21 A 10:00 K1 est 10:10", "NV22 D 12:30 K2 est 12:50"]


@pytest.mark.parametrize(
    ("header", "first", "state"),
    [("publicFlightState", "SCH", " cancelled"), ("RMK1", "Landed", " cancelled"), ("Catering", "OK", "")],
)
def test_a_status_under_another_header_is_known_by_its_values(read, header, first, state):
    found = read(flights=f"Flight,A/D,Time,Gate,{header}\nNV21,A,10:00,K1,{first}\nNV22,D,12:30,K2,Cancelled\n")
    assert found.flights[1] == f"NV22 D 12:30 K2{state}" and header in found.said


def test_the_time_of_a_status_is_no_estimate(read):
    found = read(flights="Flight,A/D,Time,Gate,Status time\nNV21,A,10:00,K1,07:12\nNV22,D,12:30,K2,07:15\n")
    assert found.flights == FLIGHTS and "not used: “Status time”" in found.said


@pytest.mark.parametrize(
    ("cell", "meant"),
    [("NV900/1", ("NV900", "NV901")), ("NV154/55", ("NV154", "NV155")), ("NV99/100", ("NV99", "NV100"))],
)
def test_a_second_number_may_give_only_its_last_digits(read, cell, meant):
    found = read(flights=f"Flight,STA,STD,Gate\n{cell},10:00,12:30,K1\n")
    assert tuple(one.flight for one in found.day.flights) == meant


def test_a_flight_is_found_by_its_operator_and_by_its_digits_under_an_airlines_name(read):
    for board in (
        "Flight,A/D,Time,Gate\nXB7 (operated by NV21),A,10:00,K1\nNV22,D,12:30,K2\n",
        "Airline,Flight,A/D,Time,Gate\nNorvik Air,21,A,10:00,K1\nNorvik Air,22,D,12:30,K2\n",
    ):
        assert not read(flights=board).verdict.undone


def test_domestic_and_international_are_no_directions(read):
    board = "Flight,Type,STD,Gate\n" + "".join(f"NV2{n},{'I' if n == 2 else 'D'},12:30,K2\n" for n in range(2, 9))
    assert {one.direction for one in read(flights=board).day.flights} == {"departure"}


def test_a_status_in_the_place_of_an_estimate(read):
    board = "Flight,A/D,Time,ETA/ETD,Gate\nNV21,A,10:00,On time,K1\nNV22,D,12:30,CNX,K2\nNV24,D,13:00,13:20,K1\n"
    found = read(flights=board + "NV26,D,14:00,--:--,K1\n")
    assert found.flights == [FLIGHTS[0], "NV22 D 12:30 K2 cancelled", "NV24 D 13:00 K1 est 13:20", "NV26 D 14:00 K1"]


def test_a_flight_with_no_time_yet_is_left_out_and_named(read):
    found = read(flights="Flight,A/D,Time,Gate\nNV21,A,10:00,K1\nNV22,D,12:30,K2\nNV24,D,TBC,\n")
    assert (
        found.flights == FLIGHTS and "row 4, column Time: “TBC”: is not known yet, so the flight is left" in found.said
    )


@pytest.mark.parametrize(
    ("times", "advice"),
    [("10:00 12:30 23:35 00:30", "00:30+1"), ("9:00 10:00 12:30 2:05", "14:05"), ("10:00 12:30 23:35 06:00", "")],
)
def test_a_list_in_order_of_time_that_steps_back_is_pointed_out(read, times, advice):
    said = read(flights="Flight,STA,Gate\n" + "".join(f"NV{n},{at},K1\n" for n, at in enumerate(times.split(), 1))).said
    assert f"write {advice}" in said if advice else "earlier on the same day" not in said


def test_a_web_pages_headings_name_its_tables(read):
    table = "<h2>{}</h2><table><tr><th>Flight<th>Time<th>Gate<tr><td>{}<td>{}<td>{}</table>"
    page = "<html><table><tr><td>Report</table>" + table.format("Arrivals", "NV21", "10:00", "K1")
    page += table.format("Departures", "NV22", "12:30", "K2")
    assert read(flights=None, files={"flights.xls": page}).flights == FLIGHTS


def test_the_take_off_at_the_other_airport_and_an_aircraft_type_are_no_actual_times(read):
    for header, cell in (("ATD", "07:50"), ("Act", "738")):
        found = read(flights=f"Flight,A/D,Time,Gate,{header}\nNV21,A,10:00,K1,{cell}\nNV22,D,12:30,K2,\n")
        assert found.flights == FLIGHTS and header in found.said


def test_eta_may_head_the_estimates_of_departures_too(read):
    assert read(flights="Flight,A/D,Time,ETA,Gate\nNV22,D,12:30,17:00,K2\n").flights == ["NV22 D 12:30 K2 est 17:00"]
