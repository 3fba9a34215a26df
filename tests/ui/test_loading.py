"""The load dialog and the next day."""

import csv
from datetime import date

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from planner.importers.day_folder import open_day
from planner.model.day import Day
from planner.storage.project import load_project
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import FILES, day_folder, shared, solved, table
from tests.files.sheets import BASE, DAY, FLIGHTS, PASSENGERS, SHIFTS, Read, struck, workbook, write_files
from ui.loading.dialog import LoadDialog
from ui.loading.next_day import NextDayDialog

TICK = QPointF(8, 8)
MONTH = {
    "board.csv": "Date,Svc,A/D,Block,Gate\n"
    + "".join(f"{day}/09/2028,NV21,A,10:00,K1\n{day}/09/2028,NV22,D,12:30,Pier 2\n" for day in range(1, 31)),
    "wall.csv": "September 2028\nName,13,14,15\nKit,RD,D,D\nLou,RD,D,RD\n",
    "requests.csv": "Date,Name,SSR,Flight\n14/09/2028,Ada Quill,WCHR,NV21\n"
    "14/09/2028,Bo Marr,WCHS,NV22\n15/09/2028,Cy Dunn,BLND,NV22\n",
}


@pytest.fixture
def planned(user, tmp_path):
    day = open_day(day_folder(tmp_path / "clean")).project.day
    user.open(day, solved(day).plan, "Lists")


@pytest.fixture
def bare(user, tmp_path):
    """An airport with no lists."""
    folder = write_files(tmp_path / "airport", {name: BASE[name] for name in ("places", "travel_times")})
    user.open(open_day(folder).project.day, workspace="Lists")


def drop(user, path, text=None):
    if text:
        path.write_text(text, "utf-8")
    user.drop(path)
    return user.dialog(LoadDialog)


def enter(user, box, text):
    box.setFocus()
    user.type(box.lineEdit(), text)
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.settle()


def reopen_and_go_to_next_day(user, folder):
    user.paths.append(saved := folder / "thursday.gateside")
    user.keys("Ctrl+S")
    user.window.projects.open(saved)
    user.settle()
    user.keys("Ctrl+Alt+N")
    user.click(user.dialog(NextDayDialog).go)
    user.settle()
    user.settle()
    return saved


def lines(listed):
    return [listed.item(row).text() for row in range(listed.count())]


def load(user, dialog):
    assert dialog.replace.isEnabled(), dialog.summary.text()
    user.click(dialog.replace)
    user.activate()
    user.settle()
    return Read(user.document.day, "")


def test_an_unknown_gate_is_mended_by_enter_for_all_its_rows_and_merging_keeps_pins(user, planned, tmp_path):
    user.window.go_to("Day")
    user.session.selection.select(job="P1")
    user.keys("P")
    before = user.document.project
    dialog = drop(user, tmp_path / "export.csv", "Flight No;STA;Gate\nXA117;08:15;A3\nXC1;09:00;A3\n")
    assert dialog.settings.kind.currentData() == "flights" and dialog.problems.mend.text() == "Mend all 2"
    enter(user, dialog.problems.mend_with, "A10")
    assert dialog.isVisible() and user.document.project is before
    assert "scheduled 2026-03-14 08:05 → 2026-03-14 08:15" in dialog.changes.item(0).text()
    user.click(dialog.merge)
    assert [(one.flight, one.gate) for one in user.document.day.flights][::3] == [("XA117", "A10"), ("XC1", "A10")]
    assert user.document.project.plan == before.plan and any(leg.pinned for leg in before.plan.legs)
    user.document.undo_stack.undo()
    assert user.document.project == before


def test_merge_keeps_what_the_file_has_no_column_for_and_knows_a_rebooked_passenger(user, planned, tmp_path):
    estimate = user.document.day.flights[1].estimated
    user.click(drop(user, tmp_path / "gates.csv", "Flight,STA,Gate\n6E123,08:20,A1\n").merge)
    assert (user.document.day.flights[1].estimated, user.document.day.flights[1].gate) == (estimate, "A1")
    dialog = drop(user, tmp_path / "pax.csv", "Name,SSR,Flight\nZoë Müller,WCHR,6E123\nNew One,BLND,XA117\n")
    assert lines(dialog.changes)[0] == "Changed: Zoë Müller (P1) on XA117: inbound XA117 → 6E123"
    assert "New: New One (P4) on XA117" in lines(dialog.changes) and dialog.merge.isDefault()
    user.click(dialog.merge)
    assert [(one.id, one.size) for one in user.document.day.passengers] == [
        ("P1", 1.5),
        ("P2", None),
        ("P3", None),
        ("P4", None),
    ]


