"""Lists as people really keep them."""

import shutil
from datetime import date, datetime, time
from pathlib import Path

import pytest
import xlsxwriter

from planner.importers.day_folder import ReadOptions, open_day
from planner.importers.sheets.sheet_file import pasted_sheet, read_sheets
from planner.model.day import Day
from planner.model.rules import Rules
from planner.model.sources import Answers
from planner.storage import limits
from planner.storage.problems import InputError
from planner.storage.text import decode
from tests.days import FILES, day_folder, shared, solved
from tests.files.sheets import ods, outcome, workbook


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_encodings_delimiters_and_decimal_commas(load, encoding, delimiter):
    def saved(text):
        text = text.replace(",", delimiter).replace("\n", "\r\n")
        return (text.replace(".5", ",5") if delimiter != "," else text).encode(encoding)

    day, _ = load(**{name: saved(text) for name, text in FILES.items()})
    assert day == load()[0]
    assert day.passengers[0].name == "Zoë Müller"


def test_titles_empty_rows_totals_and_extra_columns_are_passed_over_and_reported(load):
    shifts = (
        "Roster for Saturday\n\n"
        "Rota,Skills,Shift End,SHIFT START,Agent,Base\n"
        "x,spanish:5,13:00,7:00 AM,Ana,Lounge\n"
        ",,,,,\n"
        ",,1300,7h00,Björn,lounge\n"
        "Total,2\n"
    )
    day, warnings = load(shifts=shifts)
    assert day == load()[0]
    assert all(words in warnings for words in ("row 1: “Roster for Saturday”", "row 7: “Total 2”", "“Rota”"))


def test_the_trades_headers_are_recognised(load):
    flights = (
        "Flight No,STA,ETA,STD,ETD,Gate,Codeshare\n"
        "xa 0117,08:05,,,,Gate A1,XB 6135\n"
        "6E123,08:20,08:35,,,a10,\n"
        "XA204,,,10:40,,A01B,\n"
    )
    passengers = FILES["passengers"].replace("id,name,codes", "Ref,Pax Name,SSR")
    assert load(flights=flights, passengers=passengers)[0] == load()[0]


@pytest.mark.parametrize(
    "text",
    [
        "08:05", "8:05 AM", "0805", "805", "8h05", "8.05", "14/03/2026 08:05", "03/14/2026 8:05 am", "14.03.26 08:05",
        "14MAR26 0805", "Sat 14 March 2026, 08:05", "2026-03-14T08:05:00Z", "2026-03-14T09:05+01:00", "1773475500",
        "1773475500000", "202603140805", "46095.3368055556", "0.336805555555556",
    ],
)  # fmt: skip
def test_each_way_to_write_a_time_gives_the_same_minute(load, text):
    zone = 'timezone = "Europe/London"'
    assert load(zone, flights=FILES["flights"].replace("2026-03-14 08:05", f'"{text}"'))[0] == load(zone)[0]


def test_date_and_time_may_be_in_two_columns(load):
    shifts = (
        "worker,date,start,end,base,skills\n"
        "Ana,14/03/2026,07:00,13:00,Lounge,spanish:5\n"
        "Björn,14/03/2026,07:00,13:00,Lounge,\n"
    )
    assert load(shifts=shifts)[0] == load()[0]


def test_an_ambiguous_date_names_the_option_that_settles_it(load):
    files = {name: text.replace("2026-03-14", "03/04/2026") for name, text in FILES.items()}
    with pytest.raises(InputError, match=r"shifts.csv, row 2, column start: “03/04/2026 07:00”.*--date-order"):
        load(**files)
    assert load(options=ReadOptions(Answers(date_order="mdy")), **files)[0].date == date(2026, 3, 4)
    assert load(**files | {"shifts": FILES["shifts"].replace("03-14", "04-03")})[0].date == date(2026, 4, 3)


