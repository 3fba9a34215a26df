"""Paints what stands still at an airport."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPolygonF

from planner.airport.drawing.geometry import LevelGeometry, bounds
from planner.airport.travel.joints import Joint
from planner.model.airport import XY, Corridor, Drawing, Outline, Place, Zone
from planner.model.wording import amount
from ui.common.theme import Theme, colour
from ui.map import symbols
from ui.map.camera import Camera
from ui.map.pictures import usable_picture
from ui.map.symbols import pen

# Wide smooth lines are slow to draw in software, and this many are too close together to need them.
_MOST_WIDE_LINES = 1500
_LABEL_CELL = 6
# Marks smaller than this share of their full size leave room only for gates' labels, but in the editor.
_SMALL_MARKS = 0.8
# A corridor shorter than this many pixels has no room for an arrow, or for dots at its ends.
_SHORTEST_WITH_ARROW, _SHORTEST_WITH_ENDS = 14, 9
_SCALE_BAR_PIXELS = 110


def extent(drawing: Drawing, *, with_plans: bool = False) -> QRectF:
    """The box round a drawing, and its floor plans if asked or if nothing is drawn; else a blank page."""
    corners = bounds(drawing)
    box = QRectF(QPointF(*corners[0]), QPointF(*corners[1])).adjusted(-1, -1, 1, 1) if corners else QRectF()
    for level in drawing.levels if with_plans or not corners else ():
        if level.backdrop and (picture := usable_picture(level.backdrop)):
            box = box.united(picture.transform(level.backdrop).mapRect(picture.frame()))
    return box if not box.isNull() else QRectF(0, 0, 3000, 1800)


def mark_size(camera: Camera, drawing: Drawing) -> float:
    """The share of their full size that marks have. They shrink when a whole large airport is in view."""
    return min(max(0.5 + 1.3 * camera.zoom / drawing.scale, 0.68), 1.0) if drawing.metres_per_unit else 1.0


class Taken:
    """The parts of a window that marks and labels fill."""

    def __init__(self, cells: Iterable[tuple[int, int]] = ()) -> None:
        self._cells = set(cells)

    def copy(self) -> "Taken":
        return Taken(self._cells)

    def add(self, box: QRectF) -> None:
        self._cells |= _cells(box)

    def touches(self, box: QRectF) -> bool:
        return not self._cells.isdisjoint(_cells(box))


class AirportPainter:
    """`bold` is for the editor, where corridors are the subject rather than the ground."""

    def __init__(self, painter: QPainter, camera: Camera, window: QRectF, theme: Theme, *, bold: bool = False) -> None:
        self._painter, self._camera, self._window, self._theme, self._bold = painter, camera, window, theme, bold
        self._size = 1.0
        self._building_opacity = 0.85
        self.taken = Taken()

    def paint(
        self,
        levels: list[LevelGeometry],
        faint: list[LevelGeometry],
        hidden: frozenset[int] = frozenset(),
        joints: Sequence[Joint] = (),
    ) -> None:
        """Paint `levels` in full over the outlines and corridors of `faint` ones, leaving out the `hidden` ids."""
        painter = self._painter
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._size = mark_size(self._camera, levels[0].drawing) if levels else 1.0
        symbols.use_small_font(painter, 0.85 if self._size > 0.9 else 0.75)
        if levels:
            self._ground(levels, faint, hidden)
        painter.setOpacity(0.35)
        for level in faint:
            self._corridors(level, hidden)
        painter.setOpacity(1.0)
        self._ways(levels, hidden, joints)
        if self._bold:
            self._links(levels, hidden)
        self.places([place for level in levels for place in level.places if place.id not in hidden])
        painter.restore()

    def _ground(self, levels: list[LevelGeometry], faint: list[LevelGeometry], hidden: frozenset[int]) -> None:
        """One floor plan, as several would hide each other; then outlines and team areas, each shape once."""
        self._backdrop(max(levels, key=lambda level: (level.backdrop is not None, len(level.places))))
        self._painter.setOpacity(0.35)
        self.outlines(one for level in faint for one in level.outlines if one.level)
        self._painter.setOpacity(1.0)
        self.outlines({one.id: one for level in levels for one in level.outlines if one.id not in hidden}.values())
        self.zones(
            {(one.name, one.ring): one for level in levels for one in level.zones if one.id not in hidden}.values()
        )

    def _ways(self, levels: list[LevelGeometry], hidden: frozenset[int], joints: Sequence[Joint]) -> None:
        names = {level.level for level in levels}
        self._joints([one for one in joints if one.place.level in names and one.place.id not in hidden])
        for level in levels:
            self._corridors(level, hidden)
        for level in levels:
            self._checkpoints(level, hidden)

    def _joints(self, joints: list[Joint]) -> None:
        """A thin line from each place to where it meets a corridor or a road."""
        theme, to_screen = self._theme, self._camera.to_screen
        for mode, ink in (("walk", theme.move), ("vehicle", theme.task)):
            self._painter.setPen(pen(colour(ink if self._bold else theme.corridor, 0.8), 1.0))
            own = (one for one in joints if one.corridor.mode == mode)
            self._painter.drawLines(
                [QLineF(to_screen(one.place.x, one.place.y), to_screen(one.foot.x, one.foot.y)) for one in own]
            )

    def _checkpoints(self, level: LevelGeometry, hidden: frozenset[int]) -> None:
        """A mark on each corridor that has added minutes. In the editor it says how many, and for which direction."""
        metrics = QFontMetricsF(self._painter.font())
        for corridor, ends in zip(level.corridors, level.segments.tolist(), strict=True):
            minutes = corridor.minutes + corridor.passenger_minutes
            if (minutes or corridor.checkpoint) and hidden.isdisjoint((corridor.start, corridor.end)):
                line = QLineF(self._camera.to_screen(*ends[:2]), self._camera.to_screen(*ends[2:]))
                if self._window.contains(at := line.center()):
                    symbols.paint_checkpoint(self._painter, at, corridor.checkpoint, self._theme, self._size)
                    self.taken.add(symbols.square(at, 5))
                    if self._bold:
                        self._checkpoint_words(corridor, line, minutes, metrics)

    def _checkpoint_words(self, corridor: Corridor, line: QLineF, minutes: float, metrics: QFontMetricsF) -> None:
        if corridor.checks_one_way:
            ahead = QLineF.fromPolar(20, line.angle()).translated(line.center())
            self._painter.setPen(pen(self._theme.warn, 2))
            symbols.paint_arrow(self._painter, ahead.p2(), ahead.pointAt(1.01))
        title = f"{symbols.CHECKPOINT_TITLES[corridor.checkpoint]} " if corridor.checkpoint else ""
        self._label(f"{title}+{amount(minutes)} min", line.center(), 9, self._theme.text, metrics)

    def _links(self, levels: list[LevelGeometry], hidden: frozenset[int]) -> None:
        for level in levels:
            for corridor, point in level.links:
                if point.id not in hidden:
                    at = self._camera.to_screen(point.x, point.y)
                    self.taken.add(symbols.square(at, 5))
                    ink = self._theme.bad if corridor.closed else self._theme.text
                    symbols.paint_link(self._painter, at, corridor.step_free, ink, self._theme)

    def _backdrop(self, level: LevelGeometry) -> None:
        backdrop = level.backdrop
        if backdrop and (picture := usable_picture(backdrop)):
            self._building_opacity = 0.25
            self._painter.save()
            self._painter.setTransform(self._camera.transform, combine=True)
            # Floor plans are pale, and would outshine a dark theme's lines.
            self._painter.setOpacity(0.5 if QColor(self._theme.ground).lightnessF() < 0.5 else 1.0)
            picture.paint(self._painter, backdrop, self._camera.zoom * self._painter.device().devicePixelRatioF())
            self._painter.restore()

    def ring(self, ring: Iterable[XY]) -> QPolygonF:
        """A ring of the drawing as a polygon of pixels."""
        return self._camera.transform.map(QPolygonF([QPointF(x, y) for x, y in ring]))

    def outlines(self, outlines: Iterable[Outline]) -> None:
        """Paint buildings, with their holes."""
        self._painter.setPen(pen(self._theme.building_edge))
        self._painter.setBrush(colour(self._theme.building, self._building_opacity))
        for outline in outlines:
            path = QPainterPath()
            for ring in outline.rings:
                path.addPolygon(self.ring(ring))
                path.closeSubpath()
            self._painter.drawPath(path)

    def zones(self, zones: Iterable[Zone]) -> None:
        """Paint team areas, with a tint for each name."""
        painter = self._painter
        tints: dict[str, str] = {}
        for zone in zones:
            tint = tints.setdefault(zone.name, self._theme.series(len(tints) + 1))
            shape = self.ring(zone.ring)
            painter.setPen(pen(colour(tint, 0.9 if self._bold else 0.45), 1.0, Qt.PenStyle.DashLine))
            painter.setBrush(colour(tint, 0.06 if self._bold else 0.03))
            painter.drawPolygon(shape)
            # Outside its corner, where it covers no corridor.
            corner = min(shape.toList(), key=lambda at: at.x() + at.y())
            name = QFontMetricsF(painter.font()).boundingRect(zone.name)
            name.moveBottomRight(corner + QPointF(name.width() / (3 if self._bold else 1), -3))
            name.moveLeft(max(name.left(), min(self._window.left() + 2, corner.x())))
            self.taken.add(name)
            painter.setPen(QColor(self._theme.muted))
            painter.drawText(name.adjusted(-2, -2, 4, 2), Qt.AlignmentFlag.AlignCenter, zone.name)

    def _corridors(self, level: LevelGeometry, hidden: frozenset[int]) -> None:
        camera, window = self._camera, self._window
        pixels = camera.pixels(level.segments.reshape(-1, 2)).reshape(-1, 4)
        across, down = pixels[:, ::2], pixels[:, 1::2]
        seen = (across.max(axis=1) >= window.left()) & (across.min(axis=1) <= window.right())
        seen &= (down.max(axis=1) >= window.top()) & (down.min(axis=1) <= window.bottom())
        shown = zip((level.corridors[index] for index in np.flatnonzero(seen)), pixels[seen].tolist(), strict=True)
        self.lines([(one, QLineF(*ends)) for one, ends in shown if one.start not in hidden and one.end not in hidden])

    def lines(self, corridors: list[tuple[Corridor, QLineF]]) -> None:
        """Paint corridors along their lines of pixels, in one batch for each style."""
        painter = self._painter
        styles: dict[tuple[str, Qt.PenStyle], list[QLineF]] = defaultdict(list)
        for corridor, line in corridors:
            styles[self._style(corridor)].append(line)
        crowded = len(corridors) > _MOST_WIDE_LINES
        usual_width = 2.4 if self._bold else 1.5
        width = 1.0 if crowded else usual_width
        for (ink, style), lines in styles.items():
            painter.setPen(pen(ink, width, style))
            painter.drawLines(lines)
        self._signs(corridors, width)
        if self._bold and not crowded:
            self._ends(corridors)

    def _ends(self, corridors: list[tuple[Corridor, QLineF]]) -> None:
        self._painter.setPen(pen(self._theme.move, 5))
        self._painter.drawPoints(
            [end for _, line in corridors if line.length() > _SHORTEST_WITH_ENDS for end in (line.p1(), line.p2())]
        )

    def _signs(self, corridors: list[tuple[Corridor, QLineF]], width: float) -> None:
        """A cross on each closed corridor, and an arrow on each one-way one."""
        painter = self._painter
        for corridor, line in corridors:
            if corridor.closed:
                painter.setPen(pen(self._theme.bad, 2))
                symbols.paint_cross(painter, line.center())
            elif corridor.oneway and line.length() > _SHORTEST_WITH_ARROW:
                painter.setPen(pen(self._style(corridor)[0], width))
                symbols.paint_arrow(painter, line.p1(), line.p2())

    def _style(self, corridor: Corridor) -> tuple[str, Qt.PenStyle]:
        theme = self._theme
        if corridor.closed:
            return theme.bad, Qt.PenStyle.DotLine
        if corridor.mode == "vehicle":
            return theme.task if self._bold else theme.corridor, Qt.PenStyle.DashLine
        if not corridor.step_free:
            return theme.deplane, Qt.PenStyle.DotLine
        return theme.move if self._bold else theme.corridor, Qt.PenStyle.SolidLine

    def places(self, places: list[Place]) -> None:
        """Paint the marks and names of the places in view. Names that would overlap are left out, gates' first."""
        metrics = QFontMetricsF(self._painter.font())
        spots = ((place, self._camera.to_screen(place.x, place.y)) for place in places)
        seen = sorted(
            (pair for pair in spots if self._window.contains(pair[1])), key=lambda pair: pair[0].kind == "gate"
        )
        for place, at in reversed(seen):
            symbols.paint_place(self._painter, at, place.kind, self._theme, self._size)
            self.taken.add(symbols.square(at, symbols.place_radius(place.kind) - 2))
        # People gather at the other places, and their letters say what they are.
        gates_only = self._size < _SMALL_MARKS and not self._bold
        for place, at in seen:
            if place.kind == "gate" or not gates_only:
                ink = self._theme.muted if place.kind == "gate" else self._theme.text
                self._label(place.name, at, symbols.place_radius(place.kind), ink, metrics)

    def _label(self, words: str, at: QPointF, radius: float, ink: str, metrics: QFontMetricsF) -> None:
        if box := self._room_for(words, at, radius, metrics):
            if self._bold or ink != self._theme.muted:
                self._painter.fillRect(box.adjusted(-1, 0, 1, 0), colour(self._theme.ground, 0.7))
            self._painter.setPen(QColor(ink))
            self._painter.drawText(box.topLeft() + QPointF(0, metrics.ascent()), words)

    def _room_for(
        self,
        words: str,
        at: QPointF,
        radius: float,
        metrics: QFontMetricsF,
        hindrance: Callable[[QRectF], int] = lambda box: 0,
    ) -> QRectF | None:
        """Take the free side of a mark that has the least `hindrance`: right, left, above, below or aslant."""
        gap, width, height = radius + 5, metrics.horizontalAdvance(words), metrics.height()
        sides = (
            (gap, -height / 2),
            (-gap - width, -height / 2),
            (-width / 2, -gap - height + 1),
            (-width / 2, gap - 1),
            *((dx, dy) for dx in (gap / 2, -gap / 2 - width) for dy in (-gap * 0.6 - height, gap * 0.6)),
        )
        for box in sorted((QRectF(at.x() + dx, at.y() + dy, width, height) for dx, dy in sides), key=hindrance):
            if not self.taken.touches(letters := box.adjusted(0, 2, 0, -2)) and self._window.contains(box):
                self.taken.add(letters)
                return box
        return None

    def scale_bar(self, drawing: Drawing) -> None:
        """Paint a bar of a round length in the bottom left corner, and the map's credit in the right."""
        painter, corner = self._painter, self._window.bottomLeft() + QPointF(14, -12)
        metres_per_pixel = drawing.scale / self._camera.zoom
        decade = 10 ** math.floor(math.log10(_SCALE_BAR_PIXELS * metres_per_pixel))
        metres = max(step * decade for step in (1, 2, 5) if step * decade <= _SCALE_BAR_PIXELS * metres_per_pixel)
        length = metres / metres_per_pixel
        painter.save()
        symbols.use_small_font(painter)
        painter.setPen(pen(self._theme.text, 1.2))
        painter.drawPolyline(symbols.polygon(corner, [(0, -5), (0, 0), (length, 0), (length, -5)]))
        words = f"{metres:g} m" if drawing.metres_per_unit else f"{metres:g} m? No scale set"
        if drawing.schematic:
            words += " · Schematic, not a survey"
        symbols.paint_tag(painter, corner + QPointF(length + 6, -3), words, self._theme.panel, self._theme.muted)
        if drawing.credit:
            symbols.paint_tag(
                painter, self._window.bottomRight(), drawing.credit, self._theme.panel, self._theme.muted, self._window
            )
        painter.restore()


def _cells(box: QRectF) -> set[tuple[int, int]]:
    columns = range(int(box.left() // _LABEL_CELL), int(box.right() // _LABEL_CELL) + 1)
    return {(x, y) for x in columns for y in range(int(box.top() // _LABEL_CELL), int(box.bottom() // _LABEL_CELL) + 1)}
