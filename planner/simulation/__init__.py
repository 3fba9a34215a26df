"""A day as it really goes: disturbances, the simulator through which they spread, and policies that answer them."""
