"""The checker: what is wrong with a plan, what it scores, and why jobs are left undone."""
