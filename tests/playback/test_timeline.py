import math

import numpy as np
import pytest

from planner.airport.drawing.geometry import feet
from planner.airport.travel.corridors import VEHICLE_SPEED
from planner.playback.stories import job_story
from planner.playback.timeline import Timeline
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import arrival, at, day_of, departure, random_day, shift, solved


@pytest.mark.parametrize("day", [generate_day(ready_drawn("hub"), 14, 3), random_day(1)], ids=["drawing", "table"])
def test_positions_are_continuous_and_stay_on_corridors(day):
    timeline = Timeline(solved(day, "insertion"))
    network, step = timeline.verdict.work.network, 0.2
    walked = 0
    for track in timeline.tracks:
        graph = network.graphs[track.duty.area]
        ends = [(graph.nodes[one.start], graph.nodes[one.end]) for one in graph.stretches]
        segments = np.array([(start.x, start.y, end.x, end.y) for start, end in ends])
        spots = [track.position(track.stint_at(time), time)[:2] for time in np.arange(track.start, track.end, step)]
        hops = list(map(math.dist, spots, spots[1:]))
        assert max(hops) * network.drawing.scale <= VEHICLE_SPEED * 60 * step + 1e-6
        assert all(feet(segments, spot)[1].min() < 1e-6 for spot in set(spots))
        walked += sum(hops)
    assert walked > 1000


def test_it_knows_who_waits_where_and_what_workers_do():
    verdict = solved(
        day_of(
            departure("D", "07:00", "10:00"),
            arrival("A", "08:00"),
            arrival("B", "08:00", notified=at("07:00")),
            shift("Ana"),
        )
    )
    timeline = Timeline(verdict)
    assert {(wait.place, wait.for_pickup) for wait in timeline.waiting(at("08:10"))} == {("Rest", False), ("G1", True)}
    assert [timeline.figures(at(time))[0].stint.doing for time in ("07:30", "08:10", "08:16")] == [
        "idle",
        "escorting",
        "walking",
    ]
    assert timeline.waiting_by_place == {"G1": 20}
    assert {"Rests in Rest for 121 min", "Sits at G1 for 30 min"} <= {
        one.words for one in job_story(verdict, "D").lines
    }
