"""The four lists: reading them for a day, merging, typing in them and writing them."""
