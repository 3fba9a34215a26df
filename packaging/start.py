"""Sets Gateside up on a machine that has only Python, then runs it.

python packaging/start.py            open the window
python packaging/start.py plan DAY   any further words go to `gateside`
python packaging/start.py test       run the tests; further words go to pytest
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

from systems import why_not_here

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "packaging" / "requirements.txt"

INSTALLERS = ("apt-get install -y --no-install-recommends", "dnf install -y", "pacman -S --noconfirm --needed")
# Each library that Qt loads, and its package for each of the installers above.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("fontconfig fonts-dejavu-core", "fontconfig dejavu-sans-fonts", "fontconfig ttf-dejavu"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
WINDOW_LIBRARIES = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
}


def say(words: str) -> None:
    """Print to standard error, which leaves standard output to Gateside."""
    print(words, file=sys.stderr, flush=True)


def run_step(command: "list[str]", failure: str) -> None:
    """Run a command in the checkout, and exit with the words `failure` if it fails."""
    if subprocess.call(command, stdout=sys.stderr, cwd=ROOT) != 0:
        sys.exit(failure)


def install_packages() -> None:
    """Make .venv with the pinned packages and Gateside, unless it is up to date."""
    stamp = ENVIRONMENT / "installed.txt"
    wanted = hashlib.sha256(PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    if why_not_here():
        sys.exit(why_not_here())
    say("Installing Gateside's packages into .venv. This happens once.")
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError):
        sys.exit(f"Could not make {ENVIRONMENT}. Is the folder writable? On Debian or Ubuntu, install python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    failure = "The packages could not be installed; see above. They come from the internet, which a proxy may bar."
    run_step([*pip, "--no-compile", "--only-binary", ":all:", "-r", str(PINS)], failure)
    run_step([*pip, "--no-deps", "--no-build-isolation", "-e", "."], "Gateside could not be installed; see above.")
    stamp.write_text(wanted)


def can_load(library: str) -> bool:
    """Whether a shared library is on this system."""
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_command(missing: "list[tuple[str, str, str]]") -> "str | None":
    """The shell command that installs these packages here; None if no known installer is found."""
    for position, installer in enumerate(INSTALLERS):
        if shutil.which(installer.split()[0]):
            refresh = "apt-get update -qq && " if position == 0 else ""
            return f"{refresh}{installer} {' '.join(packages[position] for packages in missing)}"
    return None


def ensure_libraries(libraries: "dict[str, tuple[str, str, str]]") -> bool:
    """Whether the libraries are there. Root gets missing ones installed; others are told how."""
    missing = {name: packages for name, packages in libraries.items() if not can_load(name)}
    if not missing:
        return True
    command = install_command(list(missing.values()))
    if command and os.geteuid() == 0:
        say("Installing the system libraries that the window needs.")
        quietly = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        return subprocess.call(["sh", "-c", command], stdout=sys.stderr, env=quietly) == 0
    advice = f"Install them with:\n  sudo sh -c '{command}'" if command else "Install them and try again."
    say(f"The window needs system libraries that are missing: {', '.join(missing)}. {advice}")
    return False


def libraries_allow(words: "list[str]") -> bool:
    """See to the system libraries that these words need, and say whether to go on."""
    if not sys.platform.startswith("linux"):
        return True
    if words[:1] == ["test"]:
        return ensure_libraries(QT_LIBRARIES)
    if not words or (len(words) == 1 and Path(words[0]).exists()):
        found = ensure_libraries({**QT_LIBRARIES, **WINDOW_LIBRARIES})
        # With no screen, Gateside only says how to plan in the terminal, which needs none of them.
        return found or not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    if words[0] == "export":
        ensure_libraries(QT_LIBRARIES)  # only its PDFs need them
    return True


def run_gateside(words: "list[str]") -> int:
    """Run `gateside` with these words, and give its exit status."""
    os.environ["GATESIDE_COMMAND"] = "python packaging/start.py"
    # With -P, nothing in the user's folder can be taken for one of our packages.
    with subprocess.Popen([str(PYTHON), "-P", "-m", "gateside", *words]) as gateside:
        while True:
            try:
                return gateside.wait()
            except KeyboardInterrupt:  # Gateside gets it too, and winds up by itself
                continue


def main(words: "list[str]") -> int:
    """Set up whatever is missing, then run the tests or Gateside. Gives the exit status."""
    # Packages are installed uncompiled, to save time, so Python must be free to keep its bytecode.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if not libraries_allow(words):
        return 1
    install_packages()
    run_step(
        [str(PYTHON), "-m", "planner.solvers.compiling.precompile"], "The kernels could not be compiled; see above."
    )
    if words[:1] == ["test"]:
        return subprocess.call([str(PYTHON), "-m", "pytest", "-n", "auto", "--dist", "worksteal", *words[1:]], cwd=ROOT)
    return run_gateside(words)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
