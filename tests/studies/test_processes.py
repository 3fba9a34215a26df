"""A study outlives a process that dies, or says that it cannot."""

import multiprocessing
import os
import time

import pytest

from planner.studies.processes import ProcessDied, Processes


def test_a_call_whose_process_is_killed_is_made_again_and_errors_come_through(tmp_path):
    # It ends its process the first time only.
    code = "import os; os.path.exists(mark) or (open(mark, 'w'), os._exit(9))"
    pool = Processes(1)
    try:
        first = pool.submit(os.getpid).result(60)
        assert pool.submit(exec, code, {"mark": str(tmp_path / "mark")}).result(60) is None
        assert pool.submit(os.getpid).result(60) not in (first, os.getpid())
        with pytest.raises(ZeroDivisionError):
            pool.submit(divmod, 1, 0).result(60)
    finally:
        pool.close()


def test_a_call_that_always_kills_its_process_is_an_error_and_closing_ends_the_rest():
    others, pool = set(multiprocessing.active_children()), Processes(2)
    try:
        endless, fatal = pool.submit(time.sleep, 3600), pool.submit(os._exit, 9)
        with pytest.raises(ProcessDied, match="short of memory"):
            fatal.result(60)
    finally:
        pool.close()
    assert endless.done() and set(multiprocessing.active_children()) <= others
