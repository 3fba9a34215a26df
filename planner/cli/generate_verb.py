"""`generate`."""

from pathlib import Path

from planner.cli import terminal
from planner.importers.day_folder import day_contents, day_files_in, open_airport
from planner.model.wording import count, listing
from planner.storage.output import Output
from planner.storage.paths import is_file, is_gone
from planner.storage.problems import describe, refuse
from planner.storage.project import SUFFIX, Project, project_bytes
from planner.storage.shipped import AIRPORT_TITLES, airport_path
from planner.studies.generated_day import NoGates, generate_day


def run_generate(name: str, passengers: int, seed: int, out: Path, overwrite: bool) -> None:
    """Make a day at a ready-drawn airport or one in a file, and write it as a project or a day folder."""
    path = airport_path(name) if name in AIRPORT_TITLES and not is_file(Path(name)) else Path(name)
    if is_gone(path):
        raise refuse(name, f"is not a file, nor a ready-drawn airport: {listing(list(AIRPORT_TITLES), 'or')}")
    airport, warnings = open_airport(path)
    terminal.warn(describe(warnings))
    try:
        day = generate_day(airport, passengers, seed)
    except NoGates as error:
        raise refuse(name, str(error)) from error
    if out.suffix == SUFFIX:
        Output(out.parent, "generate", overwrite, [path]).write({out: project_bytes(Project(day))})
    else:
        inputs = [path / name for name in day_files_in(path)] if path.is_dir() else [path]
        Output(out, "generate", overwrite, inputs).write(day_contents(out, day))
    made = [
        count(len(rows), noun)
        for rows, noun in ((day.flights, "flight"), (day.passengers, "passenger"), (day.shifts, "shift"))
    ]
    terminal.say(f"Wrote {listing(made)} to {out}")
