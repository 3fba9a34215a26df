"""An airport: edits to its drawing, tracing, and travel times."""
