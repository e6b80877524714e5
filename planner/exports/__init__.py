"""Downloads, served alike by the pages and the API."""

from planner.exports.runs import EXPORTS, Export, export_response

__all__ = ["EXPORTS", "Export", "export_response"]
