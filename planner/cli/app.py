"""The verbs and their options."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import airports
from planner import __version__
from planner.cli import options as o

VIOLATIONS, UNUSABLE, FAULT = 1, 2, 3

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"Gateside {__version__}")
        raise typer.Exit


@app.callback()
def gateside(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plans airport assistance. With no command, or only a day or a project, it opens the window."""


@app.command()
def plan(
    day: o.DayPath,
    method: o.MethodName = "auto",
    seconds: o.Seconds = 10,
    seed: o.Seed = 0,
    start: Annotated[Path | None, Option("--from", metavar="PLAN.csv", help="Start here; keep its pins.")] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", min=0, help="Search this many steps, not for a time: repeatable.")
    ] = None,
    out: o.Out = None,
    order: o.Order = None,
    date: o.Date = None,
    zone: o.Zone = None,
    encoding: o.Encoding = None,
    join: o.Join = False,
) -> None:
    """Plan a day and sum it up."""
    from planner.cli.days import OpenDay
    from planner.cli.planning import run_plan
    from planner.solvers.solver import Stop

    stop = Stop(seconds if iterations is None else float("inf"), iterations)
    run_plan(OpenDay(day, order, date, zone, encoding, join), method, stop, seed, start, out)


@app.command()
def check(
    day: o.DayPath,
    plan: Annotated[Path, Argument(metavar="PLAN.csv", help="The plan to check.")],
    out: o.Out = None,
    order: o.Order = None,
    date: o.Date = None,
    zone: o.Zone = None,
    encoding: o.Encoding = None,
    join: o.Join = False,
) -> None:
    """Check a plan against a day's rules. Exits with 1 if it breaks any."""
    from planner.cli.days import OpenDay
    from planner.cli.planning import run_check

    if not run_check(OpenDay(day, order, date, zone, encoding, join), plan, out):
        raise typer.Exit(VIOLATIONS)


@app.command()
def generate(
    airport: Annotated[str, Argument(metavar="AIRPORT", help=f"A file, or one of: {', '.join(airports.TITLES)}.")],
    out: Annotated[Path, Option(metavar="DAY", help="The folder, or the .gateside project, to write.")],
    passengers: Annotated[int, Option(metavar="N", min=0, max=50_000, help="How many passengers.")] = 300,
    seed: o.Seed = 0,
) -> None:
    """Make a realistic day for an airport."""
    from planner.cli.generating import run_generate

    run_generate(airport, passengers, seed, out)


@app.command()
def template(out: Annotated[Path, Argument(metavar="FILE.xlsx", help="The workbook to write.")]) -> None:
    """Write a workbook to fill in, with an example row on each sheet."""
    from planner.files.atomic import write_bytes
    from planner.files.workbook_writer import template_bytes

    write_bytes(out, template_bytes())
    typer.echo(f"Wrote {out}")


def run(words: list[str]) -> int:
    """Run a verb and give its exit status. No traceback gets out."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(words, prog_name="gateside")
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else 0
    except Exception as error:
        return _report(error)
    return 0


def _report(error: Exception) -> int:
    from planner.cli.terminal import warn
    from planner.files.atomic import failure_text
    from planner.files.error_log import log_error
    from planner.files.problems import InputError
    from planner.solvers.methods import Misfit

    if isinstance(error, InputError | Misfit | OSError):
        warn(failure_text(error) if isinstance(error, OSError) else error, "Error")
        return UNUSABLE
    warn(f"Gateside met a fault of its own. Your files are unchanged. Details are in {log_error(error)}", "Error")
    return FAULT
