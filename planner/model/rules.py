"""How passengers are cared for and what a plan is scored on."""

from collections.abc import Sequence
from typing import Annotated, Literal

from msgspec import Meta, Struct, field
from msgspec.structs import replace

Care = Literal["lounge", "stay", "drop"]
Minutes = Annotated[int, Meta(ge=0, le=2880)]
Price = Annotated[float, Meta(ge=0, le=1_000_000)]


class Assistance(Struct, frozen=True, forbid_unknown_fields=True):
    """What an assistance code asks for. `crew` is the number of workers at the aircraft."""

    size: Annotated[float, Meta(gt=0, le=100)] = 1.0
    crew: Annotated[int, Meta(ge=1, le=6)] = 1
    step_free: bool = False
    # An escort stays with them, even in a lounge; at a remote stand only a vehicle with the skill `lift` will do.
    never_alone: bool = False
    lift: bool = False


WHEELCHAIR = Assistance(size=1.5, step_free=True)
_WHEELCHAIR_CODES = ("WCHR", "WCHS", "WCHP", "WCMP", "WCBD", "WCBW", "WCLB", "WCOB")
_WALKING_CODES = ("BLND", "DEAF", "DPNA", "MAAS", "MEDA", "OXYG", "PPOC", "POXY", "SVAN", "ESAN", "UMNR")


def default_codes() -> dict[str, Assistance]:
    """What each IATA assistance code asks for, unless the rules say otherwise."""
    return {
        **dict.fromkeys(_WHEELCHAIR_CODES, WHEELCHAIR),
        "WCHC": Assistance(size=1.5, crew=2, step_free=True),
        "STCR": Assistance(size=2.0, crew=2, step_free=True),
        **dict.fromkeys(_WALKING_CODES, Assistance()),
    }


Percent = Annotated[int, Meta(ge=1, le=100)]
Thresholds = tuple[Minutes, Minutes, Minutes]


class ServiceStandard(Struct, frozen=True, forbid_unknown_fields=True):
    """For each group, the minutes within which each share of its passengers is to be picked up."""

    percent: tuple[Percent, Percent, Percent] = (80, 90, 100)
    arriving: Thresholds = (5, 10, 20)
    departing: Thresholds = (10, 20, 30)
    not_prebooked: Thresholds = (25, 35, 45)


Group = Literal["arriving", "departing", "arriving_not_prebooked", "departing_not_prebooked"]


class Target(Struct, frozen=True, forbid_unknown_fields=True):
    """`percent` of a group are to be picked up within `minutes`. Each who waits longer adds `cost` to a plan."""

    group: Group
    minutes: Minutes
    percent: Annotated[float, Meta(ge=1, le=100)] = 100
    cost: Price = 0.0


def targets_from(standard: ServiceStandard) -> tuple[Target, ...]:
    """A `[service]` table as targets. Its line for those who are not prebooked holds for each direction."""
    groups: dict[Group, Thresholds] = {
        "arriving": standard.arriving,
        "departing": standard.departing,
        "arriving_not_prebooked": standard.not_prebooked,
        "departing_not_prebooked": standard.not_prebooked,
    }
    return tuple(
        Target(group, *step)
        for group, minutes in groups.items()
        for step in zip(minutes, standard.percent, strict=True)
    )


class Prices(Struct, frozen=True, forbid_unknown_fields=True):
    """For staffing studies. The defaults are the 2006 prices of Feng, Isaac and Xiao."""

    currency: Annotated[str, Meta(max_length=5)] = "$"
    worker_hour: Price = 10.0
    chair_year: Price = 130.0
    missed_flight: Price = 500.0
    held_hour: Price = 1018.0


class Rules(Struct, frozen=True, forbid_unknown_fields=True):
    """A day's settings. Each field is a key of `rules.toml`."""

    care: Care = "lounge"
    walking_speed: Annotated[float, Meta(ge=0.1, le=30)] = 1.3
    loaded_factor: Annotated[float, Meta(ge=0.1, le=20)] = 1.5
    deplaning_minutes: Minutes = 5
    boarding_minutes: Minutes = 20
    min_boarding_minutes: Minutes = 5
    gate_closes_minutes: Minutes = 10
    report_minutes: Minutes = 120
    max_wait_arriving: Minutes | None = None
    max_wait_departing: Minutes | None = None
    wait_cost_arriving: Price = 1.0
    wait_cost_departing: Price = 1.0
    late_cost: Price = 30.0
    max_hold: Minutes = 0
    hold_cost: Price = 17.0
    slack_minutes: Minutes = 20
    timezone: str | None = None
    codes: dict[str, Assistance] = field(default_factory=default_codes)
    service: ServiceStandard = ServiceStandard()
    prices: Prices = Prices()
    # Where flights with no gate yet are planned, by airline code or "*".
    default_gates: dict[str, str] = field(default_factory=dict)
    boards_at_once: Annotated[int, Meta(ge=1, le=100)] = 1
    gate_wait_minutes: Minutes = 0
    prebooked_hours: Annotated[float, Meta(ge=0, le=10_000)] = 36.0
    walk_up_share: Annotated[float, Meta(ge=0, le=1)] = 0.0
    # Where given, they take the place of `service`.
    targets: tuple[Target, ...] | None = None
    # Our IATA code, by which airline messages tell arrivals from departures.
    airport_code: Annotated[str, Meta(pattern="^[A-Z]{3}$")] | None = None

    @property
    def service_targets(self) -> tuple[Target, ...]:
        """The targets that hold."""
        return targets_from(self.service) if self.targets is None else self.targets

    def assistance(self, codes: tuple[str, ...]) -> Assistance:
        """The most that any of the codes asks for. No code, or an unknown one, means a wheelchair."""
        asked = [self.codes.get(code, WHEELCHAIR) for code in codes] or [WHEELCHAIR]
        if len(asked) == 1:
            return asked[0]
        return Assistance(
            size=max(one.size for one in asked),
            crew=max(one.crew for one in asked),
            step_free=any(one.step_free for one in asked),
            never_alone=any(one.never_alone for one in asked),
            lift=any(one.lift for one in asked),
        )


# The skill of a vehicle that can lift a passenger to the door of an aircraft.
LIFT = "lift"
_FIRST_STEP_COST, _MIDDLE_STEP_COST, _LAST_STEP_COST = 5.0, 10.0, 100.0
_LIFTED_CODES = ("WCHS", "WCHC", "STCR")


def with_costs(targets: Sequence[Target]) -> tuple[Target, ...]:
    """Targets with the recommended costs in each group that has none: low for its first step, and high for its last."""

    def cost(target: Target) -> float:
        steps = [one for one in targets if one.group == target.group]
        if any(one.cost for one in steps):
            return target.cost
        if target.minutes == max(one.minutes for one in steps):
            return _LAST_STEP_COST
        return _FIRST_STEP_COST if target.minutes == min(one.minutes for one in steps) else _MIDDLE_STEP_COST

    return tuple(replace(target, cost=cost(target)) for target in targets)


def recommended(rules: Rules | None = None) -> Rules:
    """The rules that assistance teams commonly work to, laid over these or over the defaults."""
    rules = rules or Rules()
    codes = default_codes() | rules.codes
    codes |= {code: replace(codes[code], lift=True) for code in _LIFTED_CODES}
    codes["UMNR"] = replace(codes["UMNR"], never_alone=True)
    targets = with_costs(rules.service_targets)
    return replace(rules, boards_at_once=3, gate_wait_minutes=30, walk_up_share=0.35, codes=codes, targets=targets)
