"""The frame around the workspaces: window, welcome page, files, autosave and help."""
