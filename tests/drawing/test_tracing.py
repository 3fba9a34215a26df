import random

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.drawing.geometry import ground_of
from planner.airport.drawing.levels import add_level
from planner.airport.tracing.trace import CannotTrace, trace
from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.importers.maps.reader import read_map
from planner.model.airport import Drawing
from planner.model.rules import Rules
from tests.days import shared
from tests.depth import cases
from tests.maps import gate_to_gate, lines_of, minutes, problems, random_floor, with_outlines, with_places

PIER = shapely.box(0, 0, 400, 30)


def test_a_pier_gets_one_corridor_down_its_middle_and_none_into_its_jet_bridges():
    bridges = [shapely.box(x, 30, x + 3, 70) for x in range(40, 400, 60)]
    traced = trace(with_outlines(PIER, *bridges)).drawing
    left, bottom, right, top = lines_of(traced).bounds
    assert len(traced.corridors) == 1 and left < 30 and right > 370 and 13 < bottom <= top < 17


def test_a_hall_is_crossed_rather_than_walked_by_its_middle():
    piers = [shapely.box(40, 200, 60, 400), shapely.box(-200, 140, 0, 160), shapely.box(400, 90, 600, 110)]
    drawing = with_places(with_outlines(shapely.box(0, 0, 400, 200), *piers), A=(50, 215), B=(-15, 150))
    graph = Network(trace(drawing).drawing, Rules(walking_speed=1)).graphs["Terminal"]
    assert graph.path("A", "B", Pace.ALONE).minutes[-1] * 60 < 135


def test_both_ways_round_a_ring_are_kept():
    ring = shapely.Point(0, 0).buffer(200) - shapely.Point(0, 0).buffer(170)
    gates = {f"G{n}": (185 * np.cos(n * np.pi / 3), 185 * np.sin(n * np.pi / 3)) for n in range(6)}
    traced = trace(with_places(with_outlines(ring), **gates)).drawing
    assert all(minutes(traced, f"G{n}", f"G{(n + 1) % 6}", Pace.ALONE) == 3 for n in range(6))


def test_a_gate_never_joins_across_the_apron():
    wide, thin = shapely.box(0, 0, 300, 60), shapely.box(0, 68, 300, 74)
    drawing = with_places(with_outlines(wide, thin, shapely.box(0, 0, 20, 74)), A=(250, 59), B=(250, 70))
    assert minutes(trace(drawing).drawing, "A", "B", Pace.ALONE) >= 6


def test_the_scale_of_a_floor_plan_is_heeded():
    in_pixels = replace(with_outlines(shapely.box(0, 0, 4000, 300), shapely.box(900, 0, 930, 600)), metres_per_unit=0.1)
    assert len(trace(in_pixels).drawing.corridors) == 1


def test_tracing_again_adds_only_what_is_new():
    first = trace(with_places(with_outlines(PIER), A=(390, 0))).drawing
    assert trace(first).corridors == frozenset()
    longer = with_places(edits.add_outline(first, [(180, 25), (210, 25), (210, 300), (180, 300)], "0"), B=(180, 290))
    second = trace(longer).drawing
    assert problems(second) == ["missing"] and minutes(second, "A", "B", Pace.ALONE) == 7
    assert lines_of(second).length < lines_of(first).length + 300


def test_corridors_that_were_drawn_apart_are_joined_and_keep_their_minutes():
    drawing = with_places(with_outlines(PIER), A=(5, 5), B=(395, 5))
    drawing = edits.add_corridors(drawing, [(10, 10), (150, 10)], "0")
    drawing = edits.add_corridors(drawing, [(250, 20), (390, 20)], "0", replace(edits.WALKWAY, minutes=9.0))
    traced = trace(drawing).drawing
    assert problems(traced) == ["missing"] and minutes(traced, "A", "B", Pace.ALONE) >= 14


def test_gates_on_another_level_get_a_lift_that_is_owned_up_to():
    drawing = with_places(add_level(with_outlines(PIER), "1"), "1", A=(10, 0), B=(200, 0), C=(390, 0))
    traced = trace(with_places(drawing, Bus1=(380, 30), Bus2=(340, 30)))
    assert traced.lifts == 1 and "1 lift is assumed" in traced.words() and problems(traced.drawing) == ["missing"]
    assert trace(traced.drawing).corridors == frozenset()


def test_only_the_chosen_outlines_are_traced_and_a_shed_on_a_map_is_left():
    drawing = with_places(with_outlines(PIER, shapely.box(900, 0, 940, 20), origin=(8.0, 50.0)), A=(5, 5))
    assert lines_of(trace(drawing).drawing).bounds[2] < 400 and trace(drawing).left_out == 1
    assert lines_of(trace(drawing, only={1}).drawing).bounds[0] > 900


@pytest.mark.parametrize(
    ("drawing", "words"),
    [
        (Drawing(), "no outline"),
        (with_outlines(shapely.box(0, 0, 2, 2)), "too small"),
        (with_outlines(shapely.box(0, 0, 9e4, 9)), "km wide"),
    ],
)
def test_what_cannot_be_traced_is_said(drawing, words):
    with pytest.raises(CannotTrace, match=words):
        trace(drawing)


@pytest.mark.parametrize("seed", range(cases(8, 300)))
def test_any_floor_gets_corridors_that_stay_inside_and_join_every_gate(seed):
    rng = random.Random(seed)
    floor = random_floor(rng)
    gates = {
        f"G{n}": floor.exterior.interpolate(rng.random(), normalized=True).coords[0] for n in range(rng.randint(0, 25))
    }
    traced = trace(with_places(with_outlines(floor), **gates)).drawing
    assert floor.buffer(0.5).covers(lines_of(traced)) and problems(traced) == ["missing"]
    assert len(traced.corridors) <= 60 + 3 * len(gates)


@pytest.mark.parametrize("seed", range(cases(6, 300)))
def test_any_scribble_is_traced_or_refused(seed):
    rng, drawing = random.Random(seed), Drawing(metres_per_unit=1.0)
    for _ in range(rng.randint(1, 3)):
        size = rng.choice([3, 40, 300])
        corners = [(float(rng.randint(0, 8) * size / 8), rng.uniform(0, size)) for _ in range(rng.randint(3, 9))]
        drawing = edits.add_outline(drawing, corners, "0")
    try:
        traced = trace(drawing).drawing
    except CannotTrace as error:
        assert "too small" in str(error)
    else:
        assert shapely.union_all([ground_of(one) for one in drawing.outlines]).buffer(1.5).covers(lines_of(traced))


def test_san_francisco_comes_close_to_its_real_walkways():
    drawing = read_map(shared("maps", "sfo-untraced.geojson"))[0]
    traced = trace(drawing).drawing
    real = read_map(shared("days", "sfo-2024-12-22", "airport.geojson"))[0]
    assert np.median(abs(gate_to_gate(traced) / gate_to_gate(real) - 1)) < 0.06
    assert len(traced.corridors) <= 5 * sum(one.kind == "gate" for one in real.places)
    assert shapely.union_all([ground_of(one) for one in drawing.outlines]).buffer(0.5).covers(lines_of(traced))
    assert problems(traced) == []


def test_gates_along_the_wall_of_a_deep_hall_are_neighbours():
    gates = {f"G{n}": (20 + 40 * n, 0) for n in range(7)}
    traced = trace(with_places(with_outlines(shapely.box(0, 0, 280, 200)), **gates)).drawing
    assert {minutes(traced, f"G{n}", f"G{n + 1}", Pace.ALONE) for n in range(6)} == {1} and len(traced.corridors) < 12
