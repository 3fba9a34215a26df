"""Living through a simulated day in the window."""

import random

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QApplication, QComboBox, QLineEdit

from planner.model.lists import Flight, Passenger
from planner.simulation.disturbances import Disturbances
from planner.simulation.rehearsal import Rehearsal
from planner.storage.project import project_bytes
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from planner.studies.runners import Runner
from planner.studies.stress.runs import stress_test
from planner.work.work import Work
from tests.days import arrival, at, day_of, random_day, shift, solved
from tests.depth import cases
from ui.studies.finding_view import FindingView

DAY = day_of(
    Flight("QA1", "arrival", at("09:30"), gate="G1"),
    Passenger("P", inbound="QA1"),
    arrival("B", "09:00", "G2"),
    arrival("Late", "10:30", notified=at("08:10")),
    shift("Ana"),
    shift("Ben"),
)


def rehearsal_of(user):
    """The window, once its day has begun to run; paused."""
    window = user.window.rehearsal
    user.qtbot.waitUntil(lambda: not window.director.is_winding, timeout=120_000)
    assert window.session.playback.playing
    window.session.playback.set_playing(False)
    user.activate()
    user.settle()
    return window


def rehearse(user, day=DAY, time="08:00"):
    user.open(day, solved(day).plan)
    user.session.playback.seek(at(time))
    user.keys("Ctrl+Shift+R")
    return rehearsal_of(user)


def legs(window, job):
    return window.session.document.project.plan.by_job()[job]


def news(window):
    return [window.news.list.item(row).text() for row in range(window.news.list.count())]


def drag_later(user, window, job, minutes):
    chart = window.views.gantt.chart
    start = chart.box_of(legs(window, job)[-1]).center()
    user.drag(chart.viewport(), start, start + QPointF(minutes * chart.zoom, 0))
    user.settle()


def finish(user):
    user.keys("Ctrl+End")
    dialog = user.dialog()
    sentence = dialog.findChild(FindingView).sentence.text()
    dialog.accept()
    user.activate()
    return sentence


def test_the_day_runs_with_news_and_answers_and_pauses(user):
    window = rehearse(user)
    director, document = window.director, window.session.document
    assert "Late" not in document.scene.work.rows
    user.keys("]", "]", "]", "Space")
    user.qtbot.waitUntil(lambda: director.minute >= at("08:10"), timeout=60_000)
    user.keys("Space")
    user.settle()
    assert document.project.now == int(window.session.playback.time)
    asked = news(window).index("08:10\tNew request: Late")
    assert "meets Late at G1, 10:30" in news(window)[asked + 1]


def test_stepping_moves_the_day_on_and_a_clock_that_is_put_elsewhere_only_looks(user):
    window = rehearse(user)
    began = window.director.minute
    user.keys("V", "Shift+Right", "Right")
    user.settle()
    assert window.director.minute == began + 16
    window.session.playback.seek(at("11:00"))
    user.settle()
    assert window.director.minute == began + 16 and window.go.text() == "Skip to 11:00"
    user.keys("Ctrl+K")
    user.settle()
    assert window.director.minute == at("11:00") and window.go.text() == "Go back…"


@pytest.mark.parametrize("seed", [1, 4])
def test_untouched_it_equals_the_run_of_its_seed(user, seed):
    day = random_day(seed)
    window = rehearse(user, day)
    user.keys("V", "Shift+Right")
    assert finish(user) == "Your day went just as the dispatcher's did alone."
    *_, test = stress_test(Work(day), ["auto"], Disturbances(), 1, 0, Runner(), user.document.project.plan)
    assert window.director.rehearsal.day.finish() == test.watch(0)[0]
    shown = window.session.document.project.plan.legs
    assert {leg for leg in shown if leg.job in test.watch(0)[0].plan.by_job()} <= set(test.watch(0)[0].legs)


def test_a_drag_counts_against_the_dispatcher_s_own_day_and_can_be_taken_back(user):
    window = rehearse(user, time="08:58")
    planned = legs(window, "B")[0].start
    drag_later(user, window, "B", 8)
    assert legs(window, "B")[0].start == planned + 8
    began, sentence = window.director.minute, finish(user)
    wait = planned + 8 - window.session.document.day.passengers[1].ready
    assert sentence == f"You had {wait} min more waiting than the dispatcher alone."
    assert not window.views.gantt.drag.possible and not any(one.isEnabled() for one in window.events.actions.values())
    window.sides[1].trigger()
    assert window.session.document.scene.verdict.jobs["B"].legs[0].start == planned + 8 - wait
    user.keys("Ctrl+Z")
    user.settle()
    assert legs(window, "B")[0].start == planned and window.director.minute == began
    assert window.views.gantt.drag.possible and not window.undo.isEnabled()


