"""`gateside export`. It lives beside the window because PDFs are drawn with Qt."""

import os
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from planner.cli import options as o
from planner.cli.app import app
from planner.cli.reading_options import DayArgument, takes_day

if TYPE_CHECKING:
    from ui.reports.exports import Export
    from ui.reports.material import Material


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
    no_names: Annotated[
        bool, Option("--no-names", help="Leave out passengers' names and notes, and the titles of tasks.")
    ] = False,
    seconds: o.Seconds = 10,
    overwrite: o.Overwrite = False,
) -> None:
    """Write a workbook, duty and flight sheets, a Gantt chart, a day report, plan.csv and the day folder."""
    from planner.cli import terminal
    from planner.cli.days import OpenDay
    from planner.cli.plan_verbs import solve_with_bar
    from planner.importers.plan_file import is_marked_out_of_date
    from planner.model.plan import Plan
    from planner.solvers.solver import Stop
    from planner.verdict.check import check
    from ui.reports.exports import EXPORTS
    from ui.reports.material import Material

    opened = OpenDay(day)
    wanted = {out / EXPORTS[name].file_name: EXPORTS[name] for name in only or What}
    output = opened.output(out, "export", overwrite)
    # The plan that is given may be written again, if that leaves it as it is.
    output.check([path.name for path in wanted if path.suffix and not (plan and path.suffix == ".csv")])
    given = opened.read_plan(plan) if plan else opened.saved_plan
    verdict = check(opened.work, given or solve_with_bar(opened.work, "auto", Stop(seconds), 0, Plan()).plan)
    out_of_date = is_marked_out_of_date(plan) if plan else opened.is_out_of_date
    material = Material(verdict, out_of_date=out_of_date, name=opened.name)
    material = material.without_names() if no_names else material
    if broken := material.verdict.violations:
        terminal.warn(f"The plan breaks rules, the first being: {broken[0].sentence}")
    if material.out_of_date:
        terminal.warn("The plan is out of date, and is marked so in all that is written")
    # All of them or none, so that the folder never holds two different plans.
    output.write(_contents(wanted, material))
    for path in wanted:
        terminal.say(f"Wrote {path}")


def _contents(wanted: "dict[Path, Export]", material: "Material") -> dict[Path, bytes]:
    from ui.reports.exports import EXPORTS

    if any(export.is_pdf for export in wanted.values()):
        _start_qt()
    if EXPORTS["report"] in wanted.values():
        from ui.reports.pictures import plan_pictures

        material = replace(material, charts=plan_pictures(material.verdict))
    contents: dict[Path, bytes] = {}
    for path, export in wanted.items():
        contents |= export.contents(path, material)
    return contents


def _start_qt() -> None:
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is None:
        # Qt's screenless platform finds no fonts on Windows, where there is always a screen.
        QApplication(["gateside"] if os.name == "nt" else ["gateside", "-platform", "offscreen"])
