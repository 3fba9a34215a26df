"""Request lists: who is one passenger, on which flight, and with which codes."""

import pytest

from tests.files.sheets import PASSENGERS, xlsx

LISTS = {
    "side by side": "Flight,Name,SSR,,Flight,Name,SSR\nNV21,Ada Quill,WCHR,,NV22,Bo Marr,WCHS\n",
    "side by side under headings": "Arrivals,,,Departures,,\nName,Flight,SSR,Name,Flight,SSR\n"
    "Ada Quill,NV21,WCHR,,,\n,,,Bo Marr,NV22,WCHS\n",
    "under flight headings": "Name,Seat,SSR\nNV21 from Oslo 10:00\nAda Quill,3A,WCHR\nFlight NV22\nBo Marr,1C,WCHS\n",
    "the date of the request too": "Date,Name,Flight,Flight date,SSR\n02/09/2028,Ada Quill,NV21,14/09/2028,WCHR\n"
    "02/09/2028,Bo Marr,NV22,14/09/2028,WCHS\n14/09/2028,Cy,NV22,15/09/2028,WCHS\n",
    "answers to a form": "Timestamp,Your name,Date of travel,Flight,Are you arriving or departing?,What help?\n"
    "9/2/2028 14:02:11,Ada Quill,9/14/2028,NV21,Arriving,WCHR\n"
    "9/3/2028 09:30:02,Bo Marr,9/14/2028,NV22,Departing,WCHS\n",
    "the time of the request too": "Date/Time,Name,Travel date,Flight,SSR\n"
    "02/09/2028 14:02,Ada Quill,14/09/2028,NV21,WCHR\n"
    "03/09/2028 09:15,Bo Marr,14/09/2028,NV22,WCHS\n",
    "numbered codes": "Name,Flight,SSR1,SSR2,SSR3\nAda Quill,NV21,WCHR,,\nBo Marr,NV22,,WCH-S,\n",
    "french": "Prénom;Nom;N° de vol;Type PMR;Etat\nAda;Quill;NV21;WCHR;OK\nBo;Marr;NV22;WCHS;OK\n",
    "codes among the remarks": "Name,Flight,Remarks\nAda Quill,NV21,WCHR to kerb\nBo Marr,NV22,WCHS (not WCHC)\n",
    "an empty column of names": "Name,Passenger's name,Flight,SSR\n,Ada Quill,NV21,WCHR\n,Bo Marr,NV22,WCHS\n",
    "two dates": "Name,SSR,Arrival date,Arrival flight,Departure date,Departure flight\n"
    "Ada Quill,WCHR,14/09/2028,NV21,21/09/2028,NV22\nBo Marr,WCHS,07/09/2028,NV21,14/09/2028,NV22\n",
    "one of two dates": "Name,SSR,Flight,Arrival date,Departure date\nAda Quill,WCHR,NV21,14/09/2028,\n"
    "Cy,WCHR,NV21,20/09/2028,\nBo Marr,WCHS,NV22,,14/09/2028\n",
    "return flights": "Name,SSR,Date,Flight,Return date,Return flight\nAda Quill,WCHR,07/09/2028,NV22,14/09/2028,NV21\n"
    "Bo Marr,WCHS,14/09/2028,NV22,21/09/2028,NV21\n",
    "dates after flights": "Name,SSR,Flight\nAda Quill,WCHR,NV21/14SEP\nBo Marr,WCHS,NV22/14SEP28\n"
    "Cy,WCHS,NV22/15SEP\n",
    "dates under any header": "Name,SSR,Flight,DOT\nAda Quill,WCHR,NV21,14SEP28\nBo Marr,WCHS,NV22,14SEP28\n"
    "Cy,WCHS,NV22,15SEP28\n",
    "dates that are not the day": "Name,SSR,Flight,DOB\nAda Quill,WCHR,NV21,14/03/1991\nBo Marr,WCHS,NV22,25/12/2001\n",
    "a code that is denied": "Name,SSR,Flight\nAda Quill,not WCHC - WCHR only,NV21\nBo Marr,WCHS,NV22\n",
    "airline apart": "Passenger,Service,Carrier,Flt\nAda Quill,WCHR,NV,021\nBo Marr,WCHS,nv,22\n",
    "bare numbers": "Name,SSR,Flight\nAda Quill,WCHR,21\nBo Marr,WCHS,0022\n",
    "airports": "Name,SSR,Flight,From,To\nAda Quill,WCHR,NV21,Oslo,Trondheim\nBo Marr,WCHS,NV22,Trondheim,Bergen\n",
    "languages": "Name,SSR,Flight,Language\nAda Quill,WCHR,NV21,Norsk\nBo Marr,WCHS,NV22,DE\n",
    "codes under type": "Name,Type,Flight\nAda Quill,WCHR,NV21\nBo Marr,WCHS,NV22\n",
    "unknown headers": "Name,Hjelp,Rute\nAda Quill,WCHR,NV21\nBo Marr,WCHS,NV22\n",
    "codes in remarks": "Name,Flight,Remarks\nAda Quill,NV21,WCHR slow\nBo Marr,NV22,needs WCHS\n",
    "ticks": "Name,Flight,WCHR,WCHS,WCHC\nAda Quill,NV21,x,,\nBo Marr,NV22,no,yes,no\n",
    "two header rows": "Passenger,,Flight,\nName,SSR,In,Out\nAda Quill,WCHR,NV21,\nBo Marr,WCHS,,NV22\n",
    "times beside flights": "Name,SSR,Arrival,Arr flight,Dep flight,STD\nAda Quill,WCHR,10:00,NV21,,\n"
    "Bo Marr,WCHS,,,NV22,12:30\n",
    "two sheets": xlsx(
        Arrivals=[["Name", "SSR", "Flight"], ["Ada Quill", "WCHR", "NV21"]],
        Departures=[["Name", "SSR", "Flight"], ["Bo Marr", "WCHS", "NV22"]],
    ),
    "a total": "First name,Last name,SSR,Flight\nAda,Quill,WCHR,NV21\nBo,Marr,WCHS,NV22\nTotal,2,,\n",
}


