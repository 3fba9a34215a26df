"""The window on Windows and macOS, whose documented behaviour is put in by hand."""

import ast
import os
import sys
import threading
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent, QFontDatabase, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication

from planner.importers.day_folder import write_day
from planner.storage import atomic
from planner.storage.folders import settings_folder
from planner.storage.project import Project, save_project
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import random_day, solved
from tests.office import everything_in, open_in_excel, share_refuses
from ui import application, command
from ui.common import dialogs, icons, theme
from ui.common.settings import settings
from ui.common.widgets import actions_in
from ui.shell import recent

ROOT = Path(__file__).parents[2]


def test_a_share_that_refuses_stops_nothing_and_its_files_stay_recent(user, tmp_path, monkeypatch):
    shared, gone = tmp_path / "share" / "a.gateside", tmp_path / "gone.gateside"
    settings().setValue("recent", f"{shared}\n{gone}")
    share_refuses(monkeypatch, shared.parent)
    user.start_window()
    user.settle()
    assert user.window.projects.recent.paths() == [shared]
    for name in ("a.gateside", "flights.csv", "day"):
        user.drop(shared.with_name(name))
        assert f"{name}: cannot be read: Permission denied" in user.told()
    save_project(own := tmp_path / "own.gateside", Project(random_day(1)))
    user.drop(own)
    user.settle()
    assert settings().value("recent").splitlines() == [str(own), str(shared), str(gone)]


def test_the_window_does_not_wait_for_a_share_that_is_silent(user, monkeypatch):
    answered = threading.Event()
    monkeypatch.setattr(recent, "is_gone", lambda _: answered.wait(60))
    settings().setValue("recent", "silent.gateside")
    user.start_window()
    assert user.window.projects.recent.paths() == [Path("silent.gateside")]
    answered.set()
    user.settle()
    assert user.window.projects.recent.paths() == []


def test_an_export_asks_before_replacing_lists_and_names_one_that_is_open_in_excel(user, tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "_PAUSES", ())
    write_day(tmp_path, random_day(1))
    before = everything_in(tmp_path)
    user.open(random_day(1, passengers=2))
    open_in_excel(monkeypatch, tmp_path / "passengers.csv", only_just=True)
    for answer in ("Cancel", "Replace them"):
        user.paths.append(tmp_path)
        user.answers.append(answer)
        user.window.exporter.exports["day"].trigger()
    assert user.questions == ["Replace these files?"] * 2
    assert "passengers.csv could not be written: it is open in another program, such as Excel" in user.told()
    assert user.window.status.text() == "Nothing was exported" and everything_in(tmp_path) == before


@pytest.mark.parametrize("lock", [b"", b"\0" * 40, b"1\ngateside\nthe-old-name-of-this-computer\n"])
def test_a_lock_that_nobody_holds_hides_no_unsaved_work(user, lock):
    (folder := settings_folder() / "autosave").mkdir()
    save_project(folder / "a.gateside", Project(random_day(7)))
    (folder / "a.lock").write_bytes(lock)
    user.answers.append("Recover")
    assert user.window.projects.offer_recovery()
    user.settle()
    assert user.document.day == random_day(7)


def test_a_study_whose_processes_die_says_so(user):
    user.open(random_day(1), workspace="Staffing")
    user.window.staffing.roster.start(lambda runner: runner.map(os._exit, [(9,)]))
    assert "short of memory" in user.told()


def enabled_in_menus(window):
    return [one for menu in window.menus for one in actions_in(menu) if one.isEnabled()]


def press_on_a_mac(user, keys):
    """The widget with the focus may claim a key. Else the first enabled item of the menu bar that has it fires."""
    key = QKeySequence(keys)[0]
    claim = QKeyEvent(QEvent.Type.ShortcutOverride, key.key(), key.keyboardModifiers())
    claim.ignore()
    focus = QApplication.focusWidget()
    QApplication.sendEvent(focus, claim)
    items = [one for one in enabled_in_menus(user.window) if QKeySequence(keys) in one.shortcuts()]
    if items and not claim.isAccepted():
        items[0].trigger()
    else:
        user.keys(keys)
    user.settle()


