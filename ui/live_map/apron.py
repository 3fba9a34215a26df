"""Puts aircraft on the live map, each with its number where there is room for that."""

from PySide6.QtCore import QLineF, QRectF

from planner.airport.drawing.solid import Parking
from planner.playback.aircraft import Aircraft
from ui.live_map import marks
from ui.live_map.people import Spot
from ui.map import symbols
from ui.map.camera import Camera
from ui.map.painting import Taken
from ui.map.view import MapView

_METRES, _LEAST_PIXELS, _MOST_PIXELS, _ANGLE_STEP = 36, 16, 160, 5
# Between a gate and the nose, so that whoever is at the gate hides less of the aircraft.
_BRIDGE_PIXELS = 6


class Apron:
    """Those that are parked first get their numbers first. `numbers` are the boxes for people to keep off."""

    def __init__(self, view: MapView, camera: Camera, taken: Taken, font_share: float) -> None:
        self._camera, self._taken, self._font_share = camera, taken.copy(), font_share
        self._window, self._metrics, scale = QRectF(view.rect()), view.fontMetrics(), view.drawing.scale
        self._length = round(min(max(_METRES * camera.zoom / scale, _LEAST_PIXELS), _MOST_PIXELS))
        self.numbers: list[QRectF] = []

    @property
    def reach(self) -> float:
        """The pixels from a gate to the end of a usual number."""
        return _BRIDGE_PIXELS + self._length + self._metrics.horizontalAdvance("XX0000") * self._font_share

    def park(self, aircraft: Aircraft, parking: Parking, *, names_gate: bool) -> Spot:
        """If it `names_gate`, one with requests has that too, as people will stand where it is written."""
        number, length = aircraft.flight.flight, self._length
        angle = round((parking.angle + self._camera.turn) / _ANGLE_STEP) * _ANGLE_STEP
        way = QLineF.fromPolar(1, -angle).p2()
        nose = self._camera.to_screen(*parking.nose) + way * _BRIDGE_PIXELS
        for words in (*[f"{number} · {aircraft.place}"] * (names_gate and aircraft.has_requests), number, ""):
            width = round(self._metrics.horizontalAdvance(words) * self._font_share)
            under = [symbols.square(nose + way * (length + step), 1.5) for step in range(5, width + 2, 5)]
            if all(self._window.contains(box) and not self._taken.touches(box) for box in under):
                break
        for box in under:
            self._taken.add(box)
        if aircraft.has_requests:
            self.numbers += (box.adjusted(-2, -2, 2, 2) for box in under[::2])
        look = (marks.aircraft, angle, length, aircraft.has_requests, words)
        return Spot(aircraft.place, nose + way * length / 2, look, length / 2, flight=aircraft.flight)
