"""The pages. Each view calls `planner.actions` and renders a template."""
