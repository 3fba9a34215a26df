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
    """Returns a caption that gives the scale."""
    if name == "traffic" and timeline.traffic:
        most = max(timeline.traffic.values())
        for (start, end), passes in sorted(timeline.traffic.items(), key=lambda item: item[1]):
            if level in (None, start.level, end.level) and (start.x, start.y) != (end.x, end.y):
                painter.setPen(symbols.pen(theme.task if passes < most / 2 else theme.bad, 1 + 9 * passes / most))
                painter.drawLine(camera.to_screen(start.x, start.y), camera.to_screen(end.x, end.y))
        return f"The widest line is passed {most:,} times in the day"
    places = timeline.verdict.work.network.drawn_places
    ranked = [(places[place], minutes) for place, minutes in timeline.waiting_by_place.most_common()]
    if name == "waiting" and ranked:
        shown = [
            (camera.to_screen(place.x, place.y), minutes) for place, minutes in ranked if level in (None, place.level)
        ]
        painter.setPen(symbols.pen(theme.bad))
        painter.setBrush(colour(theme.bad, 0.3))
        for at, minutes in shown:
            painter.drawEllipse(at, *[3 + 21 * math.sqrt(minutes / ranked[0][1])] * 2)
        return "Most waiting: " + ", ".join(
            f"{place.name} {minutes} min" for place, minutes in ranked[:_PLACES_CAPTIONED]
        )
    return {"traffic": "Nobody moves yet", "waiting": "Nobody waits for pickup"}.get(name, "")
