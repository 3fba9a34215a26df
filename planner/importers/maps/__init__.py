"""Airports from GeoJSON, OpenStreetMap and IMDF files, and back to GeoJSON."""
