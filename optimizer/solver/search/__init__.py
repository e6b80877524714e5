"""The heuristic search for good trees, routes and colours."""
