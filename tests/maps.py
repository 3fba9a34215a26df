"""Made-up buildings and map files. Spots are metres east and north of a point in Europe."""

import io
import json
import math
import zipfile
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely
from shapely import affinity

from planner.airport.drawing import edits
from planner.airport.drawing.checks import flaws
from planner.airport.drawing.levels import add_level
from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Router, route_minutes
from planner.importers.maps.projection import Projection
from planner.model.airport import Drawing, Outline
from planner.model.rules import Rules

PAGE = Projection((8.0, 50.0))


def globe(x, y):
    return list(PAGE.to_globe(x, -y))


def point(x, y, **tags):
    return _feature("Point", globe(x, y), tags)


def line(*spots, **tags):
    return _feature("LineString", [globe(*spot[:2]) + list(spot[2:]) for spot in spots], tags)


def box(left, bottom, right, top, **tags):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    return _feature("Polygon", [[globe(*spot) for spot in corners]], tags)


def _feature(shape, coordinates, tags):
    tags = {key.replace("__", ":"): value for key, value in tags.items()}
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": tags}


def geojson(*features, **about):
    return json.dumps({"type": "FeatureCollection", **about, "features": list(features)}).encode()


def elements(*features, inline=False):
    """The features as OpenStreetMap's elements. `inline` gives ways their points in place, as `out geom` does."""
    nodes, ways = {}, []

    def node(spot):
        return nodes.setdefault(tuple(spot), {"type": "node", "id": len(nodes) + 1, "lon": spot[0], "lat": spot[1]})

    for feature in features:
        shape, spots = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        if shape == "Point":
            node(spots)["tags"] = feature["properties"]
            continue
        own = [node(spot) for spot in (spots[0] if shape == "Polygon" else spots)]
        way = {"type": "way", "id": len(ways) + 1, "nodes": [one["id"] for one in own], "tags": feature["properties"]}
        ways.append(way | ({"geometry": [{"lon": one["lon"], "lat": one["lat"]} for one in own]} if inline else {}))
    return ways + [one for one in nodes.values() if "tags" in one or not inline]


def overpass(listed, **about):
    return json.dumps({"version": 0.6, **about, "elements": listed}).encode()


def osm_xml(listed):
    root = Element("osm", version="0.6")
    for one in listed:
        plain = {key: str(one[key]) for key in ("id", "lon", "lat", "action") if key in one}
        element = SubElement(root, one["type"], plain)
        for index, node in enumerate(one.get("nodes", ())):
            spot = one["geometry"][index] if "geometry" in one else {}
            SubElement(element, "nd", ref=str(node), **{key: str(value) for key, value in spot.items()})
        for member in one.get("members", ()):
            SubElement(element, "member", {key: str(value) for key, value in member.items()})
        for key, value in one.get("tags", {}).items():
            SubElement(element, "tag", k=key, v=str(value))
    return tostring(root, "utf-8", xml_declaration=True)


def airfield():
    """A terminal with a pier, a satellite 600 m off, and what OpenStreetMap has around them."""
    return [
        box(-900, -900, 900, 900, aeroway="aerodrome", name="Testfield"),
        box(0, 0, 200, 80, aeroway="terminal", name="Main"),
        box(85, 80, 115, 330, aeroway="terminal"),
        box(800, 0, 830, 250, aeroway="terminal", name="Satellite"),
        box(-300, 0, -200, 60, building="hangar"),
        line((-500, 500), (500, 500), aeroway="taxiway"),
        line((0, -20), (200, -20), highway="service"),
        *(point(85 + 30 * (n % 2), 120 + 40 * n, aeroway="gate", ref=f"A{n + 1}") for n in range(5)),
        *(point(800, 30 + 80 * n, aeroway="gate", ref=f"S{2 * n + 1}/S{2 * n + 2}") for n in range(3)),
        point(400, 420, aeroway="parking_position", ref="R1"),
    ]


def imdf_tables():
    """Check-in and bags below, two gates above, and a lift and stairs between."""

    def made(feature, key):
        return feature | {"id": key}

    levels = [made(box(0, 0, 300, 60, ordinal=n, name={"en": f"Floor {n}"}), f"L{n}") for n in (0, 1)]
    units, amenities = [], []
    for n in (0, 1):
        shapes = {
            "walkway": (0, 0, 300, 20),
            "room": (0, 24, 300, 60),
            "stairs": (20, 20, 24, 24),
            "elevator": (200, 20, 203, 23),
        }
        units += [
            made(box(*corners, category=kind, level_id=f"L{n}"), f"{kind}{n}") for kind, corners in shapes.items()
        ]
    for name, category, x, n in (
        ("Desks", "checkin", 10, 0),
        ("Belt 1", "baggagecarousel", 60, 0),
        ("G1", "boardinggate.aircraft", 30, 1),
        ("G2", "boardinggate.aircraft", 280, 1),
        ("Toilets", "restroom", 100, 1),
    ):
        amenities.append(
            made(point(x, 5, category=category, name={"de": "?", "en": name}, unit_ids=[f"walkway{n}"]), name)
        )
    venue = [made(box(-9, -9, 309, 69, name={"en": "Indoor Field"}), "V")]
    return {"venue": venue, "level": levels, "unit": units, "amenity": amenities}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def imdf(tables):
    return zipped({f"field/{name}.geojson": geojson(*features) for name, features in tables.items()})


