"""Rows that forbid no plan, but keep a solver's bound from assuming the best rebate from every supplier.

With fractions allowed, a small part of a tier's yes/no column would earn that tier's rate on all the goods.
Here each product gives a tier no more than the value that is needed of it, times that column. What is bought
beyond the need may count towards any tier, but must be left over in the end.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.optimize.formulation.draft import Draft
from xlsolver.optimize.program import ONE, Sum, add, minus
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.terms import RuleKind

_LEAST_USEFUL = 0.25
"""An offer of which a smaller share arrives in time and in order is not limited by the need."""


class PlanRebate(NamedTuple):
    supplier: int
    positions: list[int]
    contract: Sum
    tiers: Sequence[tuple[Sum, Sum]]
    """Of those that only more spend can reach: the yes/no column, and the value with earlier spend."""


class _Need(NamedTuple):
    """In units ordered."""

    units: float
    beyond: Sum
    shares: dict[int | None, float]
    """The most that a supplier may have; under None, that any may."""


def add_rebate_cuts(draft: Draft, rebates: list[PlanRebate]) -> None:
    rebates = [one for one in rebates if one.tiers]
    needs = _needs(draft) if rebates else {}
    beyond: dict[int, Sum] = defaultdict(dict)
    for rebate in rebates:
        _add_cuts(draft, rebate, needs, beyond)
    for product, units in beyond.items():
        draft.model.row(
            draft.name("beyond_need", product=product), minus(units, needs[product].beyond), most=0.0
        )


def _needs(draft: Draft) -> dict[int, _Need]:
    problem = draft.context.problem
    table, last = offer_table(problem), len(problem.periods) - 1
    reject, late = table.rates
    useful = ((1.0 - reject - late * (table.arrival == last)) * (table.arrival <= last)).tolist()
    shares: dict[int | None, dict[int | None, float]] = defaultdict(dict)
    for rule in problem.rules:
        if rule.kind is RuleKind.MOST_SHARE and not any(rule.before):
            shares[rule.product][rule.supplier] = rule.amount
    found = {}
    for product, terms in enumerate(problem.products):
        least = min((useful[i] for i in problem.product_offers[product] if i in draft.orders), default=0.0)
        if least >= _LEAST_USEFUL:
            needs = product_needs(problem)[product]
            closing = float(needs.least_stock[-1])
            net = float(needs.demand.sum() - needs.on_order.sum()) + closing - terms.opening_balance
            beyond = add({ONE: -closing / least}, draft.left_over[product], 1.0 / least)
            found[product] = _Need(max(net, 0.0) / least, beyond, shares[product])
    return found


def _add_cuts(draft: Draft, rebate: PlanRebate, needs: dict[int, _Need], beyond: dict[int, Sum]) -> None:
    problem, model, supplier = draft.context.problem, draft.model, rebate.supplier
    by_product = defaultdict(list)
    for position in rebate.positions:
        by_product[problem.offers[position].product].append(position)
    tiers, spent = rebate.tiers, problem.suppliers[supplier].spent
    in_first_tier, unlimited = dict(rebate.contract), Sum()
    for chosen, _ in tiers:
        add(in_first_tier, chosen, -1.0)
    model.row(draft.name("rebate_needs_contract", supplier=supplier), in_first_tier, least=0.0)
    given: list[Sum] = [{} for _ in tiers]
    for product, positions in by_product.items():
        name, rest = draft.name("rebate_part", supplier=supplier, product=product), Sum()
        for position in positions:
            add(rest, draft.orders[position].cost)
        if product not in needs:
            add(unlimited, rest)
            continue
        need, price = needs[product], max(max(problem.offers[i].prices.rates) for i in positions)
        most = sum(draft.context.upper_bounds.orders[i] for i in positions)
        needed = min(most, need.units * min(need.shares.get(supplier, 1.0), need.shares.get(None, 1.0)))
        if most > needed:
            more = {model.column((*name, "beyond_need"), most - needed): 1.0}
            add(beyond[product], more)
            add(unlimited, more, price)
            add(rest, more, -price)
        for level, ((chosen, _), parts) in enumerate(zip(tiers, given, strict=True), 2):
            part = {model.column((*name, level), price * needed): 1.0}
            model.row((*name, level), add(dict(part), chosen, -price * needed), most=0.0)
            add(parts, part)
            add(rest, part, -1.0)
        model.row(name, add(dict(rest), in_first_tier, -price * needed), most=0.0)
        model.row((*name, "bought"), rest, least=0.0)
    for level, ((chosen, amount), parts) in enumerate(zip(tiers, given, strict=True), 2):
        row = minus(minus(add(dict(amount), chosen, -spent), parts), unlimited)
        model.row((*draft.name("rebate_parts", supplier=supplier), level), row, most=0.0)
