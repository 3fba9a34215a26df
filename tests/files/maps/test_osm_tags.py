"""Maps that would give a wrong time, or none, if their tags were misread."""

import pytest

from planner import load_day, plan_day
from planner.airport.travel.area import Pace
from planner.importers.day_folder import open_day
from planner.importers.maps.reader import read_map
from planner.model.names import NameIndex
from tests.days import shared
from tests.maps import box, geojson, line, minutes, point, problems

BELTS = point(0, 0, entrance="exit", name="Belts", level="0")
ROUND = [BELTS, line((0, 0), (0, 300), (40, 300), (40, 0), highway="corridor"), point(40, 0, aeroway="gate", ref="G1")]
FLOORS = [
    BELTS,
    line((0, 0), (100, 0), highway="corridor", level="0"),
    line((140, 0), (240, 0), highway="corridor", level="2"),
    point(240, 0, aeroway="gate", ref="G1", level="2"),
]
ABOVE = [*FLOORS, line((100, 0), (140, 0), highway="corridor", level="2")]


@pytest.fixture
def read(tmp_path):
    def read(*features):
        (tmp_path / "map.geojson").write_bytes(geojson(*features))
        return read_map(tmp_path / "map.geojson")

    return read


@pytest.mark.parametrize(
    ("tags", "taken"),
    [
        ({"indoor": "wall"}, 13),
        ({"type": "route", "route": "train"}, 13),
        ({"railway": "subway"}, 13),
        ({"natural": "tree_row"}, 13),
        ({"roof__edge": "yes"}, 13),
        ({"highway": "construction"}, 13),
        ({"highway": "corridor", "aeroway": "jet_bridge"}, 13),
        ({"highway": "footway", "access": "no"}, 13),
        ({"highway": "footway", "foot": "no"}, 13),
        ({"highway": "footway", "oneway__foot": "yes"}, 13),
        ({"highway": "footway", "conveying": "forward"}, 13),
        ({"highway": "footway", "wheelchair": "no"}, 13),
        ({"highway": "footway", "oneway": "yes", "oneway__foot": "no"}, 1),
        ({"highway": "footway", "access": "no", "foot": "yes"}, 1),
        ({"highway": "footway", "access": "private"}, 1),
        ({"level": 0}, 1),
    ],
)
def test_only_what_can_be_walked_is_a_short_cut(read, tags, taken):
    assert minutes(read(*ROUND, line((0, 0), (40, 0), **tags))[0], "G1", "Belts") == taken


@pytest.mark.parametrize(
    ("tags", "wheeled", "walked"),
    [
        ({"barrier": "turnstile"}, 13, 1),
        ({"barrier": "turnstile", "wheelchair": "yes"}, 1, 1),
        ({"door": "revolving", "wheelchair": "no"}, 13, 1),
        ({"barrier": "gate", "locked": "yes"}, 13, 13),
        ({"barrier": "turnstile", "level": "1"}, 1, 1),
    ],
)
def test_a_barrier_stops_those_who_cannot_pass_it(read, tags, wheeled, walked):
    drawing, _ = read(*ROUND, line((0, 0), (20, 0), (40, 0), highway="footway"), point(20, 0, **tags))
    assert (minutes(drawing, "G1", "Belts"), minutes(drawing, "G1", "Belts", Pace.ESCORTING)) == (wheeled, walked)


@pytest.mark.parametrize(
    "lift",
    [
        point(100, 0, highway="elevator", level="0;2"),
        point(100, 0, highway="elevator", level="-1-2"),
        point(100, 0, highway="elevator", level="2;0"),
        point(100, 0, highway="elevator", level="0", repeat_on="2"),
        point(100, 0, highway="elevator"),
        point(101, 2, highway="elevator", level="0;2"),
        box(100, 0, 102, 2, highway="elevator", indoor="room", level="0-2"),
    ],
)
def test_a_lift_joins_its_levels_however_it_is_mapped(read, lift):
    assert 6 <= minutes(read(*ABOVE, lift)[0], "G1", "Belts") <= 7


def test_a_lift_with_no_access_is_closed(read):
    drawing, _ = read(*ABOVE, point(100, 0, highway="elevator", level="0;2", access="no"))
    assert minutes(drawing, "G1", "Belts") is None and "closed" in problems(drawing)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("level", ["0;2", "2;0", "0-2", None])
