"""A study outlives a process that dies, or says that it cannot."""

import multiprocessing
import os

import pytest

from planner.studies.runners import ProcessDied, Runner


def test_a_call_whose_process_is_killed_is_made_again_and_errors_come_through(tmp_path):
    # It ends its process the first time only.
    code = "import os; os.path.exists(mark) or (open(mark, 'w'), os._exit(9))"
    with Runner(1, apart=True) as runner:
        (first,) = runner.map(os.getpid, [()])
        calls = [("",), (code, {"mark": str(tmp_path / "mark")}), ("",)]
        assert list(runner.map(exec, calls)) == [None] * 3
        (second,) = runner.map(os.getpid, [()])
        assert second not in (first, os.getpid())
        with pytest.raises(ZeroDivisionError):
            list(runner.map(divmod, [(1, 0)]))


def test_a_process_that_is_killed_between_two_calls_is_replaced():
    with Runner(1, apart=True) as runner:
        (pid,) = runner.map(os.getpid, [()])
        (process,) = (one for one in multiprocessing.active_children() if one.pid == pid)
        process.kill()
        assert list(runner.map(abs, [(-1,), (-2,)])) == [1, 2]


def test_a_call_that_always_kills_its_process_is_an_error_and_closing_ends_the_rest():
    others = set(multiprocessing.active_children())
    with pytest.raises(ProcessDied, match="short of memory"), Runner(2) as runner:
        list(runner.map(exec, [("import os; os._exit(9)",), ("import time; time.sleep(3600)",)]))
    assert set(multiprocessing.active_children()) <= others
