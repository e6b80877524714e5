"""Equipment libraries: the stored ones, the default, and a run's copy."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from optimizer import library as optical
from planner import actions
from planner.actions.common import require_control
from planner.exports.libraries import library_response
from planner.filters import LibraryFilter
from planner.forms.base import FileForm
from planner.forms.libraries import LibraryForm, ModesFileForm, library_named, titled
from planner.models import Library, Project, Run
from planner.views.common import Request, by_project, latest_runs, listing, working_project


@require_safe
@by_project
def libraries(request: Request) -> HttpResponse:
    context = request.switcher | listing(request, LibraryFilter, Library.objects.for_list())
    return render(request, "libraries/list.html", context)


@require_safe
def library(request: Request, pk: int) -> HttpResponse:
    return _stored(request, get_object_or_404(Library.objects.for_list(), pk=pk), ModesFileForm())


@require_safe
def default(request: Request) -> HttpResponse:
    return _shown(request, optical.DEFAULT_LIBRARY)


@require_safe
def of_run(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return _shown(request, run.equipment_library, run=run, token=f"run:{run.pk}")


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: Request) -> HttpResponse:
    """`?from=` names the library to start from, as the run form does. Left out: the default."""
    sent, token = _sent(request), request.GET.get("from")
    if (origin := library_named(token)) is None and token and sent is None:
        raise Http404("That library has been deleted.")
    shown = origin.equipment_library if origin else optical.DEFAULT_LIBRARY
    name = f"Copy of {shown.name}"[: optical.LONGEST_NAME] if origin else ""
    project = origin.project_id if origin else _project(request).pk
    form = LibraryForm(sent, shown, name=name, project=project)
    if form.is_valid():
        with form.showing_refusals():
            return redirect(actions.add_library(request.user, form.content, **form.placing))
    return render(request, "libraries/form.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: Request, pk: int) -> HttpResponse:
    library = get_object_or_404(Library, pk=pk)
    require_control(request.user, library)
    placing = {"project": library.project_id, "notes": library.notes}
    form = LibraryForm(_sent(request), library.equipment_library, **placing)
    if form.is_valid():
        with form.showing_refusals():
            actions.change_library(request.user, library, lambda _: form.content, **form.placing)
            return redirect(library)
    return render(request, "libraries/form.html", {"form": form, "library": library})


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    form = FileForm(_sent(request), request.FILES or None)
    if form.is_valid():
        with form.showing_refusals():
            file = actions.receive(request.user, form.cleaned_data["file"])
            library, notes = actions.import_library(request.user, file, project=_project(request))
            messages.success(request, " ".join((f"Added the library “{library}”.", *notes)))
            return redirect(library)
    return render(request, "libraries/upload.html", {"form": form})


@require_POST
def import_modes(request: Request, pk: int) -> HttpResponse:
    library = get_object_or_404(Library.objects.for_list(), pk=pk)
    require_control(request.user, library)
    form = ModesFileForm(request.POST, request.FILES)
    if form.is_valid():
        with form.showing_refusals():
            file = actions.receive(request.user, form.cleaned_data["file"])
            only = form.cleaned_data["transceiver"]
            notes = actions.import_modes(request.user, library, file, only)
            messages.success(request, " ".join(notes))
            return redirect(library)
    return _stored(request, library, form)


def _sent(request: Request) -> Any:
    return request.POST if request.method == "POST" else None


def _project(request: Request) -> Project:
    working = Project.objects.filter(pk=working_project(request) or 0).first()
    return working or Project.objects.default()


def _stored(request: Request, library: Library, form: ModesFileForm) -> HttpResponse:
    context = {"library": library, "token": library.pk, "form": form}
    return _shown(request, library.equipment_library, **context, **latest_runs(library=library))


def _shown(request: Request, shown: optical.Library, **context: Any) -> HttpResponse:
    """With `?file`, its file."""
    if "file" in request.GET:
        return library_response(shown)
    own, of_mode = optical.figures(optical.Library), optical.figures(optical.Mode)
    rows = [(f.is_price, titled(f), _text(getattr(shown, name))) for name, f in own.items()]
    context |= {
        "shown": shown,
        "line": [row[1:] for row in rows if not row[0]],
        "prices": [row[1:] for row in rows if row[0]],
        "mode_titles": [titled(figure) for figure in of_mode.values()],
        "modes": [(m.name, [_text(getattr(m, n)) for n in of_mode]) for m in shown.slowest_first],
    }
    return render(request, "libraries/detail.html", context)


def _text(number: float | None) -> str:
    return "unpriced" if number is None else f"{number:,.15g}"
