"""Traced corridors beside San Francisco's real walkways."""

import networkx as nx
import numpy as np
import shapely
from msgspec.structs import replace
from scipy.spatial import Voronoi

from planner.airport.drawing.geometry import ground_of
from planner.airport.tracing.trace import trace
from planner.importers.maps.reader import read_map
from planner.model.airport import Corridor, Point
from tests.benchmarks.bench import SFO, heading, row, timed
from tests.maps import gate_to_gate, lines_of


def unpruned(drawing):
    """The baseline: the Voronoi edges of points 5 m apart along the walls, wherever they lie inside."""
    ground = shapely.union_all([ground_of(one) for one in drawing.outlines])
    diagram = Voronoi(np.unique(shapely.get_coordinates(ground.segmentize(5)), axis=0))
    edges = np.array([ends for ends in diagram.ridge_vertices if -1 not in ends])
    graph = nx.Graph(edges[shapely.covers(ground, shapely.linestrings(diagram.vertices[edges]))].tolist())
    graph, first = graph.subgraph(max(nx.connected_components(graph), key=len)), drawing.next_id
    points = tuple(Point(first + node, *diagram.vertices[node].tolist()) for node in graph)
    numbered = enumerate(graph.edges, first + len(diagram.vertices))
    return replace(drawing, points=points, corridors=tuple(Corridor(n, first + a, first + b) for n, (a, b) in numbered))


def tracing(bench):
    heading("Tracing", "Corridors", "Their number", "Time", "Median error", "Within 20%", "Outside the outlines")
    drawing = read_map(bench.days.parent / "maps" / "sfo-untraced.geojson")[0]
    real, ground = gate_to_gate(bench.day(SFO).airport), shapely.union_all([ground_of(one) for one in drawing.outlines])
    for title, method in (("Traced", lambda one: trace(one).drawing), ("Voronoi edges, unpruned", unpruned)):
        traced, seconds = timed(method, drawing)
        errors, outside = abs(gate_to_gate(traced) / real - 1), lines_of(traced).difference(ground.buffer(0.05)).length
        shares = f"{np.median(errors):.1%}", f"{(errors <= 0.2).mean():.0%}"
        row(title, f"{len(traced.corridors):,}", f"{seconds:.1f} s", *shares, f"{outside:.1f} m")


TABLES = [tracing]
