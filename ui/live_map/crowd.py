"""Moves the marks of the live map apart, so that they hide neither each other nor the names of places."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from ui.live_map.people import Spot

Array = NDArray[np.float64]
# Those in one spot start out in a spiral, by the golden angle.
_GOLDEN_ANGLE = 2.39996
# The share of the way back to its true position that a mark goes in a round; and the rounds that settle a crowd.
_PULL, _ROUNDS_TO_SETTLE = 0.05, 30
# The share of an overlap that is undone in a round: from one frame to the next, and while settling.
_GENTLY, _FIRMLY = 0.35, 0.6


class Crowd:
    """Remembers how far each mark has been moved, so that from one frame to the next nothing jumps."""

    def __init__(self) -> None:
        self._offsets: dict[Hashable, tuple[float, float]] = {}

    def spread(self, spots: Sequence[Spot], names: Sequence[QRectF], *, is_next_frame: bool) -> None:
        if not spots:
            return
        known = self._offsets if is_next_frame else {}
        true = np.array([(one.at.x() + one.lean[0], one.at.y() + one.lean[1]) for one in spots])
        radii, ease = np.array([one.radius for one in spots]), np.array([one.ease for one in spots])
        spiral = ((math.cos(at * _GOLDEN_ANGLE), math.sin(at * _GOLDEN_ANGLE)) for at in range(len(spots)))
        offsets = np.array([known.get(one.key, start) for one, start in zip(spots, spiral, strict=True)])
        room = radii[:, None] + radii
        is_near = np.linalg.norm(true[:, None] - true, axis=2) < 4 * room
        one, other = np.nonzero(is_near & ~np.eye(len(spots), dtype=bool))
        shares, stands = ease[one] / (ease[one] + ease[other]), np.array([not spot.trail for spot in spots])
        boxes = np.array([(box.center().x(), box.center().y(), box.width() / 2, box.height() / 2) for box in names])
        for _ in range(1 if known else _ROUNDS_TO_SETTLE):
            offsets *= 1 - _PULL
            shown = true + offsets
            between = shown[one] - shown[other]
            distance = np.maximum(np.hypot(*between.T), 1e-3)
            pushes = _off_names(shown, radii, boxes.reshape(-1, 4)) * stands[:, None]
            np.add.at(pushes, one, between * (np.maximum(room[one, other] / distance - 1, 0) * shares)[:, None])
            offsets += pushes * (_GENTLY if known else _FIRMLY)
        self._offsets = {spot.key: (x, y) for spot, (x, y) in zip(spots, offsets.tolist(), strict=True)}
        for spot in spots:
            spot.at = spot.at + QPointF(*self._offsets[spot.key])


def _off_names(shown: Array, radii: Array, boxes: Array) -> Array:
    """The shortest way for each mark out of the boxes, which are rows of a middle and a half width and height."""
    away = shown[:, None] - boxes[:, :2]
    depth = boxes[:, 2:] + radii[:, None, None] * (1, 0.75) - np.abs(away)
    is_way_out = (depth.min(axis=2, keepdims=True) == depth) & (depth > 0)
    return (np.where(away < 0, -depth, depth) * is_way_out).sum(axis=1)
