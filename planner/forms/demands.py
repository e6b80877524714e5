"""Random and hub demand, growth, and editing a copy of a demand set as a matrix or a list."""

import csv
import io
from dataclasses import asdict
from typing import Any, cast

from django import forms

from optimizer.formats import ReadOptions
from planner import actions, limits
from planner.forms.base import ActionForm, NamedForm
from planner.forms.settings import NamesField
from planner.models import DemandSet, Topology, Upload

MATRIX_NODES = 50
"""A larger matrix is too many inputs to find one's way in."""


def _count(label: str, initial: int) -> forms.IntegerField:
    most = limits.LARGEST_INTEGER
    return forms.IntegerField(label=label, initial=initial, min_value=0, max_value=most)


class RandomDemandsForm(ActionForm):
    low = _count("Fewest per pair", 1)
    high = _count("Most per pair", 3)
    seed = _count("Seed", 0)


class HubDemandsForm(ActionForm):
    hubs = NamesField(label="Hubs", required=False)
    to = forms.ChoiceField(
        label="Each node exchanges traffic with",
        choices=[("nearest", "Its nearest hub"), ("all", "All the hubs")],
    )
    count = forms.IntegerField(
        label="Requests each way", initial=1, min_value=1, max_value=limits.REQUESTS
    )

    def __init__(self, topology: Topology, data: Any = None) -> None:
        super().__init__(data)
        cast(NamesField, self.fields["hubs"]).offer(topology)


class GrowthForm(ActionForm):
    percent = forms.FloatField(label="Growth in per cent", initial=20)


class CopyForm(NamedForm):
    both_ways = forms.BooleanField(
        label="Edit both directions at once",
        required=False,
        help_text="Each count that you change then holds for the way back too.",
    )

    def __init__(self, original: DemandSet, data: Any = None) -> None:
        super().__init__(data, initial={"name": f"{original.name} (edited)"})
        self.original = original

    def requests(self) -> list[dict[str, Any]]:
        raise NotImplementedError


class MatrixForm(CopyForm):
    """The cells are plain inputs: thousands of form fields would be slow to render."""

    def rows(self) -> list[tuple[str, list[tuple[str, str, str]]]]:
        """Each source with its cells: the target, the input's name and its text."""
        names = self.original.topology.network.names
        counts = {(d.source, d.target): str(d.count) for d in self.original.demands}

        def cell(row: int, column: int) -> tuple[str, str, str]:
            key, pair = f"count-{row}-{column}", (names[row], names[column])
            text = self.data.get(key, "") if self.is_bound else counts.get(pair, "")
            return names[column], key, text.strip()

        places = range(len(names))
        return [(names[row], [cell(row, column) for column in places]) for row in places]

    def clean(self) -> dict[str, Any]:
        requests = []
        for source, cells in self.rows():
            for target, _, text in cells:
                if text and not (text.isdecimal() and len(text) < 10):
                    self.add_error(None, f"{source} → {target}: “{text}” is not a count.")
                elif text and int(text):
                    requests.append({"source": source, "target": target, "count": int(text)})
        return {**self.cleaned_data, "requests": requests}

    def requests(self) -> list[dict[str, Any]]:
        return self.cleaned_data["requests"]


class ListForm(CopyForm):
    lines = forms.CharField(
        label="Requests",
        help_text="One pair per line, in one direction. You can paste cells from a spreadsheet.",
        widget=forms.Textarea({"rows": 22, "spellcheck": "false", "class": "code"}),
    )

    def __init__(self, original: DemandSet, data: Any = None) -> None:
        super().__init__(original, data)
        text = io.StringIO()
        rows = [(d.source, d.target, d.count) for d in original.demands]
        csv.writer(text).writerows([("source", "target", "requests"), *rows])
        self.initial = {**self.initial, "lines": text.getvalue()}

    def requests(self) -> list[dict[str, Any]]:
        typed = Upload(filename="requests.csv", content=self.cleaned_data["lines"].encode())
        options = ReadOptions(direction="listed")
        reading = actions.preview_demands(self.original.topology, typed, options)
        return [asdict(demand) for demand in reading.demands]
