"""The window at 1600×1000 with software drawing, beside the budget for each figure."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from PySide6.QtCore import QPointF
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

ROWS_IN_VIEW = 20
SHOW_AND_QUIT = """
import os
from ui import application, command
application.MainWindow.paintEvent = lambda *_: os._exit(0)
command.main()
"""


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


def watching(user):
    playback, chart = user.session.playback, user.window.day.gantt.chart
    row("Playback", frames_a_second(lambda _: playback.seek(playback.time + 0.03)), "30 frames")
    bar = chart.verticalScrollBar()
    row("Gantt scrolling", frames_a_second(lambda frame: bar.setValue(bar.maximum() * frame // 90)), "30 frames")


def dragging(user, watch):
    drag, verdict = user.window.day.gantt.drag, user.document.scene.verdict
    workers, in_view, lighting, verdicts = list(verdict.work.duties_by_worker), [], [], []
    for leg in verdict.plan.legs[::200]:
        began = time.perf_counter()
        at = workers.index(leg.worker)
        drag.begin(
            verdict,
            grab_at(verdict, leg),
            workers[at : at + ROWS_IN_VIEW] + workers[:at] + workers[at + ROWS_IN_VIEW :],
        )
        watch.waitUntil(lambda: len(drag.unlit) < len(workers) - ROWS_IN_VIEW)
        in_view.append(time.perf_counter() - began)
        watch.waitUntil(lambda: not drag.lighting)
        lighting.append(time.perf_counter() - began)
        aims = [(worker, leg.start) for worker in (*workers[::20], *list(drag.lit)[:5])] + [(leg.worker, leg.start + 3)]
        verdicts += [timed(drag.aim, *aim)[1] for aim in aims]
        drag.cancel()
    for title, times, budget in (
        ("Rows in view lit", in_view, "100 ms"),
        ("All rows lit", lighting, "100 ms"),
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
    user.window.resize(1600, 1000)
    keep_responsive(user.window)
    planning(user, watch, day)
    watching(user)
    dragging(user, watch)
    with tempfile.TemporaryDirectory() as folder:
        drawing(user, watch, Path(folder))
        loading(user, watch, day, Path(folder))
    user.close_all()


TABLES = [window]
