"""What the forms share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from planner.models import Project
from planner.models.base import NAME_LENGTH, NOTES_LENGTH


def whole(value: Any) -> Any:
    """60 rather than 60.0 in an input."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


class ProjectField(forms.ModelChoiceField):
    def label_from_instance(self, project: Any) -> str:
        return project.label


def project_field(otherwise: str | None, help_text: str = "") -> ProjectField:
    """`otherwise` says what leaving it empty means. With None, the form offers no such choice."""
    projects = Project.objects.labelled()
    return ProjectField(projects, required=False, empty_label=otherwise, help_text=help_text)


class ActionForm(forms.Form):
    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """An action's refusal ends the block and becomes errors of this form."""
        try:
            yield
        except ValidationError as refusal:
            for field, messages in refusal.message_dict.items():
                shown = field in self.fields and not self[field].is_hidden
                self.add_error(field if shown else None, ValidationError(messages))


class NamedForm(ActionForm):
    name = forms.CharField(
        required=False,
        max_length=NAME_LENGTH,
        widget=forms.TextInput({"placeholder": "Automatic", "autocomplete": "off"}),
    )
    notes = forms.CharField(
        required=False, max_length=NOTES_LENGTH, widget=forms.Textarea({"rows": 2})
    )

    @property
    def naming(self) -> dict[str, Any]:
        return {"name": self.cleaned_data["name"], "notes": self.cleaned_data["notes"]}


class RenameForm(NamedForm):
    name = forms.CharField(max_length=NAME_LENGTH)


class MoveForm(RenameForm):
    project = project_field(
        None, "A topology or a study takes your runs along, all but an approved one."
    )


class FileForm(ActionForm):
    # An empty file goes on to the reader, which has a message for it.
    file = forms.FileField(allow_empty_file=True, widget=forms.FileInput({"data-submit": True}))
