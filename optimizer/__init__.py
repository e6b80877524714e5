"""Designs filterless optical networks. Plain Python: start at `optimizer.solve.solve`."""

from optimizer._moved import forward

forward()