@pytest.mark.parametrize("shape", LISTS)
def test_each_shape_of_list_gives_the_same_passengers(read, shape):
    found = read(passengers=LISTS[shape])
    assert found.passengers == PASSENGERS and not found.verdict.undone


@pytest.mark.parametrize(
    "passengers",
    [
        "Flight,Code,No. of pax\nNV21,WCHR,2\nNV22,WCHS,1\nNV22,WCHC,0\n",
        "Ref,Flight,Code,Qty\nA7,NV21,WCHR,2\nA8,NV22,WCHS,\n",
        "Flight,Assistance\nNV21,2 x WCHR\nNV22,1 WCHS\n",
        "Flight,WCHR,WCHS,Total\nNV21,2,0,2\nNV22,,1,1\nTotal,2,1,3\n",
    ],
)
def test_a_count_is_that_many_passengers(read, passengers):
    found = read(passengers=passengers)
    assert found.passengers == ["WCHR NV21>", "WCHR NV21>", "WCHS >NV22"]
    assert len({one.id for one in found.day.passengers}) == 3


def test_rows_numbered_under_pax_are_not_counts(read):
    assert len(read(passengers="Pax,Flight\n1,NV21\n2,NV21\n3,NV22\n").passengers) == 3


def test_rows_for_each_code_are_one_passenger_but_namesakes_are_two(read):
    rows = ["Ada,WCHC,NV21", "Lee,WCHR,NV21", "ADA,WCLB,NV21", "Lee,WCHS,NV21", "Ada,BLND,NV22"]
    found = read(passengers="\n".join(["Name,SSR,Flight", *rows]))
    assert found.passengers == ["Ada WCHC WCLB NV21>", "Lee WCHR NV21>", "Lee WCHS NV21>", "Ada BLND >NV22"]


@pytest.mark.parametrize("surname", ["Sum", "Total", "Count"])
def test_a_surname_is_not_a_total(read, surname):
    assert read(passengers=f"Surname,SSR,Flight\n{surname},WCHR,NV21\n").passengers == [f"{surname} WCHR NV21>"]


@pytest.mark.parametrize(
    ("cell", "codes", "notes"),
    [
        ("wchc (heavy)", ("WCHC",), "heavy"),
        ("WCHC - OWN CHAIR", ("WCHC",), "OWN CHAIR"),
        ("Needs WCHC + BLND", ("WCHC", "BLND"), "Needs"),
        ("WCHC/WCMP", ("WCHC", "WCMP"), ""),
        ("SSR WCHC HK1", ("WCHC",), "SSR HK1"),
    ],
)
def test_codes_are_found_among_words_and_the_rest_is_a_note(read, cell, codes, notes):
    found = read(passengers=f"Name,SSR,Flight,Seat\nAda,{cell},NV21,14C\n")
    (one,) = found.day.passengers
    assert (one.codes, one.notes, one.seat, found.said) == (codes, notes, "14C", "")


def test_a_phrase_gets_one_warning_and_can_be_mapped_to_a_code(read):
    passengers = "Name,Assistance,Flight\nAda,Visually impaired,NV21\nBo,Visually impaired,NV22\n"
    assert read(passengers=passengers).said.count("Visually impaired") == 1
    found = read(passengers=passengers, answers={"meanings": {"*:visually impaired": "BLND"}})
    assert found.passengers == ["Ada BLND NV21>", "Bo BLND >NV22"]


