"""Gateside's public API under the product's own name. `planner` has the same names."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner import *  # noqa: F403
else:
    from planner import __all__, __dir__, __getattr__, __version__  # noqa: F401
