"""Revised files, merged on their own day and again on the next."""

import os
from dataclasses import replace
from datetime import timedelta

import pytest

from planner.airport.travel.network import Network
from planner.importers.day_folder import ReadOptions, open_day, write_day
from planner.importers.lists.cell_edits import with_cells
from planner.importers.lists.list_load import When, loadings_from
from planner.importers.lists.next_day import emptied, supplies_for
from planner.importers.tables.columns import PASSENGERS
from planner.model.nameless import without_names
from planner.storage.problems import describe
from planner.work.work import Work
from tests.files.sheets import BASE, DAY, Read, write_files

BOARD = "Date,Flight,A/D,Time,Gate\n" + "".join(
    f"{day}/09/2028,NV21,A,10:00,K1\n{day}/09/2028,NV22,D,12:30,K2\n" for day in (14, 15)
)
WALL = "Name,14/09/2028,15/09/2028\nKit,8-16,8-16\nLou,8-16,{}\n"


class Office:
    def __init__(self, folder):
        self.folder = write_files(folder, {name: BASE[name] for name in ("places", "travel_times")})
        self.project = open_day(folder).project
        self.network = Network(self.project.day.airport, self.project.day.rules)

    def merge(self, name, text):
        write_files(self.folder, {name: text})
        (loading,) = loadings_from([self.folder / name], self.project, self.network)
        outcome = replace(loading, when=When(DAY)).outcome(self.project, self.network)
        assert outcome.can_load
        self.project = outcome.merged
        return Read(self.project.day, "")

    def next_day(self):
        project, problems = emptied(self.project, DAY + timedelta(1)), []
        for supply in supplies_for(self.project, self.network, DAY + timedelta(1), {}):
            if supply.loading:
                outcome = supply.loading.outcome(project, self.network)
                project, problems = outcome.replaced, [*problems, *outcome.problems]
        return Read(project.day, describe([one for one in problems if one.needs_a_look]))


@pytest.fixture
def office(tmp_path):
    office = Office(tmp_path)
    office.merge("board.csv", BOARD)
    office.merge("wall.csv", WALL.format("8-16"))
    return office


def test_changes_with_no_dates_hold_for_their_own_day_alone(office):
    assert "cancelled" in office.merge("news.csv", "Flight,A/D,Time,Status\nNV21,A,10:00,Cancelled\n").flights[0]
    assert office.merge("staff.csv", "Name,Shift\nKit,SICK\nAl,6-14\n").shifts == ["Lou 08:00-16:00", "Al 06:00-14:00"]
    found = office.next_day()
    assert found.flights[0] == "NV21 A 10:00+1 K1" and [one.worker for one in found.day.shifts] == ["Kit", "Lou"]


def test_a_sick_note_takes_a_worker_off(office):
    assert office.merge("note.csv", "Name,14 Sep 2028\nKit,SICK\n").shifts == ["Lou 08:00-16:00"]


def test_the_next_day_says_what_a_revision_does_and_takes_a_file_saved_over_as_the_newest(office):
    office.merge("wall v2.csv", "Name,14/09/2028,15/09/2028\nLou,8-16,SICK\n")
    found = office.next_day()
    assert found.shifts == ["Kit 08:00+1-16:00+1"]
    assert "wall v2.csv: is merged into the earlier shifts: 1 taken off and 1 kept that it does not list" in found.said
    write_files(office.folder, {"wall.csv": WALL.format("9-17")})
    os.utime(office.folder / "wall.csv", (2e9, 2e9))
    assert "Lou 09:00+1-17:00+1" in office.next_day().shifts


def test_two_lists_that_both_number_their_rows_keep_all_their_passengers(office):
    office.merge("one.csv", "Ref,Name,SSR,Flight\n1,Ada,WCHR,NV21\n")
    for code in ("WCHS", "WCHC"):
        found = office.merge("other.csv", f"Ref,Name,SSR,Flight\n1,Bo,{code},NV22\n")
        assert found.passengers == ["Ada WCHR NV21>", f"Bo {code} >NV22"]
        assert [one.id for one in found.day.passengers] == ["1", "1 (2)"]
    assert (
        office.merge("one.csv", "Ref,Name,SSR,Flight\n1,Ada Quill,WCHR,NV21\n").passengers[0] == "Ada Quill WCHR NV21>"
    )


def test_sickness_on_the_night_before_takes_that_shift_off_the_day(office):
    wall = "Name,13/09/2028,14/09/2028\nKit,OFF,8-16\nAl,{},OFF\n"
    office.merge("early.csv", "Name,SSR,From,To,Type,Ready\nAda,WCHR,K1,Kerb,arrival,14/09/2028 03:00\n")
    assert "Al 22:00-1-06:00" in office.merge("nights.csv", wall.format("22:00-06:00")).shifts
    assert office.merge("nights v2.csv", wall.format("SICK")).shifts == ["Kit 08:00-16:00", "Lou 08:00-16:00"]


@pytest.mark.parametrize("onward", ["NV22", ""])
def test_a_mistyped_flight_stays_a_problem_through_typing_and_exports_until_it_is_mended(tmp_path, onward):
    files = {"flights": BOARD, "passengers": f"Name,Flight,Outbound\nAda,NV2l9,{onward}\nBo,NV21,\n"}
    opened = open_day(write_files(tmp_path / "own", BASE | files), ReadOptions(day=DAY))
    day, columns = opened.project.day, [column.name for column in PASSENGERS.written]

    def typed(name, text):
        return with_cells(opened.project, opened.network, PASSENGERS, {(0, columns.index(name)): text})[0][0]

    assert day.passengers[0].unread == typed("name", "Ida").unread == (("flight", "NV2L9"),)
    assert typed("inbound", "NV21").unread == ()
    write_day(tmp_path / "named", day)
    write_day(tmp_path / "nameless", without_names(day, {}))
    assert open_day(tmp_path / "named").project.day.passengers == day.passengers
    assert list(Work(open_day(tmp_path / "nameless").project.day).blocked) == [day.passengers[0].id]
