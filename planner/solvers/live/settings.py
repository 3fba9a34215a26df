"""The numbers that tune a live schedule. Prices are in minutes of waiting, under the default rules."""

from planner.solvers.search.kernel.parameters import Parameters, Weights

# Work further off than this is left out. It will change before it comes, and short routes are quick to search.
HORIZON_MINUTES = 90
# A job given to a worker, or taken from one, once they have been told.
CHANGE_PRICE = 10.0
# Until then, a job keeps its workers in the planner's own plan, unless it gains this much.
PLAN_PRICE = 1.0
# Departures tend to slip, so a passenger who is planned to be late often is not. Only this share of the price is paid.
LATE_SHARE = 0.65

# Effort weighs more than on paper: time that is saved now goes to requests that are not known yet.
# A passenger whose wait or lateness costs less than `least_trouble` is looked at only by chance.
SEARCH = Parameters(Weights(cost=1.0, tightness=0.0, effort=0.25, risk=0.12), temperature=0.1, least_trouble=10)
# On a quiet day, slack decides between plans that are otherwise equal.
SLACK_WEIGHT = 0.0003
MOVE_RATES = {"make_room": 0.2, "eject": 0.8, "small_ruin": 1.0, "near_news": 0.9}
# Each minute's iterations: so many for each job with news, and for each of the first few that have no place.
ITERATIONS_PER_NEWS, ITERATIONS_PER_UNDONE, MOST_UNDONE_COUNTED = 70, 50, 4
LEAST_EFFORT_FOR_UNDONE = 0.6

# A passenger who has nobody this long before the last minute to set out may keep someone past the end of a shift.
LAST_RESORT_MINUTES = 25
# The least that will do is taken.
OVERTIME_STEPS = (5, 15, 30)
