"""Editing an airport drawing: each edit takes a drawing and gives a new one."""