def test_an_ambiguous_date_is_asked_about_and_corrections_are_remembered(user, tmp_path):
    text = "Who,Kickoff,End\nAna,03/04/2026 07:00,13:00\n"
    for first_time in (True, False):
        user.open(Day(), workspace="Lists")
        dialog = drop(user, tmp_path / "roster.csv", text)
        assert dialog.replace.isEnabled() != first_time
        if first_time:
            user.choose(dialog.view.boxes[0], "worker")
            user.choose(dialog.view.boxes[1], "start")
            assert "day/month or month/day" in dialog.problems.lines.item(0).text()
            user.choose(dialog.settings.order, "mdy")
        user.click(dialog.replace)
        assert user.document.day.clock.stamp(user.document.day.shifts[0].start) == "2026-03-04 07:00"


def test_a_day_folder_with_an_ambiguous_date_gets_a_question(user, tmp_path):
    user.answers.append("Day first")
    files = {name: text.replace("2026-03-14", "03/04/2026") for name, text in FILES.items()}
    user.window.projects.open(day_folder(tmp_path, **files))
    user.settle()
    assert user.questions == ["Day or month first?"] and user.document.day.date.month == 4


def test_a_day_folder_with_no_dates_is_never_taken_as_todays(user, tmp_path):
    user.window.projects.open(
        write_files(tmp_path / "day", {name: text.replace("2028-09-14 ", "") for name, text in BASE.items()})
    )
    dialog = user.dialog(LoadDialog)
    assert not dialog.replace.isEnabled() and "Choose the date" in dialog.summary.text()
    enter(user, dialog.settings.date, "14 sep 2028")
    for _ in range(3):
        found = load(user, user.dialog(LoadDialog))
    assert (found.flights, found.passengers, found.shifts) == (FLIGHTS, PASSENGERS, SHIFTS)


@pytest.mark.parametrize(
    ("name", "title", "meant"),
    [("a.csv", "Thursday 14 September 2028\n", DAY), ("board 15.09.2028.csv", "", date(2028, 9, 15))],
)
def test_the_date_comes_from_the_title_or_the_files_name(user, bare, tmp_path, name, title, meant):
    dialog = drop(user, tmp_path / name, title + "Flight,STA,Gate\nNV21,10:00,K1\n")
    assert "--" not in " ".join([dialog.summary.text(), *lines(dialog.problems.lines)])
    assert load(user, dialog).day.date == meant
    dialog = drop(user, tmp_path / "b.csv", "Saturday 16 September\nFlight,STA,Gate\nNV21,10:00,K1\n")
    assert dialog.replace.isDefault() and load(user, dialog).day.date == date(2028, 9, 16)


def test_the_dialog_takes_the_direction_the_encoding_and_a_default_gate(user, bare, tmp_path):
    (tmp_path / "a.csv").write_bytes("Date,Flight,Time,Remarks\n2028-09-14,NV22,12:30,Łódź\n".encode("cp1250"))
    dialog = drop(user, tmp_path / "a.csv")
    assert not dialog.replace.isEnabled()
    user.choose(dialog.settings.direction, "departure")
    user.choose(dialog.settings.encoding, "windows-1250")
    user.choose(dialog.settings.default_gate, "K2")
    day = load(user, dialog).day
    assert (day.flights[0].direction, day.flights[0].status, day.rules.default_gates) == (
        "departure",
        "Łódź",
        {"*": "K2"},
    )
    assert user.window.lists.pages["flights"].model.index(0, 4).data() == "K2 (assumed)"


def test_the_planner_can_correct_the_shape_and_sees_the_reshaped_rows(user, bare, tmp_path):
    dialog = drop(
        user, tmp_path / "turns.csv", "Date,Flight,Time,Onward,Push,Gate\n2028-09-14,NV21,10:00,NV22,12:30,K1\n"
    )
    user.choose(dialog.view.boxes[3], "flight")
    user.choose(dialog.view.boxes[4], "scheduled")
    assert dialog.settings.shape.currentData() == "turnarounds"
    assert [dialog.read_rows.index(1, column).data() for column in range(3)] == ["NV22", "departure", "12:30"]
    user.choose(dialog.settings.shape, "rows")
    assert dialog.read_rows.rowCount() == 0


def test_both_sheets_of_a_workbook_load_together_and_struck_out_rows_can_be_left_out(user, bare, tmp_path):
    header = ["Date", "Flight", "Time", "Gate"]
    arrivals = [header, [DAY, "NV21", "10:00", "K1"], [DAY, struck("NV23"), "11:00", "K1"]]
    dialog = drop(
        user, workbook(tmp_path / "board.xlsx", Arrivals=arrivals, Departures=[header, [DAY, "NV22", "12:30", "K2"]])
    )
    assert "“NV23”: is struck out" in dialog.problems.lines.item(0).text() and dialog.read_rows.rowCount() == 3
    user.click(dialog.settings.hidden, TICK)
    user.settle()
    assert load(user, dialog).flights == FLIGHTS


