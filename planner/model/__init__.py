"""Frozen values that describe a day and a plan. Times are whole minutes; see `clock`."""
