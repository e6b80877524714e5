"""The forms for an equipment library, and the field that chooses one."""

from dataclasses import asdict
from functools import cache
from typing import Any, cast

from django import forms

from optimizer import library as optical
from planner import limits
from planner.actions.common import blaming
from planner.forms.base import ActionForm, FileForm, project_field, whole
from planner.forms.sources import Choices
from planner.models import Library, Run
from planner.models.base import NOTES_LENGTH

Kind = type[optical.Library] | type[optical.Mode]


def titled(figure: optical.Figure) -> str:
    return f"{figure.label} ({figure.unit})" if figure.unit else figure.label


class FiguresForm(ActionForm):
    """It has a field for each number of its `KIND`."""

    KIND: Kind

    name = forms.CharField(max_length=optical.LONGEST_NAME)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = {name: whole(value) for name, value in self.initial.items()}
        for name, figure in optical.figures(self.KIND).items():
            self.fields[name] = forms.FloatField(
                label=titled(figure),
                required=not figure.is_price,
                help_text="" if figure.is_price else figure.help,
                widget=forms.NumberInput({"placeholder": "Unpriced"} if figure.is_price else {}),
            )

    def clean(self) -> None:
        for name, fault in optical.faults(self.KIND, self.cleaned_data).items():
            if name not in self.errors:
                self.add_error(name, f"It {fault}.")


class ModeForm(FiguresForm):
    KIND = optical.Mode

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            field.widget.attrs["aria-label"], field.help_text = self[name].label, ""


class _Rows(forms.BaseFormSet):
    deletion_widget: Any = forms.CheckboxInput({"aria-label": "Remove"})


ModeRows = forms.formset_factory(
    ModeForm,
    _Rows,
    extra=2,
    can_delete=True,
    can_delete_extra=False,
    max_num=optical.MOST_MODES,
    absolute_max=optical.MOST_MODES,
)


class LibraryForm(FiguresForm):
    KIND = optical.Library

    price_unit = forms.CharField(
        label="Prices are in", max_length=optical.LONGEST_NAME, help_text="Such as EUR."
    )
    project = project_field(None)
    notes = forms.CharField(
        required=False, max_length=NOTES_LENGTH, widget=forms.Textarea({"rows": 2})
    )

    def __init__(self, data: Any, shown: optical.Library, **initial: Any) -> None:
        values = asdict(shown)
        super().__init__(data, initial=values | initial)
        self.modes = ModeRows(data, prefix="modes", initial=None if data else values["modes"])

    def clean(self) -> None:
        super().clean()
        if not self.modes.is_valid():
            self.add_error(None, list(self.modes.non_form_errors()) or "Correct the modes below.")
        if not self.errors:
            rows = (dict(row.cleaned_data) for row in self.modes)
            kept = (row for row in rows if row and not row.pop("DELETE", False))
            values = {k: v for k, v in self.cleaned_data.items() if k not in self.placing}
            with self.showing_refusals(), blaming():
                modes = tuple(optical.Mode(**row) for row in kept)
                self.content = optical.Library(**values, modes=modes)

    @property
    def placing(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("project", "notes")}

    def line_fields(self) -> list[forms.BoundField]:
        return [self[name] for name, f in optical.figures(self.KIND).items() if not f.is_price]

    def price_fields(self) -> list[forms.BoundField]:
        prices = (name for name, f in optical.figures(self.KIND).items() if f.is_price)
        return [self[name] for name in ("price_unit", *prices)]


class ModesFileForm(FileForm):
    file = forms.FileField(label="GNPy’s equipment file", allow_empty_file=True)
    transceiver = forms.CharField(
        label="Only the transceiver",
        required=False,
        max_length=200,
        help_text="Its type_variety. Empty: all of them.",
    )


def library_token(run: Run) -> str:
    """The choice that gives a new run just what this one had."""
    return f"run:{run.pk}" if run.library_has_changed else str(run.library_id or "")


def library_named(token: object) -> Library | Run | None:
    """An id, or "run:" and the id of a run whose copy is meant."""
    text = str(token or "")
    number = text.removeprefix("run:")
    if not (number.isdecimal() and len(number) <= 10 and int(number) <= limits.LARGEST_INTEGER):
        return None
    return (Library if number == text else Run).objects.filter(pk=int(number)).first()


class LibraryField(forms.CharField):
    widget = forms.Select

    def clean(self, value: Any) -> Library | Run | None:
        if (found := library_named(token := super().clean(value))) is None and token:
            raise forms.ValidationError("That library has been deleted. Choose another.")
        return found

    def offer(self, token: object) -> None:
        """`token` is the present choice. The others are looked up only if the field is shown."""

        @cache
        def choices() -> Choices:
            found = [("", optical.DEFAULT_LIBRARY.name)]
            if str(token).startswith("run:") and isinstance(run := library_named(token), Run):
                found.append((str(token), f"{run.library_name}, as run {run.pk} had it"))
            found += [(str(each.pk), cast(Any, each).label) for each in Library.objects.labelled()]
            return found if str(token or "") in dict(found) else [*found, (str(token), "Deleted")]

        cast(Any, self.widget).choices = choices


def mode_choices(token: object, chosen: str | None) -> Choices:
    """A mode that the library lacks stays chosen, to be refused rather than dropped unseen."""
    origin = library_named(token)
    modes = (origin.equipment_library if origin else optical.DEFAULT_LIBRARY).slowest_first
    labels = {m.name: f"{m.name} ({m.rate_gbps:g} Gb/s, {m.slot_ghz:g} GHz)" for m in modes}
    if chosen and chosen not in labels:
        same = (label for name, label in labels.items() if name.casefold() == chosen.casefold())
        labels[chosen] = next(same, f"{chosen} (not in this library)")
    return [("", "None: only report the margins"), *labels.items()]
