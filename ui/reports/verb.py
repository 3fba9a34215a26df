"""`gateside export`. It lives beside the window because PDFs are drawn with Qt."""

import os
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from planner.cli import options as o
from planner.cli.app import app
from planner.cli.reading_options import DayArgument, takes_day


class What(StrEnum):
    """The names of the exports, as `--only` takes them."""

    workbook = "workbook"
    duties = "duties"
    flights = "flights"
    gantt = "gantt"
    report = "report"
    plan = "plan"
    day = "day"


@app.command()
@takes_day
def export(
    day: DayArgument,
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write to.")],
    plan: Annotated[Path | None, Option(metavar="PLAN.csv", help="Else the saved plan; else one is made.")] = None,
    only: Annotated[list[What] | None, Option(help="Write only this; may be given again.")] = None,
    no_names: Annotated[bool, Option("--no-names", help="Leave out passengers' names.")] = False,
    seconds: o.Seconds = 10,
) -> None:
    """Write a workbook, duty and flight sheets, a Gantt chart, a day report, plan.csv and the day folder."""
    from planner.cli import terminal
    from planner.cli.days import OpenDay
    from planner.cli.planning import solve_with_bar
    from planner.files.plan_file import is_marked_out_of_date
    from planner.model.plan import Plan
    from planner.solvers.solver import Stop
    from planner.verdict.check import check
    from ui.reports.exports import EXPORTS, anonymous
    from ui.reports.material import Material

    opened = OpenDay(day)
    out.mkdir(parents=True, exist_ok=True)
    given = opened.read_plan(plan) if plan else opened.saved_plan
    verdict = check(opened.work, given or solve_with_bar(opened.work, "auto", Stop(seconds), 0, Plan()).plan)
    verdict = anonymous(verdict) if no_names else verdict
    if not verdict.valid:
        terminal.warn(f"The plan breaks rules, the first being: {verdict.violations[0].sentence}")
    out_of_date = is_marked_out_of_date(plan) if plan else opened.is_out_of_date
    material = Material(verdict, out_of_date=out_of_date, name=opened.name)
    if material.out_of_date:
        terminal.warn("The plan is out of date, and is marked so in all that is written")
    for name in only or list(What):
        if EXPORTS[name].is_pdf:
            _start_qt()
        if name == What.report:
            from ui.reports.pictures import plan_pictures

            material = replace(material, charts=plan_pictures(verdict))
        EXPORTS[name].write(out / EXPORTS[name].file_name, material)
        terminal.say(f"Wrote {out / EXPORTS[name].file_name}")


def _start_qt() -> None:
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is None:
        # Qt's screenless platform finds no fonts on Windows, where there is always a screen.
        QApplication(["gateside"] if os.name == "nt" else ["gateside", "-platform", "offscreen"])
