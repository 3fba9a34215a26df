"""A small assignment problem, solved by shortest augmenting paths inside a kernel."""

from planner.solvers.compiling.decorators import kernel
from planner.solvers.search.kernel.arrays import NO_FIT, NONE, Record


@kernel
def assign(habits: Record, size: int) -> bool:
    """Fill `head_of` each tail so that the sum of `costs[head, tail]` is least. False if none fits."""
    for index in range(size):
        habits.head_price[index] = habits.tail_price[index] = 0.0
        habits.head_of[index] = NONE
    for head in range(size):
        tail = _free_tail(habits, size, head)
        if tail == NONE:
            return False
        while tail != size:
            habits.head_of[tail] = habits.head_of[habits.came_from[tail]]
            tail = habits.came_from[tail]
    return True


@kernel
def _free_tail(habits: Record, size: int, head: int) -> int:
    """Dijkstra from a new head, which sits on the spare tail `size`, to the nearest unmatched tail."""
    for index in range(size + 1):
        habits.distance[index] = NO_FIT
        habits.reached[index] = False
    tail = size
    habits.head_of[tail] = head
    while habits.head_of[tail] != NONE:
        habits.reached[tail] = True
        head, nearest, step = habits.head_of[tail], NONE, NO_FIT / 2
        for other in range(size):
            if not habits.reached[other]:
                reduced = habits.costs[head, other] - habits.head_price[head] - habits.tail_price[other]
                if reduced < habits.distance[other]:
                    habits.distance[other], habits.came_from[other] = reduced, tail
                if habits.distance[other] < step:
                    nearest, step = other, habits.distance[other]
        if nearest == NONE:
            return NONE
        for other in range(size + 1):
            if habits.reached[other]:
                habits.head_price[habits.head_of[other]] += step
                habits.tail_price[other] -= step
            else:
                habits.distance[other] -= step
        tail = nearest
    return tail
