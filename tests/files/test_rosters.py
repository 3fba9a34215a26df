"""Rosters as they hang on the wall."""

from datetime import date, time

import pytest

from planner.storage.problems import InputError
from tests.files.sheets import SHIFTS, struck, xlsx

KEYED = "Name,13/09/2028,14/09/2028,15/09/2028\nKit,X,D1,N\nLou,D1,d1,AL\nAl,N,Hol,D1\n"
WEEK = [date(2028, 9, day) for day in (13, 14, 15)]
ROSTERS = {
    "the week's date over its first day": "Week of,11/09/2028\nName,Mon,Tue,Wed,Thu\nKit,,,,8-16\nLou,,,,8-16\n",
    "planned over actual": "Name,,13/09/2028,14/09/2028\nKit,Planned,OFF,8-16\n,Actual,,08:05-16:20\n"
    "Lou,Planned,OFF,8-16\nLou,Actual,,8-15\n",
    "a calendar's export": "Subject,Start Date,Start Time,End Date,End Time\nKit,14/09/2028,08:00,14/09/2028,16:00\n"
    "Lou,14/09/2028,08:00,14/09/2028,16:00\n",
    "weekdays as letters": "Week ending Sunday 17/09/28\nName,M,T,W,T,F,S,S\nKit,,,,8-16,,,\nLou,,,,8-16,,,\n",
    "a twelve-hour clock with minutes": "Name,13/09/2028,14/09/2028\nKit,OFF,8:00-4:00\nLou,OFF,8a-4p\n",
    "planned beside clocked": "Date,Employee full name,Clock in,Clock out,Planned start,Planned end\n"
    "14/09/2028,Kit,08:04,16:20,08:00,16:00\n14/09/2028,Lou,,,08:00,16:00\n",
    "a key beside every row": "Staff,13/09/2028,14/09/2028,15/09/2028,,Shift,Start,Finish\nKit,X,E,L,,E,08:00,16:00\n"
    "Lou,X,E,OFF,,L,14:00,22:00\nAl,E,OFF,L,,N,22:00,06:00\n",
    "weeks by their last day": "Week ending 10/09/2028\nName,Mon,Tue,Wed,Thu,Fri\nKit,,,,6-14,\n\n"
    "W/E,17/09/2028\nName,Mon,Tue,Wed,Thu,Fri\nKit,,,,8-16,\nLou,,,,8-16,\n",
    "weeks by their number": xlsx(
        **{
            "Week 36": [["Name", "Wed", "Thu"], ["Kit", "", "6-14"]],
            "Week 37": [["Name", "Wed", "Thu"], ["Kit", "", "8-16"], ["Lou", "", "8-16"]],
        }
    ),
    "a board with rows for absence": "Shift,13/09/2028,14/09/2028\nDay 8-16,,Kit\n,,Lou\nOff,Kit,Al\nSick,,Max\n",
    "shifts that nobody has": "Name,Start,End\nKit,08:00,16:00\nOpen Shift,06:00,14:00\nLou,08:00,16:00\n",
    "absence in notes": "Name,Start,End,Notes\nKit,08:00,16:00,Bank holiday\nMax,08:00,16:00,Called in sick\n"
    "Lou,08:00,16:00,sick cover\nAl,08:00,16:00,PTO\n",
    "absence after a code": "Name,13/09/2028,14/09/2028\nKit,,D\nLou,,D\nMax,,D (sick)\n\nKey\nD,08:00-16:00\n",
    "names in the cells": 'Shift,13/09/2028,14/09/2028\n08:00-16:00,Max,"Kit, Lou"\n16:00-22:00,Kit,-\n',
    "names under each other": "Hours,13/09/2028,14/09/2028\n8-16,Max,Kit\n,,Lou\n",
    "absence under any header": "Name,Start,End,Pay code\nKit,08:00,16:00,REG\nMax,08:00,16:00,SICK\n"
    "Lou,08:00,16:00,OT\nAl,08:00,16:00,Annual leave\n",
    "codes under absence": "Name,Start,End,Absence\nKit,08:00,16:00,no\nMax,08:00,16:00,CP\nLou,08:00,16:00,\n",
    "dates that look like hours": "Name,13-09,14-09,15-09\nKit,,8-16,\nLou,,8-16,\n",
    "dates across": "Agent,Wed 13/09,Thu 14/09,Fri 15/09\nKit,RD,08:00 - 16:00,OFF\n"
    "Lou,8-16,8-16,\nMax,6-14,Sick,6-14\n",
    "american": "Employee,9/13/2028,9/14/2028\nKit,Off,8am-4pm\nLou,Off,8:00 AM to 4:00 PM\nMax,8a-4p,PTO\n",
    "short afternoons": "Name,13-Sep,14-Sep\nKit,8-4,8-4\nLou,,8-4\n",
    "real dates": xlsx([["Staff", *WEEK], ["Kit", "", "0800–1600", "OFF"], ["Lou", "OFF", "08.00\n16.00", "OFF"]]),
    "day numbers": "September 2028\nNo,Name,13,14,15,Total\n,,We,Th,Fr,\n"
    "1,Kit,,0800-1600,,8\n2,Lou,,0800-1600,,8\n,On duty,0,2,0,\n",
    "day numbers under weekdays": "Name,Wed,Thu,Fri\n,13,14,15\nKit,,0800-1600,\nLou,0600-0700,0800-1600,\n",
    "over a month's end": "Sep 2028,30,31,"
    + ",".join(map(str, range(1, 15)))
    + "\nKit"
    + "," * 16
    + "8-16\nLou"
    + "," * 16
    + "8-16\n",
    "weekdays": "Week commencing 11 September 2028\nName,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n"
    "Kit,1-2,,,8-16,,,\nLou,,,,8-16,1-2,,\n",
    "a standing week": "Name,Monday,Tuesday,Wednesday,Thursday,Friday\nKit,1-2,,,8-16,\nLou,,,,8-16,1-2\n",
    "start and finish": "Name,13.09.2028,,14.09.2028,\n,In,Out,In,Out\n"
    "Kit,OFF,,08:00,16:00\nLou,06:00,14:00,08:00,16:00\n",
    "pairs with no subheadings": xlsx(
        [
            ["", WEEK[0], "", WEEK[1], ""],
            ["Kit", "RD", "", time(8), time(16)],
            ["Lou", time(6), time(7), time(8), time(16)],
        ]
    ),
    "ends below starts": "Name,2028-09-13,2028-09-14\nKit,OFF,08:00\n,,16:00\nLou,06:00,08:00\n,14:00,16:00\n",
    "weeks below each other": "Name,06/09/2028,07/09/2028\nKit,8-9,8-9\n\n"
    "Name,13/09/2028,14/09/2028\nKit,,8-16\nLou,,8-16\n",
    "a sheet a month": xlsx(
        August=[["Name", 13, 14], ["Max", "8-16", "8-16"]],
        September=[["Name", 13, 14], ["Kit", "", "8-16"], ["Lou", "", "8-16"]],
    ),
    "a sheet a day": xlsx(
        Wed=[["Name", "Shift"], ["Max", "8-16"]], Thu=[["Name", "Shift"], ["Kit", "8-16"], ["Lou", "8-16"]]
    ),
    "dates down": "Date,Day,Kit,Lou,Max\n13/09/2028,Wed,OFF,6-7,8-16\n14/09/2028,Thu,8-16,8-16,OFF\n",
    "one date": "Name,14/09/2028\nKit,8-16\nLou,8-16\nMax,OFF\n",
    "a key below": KEYED + "\nLegend\nD1,Day,08:00,16:00\nN,Night,16:00,23:00\nHol,Holiday\nZ,09:00-10:00\n",
    "a key with no label": KEYED + "\nD1,08:00-16:00\nN,16:00-23:00\n",
    "a key in a line": KEYED + '"Key: D1 = 0800-1600, N = 1600-2300"\n',
    "a key above": "D1 = 08:00-16:00; N = 16:00-23:00\n" + KEYED,
    "a key beside": "Name,13/09/2028,14/09/2028,,Code,Hours\nKit,N,D1,,D1,08:00-16:00\nLou,N,D1,,N,16:00-23:00\n",
    "a key on another sheet": xlsx(
        Rota=[line.split(",") for line in KEYED.splitlines()],
        Codes=[["Code", "From", "To"], ["D1", time(8), time(16)], ["N", time(16), time(23)]],
    ),
    "rows with days off": "Date,Name,Start,End\n14/09/2028,Kit,08:00,16:00\n,Max,OFF,OFF\n"
    ",Ned,,\n,Oz,00:00,00:00\n,Lou,08:00,16:00\n",
    "rows with codes": "Date,Name,Duty\n2028-09-14,Kit,M\n2028-09-14,Lou,M\n2028-09-14,Max,A/L\n\nKey\nM,08:00-16:00\n",
    "rows with a length": "Name,Start,Hours\nKit,08:00,8\nLou,08:00,8.0\nTotal,,16\n",
    "rows with absences": "Name,Start,End,Hours,Status\nKit,08:00,16:00,8,\n"
    "Lou,08:00,16:00,8,\nMax,08:00,16:00,8,Sick\n",
    "rows by weekday": "Day,Name,Von,Bis\nWed,Kit,06:00,07:00\nThu,Kit,08:00,16:00\nThu,Lou,08:00,16:00\n",
    "a dated title": "Roster,14/09/2028\nName,Start,End\nKit,08:00,16:00\nLou,08:00,16:00\n",
    "a team that is no area": "Name,Team,Location,Start,End\nKit,Green,Landside,08:00,16:00\n"
    "Lou,Gold,Airside,08:00,16:00\n",
}


