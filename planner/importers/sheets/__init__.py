"""From any kind of file to a grid of cells, as Excel would show them."""
