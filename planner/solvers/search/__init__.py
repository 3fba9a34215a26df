"""Insertion, and the search that improves on it. `docs/reference/methods.md` describes both."""
