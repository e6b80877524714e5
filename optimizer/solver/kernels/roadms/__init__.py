"""Kernels for designs with ROADM nodes, where a request has a choice of routes."""
