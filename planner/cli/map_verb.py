"""`map`."""

from pathlib import Path

from planner.airport.drawing.checks import flaws
from planner.airport.drawing.map_merge import merged
from planner.airport.drawing.mends import mended, mends_for
from planner.airport.tracing.trace import CannotTrace, trace
from planner.airport.travel.network import Network
from planner.cli import terminal
from planner.importers.maps.feature_kinds import Choices
from planner.importers.maps.map_file import read_features
from planner.importers.maps.reader import build_drawing, check_drawing, tally
from planner.importers.maps.tags import guess_property_names
from planner.importers.maps.writer import geojson_bytes
from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.rules import Rules
from planner.model.wording import count, listing
from planner.storage.output import Output
from planner.storage.problems import describe, refuse
from planner.storage.project import SUFFIX, Project, project_bytes


def run_map(files: list[Path], also: frozenset[str], to_trace: bool, to_mend: bool, out: Path, overwrite: bool) -> None:
    """Import map files as one drawing, trace and mend it if asked, write it, and list its problems."""
    output = Output(out.parent, "map", overwrite, files)
    drawing = _imported(files, also)
    output.check([out.name])
    if to_trace:
        drawing = _traced(drawing)
    if to_mend:
        drawing, done = mended(drawing)
        for flaw, mend in done:
            terminal.say(f"Mended with “{mend.title}”: {flaw.sentence}")
    check_drawing(listing([file.name for file in files]), drawing)
    output.write({out: project_bytes(Project(Day(drawing))) if out.suffix == SUFFIX else geojson_bytes(drawing)})
    terminal.say(
        f"Wrote {count(len(drawing.places), 'place')} and {count(len(drawing.corridors), 'corridor')} to {out}"
    )
    if drawing.credit:
        terminal.say(f"Map: {drawing.credit}")
    _list_problems(drawing, to_trace, to_mend)


def _traced(drawing: Drawing) -> Drawing:
    try:
        traced = trace(drawing)
    except CannotTrace as error:
        terminal.warn(f"Nothing was traced. {error}")
        return drawing
    terminal.say(traced.words())
    return traced.drawing


def _imported(files: list[Path], also: frozenset[str]) -> Drawing:
    drawing = Drawing()
    # Places that name no level take a corridor's, so files of places alone come last.
    read = sorted(map(read_features, files), key=lambda one: all(each.shape == "Point" for each in one.features))
    for features in read:
        imported = build_drawing(features, Choices(guess_property_names(features), also), drawing)
        terminal.warn(describe(imported.warnings))
        if not imported.drawing.items():
            raise refuse(features.source, f"has no terminal, corridor or gate. It has {tally(imported.left)}")
        terminal.say(f"{features.source}: taken: {tally(imported.taken)}. Left out: {tally(imported.left)}.")
        drawing = merged(drawing, imported.drawing)
    return drawing


def _list_problems(drawing: Drawing, was_traced: bool, was_mended: bool) -> None:
    network = Network(drawing, Rules())
    found = flaws(network)
    problems = [flaw for flaw in found if not flaw.is_advice]
    terminal.say(f"{count(len(problems), 'problem')}:" if problems else "No problems.", "bold")
    for flaw in found:
        terminal.say(f"- {flaw.sentence}")
    if not was_traced and any(flaw.needs_tracing for flaw in found):
        terminal.say("--trace draws corridors through the outlines.")
    elif not was_mended and any(not mend.if_asked for flaw in problems for mend in mends_for(flaw, network)):
        terminal.say("--mend makes the likeliest mends. The window offers each on its own.")
