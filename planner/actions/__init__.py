"""Everything that a member can do. The pages and the API both call these, so no rule stands twice.

Bad input raises Django's `ValidationError`, keyed by field; another member's item raises
`PermissionDenied`.
"""

from planner.actions.copies import copy_topology, preview_copy
from planner.actions.demand_sets import (
    add_grown_demands,
    add_hub_demands,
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
from planner.actions.items import (
    Dependants,
    InUseError,
    KeptError,
    change,
    delete,
    dependants,
    rename,
    why_kept,
)
from planner.actions.libraries import add_library, change_library, import_library, import_modes
from planner.actions.projects import add_project, approve, move, withdraw_approval
from planner.actions.runs import cancel_run, check_run, review_run, start_run, verify_design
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
    "KeptError",
    "add_grown_demands",
    "add_hub_demands",
    "add_library",
    "add_listed_demands",
    "add_project",
    "add_random_demands",
    "add_symmetric_demands",
    "add_uniform_demands",
    "approve",
    "cancel_run",
    "cancel_study",
    "change",
    "change_library",
    "check_drawing",
    "check_run",
    "copy_topology",
    "delete",
    "dependants",
    "import_demands",
    "import_from_catalogue",
    "import_json",
    "import_library",
    "import_modes",
    "import_topology",
    "is_symmetric",
    "move",
    "offer_examples",
    "preview_copy",
    "preview_demands",
    "preview_topology",
    "receive",
    "rename",
    "require_symmetric",
    "review_run",
    "save_drawing",
    "start_run",
    "start_study",
    "verify_design",
    "why_kept",
    "withdraw_approval",
]
