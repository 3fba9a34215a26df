import copy
import json
import random
from pathlib import Path

import pytest

from planner.airport.drawing.checks import flaws
from planner.airport.drawing.map_merge import merged
from planner.airport.tracing.trace import trace
from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.importers.maps.feature_kinds import ROAD, STAND, Choices
from planner.importers.maps.map_file import read_features
from planner.importers.maps.reader import build_drawing, read_map, tally
from planner.importers.maps.tags import guess_property_names
from planner.importers.maps.writer import geojson_bytes
from planner.model.day import Day
from planner.model.rules import Rules
from planner.storage import limits
from planner.storage.problems import InputError
from planner.storage.project import Project, load_project, save_project
from tests import maps
from tests.depth import cases
from tests.maps import airfield, box, elements, geojson, imdf, imdf_tables, line, osm_xml, overpass, point

FORMS = {
    "overpass": lambda listed: overpass(elements(*listed)),
    "overpass, out geom": lambda listed: overpass(elements(*listed, inline=True)),
    "xml": lambda listed: osm_xml(elements(*listed)),
    "xml, out geom": lambda listed: osm_xml(elements(*listed, inline=True)),
    "xml, utf-16": lambda listed: osm_xml(elements(*listed)).decode().replace("utf-8", "utf-16").encode("utf-16"),
    "geojson": lambda listed: geojson(*(one | {"id": f"way/{n}"} for n, one in enumerate(listed))),
}


@pytest.fixture
def imported(tmp_path):
    def imported(content, *also, onto=None):
        (tmp_path / "map").write_bytes(content)
        features = read_features(tmp_path / "map")
        return build_drawing(features, Choices(guess_property_names(features), frozenset(also)), onto)

    return imported


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_openstreetmap_gives_the_same_airport_and_says_what_was_left(imported, form):
    result = imported(FORMS[form](airfield()))
    assert tally(result.taken) == "8 gates and 3 outlines" and "OpenStreetMap" in result.drawing.credit
    assert result.left == dict.fromkeys(["airfield feature", "other building", "taxiway", "road", "aircraft stand"], 1)
    assert imported(FORMS[form](airfield()), ROAD, STAND).taken == {"gate": 8, "outline": 3, "road": 1, "stand": 1}


@pytest.mark.parametrize("write", [overpass, osm_xml])
def test_a_building_of_several_ways_keeps_its_courtyard(imported, write):
    ways = [line((0, 0), (90, 0), (90, 90)), line((0, 0), (0, 90), (90, 90)), box(30, 30, 60, 60)]
    members = [{"type": "way", "ref": n + 1, "role": role} for n, role in enumerate(["outer", "outer", "inner"])]
    relation = {
        "type": "relation",
        "id": 1,
        "members": members,
        "tags": {"type": "multipolygon", "aeroway": "terminal"},
    }
    (outline,) = imported(write([relation, *elements(*ways)])).drawing.outlines
    assert [len(ring) for ring in outline.rings] == [5, 5]


def test_a_way_cut_by_the_edge_of_the_export_keeps_what_is_there(imported):
    listed = elements(line((0, 0), (50, 0), (99, 0), highway="footway"), point(9, 9, aeroway="gate", ref="Gone"))
    listed[-1]["action"] = "delete"
    result = imported(osm_xml([one for one in listed if (one["type"], one["id"]) != ("node", 3)]))
    assert len(result.drawing.corridors) == 1 and not result.drawing.places
    assert "lacks some points of 1 shape, such as way 1" in str(result.warnings[0])


def test_a_building_that_holds_a_gate_is_a_terminal_and_a_hotels_door_is_no_entrance(imported):
    listed = [
        box(0, 0, 99, 30, building="yes"),
        box(300, 0, 399, 30, building="hotel"),
        point(5, 5, aeroway="gate", ref="1"),
    ]
    result = imported(overpass(elements(*listed, point(50, 0, entrance="main"), point(350, 0, entrance="main"))))
    assert [place.name for place in result.drawing.places] == ["1", "Entrance"] and len(result.drawing.outlines) == 1


