"""Installing and bundling on systems that are not this one."""

import platform
import runpy
import sys
import sysconfig
import tomllib
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import check_pins
import notices
import start
from systems import SUPPORTED, why_not_here

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def pretend(monkeypatch, system, machine, version, python):
    for name, value in {"machine": machine, "version": version, "release": "23.6.0"}.items():
        monkeypatch.setattr(platform, name, lambda value=value: value)
    monkeypatch.setattr(platform, "mac_ver", lambda: (version, "", machine))
    monkeypatch.setattr(platform, "libc_ver", lambda: ("glibc", version) if version else ("", ""))
    monkeypatch.setattr(sysconfig, "get_platform", lambda: machine)
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(sys, "version_info", (3, python, 0))


@pytest.mark.parametrize(
    ("computer", "named"),
    [
        (("win32", "win-amd64", "10.0.26100", 15), None),
        (("darwin", "x86_64", "15.1", 13), None),
        (("darwin", "x86_64", "10.16", 11), None),
        (("linux", "x86_64", "2.34", 11), None),
        (("win32", "win-amd64", "10.0.26100", 16), "Python 3.16 on Windows"),
        (("win32", "win-amd64", "10.0.26100", 10), "Python 3.10 on Windows"),
        (("win32", "win32", "10.0.26100", 12), "(WIN32)"),
        (("darwin", "arm64", "13.6", 12), "on macOS 13.6"),
        (("darwin", "x86_64", "14.5", 14), "Python 3.14 on macOS 14.5 (x86_64)"),
        (("linux", "x86_64", "2.31", 11), "with glibc 2.31"),
        (("linux", "x86_64", "", 11), "without glibc"),
    ],
)
def test_start_says_plainly_where_it_cannot_install(monkeypatch, tmp_path, computer, named):
    with monkeypatch.context() as elsewhere:
        pretend(elsewhere, *computer)
        reason = why_not_here()
    if named is None:
        assert reason is None
        return
    monkeypatch.setattr(start, "why_not_here", lambda: reason)
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path / ".venv")
    with pytest.raises(SystemExit) as leaving:
        start.main(["plan", "day"])
    assert named in str(leaving.value) and str(SUPPORTED[0]) in str(leaving.value) and not list(tmp_path.iterdir())


@pytest.mark.parametrize("system", SUPPORTED, ids=lambda system: system.title)
def test_every_supported_system_is_in_the_manual_and_has_one_fitting_pin_for_each_package(system):
    row = f"| {system.title} | 3.{system.pythons[0]} to 3.{system.pythons[-1]} |"
    assert row in (ROOT / "docs" / "manual" / "installing.md").read_text("utf-8")
    there = {"sys_platform": system.platform, "platform_machine": system.machine}
    needs = [one for one in map(Requirement, PROJECT["dependencies"]) if not one.marker or one.marker.evaluate(there)]
    for minor in system.pythons:
        pins = check_pins.pins_for(system, minor)
        assert max(Counter(pin.name for pin in pins).values()) == 1
        versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
        assert all(versions[canonicalize_name(one.name)] in one.specifier for one in needs)


def test_the_licences_are_found_where_windows_has_them(tmp_path, monkeypatch):
    (tmp_path / "LICENSE.txt").write_text("The Python licence")
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(tmp_path / "Lib"))
    monkeypatch.setattr(notices, "packages_distributions", dict)
    monkeypatch.setattr(notices, "distribution", lambda name: Mock(files=[], metadata=Mock(get_all=lambda *_: [])))
    real = Path.is_file
    monkeypatch.setattr(Path, "is_file", lambda path: not path.is_relative_to("/usr/share") and real(path))
    text = notices.notices([], [r"C:\Windows\System32\VCRUNTIME140.dll"])
    assert all(one in text for one in ("The Python licence", "GNU LESSER GENERAL", "GNU GENERAL PUBLIC LICENSE"))


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_the_recipe_has_a_program_without_a_console_and_on_a_mac_an_app(system, tmp_path, monkeypatch, qapp):
    (tmp_path / "dist").mkdir()
    scripts = [("hook", "", ""), ("command", "", ""), ("windowed", "", "")]
    steps = {name: Mock() for name in ("PYZ", "EXE", "BUNDLE")}
    steps["Analysis"] = Mock(return_value=SimpleNamespace(scripts=scripts, pure=[], binaries=[], datas=[]))
    steps["COLLECT"] = Mock(return_value=SimpleNamespace(name=tmp_path / "dist"))
    monkeypatch.setitem(sys.modules, "PyInstaller.utils.hooks", SimpleNamespace(collect_submodules=lambda _: []))
    monkeypatch.setattr(notices, "notices", lambda *_: "Terms")
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(sys, "path", list(sys.path))
        elsewhere.setattr(sys, "platform", system)
        places = {"SPECPATH": ROOT / "packaging", "workpath": tmp_path}
        runpy.run_path(str(ROOT / "packaging" / "gateside.spec"), steps | places)
    programs = {one.kwargs["name"]: (one.kwargs["console"], one.args[1]) for one in steps["EXE"].call_args_list}
    assert programs == {"gateside": (True, scripts[:2]), "gateside-window": (False, scripts[::2])}
    assert all(Path(one.kwargs["icon"]).stat().st_size for one in steps["EXE"].call_args_list)
    apps = [one.kwargs["info_plist"]["CFBundleExecutable"] for one in steps["BUNDLE"].call_args_list]
    assert apps == [*PROJECT["gui-scripts"]] * (system == "darwin")
    assert (tmp_path / "dist" / "THIRD-PARTY-NOTICES.txt").read_text() == "Terms"
