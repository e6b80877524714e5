"""Adding and changing equipment libraries. No run notices a change: each has its own copy."""

from collections.abc import Callable
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404

from optimizer import library as optical
from optimizer.formats.library_file import library_from_document
from optimizer.formats.shared.json_text import read_json
from optimizer.formats.tools.gnpy_modes import is_gnpy_equipment, read_gnpy_modes
from planner.actions.common import blaming, hold, require_control, store
from planner.actions.items import change
from planner.actions.uploads import stem
from planner.models import Library, Project, Upload

Notes = tuple[str, ...]


def add_library(
    user: User, content: optical.Library, *, notes: str = "", project: Project | None = None
) -> Library:
    home = project or Project.objects.default()
    return store(Library(owner=user, notes=notes, project=home, **Library.columns_of(content)))


def import_library(
    user: User,
    upload: Upload,
    *,
    name: str = "",
    notes: str = "",
    project: Project | None = None,
) -> tuple[Library, Notes]:
    """GNPy's equipment file gives the default library with its modes added."""
    remarks: Notes = ()
    with blaming("file"):
        if is_gnpy_equipment(document := read_json(upload.data)):
            imported = read_gnpy_modes(upload.data)
            content, remarks = imported.added_to(optical.DEFAULT_LIBRARY), imported.notes
        else:
            content = library_from_document(document)
    # Pages go by the name, and would pass off an edited copy as the default.
    own = stem(upload) if content.name == optical.DEFAULT_LIBRARY.name else content.name
    with blaming("name"):
        content = replace(content, name=name.strip() or own[: optical.LONGEST_NAME])
    return add_library(user, content, notes=notes, project=project), remarks


@transaction.atomic
def change_library(
    user: User,
    library: Library,
    edit: Callable[[optical.Library], optical.Library],
    *,
    notes: str | None = None,
    project: Project | None = None,
) -> None:
    """`edit` gets the newest content, so that two changes at once both count."""
    require_control(user, library)
    if not hold(Library, library.pk):
        raise Http404("It has been deleted.")
    library.refresh_from_db()
    with blaming("modes"):
        content = edit(library.equipment_library)
    Library.objects.filter(pk=library.pk).update(**Library.columns_of(content))
    library.refresh_from_db()
    change(user, library, project=project, notes=notes)


def import_modes(user: User, library: Library, upload: Upload, transceiver: str = "") -> Notes:
    """From GNPy's equipment file: those of one `type_variety`, or all."""
    require_control(user, library)
    with blaming("file"):
        imported = read_gnpy_modes(upload.data, transceiver or None)
    change_library(user, library, imported.added_to)
    return imported.notes
