import pytest

from planner.airport.drawing import edits
from planner.airport.drawing.checkpoints import add_checkpoint, is_bypassed
from planner.airport.travel.area import Pace
from planner.importers.maps.reader import read_map
from planner.importers.maps.writer import geojson_bytes
from planner.model.airport import Drawing
from planner.model.rules import Rules
from tests.maps import minutes, with_places


def checked(heading, ends=((0, 0), (400, 0))):
    drawing = with_places(
        edits.add_corridors(Drawing(metres_per_unit=1.0), ends, "0"), In=(0, 0), A0=(90, 0), A1=(400, 0)
    )
    return add_checkpoint(drawing, drawing.corridors[0].id, (100, 0), "security", 10, heading)


@pytest.mark.parametrize("ends", [((0, 0), (400, 0)), ((400, 0), (0, 0))])
@pytest.mark.parametrize(("heading", "there", "back"), [("to gates", 18, 8), ("from gates", 8, 18), ("both", 18, 18)])
def test_a_checkpoint_holds_up_only_passengers_who_pass_it_in_its_direction(tmp_path, ends, heading, there, back):
    drawing = checked(heading, ends)[0]
    (tmp_path / "a.geojson").write_bytes(geojson_bytes(drawing))
    exported = read_map(tmp_path / "a.geojson")[0]
    moved = edits.move(exported, {one.id for one in exported.items()}, 5, 5)
    for one in (drawing, exported, moved):
        assert (minutes(one, "In", "A1"), minutes(one, "A1", "In")) == (there, back)
        assert (minutes(one, "In", "A0"), minutes(one, "In", "A1", Pace.ALONE)) == (2, 6)
        assert [corridor.checkpoint for corridor in one.corridors if corridor.checkpoint] == ["security"]


def test_a_way_round_is_noticed():
    drawing, piece = checked("both")
    assert not is_bypassed(drawing, piece, Rules())
    assert is_bypassed(edits.add_corridors(drawing, [(50, 0), (100, 30), (150, 0)], "0"), piece, Rules())


def test_removing_a_checkpoint_leaves_the_corridor():
    drawing, piece = checked("both")
    assert minutes(edits.remove(drawing, {piece}), "In", "A1") == 8
