"""Insertion, and the search that improves on it. `docs/methods.md` describes both."""
