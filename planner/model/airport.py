"""An airport is a drawing, or a table for people who only have walking times."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import replace

PlaceKind = Literal["gate", "stand", "lounge", "entrance", "exit", "stop", "base"]
PLACE_KINDS: tuple[PlaceKind, ...] = get_args(PlaceKind)
Mode = Literal["walk", "vehicle"]
CheckpointKind = Literal["security", "passports", "check-in", "bags"]
CHECKPOINT_KINDS: tuple[CheckpointKind, ...] = get_args(CheckpointKind)
XY = tuple[float, float]

LIFT_MINUTES, STAIRS_MINUTES = 1.0, 0.5
GROUND = "0"
UNNAMED_AREAS: dict[Mode, str] = {"walk": "Terminal", "vehicle": "Buses"}
# What a drawing with no scale is taken to measure, so that it can still be planned.
ASSUMED_METRES_PER_UNIT = 0.1


class Point(Struct, frozen=True, gc=False):
    """Where corridors end or meet. On a drawing, x runs right and y down."""

    id: int
    x: float
    y: float
    level: str = GROUND


class Corridor(Struct, frozen=True, gc=False):
    """A straight way between two points. Between points on two levels it is a lift, ramp or stairs."""

    id: int
    start: int
    end: int
    area: str = ""
    mode: Mode = "walk"
    oneway: bool = False
    step_free: bool = True
    speed: float | None = None
    minutes: float = 0.0
    fixed_minutes: float | None = None
    closed: bool = False
    # On a day under way, passengers cannot pass before this minute.
    closed_until: int | None = None
    # Added like `minutes`, but only with a passenger: check-in, security, passports or bags.
    passenger_minutes: float = 0.0
    # What those minutes are for, and whether only those who go from `start` to `end` are held up.
    checkpoint: CheckpointKind | None = None
    checks_one_way: bool = False


def pieces_of(whole: Corridor, lengths: list[float]) -> list[Corridor]:
    """Pieces of these lengths that together take as long as the whole. The longest has the added minutes."""
    plain = replace(whole, minutes=0.0, passenger_minutes=0.0, checkpoint=None, checks_one_way=False)
    total, longest = sum(lengths), max(range(len(lengths)), key=lengths.__getitem__, default=0)
    pieces = [whole if index == longest else plain for index in range(len(lengths))]
    if whole.fixed_minutes is None:
        return pieces
    shares = [length / total if total else 1 / len(lengths) for length in lengths]
    return [replace(one, fixed_minutes=whole.fixed_minutes * share) for one, share in zip(pieces, shares, strict=True)]


class Place(Struct, frozen=True, gc=False):
    """A named point that jobs start at, pass or end at. In a table of times its position means nothing."""

    id: int
    name: str
    kind: PlaceKind
    x: float = 0.0
    y: float = 0.0
    level: str = GROUND


class Outline(Struct, frozen=True, gc=False):
    """Background shape: an outer ring, then its holes. With no level it shows on all."""

    id: int
    rings: tuple[tuple[XY, ...], ...]
    name: str = ""
    level: str | None = None


class Zone(Struct, frozen=True, gc=False):
    """A team's ground. Walking corridors inside it that name no area of their own belong to it."""

    id: int
    name: str
    ring: tuple[XY, ...]
    level: str = GROUND


class Backdrop(Struct, frozen=True, gc=False):
    """A floor plan under one level. It holds its file's bytes, so a project never loses the picture."""

    name: str
    content: bytes
    page: int = 0
    x: float = 0.0
    y: float = 0.0
    size: float = 1.0
    rotation: float = 0.0
    opacity: float = 0.8


class Level(Struct, frozen=True, gc=False):
    """One floor of a drawing."""

    name: str
    backdrop: Backdrop | None = None


Item = Point | Corridor | Place | Outline | Zone


class Drawing(Struct, frozen=True, tag="drawing"):
    """Every point, corridor, place, outline and zone has an id of its own within the drawing."""

    name: str = ""
    levels: tuple[Level, ...] = (Level(GROUND),)
    points: tuple[Point, ...] = ()
    corridors: tuple[Corridor, ...] = ()
    places: tuple[Place, ...] = ()
    outlines: tuple[Outline, ...] = ()
    zones: tuple[Zone, ...] = ()
    metres_per_unit: float | None = None
    # Longitude and latitude of (0, 0), where the drawing came from a map.
    origin: XY | None = None
    schematic: bool = False
    # Whose map it was made from, in the words that its licence asks to be shown.
    credit: str = ""

    @property
    def scale(self) -> float:
        """Metres to a unit of the drawing, assumed if none is set."""
        return self.metres_per_unit or ASSUMED_METRES_PER_UNIT

    def items(self) -> tuple[Item, ...]:
        """Everything in the drawing that has an id."""
        return (*self.points, *self.corridors, *self.places, *self.outlines, *self.zones)

    @property
    def next_id(self) -> int:
        """An id that no item has, nor any above it."""
        return max((item.id for item in self.items()), default=0) + 1


def with_cuts(drawing: Drawing, cuts: Mapping[int, Sequence[float]]) -> tuple[Drawing, dict[int, list[Corridor]]]:
    """Cuts corridors, by id, at shares of their length. Also gives each one's pieces, from its start to its end."""
    points, ids = {point.id: point for point in drawing.points}, count(drawing.next_id)
    corridors: list[Corridor] = []
    pieces: dict[int, list[Corridor]] = {}
    for whole in drawing.corridors:
        if whole.id in cuts:
            pieces[whole.id] = _cut(whole, sorted(cuts[whole.id]), points, ids)
        corridors += pieces.get(whole.id, [whole])
    return replace(drawing, points=tuple(points.values()), corridors=tuple(corridors)), pieces


def _cut(whole: Corridor, shares: list[float], points: dict[int, Point], ids: Iterator[int]) -> list[Corridor]:
    """The new points are added to `points`. The first piece keeps the corridor's id."""
    start, end, stops = points[whole.start], points[whole.end], [whole.start]
    for share in shares:
        stops.append(new := next(ids))
        points[new] = Point(new, start.x + share * (end.x - start.x), start.y + share * (end.y - start.y), start.level)
    lengths = [after - before for before, after in pairwise([0.0, *shares, 1.0])]
    return [
        replace(piece, id=whole.id if one == whole.start else next(ids), start=one, end=other)
        for piece, (one, other) in zip(pieces_of(whole, lengths), pairwise([*stops, whole.end]), strict=True)
    ]


class TravelTime(Struct, frozen=True, gc=False):
    """One row of a table: the minutes between two places for a worker alone."""

    area: str
    origin: str
    destination: str
    minutes: float


class TimeTable(Struct, frozen=True, tag="table"):
    """An airport given as places and travel times, with the mode of each area that names one."""

    name: str = ""
    places: tuple[Place, ...] = ()
    times: tuple[TravelTime, ...] = ()
    modes: tuple[tuple[str, Mode], ...] = ()


Airport = Drawing | TimeTable
