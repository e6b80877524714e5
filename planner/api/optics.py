"""The calls on a run's signal quality, parts and library. They answer as the commands do."""

from typing import Any

from django.http import Http404
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from optimizer.formats.library_file import library_to_document
from optimizer.planning.gnpy_line import gnpy_line
from optimizer.planning.optics import Optics
from optimizer.planning.parts import Parts
from planner.actions.common import blaming
from planner.api.serializers import optics as shapes
from planner.api.serializers.libraries import LibraryDocument
from planner.api.serializers.strict import validated
from planner.models import Run


def _asks(query: Any, answer: Any) -> Any:
    return extend_schema(parameters=[query], responses={200: resolve_type_hint(answer)})


class OpticsCalls(viewsets.GenericViewSet):
    @_asks(shapes.OpticsQuery, shapes.Optics)
    @action(detail=True)
    def optics(self, request: Request, pk: str) -> Response:
        """Each lightpath's OSNR, GSNR, margin and fastest mode."""
        run, query = self.get_object(), validated(shapes.OpticsQuery, request.query_params)
        return Response(_optics(run, query).document())

    @_asks(shapes.GnpyQuery, shapes.Noise)
    @action(detail=True)
    def noise(self, request: Request, pk: str) -> Response:
        """Where one lightpath's noise comes from."""
        found, place = self._lightpath(request)
        with blaming("lightpath"):
            return Response(found.noise_document(place))

    @_asks(shapes.GnpyQuery, shapes.GnpyLine)
    @action(detail=True)
    def gnpy(self, request: Request, pk: str) -> Response:
        """One lightpath's line, as GNPy's `network` and `equipment` files."""
        found, place = self._lightpath(request)
        with blaming("lightpath"):
            return Response(gnpy_line(found, place).document())

    @_asks(shapes.PartsQuery, shapes.Parts)
    @action(detail=True)
    def parts(self, request: Request, pk: str) -> Response:
        """The bill of materials and its cost, in all and by node."""
        run, query = self.get_object(), validated(shapes.PartsQuery, request.query_params)
        given = _given(run, query)
        with blaming():
            return Response(Parts(*given).document())

    @extend_schema(responses=LibraryDocument)
    @action(detail=True)
    def library(self, request: Request, pk: str) -> Response:
        """The library as the run used it, whatever has become of that since."""
        return Response(library_to_document(self.get_object().equipment_library))

    def _lightpath(self, request: Request) -> tuple[Optics, int]:
        run, query = self.get_object(), validated(shapes.GnpyQuery, request.query_params)
        found = _optics(run, query)
        return found, query["lightpath"] - 1 if "lightpath" in query else int(found.worst_first[0])


def _given(run: Run, query: dict[str, Any]) -> tuple[Any, Any, Any, Any]:
    """The network, design, mode and library."""
    if run.design is None:
        raise Http404(f"Run {run.pk} is {run.state}, and has no design.")
    library, mode = (query.get("library") or run).equipment_library, query.get("mode") or run.mode
    with blaming("mode"):
        library.mode(mode)
    return run.topology.network, run.design, mode, library


def _optics(run: Run, query: dict[str, Any]) -> Optics:
    given = _given(run, query)
    grid = (query["grid"], None) if query.get("grid") else (run.grid, run.channels)
    with blaming():
        return Optics(*given, *grid)
