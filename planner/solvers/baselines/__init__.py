"""The rules by which dispatchers work: the nearest free escort, and four-tier insertion."""
