import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtPdf import QPdfDocument
from PySide6.QtWidgets import QApplication

from planner.files.day_folder import open_day
from planner.model.day import Day
from planner.model.rules import Rules
from tests.days import FILES, day_folder, shared, solved
from ui.loading.dialog import LoadDialog


@pytest.fixture
def lists(user, tmp_path):
    day = open_day(day_folder(tmp_path / "clean")).project.day
    user.open(day, solved(day).plan, "Lists")
    return user.window.lists


def drop(user, path, text=None):
    if text:
        path.write_text(text)
    user.drop(path)
    return user.dialog(LoadDialog)


def choose(user, box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())
    user.settle()


def test_an_unknown_gate_is_mended_for_all_its_rows_and_merging_keeps_pins(user, lists, tmp_path):
    user.window.go_to("Day")
    user.session.selection.select(job="P1")
    user.keys("P")
    before = user.document.project
    dialog = drop(user, tmp_path / "export.csv", "Flight No;STA;Gate\nXA117;08:15;A3\nXC1;09:00;A3\n")
    assert dialog.kind.currentData() == "flights" and dialog.mend.text() == "Mend all 2"
    user.click(dialog.mend)
    user.settle()
    assert (
        dialog.problems.count() == 0
        and "scheduled 2026-03-14 08:05 → 2026-03-14 08:15" in dialog.changes.item(0).text()
    )
    user.click(dialog.merge)
    assert [(one.flight, one.gate) for one in user.document.day.flights][::3] == [("XA117", "A1"), ("XC1", "A1")]
    assert user.document.project.plan == before.plan and any(leg.pinned for leg in before.plan.legs)
    user.document.undo_stack.undo()
    assert user.document.project == before


def test_an_ambiguous_date_is_asked_about_and_corrections_are_remembered(user, tmp_path):
    text = "Who,Begins,End\nAna,03/04/2026 07:00,13:00\n"
    for first_time in (True, False):
        user.open(Day(), workspace="Lists")
        dialog = drop(user, tmp_path / "roster.csv", text)
        assert dialog.replace.isEnabled() != first_time
        if first_time:
            choose(user, dialog.mappings[0], "worker")
            choose(user, dialog.mappings[1], "start")
            assert "day/month or month/day" in dialog.problems.item(0).text()
            choose(user, dialog.order, "mdy")
        user.click(dialog.replace)
        assert user.document.day.clock.stamp(user.document.day.shifts[0].start) == "2026-03-04 07:00"


def test_a_day_folder_with_an_ambiguous_date_gets_a_question(user, tmp_path):
    user.answers.append("Day first")
    user.window.projects.open(
        day_folder(tmp_path, **{name: text.replace("2026-03-14", "03/04/2026") for name, text in FILES.items()})
    )
    user.settle()
    assert user.questions == ["Day or month first?"] and user.document.day.date.month == 4


def test_the_published_sfo_flights_load_through_the_dialog(user):
    user.open(Day(), workspace="Lists")
    dialog = drop(user, shared("inputs", "sfo-flights-as-published.csv"))
    choose(user, dialog.zone, "America/Los_Angeles")
    user.click(dialog.join, QPointF(8, 8))
    user.settle()
    user.click(dialog.replace)
    day = user.document.day
    assert len(day.flights) == 1095 and day.clock.stamp(day.flights[0].scheduled) == "2024-12-22 11:16"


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
    assert [page.model.index(row, 0).data() for row in range(page.model.rowCount())] == ["P9", "P2"]
    page.view.selectRow(0)
    page.view.setFocus()
    user.keys("Del")
    assert [one.id for one in user.document.day.passengers] == ["P1", "P2", "P3", "P8"]


def test_a_cell_offers_the_airports_places(user, lists):
    view = lists.pages["flights"].view
    view.edit(view.model().index(0, 4))
    box = view.indexWidget(view.model().index(0, 4))
    assert [box.itemText(index) for index in range(box.count())] == ["", "A1", "A1B", "A10"]


def test_the_form_edits_every_rule(user, lists):
    lists.tabs.setCurrentIndex(4)
    form, clocks = lists.rules, user.document.day.clock.stamp(user.document.day.flights[0].scheduled)
    assert form.fields.keys() | {"codes", "service", "prices"} == set(Rules.__struct_fields__)
    user.type(form.fields["max_wait_arriving"], "25\r")
    user.type(form.codes["WCHS", "crew"], "2\r")
    user.type(form.service["arriving", 0], "7\r")
    choose(user, form.fields["timezone"], "Asia/Tokyo")
    day = user.document.day
    assert (day.rules.max_wait_arriving, day.rules.codes["WCHS"].crew, day.rules.service.arriving) == (
        25,
        2,
        (7, 10, 20),
    )
    assert day.clock.stamp(day.flights[0].scheduled) == clocks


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
