"""All the files or none, and nothing else left behind."""

import os
import time

import pytest

from planner.files import atomic
from planner.files.day_folder import open_day, write_day
from tests.days import random_day
from tests.office import everything_in, open_in_excel, read_only_as_on_windows


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))


def failure(write, *arguments, **options):
    with pytest.raises(OSError) as caught:
        write(*arguments, **options)
    return atomic.failure_text(caught.value)


@pytest.mark.parametrize("only_just", [False, True])
def test_whichever_file_is_open_in_excel_it_is_named_and_the_old_day_stays_whole(tmp_path, monkeypatch, only_just):
    write_day(tmp_path, random_day(1))
    (tmp_path / "flights.csv").unlink()
    before = everything_in(tmp_path)
    for held in before:
        with monkeypatch.context() as windows:
            open_in_excel(windows, held, only_just=only_just)
            told = failure(write_day, tmp_path, random_day(1, passengers=2))
        assert told.startswith(f"{held} could not be written") and "Excel" in told and "Close it" in told
        assert everything_in(tmp_path) == before
    write_day(tmp_path, random_day(1, passengers=2))
    assert len(open_day(tmp_path).project.day.passengers) == 2


def test_a_read_only_file_is_not_written_over(tmp_path, monkeypatch):
    read_only_as_on_windows(monkeypatch)
    write_day(tmp_path, random_day(1))
    (tmp_path / "passengers.csv").chmod(0o444)
    before = everything_in(tmp_path)
    assert "passengers.csv could not be written: it is read-only" in failure(write_day, tmp_path, random_day(1))
    assert everything_in(tmp_path) == before


@pytest.mark.parametrize("stop", [OSError(28, "No space left on device"), KeyboardInterrupt()], ids=type)
def test_a_write_that_is_cut_short_takes_its_new_files_and_folders_back(tmp_path, monkeypatch, stop):
    real = os.replace

    def replace(draft, path):
        if path.name == "shifts.csv":
            raise stop
        real(draft, path)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(type(stop)):
        write_day(tmp_path / "new" / "day", random_day(1))
    assert everything_in(tmp_path) == {}


def test_a_file_that_a_scanner_holds_for_a_moment_is_written(tmp_path, monkeypatch):
    real, refusals = os.replace, [PermissionError(13, "In use")] * 2

    def replace(*both):
        if refusals:
            raise refusals.pop()
        real(*both)

    monkeypatch.setattr(os, "replace", replace)
    atomic.write_bytes(tmp_path / "a", b"new")
    assert [(one.name, one.read_bytes()) for one in tmp_path.iterdir()] == [("a", b"new")]


def test_when_nothing_can_be_put_back_or_deleted_it_says_what_is_new_and_the_parts_are_emptied(tmp_path, monkeypatch):
    first, second, real = tmp_path / "a", tmp_path / "b", os.replace
    atomic.write_all({first: b"old", second: b"old"})

    def refuse(*_):
        raise PermissionError(13, "In use")

    def replace_once(*both):
        real(*both)
        monkeypatch.setattr(os, "replace", refuse)

    monkeypatch.setattr(os, "replace", replace_once)
    monkeypatch.setattr(os, "unlink", refuse)
    assert failure(atomic.write_all, {first: b"new", second: b"new"}).endswith("the others are old: a")
    assert {part.read_bytes() for part in tmp_path.glob(".*")} == {b""}


def test_part_files_left_by_a_crash_go_at_the_next_write_and_nothing_else_does(tmp_path, monkeypatch):
    read_only_as_on_windows(monkeypatch)
    left, in_use, users = (tmp_path / name for name in (".plan.0123abcd.part", ".day.0123abce.part", ".mine.part"))
    for one in (left, in_use, users):
        one.write_text("Zoë Müller")
    for one in (left, users):
        os.utime(one, (time.time() - 600,) * 2)
    left.chmod(0o444)
    atomic.write_bytes(tmp_path / "other", b"")
    assert set(tmp_path.iterdir()) == {in_use, users, tmp_path / "other"}
