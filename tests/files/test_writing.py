"""All the files or none, and nothing else left behind."""

import ctypes
import os
import struct
import time
from types import SimpleNamespace

import pytest

from planner.importers.day_folder import open_day, write_day
from planner.storage import atomic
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


as_root = pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid(), reason="only root can give a file any group")
# An access list that lets user 4321 write: the version, then a tag, the rights and an id for each entry.
ACCESS = "system.posix_acl_access"
ENTRIES = [(1, 6, -1), (2, 6, 4321), (4, 4, -1), (16, 6, -1), (32, 0, -1)]
ACCESS_LIST = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in ENTRIES)


def access_to(path):
    return path.stat().st_gid, path.stat().st_mode, {name: os.getxattr(path, name) for name in os.listxattr(path)}


@as_root
@pytest.mark.parametrize("may_change", ["owner", "group", "neither"])
@pytest.mark.parametrize("listed_on", ["", "file", "folder"])
def test_a_file_on_a_share_keeps_its_group_and_access(tmp_path, monkeypatch, may_change, listed_on):
    (path := tmp_path / "day.gateside").write_text("old")
    chown = os.chown
    chown(path, 1234, 5678)
    path.chmod(0o660)
    try:
        if listed_on:
            os.setxattr(
                *{"file": (path, ACCESS), "folder": (tmp_path, "system.posix_acl_default")}[listed_on], ACCESS_LIST
            )
    except OSError:
        pytest.skip("this file system has no access lists")

    def as_a_colleague(file, owner, group):
        if may_change == "neither" or (may_change == "group" and owner != -1):
            raise PermissionError
        chown(file, owner, group)

    monkeypatch.setattr(os, "chown", as_a_colleague)
    os.utime(path, (0, 0))
    before = access_to(path)
    atomic.write_bytes(path, b"new")
    assert path.read_bytes() == b"new" and access_to(path) == before and list(tmp_path.iterdir()) == [path]
    assert path.stat().st_mtime > 0 and (path.stat().st_uid == 1234 or may_change == "group")


@pytest.mark.parametrize("works", [True, False])
def test_on_windows_a_file_is_replaced_in_the_way_that_keeps_its_access_list(tmp_path, monkeypatch, works):
    (path := tmp_path / "day.gateside").write_text("old")
    calls = []

    def replace_file(replaced, replacement, *_):
        calls.append(replaced)
        return works and not os.replace(replacement, replaced)  # noqa: PTH105

    monkeypatch.setattr(atomic, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=SimpleNamespace(ReplaceFileW=replace_file)), False)
    atomic.write_bytes(path, b"new")
    assert path.read_bytes() == b"new" and calls == [str(path)]
