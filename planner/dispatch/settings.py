"""The numbers that tune the dispatcher. Prices are in minutes of waiting, under the default rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from planner.solvers.search.kernel.arrays import Records
from planner.solvers.search.kernel.parameters import KEEPING_WEIGHTS, WHOLESALE_MOVES, Parameters, Weights
from planner.solvers.units import thousandths

# The search looks beyond this only where the news leads it. What lies there will change before it comes.
HORIZON_MINUTES = 60
# A pinned job leaves its workers only if it could not be done otherwise.
PIN_PRICE = 10_000.0
# A passenger who has a place is not dropped for their like.
PLACE_PRICE = 500.0
# For each minute. It is less than a minute costs for which someone in our care is kept waiting.
OVERTIME_PRICE = 8.0
# A job that has no place is tried again this often; one that has a lesser job in its place, less often.
MINUTES_BETWEEN_TRIES, MINUTES_BETWEEN_WHOLE_TRIES = 2, 10
# More iterations for each of the first few jobs that have no place; and for so many more rounds, if that is news.
ITERATIONS_PER_UNDONE, MOST_UNDONE_COUNTED, ROUNDS_FOR_UNDONE = 100, 4, 6
# The same for each job that the news has left with a long wait, or late.
ITERATIONS_PER_TROUBLE = 50
# On taking over a plan: for each of its waits, and at most.
ITERATIONS_PER_OLD_WAIT, MOST_FIRST_ITERATIONS = 500, 1500
# Even a quick search looks hard for room, or overtime would pay for the time that it saves.
LEAST_EFFORT_FOR_UNDONE = 0.4


@dataclass(frozen=True)
class DispatchParams:
    """How freely the dispatcher changes things, and how hard it looks."""

    # What it costs to change an order: to take a worker's next job from them, or to put another before it.
    order_price: float = 7.0
    # What it costs to tell a worker that their next job is at another time.
    order_retime_price: float = 1.5
    # What it costs to give any later block to another worker, and to move a block in time.
    plan_price: float = 0.5
    retime_price: float = 0.0
    # The search's moves for each near job that has news or has had to move, and at most in all.
    # Then its moves anywhere in the day, for each open job.
    iterations_per_news: int = 8
    most_iterations: int = 1500
    iterations_everywhere: int = 0
    # A share of all those iterations. At 0 jobs are only inserted, but for those of passengers in hand.
    effort: float = 1.0
    # Effort weighs more than on paper: time that is saved now goes to requests that are not known yet.
    # A passenger whose wait or lateness costs less than `least_trouble` is looked at only by chance.
    search: Parameters = field(
        default=Parameters(Weights(cost=1.0, tightness=0.0003, effort=0.25, risk=0.12), 0.1, least_trouble=10)
    )
    move_rates: Mapping[str, float] = field(
        default_factory=lambda: {"make_room": 0.2, "eject": 0.8, "small_ruin": 1.0, "near_news": 0.9}
    )
    # Departures tend to slip, so a passenger who is planned to be late often is not. This share of the price is paid.
    late_share: float = 0.65
    # With none, the rules' own.
    slack_minutes: int | None = None
    # Whether the day is taken to go as listed: no margins at the gate, no overtime, and no wait beyond the longest.
    is_strict: bool = False

    def prices(self, rules: Records) -> Records:
        """The rules' `PRICES`, with these added."""
        prices = rules.copy()
        prices["in_force"], prices["horizon"], prices["overtime"] = True, 1, thousandths(OVERTIME_PRICE)
        prices["order"], prices["plan"] = thousandths(self.order_price), thousandths(self.plan_price)
        prices["retime"], prices["retime_order"] = thousandths(self.retime_price), thousandths(self.order_retime_price)
        if self.slack_minutes is not None:
            prices["slack"] = self.slack_minutes
        if not self.is_strict:
            prices["margins"], prices["late"] = True, prices["late"] * self.late_share
        return prices


CHANGE_LEAST = DispatchParams()
CHANGE_MORE = replace(
    CHANGE_LEAST,
    order_price=2,
    plan_price=0.2,
    iterations_everywhere=40,
    search=CHANGE_LEAST.search._replace(least_trouble=1),
)
# It looks over the whole rest of the day, and changes an assignment only for a real gain.
PLAN_AGAIN = replace(
    CHANGE_LEAST,
    plan_price=8,
    retime_price=2,
    iterations_everywhere=1000,
    search=Parameters(KEEPING_WEIGHTS, temperature=0.3),
    move_rates=dict.fromkeys(WHOLESALE_MOVES, 0.0),
    late_share=1,
)
