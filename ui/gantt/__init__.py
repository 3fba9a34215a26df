"""The Gantt chart, its tray, and moving work between people."""
