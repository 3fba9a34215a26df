"""Moves the marks of the live map apart, so that they hide neither each other nor the names of places."""

import math
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from ui.live_map.people import Spot

Array = NDArray[np.float64]
# Those in one spot start out in a spiral, by the golden angle.
_GOLDEN_ANGLE = 2.39996
# The share of the way back to its true position that a mark goes in a round; and the rounds that settle a crowd.
_PULL, _ROUNDS_TO_SETTLE = 0.035, 30
# The share of an overlap that is undone in a round: from one frame to the next, and while settling.
_GENTLY, _FIRMLY = 0.35, 0.6
_FURTHEST_MOVED = 40


class Crowd:
    """Remembers how far each mark has been moved, so that from one frame to the next nothing jumps."""

    def __init__(self) -> None:
        self._offsets: dict[Hashable, tuple[float, float]] = {}

    def spread(self, spots: Sequence[Spot], names: Sequence[QRectF], size: float, *, is_next_frame: bool) -> None:
        """The marks are drawn at a share, `size`, of their usual size."""
        if not spots:
            return
        known = self._offsets if is_next_frame else {}
        rows = [(one.at.x() + one.lean[0], one.at.y() + one.lean[1], one.radius * size, one.ease) for one in spots]
        table = np.array(rows)
        true, radii, ease = table[:, :2], table[:, 2], table[:, 3]
        offsets = np.array([known.get(one.key, _in_spiral(at)) for at, one in enumerate(spots)])
        rounds, share = (1, _GENTLY) if known else (_ROUNDS_TO_SETTLE, _FIRMLY)
        room = radii[:, None] + radii
        is_near = np.linalg.norm(true[:, None] - true, axis=2) < 4 * room
        one, other = np.nonzero(is_near & ~np.eye(len(spots), dtype=bool))
        shares = ease[one] / (ease[one] + ease[other])
        boxes = _as_rows(names)
        middles, reach = boxes[:, :2], boxes[:, 2:] + radii[:, None, None] * (1, 0.75)
        mark, name = np.nonzero((np.abs(true[:, None] - middles) < reach + _FURTHEST_MOVED).all(axis=2))
        for _ in range(rounds):
            offsets *= 1 - _PULL
            shown = true + offsets
            between = shown[one] - shown[other]
            distance = np.maximum(np.hypot(*between.T), 1e-3)
            pushes = np.zeros_like(shown)
            np.add.at(pushes, mark, _way_out(shown[mark] - middles[name], reach[mark, name]))
            np.add.at(pushes, one, between * (np.maximum(room[one, other] / distance - 1, 0) * shares)[:, None])
            offsets += pushes * share
        self._offsets = {}
        for spot, (x, y) in zip(spots, offsets.tolist(), strict=True):
            self._offsets[spot.key], spot.at = (x, y), spot.at + QPointF(x, y)


def _in_spiral(number: int) -> tuple[float, float]:
    return math.cos(number * _GOLDEN_ANGLE), math.sin(number * _GOLDEN_ANGLE)


def _way_out(away: Array, reach: Array) -> Array:
    """The shortest way out of a box for each mark that is `away` from its middle, and should be out of `reach`."""
    depth = reach - np.abs(away)
    is_shorter = (depth <= depth[:, ::-1]) & (depth > 0)
    return np.where(away < 0, -depth, depth) * is_shorter


def uncovered(boxes: dict[str, QRectF], spots: Sequence[Spot]) -> list[str]:
    """The keys of the boxes that no mark stands on. One that only passes does not count."""
    marks = np.array(
        [(one.at.x() + one.lean[0], one.at.y() + one.lean[1], one.radius) for one in spots if not one.trail]
    )
    if not boxes or not len(marks):
        return list(boxes)
    own = _as_rows(boxes.values())[:, None]
    is_covered = (np.abs(own[..., :2] - marks[:, :2]) < own[..., 2:] + 0.6 * marks[:, 2:]).all(axis=2).any(axis=1)
    return list(compress(boxes, ~is_covered))


def _as_rows(boxes: Iterable[QRectF]) -> Array:
    """The middle of each, and half its width and height."""
    return np.array([(box.center().x(), box.center().y(), box.width() / 2, box.height() / 2) for box in boxes]).reshape(
        -1, 4
    )
