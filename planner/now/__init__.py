"""The day as of now: its fixed record, the passengers in hand, and the rest as work that any method can plan."""
