"""Remedies, targets and shared boardings in the window."""

from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QPushButton

from planner.model.rules import Rules
from tests.days import ONE_AT_A_TIME, solved
from tests.solvers.test_team_rules import heavy, with_a_child
from tests.ui.test_lists_workspace import pdf_text
from ui.gantt.labels import labels
from ui.gantt.rows import worker_rows
from ui.reports.documents import duty_sheets
from ui.reports.material import Material
from ui.results.remedies import Remedies


def button_named(parent, words):
    return next(one for one in parent.findChildren(QPushButton) if one.isVisible() and words in one.toolTip())


def test_results_offer_to_change_the_rule_that_leaves_passengers_unserved(user):
    day = replace(heavy(6, 2), rules=Rules(**ONE_AT_A_TIME))
    user.open(day, solved(day).plan)
    offer = user.window.findChild(Remedies)
    user.click(user.window.day.line.chips[0])
    assert offer.isVisible() and user.document.scene.verdict.totals.unserved == 4
    user.click(offer.buttons[0])
    user.settle()
    assert user.document.day.rules.boards_at_once == 3 and user.document.scene.verdict.totals.unserved == 0
    assert not offer.isVisible()


def test_a_new_project_has_the_defaults_whatever_was_open_before(user):
    user.open(replace(heavy(1, 1), rules=Rules(**ONE_AT_A_TIME)))
    user.keys("Ctrl+N")
    assert user.document.day.rules == Rules()


def test_targets_are_added_changed_and_removed_and_no_step_is_listed_twice(user):
    user.open(heavy(1, 1), workspace="Lists")
    user.window.lists.tabs.setCurrentIndex(4)
    user.settle()
    grid = user.window.lists.rules.targets

    def arriving():
        return [(one.minutes, one.cost) for one in user.document.day.rules.targets if one.group == "arriving"]

    user.click(button_named(grid, "Add a target for arriving, prebooked"))
    user.type(grid.fields[12, "cost"], "250\r")
    assert arriving() == [(5, 5), (10, 10), (20, 100), (30, 250)]
    user.type(grid.fields[0, "minutes"], "10\r")
    assert "at 10 min already" in grid.problem.text() and arriving()[0] == (5, 5)
    user.click(button_named(grid, "Remove Arriving, prebooked, step 2"))
    assert arriving() == [(5, 5), (20, 100), (30, 250)]


def test_a_shared_boarding_is_one_bar_with_one_label_and_none_runs_into_it():
    verdict = solved(heavy(6, 2))
    for row in worker_rows(verdict):
        (boarding,) = [bar for bar in row.bars if bar.legs[-1].kind == "board"]
        assert len(boarding.parts[-1]) == 3 and labels(verdict.work, boarding, "Flight")[0].endswith(" ×3")
        assert all(one.end <= other.start for one, other in pairwise(row.bars))


def test_passengers_who_are_not_travelling_are_listed_apart_and_cannot_be_planned(user):
    day = heavy(3, 2)
    day = replace(day, passengers=(replace(day.passengers[0], status="no-show"), *day.passengers[1:]))
    user.open(day, solved(day).plan)
    panel, plan = user.window.day.gantt, user.document.project.plan
    assert panel.tray.undone.title == "Not travelling: 1"
    card = QPointF(panel.tray.visualRect(panel.tray.undone.index(0)).center())
    row = panel.chart.box_of(plan.legs[0]).center().toPoint()
    user.drag(
        panel.tray.viewport(),
        card,
        QPointF(panel.tray.viewport().mapFromGlobal(panel.chart.viewport().mapToGlobal(row))),
    )
    assert user.document.project.plan == plan


def test_a_duty_sheet_says_who_is_left_at_the_gate_and_who_never_is(user, tmp_path):
    (tmp_path / "duties.pdf").write_bytes(duty_sheets(Material(solved(with_a_child(heavy(5, 3))))))
    text = " ".join(" ".join(pdf_text(tmp_path / "duties.pdf")).split())
    assert "Never leave alone" in text and "Leave at the gate" in text
