"""Lists of many days, and the one that is picked."""

import csv
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from planner import load_day
from planner.importers.day_folder import ReadOptions, open_day, write_day
from planner.importers.lists.cell_texts import list_cells
from planner.importers.tables.columns import LISTS
from planner.model.lists import skills_text
from planner.storage.problems import InputError
from planner.storage.project import Project, save_project
from tests.days import random_day, shared_day
from tests.files.sheets import BASE, DAY, FLIGHTS, PASSENGERS, SHIFTS, workbook, write_files


def daily(header, *rows, days=range(10, 19)):
    return "\n".join([header, *(row.format(f"2028-09-{day}") for day in days for row in rows)])


TIMETABLE = daily("flight,direction,scheduled,gate", "NV21,A,{} 10:00,K1", "NV22,D,{} 12:30,K2")
NIGHTS = daily("flight,direction,scheduled,gate", "NV91,A,{} 23:20,K1", "NV92,D,{} 00:50,K2")


def test_the_date_picks_a_day_and_the_rest_is_counted_in_one_line(read):
    found = read(
        flights=TIMETABLE,
        passengers=daily("date,name,codes,flight", "{},Ada Quill,WCHR,NV21", "{},Bo Marr,WCHS,NV22"),
        shifts=daily("date,name,start,end", "{},Kit,08:00,16:00", "{},Lou,08:00,16:00"),
        tasks=daily("place,start,minutes", "Seats,{} 14:00,20"),
    )
    assert (found.flights, found.passengers, found.shifts, len(found.day.tasks)) == (FLIGHTS, PASSENGERS, SHIFTS, 1)
    assert found.said == "2028-09-14: left out, as on other days: 16 flights, 16 passengers, 16 shifts and 8 tasks"


def test_a_fault_on_another_day_is_not_this_days(read):
    faults = "\nNV21,sideways,2028-09-15 11:00,K9\nNV23,A,2028-09-13 99:99,K1\nNV22,D,2028-09-10 12:30,K1"
    found = read(flights=TIMETABLE + faults)
    assert found.flights == FLIGHTS and len(found.said.splitlines()) == 1


def test_a_date_that_the_lists_do_not_have_is_refused_with_those_that_they_do(read):
    with pytest.raises(InputError, match=r"--date 2028-10-01.*9 dates from 2028-09-10 to 2028-09-18"):
        read(flights=TIMETABLE, on=date(2028, 10, 1))


def test_without_a_date_flights_in_doubt_are_listed_and_dated_passengers_are_planned_whole(read):
    with pytest.raises(
        InputError, match=r"“NV21”: is listed at 9 times from 2028-09-10 10:00 to 2028-09-18 10:00.*--date"
    ):
        read(flights=TIMETABLE, on=None)
    found = read(flights=TIMETABLE, passengers="date,flight\n2028-09-13,NV21\n2028-09-15,NV21\n", on=None)
    assert [found.at(job.ready) for job in found.verdict.work.jobs.values()] == ["10:00-1", "10:00+1"]


@pytest.mark.parametrize("on", [DAY, None])
def test_a_passenger_of_another_day_is_never_put_on_this_days_flight(read, on):
    found = read(passengers="Date,Name,Flight\n14/09/2028,Ada,NV21\n15/09/2028,Cy,NV21\n21/09/2028,Di,NV22\n", on=on)
    assert found.passengers == ["Ada NV21>"] and "2 passengers" in found.said


def test_a_connection_over_midnight_brings_its_other_flight_and_the_shifts_that_touch_it(read):
    found = read(
        flights=NIGHTS,
        passengers=daily("date,name,inbound,outbound", "{},Ada,NV91,NV92", "{},Bo,NV91,"),
        shifts=daily("date,name,start,end", "{},Kit,08:00,16:00", "{},Owl,22:00,06:00"),
    )
    journeys = [(found.at(job.ready), found.at(job.deadline)) for job in found.verdict.work.jobs.values()]
    assert journeys == [("23:20-1", "00:40"), ("23:20", "00:40+1"), ("23:20", "02:20+1")]
    assert found.shifts == ["Owl 22:00-1-06:00", "Kit 08:00-16:00", "Owl 22:00-06:00+1"]
    assert len(found.flights) == 4 and not found.verdict.undone


def test_a_number_twice_is_told_apart_by_date_and_time(read):
    flights = "flight,direction,scheduled,estimated,gate\nNV21,A,2028-09-13 23:00,2028-09-14 08:30,K1\n"
    flights += "NV21,A,2028-09-14 10:00,,K1\nNV21,A,2028-09-14 15:00,,K2\n"
    found = read(
        flights=flights, passengers="Date,Flight,STA\n2028-09-13,NV21,\n2028-09-14,NV21,15:00\n2028-09-14,NV21,\n"
    )
    jobs = found.verdict.work.jobs
    assert [found.at(job.ready) for job in jobs.values()] == ["08:30", "15:00"]
    assert "10:00 and 2028-09-14 15:00, so the flight is in doubt" in found.said and "P3" in found.verdict.undone


def test_a_passenger_with_no_date_goes_with_the_flight(read):
    flights = BASE["flights"] + "NV77,arrival,2028-09-02 10:00,K1\n"
    found = read(flights=flights, passengers="name,inbound\nAda,NV21\nCy,NV77\nDi,NV99\n")
    assert found.passengers == ["Ada NV21>", "Di NV99>"] and "“Cy”: has no date" in found.said


def test_each_file_has_its_own_order_of_day_and_month(read):
    found = read(
        flights="Date,Flight,A/D,Time,Gate\n09/14/2028,NV21,A,10:00,K1\n09/14/2028,NV22,D,12:30,K2\n",
        shifts="Date,Name,Shift\n14/09/2028,Kit,8-16\n14/09/2028,Lou,8-16\n",
    )
    assert (found.flights, found.shifts) == (FLIGHTS, SHIFTS)


