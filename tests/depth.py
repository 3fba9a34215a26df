"""The slowest seeded tests run fewer cases unless GATESIDE_THOROUGH is set, which keeps CI within five minutes."""

import os


def cases(usual, thorough):
    return thorough if os.environ.get("GATESIDE_THOROUGH") else usual
