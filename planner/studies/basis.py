"""What the simulated days of any study rest on, in words."""

from collections.abc import Sequence

import numpy as np

from planner.model.day import Day
from planner.model.lists import DIRECTIONS, Direction
from planner.model.wording import amount, count, listing
from planner.simulation.delays import PERCENTS, MeasuredDelays, drawn, hour_of, with_outcomes
from planner.simulation.disturbances import Disturbances, lacking_walk_ups
from planner.studies.findings import Cell, StudyTable
from planner.work.work import Work

_DRAWS, _LONG_DELAY = 20_000, 30
# A headline says if a day lacks more walk-ups than this share of its list.
_FEW = 0.2
# Where no list gives them, flights are spread evenly over these hours.
_USUAL_HOURS = np.arange(6, 22.5, 0.1).tolist()


def delay_words(settings: Disturbances) -> str:
    """Where the delays come from, in a few words."""
    delays = settings.delays
    if settings.replay:
        return "The list's own delays, replayed"
    if isinstance(delays, MeasuredDelays):
        return f"Delays fitted to {delays.source}" if delays.source else "Real delays, as measured at a large hub"
    return "A calm day, with no delays" if settings.calm else "The thesis's small delays"


def walk_up_words(work: Work, settings: Disturbances) -> str:
    """Who asks late on a simulated day."""
    listed = count(len(work.passengers), "listed passenger")
    if added := settings.walk_ups_for(work):
        return f"{count(added, 'walk-up')} a day {'is' if added == 1 else 'are'} added to the {listed}"
    if late := sum(not work.is_prebooked(one) for one in work.passengers):
        return f"{late:,} of the {listed} ask{'s' * (late == 1)} late, and no walk-ups are added"
    return f"No walk-ups are added to the {listed}"


def caveat(work: Work, settings: Disturbances) -> str:
    """What a headline must add about its days: their walk-ups, and whatever makes them kinder than real ones."""
    if not work.passengers:
        return ""
    words = ""
    if settings.walk_ups_for(work) or (not settings.calm and lacking_walk_ups(work) > _FEW * len(work.passengers)):
        words += f" {walk_up_words(work, settings)}."
    if not settings.is_measured:
        delays = delay_words(settings)
        words += f" This is for {delays[0].lower()}{delays[1:]}."
    return words


def disturbance_basis(work: Work, settings: Disturbances) -> list[tuple[str, str]]:
    """Pairs of a topic and its words."""
    others = [f"{settings.gate_changes:.0%} of flights change gate"] * bool(settings.gate_changes)
    others += [f"{settings.no_shows:.0%} of passengers do not turn up"] * bool(settings.no_shows)
    others += ["every listed request is known before the day"] * (not settings.late_requests)
    if spread := settings.pace_spread:
        others.append(f"some passengers take up to {0.3 * spread:.0%} longer to walk than planned")
    found = [("Delays", _delays_in_full(settings)), ("Walk-ups", walk_up_words(work, settings))]
    return found + [("Also", listing(others).capitalize())] * bool(others)


def _delays_in_full(settings: Disturbances) -> str:
    delays, words = settings.delays, delay_words(settings)
    if settings.calm or settings.replay:
        return words
    if not isinstance(delays, MeasuredDelays):
        arrivals = f"{amount(delays.arrival_delay)} minutes late on average, give or take {delays.arrival_spread:.0f}"
        return f"{words} (van Twist, 2015). Arrivals are {arrivals}, and departures {amount(delays.departure_delay)}"
    late = [_share_late(drawn(delays, direction, _USUAL_HOURS, _DRAWS // 10)) for direction in DIRECTIONS]
    words += f". About {late[0]} of arrivals and {late[1]} of departures are over {_LONG_DELAY} minutes late"
    return f"{words}, and some days are worse than others. They come on top of any estimate in the list"


def _share_late(minutes: Sequence[float]) -> str:
    return f"{np.mean(np.array(minutes) > _LONG_DELAY):.0%}"


def fit_table(delays: MeasuredDelays, history: Day | None = None) -> StudyTable:
    """Each direction's measured delays, above those that are simulated. The `history` is the list that was fitted."""
    rows: list[Sequence[Cell]] = []
    for direction in DIRECTIONS:
        rows += _fit_rows(delays, direction, history or Day())
    header = ("Minutes late", "Flights", *(f"{percent}%" for percent in PERCENTS), f"Over {_LONG_DELAY}")
    return StudyTable("Delays", header, rows)


def _fit_rows(delays: MeasuredDelays, direction: Direction, history: Day) -> list[Sequence[Cell]]:
    sample, title = delays.sample(direction), f"{direction.capitalize()}s"
    is_own = sample != MeasuredDelays().sample(direction)
    flights = [one for one in with_outcomes(history.flights) if one.direction == direction and is_own]
    hours = [hour_of(history.clock, one.scheduled) for one in flights] or _USUAL_HOURS
    simulated = drawn(delays, direction, hours, _DRAWS)
    late = _share_late([one.time - one.scheduled for one in flights]) if flights else ""
    return [
        (f"{title}, {'yours' if is_own else 'at a large hub'}", sample.flights, *map(round, sample.minutes), late),
        (f"{title}, simulated", _DRAWS, *map(round, np.percentile(simulated, PERCENTS)), _share_late(simulated)),
    ]


def pattern_words(delays: MeasuredDelays) -> str:
    """How the delays that were fitted vary, by the mean delay of a departure, or else of an arrival."""
    direction: Direction = "departure" if delays.departure != MeasuredDelays().departure else "arrival"
    direction = direction if delays.source else "departure"
    early, late = (round(np.mean(drawn(delays, direction, [hour], _DRAWS // 4))) for hour in (7, 19))
    return f"A simulated {direction} is {early} minutes late on average at 07:00, and {late} at 19:00."
