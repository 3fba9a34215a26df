"""The application's own folders."""

import os
from pathlib import Path

import platformdirs


def settings_folder() -> Path:
    """For settings, remembered corrections, autosaves and the log. `GATESIDE_HOME` moves it."""
    return Path(os.environ.get("GATESIDE_HOME") or platformdirs.user_data_dir("Gateside", appauthor=False))
