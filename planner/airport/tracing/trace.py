"""Traces a drawing's buildings, and says what was done."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import shapely

from planner.airport.drawing import edits
from planner.airport.drawing.connections import with_lifts
from planner.airport.drawing.levels import fullest_level
from planner.airport.drawing.sketch import Sketch
from planner.airport.tracing.building import Building, Line
from planner.airport.tracing.floor import Floor
from planner.airport.tracing.sites import Site, Sites
from planner.model.airport import XY, Drawing, Outline
from planner.model.wording import count

_MOST_CORNERS, _MOST_BUILDINGS, _WIDEST = 60_000, 300, 20_000


class CannotTrace(ValueError):
    """Why not, in words for the user."""


@dataclass(frozen=True)
class Traced:
    """A drawing with its new corridors. `lifts` were added where levels had none, and are a guess."""

    drawing: Drawing
    corridors: frozenset[int]
    buildings: int
    left_out: int
    lifts: int

    def words(self) -> str:
        """What was done and what was assumed."""
        nouns = ("building or floor", "buildings or floors") if len(self.drawing.levels) > 1 else ("building",)
        said = [f"Traced {count(len(self.corridors) - self.lifts, 'corridor')} in {count(self.buildings, *nouns)}."]
        if not self.corridors:
            said = ["These buildings have their corridors already."]
        if self.lifts:
            said.append(
                f"The map has no way between levels there, so {count(self.lifts, 'lift is', 'lifts are')} assumed."
            )
        if self.left_out:
            said.append(f"Left out: {count(self.left_out, 'building or floor', 'buildings or floors')} with no gates.")
        return " ".join(said)


def trace(drawing: Drawing, level: str | None = None, only: Collection[int] = ()) -> Traced:
    """Traces the outlines among `only`, or else all that are of use. `level` is the one that the user is looking at."""
    chosen = [one for one in drawing.outlines if one.id in only]
    outlines = chosen or list(drawing.outlines)
    _check(outlines, drawing)
    sites = Sites(drawing, outlines, level or fullest_level(drawing))
    if not sites.all:
        raise CannotTrace("The outlines are too small to hold a corridor. Is the scale right?")
    # Whoever drew or picked an outline wants it traced.
    wanted = sites.all if chosen or drawing.origin is None else sites.of_use()
    if len(wanted) > _MOST_BUILDINGS:
        raise CannotTrace(f"There are over {_MOST_BUILDINGS} buildings. Select the terminals' outlines first.")
    sketch = Sketch(drawing)
    buildings = sum(_trace_site(site, sites, sketch) for site in wanted)
    traced = with_lifts(sketch.drawing())
    new = _new_corridors(drawing, traced)
    return Traced(
        traced, new, buildings, len(sites.all) - len(wanted), len(edits.links(traced)) - len(edits.links(drawing))
    )


def _check(outlines: list[Outline], drawing: Drawing) -> None:
    if not outlines:
        raise CannotTrace("There is no outline to trace. Import a map, or draw round the terminal with Outline.")
    corners = [spot for outline in outlines for ring in outline.rings for spot in ring]
    if len(corners) > _MOST_CORNERS:
        raise CannotTrace(f"The outlines have over {_MOST_CORNERS:,} corners. Select the terminals' outlines first.")
    if any(np.ptp(outline.rings[0], axis=0).max() * drawing.scale > _WIDEST for outline in outlines):
        raise CannotTrace(f"An outline is over {_WIDEST // 1000} km wide. Delete it, or correct the scale.")


def _new_corridors(before: Drawing, after: Drawing) -> frozenset[int]:
    old = {one.id for one in before.corridors}
    return frozenset(one.id for one in after.corridors if one.id not in old)


def _trace_site(site: Site, sites: Sites, sketch: Sketch) -> bool:
    """Lays a building's corridors, and says whether it needed any."""

    def point(spot: XY, level: str) -> int:
        return sketch.point_at((spot[0] / sites.scale, spot[1] / sites.scale), level)

    def lay(lines: list[Line], level: str) -> None:
        for start, end in lines:
            sketch.connect(point(start, level), point(end, level), edits.WALKWAY)

    inside, outside = sites.drawn(site)
    building = Building(Floor(site.shape), inside)
    building.draw_spine()
    building.join_pieces(sites.doors(site.level, site.shape))
    spots = [sites.spot(place) for place in site.places]
    building.line_walls(spots)
    building.serve(spots, [outside.distance(shapely.Point(spot)) if outside else math.inf for spot in spots])
    lifts = [(level, places, building.corner_for(places)) for level, places in sites.groups_elsewhere(site)]
    lay(building.new_lines(), site.level)
    for level, places, lift in lifts:
        sketch.connect(point(lift, site.level), point(lift, level), edits.LIFT)
        lay(building.branches_from(lift, places), level)
    return bool(building.new_lines() or lifts)
