"""Makes the pictures in `docs/pictures` by using the window: python -m tests.manual_pictures

Given a folder and any days, it puts there the Day workspace in each size, theme and layout instead, to be looked over.
"""

import os
import sys
import tempfile
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path

from msgspec.structs import replace
from PIL import Image
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

import planner
from planner.dispatch.editing.grabs import grab_at
from planner.dispatch.editing.moves import Mover
from planner.storage.ready_drawn import ready_drawn
from planner.storage.shipped import SAMPLE_DAY
from planner.studies.generated_day import generate_day
from tests.days import solved
from tests.maps import two_level_terminal
from tests.ui.user import LEFT, User, Waiter
from ui.application import keep_responsive, start_application
from ui.common import theme
from ui.day.replan_dialog import ReplanDialog
from ui.loading.dialog import LoadDialog
from ui.loading.messages import MessagesDialog

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
UNTIDY_FLIGHTS = """Arrivals and departures
Flight No;STA;ETA;STD;Gate;Remarks
xa 0117;08:05;;;Gate A1;
XA204;;;1040;A3;
XB31;8:20 AM;08:35;;B77;
XB32;;;11:15;B77;
XC9;09:10;;;C4;cancelled
"""
MESSAGES = """PAL
{flight} OSL PART1
-HUB Y
1EXAMPLE/ONEMRS .R/WCHS
1EXAMPLE/TWOMR .R/WCHC OWN POWERED CHAIR
ENDPAL

CAL
{flight} OSL PART1
-HUB Y
ADD
1EXAMPLE/THREEMR .R/WCHR HK1
PLS ADVISE
ENDCAL
"""


def save(widget, name, folder=PICTURES):
    QTest.qWait(200)
    widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888).save(str(folder / f"{name}.png"), quality=0)


class Film:
    def __init__(self, widget):
        self.widget, self.frames, self.milliseconds = widget, [], []

    def take(self, milliseconds):
        QTest.qWait(30)
        image = self.widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        self.frames.append(Image.frombytes("RGBX", image.size().toTuple(), bytes(image.constBits())).convert("RGB"))
        self.milliseconds.append(milliseconds)

    def save(self, name):
        """With one palette, a frame need hold only what has changed."""
        width, height = self.frames[0].size
        sheet = Image.new("RGB", (width, height * len(self.frames)))
        for number, frame in enumerate(self.frames):
            sheet.paste(frame, (0, number * height))
        sheet = sheet.quantize(255, Image.Quantize.MEDIANCUT)
        first, *rest = (sheet.crop((0, top, width, top + height)) for top in range(0, sheet.height, height))
        first.save(PICTURES / f"{name}.gif", save_all=True, append_images=rest, duration=self.milliseconds, loop=0)


def play(film, playback, frames):
    for _ in range(frames):
        playback.seek(playback.time + 0.08)
        playback.set_playing(True)
        film.widget.grab()  # so that the crowd moves as it does while the clock runs
        playback.set_playing(False)
        film.take(80)


def most_handed_over(chart):
    """The first leg of the passenger in view who passes through the most rows."""
    rows, axes = {row.worker for row, _ in chart.visible_rows()[:-3]}, chart.axes
    journeys = (one.legs for one in chart.scene.verdict.jobs.values())
    in_view = (legs for legs in journeys if axes.first < legs[0].start and legs[-1].end < axes.last)
    whole = (legs for legs in in_view if {leg.worker for leg in legs} <= rows)
    return max(whole, key=lambda legs: (len({leg.worker for leg in legs}), legs[-1].end - legs[0].start))[0]


def drag_a_bar(user, film):
    chart, now = user.window.day.gantt.chart, user.session.playback.time
    verdict, rows = user.document.scene.verdict, [row.name for row, _ in chart.visible_rows()[2:-3]]
    legs = [leg for leg in verdict.plan.legs if leg.worker in rows[:4] and leg.kind == "deplane" and leg.start > now]
    movers = {leg: Mover(verdict, grab_at(verdict, leg)) for leg in legs[:20]}
    harmless = {leg: [fit for fit in map(movers[leg].first_fit, rows) if fit and not fit.harms] for leg in movers}
    bar = chart.box_of(leg := max(movers, key=lambda leg: len(harmless[leg]))).center()
    user.drag(chart.viewport(), bar, bar + QPointF(1, 0), release=False)
    user.qtbot.waitUntil(lambda: not chart.drag.lighting)
    for fit in harmless[leg][-3:]:
        y = chart.row_top(chart.row_index(fit.worker)) + chart.row_height / 2
        user.move_held(chart.viewport(), QPointF(bar.x(), y))
        film.take(900)
    save(user.window, "drag")
    user.keys("Escape", "Escape")
    QTest.mouseRelease(chart.viewport(), LEFT)


