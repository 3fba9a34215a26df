import random

import pytest
from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.dispatch.editing.grabs import grab_at
from planner.dispatch.editing.moves import Mover
from planner.model.lists import Flight, Passenger
from planner.simulation.disturbances import CALM, Disturbances
from planner.simulation.rehearsal import Move, Rehearsal, usual_setup
from planner.simulation.run import RunSetup, initial_plan, simulate
from planner.studies.runners import Runner
from planner.studies.stress.rehearsed import comparison
from planner.studies.stress.runs import stress_test
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import arrival, at, day_of, random_day, shift, solved, thesis
from tests.depth import cases
from tests.simulation.test_runs import ROUGH

END = 10**9


def setup_of(day, seed=0, settings=ROUGH):
    work = Work(day)
    return RunSetup(work, "search", settings, seed, initial_plan(work, "search", settings))


def untouched(setup):
    return simulate(setup.listed, setup.method, setup.settings, setup.seed, setup.initial)


def lived(rehearsal, moves):
    rehearsal.reach(END, moves)
    return rehearsal.day.finish()


def any_news(rng, state):
    work, plan, worker = state.work, state.plan(), rng.choice(state.work.duties).worker
    passenger = rng.choice(work.day.passengers)
    return rng.choice(
        [
            lambda: events.no_show(work, plan, passenger.id),
            lambda: events.not_here_yet(work, plan, passenger.id, 20),
            lambda: events.add_passenger(work, plan, Passenger("Walk-up 1", type="arrival", origin=passenger.origin)),
            lambda: worker_events.send_home(work, plan, worker),
            lambda: worker_events.running_late(work, plan, worker, 10),
        ]
    )()


def any_drag(rng, state):
    verdict = check(state.work, state.plan())
    coming = [leg for leg in verdict.plan.legs if leg.job and not verdict.plan.has_begun(leg)]
    takers = Mover(verdict, grab_at(verdict, rng.choice(coming))).takers() if coming else []
    return takers[-1].plan if takers else None


def play(rehearsal, rng, *, drags):
    """Stop at some minutes of the morning, and do something in each."""
    moves = []
    for minute in sorted(rng.sample(range(at("07:00"), at("11:00")), 8)):
        rehearsal.reach(minute, moves)
        state = rehearsal.day.state
        try:
            if not drags or rng.random() < 0.5:
                moves.append(Move(minute, "", fact=any_news(rng, state)))
            elif plan := any_drag(rng, state):
                moves.append(Move(minute, "Moved", plan=plan))
        except ValueError:
            continue
    return moves


@pytest.mark.parametrize("seed", range(cases(6, 40)))
def test_a_rehearsal_that_nobody_touches_equals_the_run_of_its_seed_however_it_is_paused_and_rewound(seed):
    rng, setup = random.Random(seed), setup_of(random_day(seed), seed)
    rehearsal = Rehearsal(setup)
    for minute in rng.sample(range(at("05:00"), at("15:00")), 4):
        rehearsal.reach(minute, [])
    assert lived(rehearsal, []) == untouched(setup) == rehearsal.alone()


def test_pressing_rehearse_gives_the_first_run_of_the_stress_test():
    day = random_day(3)
    work, plan = Work(day), solved(day).plan
    *_, test = stress_test(work, ["auto"], Disturbances(), 1, 0, Runner(), plan)
    assert lived(Rehearsal(usual_setup(work, plan, Disturbances())), []) == test.watch(0)[0]


@pytest.mark.parametrize("seed", range(cases(6, 60)))
def test_the_dispatcher_alone_gets_the_same_news_and_so_the_same_day_if_nothing_is_moved(seed):
    rehearsal = Rehearsal(setup_of(random_day(seed), seed))
    moves = play(rehearsal, random.Random(seed), drags=False)
    assert moves and lived(rehearsal, moves) == rehearsal.alone()


@pytest.mark.parametrize("seed", range(cases(6, 60)))
def test_going_back_forgets_the_later_moves_and_the_same_moves_give_the_same_day(seed):
    setup = setup_of(random_day(seed), seed)
    rehearsal = Rehearsal(setup)
    moves = play(rehearsal, random.Random(seed), drags=True)
    own = lived(rehearsal, moves)
    assert own == lived(Rehearsal(setup), moves)
    assert comparison(setup.listed, own, rehearsal.alone()).tables[0].rows
    rehearsal.reach(at("06:30"), [])
    assert lived(rehearsal, []) == untouched(setup)


