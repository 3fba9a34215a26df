"""Where compiled kernels are kept."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """`GATESIDE_CACHE` moves it."""
    return Path(os.environ.get("GATESIDE_CACHE") or platformdirs.user_cache_dir("Gateside", appauthor=False))
