"""How passengers are cared for and what a plan is scored on."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.lists import Shift
from planner.model.wording import amount

Care = Literal["lounge", "stay", "drop"]
Minutes = Annotated[int, Meta(ge=0, le=2880)]
Price = Annotated[float, Meta(ge=0, le=1_000_000)]
# By airline code or "*": the gate at which flights with none yet are planned, or several to spread them over.
DefaultGates = dict[str, str | tuple[str, ...]]
# Nobody is on board sooner than this before boarding is due to begin.
MINUTES_OF_EARLY_BOARDING = 20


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
_WALKING_CODES = ("BLND", "DEAF", "DPNA", "MAAS", "MEDA", "OXYG", "PPOC", "POXY", "SVAN", "ESAN")


def default_codes() -> dict[str, Assistance]:
    """What each IATA assistance code asks for, unless the rules say otherwise."""
    return {
        **dict.fromkeys(_WHEELCHAIR_CODES, WHEELCHAIR),
        "WCHS": Assistance(size=1.5, step_free=True, lift=True),
        "WCHC": Assistance(size=1.5, crew=2, step_free=True, lift=True),
        "STCR": Assistance(size=2.0, crew=2, step_free=True, lift=True),
        **dict.fromkeys(_WALKING_CODES, Assistance()),
        "UMNR": Assistance(never_alone=True),
    }


Group = Literal["arriving", "departing", "arriving_not_prebooked", "departing_not_prebooked"]


class Target(Struct, frozen=True, forbid_unknown_fields=True):
    """`percent` of a group are to be picked up within `minutes`. Each who waits longer adds `cost` to a plan."""

    group: Group
    minutes: Minutes
    percent: Annotated[float, Meta(ge=1, le=100)] = 100
    cost: Price = 0.0


# What missing a group's first target costs by default, then one between, then its last.
STEP_COSTS = (5.0, 10.0, 100.0)
_STEP_PERCENTS = (80.0, 90.0, 100.0)
_STEP_MINUTES: dict[Group, tuple[int, int, int]] = {
    "arriving": (5, 10, 20),
    "departing": (10, 20, 30),
    "arriving_not_prebooked": (25, 35, 45),
    "departing_not_prebooked": (25, 35, 45),
}
# The figures that European airports publish.
DEFAULT_TARGETS = tuple(
    Target(group, *step)
    for group, minutes in _STEP_MINUTES.items()
    for step in zip(minutes, _STEP_PERCENTS, STEP_COSTS, strict=True)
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
    prices: Prices = Prices()
    default_gates: DefaultGates = field(default_factory=dict)
    boards_at_once: Annotated[int, Meta(ge=1, le=100)] = 3
    gate_wait_minutes: Minutes = 30
    prebooked_hours: Annotated[float, Meta(ge=0, le=10_000)] = 36.0
    walk_up_share: Annotated[float, Meta(ge=0, le=1)] = 0.35
    targets: tuple[Target, ...] = DEFAULT_TARGETS
    # Our IATA code, by which airline messages tell arrivals from departures.
    airport_code: Annotated[str, Meta(pattern="^[A-Z]{3}$")] | None = None
    # What a proposed shift keeps to: its length, and a break of so many minutes if it is longer than so many hours.
    longest_shift_hours: Annotated[float, Meta(ge=1, le=24)] = 12.0
    break_after_hours: Annotated[float, Meta(ge=0, le=24)] = 6.0
    break_minutes: Annotated[int, Meta(ge=0, le=240)] = 30
    # How long an escort stays with a `never_alone` passenger who needs rebooking, until the airline takes over.
    rebooking_minutes: Minutes = 60
    # How far past a shift the dispatcher may ask for work, when a passenger would otherwise have nobody.
    max_overtime: Annotated[int, Meta(ge=0, le=480)] = 60

    def break_due(self, shift_minutes: int) -> int:
        """The least minutes of break in a shift of this length."""
        return self.break_minutes if shift_minutes > self.break_after_hours * MINUTES_PER_HOUR else 0

    def overwork(self, shift: Shift) -> str:
        """How a shift goes beyond the longest, or lacks its break; blank if it does neither."""
        minutes = shift.end - shift.start
        if minutes > self.longest_shift_hours * MINUTES_PER_HOUR:
            return f"longer than {amount(self.longest_shift_hours)} hours"
        if (shift.break_minutes or 0) < self.break_due(minutes):
            return f"over {amount(self.break_after_hours)} hours with no break of {self.break_minutes} minutes"
        return ""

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
