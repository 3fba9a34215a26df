"""The map on which the day plays out."""
