import json

import pytest

from planner.airport.travel.area import NO_WAY, Pace
from planner.airport.travel.network import Network
from planner.importers.maps.reader import read_map
from planner.importers.maps.writer import geojson_bytes
from planner.model.rules import Rules
from planner.storage.problems import InputError
from planner.storage.ready_drawn import ready_drawn
from planner.storage.shipped import AIRPORT_TITLES
from tests.days import shared


@pytest.fixture
def read(tmp_path):
    def read(*features):
        listed = [
            {"type": "Feature", "geometry": {"type": shape, "coordinates": at}, "properties": tags}
            for shape, at, tags in features
        ]
        (tmp_path / "map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
        return read_map(tmp_path / "map.geojson")

    return read


def test_a_thousandth_of_a_degree_is_111_metres_and_added_minutes_count_once(read):
    line = ("LineString", [[0, 0], [0, 0.003], [0, 0.007]], {"minutes": 4})
    drawing, _ = read(
        line, *(("Point", [0, y], {"name": name, "kind": "gate"}) for name, y in (("A", 0), ("B", 0.007)))
    )
    assert Network(drawing, Rules()).areas["Terminal"].minutes("A", "B") == 10 + 4


def test_openstreetmap_tags(read):
    drawing, _ = read(
        ("LineString", [[0, 0], [0.002, 0]], {"highway": "corridor", "level": "0"}),
        ("LineString", [[0.002, 0], [0.003, 0]], {"highway": "steps", "level": "0;1"}),
        ("LineString", [[0.005, 0], [0.003, 0]], {"highway": "footway", "level": 1, "oneway": "-1"}),
        ("LineString", [[0, 1e-3], [0.005, 1e-3]], {"aeroway": "taxiway"}),
        ("Point", [0, 0], {"aeroway": "gate", "ref": "A1", "name": "Gate one", "level": "0"}),
        ("Point", [0.005, 0], {"aeroway": "gate", "ref": "B2", "level": "1"}),
    )
    area = Network(drawing, Rules()).areas["Terminal"]
    assert len(drawing.corridors) == 3
    assert area.minutes("A1", "B2") < NO_WAY == area.minutes("B2", "A1") == area.minutes("A1", "B2", Pace.STEP_FREE)


def test_files_with_their_own_property_names_load():
    gates, _ = read_map(shared("maps", "sfo-gates.geojson"))
    outlines, _ = read_map(shared("maps", "sfo-outlines.geojson"))
    assert {"B1", "G3"} <= {place.name for place in gates.places if place.kind == "gate"}
    assert len(outlines.outlines) >= 20


@pytest.mark.parametrize(
    ("feature", "words"),
    [
        (("Point", [551000, 4163000], {}), "feature 1: “551000, 4163000”: is not a longitude"),
        (("LineString", [[0, 0]], {}), "too few points"),
        (("LineString", "x", {}), "not those of a GeoJSON shape"),
        (("LineString", [[0, 0], [0, 1e-3]], {"speed": "fast"}), "“speed = fast”: must be a number"),
    ],
)
def test_a_bad_feature_is_named(read, feature, words):
    with pytest.raises(InputError, match=words):
        read(feature)


@pytest.mark.parametrize("name", AIRPORT_TITLES)
def test_an_exported_map_reads_back_with_the_same_times(tmp_path, name):
    (tmp_path / "a.geojson").write_bytes(geojson_bytes(ready_drawn(name)))
    before, after = (Network(one, Rules()).graphs for one in (ready_drawn(name), read_map(tmp_path / "a.geojson")[0]))
    assert before.keys() == after.keys()
    for area, graph in before.items():
        assert after[area].place_minutes(Pace.STEP_FREE) == pytest.approx(graph.place_minutes(Pace.STEP_FREE), abs=0.01)


def test_a_drawing_office_s_layers_say_what_each_shape_is(read):
    ring = [[[0, 0], [0.001, 0], [0.001, 0.001], [0, 0]]]
    drawing, warnings = read(
        *(("Polygon", ring, {"Name": layer, "Layer": layer}) for layer in ("Building", "Apron", "CAR_PARKS")),
        ("LineString", [[0, 0], [0, 0.01]], {"Layer": "Runway"}),
        ("Point", [0, 0], {"Name": "Gate 1", "Layer": "Gates"}),
    )
    assert [one.name for one in drawing.outlines] == ["Building"] and not drawing.corridors
    assert [(one.name, one.kind) for one in drawing.places] == [("Gate 1", "gate")]
    assert "1 apron" in warnings[-1].message and "1 runway" in warnings[-1].message


def test_a_picture_is_sent_to_the_floor_plan_button(tmp_path):
    (tmp_path / "plan.png").write_bytes(b"\x89PNG\r\n")
    with pytest.raises(InputError, match="Floor plan"):
        read_map(tmp_path / "plan.png")
