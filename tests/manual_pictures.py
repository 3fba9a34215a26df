"""Makes the pictures in `docs/pictures` by using the window: python -m tests.manual_pictures"""

import os
import tempfile
from collections import Counter
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from planner.dispatch.editing.grabs import grab_at
from planner.dispatch.editing.moves import Mover
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.ui.user import User, Waiter
from ui.application import keep_responsive, start_application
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


def save(widget, name):
    QTest.qWait(200)
    widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888).save(str(PICTURES / f"{name}.png"), quality=0)


def day(user):
    user.click(user.window.welcome.cards[0])
    user.settle()
    chart, now = user.window.day.gantt.chart, user.session.playback.time
    in_view = [row.name for row, _ in chart.visible_rows()][2:6]
    legs = [leg for leg in user.document.project.plan.legs if leg.worker in in_view and leg.job and leg.start > now]
    verdict, rows = user.document.scene.verdict, [row.name for row, _ in chart.visible_rows()[2:-3]]
    movers = {leg: Mover(verdict, grab_at(verdict, leg)) for leg in legs[:20]}
    bar = chart.box_of(max(movers, key=lambda leg: sum(bool(movers[leg].first_fit(row)) for row in rows))).center()
    save(user.window, "day")
    user.drag(chart.viewport(), bar, bar + QPointF(9, 0), release=False)
    user.qtbot.waitUntil(lambda: not chart.drag.lighting)
    if lit := [top for row, top in chart.visible_rows()[2:-3] if row.name in chart.drag.lit]:
        user.move_held(chart.viewport(), QPointF(bar.x(), lit[-1] + chart.row_height / 2))
    save(user.window, "drag")
    user.keys("Escape")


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
        day(user)
        replan(user)
        airport(user)
        loading(user, Path(folder))
        messages(user)
        staffing(user)
        user.close_all()


if __name__ == "__main__":
    main()