@pytest.mark.parametrize("incline", [None, "up", "-6%"])
def test_a_ramp_joins_its_levels_whichever_way_it_is_drawn(read, way, level, incline):
    halves = [
        line(*spots[::way], highway="footway", level=level, incline=incline)
        for spots in ([(100, 0), (120, 0)], [(120, 0), (140, 0)])
    ]
    whole = line(*[(100, 0), (120, 0), (140, 0)][::way], highway="footway", level=level, incline=incline)
    for ramp in ([whole], halves):
        drawing, _ = read(*FLOORS, *ramp)
        assert minutes(drawing, "G1", "Belts") == minutes(drawing, "Belts", "G1") == 5


def test_a_gate_with_no_level_takes_the_nearest_corridors_and_that_is_said(read):
    drawing, warnings = read(*FLOORS[:3], point(230, 4, aeroway="gate", ref="G1"))
    assert drawing.places[-1].level == "2" and "gives no level for G1" in str(warnings[0])


def test_heights_are_floors_where_no_level_is_named_but_a_slope_is_not(read):
    places = [point(0, 0, name="Belts", kind="exit"), point(0, 20, name="G1", kind="gate")]
    stacked = [
        line((0, 0, 0), (10, 0, 0), (300, 0, 0), (300, 20, 6)),
        line((300, 20, 6), (10, 20, 6), (10, 0, 6)),
        line((10, 20, 6), (0, 20, 6)),
    ]
    drawing, warnings = read(*places, *stacked)
    assert minutes(drawing, "G1", "Belts") == 12 and "heights are taken as floors" in str(warnings[0])
    drawing, warnings = read(*places, line(*((0, n, 100 + n / 2) for n in range(21))))
    assert len(drawing.levels) == 1 and warnings == []


def test_an_airline_lounge_is_not_supervised_and_an_empty_line_is_skipped(read):
    empty = {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": []}}
    drawing, warnings = read(*ROUND, point(0, 99, amenity="lounge", name="First"), empty)
    assert [place.name for place in drawing.places] == ["Belts", "G1"]
    assert [str(one) for one in warnings] == [
        "map.geojson, feature 5: skipped, as it has no shape",
        "map.geojson: left out: 1 airline lounge",
    ]


def test_a_translated_name_is_read_in_english(read):
    drawing, _ = read(point(0, 0, name={"nl": "Poort", "en-GB": "G1"}, category="gate"))
    assert drawing.places[0].name == "G1"


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("G1;G2", "G1 g02"),
        ("B24/B26", "B24 B26"),
        ("B53/55", "B53 B55"),
        ("C85/86 C87/C88", "C85 C86 C87 C88"),
        ("A4a/b", "A4A A4b"),
        ("B1 to B8", "B1 B5 B8"),
    ],
)
def test_a_gate_with_several_numbers_answers_to_each(name, texts):
    index = NameIndex([name, "Z9"])
    assert {index.find(text) for text in (name, *texts.split())} == {name} and index.find("B25") is None
    assert NameIndex([name, texts.split()[0]]).find(texts.split()[0]) == texts.split()[0]


@pytest.mark.parametrize(
    ("case", "walk"),
    [
        *(
            (case, 13)
            for case in ("wall", "bus-route", "no-access", "oneway-foot", "gate-two-refs", "translated-names")
        ),
        *((case, 5) for case in ("repeat-on", "lift-area")),
        ("level-range", 6),
        ("gate-without-level", 20),
        ("closed-lift", None),
        ("heights-as-floors", None),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_shared_cases(case, walk):
    legs = plan_day(load_day(shared("maps", "cases", case)), method="nearest").plan.legs
    assert next((leg.end - leg.start for leg in legs if leg.kind == "move"), None) == walk


@pytest.mark.parametrize(("case", "words"), [("floor-areas", "no corridors"), ("gates-far-from-corridor", "900 m")])
def test_a_day_on_a_doubtful_map_is_not_planned_in_silence(case, words):
    warning = str(open_day(shared("maps", "cases", case)).warnings[0])
    assert words in warning and "--trace" in warning
