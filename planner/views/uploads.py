"""From a file to a topology: the upload, then a preview in which to correct how it is read."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from optimizer.capacity import suggested_capacity
from optimizer.demands import count_requests
from optimizer.formats import FORMATS, TEMPLATES, Reading, ReadOptions
from planner import actions
from planner.diagrams.maps import topology_map
from planner.exports.downloads import download
from planner.forms.base import FileForm
from planner.forms.reading import LENGTH_PREFIX, TopologyReadingForm
from planner.models import Upload
from planner.views.common import Request, integer, working_project


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    working_project(request)
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if received := receive(request, form):
        return redirect("topology-preview", received.pk)
    context = {"form": form, "formats": FORMATS, "templates": TEMPLATES}
    return render(request, "topologies/upload.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def preview(request: Request, pk: int) -> HttpResponse:
    """Any POST reads the file again with the form's options; one with `save` imports it too."""
    upload = get_object_or_404(Upload, pk=pk, owner=request.user)
    data = reading_data(request)
    data.setdefault("project", str(working_project(request) or ""))
    form = TopologyReadingForm(data, request.FILES)
    nodes = receive(request, form, "node_file") or _node_list_in_use(request)
    reading = options = None
    if form.is_valid():
        with form.showing_refusals():
            options = form.read_options()
            reading = actions.preview_topology(upload, options, node_upload=nodes)
            if "save" in request.POST:
                topology = actions.import_topology(
                    request.user,
                    upload,
                    options,
                    node_upload=nodes,
                    project=form.cleaned_data["project"],
                    **form.naming,
                )
                messages.success(request, f"Saved the topology “{topology}”.")
                return redirect(topology)
    context = {
        "upload": upload,
        "node_upload": nodes,
        "form": form,
        "length_prefix": LENGTH_PREFIX,
        "length_rows": form.length_rows(reading.network if reading else None),
        "map": reading and topology_map(reading.network),
        **reading_context(reading, options),
    }
    return render(request, "topologies/preview.html", context)


@require_safe
def template(request: Request, name: str) -> HttpResponse:
    if name not in TEMPLATES:
        raise Http404("There is no such template.")
    return download(TEMPLATES[name].content(), TEMPLATES[name].content_type, name)


def receive(
    request: Request, form: FileForm | TopologyReadingForm, field: str = "file"
) -> Upload | None:
    """Keeps the form's file, if it has one, so that it can be previewed again and again."""
    if form.is_valid() and form.cleaned_data[field] is not None:
        with form.showing_refusals():
            upload = actions.receive(request.user, form.cleaned_data[field], field)
            upload.save()
            return upload
    return None


def reading_data(request: Request) -> QueryDict:
    """What a preview's form sent, with the suggested capacity if its button was pressed."""
    data = request.POST.copy()
    if "use_capacity" in data:
        data["capacity"] = data.get("use_capacity", "")
    return data


def reading_context(reading: Reading | None, options: ReadOptions | None = None) -> dict[str, Any]:
    if reading is None:
        return {"reading": None}
    return {
        "reading": reading,
        "requests": count_requests(reading.demands),
        "suggested_capacity": options and suggested_capacity(reading, options),
    }


def _node_list_in_use(request: Request) -> Upload | None:
    pk = None if "drop_nodes" in request.POST else integer(request.POST.get("node_upload"))
    return Upload.objects.filter(pk=pk, owner=request.user).first() if pk else None
