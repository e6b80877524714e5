"""The settings that the forms for a run and for a study share."""

import uuid
from collections.abc import Iterable
from functools import cached_property
from hashlib import sha256
from typing import Any, ClassVar, Self, cast

from django import forms
from django.contrib.auth.models import User
from django.db.models import Model
from django.http import QueryDict

from optimizer.grid import GRIDS, Grid
from optimizer.settings import LIMITS, SEARCH, SETTINGS
from planner import actions
from planner.forms import sources
from planner.forms.base import NamedForm, project_field, whole
from planner.forms.libraries import LibraryField, mode_choices
from planner.forms.sources import Choices, SourceField
from planner.models import Run, Snapshot, Study, Topology
from planner.tables.wording import natural


class NamesField(forms.Field):
    """Nodes, ticked or one a line, since a name may hold a comma. The actions know which exist."""

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.CheckboxSelectMultiple({"class": "node-boxes"}), **options)

    def offer(self, topology: Topology | None) -> None:
        """The names are looked up only if the field is shown."""

        def choices() -> Choices:
            return [(n, n) for n in sorted(topology.network.names, key=natural)] if topology else []

        cast(Any, self.widget).choices = choices

    def clean(self, value: Any) -> list[str]:
        text = forms.CharField(required=False)
        lines = "\n".join(map(text.clean, [value] if isinstance(value, str) else value or ()))
        return [name for line in lines.splitlines() if (name := line.strip())]


def setting(
    name: str, label: str = "", placeholder: str | None = None, **options: Any
) -> forms.Field:
    its, column = SETTINGS[name], cast(Any, Run._meta.get_field(name))
    options["label"] = label or (f"{its.label} ({its.unit})" if its.unit else its.label)
    if its.kind is list:
        return NamesField(required=False, help_text=its.help, **options)
    field = column.formfield(initial=whole(its.default), **options)
    field.validators += column.validators
    if placeholder:
        field.widget.attrs["placeholder"] = placeholder
    return field


