"""The compiled heart of `insertion` and `search`. `docs/methods.md` describes how it works."""
