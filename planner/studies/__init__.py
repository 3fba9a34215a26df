"""Generated days, staffing and what-if studies."""