class SettingsForm(NamedForm):
    """Its `data` must be a copy that can change: a design file becomes a choice in it."""

    time_limit_s = setting("time_limit_s")
    channels = setting("channels", "", "No limit", help_text="The wavelengths that a fibre offers.")
    grid = forms.ChoiceField(
        label="Frequency grid",
        required=False,
        choices=[("", "The one that suits the budget"), *((k, g.label) for k, g in GRIDS.items())],
        help_text="Gives each wavelength its ITU-T G.694.1 frequency.",
    )
    library = LibraryField(
        label="Equipment library",
        required=False,
        help_text="Its figures give the signal quality and the cost. The run keeps a copy.",
    )
    mode = setting(
        "mode",
        "Required transceiver mode",
        widget=forms.Select,
        help_text="The optimiser chooses trees, ROADM nodes and routes so that every lightpath "
        "closes in it.",
    )
    roadm_sites = setting("roadm_sites", "Nodes that must be ROADMs")
    fewest_roadms = setting(
        "fewest_roadms",
        "Place the fewest ROADM nodes that fit",
        help_text="They fit in the channels, if there is a budget, and with 1+1 they give a backup "
        "to every request that can have one. With a mode, every lightpath closes.",
    )
    fix = SourceField(label="Keep the trees of", required=False)
    fix_file = forms.FileField(label="Or of a design file", required=False, allow_empty_file=True)
    keep_lightpaths = forms.BooleanField(
        label="Keep its lightpaths too, and add only the new traffic", required=False
    )
    new_trees = forms.BooleanField(label="Let new trees use the free fibres", required=False)
    method = setting("method", help_text="Automatic is the faster and the stronger.")
    work_limit = setting("work_limit", placeholder="None")
    patience_s = setting("patience_s", placeholder="None")
    project = project_field("That of the topology")
    # With a key of its own, a form that is sent twice starts its work once.
    key = forms.CharField(required=False, max_length=64, widget=forms.HiddenInput)

    RARE: ClassVar[tuple[str, ...]] = tuple(
        each.name for each in SEARCH if each.name not in ("time_limit_s", *Study.SWEPT)
    )
    ON_ONE_TOPOLOGY: ClassVar[tuple[str, ...]] = ("fix", "keep_lightpaths", "new_trees")
    ROADMS: ClassVar[tuple[str, ...]] = ("roadms", "roadm_sites", "fewest_roadms")

    def __init__(self, user: User, topology: Topology | None, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.user, self.topology = user, topology
        self._unplaced = [name for name in Study.SETTINGS if name not in self.fields]
        self.fields |= {name: setting(name) for name in self._unplaced}
        self.fields["key"].initial = uuid.uuid4().hex
        for field in self.fields.values():
            if isinstance(field, NamesField):
                field.offer(topology)
        library, mode = self["library"].value(), self["mode"].value()
        cast(LibraryField, self.fields["library"]).offer(library)
        cast(Any, self.fields["mode"].widget).choices = lambda: mode_choices(library, mode)
        self._offer("fix", "Nothing: the optimiser chooses the trees", drawings=True)

    def clean(self) -> None:
        values = self.cleaned_data
        if file := values.pop("fix_file", None):
            self.errors.pop("fix", None)
            with self.showing_refusals():
                values["fix"] = actions.receive(self.user, file, "fix_file")
                values["fix"].save()
                cast(dict, self.data)["fix"] = sources.token(values["fix"])
        fix = values.get("fix")
        if not fix:  # Their boxes are out of sight then.
            values.update(keep_lightpaths=False, new_trees=False)
        elif isinstance(fix, Snapshot) and values["keep_lightpaths"] and not fix.design.lightpaths:
            values["fix"] = fix.run or fix  # Only the trees were copied from it.

    def rounded_up(self, field: str) -> Self:
        """This form again, with a symmetric copy saved for each uneven demand set in `field`."""
        self.full_clean()
        chosen, data = self.cleaned_data.get(field) or [], cast(QueryDict, self.data)
        with self.showing_refusals():
            even = [
                each
                if actions.is_symmetric(each)
                else actions.add_symmetric_demands(self.user, each)
                for each in (chosen if isinstance(chosen, list) else [chosen])
            ]
            data.setlist(field, [str(each.pk) for each in even])
            return type(self)(self.user, self.topology, data)
        return self

    def picked(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names}

    @property
    def idempotency_key(self) -> str:
        """Going back to the form and changing it starts anew; sending it twice does not."""
        if not self.cleaned_data["key"]:
            return ""
        values = sorted((name, _identity(value)) for name, value in self.cleaned_data.items())
        return sha256(repr(values).encode()).hexdigest()

    def presets(self) -> Iterable[Grid]:
        return GRIDS.values()

    def more_limits(self) -> list[forms.BoundField]:
        return [self[each.name] for each in LIMITS if each.name in self._unplaced]

    def rare_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.RARE]

    def uses_rare_fields(self) -> bool:
        return self._uses(self.RARE)

    def uses_budget(self) -> bool:
        return self._uses(("channels", "grid", "fewest_roadms"))

    def uses_optics(self) -> bool:
        return self._uses(("library", "mode"))

    def has_new_modes(self) -> bool:
        """Whether the page lists the modes of another library than the one that is chosen."""
        return self.data.get("modes_of", "") != (self.data.get("library") or "")

    def uses_roadms(self) -> bool:
        return self._uses(self.ROADMS) or self["roadms"].value() == 0

    def uses_a_design(self) -> bool:
        return self._uses((*self.ON_ONE_TOPOLOGY, "fix_file"))

    def _uses(self, names: Iterable[str]) -> bool:
        return any(
            field.errors or str(field.value() or "") != str(field.field.initial or "")
            for field in map(self.__getitem__, names)
        )

    @cached_property
    def _runs(self) -> Choices:
        return sources.offered_runs(self.topology) if self.topology else []

    def _offer(self, name: str, nothing: str, drawings: bool = False) -> None:
        """The choices are looked up only if the field is shown."""

        def choices() -> Choices:
            drawn = sources.offered_drawings(self.topology) if drawings and self.topology else []
            groups = {"Drawings": drawn, "Earlier runs": self._runs}
            return sources.choices(nothing, groups, self[name].value(), self.user)

        field = cast(SourceField, self.fields[name])
        field.user = self.user
        cast(Any, field.widget).choices = choices


def _identity(value: Any) -> Any:
    if isinstance(value, list):
        return [_identity(item) for item in value]
    return (type(value).__name__, value.pk) if isinstance(value, Model) else value
