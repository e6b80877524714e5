"""The relaxed and the exact wavelength pricing problem (sections III-C and III-D)."""

from collections.abc import Iterator, Sequence

from ortools.sat.python import cp_model

from optimizer.solver.colgen.columns import Colouring, Duals, Fsn, Priced
from optimizer.solver.colgen.solvers import price
from optimizer.solver.engine.clock import in_time
from optimizer.solver.engine.sat import Effort


def price_colouring(
    duals: Duals, effort: Effort, avoiding: Sequence[Fsn] = ()
) -> Priced[Colouring]:
    """The colouring of least reduced cost in which no requests clash on any of `avoiding`.

    With the master's current FSNs this is the relaxed pricer, and with none the exact one.
    A request with no reward cannot lower the cost, so it needs no variable.
    """
    model = cp_model.CpModel()
    member = {request: model.new_bool_var("") for request in duals.coloured}
    costs = [(member[request], -reward) for request, reward in duals.coloured.items()]
    rivals = dict.fromkeys(member, 0)
    for fsn in in_time(avoiding, effort.clock):
        for request in member:
            rivals[request] |= fsn.rivals[request]
    for clique in in_time(_cliques(rivals), effort.clock):
        model.add_at_most_one([member[request] for request in clique])
    for (one, other), cost in in_time(duals.conflict.items(), effort.clock):
        if one in member and other in member and not rivals[one] >> other & 1:
            costs.append((together := model.new_bool_var(""), cost))
            model.add_bool_or(~member[one], ~member[other], together)
    solver, exhausted = price(model, 1.0, costs, effort)
    if solver is None:
        return Priced(None, exhausted)
    return Priced(Colouring(tuple(sorted(k for k in member if solver.boolean_value(member[k])))))


def _cliques(rivals: dict[int, int]) -> Iterator[list[int]]:
    """Cliques that cover every conflict among the keys. One row for each says what the paper's
    rows for each two requests say."""
    everyone = sum(1 << request for request in rivals)
    uncovered = {request: mask & everyone for request, mask in rivals.items()}
    for request in rivals:
        while uncovered[request]:
            clique, bits, allowed = [request], 1 << request, rivals[request] & everyone
            while allowed:
                other = (allowed & uncovered[request] or allowed).bit_length() - 1
                clique.append(other)
                bits |= 1 << other
                allowed &= rivals[other]
            for other in clique:
                uncovered[other] &= ~bits
            yield clique
