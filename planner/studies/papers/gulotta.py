"""Gulotta, Kane and Spann (2006): transfers between random gates, with escorts who stay."""

import random
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from planner.model.airport import Airport
from planner.model.day import Day
from planner.model.lists import Passenger, Shift
from planner.model.rules import Rules
from planner.simulation.disturbances import CALM
from planner.studies.findings import Chart, Finding, Series, StudyTable, exactly
from planner.studies.generated_day import usual_midnight
from planner.studies.papers.means import sample
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.staffing.head_count import HeadCount
from planner.studies.staffing.levels import GOOD_MEAN_WAIT, Goal, Question

RULES = Rules(
    care="stay",
    loaded_factor=2,
    deplaning_minutes=0,
    boarding_minutes=15,
    min_boarding_minutes=0,
    slack_minutes=0,
    boards_at_once=1,
    gate_wait_minutes=0,
    walk_up_share=0,
    targets=(),
)
# Airport and passengers, then the paper's escorts for Adequate and for Good.
PRINTED = (
    ("line", 42, 6, 9), ("line", 84, 10, 18), ("logan-a", 78, 9, 17), ("logan-a", 155, 15, 31),
    ("ohare-3", 275, 27, 56), ("ohare-3", 550, 47, 106),
)  # fmt: skip
DAYS = 10
_PERFECT, _LIVE, _NEAREST = (
    Setting("flow", CALM, True, DAYS),
    Setting("flow", CALM, False, DAYS),
    Setting("nearest", CALM, False, DAYS),
)
# The paper's Good service goes by the mean wait over all days. One miss on any of them is enough to fail it.
_GOOD = Question(lambda run: run.figures["mean_wait"] + run.misses * GOOD_MEAN_WAIT * DAYS, 0, GOOD_MEAN_WAIT)


def connections_day(airport: Airport, passengers: int, escorts: int, seed: int, short_notice: float = 0.05) -> Day:
    """Arrivals over 8 hours; layovers of 45 to 132 minutes, the shorter the likelier; 60 minutes' notice, or 5."""
    rng, opens = random.Random(seed), usual_midnight() + 7 * 60
    gates = [place.name for place in airport.places if place.kind == "gate"]

    def passenger(number: int, ready: int) -> Passenger:
        times = {"ready": ready, "deadline": ready + round(rng.triangular(45, 132, 45))}
        times["notified"] = ready - (5 if rng.random() < short_notice else 60)
        return replace(
            Passenger(f"P{number}", type="transfer", origin=rng.choice(gates), destination=rng.choice(gates)), **times
        )

    listed = tuple(
        map(passenger, range(1, passengers + 1), sorted(opens + rng.randrange(480) for _ in range(passengers)))
    )
    shifts = tuple(Shift(f"E{n}", opens - 60, opens + 660, base=rng.choice(gates)) for n in range(1, escorts + 1))
    return Day(airport, passengers=listed, shifts=shifts, rules=RULES)


def _days(airport: Airport, passengers: int, escorts: int, short_notice: float = 0.05) -> list[Day]:
    return [connections_day(airport, passengers, escorts, seed, short_notice) for seed in range(DAYS)]


