"""One module or folder per method, behind the one signature in `solver`."""
