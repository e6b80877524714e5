"""Step 3 of the paper's scheme: the last restricted master, with whole columns."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ortools.sat.python import cp_model

from optimizer.solver.colgen.columns import Colouring, Fsn
from optimizer.solver.colgen.master import Master
from optimizer.solver.colgen.tree_model import flags
from optimizer.solver.engine.clock import in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.sat import Effort


def solve_integer(
    master: Master, ceiling: int, effort: Effort, found: Callable[[Plan], object]
) -> bool:
    """Reports ever better plans with fewer than `ceiling` wavelengths. True if it has finished.

    For whole columns, the conflict rows come down to this: an FSN bars each colouring that holds
    two requests which clash on it.
    """
    instance, model = master.instance, cp_model.CpModel()
    fsns = dict(zip(master.fsns, flags(model, len(master.fsns)), strict=True))
    colourings = dict(zip(master.colourings, flags(model, len(master.colourings)), strict=True))
    kinds: list[Iterable[tuple[Fsn | Colouring, cp_model.IntVar]]]
    kinds = [fsns.items(), colourings.items()]
    for columns in kinds:
        covering: list[list[cp_model.IntVar]] = [[] for _ in range(instance.requests)]
        for column, chosen in in_time(columns, effort.clock):
            for request in column.requests:
                covering[request].append(chosen)
        for choices in in_time(covering, effort.clock):
            model.add_bool_or(choices)
    owners = defaultdict(list)
    for fsn, chosen in in_time(fsns.items(), effort.clock):
        barred = [~used for colouring, used in colourings.items() if not colouring.fits(fsn)]
        model.add_bool_and(barred).only_enforce_if(chosen)
        for fibre in fsn.fibres:
            owners[fibre].append(chosen)
    for choices in owners.values():
        model.add_at_most_one(choices)
    model.add(cp_model.LinearExpr.sum(list(fsns.values())) <= instance.trees)
    wavelengths = cp_model.LinearExpr.sum(list(colourings.values()))
    model.add(wavelengths < ceiling)
    model.minimize(wavelengths)

    class Report(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trees = [fsn for fsn, chosen in fsns.items() if self.boolean_value(chosen)]
            colours = [each for each, used in colourings.items() if self.boolean_value(used)]
            found(_without_repeats(instance, trees, colours))

    return effort.solve(model, Report())[1] in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _without_repeats(
    instance: Instance, fsns: Sequence[Fsn], colourings: Sequence[Colouring]
) -> Plan:
    """The paper's post-processing: a request keeps one of its routes and one of its colours."""
    tree_of = {k: i for i, fsn in enumerate(fsns) for k in fsn.requests}
    colour_of = {k: i for i, colouring in enumerate(colourings) for k in colouring.requests}
    requests = range(instance.requests)
    return Plan(
        [fsn.tree for fsn in fsns], [tree_of[k] for k in requests], [colour_of[k] for k in requests]
    )
