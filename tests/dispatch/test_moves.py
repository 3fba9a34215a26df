import random

import pytest

from planner.dispatch.editing import pins
from planner.dispatch.editing.grabs import Grab, grab_at
from planner.dispatch.editing.groups import mover_of
from planner.dispatch.editing.moves import Mover
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, plan_of, random_day, shift, solved, task

A = "A deplane G1 G1 08:00 08:05 Ana\nA move G1 Belt 08:05 08:14 Ana\n"
B = "B deplane G1 G1 08:10 08:15 Ben\nB move G1 Belt 08:15 08:24 Ben\n"


def mover(text, *rows, job="A", alone=False, **rules):
    verdict = check(Work(day_of(arrival("A", "08:00"), *rows, shift("Ana"), shift("Ben"), **rules)), plan_of(text))
    assert verdict.valid
    return Mover(
        verdict, grab_at(verdict, verdict.jobs[job].legs[-1], alone=alone) if job in verdict.jobs else Grab(job)
    )


@pytest.mark.parametrize("seed", range(30))
def test_after_any_run_of_accepted_edits_the_plan_is_valid_and_the_change_shown_is_real(seed):
    rng, verdict, accepted = random.Random(seed), solved(random_day(seed), "insertion"), 0
    work = verdict.work

    def any_grab():
        if verdict.undone and (rng.random() < 0.35 or not verdict.plan.legs):
            return Grab(rng.choice(list(verdict.undone)))
        return grab_at(verdict, rng.choice(verdict.plan.legs), alone=rng.random() < 0.2)

    for _ in range(80):
        moving, throw = Mover(verdict, any_grab()), rng.random()
        if throw < 0.55 or not moving.grab.legs:
            proposal = moving.to_worker(rng.choice(work.duties).worker)
        elif throw < 0.8:
            proposal = moving.to_time(moving.grab.legs[0].start + rng.randint(-20, 20))
        else:
            proposal = moving.swap(any_grab()) if throw < 0.95 else moving.to_tray()
        assert proposal.sentence and "\0" not in proposal.sentence
        if proposal.accepted:
            before, verdict, accepted = verdict.score, check(work, proposal.plan), accepted + 1
            assert verdict.violations == ()
            assert verdict.score.unserved - before.unserved == proposal.change.unserved
            assert verdict.score.unmet - before.unmet == proposal.change.unmet
            assert verdict.score.cost - before.cost == pytest.approx(proposal.change.cost)
            assert verdict.score.tightness - before.tightness == proposal.change.tightness
            verdict = check(work, pins.without_pins(verdict.plan)) if rng.random() < 0.3 else verdict
    assert accepted


def test_a_job_given_to_a_busy_worker_shifts_their_unpinned_job_and_says_so():
    proposal = mover(A + B, arrival("B", "08:10")).to_worker("Ben")
    assert (proposal.side_effects, proposal.change.cost) == ("Moves B 10 min later", 10 + 5)
    assert proposal.sentence.startswith("10 min more waiting")
    assert {leg.job for leg in proposal.plan.legs if leg.pinned} == {"A"}


def test_a_pinned_job_is_never_shifted():
    proposal = mover(A + B.replace("Ben", "Ben yes"), arrival("B", "08:10")).to_worker("Ben")
    assert (proposal.side_effects, proposal.change.cost) == ("", 30 + 115)


def test_a_refusal_says_why():
    moving = mover(A + "T task G3 G3 08:18 08:30 Ben", task("T", "08:18", 12, "G3"), max_wait_arriving=0)
    assert moving.to_worker("Ben").sentence == "Ben reaches G3 at 08:24, 6 min late for T"


def test_one_leg_alone_makes_a_hand_over():
    assert [leg.worker for leg in mover(A, alone=True).to_worker("Ben").plan.legs] == ["Ana", "Ben"]


def test_bringing_a_passenger_to_the_gate_early_adds_a_wait():
    text = "D move Door Rest 09:00 09:06 Ana\nD move Rest G1 10:37 10:40 Ana\nD board G1 G1 10:40 11:00 Ana"
    proposal = mover(text, departure("D", "09:00", "11:00"), job="D").to_time(at("10:20"))
    assert [leg.kind for leg in proposal.plan.legs] == ["move", "move", "wait", "board"]


def test_a_job_from_the_tray_gets_its_whole_crew():
    proposal = mover(A, departure("C", "09:00", "11:00", codes=("WCHC",)), job="C").to_worker("Ben")
    assert {leg.worker for leg in proposal.plan.legs if leg.kind == "board"} == {"Ana", "Ben"}
    assert proposal.sentence.startswith("C is served")


