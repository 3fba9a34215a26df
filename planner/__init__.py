"""Gateside's engine. The names below are its whole public API; see `docs/reference/api.md`."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.api import Day, InputError, Leg, Plan, Result, check_plan, load_day, plan_day, read_plan, write_plan
    from planner.storage.shipped import SAMPLE_DAY

__version__ = "0.1.0"
__all__ = [
    "SAMPLE_DAY",
    "Day",
    "InputError",
    "Leg",
    "Plan",
    "Result",
    "check_plan",
    "load_day",
    "plan_day",
    "read_plan",
    "write_plan",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `gateside --help` need not wait for numpy.
    if name not in __all__:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("planner.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