@pytest.mark.parametrize("shape", ROSTERS)
@pytest.mark.parametrize("on", [date(2028, 9, 14), None], ids=["picked", "whole"])
def test_each_shape_of_roster_gives_the_same_shifts(read, shape, on):
    assert read(shifts=ROSTERS[shape], on=on).shifts == SHIFTS


def test_days_off_and_other_days_are_counted(read):
    said = read(shifts=ROSTERS["dates across"]).said
    assert "skipped 1 day off" in said and "left out, as on other days: 3 shifts" in said


def test_a_code_with_no_key_gets_one_question(read):
    with pytest.raises(InputError, match=r"row 2, column 14/09/2028: “D1”.*no key.*--means") as caught:
        read(shifts=KEYED.replace("d1", "D1"))
    assert len(str(caught.value).splitlines()) == 1
    found = read(shifts=KEYED, answers={"meanings": {"*:d1": "8:00-16:00"}})
    assert found.shifts == SHIFTS and "“N”: is on the day before and has no key" in found.said


@pytest.mark.parametrize(
    "cell", ["08:00-11:00 / 15:00-19:00", "0800-1100 & 1500-1900", "8-11, 15-19", "8am-11am\n3pm-7pm"]
)
def test_a_split_shift_is_two_and_has_one_break(read, cell):
    found = read(shifts=f'Name,Shift,Break\nKit,"{cell}",20\n')
    assert found.shifts == ["Kit 08:00-11:00", "Kit 15:00-19:00"]
    assert [shift.break_minutes for shift in found.day.shifts] == [None, 20]


