"""The systems for which every pinned package has a wheel. Any Python 3 must be able to read this, to say so."""

import platform
import sys
import sysconfig
from typing import NamedTuple


class System(NamedTuple):
    """`platform` and `machine` are as pip's markers have them. `oldest` is a version of the system, or of glibc."""

    title: str
    platform: str
    machine: str
    oldest: "tuple[int, ...]"
    # The minor versions of Python 3.
    pythons: range

    def __str__(self) -> str:
        return f"{self.title}, with 64-bit Python 3.{self.pythons[0]} to 3.{self.pythons[-1]}"


# Qt sets the oldest systems, and numba the Pythons of Intel Macs and of Windows on Arm.
SUPPORTED = (
    System("Windows 10 or 11", "win32", "AMD64", (10,), range(11, 16)),
    System("Windows 11 on Arm", "win32", "ARM64", (10,), range(12, 15)),
    System("macOS 14 or newer on Apple silicon", "darwin", "arm64", (14,), range(11, 16)),
    System("macOS 14 or newer on Intel", "darwin", "x86_64", (14,), range(11, 14)),
    System("Linux on x86-64 with glibc 2.34 or newer", "linux", "x86_64", (2, 34), range(11, 16)),
    System("Linux on Arm with glibc 2.39 or newer", "linux", "aarch64", (2, 39), range(11, 16)),
)


def _numbers(version: str) -> "tuple[int, ...]":
    return tuple(int(part) for part in version.split(".") if part.isdigit())


def _this_system() -> "tuple[str, str, tuple[int, ...]]":
    """Its name for the user, its machine, and its version."""
    name = str(sys.platform)
    if name == "win32":
        # An x64 Python runs on Arm too, and takes x64 wheels.
        machine = sysconfig.get_platform().rpartition("-")[2].upper()
        return f"Windows {platform.release()}", machine, _numbers(platform.version())
    if name == "darwin":
        version = platform.mac_ver()[0]
        # A Python that was built for an older macOS is told 10.16, whatever the truth.
        if version == "10.16":
            version = str(_numbers(platform.release())[0] - 9)
        return f"macOS {version}", platform.machine(), _numbers(version)
    library, version = platform.libc_ver()
    if library != "glibc":
        return f"{platform.system()} without glibc", platform.machine(), ()
    return f"{platform.system()} with glibc {version}", platform.machine(), _numbers(version)


def why_not_here() -> "str | None":
    """What keeps Gateside from being installed with this Python on this computer; None if nothing does."""
    name, machine, version = _this_system()
    major, minor = sys.version_info[:2]
    is_usual = platform.python_implementation() == "CPython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
    kind = "32-bit " if sys.maxsize < 2**32 else "" if is_usual else "a special build of "
    for one in SUPPORTED:
        fits = (sys.platform, machine) == (one.platform, one.machine) and version >= one.oldest
        if fits and not kind and major == 3 and minor in one.pythons:
            return None
    here = f"{kind}Python {major}.{minor} on {name} ({machine})"
    needed = "".join(f"\n  {one}" for one in SUPPORTED)
    return f"Gateside cannot be installed with {here}, as its packages are not made for that. It needs one of:{needed}"