def test_a_phrase_is_mapped_to_a_code_once(user, planned, tmp_path):
    for first_time in (True, False):
        dialog = drop(user, tmp_path / f"{first_time}.csv", "Name,Assistance,Flight\nIda,Travelling child,XA117\n")
        if first_time:
            assert dialog.problems.mend_with.currentText() == "UMNR"
            user.click(dialog.problems.mend)
            user.settle()
        assert load(user, dialog).day.passengers[0].codes == ("UMNR",)


@pytest.mark.parametrize(
    "order", [("board.csv", "wall.csv", "requests.csv"), ("requests.csv", "wall.csv", "board.csv")]
)
def test_a_months_files_give_one_day_in_any_order_and_then_the_next(user, bare, tmp_path, order):
    folder = write_files(tmp_path / "month", MONTH)
    for name in order:
        dialog = drop(user, folder / name)
        if name == order[0]:
            assert not dialog.replace.isEnabled() and dialog.settings.date.currentText() == ""
            enter(user, dialog.settings.date, "14/9/28")
        if name != "requests.csv":
            enter(user, dialog.problems.mend_with, "K2" if name == "board.csv" else "08:00-16:00")
        found = load(user, dialog)
    assert (found.flights, found.passengers, found.shifts) == (FLIGHTS, PASSENGERS, SHIFTS)
    user.keys("F5")
    user.settle()
    saved = reopen_and_go_to_next_day(user, tmp_path)
    found = Read(user.document.day, "")
    assert (found.flights[1], found.passengers, found.shifts) == (
        "NV22 D 12:30+1 K2",
        ["Cy Dunn BLND >NV22"],
        ["Kit 08:00+1-16:00+1"],
    )
    assert user.document.path is None and user.document.project.plan is None and load_project(saved).plan


def test_the_next_day_asks_for_files_that_do_not_have_it(user, tmp_path):
    user.window.projects.open(write_files(tmp_path / "day", BASE))
    user.settle()
    user.keys("Ctrl+Alt+N")
    dialog = user.dialog(NextDayDialog)
    flights, passengers, shifts, _ = dialog.lines
    assert dialog.lines[flights].text() == "✗ flights.csv: only for 2028-09-14"
    assert dialog.lines[passengers].text() == "✗ passengers.csv: no dates to go by"
    user.paths.append(write_files(tmp_path, {"new.csv": "Flight,STA,Gate\nNV21,09:00,K1\n"}) / "new.csv")
    user.click(dialog.choosers[flights])
    user.settle()
    user.click(dialog.repeats[shifts], TICK)
    user.click(dialog.go)
    found = load(user, user.dialog(LoadDialog))
    assert (found.flights, found.passengers, found.shifts[0]) == (["NV21 A 09:00+1 K1"], [], "Kit 08:00+1-16:00+1")


def test_lists_loaded_before_any_drawing_lead_to_the_drawing(user, tmp_path):
    user.open(Day(), workspace="Day")
    for name in ("flights", "passengers", "shifts"):
        user.paths.append(write_files(tmp_path, BASE) / f"{name}.csv")
        user.window.go_to("Day")
        user.keys("Ctrl+L")
        load(user, user.dialog(LoadDialog))
    user.keys("F5")
    user.settle()
    assert user.document.project.plan is None and "no airport" in user.window.status.text()
    assert not user.window.day.line.isVisible() and user.window.date.text() == "Thu 14 Sep 2028"


def test_the_published_sfo_flights_load_through_the_dialog(user):
    user.open(Day(), workspace="Lists")
    dialog = drop(user, shared("inputs", "sfo-flights-as-published.csv"))
    user.choose(dialog.settings.zone, "America/Los_Angeles")
    user.click(dialog.settings.join, TICK)
    user.settle()
    day = load(user, dialog).day
    assert len(day.flights) == 1095 and day.clock.stamp(day.flights[0].scheduled) == "2024-12-22 11:16"


def test_a_year_of_departures_needs_only_a_date(user, bare):
    dialog = drop(user, shared("inputs", "published", "bts-departures.csv"))
    enter(user, dialog.settings.date, "2 Jan 2022")
    assert [one.flight for one in load(user, dialog).day.flights][:2] == ["DL1736", "DL2151"]


