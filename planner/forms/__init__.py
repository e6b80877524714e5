"""The forms of the pages. They turn text into values; the rules are in `planner.actions`."""
