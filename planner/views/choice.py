"""The library, mode and grid that an address asks a design's figures for. Left out: the run's."""

from functools import cached_property
from typing import Any

from django.db.models.functions import Lower
from django.shortcuts import get_object_or_404
from django.utils.http import urlencode

from optimizer.planning.optics import Optics
from optimizer.planning.parts import Parts
from planner.models import Library
from planner.models.base import label
from planner.views.common import Request, integer
from planner.views.run import surveyed


class Choice:
    """`optics` and `parts` raise `InputError` where they cannot be had."""

    def __init__(self, request: Request, pk: int) -> None:
        self.run, self.survey = surveyed(pk)
        self._asked = {name: request.GET.get(name, "") for name in ("library", "mode", "grid")}
        text = self._asked["library"]
        self._other = get_object_or_404(Library, pk=integer(text)) if text else None
        self.library = (self._other or self.run).equipment_library

    @cached_property
    def optics(self) -> Optics:
        return self.survey.optics_in(self._asked["mode"], self._asked["grid"], self.library)

    @cached_property
    def parts(self) -> Parts:
        return self.survey.parts_in(self._asked["mode"], self.library)

    def context(self) -> dict[str, Any]:
        return {
            "run": self.run,
            "survey": self.survey,
            "library": self.library,
            "other_library": self._other,
            "libraries": Library.objects.values_list("pk", label(Library)).order_by(
                Lower("name"), "id"
            ),
            "modes": [(mode.name, mode.name) for mode in self.library.slowest_first],
            "asked": self._asked,
            "choice": urlencode(self._asked),
        }
