"""All of an airport's areas as one graph, to tell what can be reached from what."""

from collections.abc import Container, Iterator
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.model.airport import Corridor, Place, Point


class Reach:
    """Areas meet only at stops, and an apron meets the terminal at its gates, just as journeys have it."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.nodes: list[Point] = []
        # Each stretch of corridor with its two nodes. The line from a place to its corridor has an id below 0.
        self.stretches: list[tuple[int, int, Corridor]] = []
        self._walked: dict[str, list[int]] = {}
        self._driven: dict[str, list[int]] = {}
        drives = []
        for graph in network.graphs.values():
            first, is_walked = len(self.nodes), graph.mode == "walk"
            self.nodes += graph.nodes
            drives += [not is_walked] * len(graph.nodes)
            self.stretches += ((first + one.start, first + one.end, one.corridor) for one in graph.stretches)
            for name, node in graph.place_nodes.items():
                (self._walked if is_walked else self._driven).setdefault(name, []).append(first + node)
        self._drives = np.array(drives, bool)

    def homes(self) -> Iterator[tuple[Place, list[int]]]:
        """Each joined place with the nodes by which passengers come to it."""
        for name, place in self.network.places.items():
            first, second = (self._driven, self._walked) if place.kind == "stand" else (self._walked, self._driven)
            if nodes := first.get(name) or second.get(name):
                yield place, nodes

    def _changes(self) -> list[tuple[int, int]]:
        """From each of a stop's nodes to its next, and back."""
        stops = [self._walked.get(name, []) + self._driven.get(name, []) for name in self.network.named("stop")]
        return [way for nodes in stops for one, other in pairwise(nodes) for way in ((one, other), (other, one))]

    def components(self, pace: Pace | None, connection: str, without: Container[int] = ()) -> NDArray[np.int32]:
        """A label for each node. With no pace, closed corridors count too. Those `without` never do."""
        pairs = self._changes()
        for start, end, corridor in (one for one in self.stretches if one[2].id not in without):
            if pace is None or (not corridor.closed and (corridor.step_free or pace is not Pace.STEP_FREE)):
                pairs += [(start, end)] if corridor.oneway else [(start, end), (end, start)]
        size = (len(self.nodes), len(self.nodes))
        graph = scipy.sparse.coo_array((np.ones(len(pairs)), np.reshape(pairs, (-1, 2)).T.astype(int)), shape=size)
        return scipy.sparse.csgraph.connected_components(graph, connection=connection)[1]

    def with_the_rest(self, labels: NDArray[np.int32], among: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Which of the nodes `among` are in the main component, or on an apron that one of its gates is on."""
        # The main one has the most places, and of equals the most nodes.
        worth = np.ones(len(self.nodes))
        for place, nodes in self.homes():
            worth[nodes] += 0 if place.kind == "stand" else len(self.nodes)
        is_main = labels == np.bincount(labels, np.where(among, worth, 0.0)).argmax()
        return among & (is_main | self.aprons(labels, is_main))

    def aprons(self, labels: NDArray[np.int32], terminal: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The nodes of roads that lead from a gate among the `terminal` nodes to a stand."""
        gates = [name for name in self.network.named("gate") if terminal[self._walked.get(name, [])].any()]
        from_gates, to_stands = (
            np.isin(labels, labels[[node for name in names for node in self._driven.get(name, ())]])
            for names in (gates, self.network.named("stand"))
        )
        return self._drives & from_gates & to_stands
