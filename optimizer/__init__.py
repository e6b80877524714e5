"""Designs filterless optical networks. Plain Python: start at `optimizer.solve.solve`."""
