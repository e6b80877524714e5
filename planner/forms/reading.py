"""The user's corrections to how a file is read."""

from dataclasses import dataclass, fields
from typing import Any

from django import forms

from optimizer.formats import ReadOptions
from optimizer.formats.shared.options import CHOICES, HELP
from optimizer.network import Link, Network
from planner.actions.common import blaming
from planner.forms.base import NamedForm, project_field

LENGTH_PREFIX = "km:"

_CHOICE_LABELS = {
    "auto": "Automatic",
    "geographic": "Longitude and latitude",
    "plane": "Plane (a drawing or a grid)",
    "none": "Ignore them",
    "km": "Kilometres",
    "m": "Metres",
    "mi": "Miles",
    "merge": "Merge into one link",
    "keep": "Keep as parallel links",
    "both": "Each demand runs both ways",
    "listed": "As listed",
    "point": "Point (1.5)",
    "comma": "Comma (1,5)",
}


def _choice(name: str, label: str) -> forms.Field:
    choices = [(value, _CHOICE_LABELS.get(value, value)) for value in CHOICES[name]]
    return forms.ChoiceField(label=label, choices=choices, required=False, help_text=HELP[name])


def _number(name: str, label: str) -> forms.Field:
    return forms.FloatField(label=label, required=False, min_value=0, help_text=HELP[name])


def _text(name: str, label: str, placeholder: str = "Automatic") -> forms.Field:
    widget = forms.TextInput({"placeholder": placeholder})
    return forms.CharField(label=label, required=False, help_text=HELP[name], widget=widget)


class DemandReadingForm(NamedForm):
    """Every field is optional, so a form bound to no data reads the file as it is written."""

    direction = _choice("direction", "Demand direction")
    capacity = _text("capacity", "Capacity per wavelength", "Such as 100G")
    encoding = _text("encoding", "Text encoding")
    decimal = _choice("decimal", "Decimal mark")

    usual: tuple[str, ...] = ("direction", "capacity")

    def read_options(self) -> ReadOptions:
        given = {field.name: self.cleaned_data.get(field.name) for field in fields(ReadOptions)}
        chosen: dict[str, Any] = {k: v for k, v in given.items() if v not in (None, "")}
        with blaming():
            return ReadOptions(**chosen)

    def usual_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.usual]

    def rare_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name in HELP and name not in self.usual]


@dataclass(frozen=True)
class LengthRow:
    """One link's input. `link` is None where a length was typed for a link that was not read."""

    id: str
    link: Link | None
    typed: str


class TopologyReadingForm(DemandReadingForm):
    coordinates = _choice("coordinates", "Coordinate type")
    km_per_unit = _number("km_per_unit", "Kilometres per unit")
    length_unit = _choice("length_unit", "Unit of lengths")
    length_column = _text("length_column", "Column of lengths")
    opposite_links = _choice("opposite_links", "Opposite links")
    node_file = forms.FileField(
        label="Node list",
        required=False,
        help_text="A CSV or Excel file that gives the nodes' coordinates.",
        widget=forms.FileInput({"data-submit": True}),
    )

    project = project_field("The default project")

    usual = ("coordinates", "km_per_unit", "direction", "capacity")

    def clean(self) -> dict[str, Any]:
        lengths = {}
        for link, text in self._typed_lengths().items():
            try:
                lengths[link] = float(text)
            except ValueError:
                self.add_error(None, f"The length of link {link} is “{text}”, not a number.")
        return {**self.cleaned_data, "lengths": lengths}

    def length_rows(self, network: Network | None) -> list[LengthRow]:
        """What was typed is kept even while the file cannot be read."""
        typed = self._typed_lengths()
        links = {link.id: link for link in network.links} if network else {}
        return [LengthRow(key, links.get(key), typed.get(key, "")) for key in {**links, **typed}]

    def _typed_lengths(self) -> dict[str, str]:
        names = (name for name in self.data if name.startswith(LENGTH_PREFIX))
        typed = {name.removeprefix(LENGTH_PREFIX): self.data[name].strip() for name in names}
        return {link: text for link, text in typed.items() if text}
