"""The Django application: stored topologies, demand sets and runs."""