def test_what_a_grid_says_of_the_person_holds_on_every_date(read):
    roster = "Forename,Surname,Skills,Break,13/09/2028,14/09/2028\nKit,Ash,hoist,30,8-16,8-16\nKit,Oak,,,,22-6\n"
    found = read(shifts=roster)
    assert found.shifts == ["Kit Ash 08:00-16:00", "Kit Oak 22:00-06:00+1"]
    assert (found.day.shifts[0].skills, found.day.shifts[0].break_minutes) == ((("hoist", 1),), 30)


def test_a_struck_out_cell_of_a_grid_is_only_that_days_shift(read):
    roster = xlsx([["Name", *WEEK], ["Kit", struck("8-16"), "8-16"], ["Lou", "", "8-16"], ["Max", "", struck("8-16")]])
    assert read(shifts=roster, answers={"leave_out_hidden": True}).shifts == SHIFTS


@pytest.mark.parametrize(
    ("header", "cells", "meant"),
    [
        ("Break (h)", "0.5", (30, None, None)),
        ("Break hours", "1", (60, None, None)),
        ("Lunch", "0.75", (45, None, None)),
        ("Break", "1 hr", (60, None, None)),
        ("Break", "0:45", (45, None, None)),
        ("Break (mins)", "2", (2, None, None)),
        ("Break", "11:00-11:30", (30, "11:00", "11:00")),
        ("Lunch start,Lunch end", "11:00,11:40", (40, "11:00", "11:00")),
        ("Break from,Break to", "1100,1130", (30, "11:00", "11:00")),
        ("Break,Break from,Break to", "30,11:00,13:00", (30, "11:00", "13:00")),
        ("Break,Break start,Break end", "30,11:00,13:00", (30, "11:00", "12:30")),
    ],
)
def test_breaks_in_any_unit_or_as_a_start_and_an_end(read, header, cells, meant):
    found = read(shifts=f"Name,Start,End,{header}\nKit,08:00,16:00,{cells}\n")
    (shift,) = found.day.shifts
    assert (shift.break_minutes, *(at and found.at(at) for at in (shift.break_from, shift.break_to))) == meant


