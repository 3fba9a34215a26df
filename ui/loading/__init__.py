"""Bringing lists in from files: the load dialog, and the next day."""
