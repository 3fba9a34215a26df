"""The day as it really goes: disturbances, the floor on which they spread, and the ways to answer them."""
