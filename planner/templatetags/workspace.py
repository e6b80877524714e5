"""Filters for the pages about copies."""

from collections.abc import Mapping

from django import template

register = template.Library()


@register.filter
def pairs(renames: Mapping[str, str]) -> list[tuple[str, str]]:
    """For `renames.items`, a template would first look up a node that is called "items"."""
    return list(renames.items())
