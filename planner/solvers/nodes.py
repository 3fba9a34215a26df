"""Numbers the places that kernels walk between. A node is a place within one area."""

import numpy as np
from numpy.typing import NDArray

from planner.airport.travel.area import NO_WAY, Pace
from planner.airport.travel.network import Network


class Nodes:
    """Node 0 is anywhere: no walk to or from it takes time."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._numbers: dict[tuple[str, str], int] = {("", ""): 0}

    def of(self, area: str, place: str) -> int:
        """The node of a place in an area, numbered when first asked for. A blank place is node 0."""
        return self._numbers.setdefault((area, place), len(self._numbers)) if place else 0

    def places(self) -> list[str]:
        """The place of each node."""
        return [place for _, place in self._numbers]

    def walk_matrix(self) -> NDArray[np.int32]:
        """Minutes alone between the nodes so far; `NO_WAY` between areas."""
        walk = np.full((len(self._numbers), len(self._numbers)), NO_WAY, np.int32)
        walk[0, :] = walk[:, 0] = 0
        for name, area in self._network.areas.items():
            inside = {node: area.index[place] for (home, place), node in self._numbers.items() if home == name}
            nodes, places = list(inside), list(inside.values())
            if nodes:
                walk[np.ix_(nodes, nodes)] = area.matrix(Pace.ALONE)[np.ix_(places, places)]
        return walk
