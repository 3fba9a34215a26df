"""`python -m gateside`, for a machine where pip's commands are not on the path."""

import sys

from ui.command import main

if __name__ == "__main__":
    sys.exit(main())
