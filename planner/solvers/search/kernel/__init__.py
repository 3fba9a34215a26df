"""The compiled code of `insertion` and `search`. `docs/reference/methods.md` describes how they work."""