def test_the_best_five_takers_are_ranked():
    staff = [shift(f"W{n}", f"08:0{n}") for n in range(7, 0, -1)]
    assert [one.worker for one in mover(A, *staff).takers()] == ["Ben", "W1", "W2", "W3", "W4"]


def test_two_jobs_swap_workers():
    moving = mover(A + B, arrival("B", "08:10"), max_wait_arriving=0)
    proposal = moving.swap(grab_at(moving.verdict, moving.verdict.jobs["B"].legs[0]))
    assert {(leg.job, leg.worker) for leg in proposal.plan.legs} == {("A", "Ben"), ("B", "Ana")}


def test_the_verdict_lists_every_other_worker_whose_part_moves_along():
    text = """
    T move Door StopN 09:00 09:09 Ana
    T move StopN StopS 09:09 09:14 Bus
    T move StopS S1 09:14 09:20 Sam
    """
    staff = shift("Ana", area="North"), shift("Bus", area="Shuttle"), shift("Sam", area="South")
    day = day_of(departure("T", "09:00", "11:00", destination="S1"), *staff, airport=CAMPUS, care="drop")
    verdict = check(Work(day), plan_of(text))
    proposal = Mover(verdict, grab_at(verdict, verdict.plan.legs[1])).to_time(at("09:21"))
    assert proposal.side_effects == "Moves the part of Ana at Door to 09:12 and the part of Sam at StopS to 09:26"
    assert proposal.harms == ["T waits 12 min, past the 10 min target"]


def test_leaving_a_passenger_out_is_a_harm():
    verdict = solved(day_of(arrival("A", "09:00"), shift("Ana")))
    assert Mover(verdict, grab_at(verdict, verdict.plan.legs[0])).to_tray().harms == ["A is left unserved"]


def group(text, *rows, jobs="AB", **rules):
    verdict = mover(text, *rows, **rules).verdict
    return mover_of(verdict, [grab_at(verdict, verdict.jobs[job].legs[0]) for job in jobs])


def test_several_jobs_go_to_one_worker_under_one_verdict_and_all_are_pinned():
    proposal = group(A + B, arrival("B", "08:10"), shift("Cy")).to_worker("Cy")
    assert proposal.sentence.startswith("10 min more waiting") and proposal.side_effects == ""
    assert {(leg.worker, leg.pinned) for leg in proposal.plan.legs} == {("Cy", True)}


def test_a_group_is_refused_whole_and_the_job_at_fault_is_named():
    hoist = (("hoist", 1),)
    rows = arrival("B", "08:10", needs=hoist), shift("Cy"), shift("Di", skills=hoist)
    moving = group(A + B.replace("Ben", "Di"), *rows)
    assert "B needs hoist" in moving.to_worker("Cy").sentence and not moving.first_fit("Cy")
    assert [one.worker for one in moving.takers()] == ["Di"]


def test_a_group_slides_by_the_same_minutes_each_on_its_own_row():
    proposal = group(A + B, arrival("B", "08:10")).to_time(at("08:03"))
    starts = {job: (legs[0].worker, legs[0].start) for job, legs in proposal.plan.by_job().items()}
    assert starts == {"A": ("Ana", at("08:03")), "B": ("Ben", at("08:13"))}
    assert (proposal.sentence, proposal.side_effects) == ("6 min more waiting", "")


@pytest.mark.parametrize("seed", range(20))
def test_an_accepted_move_of_several_jobs_is_valid_and_the_change_shown_is_real(seed):
    rng, verdict, accepted = random.Random(seed), solved(random_day(seed), "insertion"), 0
    work, legs = verdict.work, [leg for leg in verdict.plan.legs if leg.job]
    for _ in range(30):
        grabs = list(dict.fromkeys(grab_at(verdict, leg) for leg in rng.choices(legs, k=3)))
        moving, worker = mover_of(verdict, grabs), rng.choice(work.duties).worker
        given = moving.to_worker(worker)
        for proposal in (given, moving.to_time(grabs[0].legs[0].start + rng.randint(-5, 5)), moving.to_tray()):
            assert proposal.sentence and "\0" not in proposal.sentence
            if proposal.accepted:
                after, accepted = check(work, proposal.plan), accepted + 1
                assert after.violations == ()
                assert after.score.cost - verdict.score.cost == pytest.approx(proposal.change.cost)
        if given.accepted:
            assert {grab.job for grab in grabs} <= {leg.job for leg in given.plan.legs if leg.worker == worker}
    assert accepted
