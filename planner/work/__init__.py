"""A day turned into jobs to do and duties to do them in, with every default filled in."""
