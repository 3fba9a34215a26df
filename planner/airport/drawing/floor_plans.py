"""Scaling and lining up one level's floor plan, while the other levels stay as they are."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.drawing.levels import change_level
from planner.airport.drawing.sketch import Sketch
from planner.model.airport import XY, Drawing


class Placing(NamedTuple):
    """A turn and a stretch, as one complex `factor`, and then a shift."""

    factor: complex
    shift: complex

    @staticmethod
    def matching(spots: Sequence[XY], targets: Sequence[XY]) -> "Placing":
        """The placing that takes two spots to two others."""
        (one, other), (first, second) = ([complex(*spot) for spot in pair] for pair in (spots, targets))
        factor = (second - first) / (other - one)
        return Placing(factor, first - factor * one)

    @staticmethod
    def stretching(factor: float, about: XY) -> "Placing":
        return Placing(factor, complex(*about) * (1 - factor))

    def of(self, spot: XY) -> XY:
        placed = self.factor * complex(*spot) + self.shift
        return placed.real, placed.imag


def scales_alone(drawing: Drawing, level: str) -> bool:
    """Whether a level's floor plan has to fit a scale that a map or another level has set."""
    has_plan = any(one.backdrop for one in drawing.levels if one.name == level)
    others = any(one.backdrop for one in drawing.levels if one.name != level) or _has_other_levels(drawing, level)
    return has_plan and drawing.metres_per_unit is not None and (others or drawing.origin is not None)


def _has_other_levels(drawing: Drawing, level: str) -> bool:
    return any(getattr(item, "level", None) not in (None, level) for item in drawing.items())


def placed(drawing: Drawing, level: str, placing: Placing, middle: XY, *, with_drawn: bool = True) -> Drawing:
    """The drawing with a level's floor plan placed anew. `middle` is that of its picture, about which it turns.

    What was drawn over the plan goes with it, unless a map or a lift has already fixed where that lies.
    """
    plan = next(one.backdrop for one in drawing.levels if one.name == level)
    assert plan is not None
    x, y = placing.of((plan.x + plan.size * middle[0], plan.y + plan.size * middle[1]))
    size = plan.size * abs(placing.factor)
    rotation = math.remainder(plan.rotation + math.degrees(cmath.phase(placing.factor)), 360)
    plan = replace(plan, x=x - size * middle[0], y=y - size * middle[1], size=size, rotation=rotation)
    sketch = Sketch(change_level(drawing, level, backdrop=plan))
    if with_drawn and drawing.origin is None and not LevelGeometry(drawing, level).links:
        for item in drawing.items():
            if getattr(item, "level", None) == level:
                sketch.put(edits.mapped(item, placing.of))
    return sketch.drawing()