def test_one_workbook_with_real_dates_and_numbers_is_the_same_day(load, tmp_path):
    def typed(text):
        if text.startswith("2026"):
            return datetime.fromisoformat(text) if text.endswith("5") else time.fromisoformat(text[11:])
        return float(text) if text[:1].isdigit() else text

    sheets = {
        name.title(): [list(map(typed, line.split(","))) for line in text.splitlines()] for name, text in FILES.items()
    }
    assert open_day(workbook(tmp_path / "day.xlsx", **sheets)).project.day == load()[0]


@pytest.mark.parametrize(
    ("serial", "meant"), [(42488.479166666, "2016-04-28 11:30"), (41551.9999999998, "2013-10-05 00:00")]
)
def test_spreadsheet_serials_round_to_the_minute_meant(tmp_path, serial, meant):
    folder = day_folder(tmp_path, flights=None)
    workbook(folder / "flights.xlsx", Sheet1=[["flight", "direction", "scheduled"], ["XA1", "A", serial]])
    day = open_day(folder).project.day
    assert day.clock.stamp(day.flights[0].scheduled) == meant


def test_an_old_excel_workbook_is_the_same_list(load, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "shifts.xls", day_folder(tmp_path, shifts=None))
    assert open_day(tmp_path).project.day == load()[0]


def test_an_open_document_sheet_is_the_same_list(load, tmp_path):
    ods(day_folder(tmp_path, shifts=None) / "shifts.ods", [line.split(",") for line in FILES["shifts"].splitlines()])
    assert open_day(tmp_path).project.day == load()[0]


@pytest.mark.parametrize(("end", "hours"), [("06:00", 8), ("24:00", 2), ("25:10", 3 + 1 / 6), ("01:10+1", 3 + 1 / 6)])
def test_a_night_shift_runs_into_the_next_day(load, end, hours):
    (night,) = load(shifts=f"worker,start,end\nAna,22:00,{end}\n")[0].shifts
    assert night.end - night.start == pytest.approx(hours * 60)


@pytest.mark.parametrize("start", ["2026-03-15 01:30", "01:30"])
def test_a_night_shift_takes_a_job_at_half_past_one(load, start):
    day, _ = load(shifts="worker,start,end\nAna,22:00,06:00\n", tasks=f"id,place,start,minutes\nT1,A1,{start},20\n")
    assert solved(day).tasks_done == {"T1"}


def test_a_shift_over_the_clock_change_lasts_nine_hours_and_the_repeated_hour_carries_its_offset(load):
    day, _ = load('timezone = "Europe/London"', shifts="worker,start,end\nAna,2026-10-24 22:00,06:00\n")
    (night,) = day.shifts
    assert night.end - night.start == 9 * 60
    stamps = [day.clock.stamp(night.start + minutes) for minutes in (210, 270, 330)]
    assert stamps == ["2026-10-25 01:30+01:00", "2026-10-25 01:30+00:00", "2026-10-25 02:30"]


@pytest.mark.parametrize("number", ["XA0117", "xa 117", "XB6135"])
def test_any_spelling_or_codeshare_finds_the_flight(load, number):
    assert "P1" in solved(load(passengers=FILES["passengers"].replace("XA117", number))[0]).outcomes


def test_a_number_that_arrives_and_departs_is_two_flights_and_6e123_stays_text(load):
    day, _ = load(**{name: FILES[name].replace("XA204", "XA117") for name in ("flights", "passengers")})
    assert [flight.flight for flight in day.flights] == ["XA117", "6E123", "XA117"]
    assert len(solved(day).outcomes) == 3


def test_a_gate_not_on_the_map_is_named_with_near_ones_and_everyone_else_is_planned(load):
    day, warnings = load(flights=FILES["flights"].replace(",A1,", ",A3,"))
    assert "flights.csv, row 2, column gate: “A3”: is not a place in this airport; near it: A1" in warnings
    assert set(solved(day).undone) == {"P1"}


def test_one_bad_passenger_does_not_stop_the_rest(load):
    day, warnings = load(passengers=FILES["passengers"].replace("2026-03-14 07:45", "soon"))
    assert "passengers.csv, row 4, column ready: “soon”" in warnings
    verdict = solved(day)
    assert "soon" in verdict.undone["P3"].sentence and len(verdict.outcomes) == 2


