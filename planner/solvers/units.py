"""The solvers count in whole numbers, so that their sums are exact."""

THOUSANDTHS = 1000
# The search holds a score's `unserved` and `unmet` as one number: the first times this, plus the second.
UNSERVED_UNIT = 2**16


def thousandths(value: float) -> int:
    """A cost or size as the nearest whole number of thousandths."""
    return round(value * THOUSANDTHS)
