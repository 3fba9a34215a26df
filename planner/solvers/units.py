"""The solvers count costs and sizes in whole thousandths, so that their sums are exact."""

THOUSANDTHS = 1000


def thousandths(value: float) -> int:
    """A cost or size as the nearest whole number of thousandths."""
    return round(value * THOUSANDTHS)
