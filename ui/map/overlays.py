"""The whole day at a glance: corridor traffic, and waiting by place."""

import math

from PySide6.QtGui import QPainter

from planner.playback.timeline import Timeline
from ui.common.theme import Theme, colour
from ui.map import symbols
from ui.map.camera import Camera

OVERLAYS = {"": "No overlay", "traffic": "Corridor traffic", "waiting": "Waiting by place"}
_PLACES_CAPTIONED = 5


def paint_overlay(
    painter: QPainter, name: str, timeline: Timeline, camera: Camera, level: str | None, theme: Theme
) -> str:
    """Paint one of `OVERLAYS` on a level, or on all. Returns a caption that gives the scale."""
    if name == "traffic":
        return _paint_traffic(painter, timeline, camera, level, theme)
    if name == "waiting":
        return _paint_waiting(painter, timeline, camera, level, theme)
    return ""


def _paint_traffic(painter: QPainter, timeline: Timeline, camera: Camera, level: str | None, theme: Theme) -> str:
    if not timeline.traffic:
        return "Nobody moves yet"
    most = max(timeline.traffic.values())
    for (start, end), passes in sorted(timeline.traffic.items(), key=lambda item: item[1]):
        if level in (None, start.level, end.level) and (start.x, start.y) != (end.x, end.y):
            painter.setPen(symbols.pen(theme.task if passes < most / 2 else theme.bad, 1 + 9 * passes / most))
            painter.drawLine(camera.to_screen(start.x, start.y), camera.to_screen(end.x, end.y))
    return f"The widest line is passed {most:,} times in the day"


def _paint_waiting(painter: QPainter, timeline: Timeline, camera: Camera, level: str | None, theme: Theme) -> str:
    places = timeline.verdict.work.network.drawn_places
    ranked = [(places[place], minutes) for place, minutes in timeline.waiting_by_place.most_common()]
    if not ranked:
        return "Nobody waits for pickup"
    painter.setPen(symbols.pen(theme.bad))
    painter.setBrush(colour(theme.bad, 0.3))
    for place, minutes in ranked:
        if level in (None, place.level):
            radius = 3 + 21 * math.sqrt(minutes / ranked[0][1])
            painter.drawEllipse(camera.to_screen(place.x, place.y), radius, radius)
    return "Most waiting: " + ", ".join(f"{place.name} {minutes} min" for place, minutes in ranked[:_PLACES_CAPTIONED])
