"""Requests from the airlines: PAL, CAL and PSM messages, read and applied to the passenger list."""
