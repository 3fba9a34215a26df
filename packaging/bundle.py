"""Builds the one-folder bundle in dist/gateside, and on a Mac dist/Gateside.app: python packaging/bundle.py"""

from start import PINS, PYTHON, ROOT, install_packages, run_step, say

PYINSTALLER = "pyinstaller==6.22.3"


def main() -> None:
    """Install the pinned packages and PyInstaller into .venv, then build."""
    install_packages()
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run_step([*pip, "-c", str(PINS), PYINSTALLER], "PyInstaller could not be installed; see above.")
    build = [str(PYTHON), "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", "packaging/gateside.spec"]
    run_step(build, "The bundle could not be built; see above.")
    say(f"Built {ROOT / 'dist' / 'gateside'}")


if __name__ == "__main__":
    main()
