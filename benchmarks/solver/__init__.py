"""The solver against the published results: `python -m benchmarks.solver --help`."""
