"""A small assignment problem, solved by shortest augmenting paths inside a kernel."""

from planner.solvers.compiling.decorators import kernel
from planner.solvers.search.kernel.arrays import NO_FIT, NONE, Record


@kernel
def assign(assignment: Record, size: int) -> bool:
    """Fill `head_of` each tail so that the sum of `costs[head, tail]` is least. False if none fits."""
    for index in range(size):
        assignment.head_price[index] = assignment.tail_price[index] = 0.0
        assignment.head_of[index] = NONE
    for head in range(size):
        tail = _nearest_free_tail(assignment, size, head)
        if tail == NONE:
            return False
        while tail != size:
            assignment.head_of[tail] = assignment.head_of[assignment.came_from[tail]]
            tail = assignment.came_from[tail]
    return True


@kernel
def _nearest_free_tail(assignment: Record, size: int, head: int) -> int:
    """Dijkstra from a new head, which sits on the spare tail `size`, to the nearest unmatched tail."""
    for index in range(size + 1):
        assignment.distance[index] = NO_FIT
        assignment.reached[index] = False
    tail = size
    assignment.head_of[tail] = head
    while assignment.head_of[tail] != NONE:
        assignment.reached[tail] = True
        head, nearest, step = assignment.head_of[tail], NONE, NO_FIT / 2
        for other in range(size):
            if not assignment.reached[other]:
                reduced = assignment.costs[head, other] - assignment.head_price[head] - assignment.tail_price[other]
                if reduced < assignment.distance[other]:
                    assignment.distance[other], assignment.came_from[other] = reduced, tail
                if assignment.distance[other] < step:
                    nearest, step = other, assignment.distance[other]
        if nearest == NONE:
            return NONE
        for other in range(size + 1):
            if assignment.reached[other]:
                assignment.head_price[assignment.head_of[other]] += step
                assignment.tail_price[other] -= step
            else:
                assignment.distance[other] -= step
        tail = nearest
    return tail
