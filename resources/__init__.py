"""Where the icon and the sample day lie. Gateside itself never imports this, as another package may own the name."""

from planner.files.shipped import LOGO, SAMPLE_DAY

__all__ = ["FOLDER", "ICON", "SAMPLE_DAY"]

FOLDER = SAMPLE_DAY.parent
ICON = LOGO
