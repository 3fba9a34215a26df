"""The `gateside` command: a verb runs in the terminal, and anything else opens the window."""

import gc
import multiprocessing
import os
import sys
from pathlib import Path

from planner.cli.app import UNUSABLE, app, run
from planner.simulation import OBJECTS_BETWEEN_COLLECTIONS
from planner.storage.paths import is_gone
from planner.storage.shipped import SAMPLE_DAY
from ui.reports import verb  # noqa: F401 (it adds `export` to the verbs)


def has_screen() -> bool:
    """Whether a window can open, as far as the environment tells."""
    named = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return not sys.platform.startswith("linux") or any(os.environ.get(name) for name in named)


def _is_for_window(words: list[str]) -> bool:
    verbs = {command.name or getattr(command.callback, "__name__", "") for command in app.registered_commands}
    return not words or (len(words) == 1 and words[0] not in verbs and not words[0].startswith("-"))


def _give_streams() -> None:
    """Windows gives a program without a console none, and the libraries print."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


def windowed() -> int:
    """As `main`, for a program without a console: the window itself says what cannot be opened."""
    _give_streams()
    multiprocessing.freeze_support()
    words = sys.argv[1:]
    if not (_is_for_window(words) and has_screen()):
        return main()
    from ui.application import run_window

    return run_window(Path(words[0]) if words else None)


def main() -> int:
    """Run the verb on the command line, or open the window. Gives the exit status."""
    _give_streams()
    multiprocessing.freeze_support()
    words = sys.argv[1:]
    if not _is_for_window(words):
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        return run(words)
    path = Path(words[0]) if words else None
    if path and is_gone(path):
        print(f"Error: {path} is neither a command nor a day or project that exists. Try --help.", file=sys.stderr)
        return UNUSABLE
    if not has_screen():
        command = os.environ.get("GATESIDE_COMMAND", "gateside")
        print("There is no screen, so the window cannot open. To plan a day in the terminal:")
        print(f'  {command} plan "{path or SAMPLE_DAY}"')
        return 0
    from ui.application import run_window

    return run_window(path)


if __name__ == "__main__":
    sys.exit(main())
