"""Reading and writing: lists, airports, rules, plans, day folders and projects."""
