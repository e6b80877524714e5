"""Charts as SVG, drawn on the server so that they print and need no script."""
