"""Whatever goes wrong, saved work is not lost."""

import errno
import gc
import os
import random
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QWidget,
)

from planner.storage.folders import settings_folder
from planner.storage.project import Project, load_project, save_project
from planner.storage.ready_drawn import ready_drawn
from planner.storage.shipped import AIRPORT_TITLES
from planner.studies.generated_day import generate_day
from tests.days import random_day, solved
from tests.depth import cases
from ui.application import report_fault
from ui.common.background import Background, wait_for_all
from ui.common.tables import TextTable
from ui.results.plot import Plot
from ui.shell.help import shortcut_rows
from ui.studies.finding_view import FindingView

DIES_WHILE_SOLVING = """
import os
from planner.storage.project import Project
from tests.days import random_day
from ui.application import MainWindow, start_application
from ui.common.background import wait_for_all
application, window = start_application(), MainWindow()
window.document.open(Project(), "Work")
window.document.edit("Edit", Project(random_day(7)))
window.projects.autosave.save()
wait_for_all(30)
window.session.plan()
os.kill(os.getpid(), 9)
"""
DIES_WHILE_SAVING = """
import os, pathlib, sys
from planner.storage.project import Project, save_project
os.fsync = lambda _: os.kill(os.getpid(), 9)
save_project(pathlib.Path(sys.argv[1]), Project())
"""


def killed(code, *words):
    assert subprocess.run([sys.executable, "-c", code, *words], cwd=Path(__file__).parents[2]).returncode != 0


def test_work_lost_to_a_kill_is_offered_until_it_is_answered(user):
    killed(DIES_WHILE_SOLVING)
    assert not user.window.projects.offer_recovery()
    user.start_window()
    user.answers.append("Recover")
    assert user.window.projects.offer_recovery()
    user.settle()
    assert user.questions == ["Recover unsaved work?"] * 2
    assert user.document.day == random_day(7) and not user.document.undo_stack.isClean()
    user.start_window()
    assert not user.window.projects.offer_recovery() and len(user.questions) == 2


def test_a_kill_while_saving_leaves_the_saved_project_whole(tmp_path):
    save_project(tmp_path / "a.gateside", Project(random_day(1)))
    killed(DIES_WHILE_SAVING, str(tmp_path / "a.gateside"))
    assert load_project(tmp_path / "a.gateside").day == random_day(1)


def opened(user, path):
    user.window.projects.open(path)
    user.settle()
    user.document.edit_day("Edit", tasks=())


def test_a_second_window_never_saves_over_the_first_ones_work(user, tmp_path):
    save_project(path := tmp_path / "a.gateside", Project(random_day(1)))
    opened(user, path)
    first = user.window
    user.start_window()
    opened(user, path)
    user.document.edit_day("Edit", shifts=())
    assert first.projects.save() and not user.window.projects.save()
    assert user.questions == ["The file has changed"] and load_project(path) == first.document.project


@pytest.mark.parametrize(("call", "cause"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS), ("open", errno.EACCES)])
def test_a_full_disk_or_a_read_only_folder_is_told_and_the_window_stays(user, tmp_path, monkeypatch, call, cause):
    def refuse(*_, **__):
        raise OSError(cause, os.strerror(cause))

    save_project(path := tmp_path / "a.gateside", Project(random_day(1)))
    opened(user, path)
    user.answers.append("Save")
    with monkeypatch.context() as broken:
        broken.setattr(os, call, refuse)
        assert not user.window.close()
    assert "Not saved" in user.told() and load_project(path).day.tasks and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("leave", ["quit", "open another"])
def test_leaving_while_the_solver_runs_ends_it_and_its_plan_never_lands(user, leave):
    user.open(generate_day(ready_drawn("hub"), 200, 1))
    user.session.planning.seconds = 600
    user.keys("F5")
    user.qtbot.waitUntil(lambda: user.document.previewing, timeout=120_000)
    if leave == "quit":
        assert user.window.close()
    else:
        user.open(random_day(2))
    assert wait_for_all(30)
    user.settle()
    assert user.document.project.plan is None


def test_a_truncated_project_gets_a_message_and_the_open_one_stays(user, tmp_path):
    user.open(random_day(2))
    save_project(path := tmp_path / "a.gateside", Project(random_day(1)))
    path.write_bytes(path.read_bytes()[:900])
    user.window.projects.open(path)
    assert "a.gateside: is damaged" in user.told() and user.document.day == random_day(2)