def flight_day():
    flight = Flight("QA1", "arrival", at("09:00"), gate="G1")
    return day_of(flight, Passenger("P", inbound="QA1"), arrival("B", "10:00"), shift("Ana"), shift("Ben"))


def test_a_delay_that_is_thrown_in_outranks_the_one_that_was_drawn():
    rehearsal = Rehearsal(setup_of(flight_day(), settings=thesis(arrival_delay=15, arrival_spread=0)))
    rehearsal.reach(at("07:00"), [])
    state = rehearsal.day.state
    late = events.delay_flight(state.work, state.plan(), state.work.day.flights[0], 90)
    run = lived(rehearsal, [Move(at("07:00"), "", late)])
    assert run.day.flights[0].time == run.plan.by_job()["P"][0].start == at("10:30")


def test_a_walk_up_that_is_thrown_in_takes_no_id_from_one_that_is_to_come():
    rehearsal = Rehearsal(setup_of(flight_day(), settings=Disturbances(walk_ups=1)))
    rehearsal.reach(at("07:00"), [])
    state = rehearsal.day.state
    asked = events.add_passenger(state.work, state.plan(), Passenger("Walk-up 1", type="arrival", origin="G2"))
    run = lived(rehearsal, [Move(at("07:00"), "", asked)])
    assert run.plan.by_job().keys() == {"P", "B", "Walk-up 1", "Walk-up 2"}
    (news,) = [one for one in rehearsal.bulletin.news if one.is_planners]
    assert news.headlines[0].words == "New request: Walk-up 2, at G2"
    assert news.answers[0].words.endswith("meets Walk-up 2 at G2, 07:00")


def test_the_news_of_an_event_begins_with_whoever_is_dropped():
    rehearsal = Rehearsal(setup_of(day_of(arrival("B", "10:00"), shift("Ana"))))
    rehearsal.reach(at("07:00"), [])
    home = worker_events.send_home(rehearsal.day.state.work, rehearsal.day.state.plan(), "Ana")
    rehearsal.reach(at("07:00"), [Move(at("07:00"), "", home)])
    first = rehearsal.bulletin.news[-1].answers[0]
    assert first.is_warning and first.words.startswith("B is unserved")


@pytest.mark.parametrize("seed", range(cases(6, 40)))
def test_every_answer_has_a_headline_and_whoever_is_missed_was_warned_of(seed):
    rehearsal = Rehearsal(setup := setup_of(random_day(seed), seed))
    run, news = lived(rehearsal, []), rehearsal.bulletin.news
    assert all(one.headlines[0].words for one in news)
    assert all(one.answers[0].job == one.headlines[0].job for one in news if "New request" in one.headlines[0].words)
    verdict, planned = check(setup.listed.updated(run.day), run.plan), check(setup.listed, setup.initial)
    dropped = {job for job in planned.outcomes if job in verdict.undone}
    assert dropped <= {line.job for one in news for line in one.answers if line.is_warning}


@pytest.mark.parametrize("seed", range(cases(8, 60)))
def test_a_day_under_way_is_taken_up_at_now_with_its_record(seed):
    day, now = random_day(seed), at("08:30") + seed
    plan = replace(solved(day).plan, past=now)
    rehearsal = Rehearsal(usual_setup(Work(day), plan, Disturbances()))
    rehearsal.reach(at("06:00"), [])
    assert rehearsal.day.minute == now
    run = lived(rehearsal, [])
    assert {leg for leg in plan.legs if leg.end < now} <= set(run.legs)
    assert all(
        leg.start >= now for leg in run.legs if (leg.job, leg.start) not in {(one.job, one.start) for one in plan.legs}
    )
    assert comparison(Work(day), run, rehearsal.alone()).sentence.startswith("Your day went just as")


def test_the_end_says_what_the_planner_s_own_moves_cost():
    setup = setup_of(flight_day(), settings=CALM)
    rehearsal = Rehearsal(setup)
    rehearsal.reach(at("08:00"), [])
    verdict = check(rehearsal.day.state.work, rehearsal.day.state.plan())
    later = Mover(verdict, grab_at(verdict, verdict.jobs["B"].legs[0])).to_time(at("10:12"))
    own = lived(rehearsal, [Move(at("08:00"), "Moved B", plan=later.plan)])
    found = comparison(setup.listed, own, rehearsal.alone())
    assert found.sentence == "You had 12 min more waiting than the dispatcher alone."
    assert found.tables[1].rows == [("B", "12 min wait", "No wait")]
    assert [one.values[-1].mean for one in found.charts[0].series] == [12, 0]
