"""Comparing methods, stress tests and the Staffing workspace."""
