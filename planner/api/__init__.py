"""The REST API. Like the pages, it only translates: the rules are in `planner.actions`."""