@pytest.mark.parametrize(
    ("column", "cell", "status"),
    [
        ("Status", "CANX", "cancelled"), ("Status", "No Show", "no-show"), ("Booking status", "HK", ""),
        ("Status", "Taxi cancelled", ""), ("Remarks", "Cancelled", "cancelled"), ("Remarks", "Wife cancelled", ""),
    ],
)  # fmt: skip
def test_only_a_cancellation_cancels_a_passenger(read, column, cell, status):
    found = read(passengers=f"Name,Flight,{column}\nAda,NV21,{cell}\n")
    assert found.day.passengers[0].status == status
    assert (len(found.verdict.outcomes), len(found.verdict.work.not_travelling)) == ((0, 1) if status else (1, 0))


def test_a_language_is_a_need_only_where_somebody_speaks_it(read):
    found = read(
        passengers="Name,Flight,Language\nAda,NV21,Polish\nBo,NV22,English\n",
        shifts="Name,Start,End,Languages\nKit,08:00,16:00,polish\n",
    )
    assert [one.needs for one in found.day.passengers] == [(("polish", 1),), ()] and "“English”" in found.said


def test_a_mistyped_place_is_still_an_error_and_not_an_airport(read):
    found = read(passengers="name,outbound,from\nAda,NV22,Dor\nBo,NV22,\n")
    assert "near it: Door" in found.said and list(found.verdict.undone) == ["P1"]


def test_a_number_that_is_not_one_flights_is_offered_near_ones_and_never_matched(read):
    flights = "Flight,A/D,Time,Gate\nNV21,A,10:00,K1\nZT21,A,11:00,K1\n"
    found = read(flights=flights, passengers="Name,Flight\nAda,21\nBo,NVK21\n")
    assert found.said.count("near it: NV21 or ZT21") and len(found.verdict.undone) == 2


def test_one_cell_may_hold_both_flights_of_a_transfer(read):
    assert read(passengers="Name,Flight\nAda,NV21/NV22\nBo,NV21 > NV22\n").passengers == [
        "Ada NV21>NV22",
        "Bo NV21>NV22",
    ]


def test_a_flight_that_is_not_known_yet_never_turns_a_transfer_into_a_departure(read):
    found = read(passengers="Name,Inbound,Outbound\nAda,TBC,NV22\nBo,-,NV22\n")
    assert "“TBC”: is not known yet" in found.said and list(found.verdict.undone) == ["P1"]


def test_a_heading_cancels_the_rows_under_it_up_to_the_next(read):
    found = read(passengers="Name,SSR,Flight\nAda,WCHR,NV21\n\nCancellations\nBo,WCHS,NV22\nAdded\nCy,BLND,NV22\n")
    assert found.passengers == ["Ada WCHR NV21>", "Bo WCHS >NV22 cancelled", "Cy BLND >NV22"]
    assert "row 4: “Cancellations”: is a heading, so the rows under it are read as cancelled" in found.said


def test_ticks_under_a_word_beside_ticks_under_codes(read):
    assert read(passengers="Name,Flight,WCHR,Blind\nAda,NV21,x,x\n").passengers == ["Ada WCHR BLND NV21>"]


def test_rows_that_may_lean_on_the_one_above_are_named(read):
    said = read(passengers="Flight,Name,SSR\nNV21,Ada,WCHR\nNV22,Ada,WCHR\n,Bo,WCHS\n").said
    assert "row 3, column Name: “Ada”: arrives in the row above, and is read as two journeys" in said
    assert "row 4, column Flight: empty: has no flight, so the passenger cannot be planned; above it is NV22" in said


def test_two_flights_on_one_date_are_a_transfer(read):
    listed = "Name,SSR,Arr date,Arr flight,Dep date,Dep flight\nAda,WCHR,14/09/2028,NV21,14/09/2028,NV22\n"
    assert read(passengers=listed).passengers == ["Ada WCHR NV21>NV22"]


def test_a_cancellation_among_other_words_is_planned_with_a_warning(read):
    found = read(passengers="Name,SSR,Flight,Notes\nAda (cxl),WCHR,NV21,\nBo,WCHS,NV22,rebooked to Friday\n")
    assert found.passengers == ["Ada (cxl) WCHR NV21>", "Bo WCHS >NV22"]
    assert found.said.count("may mean that the passenger is not travelling") == 2