def test_a_repeated_id_and_an_unknown_code_are_named_and_planned(load):
    day, warnings = load(passengers=FILES["passengers"].replace("P3", "P1").replace("DEAF", "ZZZZ"))
    assert "row 4, column id: “P1”" in warnings and "row 4, column codes: “ZZZZ”" in warnings
    assert solved(day).work.jobs["P1 (2)"].size == 1.5


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("shifts", "13:00,Lounge,sp", "06:00,Lounge,sp", "shifts.csv, row 2, column end: “2026-03-14 06:00”"),
        ("shifts", "spanish:5", "spanish:9", "column skills: “spanish:9”"),
        ("shifts", "Björn", "Ana", "row 3, column worker: “Ana”"),
        ("shifts", "spanish:5", "spanish:5, hoist", "row 2: “hoist”: lies beyond"),
        ("flights", "departure", "sideways", "row 4, column direction: “sideways”: must be arrival or departure"),
        ("flights", "2026-03-14 10:40", "2026-02-30 10:40", "is not a date in the calendar"),
        ("flights", "scheduled", "when", "no column for scheduled"),
        ("travel_times", "A10,6", "A10,-6", "travel_times.csv, row 6, column minutes: “-6”"),
        ("places", "A10,gate", 'A10,"gate', "a quotation mark is not closed"),
    ],
)
def test_unusable_input_names_file_row_column_and_value(load, name, old, new, words):
    with pytest.raises(InputError, match=words):
        load(**{name: FILES[name].replace(old, new)})


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("\nslack_minuts = 3", "row 2.*near it: slack_minutes"),
        ('care = "x"', "lounge, stay or drop"),
        ("max_hold = -1", "at least 0"),
    ],
)
def test_a_bad_rule_is_named(load, rules, words):
    with pytest.raises(InputError, match=words):
        load(rules)


def test_the_published_sfo_flights_join_into_1095():
    (sheet,) = read_sheets(shared("inputs", "sfo-flights-as-published.csv"))
    found = outcome(sheet, Day(rules=Rules(timezone="America/Los_Angeles")), join_codeshares=True)
    assert found.can_load and len(found.rows) == 1095
    assert sum(1 + len(flight.codeshares) for flight in found.reading.rows) == 3826


@pytest.mark.parametrize("name", ["flights", "passengers", "shifts"])
def test_pasted_cells_are_told_apart_by_their_header(load, name):
    day = load()[0]
    found = outcome(pasted_sheet(FILES[name].replace(",", "\t")), day)
    assert (found.listing.table.name, found.rows) == (name, getattr(day, name))


def test_inputs_past_the_limits_are_refused(load, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="more than 500,000 rows"):
        load(passengers="id\n" + "P\n" * 500_100)
    with xlsxwriter.Workbook(tmp_path / "corner.xlsx") as book:
        book.add_worksheet().write(1_000_000, 16_000, "x")
    for path in (tmp_path / "corner.xlsx", ods(tmp_path / "repeated.ods", [["x"]], repeats=10**9)):
        with pytest.raises(InputError, match="more than 500,000 rows"):
            read_sheets(path)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read_sheets(tmp_path / "corner.xlsx")


@pytest.mark.parametrize("content", [b"PK\x03\x04 broken", b"\xd0\xcf\x11\xe0 broken", b"\x89PNG\r\n\x00\x00\x01"])
def test_a_damaged_file_is_refused_by_name(load, content):
    with pytest.raises(InputError, match=r"flights\.csv"):
        load(flights=content)


def test_one_damaged_byte_does_not_garble_the_other_names():
    text, (warning,) = decode("pax.csv", "name\nZoë Müller\nBjörn Ñu".encode() + b"\xff\n")
    assert text == "name\nZoë Müller\nBjörn Ñu\ufffd\n" and "line 3" in str(warning)
