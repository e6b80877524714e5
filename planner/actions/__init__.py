"""Everything that a member can do. The pages and the API both call these, so no rule stands twice.

Bad input raises Django's `ValidationError`, keyed by field; another member's item raises
`PermissionDenied`.
"""

from planner.actions.demand_sets import (
    add_listed_demands,
    add_random_demands,
    add_symmetric_demands,
    add_uniform_demands,
    import_demands,
    is_symmetric,
    preview_demands,
    require_symmetric,
)
from planner.actions.drawings import check_drawing, save_drawing
from planner.actions.items import Dependants, InUseError, delete, dependants, rename
from planner.actions.projects import approve, withdraw_approval
from planner.actions.runs import cancel_run, check_run, start_run, verify_design
from planner.actions.studies import cancel_study, start_study
from planner.actions.topologies import (
    import_from_catalogue,
    import_json,
    import_topology,
    offer_examples,
    preview_topology,
)
from planner.actions.uploads import receive

__all__ = [
    "Dependants",
    "InUseError",
    "add_listed_demands",
    "add_random_demands",
    "add_symmetric_demands",
    "add_uniform_demands",
    "approve",
    "cancel_run",
    "cancel_study",
    "check_drawing",
    "check_run",
    "delete",
    "dependants",
    "import_demands",
    "import_from_catalogue",
    "import_json",
    "import_topology",
    "is_symmetric",
    "offer_examples",
    "preview_demands",
    "preview_topology",
    "receive",
    "rename",
    "require_symmetric",
    "save_drawing",
    "start_run",
    "start_study",
    "verify_design",
    "withdraw_approval",
]
