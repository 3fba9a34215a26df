"""A simulated day that the planner lives through, in a window of its own."""
