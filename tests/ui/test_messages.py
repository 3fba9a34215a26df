from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication

from planner.model.lists import Passenger
from tests.days import at, day_of, shift, solved, two_floors
from tests.messages import FLIGHTS, message
from ui.loading.messages import MessagesDialog

TYPED = Passenger("A", "Ida Voss", ("WCHR",), "QZ11")
PALS = message("PAL", "1VOSS/IDAMRS .R/WCHS", "what?") + message(
    "PAL", "1<B>LUND/OLE", "1ROTH/EVA .R/BLND", flight="QZ22"
)


def lines_of(dialog):
    return [dialog.lines.item(row).text() for row in range(dialog.lines.count())]


def test_pasted_messages_are_previewed_and_applied_as_one_step(user):
    user.open(day_of(*FLIGHTS, TYPED, airport=two_floors()), workspace="Lists")
    QApplication.clipboard().setText(PALS)
    user.keys("Ctrl+V")
    dialog = user.dialog(MessagesDialog)
    user.settle()
    assert dialog.code.text() == "GSX" and dialog.headline.text() == "2 messages. Passengers: 1 added."
    assert lines_of(dialog)[1:3] == ["Pasted text, line 5: what?", "Pasted text, line 10: 1<B>LUND/OLE"]
    assert "Eva Roth (P1) on QZ22, BLND" in lines_of(dialog) and user.document.day.passengers == (TYPED,)
    clash = dialog.lines.findItems("WCHR → WCHS", Qt.MatchFlag.MatchContains)[0]
    box = dialog.lines.visualItemRect(clash)
    user.click(dialog.lines.viewport(), QPointF(box.left() + 10, box.center().y()))
    user.settle()
    user.click(dialog.apply)
    user.settle()
    day = user.document.day
    assert [one.codes for one in day.passengers] == [("WCHS",), ("BLND",)] and day.rules.airport_code == "GSX"
    user.activate()
    user.keys("Ctrl+V")
    dialog = user.dialog(MessagesDialog)
    assert "all read before" in dialog.headline.text() and not dialog.apply.isEnabled()
    assert user.document.undo_stack.count() == 1


def test_a_folder_dropped_during_the_day_is_news_and_is_planned(user, tmp_path):
    day = day_of(*FLIGHTS, TYPED, shift("Ana"), airport=two_floors(), airport_code="GSX")
    user.open(day, solved(day).plan)
    user.document.move_now(at("08:30"))
    (tmp_path / "late.txt").write_text(message("CAL", "ADD", "1ROTH/EVA .R/WCHR", flight="QZ33"))
    user.drop(tmp_path)
    user.click(user.dialog(MessagesDialog).apply)
    user.qtbot.waitUntil(lambda: bool(user.document.project.log))
    user.settle()
    assert user.document.day.passengers[1].notified == at("08:30") and not user.document.scene.verdict.undone
    assert "Eva Roth" in user.document.project.log[-1].cause
