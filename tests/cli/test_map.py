import json

import pytest

from planner.cli.app import run
from planner.importers.maps.reader import read_map
from tests.days import shared
from tests.maps import airfield, box, elements, geojson, osm_xml, point


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "field.osm").write_bytes(osm_xml(elements(*airfield())))
    return tmp_path


def test_map_says_what_it_took_and_lists_the_problems(here, capsys):
    assert run(["map", "field.osm", "--out", "new/airport.geojson"]) == 0
    said = capsys.readouterr().out
    assert "taken: 8 gates and 3 outlines" in said and "no corridors" in said and "--trace" in said
    assert run(["map", "field.osm", "--trace", "--out", "airport.geojson"]) == 0
    said = capsys.readouterr().out
    assert (
        "2 problems" in said and "Satellite (S1/S2, S3/S4 and S5/S6)" in said and "no entrance, exit or lounge" in said
    )
    assert "OpenStreetMap" in read_map(here / "airport.geojson")[0].credit


def test_the_order_of_the_files_does_not_matter(here):
    (here / "gates.geojson").write_bytes(geojson(point(5, 5, name="A1", kind="gate")))
    (here / "floor.geojson").write_bytes(geojson(box(0, 0, 300, 20, level=2)))
    assert run(["map", "gates.geojson", "floor.geojson", "--trace", "--out", "a.geojson"]) == 0
    assert [level.name for level in read_map(here / "a.geojson")[0].levels] == ["2"]


def test_map_never_writes_over_its_input_nor_writes_after_a_refusal(here, capsys):
    (here / "bad.json").write_text("{")
    assert run(["map", "field.osm", "--out", "field.osm"]) == run(["map", "field.osm", "bad.json", "--out", "a"]) == 2
    assert "bad.json: is not valid JSON" in capsys.readouterr().err and not (here / "a").exists()


@pytest.mark.parametrize("name", ["", "schiphol-overpass.json", "barcelona-overpass.json"])
def test_from_a_map_to_a_planned_day(here, capsys, name):
    source = str(shared("maps", name)) if name else "field.osm"
    assert run(["map", source, "--trace", "--mend", *["--stands"] * (not name), "--out", "a.geojson"]) == 0
    assert "No problems" in capsys.readouterr().out
    assert run(["generate", "a.geojson", "--passengers", "40", "--out", "day"]) == 0
    assert run(["plan", "day", "--iterations", "200", "--out", "planned"]) == 0
    assert json.loads((here / "planned" / "summary.json").read_text())["unserved"] == 0
