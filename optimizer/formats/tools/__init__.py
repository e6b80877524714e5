"""The files of other planning tools: GNPy and Net2Plan."""
