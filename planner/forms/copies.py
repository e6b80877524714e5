"""Editing a copy of a topology: a row of inputs for each node and link, old or new."""

import math
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django import forms

from optimizer.edits import ROUTE_FACTORS, Edits
from optimizer.formats.shared.names import tidy
from optimizer.network import Link, Node
from planner.forms.base import NamedForm, project_field
from planner.models import Topology

_INPUT = re.compile(r"(node|link)-([0-9]{1,6})-(name|x|y|at|id|a|b|km|drop)")


@dataclass
class Row:
    """What its inputs hold. They are plain ones: thousands of form fields would be slow."""

    key: str
    old: Any = None
    """The parent's node or link; None in a row that adds one."""
    typed: dict[str, str] = field(default_factory=dict)

    @property
    def dropped(self) -> bool:
        return bool(self.typed.get("drop"))

    @property
    def adds(self) -> bool:
        return self.old is None and not self.dropped and any(self.typed.values())


class TopologyCopyForm(NamedForm):
    route_factor = forms.FloatField(
        required=False,
        min_value=ROUTE_FACTORS[0],
        max_value=ROUTE_FACTORS[1],
        widget=forms.NumberInput({"placeholder": "Such as 1.3"}),
        help_text="Real fibre is longer than the great circle. This scales the lengths that came "
        "from coordinates, or all if none did, but never one that you type here.",
    )
    project = project_field("That of the original")

    def __init__(self, parent: Topology, data: Any) -> None:
        super().__init__(data)
        self.parent = parent

    @cached_property
    def nodes(self) -> list[Row]:
        return self._rows("node", self.parent.network.nodes, "name")

    @cached_property
    def links(self) -> list[Row]:
        return self._rows("link", self.parent.network.links, "id")

    @property
    def clicked(self) -> dict[str, complex]:
        """Where on the map each new node was put, if it was."""
        places = {}
        for row in self.nodes:
            if at := re.fullmatch(r"(-?[0-9]{1,5}),(-?[0-9]{1,5})", row.typed.get("at", "")):
                places[tidy(row.typed.get("name", ""))] = complex(int(at[1]), int(at[2]))
        return places

    def clean(self) -> dict[str, Any]:
        """Only what is no number is refused here. The action judges the edits."""
        nodes, links = ([row for row in rows if row.old] for rows in (self.nodes, self.links))
        gone = [row.old.name for row in nodes if row.dropped]
        kept = [r for r in links if not (r.dropped or r.old.a in gone or r.old.b in gone)]
        lengths = {tidy(r.typed["id"]): self._number(r, "km", f"link {r.old.id}") for r in kept}
        edits = Edits(
            remove_nodes=gone,
            remove_links=[row.old.id for row in links if row.dropped],
            rename_nodes={
                r.old.name: r.typed["name"] for r in nodes if r.typed["name"] != r.old.name
            },
            rename_links={r.old.id: r.typed["id"] for r in kept if r.typed["id"] != r.old.id},
            add_nodes=[self._node(row) for row in self.nodes if row.adds],
            add_links=[self._link(row) for row in self.links if row.adds],
            lengths={name: km for name, km in lengths.items() if km is not None},
            route_factor=self.cleaned_data.get("route_factor"),
        )
        return {**self.cleaned_data, "edits": edits}

    def _rows(self, kind: str, old: tuple[Any, ...], naming: str) -> list[Row]:
        """The parent's, then those that are filled in, then a blank one."""
        rows = {
            i: Row(f"{kind}-{i}", each, {naming: getattr(each, naming)})
            for i, each in enumerate(old)
        }
        for key, text in self.data.items():
            if (found := _INPUT.fullmatch(key)) and found[1] == kind:
                row = rows.setdefault(int(found[2]), Row(f"{kind}-{int(found[2])}"))
                row.typed[found[3]] = text.strip()
        used = {i: row for i, row in sorted(rows.items()) if row.old or any(row.typed.values())}
        return [*used.values(), Row(f"{kind}-{max(used) + 1}")]

    def _node(self, row: Row) -> Node:
        name = row.typed.get("name", "")
        return Node(name, *(self._number(row, axis, f"node “{name}”") for axis in "xy"))

    def _link(self, row: Row) -> Link:
        name, a, b = (row.typed.get(part, "") for part in ("id", "a", "b"))
        title = f"the new link {name or f'{a}–{b}'}"
        if not (a and b):
            self.add_error(None, f"Give both ends of {title}.")
        return Link(name, a, b, self._number(row, "km", title))

    def _number(self, row: Row, part: str, title: str) -> float | None:
        if not (text := row.typed.get(part)):
            return None
        try:
            if math.isfinite(value := float(text)):
                return value
        except ValueError:
            pass
        what = "length" if part == "km" else "coordinate"
        self.add_error(None, f"The {what} “{text}” of {title} is not a number, such as 12.5.")
        return None
