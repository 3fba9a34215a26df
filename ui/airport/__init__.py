"""The Airport workspace: the drawing editor."""
