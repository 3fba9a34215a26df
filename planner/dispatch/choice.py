"""The dispatcher that goes with each method."""

from dataclasses import replace

from planner.dispatch.dispatcher import Dispatcher
from planner.dispatch.flow_dispatcher import FlowDispatcher
from planner.dispatch.rule_dispatchers import NearestDispatcher, TierDispatcher
from planner.dispatch.settings import CHANGE_LEAST
from planner.solvers.methods import EVERY_TIER, parse_tiers


def dispatcher_for(method: str, *, effort: float, is_strict: bool, slack_minutes: int | None) -> Dispatcher:
    """`insertion` is the dispatcher with no search. See `DispatchParams` for the rest."""
    name, _, tiers = method.partition(":")
    effort = 0 if name == "insertion" else effort
    params = replace(CHANGE_LEAST, effort=effort, is_strict=is_strict, slack_minutes=slack_minutes)
    if name == "dispatch":
        return TierDispatcher(params, parse_tiers(tiers or EVERY_TIER, name))
    return {"nearest": NearestDispatcher, "flow": FlowDispatcher}.get(name, Dispatcher)(params)