def test_an_imdf_archive_traces_to_a_working_airport_and_nothing_is_unpacked(imported, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = imported(imdf(imdf_tables()))
    assert [path.name for path in tmp_path.iterdir()] == ["map"] and result.drawing.name == "Indoor Field"
    assert result.taken == {"gate": 2, "entrance": 1, "exit": 1, "outline": 2, "lift or stairs": 2}
    assert result.left == {"room": 2, "other amenity": 1}
    traced = trace(result.drawing)
    assert traced.lifts == 0 and maps.problems(traced.drawing) == []
    assert (
        maps.minutes(traced.drawing, "Desks", "G1"),
        maps.minutes(traced.drawing, "Desks", "G1", Pace.ESCORTING),
    ) == (9, 2)


def test_the_name_and_the_credit_survive_an_export(imported, tmp_path):
    drawing = imported(overpass(elements(*airfield()))).drawing
    (tmp_path / "a.geojson").write_bytes(geojson_bytes(drawing))
    again = read_map(tmp_path / "a.geojson")[0]
    assert (again.name, again.credit) == ("Testfield", drawing.credit) and len(again.outlines) == 3


def test_a_second_file_lines_up_with_the_first_and_the_same_one_adds_nothing(imported):
    west = geojson(line((0, 0), (100, 0)), point(0, 0, name="A", kind="gate"))
    east = geojson(line((100, 0), (780, 0)), point(780, 0, name="B", kind="gate"), attribution="The airport")
    first = imported(west).drawing
    both = merged(first, imported(east, onto=first).drawing)
    assert maps.minutes(both, "A", "B", Pace.ALONE) in (10, 11) and both.credit == "The airport"
    assert merged(both, imported(east, onto=both).drawing) == both


LAUGHS = b'<!DOCTYPE osm [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><osm><node id="1" lat="0" lon="0" user="&b;"/></osm>'


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (LAUGHS, "declares XML entities"),
        (b'<!DOCTYPE osm [<!ENTITY a SYSTEM "other.txt">]><osm>&a;</osm>', "declares XML entities"),
        (b"<osm>" + b"<a>" * 99, "levels of nesting"),
        (b"<osm><node", "is damaged"),
        (b"<kml></kml>", "not OpenStreetMap's"),
        (b'<osm><node id="7" lat="551000" lon="4"><tag k="a" v="b"/></node></osm>', "node 7: “4, 551000”"),
        (overpass([], remark="runtime error: Query timed out"), "holds nothing; the server said: runtime error"),
        (b"\0\0\0\r\n\tOSMHeader", "PBF"),
        (b"\x1f\x8b\x08", "unpack it first"),
        (maps.zipped({"roads.shp": "x"}), "not an IMDF archive"),
        (imdf(imdf_tables())[:-99], "damaged"),
        (imdf({"level": [box(0, 0, 9, 9)]}), "level.geojson, feature 1: has no ordinal"),
        (geojson(line((0, 0), (900_000, 0))), "over 100 km"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_refused_in_words(imported, content, words):
    with pytest.raises(InputError, match=words):
        imported(content)


@pytest.mark.parametrize(
    ("limit", "content", "words"),
    [
        ("MOST_UNPACKED_BYTES", imdf(imdf_tables()), "unpacks to"),
        ("MOST_VERTICES", imdf(imdf_tables()), "vertices"),
        ("MOST_VERTICES", osm_xml(elements(*airfield())), "vertices"),
        ("MOST_PLACES", overpass(elements(*airfield())), "places"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limits_hold_for_every_format(imported, monkeypatch, limit, content, words):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match=words):
        imported(content)


ODD = [None, "", [], {}, [[]], 0, -1, 1e308, True, "x", "\ud800", "0-99", "1;;2", float("nan"), 10**400, {"en": [1]}]
INDOORS = [
    line((0, 40), (100, 40), (100, 300), highway="corridor", level="0"),
    line((100, 40), (120, 40), highway="steps", level="0;1", incline="up"),
    point(100, 40, highway="elevator", level="0-1"),
    point(100, 300, barrier="turnstile"),
    line((0, 0, 0), (9, 9, 5), minutes=2, oneway="yes"),
]


def mangled(value, rng):
    """A copy with a few values replaced, dropped or swapped, anywhere within it."""
    value = copy.deepcopy(value)
    for _ in range(rng.randint(1, 4)):
        holder = value
        while holder:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if isinstance(holder[key], dict | list) and rng.random() < 0.85:
                holder = holder[key]
            elif rng.random() < 0.25:
                del holder[key]
                break
            else:
                holder[key] = copy.deepcopy(rng.choice(ODD))
                break
    return value


def damaged(content, rng):
    at = rng.randrange(len(content))
    return content[:at] + rng.choice([b"", rng.randbytes(2), b"9", b"-"]) + content[at + rng.choice([1, 9, 10**6]) :]


def mangled_file(form, rng):
    listed = [*airfield(), *INDOORS]
    members = [{"type": "way", "ref": 2, "role": "outer"}]
    osm = [
        *elements(*listed, inline=rng.random() < 0.5),
        {"type": "relation", "id": 1, "members": members, "tags": {"type": "multipolygon", "aeroway": "terminal"}},
    ]
    if form == "xml":
        return damaged(osm_xml(osm), rng)
    if form == "imdf":
        content = maps.zipped(
            {f"{name}.geojson": json.dumps({"features": one}) for name, one in mangled(imdf_tables(), rng).items()}
        )
    else:
        content = overpass(mangled(osm, rng)) if form == "overpass" else geojson(*mangled(listed, rng))
    return damaged(content, rng) if rng.random() < 0.2 else content


@pytest.mark.parametrize("form", ["geojson", "overpass", "xml", "imdf"])
def test_a_mangled_file_gives_a_sound_drawing_or_a_refusal_that_names_it(imported, tmp_path, form):
    outcomes = set()
    for seed in range(cases(60, 2500)):
        try:
            drawing = imported(mangled_file(form, random.Random(seed)), ROAD, STAND).drawing
        except InputError as error:
            assert str(error).startswith("map"), seed
            outcomes.add("refused")
        else:
            flaws(Network(drawing, Rules()))
            assert geojson_bytes(drawing)
            save_project(Path(tmp_path / "a.gateside"), Project(Day(drawing)))
            assert load_project(tmp_path / "a.gateside").day.airport == drawing, seed
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
