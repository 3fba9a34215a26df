"""One reader for each of the four lists."""