@pytest.mark.parametrize(
    ("header", "cell"), [("Duration (hours)", "1.5"), ("Hours", "1.5"), ("Length", "90 min"), ("Duration", "1h 30m")]
)
def test_a_tasks_length_in_any_unit(read, header, cell):
    assert read(tasks=f"Task,Where,Start,{header}\nDesk,Seats,13:00,{cell}\n").day.tasks[0].minutes == 90


def test_hours_that_cannot_be_read_are_named_and_never_taken_for_a_day_off(read):
    for cell in ("08:00", "8-66", "#REF!"):
        with pytest.raises(InputError, match=f"row 2, column 14/09/2028: “{cell}”"):
            read(shifts=f"Name,13/09/2028,14/09/2028\nKit,8-16,{cell}\nLou,8-16,8-16\n")


@pytest.mark.parametrize("cells", ["22-06,22-06,22-06", "OFF,22-06,OFF", ",22-06,20-04"])
@pytest.mark.parametrize("first", [True, False])
def test_hours_that_look_like_dates_never_start_a_new_week(read, cells, first):
    rows = ["Kit,,08:00-16:00,", "Lou,,08:00-16:00,"]
    rows.insert(0 if first else 1, f"Max,{cells}")
    shifts = read(shifts="\n".join(["Name,13/09/2028,14/09/2028,15/09/2028", *rows])).shifts
    assert sorted(shifts) == [*SHIFTS, "Max 22:00-06:00+1"]


def test_a_spreadsheets_date_in_the_place_of_hours_is_an_error(read):
    roster = xlsx([["Name", *WEEK], ["Max", date(2028, 2, 6), date(2028, 10, 2), ""], ["Kit", "", "8-16", ""]])
    with pytest.raises(InputError, match="row 2, column 2028-09-14: “2028-10-02”"):
        read(shifts=roster)


def test_two_till_ten_is_the_late_shift_only_on_a_twelve_hour_roster(read):
    assert read(shifts="Name,Shift\nKit,6-2\nLou,2-10\n").shifts == ["Kit 06:00-14:00", "Lou 14:00-22:00"]
    assert read(shifts="Name,Shift\nKit,6-14\nLou,2-10\n").shifts == ["Kit 06:00-14:00", "Lou 02:00-10:00"]


def test_a_second_start_and_end_make_a_split_shift(read):
    roster = "Name,Start 1,End 1,Start 2,End 2\nKit,06:00,10:00,14:00,18:00\nLou,08:00,16:00,,\n"
    assert read(shifts=roster).shifts == ["Kit 06:00-10:00", "Kit 14:00-18:00", "Lou 08:00-16:00"]


def test_mar_between_other_weekdays_is_tuesday(read):
    roster = "Septiembre 2028\nNombre,lun 11,mar 12,mié 13,jue 14\nKit,,6-14,,8-16\nLou,,,,8-16\n"
    assert read(shifts=roster).shifts == SHIFTS


def test_ten_till_six_is_the_night_shift_after_two_till_ten(read):
    assert read(shifts="Name,Shift\nLou,2-10\nMax,10-6\n").shifts[1] == "Max 22:00-06:00+1"
    assert read(shifts="Name,Shift\nLou,6-2\nMax,10-6\n").shifts[1] == "Max 10:00-18:00"


def test_doubtful_signs_of_absence_are_each_named(read):
    said = read(shifts="Name,13/09/2028,14/09/2028\nKit,,8-16\n,,SICK\nLEAVERS,,\nDi (maternity),,8-16\n").said
    assert all(f"“{sign}”" in said for sign in ("SICK", "LEAVERS", "Di (maternity)"))
    assert "may mean that somebody is away" in said


