"""The stress test: a day simulated many times, and what that shows."""
