"""Small days for tests: one that can be checked by hand, and seeded random ones."""

import random
from datetime import datetime
from pathlib import Path
from typing import get_args

import pytest
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.drawing.levels import add_level
from planner.importers.day_folder import open_day
from planner.model.airport import Drawing, Place, TimeTable, TravelTime
from planner.model.clock import Clock
from planner.model.day import Day
from planner.model.lists import Flight, Passenger, Shift, Task
from planner.model.plan import Leg, Plan, in_order
from planner.model.rules import Assistance, Group, Rules, Target
from planner.simulation.delays import ThesisDelays
from planner.simulation.disturbances import OF_THE_THESIS, Disturbances
from planner.solvers.methods import solve
from planner.solvers.solver import Stop
from planner.verdict.check import check
from planner.work.work import Work

SHARED = Path(__file__).resolve().parents[2] / "shared"
# The rules of the papers, under which a small day is easy to work out by hand.
ONE_AT_A_TIME = {
    "boards_at_once": 1,
    "gate_wait_minutes": 0,
    "walk_up_share": 0,
    "targets": tuple(replace(one, cost=0) for one in Rules().targets),
}
MIDNIGHT = Clock().minute(datetime(2026, 5, 18))


def at(hhmm):
    hours, minutes = hhmm.split(":")
    return MIDNIGHT + int(hours) * 60 + int(minutes)