def test_dates_that_run_day_by_day_settle_their_own_order(read):
    roster = "Name,03/04/2028,03/05/2028,03/06/2028\nKit,1-2,8-16,3-4\n"
    day = read(flights=None, passengers=None, shifts=roster, on=date(2028, 3, 5)).day
    assert [day.clock.stamp(shift.start) for shift in day.shifts] == ["2028-03-05 08:00"]


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("flights", "Board for Thursday 14 September 2028\n"),
        ("flights 2028-09-14", ""),
        ("Flights_14SEP28", "Printed 13/09/2028\n"),
    ],
)
def test_times_with_no_date_take_that_of_the_title_or_the_files_name(read, name, title):
    files = {"flights": None, name: f"{title}Flight,A/D,Time,Gate\nNV21,A,10:00,K1\nNV22,D,12:30,K2\n"}
    found = read(files=files, shifts="Name,Shift\nKit,8-16\nLou,8-16\n", on=None)
    assert (found.flights, found.shifts) == (FLIGHTS, SHIFTS)


def test_a_date_picks_from_a_saved_project_and_through_the_api(tmp_path):
    passengers = daily("date,name,flight", "{},Ada,NV21")
    folder = write_files(tmp_path / "day", BASE | {"flights": TIMETABLE, "passengers": passengers})
    save_project(tmp_path / "all.gateside", Project(open_day(folder).project.day))
    with pytest.warns(UserWarning, match="16 flights and 8 passengers"):
        days = [load_day(path, date="2028-09-14") for path in (folder, tmp_path / "all.gateside")]
    assert days[0].flights == days[1].flights and [len(day.passengers) for day in days] == [1, 1]


def as_cell(text, column):
    """As Excel would hold it."""
    if text and column.holds == "time":
        return datetime.fromisoformat(text)
    return (
        float(text)
        if text and column.name in ("size", "capacity", "break_minutes", "minutes", "priority", "crew")
        else text
    )


def grid(day, pairs):
    """A row for each worker, and a week with other shifts around the day's."""
    dates = [day.date + timedelta(days) for days in (-4, -3, 0, 3)]
    about = ["Name", "Area", "Base", "Capacity", "Skills", "Break minutes"]
    rows = [[*about, *(cell for one in dates for cell in ([one, ""] if pairs else [one]))]]
    rows += [[*[""] * len(about), *["Start", "Finish"] * len(dates)]] if pairs else []
    for one in day.shifts:
        start, end = (day.clock.local(minute).time() for minute in (one.start, one.end))
        own = [start, end] if pairs else [f"{start:%H%M}-{end:%H:%M}"]
        other, off = ([time(5), time(9)], ["OFF", ""]) if pairs else (["5-9"], ["A/L"])
        person = [one.worker, one.area, one.base, one.capacity or "", skills_text(one.skills), one.break_minutes or ""]
        rows.append([*person, *other, *off, *own, *other])
    return rows


def write_as(folder, day, as_xlsx, shape):
    write_day(folder, day)
    for name, table in LISTS.items():
        header, *cells = list_cells(getattr(day, name), table, day.clock)
        rows = [header, *([as_cell(*pair) for pair in zip(row, table.written, strict=True)] for row in cells)]
        rows = grid(day, shape == "pairs") if name == "shifts" and shape != "rows" else rows
        if as_xlsx:
            (folder / f"{name}.csv").unlink()
            workbook(folder / f"{name}.xlsx", List=rows)
        elif name == "shifts":
            with (folder / "shifts.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10_000),
    later=st.integers(0, 700).map(lambda days: days * 1440) | st.sampled_from([-360, -6 * 60 + 1440, 11 * 60]),
    as_xlsx=st.booleans(),
    shape=st.sampled_from(["rows", "grid", "pairs"]),
    notes=st.sampled_from(["", "own chair; 90 kg", "Cancelled", "=SUM(A1)", "'07"]),
)
def test_any_day_in_any_form_loads_back_equal(tmp_path_factory, seed, later, as_xlsx, shape, notes):
    day = random_day(seed)
    times = ("scheduled", "notified", "start", "end")
    lists = {
        name: tuple(
            replace(row, **{key: at + later for key in times if (at := getattr(row, key, None))})
            for row in getattr(day, name)
        )
        for name in LISTS
    }
    lists["flights"] = tuple(
        replace(one, actual=one.scheduled + at * 7 if at % 2 else None) for at, one in enumerate(lists["flights"])
    )
    statuses = ("", "", "cancelled", "no-show")
    lists["passengers"] = tuple(
        replace(one, seat=f"{at}C", notes=notes, status=statuses[at % 4]) for at, one in enumerate(lists["passengers"])
    )
    day = replace(day, rules=replace(day.rules, default_gates={"*": day.flights[0].gate}), **lists)
    write_as(folder := tmp_path_factory.mktemp("day"), day, as_xlsx, shape)
    assert open_day(folder).project.day == day
    assert open_day(folder, ReadOptions(day=day.date)).project.day == day


def test_the_sfo_day_saved_as_xlsx_loads(tmp_path):
    day = shared_day("sfo-2024-12-22")
    write_as(tmp_path, day, as_xlsx=True, shape="rows")
    assert open_day(tmp_path).project.day == day


def test_many_days_in_one_plan_are_said_to_be_so(read):
    flights = daily("Flight,A/D,Time,Gate", "NV21,A,{} 10:00,K1", days=range(13, 16))
    assert "all in one plan; --date picks one" in read(flights=flights, passengers=None, on=None).said
    assert read(on=None).said == ""
