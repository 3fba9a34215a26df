"""A damaged cache costs a compile, once."""

import sys

import pytest

from planner.solvers.compiling.decorators import entry


def doubled(number):
    return 2 * number


def found_in_cache():
    kernel = entry(doubled)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc", "*.nb?"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda whole: whole[:40], lambda whole: bytes(len(whole))])
def test_an_emptied_or_damaged_cache_is_filled_again(tmp_path, monkeypatch, files, damage):
    monkeypatch.setenv("GATESIDE_CACHE", str(tmp_path))
    assert not found_in_cache()
    for file in tmp_path.rglob(files):
        file.write_bytes(damage(file.read_bytes()))
    assert [found_in_cache(), found_in_cache()] == [False, True]


def test_a_cache_that_cannot_be_written_only_means_compiling(tmp_path, monkeypatch):
    monkeypatch.setenv("GATESIDE_CACHE", str(tmp_path))
    found_in_cache()
    for file in list(tmp_path.rglob("*.nbi")):
        file.unlink()
        file.mkdir()
    assert not found_in_cache()


def test_the_two_programs_of_a_bundle_share_one_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GATESIDE_CACHE", str(tmp_path))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    found = []
    for name in ("gateside", "gateside-window"):
        (tmp_path / name).write_text(name)
        monkeypatch.setattr(sys, "executable", str(tmp_path / name))
        found.append(found_in_cache())
    assert found == [False, True]
