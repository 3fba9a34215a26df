"""Draws corridors through the outlines of buildings. Within this folder, lengths and spots are in metres."""
