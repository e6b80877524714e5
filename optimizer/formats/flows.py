"""From a draft's demand entries to traffic in one unit."""

import math

from optimizer.formats.node_names import Directory
from optimizer.formats.shared.draft import DemandEntry, Draft
from optimizer.formats.shared.quantities import BITS_PER, REQUESTS, rounded
from optimizer.formats.shared.traffic import Flow, Traffic
from optimizer.formats.shared.wording import quote
from optimizer.formats.values import Amount, Numbers


def build_traffic(draft: Draft, directory: Directory, numbers: Numbers) -> Traffic:
    found = []
    for entry in draft.demands:
        title = f"demand {quote(entry.id or f'{entry.source}→{entry.target}')}"
        source = directory.find(entry.source, entry.place, title)
        target = directory.find(entry.target, entry.place, title)
        amount = _amount(entry, title, numbers)
        if source and target and amount:
            found.append((source, target, amount))
    unit = _common_unit(draft, [amount for *_, amount in found])
    flows = (
        Flow(source, target, _convert(draft, amount, unit)) for source, target, amount in found
    )
    return Traffic(tuple(flows), unit, draft.directed_demands, draft.two_way_demands)


def _amount(entry: DemandEntry, title: str, numbers: Numbers) -> Amount | None:
    amount = numbers.traffic(entry.value, f"the value of {title}")
    if not entry.routing_unit:
        return amount
    factor = numbers.traffic(entry.routing_unit, f"the routing unit of {title}")
    return amount._replace(number=amount.number * factor.number) if amount and factor else None


def _common_unit(draft: Draft, amounts: list[Amount]) -> str | None:
    """The file's one unit. Several bit rates meet in their column's unit, else in Gbit/s."""
    units = list(dict.fromkeys(amount.unit for amount in amounts if amount.number and amount.unit))
    if len(units) < 2:
        return next(iter(units), None)
    if not all(unit in BITS_PER for unit in units):
        return units[0]
    stated, *others = {amount.value.unit for amount in amounts}
    unit = stated if stated in BITS_PER and not others else "Gbit/s"
    draft.warnings.append(f"Traffic in {' and '.join(units)} is converted to {unit}.")
    return unit


def _convert(draft: Draft, amount: Amount, unit: str | None) -> float:
    number, own, value = amount
    fault = ""
    if own in BITS_PER and unit in BITS_PER:
        number *= BITS_PER[own] / BITS_PER[unit]
    elif own != unit and number:
        fault = f"{f'is in {own}' if own else 'has no unit'}, but others are in {unit}"
    if not math.isfinite(number := rounded(number)):
        fault = "is too large"
    elif own == REQUESTS and not number.is_integer():
        fault = "counts requests, so it must be a whole number"
    if fault:
        draft.fail(value.place, f"the demand {quote(value.raw)} {fault}")
    return number