def test_a_day_is_planned_from_hong_kongs_board_a_roster_grid_and_a_request_list(user, tmp_path):
    board = shared("inputs", "published", "hkg-board.csv")
    with board.open() as file:
        gates = sorted({row["Gate"] for row in csv.DictReader(file)} - {""})
    kinds = {"Hall": "entrance", "Belts": "exit", "Lounge": "lounge"} | dict.fromkeys(gates, "gate")
    user.open(Day(table(kinds, [("Lounge", place, 4) for place in kinds if place != "Lounge"])), workspace="Lists")
    files = {
        "wall.csv": "October 2025\nName,16,17,18\nMei,OFF,E,E\nWai,E,L,OFF\n\nKey\nE,04:00-12:00\nL,16:00-24:00\n",
        "requests.csv": "Name,SSR,Flight\nAda,WCHR,BA 4134\nBo,WCHS,LH7015\n",
    }
    user.drop(board, *(write_files(tmp_path, files) / name for name in files))
    user.choose(user.dialog(LoadDialog).settings.default_gate, "1")
    for _ in range(3):
        load(user, user.dialog(LoadDialog))
    user.keys("F5")
    user.settle()
    assert user.window.day.line.headline.text() == "All 2 passengers served"


def test_ones_own_lists_take_the_place_of_a_generated_day(user, tmp_path):
    user.open(generate_day(ready_drawn("logan-a"), 60, 0), workspace="Lists")
    gate = user.document.day.flights[0].gate
    files = {
        "arrivals.csv": f"Flight,STA,Gate\nNV21,2028-09-14 10:00,{gate}\n",
        "departures.csv": f"Flight,STD,Gate\nNV22,2028-09-14 12:30,{gate}\n",
        "staff.csv": BASE["shifts"],
        "prm.csv": BASE["passengers"],
    }
    pressed = []
    for name, text in files.items():
        dialog = drop(user, tmp_path / name, text)
        (usual,) = (one for one in (dialog.merge, dialog.replace) if one.isDefault())
        pressed.append(usual.text())
        user.click(usual)
        user.activate()
        user.settle()
    found = Read(user.document.day, "")
    assert pressed == ["Replace", "Merge", "Replace", "Replace"] and user.document.project.date == DAY
    assert (found.shifts, found.passengers, len(found.flights)) == (SHIFTS, PASSENGERS, 2)


def test_an_unread_sheet_and_a_request_written_as_a_note_need_a_look(user, planned, tmp_path):
    header = ["Name", "SSR", "Flight"]
    first = [header, ["Ada Quill", "WCHR", "XA117"], ["Mrs Holt rang about a chair on XA117"]]
    dialog = drop(user, workbook(tmp_path / "by airline.xlsx", Alpha=first, Beta=[header, ["Bo", "WCHS", "XA117"]]))
    unread, note = lines(dialog.problems.lines)
    assert unread.startswith("⚠") and "are not read: “Beta”; to read it too" in unread
    assert note.startswith("⚠") and "Mrs Holt" in note and dialog.problems.isVisible()


def test_revised_files_take_rows_off_the_day_and_the_next_day_merges_them_again(user, bare, tmp_path):
    def bring(name, text):
        dialog = drop(user, tmp_path / name, text)
        if not dialog.outcome.when.date:
            enter(user, dialog.settings.date, "2028-09-14")
        words = dialog.summary.text()
        user.click(dialog.merge if dialog.merge.isVisible() else dialog.replace)
        user.settle()
        return words

    def day():
        found = Read(user.document.day, "")
        return found.passengers, found.shifts

    wall = "Name,14/09/2028,15/09/2028\nKit,8-16,8-16\nLou,{0},{0}\n"
    requests = "Date,Name,SSR,Flight,Notes\n14/09/2028,Ada,WCHR,NV21,{}\n{}/09/2028,Bo,WCHS,NV22,\n"
    requests += "15/09/2028,Cy,BLND,NV22,\n"
    bring("board.csv", MONTH["board.csv"].replace("Pier 2", "K2"))
    bring("wall.csv", wall.format("8-16"))
    bring("requests.csv", requests.format("cancelled", 14))
    assert day() == (["Ada WCHR NV21> cancelled", "Bo WCHS >NV22"], SHIFTS)
    assert "0 changed, 1 taken off" in bring("wall v2.csv", wall.format("SICK"))
    assert "1 changed, 1 taken off" in bring("requests v2.csv", requests.format("", 15))
    assert day() == (["Ada WCHR NV21>"], SHIFTS[:1])
    reopen_and_go_to_next_day(user, tmp_path)
    assert day() == (["Cy BLND >NV22", "Bo WCHS >NV22"], ["Kit 08:00+1-16:00+1"])
