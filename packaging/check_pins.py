"""A dry run of installing the pins on every supported system: .venv/bin/python packaging/check_pins.py"""

import subprocess
import sys
import tempfile

from packaging.requirements import Requirement

from start import PINS
from systems import SUPPORTED, System


def pins_for(system: System, minor: int) -> list[Requirement]:
    """Markers are settled here, since pip would settle them for this computer."""
    there = {"sys_platform": system.platform, "platform_machine": system.machine, "python_version": f"3.{minor}"}
    pins = [Requirement(line) for line in PINS.read_text().splitlines() if line and not line.startswith("#")]
    return [pin for pin in pins if pin.marker is None or pin.marker.evaluate(there)]


def _wheel_tags(system: System) -> list[str]:
    if system.platform == "win32":
        return [f"win_{system.machine.lower()}"]
    if system.platform == "darwin":
        return [f"macosx_{system.oldest[0]}_0_{system.machine}"]
    return [f"manylinux_2_{minor}_{system.machine}" for minor in range(5, system.oldest[1] + 1)]


def _failure(system: System, minor: int) -> str:
    """What pip says against installing there; blank if nothing."""
    with tempfile.TemporaryDirectory() as nowhere:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--only-binary", ":all:"]
        command += ["--target", nowhere, "--python-version", f"3.{minor}"]
        command += [f"--platform={tag}" for tag in _wheel_tags(system)]
        command += [f"{pin.name}{pin.specifier}" for pin in pins_for(system, minor)]
        run = subprocess.run(command, capture_output=True, text=True)
    return run.stderr if run.returncode else ""


def main() -> int:
    """Print a line for each system and Python. Gives 1 if any fails."""
    failures = []
    for system in SUPPORTED:
        for minor in system.pythons:
            failures.append(_failure(system, minor))
            print(f"{system.title}, Python 3.{minor}: {failures[-1] or 'installs'}", flush=True)
    return int(any(failures))


if __name__ == "__main__":
    sys.exit(main())
