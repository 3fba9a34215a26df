"""The icon and the sample day."""

from pathlib import Path

FOLDER = Path(__file__).parent
ICON = FOLDER / "gateside.svg"
SAMPLE_DAY = FOLDER / "sample-day"