def with_outlines(*shapes, level=None, **more):
    """A drawing in metres that has only these shapes."""
    polygons = [part for shape in shapes for part in shapely.get_parts(shape)]
    rings = [tuple(tuple(ring.coords) for ring in (one.exterior, *one.interiors)) for one in polygons]
    outlines = tuple(Outline(number, one, level=level) for number, one in enumerate(rings))
    return Drawing(outlines=outlines, metres_per_unit=1.0, **more)


def with_places(drawing, level="0", **spots):
    """Places named `In`, `Out`, `Rest`, `Stop…` and `R…` are of those kinds, and the rest are gates."""
    kinds = {"In": "entrance", "Out": "exit", "Rest": "lounge", "Stop": "stop", "R": "stand"}
    for name, spot in spots.items():
        kind = next((kind for start, kind in kinds.items() if name.startswith(start)), "gate")
        drawing = edits.add_places(drawing, [(name, spot)], kind, level)
    return drawing


def two_level_terminal():
    """A hall with baggage below and check-in above, and from there a long pier that runs north."""
    drawing = add_level(Drawing(metres_per_unit=1.0), "1")
    hall = [(-110, -30), (110, -30), (110, 40), (-110, 40)]
    drawing = edits.add_outline(drawing, [(-140, -30), (140, -30), (140, 90), (-140, 90)], "0")
    drawing = edits.add_outline(drawing, [hall[0], (-16, -30), (-16, -640), (16, -640), (16, -30), *hall[1:]], "1")
    for spots, level in (([(-100, 60), (0, 0), (100, 60)], "0"), ([(-80, 20), (0, 0), (0, -620)], "1")):
        drawing = edits.add_corridors(drawing, spots, level)
    drawing = edits.add_link(drawing, (0, 0), "0", "1", edits.LIFT, 1)
    gates = [(f"A{n + 1}", (14 if n % 2 else -14, -110 - 55 * (n // 2))) for n in range(20)]
    drawing = edits.add_places(drawing, gates, "gate", "1")
    drawing = edits.add_places(drawing, [("Check-in", (-80, 20))], "entrance", "1")
    drawing = edits.add_places(drawing, [("Lounge", (0, -60))], "lounge", "1")
    return edits.add_places(drawing, [("Belt 1", (-100, 60)), ("Belt 2", (100, 60))], "exit", "0")


def random_floor(rng):
    """One building: a hall of some shape, with piers, piers on piers, light wells and jet bridges."""
    size = rng.uniform(15, 120)
    angles = sorted(rng.uniform(0, math.tau) for _ in range(rng.randint(5, 14)))
    ragged = shapely.MultiPoint([(size * math.cos(at), size * math.sin(at)) for at in angles]).convex_hull.buffer(6)
    disc = shapely.Point(0, 0).buffer(size)
    shape = rng.choice([ragged, disc, shapely.box(-size, -size, size, size), disc.buffer(25) - disc])
    for _ in range(rng.randint(0, 6)):
        root = shape.exterior.interpolate(rng.random(), normalized=True)
        half, length = rng.choice([1.5, 4, 10, 20]), rng.uniform(20, 350)
        pier = affinity.rotate(
            shapely.box(-half - 3, -half, length, half), rng.choice([0, 90, rng.uniform(0, 360)]), (0, 0)
        )
        shape |= affinity.translate(pier, root.x, root.y)
    for _ in range(rng.randint(0, 3)):
        well = shapely.Point(rng.uniform(-size, size), rng.uniform(-size, size)).buffer(rng.uniform(2, 20), 1)
        if shape.contains(well.buffer(3)):
            shape -= well
    return shape


def problems(drawing):
    return [flaw.kind for flaw in flaws(Network(drawing, Rules())) if not flaw.is_advice]


def minutes(drawing, origin, destination, pace=Pace.STEP_FREE):
    """As a journey would take; None if there is no way."""
    network = Network(drawing, Rules())
    route = Router(network, network.areas).route(origin, destination, pace)
    return route and route_minutes(route)


def lines_of(drawing):
    spots = {one.id: (one.x * drawing.scale, one.y * drawing.scale) for one in drawing.points}
    return shapely.MultiLineString([(spots[one.start], spots[one.end]) for one in drawing.corridors])


def gate_to_gate(drawing):
    """The unrounded minutes between each two gates, in the order of their names."""
    graph = Network(drawing, Rules()).graphs["Terminal"]
    nodes = [graph.place_nodes[name] for name in sorted(one.name for one in drawing.places if one.kind == "gate")]
    return graph.minutes_from(nodes, Pace.ALONE)[:, nodes][np.triu_indices(len(nodes), 1)]
