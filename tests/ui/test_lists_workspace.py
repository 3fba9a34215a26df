import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtPdf import QPdfDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.importers.day_folder import open_day
from planner.model.rules import Rules
from tests.days import day_folder, solved
from tests.ui.user import NO_BUTTON, NO_KEY
from ui.loading.dialog import LoadDialog


@pytest.fixture
def lists(user, tmp_path):
    day = open_day(day_folder(tmp_path / "clean")).project.day
    user.open(day, solved(day).plan, "Lists")
    return user.window.lists


def test_typing_adding_deleting_sorting_filtering_and_pasting(user, lists):
    page = lists.pages["passengers"]
    lists.tabs.setCurrentWidget(page)
    page.view.setFocus()
    page.view.setCurrentIndex(page.model.index(0, 1))
    user.keys("F2")
    user.type(QApplication.focusWidget(), "=1+1")
    user.keys("Return")
    assert user.document.day.passengers[0].name == "=1+1"
    assert not page.model.setData(page.model.index(0, 9), "soon") and "“soon”" in lists.notice.words.text()
    assert not page.model.setData(page.model.index(0, 0), "P2") and "in the list already" in lists.notice.words.text()
    user.keys("Ins")
    QApplication.clipboard().setText("P8\tEight\twchr\txa 117\nP9\tNine\tBLND\t6E123\n")
    user.keys("Ctrl+V")
    assert [(one.id, one.inbound) for one in user.document.day.passengers[3:]] == [("P8", "XA117"), ("P9", "6E123")]
    page.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    user.type(lists.filter, "6e123")
    assert [page.model.index(row, 0).data() for row in range(page.model.rowCount() - 1)] == ["P9", "P2"]
    page.view.selectRow(0)
    page.view.setFocus()
    user.keys("Del")
    assert [one.id for one in user.document.day.passengers] == ["P1", "P2", "P3", "P8"]


def page_of(lists, name, row=0, column=0):
    page = lists.pages[name]
    lists.tabs.setCurrentWidget(page)
    page.view.setFocus()
    page.view.setCurrentIndex(page.model.index(row, column))
    return page


def hours(user):
    day = user.document.day
    return [f"{one.worker} {day.clock.span(one.start, one.end)}" for one in day.shifts]


def test_a_new_row_is_typed_with_tab_and_enter_as_in_a_spreadsheet(user, lists):
    page = page_of(lists, "shifts")
    user.keys("Ins")
    user.write("Cleo\t06:00\t20:00\rDev\t22:00\t0600\r")
    assert hours(user)[2:] == ["Cleo 06:00–20:00", "Dev 22:00–06:00"] and not lists.notice.isVisible()
    assert (page.view.currentIndex().row(), page.view.currentIndex().column()) == (4, 0)
    assert {user.document.day.clock.date_of(one.start) for one in user.document.day.shifts} == {user.document.day.date}


def test_typing_replaces_a_cell_that_has_a_pick_list(user, lists):
    page_of(lists, "flights", 0, 4)
    user.write("a10\r")
    assert user.document.day.flights[0].gate == "A10"


def test_refused_text_stays_in_its_cell_and_its_error_outlasts_other_edits(user, lists):
    page = page_of(lists, "shifts", 0, 1)
    user.write("soon\t")
    assert QApplication.focusWidget().text() == "soon" and "“soon”" in lists.notice.words.text()
    user.keys("Escape", "Down", "Left")
    user.write("Bea\r")
    assert hours(user)[1] == "Bea 07:00–13:00" and lists.notice.isVisible()
    page.view.setCurrentIndex(page.model.index(0, 1))
    user.write("7\r")
    assert hours(user)[0] == "Ana 07:00–13:00" and not lists.notice.isVisible()


def test_a_time_that_is_not_known_yet_says_so(user, lists):
    page_of(lists, "flights", 0, 2)
    user.write("TBC\r")
    assert "“TBC”: is not known yet" in lists.notice.words.text()


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.keys("Ctrl+V")
    user.settle()


def test_pasted_rows_with_no_header_are_added_and_overwrite_nothing_unless_asked(user, lists):
    page_of(lists, "shifts")
    paste(user, "Cleo\t06:00\t14:00\nDev\t14:00\t22:00\n")
    assert [line.split()[0] for line in hours(user)] == ["Ana", "Björn", "Cleo", "Dev"]
    user.click(lists.notice.offers[0])
    assert hours(user) == ["Cleo 06:00–14:00", "Dev 14:00–22:00"]


@pytest.mark.parametrize("header", ["", "Name\tSSR\tFlight\n"], ids=["no header", "header"])
def test_rows_pasted_from_another_list_are_merged_by_enter(user, lists, header):
    page_of(lists, "passengers", 0, 1)
    paste(user, header + "Ida Roe\tWCHS\tXA117\nJo Poe\tBLND\tXA204\n")
    QTest.keyClick(user.dialog(LoadDialog), Qt.Key.Key_Return)
    people = [(one.id, one.name, one.inbound, one.outbound) for one in user.document.day.passengers]
    assert people[2:] == [
        ("P3", "Mei Tanaka", "", "XA204"),
        ("P4", "Ida Roe", "XA117", ""),
        ("P5", "Jo Poe", "", "XA204"),
    ]


