"""The window at 1920×1080 with software drawing, beside the budget for each figure."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from PySide6.QtCore import QEvent, QObject, QPointF
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.dispatch.editing.grabs import grab_at
from planner.importers.day_folder import write_day
from planner.model.airport import Corridor, Drawing, Point
from planner.model.day import Day
from planner.solvers.methods import warm_up
from tests.benchmarks.bench import SFO, heading, row, timed
from tests.benchmarks.variations import repeated
from tests.ui.user import LEFT, User, Waiter
from ui.application import keep_responsive, start_application
from ui.common import dialogs
from ui.loading.dialog import LoadDialog

SIZE, PEAK = (1920, 1080), 11 * 60
SHOW_AND_QUIT = """
import os
from ui import application, command
application.MainWindow.paintEvent = lambda *_: os._exit(0)
command.main()
"""


class Frames(QObject):
    def __init__(self, view):
        super().__init__()
        self.painted = 0
        view.installEventFilter(self)

    def eventFilter(self, watched, event):
        self.painted += event.type() == QEvent.Type.Paint
        return False


def frames_a_second(step, frames=90):
    began = time.perf_counter()
    for frame in range(frames):
        step(frame)
        QApplication.processEvents()
    return f"{frames / (time.perf_counter() - began):.0f} a second"


def milliseconds(seconds):
    return f"{seconds * 1000:.0f} ms"


def starting():
    for title, words, budget in (
        ("`gateside --help`", ["-m", "ui.command", "--help"], "300 ms"),
        ("Window up", ["-c", SHOW_AND_QUIT], "2,000 ms"),
    ):
        runs = [timed(subprocess.check_output, [sys.executable, *words])[1] for _ in range(3)]
        row(title, milliseconds(median(runs)), budget)


def planning(user, watch, day):
    user.open(day)
    user.keys("F5")
    watch.waitUntil(lambda: user.document.scene.verdict.plan.legs)
    row("First plan of SFO on screen", milliseconds(watch.seconds), "2,000 ms")
    stall, until = watch.stall, time.perf_counter() + 6
    watch.waitUntil(lambda: time.perf_counter() > until)
    stall = max(stall, watch.stall)
    user.session.planning.runner.stop()
    watch.waitUntil(lambda: not user.session.planning.runner.busy)
    row("Stop", milliseconds(watch.seconds), "500 ms")
    row("Longest stall while planning", milliseconds(max(stall, watch.stall)), "100 ms")


def playing(title, watch, session, view, budget, seconds=8):
    """Counts the frames that the view paints while its own clock plays."""
    frames, until = Frames(view), time.perf_counter() + seconds
    session.playback.set_playing(True)
    began = session.playback.time
    watch.waitUntil(lambda: time.perf_counter() > until)
    session.playback.set_playing(False)
    view.removeEventFilter(frames)
    speed = (session.playback.time - began) * 60 / seconds
    row(title, f"{frames.painted / seconds:.0f} a second at {speed:.0f}×; stall {milliseconds(watch.stall)}", budget)


def watching(user, watch):
    day, chart = user.window.day, user.window.day.gantt.chart
    user.session.playback.seek(user.document.day.clock.midnight(user.document.day.date) + PEAK)
    playing("Playback, chart", watch, user.session, chart.viewport(), "60 frames")
    for way, bar, step in (("down", chart.verticalScrollBar(), 12), ("across", chart.horizontalScrollBar(), 40)):
        first = 0 if way == "down" else bar.value()
        rate = frames_a_second(lambda frame, bar=bar, first=first, step=step: bar.setValue(first + frame % 60 * step))
        row(f"Scrolling the chart {way}", rate, "60 frames")
    user.keys("V")
    playing("Playback, map", watch, user.session, day.map, "60 frames")
    fitted = day.map.camera
    row("Panning the map", frames_a_second(lambda frame: day.map.look(fitted.panned(QPointF(frame + 1, 0)))), "")
    day.map.fit()
    user.keys("V")


def rehearsing(user, watch):
    user.keys("Ctrl+Shift+R")
    window = user.window.rehearsal
    window.resize(*SIZE)
    watch.waitUntil(lambda: not window.director.is_winding)
    row("A rehearsal is ready at the peak", f"{watch.seconds:.1f} s", "")
    for subject, view in (("Chart", window.views.gantt.chart.viewport()), ("Map", window.views.map)):
        window.views.arrangement.choose(subject)
        playing(f"Rehearsal, {subject.lower()}", watch, window.session, view, "30 frames; 100 ms", 15)
    window.close()
    user.activate()


def dragging(user, watch):
    """Each drag is of a bar in view, with every row shown."""
    gantt, verdict = user.window.day.gantt, user.document.scene.verdict
    drag, workers, in_view, lighting, verdicts, stall = gantt.drag, list(verdict.work.duties_by_worker), [], [], [], 0
    user.keys("Shift+N")
    for leg in verdict.plan.legs[::200]:
        gantt.chart.reveal(leg.worker, leg.start)
        QApplication.processEvents()
        began, others = time.perf_counter(), len(workers) - len(gantt.chart.visible_rows())
        gantt.gestures.begin([grab_at(verdict, leg)])
        stall = max(stall, time.perf_counter() - began)
        for done, times in (
            (lambda others=others: len(drag.unlit) <= others, in_view),
            (lambda: not drag.lighting, lighting),
        ):
            watch.waitUntil(done)
            times.append(time.perf_counter() - began)
            stall = max(stall, watch.stall)
        aims = [(worker, leg.start) for worker in (*workers[::20], *list(drag.lit)[:5])] + [(leg.worker, leg.start + 3)]
        verdicts += [timed(drag.aim, *aim)[1] for aim in aims]
        drag.cancel()
    user.keys("Shift+N")
    row("Longest stall while lighting all rows", milliseconds(stall), "100 ms")
    for title, times, budget in (
        ("Rows in view lit", in_view, "100 ms"),
        ("All rows lit", lighting, ""),
        ("Drag verdict", verdicts, "16 ms"),
    ):
        row(
            f"{title}: median, 95th percentile",
            f"{median(times) * 1000:.1f}, {milliseconds(quantiles(times, n=20, method='inclusive')[-1])}",
            budget,
        )


def drawing(user, watch, folder):
    side = 51
    points = tuple(Point(number, number % side * 20.0, number // side * 20.0) for number in range(side * side))
    ends = [(one.id, one.id + 1) for one in points if (one.id + 1) % side]
    ends += [(one.id, one.id + side) for one in points[:-side]]
    corridors = tuple(Corridor(number, *pair) for number, pair in enumerate(ends, len(points)))
    user.open(Day(Drawing(points=points, corridors=corridors, metres_per_unit=1.0)), workspace="Airport")
    canvas = user.window.airport.canvas
    start = canvas.camera.to_screen(500, 500)
    user.drag(canvas, start, start + QPointF(8, 5), release=False)
    rate = frames_a_second(lambda frame: user.move_held(canvas, start + QPointF(9 + frame % 30, 5)))
    QTest.mouseRelease(canvas, LEFT, pos=(start + QPointF(6, 7)).toPoint())
    user.settle()
    assert user.document.undo_stack.canUndo()
    row(f"Dragging a point among {len(corridors):,} corridors", rate, "30 frames")
    scan = QImage(12_000, 8_000, QImage.Format.Format_Grayscale8)
    scan.fill(230)
    scan.save(str(folder / "scan.png"))
    dialogs.ask_file = lambda *_: folder / "scan.png"
    user.keys("Ctrl+B")
    watch.waitUntil(lambda: user.document.day.airport.levels[0].backdrop)
    row("Opening a scan of 12,000 × 8,000 pixels", milliseconds(watch.seconds), "")


def loading(user, watch, day, folder):
    write_day(folder / "day", large := repeated(day, 19))
    user.open(day, workspace="Lists")
    began = time.perf_counter()
    user.drop(folder / "day" / "passengers.csv")
    watch.waitUntil(lambda: isinstance(dialog := QApplication.activeModalWidget(), LoadDialog) and dialog.outcome)
    stall = watch.stall
    QApplication.activeModalWidget().replace.click()
    watch.waitUntil(lambda: len(user.document.day.passengers) == len(large.passengers))
    row(f"Loading {len(large.passengers):,} passenger rows", milliseconds(time.perf_counter() - began), "3,000 ms")
    user.settle()
    row("Longest stall meanwhile", milliseconds(max(stall, watch.stall)), "")


def window(bench):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    heading("The window", "What", "Measured", "Budget")
    starting()
    start_application()
    warm_up("search")
    user, day = User(watch := Waiter()), bench.day(SFO)
    user.window.resize(*SIZE)
    keep_responsive(user.window)
    planning(user, watch, day)
    watching(user, watch)
    dragging(user, watch)
    rehearsing(user, watch)
    with tempfile.TemporaryDirectory() as folder:
        drawing(user, watch, Path(folder))
        loading(user, watch, day, Path(folder))
    user.close_all()


TABLES = [window]