def escorts_needed(airport: Airport, passengers: int, runner: Runner) -> tuple[int, int]:
    """The fewest escorts for Adequate and for Good service, with perfect knowledge; 0 if none is enough."""
    study = HeadCount(_days(airport, passengers, max(passengers // 10, 2)), _PERFECT, runner)
    return study.fewest_for(Goal("adequate").question()) or 0, study.fewest_for(_GOOD) or 0


def staffing_table(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """The escorts needed at three airports and two loads, beside the paper's. Yields after each row."""
    rows: list[tuple[str, int, int, int, int, int]] = []
    within = 0
    for name, passengers, adequate, good in PRINTED:
        ours = escorts_needed(airports[name], passengers, runner)
        rows.append((name, passengers, adequate, ours[0], good, ours[1]))
        header = ("Airport", "Passengers", "Adequate, paper", "Adequate, here", "Good, paper", "Good, here")
        loads, *columns = zip(*sorted(row[1:] for row in rows), strict=True)
        series = [Series(title, loads, exactly(column)) for title, column in zip(header[2:], columns, strict=True)]
        within += sum(here <= printed for here, printed in zip(ours, (adequate, good), strict=True))
        sentence = f"In {within} of {2 * len(rows)} cells, the escorts needed here are at or under the paper's."
        table = StudyTable("Escorts needed", header, list(rows))
        yield Finding(
            "Gulotta: staffing table",
            sentence,
            [table],
            [Chart("Escorts needed", "Passengers", series)],
            len(rows) / len(PRINTED),
        )


def knowledge(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """Perfect knowledge against the live flow against the nearest escort, with the paper's Adequate escorts."""
    rows = []
    heavy = PRINTED[1::2]
    for name, passengers, escorts, _ in heavy:
        for title, setting in (("Perfect knowledge", _PERFECT), ("Live flow", _LIVE), ("Nearest", _NEAREST)):
            found = sample(_days(airports[name], passengers, escorts), setting, runner)
            rows.append((name, passengers, escorts, title, str(found.missed), str(found.wait)))
            table = StudyTable(
                "Knowledge", ("Airport", "Passengers", "Escorts", "Method", "Missed", "Mean wait, min"), list(rows)
            )
            sentence = (
                "The paper finds the live flow close to perfect knowledge, and far better than the nearest escort."
            )
            yield Finding("Gulotta: three ways to assign", sentence, [table], (), len(rows) / len(heavy) / 3)


def sensitivity(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """How short notice, layout and load change the result at Logan. Yields after each of the three."""
    logan, (_, passengers, escorts, _) = airports["logan-a"], PRINTED[3]
    title = "Gulotta: sensitivity"
    sentence = "The paper finds little effect of short notice or of layout, and escorts in step with load."
    notice_table, notice_chart = _by_notice(logan, passengers, escorts, runner)
    yield Finding(title, sentence, [notice_table], [notice_chart], 0.3)
    layouts = [(name, *escorts_needed(airports[name], passengers, runner)) for name in ("line", "logan-a", "ohare-3")]
    layout_table = StudyTable(f"Layout, {passengers} passengers", ("Airport", "Adequate", "Good"), layouts)
    yield Finding(title, sentence, [notice_table, layout_table], [notice_chart], 0.6)
    load_table, load_chart = _by_load(logan, passengers, runner)
    yield Finding(title, sentence, [notice_table, layout_table, load_table], [notice_chart, load_chart])


def _by_notice(airport: Airport, passengers: int, escorts: int, runner: Runner) -> tuple[StudyTable, Chart]:
    shares = (0.0, 0.25, 0.5, 0.75, 1.0)
    samples = [sample(_days(airport, passengers, escorts, share), _LIVE, runner) for share in shares]
    rows = [(round(100 * share), str(one.missed), str(one.wait)) for share, one in zip(shares, samples, strict=True)]
    waits = Series("", [100 * share for share in shares], [one.wait for one in samples])
    table = StudyTable("Short notice", ("With 5 min notice, %", "Missed", "Mean wait, min"), rows)
    return table, Chart("Mean wait, min", "With 5 min notice, %", [waits])


def _by_load(logan: Airport, passengers: int, runner: Runner) -> tuple[StudyTable, Chart]:
    loads = [round(passengers * share) for share in (0.5, 0.75, 1, 1.25, 1.5)]
    rows = [(load, *escorts_needed(logan, load, runner)) for load in loads]
    _, adequate, good = zip(*rows, strict=True)
    series = [Series("Adequate", loads, exactly(adequate)), Series("Good", loads, exactly(good))]
    table = StudyTable("Load at logan-a", ("Passengers", "Adequate", "Good"), rows)
    return table, Chart("Escorts needed", "Passengers", series)
