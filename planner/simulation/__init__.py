"""A day as it really goes: disturbances, the simulator through which they spread, and policies that answer them."""

# A run makes millions of objects and hardly any cycles, so Python's usual 700 only has it look through them in vain.
OBJECTS_BETWEEN_COLLECTIONS = 100_000