@pytest.mark.parametrize("cell", ["WCHR 2 WCHS 1", "WCHR (2) WCHS(1)", "WCHR/2 WCHS/1", "WCHR: 2; WCHS: 1", "2R 1S"])
def test_a_count_may_follow_its_code_under_any_header(read, cell):
    assert read(passengers=f"Flight,PRM\nNV21,{cell}\n").passengers == ["WCHR NV21>", "WCHR NV21>", "WCHS NV21>"]


@pytest.mark.parametrize("header", ["R,S,C", "WCH R,WCH S,WCH-C"])
def test_columns_of_counts_under_short_codes(read, header):
    found = read(passengers=f"Flight,{header},Total\nNV21,2,0,1,3\n")
    assert found.passengers == ["WCHR NV21>", "WCHR NV21>", "WCHC NV21>"]


def test_a_wheelchair_and_an_aisle_chair_are_one_passenger(read):
    found = read(passengers="Name,Flight,Wheelchair,Aisle chair\nAda,NV21,Y,Y\nBo,NV22,Y,N\n")
    assert found.passengers == ["Ada WCHC NV21>", "Bo WCHR >NV22"]


@pytest.mark.parametrize(
    "header", ["Flight,Connecting to", "Arriving on,Transfer flt", "Flight 1,Flight 2", "Ex,Flight"]
)
def test_a_transfers_other_flight_under_other_headers(read, header):
    assert read(passengers=f"Name,SSR,{header}\nAda,WCHR,NV21,NV22\n").passengers == ["Ada WCHR NV21>NV22"]


@pytest.mark.parametrize(
    ("header", "cell", "status"),
    [("Cancelled", "x", " cancelled"), ("Storniert", "12.09.2028", " cancelled"), ("No show", "Y", " no-show"),
     ("Cancelled", "N", ""), ("Job status", "Cancelled", " cancelled")],
)  # fmt: skip
def test_a_column_that_says_who_is_not_travelling(read, header, cell, status):
    found = read(passengers=f"Name,SSR,Flight,{header}\nAda,WCHR,NV21,{cell}\nBo,WCHS,NV22,\n")
    assert found.passengers == [f"Ada WCHR NV21>{status}", "Bo WCHS >NV22"]


@pytest.mark.parametrize(
    ("cell", "holds"), [("NV22", "other flights"), ("Cancelled", "cancellations"), ("WCHC", "assistance codes")]
)
def test_an_unread_column_that_would_change_the_plan_gets_its_own_warning(read, cell, holds):
    said = read(passengers=f"Name,SSR,Flight,Extra,Aircraft\nAda,WCHR,NV21,{cell},A320\n").said
    assert f"column Extra: is not read, but seems to hold {holds}, such as “{cell}”" in said
    assert "columns not used: “Aircraft”" in said


def test_several_people_in_a_name_and_another_code_in_a_note_are_pointed_out(read):
    said = read(passengers="Name,SSR,Flight,Notes\nMr & Mrs Quill,WCHR,NV21,\nBo,WCHR,NV22,now WCHC\n").said
    assert "“Mr & Mrs Quill”: may be several passengers" in said and "“now WCHC”: names another assistance" in said


def test_ditto_marks_repeat_the_cell_above(read):
    rows = [["Date", "Flight", "Name", "SSR"], ["14/09/2028", "NV21", "Ada", "WCHR"], ['"', '"', "Bo", '"']]
    found = read(passengers=None, files={"passengers": None, "requests": xlsx([*rows, ['"', '"', "Cy", "BLND"]])})
    assert found.passengers == ["Ada WCHR NV21>", "Bo WCHR NV21>", "Cy BLND NV21>"] and "ditto" in found.said


def test_a_count_of_cancellations_cancels_nobody(read):
    found = read(passengers="Flight,WCHR,Cancelled\nNV21,2,1\n")
    assert found.passengers == ["WCHR NV21>"] * 2 and "“1”: may count passengers" in found.said


def test_a_long_number_after_a_code_is_no_count(read):
    assert read(passengers="Name,Flight,SSR\nAda,NV21,WCHC 24\n").passengers == ["Ada WCHC NV21>"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Dep,Arr", "OSL,TRD"), ("Notified", "Y"), ("Ready", "N"), ("Via", "Email"), ("Connecting flight", "XB455")],
)
def test_a_known_header_over_something_else_leaves_the_passenger_served(read, header, cells):
    found = read(passengers=f"Pax name,SSR,Flight,{header}\nBo,WCHS,NV22,{cells}\n")
    assert found.passengers == ["Bo WCHS >NV22"] and not found.verdict.undone


@pytest.mark.parametrize("cell", ["WCHR (82)", "UMNR 9"])
def test_an_age_after_a_code_is_no_count(read, cell):
    assert read(passengers=f"Name,Flight,SSR\nAda,NV21,{cell}\n").passengers == [f"Ada {cell[:4]} NV21>"]
