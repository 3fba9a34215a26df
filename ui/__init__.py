"""The window. Importing this package loads no Qt; `command` decides whether any is needed."""
