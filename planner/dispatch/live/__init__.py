"""The search, kept running through a day."""
