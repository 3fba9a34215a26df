"""What every workspace uses: theme, small widgets, dialogs, the document and background work."""
