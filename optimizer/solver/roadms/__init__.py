"""Designs with ROADM nodes: their sites and wiring, routes and colours, and their LP."""
