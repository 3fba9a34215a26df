"""Corridors and tables turned into travel times and paths."""
