"""What the bundle's program without a console runs."""

import sys

from ui.command import windowed

sys.exit(windowed())