def test_a_pasted_column_keeps_its_blanks_and_cut_and_fill_down_work(user, lists):
    page_of(lists, "flights", 0, 3)
    paste(user, "08:15\n\n10:55\n")
    clock = user.document.day.clock
    assert [one.estimated and clock.hhmm(one.estimated) for one in user.document.day.flights] == [
        "08:15",
        None,
        "10:55",
    ]
    user.keys("Right", "Shift+Down", "Shift+Down", "Ctrl+D")
    assert [one.gate for one in user.document.day.flights] == ["A1"] * 3
    user.keys("Ctrl+X")
    assert {one.gate for one in user.document.day.flights} == {""} and QApplication.clipboard().text().split() == [
        "A1"
    ] * 3


def test_the_problem_column_is_in_view_on_a_small_screen_and_only_where_there_is_one(user, lists):
    page = page_of(lists, "passengers", 0, 3)
    assert not page.faults.isVisible()
    user.write("XA999\r")
    index = page.model.index(0, len(page.model.columns))
    right = page.faults.viewport().mapTo(user.window, page.faults.visualRect(index).topRight()).x()
    assert page.faults.isVisible() and 1000 < right <= 1366 and "XA999 is not among" in index.data()


def test_the_wheel_scrolls_the_rules_and_changes_no_value(user, lists):
    lists.tabs.setCurrentIndex(4)
    user.settle()
    before = user.document.day.rules
    for field in (lists.rules.fields["late_cost"], lists.rules.fields["care"]):
        field.setFocus()
        spot = field.mapTo(user.window, field.rect().center())
        QTest.wheelEvent(user.window.windowHandle(), QPointF(spot), QPoint(0, -120))
        turn = QWheelEvent(
            QPointF(5, 5), QPointF(), QPoint(), QPoint(0, -120), NO_BUTTON, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False
        )
        QApplication.sendEvent(field, turn)
    assert user.document.day.rules == before


def test_a_cell_offers_the_airports_places(user, lists):
    view = lists.pages["flights"].view
    view.edit(view.model().index(0, 4))
    box = view.indexWidget(view.model().index(0, 4))
    assert [box.itemText(index) for index in range(box.count())] == ["", "A1", "A1B", "A10"]


def test_the_form_edits_every_rule(user, lists):
    lists.tabs.setCurrentIndex(4)
    form, clocks = lists.rules, user.document.day.clock.stamp(user.document.day.flights[0].scheduled)
    elsewhere = {"airport_code", "codes", "targets", "prices", "default_gates"}
    assert form.fields.keys() | elsewhere == set(Rules.__struct_fields__)
    user.type(form.fields["max_wait_arriving"], "25\r")
    user.type(form.codes["WCHS", "crew"], "2\r")
    user.type(form.targets.fields[0, "minutes"], "7\r")
    user.choose(form.fields["timezone"], "Asia/Tokyo")
    user.choose(form.default_gates.boxes["*"], "A10")
    user.click(form.default_gates.add)
    user.fill_in(Airline_code="xa")
    user.fill_in()  # the gates that the airline uses are ticked
    user.type(form.code, "hub\r")
    day = user.document.day
    assert day.rules.airport_code == "HUB"
    assert (day.rules.max_wait_arriving, day.rules.codes["WCHS"].crew) == (25, 2)
    assert [one.minutes for one in day.rules.targets if one.group == "arriving"] == [7, 10, 20]
    assert day.clock.stamp(day.flights[0].scheduled) == clocks
    used = {one.gate for one in day.flights if one.flight.startswith("XA")}
    assert day.rules.default_gates["*"] == "A10" and set(day.rules.default_gates["XA"]) == used


def pdf_text(path):
    document = QPdfDocument()
    document.load(str(path))
    return [document.getAllText(page).text() for page in range(document.pageCount())]


def test_duty_sheets_show_names_as_typed_or_leave_them_out(user, lists, tmp_path):
    model, exporter = lists.pages["passengers"].model, user.window.exporter
    model.setData(model.index(0, 1), "<b>Ann")
    for hidden in (False, True):
        exporter.no_names.setChecked(hidden)
        user.paths.append(tmp_path / "duties.pdf")
        user.answers.append("Export it marked")
        exporter.exports["duties"].trigger()
        user.settle()
        pages = pdf_text(tmp_path / "duties.pdf")
        assert len(pages) == 2 and ("<b>Ann" in "".join(pages)) != hidden and "P1" in "".join(pages)


def test_every_export_is_written_and_a_failed_one_says_so(user, lists, tmp_path):
    for name, export in user.window.exporter.exports.items():
        user.paths.append(tmp_path / name)
        export.trigger()
        user.settle()
    assert "All 3 passengers served" in pdf_text(tmp_path / "report")[0] and "Björn" in pdf_text(tmp_path / "gantt")[0]
    assert open_day(tmp_path / "day").project.day == user.document.day
    user.paths.append(tmp_path / "missing" / "results.xlsx")
    user.window.exporter.exports["workbook"].trigger()
    assert "results.xlsx could not be written" in user.told()


def test_shift_does_not_make_enter_forget_where_the_tabbing_began(user, lists):
    page = page_of(lists, "shifts", 0, 0)
    user.keys("Tab")
    QTest.keyClick(page.view, Qt.Key.Key_Shift)
    user.keys("Return")
    assert (page.view.currentIndex().row(), page.view.currentIndex().column()) == (1, 0)


def test_ctrl_enter_fills_the_selection_with_what_is_being_typed(user, lists):
    page_of(lists, "passengers", 0, 1)
    user.keys("Shift+Down")
    user.write("Guest")
    user.keys("Ctrl+Return")
    assert [one.name for one in user.document.day.passengers[:2]] == ["Guest", "Guest"]
    assert lists.isVisible() and user.document.project.out_of_date
