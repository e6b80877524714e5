"""Stored rows. Change them through `planner.actions`, which holds the rules."""

from planner.models.accounts import ApiToken, SignInLink
from planner.models.base import Item
from planner.models.runs import ProgressPoint, Run, StoredDesign, Worker
from planner.models.topologies import DemandSet, Topology, Upload

__all__ = [
    "ApiToken",
    "DemandSet",
    "Item",
    "ProgressPoint",
    "Run",
    "SignInLink",
    "StoredDesign",
    "Topology",
    "Upload",
    "Worker",
]
