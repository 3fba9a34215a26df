"""Airports to and from GeoJSON."""
