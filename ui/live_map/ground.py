"""Paints what stands still on the live map: solid terminals, with more detail the nearer one looks."""

from collections.abc import Sequence
from functools import cached_property

import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainterPath, QPolygonF

from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.drawing.solid import Parking, parkings, solid_shape
from planner.airport.travel.joints import Joint
from planner.model.airport import Corridor, Place
from ui.common.theme import colour
from ui.map import symbols
from ui.map.painting import AirportPainter
from ui.map.symbols import pen

# The pixels to a metre from which places have their names, from which gates do, and from which corridors are shown.
_PLACE_NAMES_FROM, _GATE_NAMES_FROM, _CORRIDORS_FROM = 0.25, 0.7, 1.3
_FOR_AIRCRAFT = ("gate", "stand")
# Names keep this far from a place, where people gather.
_CLEAR_OF_PEOPLE = 13


class Terminals:
    """The solid shape of some levels, which is worked out when first needed."""

    def __init__(self, levels: Sequence[LevelGeometry]) -> None:
        self.levels = levels

    @cached_property
    def _shape(self) -> shapely.Geometry:
        return solid_shape(self.levels)

    @cached_property
    def path(self) -> QPainterPath:
        path = QPainterPath()
        for ring in shapely.get_rings(shapely.get_parts(self._shape)):
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring.coords]))
        return path

    @cached_property
    def parkings(self) -> dict[str, Parking]:
        places = [place for level in self.levels for place in level.places]
        scale = self.levels[0].drawing.scale if self.levels else 1.0
        return parkings(self._shape, [place for place in places if place.kind in _FOR_AIRCRAFT], scale)


class GroundPainter(AirportPainter):
    """Afterwards, `names` has the boxes that people are to keep off, and `gate_names` where those could be written."""

    def paint_ground(self, shown: Terminals, whole: Terminals, joints: Sequence[Joint], *, is_small: bool) -> None:
        """The `shown` levels, over the faint shape of the `whole` airport. The small map has no words."""
        painter, levels = self._painter, list(shown.levels)
        self.names: list[QRectF] = []
        self.gate_names: dict[str, QRectF] = {}
        if not levels:
            return
        self._walls = self._camera.transform.map(shown.path)
        self._aircraft = [
            QLineF.fromPolar(18, -one.angle - self._camera.turn).p2() + self._camera.to_screen(*one.nose)
            for one in whole.parkings.values()
        ]
        self._detail, self._size = self._camera.zoom / levels[0].drawing.scale, 0.85
        painter.save()
        symbols.use_small_font(painter, 0.78)
        if whole is not shown:
            self._solid(whole, 0.4)
        self._solid(shown, 1.0)
        self._backdrop(max(levels, key=lambda level: (level.backdrop is not None, len(level.places))))
        self._insides(levels, joints)
        if not is_small:
            self._zones_and_places(levels)
        painter.restore()

    def _insides(self, levels: list[LevelGeometry], joints: Sequence[Joint]) -> None:
        if self._detail < _CORRIDORS_FROM:
            for level in levels:
                self._corridors(level, frozenset())
            return
        self._building_opacity = 0
        self._painter.setOpacity(0.5)
        self.outlines({one.id: one for level in levels for one in level.outlines}.values())
        self._ways(levels, frozenset(), joints)
        self._painter.setOpacity(1.0)
        self._links(levels, frozenset())

    def _zones_and_places(self, levels: list[LevelGeometry]) -> None:
        self.zones({(one.name, one.ring): one for level in levels for one in level.zones}.values())
        spots = ((place, self._camera.to_screen(place.x, place.y)) for level in levels for place in level.places)
        seen = [pair for pair in spots if self._window.contains(pair[1])]
        self._other_places([pair for pair in seen if pair[0].kind not in _FOR_AIRCRAFT])
        self._gates([pair for pair in seen if pair[0].kind in _FOR_AIRCRAFT])

    def _solid(self, terminals: Terminals, opacity: float) -> None:
        path, theme = self._camera.transform.map(terminals.path), self._theme
        self._painter.setPen(pen(colour(theme.building_edge, opacity), 1))
        self._painter.setBrush(colour(theme.terminal, opacity))
        self._painter.drawPath(path)

    def lines(self, corridors: list[tuple[Corridor, QLineF]]) -> None:
        """From afar, only roads and what is closed."""
        is_near = self._detail >= _CORRIDORS_FROM
        super().lines([pair for pair in corridors if is_near or pair[0].closed or pair[0].mode == "vehicle"])

    def _gates(self, gates: list[tuple[Place, QPointF]]) -> None:
        self._painter.setPen(pen(self._theme.corridor, 3.5))
        self._painter.drawPoints([at for _, at in gates])
        # An aircraft's number may take the room of a gate's name.
        metrics, taken = QFontMetricsF(self._painter.font()), self.taken.copy()
        for place, at in gates if self._detail >= _GATE_NAMES_FROM else ():
            if box := self._room_for(place.name, at, -1, metrics):
                self.gate_names[place.name] = box
        self.taken = taken

    def _other_places(self, places: list[tuple[Place, QPointF]]) -> None:
        """Lounges have their names first, and from afar they alone."""
        painter, theme, metrics = self._painter, self._theme, QFontMetricsF(self._painter.font())
        for place, at in places:
            symbols.paint_place(painter, at, place.kind, theme, self._size)
            self.taken.add(symbols.square(at, _CLEAR_OF_PEOPLE - 4))
        named = [pair for pair in places if pair[0].kind == "lounge" or self._detail >= _PLACE_NAMES_FROM]
        for place, at in sorted(named, key=lambda pair: pair[0].kind != "lounge"):
            if box := self._room_for(place.name, at, _CLEAR_OF_PEOPLE, metrics, self._in_the_way):
                painter.setPen(QColor(theme.text))
                painter.drawText(box.topLeft() + QPointF(0, metrics.ascent()), place.name)
                self.names.append(box)

    def _in_the_way(self, box: QRectF) -> int:
        """People are indoors, so names are best outside, but not where aircraft park."""
        middle = QLineF(box.left(), box.center().y(), box.right(), box.center().y())
        parked = sum(map(box.adjusted(-5, -5, 5, 5).contains, self._aircraft))
        return sum(self._walls.contains(middle.pointAt(share)) for share in (0, 0.5, 1)) + 2 * parked

    def north(self) -> None:
        """If the map is turned, an arrow above the scale shows which way was up."""
        if self._camera.turn:
            painter = self._painter
            painter.save()
            symbols.use_small_font(painter, 0.75, bold=True)
            painter.translate(self._window.bottomLeft() + QPointF(28, -52))
            painter.setPen(pen(self._theme.border))
            painter.setBrush(QColor(self._theme.panel))
            painter.drawEllipse(QPointF(), 16, 16)
            painter.setPen(QColor(self._theme.text))
            painter.drawText(QRectF(-9, -9, 18, 18), Qt.AlignmentFlag.AlignCenter, "N")
            painter.rotate(self._camera.turn)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._theme.bad))
            painter.drawPolygon(symbols.polygon(QPointF(), [(0, -15), (4, -8), (-4, -8)]))
            painter.restore()