def test_an_unexpected_error_shows_a_plain_dialog_keeps_the_work_and_logs_no_details(user):
    user.open(random_day(2))
    user.document.edit_day("Edit", tasks=())
    try:
        raise KeyError("Zoë Müller WCHC")
    except KeyError as error:
        report_fault(user.window, error)
    assert "Your work is still open" in (told := user.told())
    assert "Zoë" not in told + (settings_folder() / "errors.log").read_text()
    assert load_project(user.window.projects.autosave.path) == user.document.project


def test_every_control_has_a_name_and_help_lists_the_shortcuts(user):
    user.open(random_day(2), workspace="Lists")
    user.window.lists.tabs.setCurrentIndex(4)
    kinds = (QAbstractButton, QComboBox, QLineEdit, QAbstractSpinBox, QAbstractItemView)
    controls = [
        one
        for one in user.window.findChildren(QWidget)
        if isinstance(one, kinds) and one.focusPolicy() and not one.isWindow()
    ]
    inner = (*kinds, type(user.window.tabs))
    assert [
        one
        for one in controls
        if not one.accessibleName() and not isinstance(one.parent(), inner) and one.window() is user.window
    ] == []
    assert ("Day", "Who can take this?", "W") in shortcut_rows(user.window.menus)


def do_something(user, rng, views, actions):
    def pixel(view):
        return QPointF(rng.randrange(max(view.width(), 1)), rng.randrange(max(view.height(), 1)))

    view, throw = rng.choice([one for one in views if one.isVisible()] or [None]), rng.random()
    if throw < 0.1:
        user.window.go_to(rng.choice(["Airport", "Day", "Day", "Lists"]))
    elif throw < 0.55 and view:
        user.drag(view, start := pixel(view), rng.choice([start, pixel(view)]))
    elif throw < 0.65 and view:
        view.setFocus()
        user.keys(rng.choice(["Up", "Down", "Left", "Right", "Return", "Escape"]))
    else:
        rng.choice([one for one in actions if one.isEnabled()]).trigger()


def test_a_random_walk_of_actions_raises_nothing_and_leaks_nothing(user):
    day, rng, window = generate_day(ready_drawn("hub"), 15, 2), random.Random(1), user.window
    plan = solved(day, "insertion").plan
    user.session.planning.seconds = 0.05
    # Studies start processes and a new theme restyles every widget: both are slow, and tested elsewhere.
    slow = {*window.staffing.menu.actions(), window.dark, window.stress}
    actions = [one for one in window.findChildren(QAction) if one.text() and one.text() != "&Quit" and one not in slow]
    actions = [one for one in actions if one.text() not in ("Sample day", *AIRPORT_TITLES.values())]
    views = [window.airport.canvas, window.day.map, window.day.gantt.chart.viewport(), window.day.gantt.tray.viewport()]

    def tidy():
        while shown := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            shown.accept() if rng.random() < 0.5 and hasattr(shown, "accept") else shown.close()
        user.activate()

    def census():
        for runner in window.findChildren(Background):
            runner.abandon()
        assert wait_for_all(60)
        tidy()
        user.open(day, plan)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        # A finding's plots and tables are built when first shown, and then kept. A plot's menus have no parent.
        plots = window.findChildren(Plot)
        tables = [table for view in window.findChildren(FindingView) for table in view.findChildren(TextTable)]
        parts = [part for plot in plots for part in (plot, plot.getPlotItem().ctrlMenu)]
        kept = sum(len(part.findChildren(QWidget)) + 1 for part in parts + tables) + len(parts)
        assert len(plots) < 12 and len(tables) < 6
        return len(QApplication.allWidgets()) - kept, threading.active_count()

    def walk(steps):
        for step in range(steps):
            if step % 100 == 0:
                user.open(day, plan)
            do_something(user, rng, views, actions)
            tidy()

    walk(300)
    widgets, threads = census()
    walk(cases(400, 1700))
    after = census()
    assert after[0] <= widgets + 5 and after[1] <= threads, [type(one) for one in QApplication.topLevelWidgets()]


def test_work_whose_dialog_has_gone_is_stopped_and_reports_to_nobody(user):
    def chatter(run):
        while not run.stop.is_set():
            run.report(None)
            run.stop.wait(0.0001)

    for _ in range(50):
        runner = Background(owner := QWidget(user.window))
        runner.start(chatter)
        owner.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        QApplication.processEvents()
    user.qtbot.waitUntil(lambda: wait_for_all(0.01), timeout=60_000)