def test_no_key_has_two_enabled_items_and_each_item_comes_back_as_it_was(user):
    window, day = user.window, random_day(2)
    own = {one: {*list(actions_in(one.menu))[1:]} for one in window.workspaces}
    anywhere = {window.airport.import_map, window.lists.load, window.lists.messages, window.day.events.replan}
    assert set().union(*own.values()) & {*enabled_in_menus(window)} <= anywhere
    user.open(day, solved(day, "insertion").plan)
    first = enabled_in_menus(window)
    for shown in (*window.workspaces, window.day):
        shown.menu.actions()[0].trigger()
        assert shown.isVisible()
        enabled = enabled_in_menus(window)
        assert max(Counter(keys.toString() for one in enabled for keys in one.shortcuts()).values()) == 1
        assert [one for one in own if (own[one] - anywhere) & {*enabled}] == [shown]
    assert enabled == first


def test_on_a_mac_zooming_out_deletes_no_rows_and_the_arrows_stay_with_the_chart(user):
    day, window = generate_day(ready_drawn("line"), 10, 1), user.window
    user.open(day, solved(day, "insertion").plan, "Lists")
    window.lists.pages["flights"].view.selectRow(0)
    user.keys("Ctrl+3")
    window.day.gantt.chart.setFocus()
    time = user.session.playback.time
    for keys in ("Ctrl+-", "Right"):
        press_on_a_mac(user, keys)
    assert user.document.day == day and user.session.playback.time == time
    window.day.map.setFocus()
    press_on_a_mac(user, "Right")
    assert user.session.playback.time == time + 1


def test_icons_load_no_font_and_every_one_is_drawn_and_used(user, monkeypatch):
    for name in ("addApplicationFont", "addApplicationFontFromData"):
        monkeypatch.setattr(QFontDatabase, name, lambda *_: pytest.fail("Windows may block this"))
    user.start_window()
    sources = [ast.parse(path.read_text("utf-8")) for path in (ROOT / "ui").rglob("*.py")]
    texts = {node.value for tree in sources for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    assert icons.outlines().keys() <= texts and "qtawesome" not in sys.modules
    for name in icons.outlines():
        for mode, colour in ((QIcon.Mode.Normal, theme.current().text), (QIcon.Mode.Disabled, theme.current().rest)):
            image = icons.icon(name).pixmap(24, mode).toImage()
            pixels = (image.pixelColor(x, y) for x in range(24) for y in range(24))
            assert any(one.alpha() > 200 and abs(one.red() - theme.colour(colour).red()) < 4 for one in pixels), name


def test_without_a_console_the_window_itself_gets_a_path_that_is_missing(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["gateside-window", "gone.gateside"])
    monkeypatch.setattr(application, "run_window", lambda path: path)
    assert command.windowed() == Path("gone.gateside")


def test_a_fault_before_the_window_is_up_is_told_in_a_box(user, monkeypatch):
    monkeypatch.setattr(application, "MainWindow", lambda: {}["Zoë"])
    assert application.run_window(None) == 3 and user.questions == ["Gateside cannot start"]
    assert "KeyError" in (settings_folder() / "errors.log").read_text()


def test_a_project_that_is_double_clicked_on_a_mac_is_passed_on(qapp, qtbot, tmp_path):
    with qtbot.waitSignal(qapp.file_opened) as opened:
        QApplication.sendEvent(qapp, QFileOpenEvent(str(tmp_path / "a.gateside")))
    assert opened.args == [tmp_path / "a.gateside"]


def test_an_export_is_offered_a_name_with_the_date(user, monkeypatch):
    day, offered = random_day(2), []
    user.open(day, solved(day, "insertion").plan)
    monkeypatch.setattr(dialogs, "ask_save", lambda *asked: offered.append(asked[-1]))
    user.keys("Ctrl+P")
    assert offered == [f"duty-sheets-{day.date}.pdf"]
