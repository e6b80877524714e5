"""Stored rows. Change them through `planner.actions`, which holds the rules."""

from planner.models.accounts import ApiToken, SignInLink, Viewer
from planner.models.base import Item
from planner.models.drawings import Drawing, Snapshot
from planner.models.libraries import Library
from planner.models.progress import ProgressPoint, StoredDesign, Worker
from planner.models.projects import Project
from planner.models.runs import Run
from planner.models.studies import Study
from planner.models.topologies import DemandSet, Topology, Upload

__all__ = [
    "ApiToken",
    "DemandSet",
    "Drawing",
    "Item",
    "Library",
    "ProgressPoint",
    "Project",
    "Run",
    "SignInLink",
    "Snapshot",
    "StoredDesign",
    "Study",
    "Topology",
    "Upload",
    "Viewer",
    "Worker",
]