def shared(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip("the shared sample data is not beside this checkout")
    return path


def shared_day(name):
    return open_day(shared("days", name)).project.day


def table(kinds, times, modes=()):
    """`times` holds (from, to, minutes), with the area first where there are several."""
    places = tuple(Place(number, name, kind) for number, (name, kind) in enumerate(kinds.items()))
    listed = tuple(TravelTime(*(time if len(time) == 4 else ("", *time))) for time in times)
    return TimeTable(places=places, times=listed, modes=tuple(modes))


# Door and Belt -4- Rest -2- G1 -2- G2, and Rest -6- G3. With a passenger, half as long again.
PIER = table(
    {"Door": "entrance", "Belt": "exit", "Rest": "lounge", "G1": "gate", "G2": "gate", "G3": "gate"},
    [("Door", "Rest", 4), ("Belt", "Rest", 4), ("Rest", "G1", 2), ("G1", "G2", 2), ("Rest", "G3", 6)],
)
# Two terminals, a shuttle between their stops, and an apron bus from N2 to a remote stand.
CAMPUS = table(
    {"Door": "entrance", "Belt": "exit", "RestN": "lounge", "RestS": "lounge", "RestS2": "lounge"}
    | {"N1": "gate", "N2": "gate", "S1": "gate", "S2": "gate", "StopN": "stop", "StopS": "stop", "R9": "stand"},
    [
        *(("North", "RestN", place, minutes) for place, minutes in {"Door": 4, "Belt": 4, "N1": 2, "N2": 4}.items()),
        *(("South", "RestS", place, minutes) for place, minutes in {"S1": 2, "RestS2": 4, "StopS": 2}.items()),
        ("North", "RestN", "StopN", 2),
        ("South", "RestS2", "S2", 2),
        ("Shuttle", "StopN", "StopS", 5),
        ("Apron", "N2", "R9", 7),
    ],
    [("North", "walk"), ("South", "walk"), ("Shuttle", "vehicle"), ("Apron", "vehicle")],
)


def shift(worker, start="06:00", end="14:00", **more):
    return Shift(worker, at(start), at(end), **more)


def arrival(job, ready, origin="G1", destination="Belt", **more):
    return Passenger(job, type="arrival", origin=origin, destination=destination, ready=at(ready), **more)


def departure(job, ready, deadline, origin="Door", destination="G1", type="departure", **more):
    times = {"ready": at(ready), "deadline": at(deadline)}
    return Passenger(job, type=type, origin=origin, destination=destination, **times, **more)


def transfer(job, ready, deadline, origin="G1", destination="G2", **more):
    return departure(job, ready, deadline, origin, destination, "transfer", **more)


def task(job, start, minutes, place="Rest", **more):
    return Task(job, place, at(start), minutes, **more)


def day_of(*rows, airport=PIER, **rules):
    lists = [tuple(row for row in rows if isinstance(row, kind)) for kind in (Flight, Passenger, Shift, Task)]
    return Day(airport, *lists, Rules(**rules))


def plan_of(text, **more):
    """From lines of `job kind from to start end worker [pinned]`, with `-` for a blank."""
    rows = [["" if word == "-" else word for word in line.split()] for line in text.strip().splitlines()]
    return Plan(in_order([Leg(*row[:4], at(row[4]), at(row[5]), row[6], len(row) > 7) for row in rows]), **more)


def solved(day, method="search", start=None, seed=0, iterations=2000):
    """The verdict on a method's plan, which must be valid and score what the method says."""
    work = Work(day)
    solution = solve(method, work, Stop(float("inf"), iterations), seed, start or Plan())
    verdict = check(work, solution.plan)
    assert verdict.violations == ()
    assert solution.score == verdict.score
    assert solution.bound <= solution.score
    return verdict


def random_day(seed, care=None, passengers=12, tasks=3):
    """Uses every feature of the model, with staff short enough that choices matter."""
    rng = random.Random(seed)
    campus = rng.random() < 0.6
    airport = CAMPUS if campus else PIER
    gates = [place.name for place in airport.places if place.kind == "gate"]
    rules = Rules(
        care=care or rng.choice(["lounge", "stay", "drop"]),
        deplaning_minutes=rng.choice([0, 5]),
        boarding_minutes=rng.choice([0, 10, 20, 20]),
        min_boarding_minutes=rng.choice([0, 5, 20]),
        max_wait_arriving=rng.choice([None, None, 0, 15]),
        max_wait_departing=rng.choice([None, None, 20]),
        wait_cost_departing=rng.choice([0, 0.5, 1]),
        max_hold=rng.choice([0, 0, 15]),
        slack_minutes=rng.choice([0, 10, 20]),
        codes=Rules().codes | {"WCHC": replace(Rules().codes["WCHC"], lift=False)},
        **ONE_AT_A_TIME,
    )

    def needs():
        return (("spanish", rng.randint(1, 4)),) if rng.random() < 0.15 else ()

    def flight(number, direction, first, last):
        remote = campus and rng.random() < 0.25
        gate, stand = ("N2", "R9") if remote else (rng.choice(gates), "")
        return Flight(number, direction, rng.randint(at(first), at(last)), gate=gate, stand=stand)

    def passenger(number):
        inbound, outbound = f"QA{rng.randint(1, 4)}", f"QD{rng.randint(1, 4)}"
        flights = rng.choice([(inbound, ""), ("", outbound), (inbound, outbound)])
        codes = (rng.choice(["WCHR", "WCHC", "BLND", "DEAF", "DEAF"]),)
        notified = rng.randint(at("05:00"), at("07:00")) if rng.random() < 0.3 else None
        return Passenger(f"P{number}", "", codes, *flights, notified=notified, needs=needs())

    def worker(number, area):
        start = rng.choice([at("06:00"), at("06:00"), at("08:30")])
        bus = area in ("Shuttle", "Apron")
        bases = [time.destination for time in airport.times if time.area == area]
        return Shift(
            f"W{number}",
            start,
            start + rng.choice([240, 420]),
            area,
            rng.choice(["", *bases]),
            capacity=6 if bus else rng.choice([None, None, 1, 3]),
            skills=(("spanish", rng.randint(1, 5)),) if rng.random() < 0.5 else (),
            break_minutes=rng.choice([None, 20, 30]),
        )

    areas = ["North"] * 3 + ["South"] * 2 + ["Shuttle", "Apron"] if campus else [""] * rng.randint(2, 4)
    flights = [flight(f"QA{number}", "arrival", "07:00", "09:30") for number in range(1, 5)]
    flights += [flight(f"QD{number}", "departure", "09:00", "11:30") for number in range(1, 5)]
    ground = tuple(
        Task(f"T{number}", rng.choice(gates), rng.randint(at("07:00"), at("11:00")), rng.choice([10, 45]),
             priority=rng.choice([None, 0.5, 3]), needs=needs(), crew=rng.choice([None, None, 2]))
        for number in range(tasks)
    )  # fmt: skip
    shifts = tuple(worker(number, area) for number, area in enumerate(areas))
    day = Day(airport, tuple(flights), tuple(map(passenger, range(passengers))), shifts, ground, rules)
    return _with_team_rules(day, rng) if rng.random() < 0.6 else day


def _with_team_rules(day, rng):
    """Boarding together, sitting at the gate, targets with costs, lifts and children."""
    steps = [(group, minutes) for group in get_args(Group) for minutes in rng.sample([0, 5, 10, 20], rng.randint(0, 3))]
    codes = day.rules.codes | {
        "WCHC": replace(day.rules.codes["WCHC"], lift=rng.random() < 0.6),
        "BLND": Assistance(never_alone=rng.random() < 0.6),
    }
    rules = replace(
        day.rules,
        boards_at_once=rng.choice([1, 2, 3, 3]),
        gate_wait_minutes=rng.choice([0, 10, 30, 30]),
        prebooked_hours=rng.choice([36, 2]),
        targets=tuple(Target(*step, cost=rng.choice([0, 2.5, 100])) for step in steps)
        if rng.random() < 0.6
        else day.rules.targets,
        codes=codes,
    )
    lifts = [one for one in day.shifts if one.area == "Apron" and rng.random() < 0.7]
    return replace(
        day, rules=rules, shifts=(*day.shifts, *(replace(one, worker="Lift", skills=(("lift", 1),)) for one in lifts))
    )


def connecting_day(seed, staff=40, care="lounge"):
    """Transfers under the default rules, children among them. Some onward flights are cancelled, and some too soon."""
    rng = random.Random(seed)
    campus = rng.random() < 0.5
    gates = ["N1", "N2", "S1", "S2"] if campus else ["G1", "G2", "G3"]

    def flight(number, direction, first):
        gate, stand = ("N2", "R9") if campus and rng.random() < 0.2 else (rng.choice(gates), "")
        status = "cancelled" if direction == "departure" and rng.random() < 0.25 else ""
        return Flight(number, direction, at(first) + rng.randrange(200), gate=gate, stand=stand, status=status)

    flights = [flight(f"QA{number}", "arrival", "07:00") for number in range(4)]
    flights += [flight(f"QD{number}", "departure", "08:30") for number in range(5)]
    passengers = [
        Passenger(f"P{number}", "", (rng.choice(["WCHR", "WCHC", "DEAF", "UMNR"]),), f"QA{rng.randrange(4)}",
                  f"QD{rng.randrange(5)}" if rng.random() < 0.85 else "")
        for number in range(10)
    ]  # fmt: skip
    areas = ["North", "South", "North", "Shuttle", "Apron", "South"] if campus else [""]
    shifts = [
        shift(f"W{number}", end="15:00", area=areas[number % len(areas)], skills=(("lift", 1),))
        for number in range(staff + campus * 3)
    ]
    tasks = [Task(f"T{number}", gates[0], at("07:00") + rng.randrange(200), 40, priority=9) for number in range(2)]
    return day_of(*flights, *passengers, *shifts, *tasks, airport=CAMPUS if campus else PIER, care=care)


def two_floors(*, lounge=False):
    """A door below and gates above, joined by stairs close by and a lift far off."""
    drawing = add_level(Drawing(metres_per_unit=1.0), "1")
    for level in "01":
        drawing = edits.add_corridors(drawing, [(0, 0), (300, 0)], level)
    drawing = edits.add_link(drawing, (20, 0), "0", "1", edits.STAIRS, 1)
    drawing = edits.add_link(drawing, (280, 0), "0", "1", edits.LIFT, 1)
    drawing = edits.add_places(drawing, [("Door", (0, 0))], "entrance", "0")
    drawing = edits.add_places(drawing, [("Belt", (60, 0))], "exit", "0")
    if lounge:
        drawing = edits.add_places(drawing, [("Rest", (200, 0))], "lounge", "1")
    return edits.add_places(drawing, [("G1", (0, 0)), ("G2", (150, 10))], "gate", "1")


FILES = {
    "places": "place,kind\nCheck-in,entrance\nBaggage,exit\nLounge,lounge\nA1,gate\nA10,gate\nA1B,gate\n",
    "travel_times": "from,to,minutes\nCheck-in,Lounge,4\nBaggage,Lounge,4\nLounge,A1,2.5\nA1,A1B,1\nLounge,A10,6\n",
    "flights": "flight,direction,scheduled,estimated,gate,codeshares\n"
    "XA117,arrival,2026-03-14 08:05,,A1,XB6135\n"
    "6E123,arrival,2026-03-14 08:20,2026-03-14 08:35,A10,\n"
    "XA204,departure,2026-03-14 10:40,,A1B,\n",
    "passengers": "id,name,codes,inbound,outbound,ready,size,needs\n"
    "P1,Zoë Müller,WCHR,XA117,,,1.5,\n"
    "P2,José Núñez,WCHS,6E123,XA204,,,spanish:3\n"
    "P3,Mei Tanaka,DEAF,,XA204,2026-03-14 07:45,,\n",
    "shifts": "worker,start,end,base,skills\n"
    "Ana,2026-03-14 07:00,2026-03-14 13:00,Lounge,spanish:5\n"
    "Björn,2026-03-14 07:00,2026-03-14 13:00,Lounge,\n",
}


def day_folder(folder, rules="", **files):
    """A clean day of three passengers, with any of its files replaced by other text or bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in (FILES | files).items():
        if content is not None:
            (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "rules.toml").write_text(rules)
    return folder


def thesis(*delays, walk_ups=0, **others):
    """The thesis's small delays, and nobody beyond the list unless asked."""
    own = {name: others.pop(name) for name in OF_THE_THESIS if name in others}
    return Disturbances(ThesisDelays(*delays, **own), walk_ups=walk_ups, **others)
