"""Which kind of worker takes each of an area's new shifts."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from planner.model.lists import Shift
from planner.studies.staffing.load import Floats
from planner.studies.troubles import Pool

# A skill beyond the listed mix must save this share of its shift's cost.
_PREMIUM = 0.25


class SkillMix:
    """A kind is the listed shifts with the same skills and room, or a new one for a skill that nobody has.

    `gains` are those of the pools with skills, in hours' worth. `covers[slot, span]` and `hours` describe the spans.
    """

    def __init__(self, listed: Sequence[Shift], gains: Mapping[Pool, Floats], covers: Floats, hours: Floats) -> None:
        self.kinds = _kinds(listed or [Shift("", 0, 0)])
        shares = [len(kind) / max(len(listed), 1) for kind in self.kinds]
        for pool in gains:
            if not any(pool.has(kind[0].skills) for kind in self.kinds):
                self.kinds.append([_with_skills(shift, pool) for shift in self.kinds[0]])
        self._shares = np.array(shares + [0.0] * (len(self.kinds) - len(shares)))
        self._gains, self._covers, self._hours = list(gains.values()), covers, hours
        members = [pool.has(kind[0].skills) for kind in self.kinds for pool in gains]
        self._members = np.array(members, float).reshape(len(self.kinds), len(gains))
        self._on_duty = np.zeros((len(gains), len(covers)), int)
        self._next = np.array([own[:, 0] for own in self._gains]).reshape(self._on_duty.shape)

    def given_to(self, spans: list[int]) -> list[tuple[int, int]]:
        """Pairs of a span and a kind: each skill where it saves most, and a further shift where one pays for itself."""
        left, quotas = Counter(spans), self._shares * len(spans)
        given: list[tuple[int, int]] = []
        while left.total():
            worth = self._worth() - _PREMIUM * self._hours * (quotas < 0.5)[:, None]
            worth[:, [span for span in range(len(self._hours)) if not left[span]]] = 0
            if worth.max() <= 0:
                break
            given.append(self._take(worth))
            left[given[-1][0]] -= 1
            quotas[given[-1][1]] -= 1
        # Kinds whose skills save nothing more are spread evenly through the day.
        fair, had = np.maximum(quotas, 0) + self._shares * 1e-6, np.zeros(len(quotas))
        for turn, span in enumerate(sorted(left.elements()), 1):
            given.append((span, int(np.argmax(fair / fair.sum() * turn - had))))
            had[given[-1][1]] += 1
        while (worth := self._worth() - self._hours * (1 + _PREMIUM)).max() > 0:
            given.append(self._take(worth))
        return given

    def _worth(self) -> Floats:
        """What one more of each kind would save on each span."""
        # Rounded, so that ties fall the same way on every machine.
        return np.round(self._members @ self._next @ self._covers, 6)

    def _take(self, worth: Floats) -> tuple[int, int]:
        """Put the best kind on its best span."""
        kind, span = divmod(int(worth.argmax()), worth.shape[1])
        slots = np.flatnonzero(self._covers[:, span])
        for pool in np.flatnonzero(self._members[kind]):
            self._on_duty[pool, slots] += 1
            gains = self._gains[pool]
            self._next[pool, slots] = gains[slots, np.minimum(self._on_duty[pool, slots], gains.shape[1] - 1)]
        return span, kind


def _kinds(shifts: Sequence[Shift]) -> list[list[Shift]]:
    """The commonest first."""
    alike: dict[object, list[Shift]] = defaultdict(list)
    for shift in shifts:
        alike[shift.skills, shift.capacity].append(shift)
    return sorted(alike.values(), key=len, reverse=True)


def _with_skills(shift: Shift, pool: Pool) -> Shift:
    skills = dict(shift.skills)
    skills |= {name: max(level, skills.get(name, 0)) for name, level in pool.needs}
    return replace(shift, skills=tuple(sorted(skills.items())))