def test_an_event_is_answered_and_going_back_forgets_it(user):
    window = rehearse(user)
    user.keys("Ctrl+D")
    user.fill_in(Flight="QA1", Later_by="60")
    assert legs(window, "P")[0].start == at("10:30") and "You: QA1 is 60 min later" in news(window)[0]
    user.keys("Ctrl+K")
    user.fill_in(Go_on_from="07:45")
    assert window.director.minute == window.session.playback.time == at("07:45")
    assert legs(window, "P")[0].start == at("09:30") and not any("You" in line for line in news(window))


def test_nothing_that_is_done_in_it_touches_the_real_day(user):
    user.open(DAY, solved(DAY).plan)
    user.document.move_now(at("08:00"))
    user.settle()
    before, steps = project_bytes(user.document.project), user.document.undo_stack.count()
    user.session.playback.seek(at("08:00"))
    user.keys("Ctrl+Shift+R")
    window = rehearsal_of(user)
    drag_later(user, window, "B", 5)
    user.keys("Ctrl+D")
    user.fill_in(Flight="QA1", Later_by="60")
    user.keys("F5", "Ctrl+R", "Ctrl+S")
    finish(user)
    user.keys("Ctrl+W")
    assert user.window.rehearsal is None and len(window.director.moves) == 2
    assert project_bytes(user.document.project) == before and user.document.undo_stack.count() == steps


def test_another_day_is_the_next_run_and_opening_a_project_ends_the_rehearsal(user):
    window = rehearse(user)
    user.keys("V", "Shift+Right", "Ctrl+N", "Ctrl+Z")
    assert rehearsal_of(user) is window and window.director.rehearsal.setup.seed == 1
    assert window.director.began == at("08:00") and window.director.minute < at("08:05")
    user.open(random_day(1))
    assert user.window.rehearsal is None and not user.window.day.rehearse.isEnabled()


def test_every_control_has_a_name(user):
    window, kinds = rehearse(user), (QAbstractButton, QComboBox, QLineEdit, QAbstractItemView)
    controls = [one for kind in kinds for one in window.findChildren(kind) if one.isVisible() and one.focusPolicy()]
    assert controls and [one for one in controls if not one.accessibleName()] == []


@pytest.mark.parametrize("seed", range(cases(2, 12)))
def test_after_any_impatient_use_the_day_shown_is_the_one_that_its_moves_give(user, seed):
    rng, window = random.Random(seed), rehearse(user, generate_day(ready_drawn("hub"), 25, seed), "07:00")
    views, director, before = window.views, window.director, project_bytes(user.document.project)
    spared = {window.leave, window.end_button.defaultAction(), window.another, *views.arrangement.own_window.values()}
    actions = [one for one in window.findChildren(QAction) if one.text() and one not in spared]
    chart = views.gantt.chart
    for _ in range(120):
        bars = [chart.axes.box(bar, top).center() for row, top in chart.visible_rows() for bar in row.bars]
        if bars and chart.isVisible() and rng.random() < 0.4:
            start = rng.choice(bars)
            user.drag(
                chart.viewport(), start, start + QPointF(rng.choice([0, 15]), chart.row_height * rng.randint(-2, 2))
            )
        else:
            rng.choice([one for one in actions if one.isEnabled()]).trigger()
        QTest.qWait(rng.choice([0, 0, 10]))
        while shown := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            shown.accept() if rng.random() < 0.7 and hasattr(shown, "accept") else shown.close()
    window.session.playback.set_playing(False)
    user.settle()
    again = Rehearsal(director.rehearsal.setup)
    again.reach(director.minute, director.moves)
    assert again.day.state.plan() == window.session.document.project.plan
    assert project_bytes(user.document.project) == before


def test_no_stray_key_or_double_click_ends_it_and_goes_on_to_the_real_day(user):
    user.open(DAY, solved(DAY).plan)
    user.window.day.rehearse.trigger()
    window = user.window.rehearsal
    assert not isinstance(window.focusWidget(), QAbstractButton)
    user.click(rehearsal_of(user).end_button)
    assert window.isVisible()
    user.qtbot.waitUntil(lambda: user.window.rehearsal is None)


def test_space_plays_after_a_click_on_an_offer_and_tab_never_reaches_the_button_that_ends_it(user):
    window = rehearse(user)
    window.session.selection.select(job="B")
    user.keys("X")
    user.click(window.views.gantt.notice.offers[-1])
    user.keys("Space")
    assert window.session.playback.playing and window.end_button.isEnabled()
    for _ in range(40):
        window.focusNextChild()
        assert window.focusWidget() is not window.end_button


def test_the_news_names_what_the_planner_did_and_what_it_cost(user):
    window = rehearse(user)
    window.session.selection.select(job="B")
    user.keys("Del", "Escape")
    user.settle()
    assert news(window)[0].endswith("You: Leave B undone") and "⚠ B is unserved" in news(window)[1]
    window.session.playback.seek(at("07:30"))
    user.keys("Ctrl+K")
    assert user.dialog().windowTitle() == "Go back and try again" and window.director.moves