def test_comments_on_cells_are_said_not_to_be_read(read):
    rows = [["Name", *WEEK], ["Kit", "", "8-16", ""]]
    commented = xlsx(rows, lambda book: book.worksheets()[0].write_comment(1, 2, "Phoned in sick"))
    assert "has comments on its cells" in read(shifts=commented).said and "comments" not in read(shifts=xlsx(rows)).said


def test_nat_is_a_name_and_not_an_exported_blank(read):
    found = read(shifts='Shift,13/09/2028,14/09/2028\n08:00-16:00,Kit,"Nat, Nan"\n16:00-20:00,Kit,NaN\n')
    assert found.shifts == ["Nat 08:00-16:00", "Nan 08:00-16:00"]


@pytest.mark.parametrize(
    ("cell", "meant"), [("2-10", "14:00-22:00"), ("1-9pm", "13:00-21:00"), ("8-12", "08:00-12:00")]
)
def test_hours_beside_a_name_like_a_weekday_are_no_row_of_dates(read, cell, meant):
    found = read(shifts=f"Name,Wed 13/9,Thu 14/9,Fri 15/9\nKit,OFF,6-2,14-22\nSam,OFF,{cell},OFF\nLou,OFF,6-2,OFF\n")
    assert found.shifts == ["Kit 06:00-14:00", f"Sam {meant}", "Lou 06:00-14:00"]


def test_hours_with_no_name_are_the_second_part_of_the_shift_above(read):
    found = read(shifts="Name,13/09/2028,14/09/2028\nKit,OFF,08:00-11:00\n,,12:00-16:00\n")
    assert found.shifts == ["Kit 08:00-11:00", "Kit 12:00-16:00"] and "row 3: has no name" in found.said


def test_a_key_may_give_each_codes_break(read):
    wall = [["Name", "13/09/2028", "14/09/2028"], ["Kit", "OFF", "E"], ["Lou", "OFF", "L"]]
    key = [["Code", "From", "To", "Break"], ["E", "08:00", "16:00", 45], ["L", "12:00", "20:00", 0.5]]
    assert [one.break_minutes for one in read(shifts=xlsx(Wall=wall, Key=key)).day.shifts] == [45, 30]


def test_lunch_out_and_lunch_in_are_the_break(read):
    (shift,) = read(shifts="Name,In,Lunch out,Lunch in,Out\nKit,08:00,11:00,11:40,16:00\n").day.shifts
    assert (shift.break_minutes, shift.break_from - shift.start) == (40, 180)


def test_a_roster_under_its_name_in_another_language_yields_to_a_surer_name(read):
    other = "Name,Start,End\nAl,06:00,14:00\n"
    assert read(shifts=None, planning=other).shifts == ["Al 06:00-14:00"]
    found = read(planning=other)
    assert found.shifts == SHIFTS and "planning.csv: is not read" in found.said


def test_last_months_roster_is_said_to_be_so(read):
    said = read(shifts="Name,13/08/2028,14/08/2028\nKit,8-16,8-16\n").said
    assert "has no shifts for 2028-09-14, only for 2028-08-13 and 2028-08-14" in said


def test_rows_that_are_not_people_are_skipped(read):
    wall = "Name,13/09/2028,14/09/2028\nOpening hours,04:00-23:00,04:00-23:00\nKit,OFF,8-16\nLou,OFF,8-16\n"
    found = read(shifts=wall + "Peak,08:00-10:00,08:00-10:00\nRequired,3-4,3-4\nDuty manager,Sue,Tom\n")
    assert found.shifts == SHIFTS and "not a person's row" in found.said


@pytest.mark.parametrize(("header", "cell"), [("Area", "PRM"), ("Base", "LHR"), ("Capacity", "Full time")])
def test_a_common_word_over_other_values_is_an_error_only_among_gatesides_own_headers(read, header, cell):
    found = read(shifts=f"Employee,Start time,End time,{header}\nKit,08:00,16:00,{cell}\n")
    assert found.shifts == SHIFTS[:1] and f"values such as “{cell}” do not fit" in found.said
    with pytest.raises(InputError, match=cell):
        read(shifts=f"worker,start,end,{header}\nKit,08:00,16:00,{cell}\n")
