"""From a grid of cells to rows with named columns: the header, the shape, and the way times are written."""
