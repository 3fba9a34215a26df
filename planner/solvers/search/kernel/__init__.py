"""The compiled code of `insertion` and `search`. `docs/methods.md` describes how they work."""
