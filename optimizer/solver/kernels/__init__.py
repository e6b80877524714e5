"""Numba kernels. They allocate nothing and release the GIL: callers own all the arrays."""
