"""PyVRP on a day where escorts drop passengers off: each journey is one optional stop with a time window."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from planner.airport.travel.area import Pace
from planner.work.itineraries import time_window
from planner.work.obstacles import Obstacles

PRIZE = 1000


def served_by_pyvrp(work, seconds, seed):
    """The journeys it serves, with the same weights as ours. Skills are loads that only the skilled can carry."""
    obstacles = Obstacles(work)
    journeys = [job for job in work.jobs.values() if not obstacles.obstacle(job.id)]
    (area,) = work.network.areas.values()
    zero = min(duty.shift.start for duty in work.duties)
    bases = sorted({duty.shift.base for duty in work.duties})
    needs = {job.needs: job for job in journeys if job.needs}
    arrive = [area.index[place] for place in (bases[0], *bases, *(job.origin for job in journeys))]
    leave = [area.index[place] for place in (bases[0], *bases, *(job.destination for job in journeys))]
    minutes = area.matrix(Pace.ALONE)[np.ix_(leave, arrive)].astype(np.int64)
    minutes[:, 0] = 0  # a shift may end anywhere
    np.fill_diagonal(minutes, 0)
    clients = []
    for number, job in enumerate(journeys, 1 + len(bases)):
        times, length = time_window(work, job), obstacles.quickest(job).minutes
        last = min(times.last_pickup, times.latest_reach - length)
        clients.append(
            pyvrp.Client(
                number,
                delivery=[int(job.needs == kind) for kind in needs],
                service_duration=length,
                tw_early=max(times.ready - zero, 0),
                tw_late=max(last - zero, 0),
                prize=PRIZE * job.weight,
                required=False,
            )
        )
    vehicles = [
        pyvrp.VehicleType(
            capacity=[len(journeys) * duty.is_skilled(job) for job in needs.values()],
            start_depot=1 + bases.index(duty.shift.base),
            end_depot=0,
            tw_early=duty.shift.start - zero,
            tw_late=duty.shift.end - zero,
        )
        for duty in work.duties
    ]
    depots = [pyvrp.Depot(number) for number in range(1 + len(bases))]
    locations = [pyvrp.Location(0, 0) for _ in arrive]
    data = pyvrp.ProblemData(locations, clients, depots, vehicles, [minutes], [minutes])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    routes = [route for route in best.routes() if route.is_feasible()]
    return [journeys[visit.idx] for route in routes for visit in route if visit.is_client()]
