"""The verbs and their options."""

import io
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from planner import __version__
from planner.cli import options as o
from planner.cli.reading_options import DayArgument, takes_day
from planner.storage.shipped import AIRPORT_TITLES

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
@takes_day
def plan(
    day: DayArgument,
    method: o.MethodName = "auto",
    seconds: o.Seconds = 10,
    seed: o.Seed = 0,
    start: Annotated[Path | None, Option("--from", metavar="PLAN.csv", help="Start here; keep its pins.")] = None,
    now: Annotated[
        str | None, Option(metavar="TIME", help="Keep what has begun by then, and re-plan the rest.")
    ] = None,
    change: Annotated[o.Change, Option(help="How much a re-plan may change.")] = o.Change.least,
    iterations: Annotated[
        int | None, Option(metavar="N", min=0, help="Search this many steps, not for a time: repeatable.")
    ] = None,
    tiers: o.Tiers = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Plan a day and sum it up."""
    from planner.cli.days import OpenDay
    from planner.cli.plan_verbs import Outset, run_plan
    from planner.solvers.solver import Stop

    stop = Stop(seconds if iterations is None else float("inf"), iterations)
    opened, outset = OpenDay(day), Outset(start, now, change)
    run_plan(
        opened, o.with_tiers(method, tiers), stop, seed, outset, opened.output(out, "plan", overwrite) if out else None
    )


@app.command()
@takes_day
def check(
    day: DayArgument,
    plan: Annotated[Path, Argument(metavar="PLAN.csv", help="The plan to check.")],
    out: o.Out = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Check a plan against a day's rules. Exits with 1 if it breaks any."""
    from planner.cli.days import OpenDay
    from planner.cli.plan_verbs import run_check

    opened = OpenDay(day)
    if not run_check(opened, plan, opened.output(out, "check", overwrite) if out else None):
        raise typer.Exit(VIOLATIONS)


@app.command()
@takes_day
def simulate(
    day: DayArgument,
    method: o.MethodName = "auto",
    runs: o.Runs = 10,
    calm: o.Calm = False,
    seed: o.Seed = 0,
    against: Annotated[str | None, Option(metavar="M", help="A second method, run on the same seeds.")] = None,
    start: Annotated[Path | None, Option("--from", metavar="PLAN.csv", help="The plan to set out with.")] = None,
    replay: Annotated[bool, Option("--replay", help="Take the list's estimates as what happened.")] = False,
    quick: Annotated[bool, Option("--quick", help="Search less as each day goes.")] = False,
    delays: o.Delays = None,
    changes: o.Changes = None,
    tiers: o.Tiers = None,
    workers: o.Workers = None,
    cluster: o.Cluster = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Live the day many times, with delays and late requests."""
    from planner.cli.days import OpenDay
    from planner.cli.disturbance_options import disturbances_from
    from planner.cli.study_verbs import run_simulate
    from planner.simulation.run import QUICK
    from planner.studies.runners import Runner

    methods = [o.with_tiers(method, tiers), *filter(None, [against])]
    opened = OpenDay(day)
    settings = disturbances_from(opened, calm, replay, delays, changes or [])
    output, effort = opened.output(out, "simulate", overwrite) if out else None, QUICK if quick else 1.0
    run_simulate(opened, methods, settings, runs, seed, start, Runner(workers, cluster), output, effort)


@app.command()
@takes_day
def staff(
    day: DayArgument,
    method: o.MethodName = "auto",
    runs: o.Runs = 4,
    calm: o.Calm = False,
    seed: o.Seed = 0,
    hindsight: Annotated[
        bool, Option("--hindsight", help="Plan each day knowing how it turns out, which is the best case.")
    ] = False,
    share: Annotated[
        float, Option(metavar="PERCENT", min=50, max=99, help="The share of days on which good or standard must hold.")
    ] = 90,
    days: Annotated[int, Option(metavar="N", min=0, max=1000, help="Count heads on N generated days like this.")] = 0,
    propose: Annotated[o.LevelOfService | None, Option(help="Propose a roster for this level of service.")] = None,
    shift_hours: Annotated[
        str | None, Option(metavar="H,H", help="The lengths of proposed shifts, such as 8,6; else the listed ones.")
    ] = None,
    start_every: Annotated[
        int | None, Option(metavar="MIN", min=0, max=720, help="Minutes between their starts; 0 for the listed starts.")
    ] = None,
    spare: Annotated[bool, Option("--spare", help="Find the listed shifts that can go.")] = False,
    skip_faults: Annotated[
        bool, Option("--skip-faults", help="Go on without the passengers whom a fault in the lists leaves unplanned.")
    ] = False,
    keep: Annotated[
        o.LevelOfService | None, Option(help="The level that --spare keeps; else that of --propose, or adequate.")
    ] = None,
    delays: o.Delays = None,
    changes: o.Changes = None,
    tiers: o.Tiers = None,
    workers: o.Workers = None,
    cluster: o.Cluster = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Find how many shifts the day needs, and which."""
    from planner.cli.days import OpenDay
    from planner.cli.disturbance_options import disturbances_from
    from planner.cli.staff_verb import Questions, run_staff
    from planner.studies.runners import Runner
    from planner.studies.setting import Setting

    opened = OpenDay(day)
    disturbances = disturbances_from(opened, calm, False, delays, changes or [])
    setting = Setting(o.with_tiers(method, tiers), disturbances, hindsight, runs, seed, share / 100, skip_faults)
    kept = keep or propose or o.LevelOfService.adequate
    level: Any = propose and propose.value
    asked = Questions(days, kept.value if spare or keep else None, level, shift_hours, start_every)
    run_staff(opened, setting, asked, Runner(workers, cluster), opened.output(out, "staff", overwrite) if out else None)


@app.command()
def papers(
    names: Annotated[list[str] | None, Argument(metavar="[NAME]...", help="Which experiments; else all.")] = None,
    workers: o.Workers = None,
    cluster: o.Cluster = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write a workbook for each to this folder.")] = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Repeat the experiments of the papers that Gateside builds on."""
    from planner.cli.study_verbs import run_papers
    from planner.storage.output import Output
    from planner.studies.runners import Runner

    run_papers(names or [], Runner(workers, cluster), Output(out, "papers", overwrite) if out else None)


@app.command()
def generate(
    airport: Annotated[str, Argument(metavar="AIRPORT", help=f"A file, or one of: {', '.join(AIRPORT_TITLES)}.")],
    out: Annotated[Path, Option(metavar="DAY", help="The folder, or the .gateside project, to write.")],
    passengers: Annotated[int, Option(metavar="N", min=0, max=50_000, help="How many passengers.")] = 300,
    seed: o.Seed = 0,
    overwrite: o.Overwrite = False,
) -> None:
    """Make a realistic day for an airport."""
    from planner.cli.generate_verb import run_generate

    run_generate(airport, passengers, seed, out, overwrite)


@app.command("map")
def map_(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="GeoJSON, Overpass JSON, .osm or IMDF files.")],
    out: Annotated[Path, Option(metavar="airport.geojson", help="The map, or the .gateside project, to write.")],
    trace: Annotated[bool, Option("--trace", help="Draw corridors through the terminals' outlines.")] = False,
    mend: Annotated[bool, Option("--mend", help="Join what is apart, and guess at missing places.")] = False,
    stands: Annotated[bool, Option("--stands", help="Take aircraft stands as remote stands.")] = False,
    roads: Annotated[bool, Option("--roads", help="Take roads as bus roads.")] = False,
    lounges: Annotated[bool, Option("--lounges", help="Take airline lounges as supervised ones.")] = False,
    overwrite: o.Overwrite = False,
) -> None:
    """Make an airport from map files, and list its problems."""
    from planner.cli.map_verb import run_map
    from planner.importers.maps.feature_kinds import LOUNGE, ROAD, STAND

    also = frozenset(kind for kind, asked in ((STAND, stands), (ROAD, roads), (LOUNGE, lounges)) if asked)
    run_map(files, also, trace, mend, out, overwrite)


@app.command()
def template(
    out: Annotated[Path, Argument(metavar="FILE.xlsx", help="The workbook to write.")], overwrite: o.Overwrite = False
) -> None:
    """Write a workbook to fill in, with an example row on each sheet."""
    from planner.cli import terminal
    from planner.reports.workbook_writer import template_bytes
    from planner.storage.output import Output

    Output(out.parent, "template", overwrite).write({out: template_bytes()})
    terminal.say(f"Wrote {out}")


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
    from planner.solvers.methods import UnsuitableMethod
    from planner.storage.atomic import failure_text
    from planner.storage.error_log import log_error
    from planner.storage.problems import InputError
    from planner.studies.cluster import NoCluster
    from planner.studies.faults import FaultyLists
    from planner.studies.generated_day import NoGates
    from planner.studies.runners import ProcessDied

    if isinstance(error, InputError | UnsuitableMethod | NoCluster | NoGates | FaultyLists | ProcessDied | OSError):
        warn(failure_text(error) if isinstance(error, OSError) else error, "Error")
        return UNUSABLE
    warn(f"Gateside met a fault of its own. Your files are unchanged. Details are in {log_error(error)}", "Error")
    return FAULT
