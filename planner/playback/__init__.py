"""A plan as it plays out: where everyone is at any moment, and the story of each."""