def day(user):
    user.click(user.window.welcome.cards[0])
    user.settle()
    user.session.said.emit("")
    film, chart, playback = Film(user.window), user.window.day.gantt.chart, user.session.playback
    began = playback.time
    film.take(1500)
    user.click(chart.viewport(), chart.box_of(most_handed_over(chart)).center())
    film.take(2200)
    save(user.window, "day")
    user.keys("Escape")
    drag_a_bar(user, film)
    user.keys("V")
    playback.seek(began + 8)
    play(film, playback, 70)
    film.save("day")
    save(user.window, "map")
    playback.seek(began)
    user.keys("V")


def rehearsal(user):
    user.keys("Ctrl+Shift+R")
    window = user.window.rehearsal
    window.resize(user.window.size())
    user.qtbot.waitUntil(lambda: not window.director.is_winding)
    window.director.go_to(window.director.minute + 45)
    user.settle()
    window.views.gantt.chart.reveal(time=window.director.minute + 180)
    window.views.gantt.chart.reveal(time=window.director.minute)
    save(window, "rehearsal")
    window.close()
    user.activate()


def review(user, folder, paths):
    days = {"sample": planner.load_day(SAMPLE_DAY), "two-levels": generate_day(two_level_terminal(), 300, 1)}
    folder.mkdir(parents=True, exist_ok=True)
    for name, one in (days | {path.name: planner.load_day(path) for path in paths}).items():
        user.open(one, solved(one, iterations=5000).plan)
        for size, _ in product(((1366, 768), (1920, 1080)), range(2)):
            user.window.resize(*size)
            for subject in ("Chart", "Map"):
                user.window.day.arrangement.choose(subject)
                save(user.window, f"{name}-{size[0]}-{theme.current().name}-{subject.lower()}", folder)
            user.window.dark.trigger()


def replan(user):
    now, flights = int(user.session.playback.time), user.document.day.flights
    user.document.move_now(now)
    user.settle()
    booked = Counter(one.inbound for one in user.document.day.passengers)
    soon = [one for one in flights if one.direction == "arrival" and now < one.time < now + 60]
    user.session.selection.select(flight=max(soon, key=lambda one: booked[one.flight]))
    user.keys("Ctrl+D")
    user.fill_in(Later_by="25")
    save(dialog := user.dialog(ReplanDialog), "replan")
    dialog.reject()


def airport(user):
    user.window.go_to("Airport")
    save(user.window, "airport")


def loading(user, folder):
    (folder / "flights today.csv").write_text(UNTIDY_FLIGHTS)
    user.drop(folder / "flights today.csv")
    save(dialog := user.dialog(LoadDialog), "load")
    dialog.reject()


def messages(user):
    day = user.document.day
    flight = next(one for one in reversed(day.flights) if one.direction == "arrival")
    user.document.edit(
        "Code", user.document.project.with_day(replace(day, rules=replace(day.rules, airport_code="HUB")))
    )
    user.settle()
    user.keys("Ctrl+M")
    dialog = user.dialog(MessagesDialog)
    dialog.text.setPlainText(MESSAGES.format(flight=f"{flight.flight}/{day.date:%d%b}".upper()))
    QTest.qWait(1000)
    save(dialog, "messages")
    dialog.reject()


def staffing(user):
    user.open(generate_day(ready_drawn("logan-a"), 120, 1), workspace="Staffing")
    user.session.said.emit("")
    user.click(user.window.staffing.roster.propose)
    user.qtbot.waitUntil(lambda: not user.window.staffing.roster.runner.busy, timeout=600_000)
    user.settle()
    save(user.window, "staffing")


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GATESIDE_HOME"] = folder
        start_application()
        user = User(Waiter())
        keep_responsive(user.window)
        if sys.argv[1:]:
            review(user, Path(sys.argv[1]), list(map(Path, sys.argv[2:])))
        else:
            for scene in (day, rehearsal, replan, airport, partial(loading, folder=Path(folder)), messages, staffing):
                scene(user)
        user.close_all()


if __name__ == "__main__":
    main()
