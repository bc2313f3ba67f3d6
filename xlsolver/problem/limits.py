"""The terms and rules that span many decisions, each stated once as a weighted sum with a ceiling.

The pricing checks these sums, the formulation turns them into rows, and the search steers by them.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from xlsolver.problem import wording
from xlsolver.problem.flows import mean_demand
from xlsolver.problem.terms import Fact, Problem, Rule, RuleKind
from xlsolver.problem.wording import amount, money, percent


class Measure(Enum):
    """What a limit can count, and what its key is."""

    UNITS = auto()  # offer position
    SPEND = auto()  # offer position: the purchase cost
    STOCK = auto()  # period, product
    ALTERNATIVE = auto()  # period, product
    ORDERING = auto()  # period, supplier: 1 with any order
    DELIVERY_COST = auto()  # period, supplier: order and transport cost
    TRUCK_EMISSIONS = auto()  # period, supplier
    SUPPLIED = auto()  # supplier: units of all products
    CONTRACT = auto()  # supplier: 1 with any order
    SOURCED = auto()  # supplier, product: 1 with any order


Key = int | tuple[int, int]
Weights = dict[Measure, dict[Key, float]]


@dataclass(frozen=True, eq=False)
class Limit:
    """Holds where the weighted sum of the measures is at most `most`."""

    name: str
    weights: Weights
    most: float
    demands: str
    """What is asked, as a clause: "at most 2 suppliers may be used"."""
    shortfall: Callable[[float], str]
    """Says how a plan misses, given the sum's excess over `most`."""
    facts: tuple[Fact, ...]
    product: int | None = None
    """Set where one product alone decides the sum."""


def limits(problem: Problem) -> list[Limit]:
    found = [*_minimum_order_values(problem), *_shared_warehouse(problem), *_service_levels(problem)]
    found += (*_joint_capacities(problem), *_emission_cap(problem))
    for position, rule in enumerate(problem.rules):
        stated = _RULES[rule.kind](problem, rule, f"rule_{position + 1}", (Fact("rule", rule=position),))
        found += (replace(limit, product=rule.product) for limit in stated)
    return found


def _minimum_order_values(problem: Problem) -> Iterator[Limit]:
    for (period, supplier), positions in problem.delivery_offers.items():
        if not (least := problem.deliveries[period][supplier].minimum_order_value):
            continue
        name, when = problem.suppliers[supplier].name, wording.when(problem, period)
        yield Limit(
            f"minimum_order_value_{period + 1}_{name}",
            {Measure.SPEND: dict.fromkeys(positions, -1.0), Measure.ORDERING: {(period, supplier): least}},
            0.0,
            f"an order with {name} in {when} must be worth at least {money(least)}",
            lambda excess: f"it is {money(excess)} short",
            (Fact("minimum_order_value", period, supplier),),
        )


def _joint_capacities(problem: Problem) -> Iterator[Limit]:
    shared = (
        (one.period, one.supplier, one.product) for one in problem.offers if one.joint_capacity < math.inf
    )
    for period, supplier, product in dict.fromkeys(shared):
        positions = problem.offers_at[period, supplier, product]
        most = problem.offers[positions[0]].joint_capacity
        if sum(problem.offers[i].capacity for i in positions) > most:
            who, what = problem.suppliers[supplier].name, problem.products[product].name
            yield Limit(
                f"joint_capacity_{period + 1}_{who}_{what}",
                {Measure.UNITS: dict.fromkeys(positions, 1.0)},
                most,
                f"all articles of {what} from {who} in {wording.when(problem, period)} may come to"
                f" {amount(most)}",
                lambda excess: f"the orders are {amount(excess)} more",
                (Fact("joint_capacity", period, supplier, product),),
                product,
            )


def _shared_warehouse(problem: Problem) -> Iterator[Limit]:
    for period, room in enumerate(problem.shared_capacity):
        if math.isfinite(room):
            yield Limit(
                f"shared_warehouse_{period + 1}",
                {Measure.STOCK: {(period, i): product.size for i, product in enumerate(problem.products)}},
                room,
                f"all stock must fit in a room of {amount(room)} in {wording.when(problem, period)}",
                lambda excess: f"it takes {amount(excess)} more",
                (Fact("shared_capacity", period),),
            )


def _service_levels(problem: Problem) -> Iterator[Limit]:
    periods = range(len(problem.periods))
    for position, product in enumerate(problem.products):
        if product.service_level:
            demand = sum(mean_demand(problem, period, position) for period in periods)
            yield Limit(
                f"service_level_{product.name}",
                {Measure.ALTERNATIVE: {(period, position): 1.0 for period in periods}},
                (1.0 - product.service_level) * demand,
                f"{percent(product.service_level)} of the demand for {product.name} must be met from orders"
                " and stock",
                lambda excess: f"that is missed by {amount(excess)} units",
                (Fact("service_level", product=position),),
                position,
            )


def emission_weights(problem: Problem) -> Weights:
    return {
        Measure.UNITS: {i: one.unit_emissions for i, one in enumerate(problem.offers) if one.unit_emissions},
        Measure.STOCK: {
            (period, product): need.storage_emissions
            for period, needs in enumerate(problem.needs)
            for product, need in enumerate(needs)
            if need.storage_emissions
        },
        Measure.TRUCK_EMISSIONS: {
            (period, supplier): 1.0
            for period in range(len(problem.periods))
            for supplier in range(len(problem.suppliers))
        },
    }


def _emission_cap(problem: Problem) -> Iterator[Limit]:
    cap = problem.settings.emission_cap
    if math.isfinite(cap):
        yield Limit(
            "emission_cap",
            emission_weights(problem),
            cap,
            f"emissions may be at most {amount(cap)}",
            lambda excess: f"they are {amount(excess)} over",
            (Fact("emission_cap"),),
        )


def _offers_under(problem: Problem, rule: Rule) -> list[int]:
    return list(range(len(problem.offers))) if rule.product is None else problem.product_offers[rule.product]


def _for_product(problem: Problem, rule: Rule) -> str:
    return "" if rule.product is None else f" for {problem.products[rule.product].name}"


def _suppliers_used(problem: Problem, rule: Rule, weight: float) -> Weights:
    suppliers = range(len(problem.suppliers)) if rule.supplier is None else [rule.supplier]
    if rule.product is None:
        return {Measure.CONTRACT: dict.fromkeys(suppliers, weight)}
    return {Measure.SOURCED: {(supplier, rule.product): weight for supplier in suppliers}}


def _supplier_count(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    sign = 1.0 if rule.kind is RuleKind.MOST_SUPPLIERS else -1.0
    suppliers = f"{amount(rule.amount)} supplier{'' if rule.amount == 1 else 's'}"
    asked = f"at most {suppliers} may be used" if sign > 0 else f"at least {suppliers} must be used"
    yield Limit(
        name,
        _suppliers_used(problem, rule, sign),
        sign * rule.amount,
        asked + _for_product(problem, rule),
        lambda excess: f"the plan uses {amount(rule.amount + sign * excess)}",
        facts,
    )


def _share(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    sign = 1.0 if rule.kind is RuleKind.MOST_SHARE else -1.0
    asked = "may have at most" if sign > 0 else "must have at least"
    measure, owners = Measure.UNITS, {i: problem.offers[i].supplier for i in _offers_under(problem, rule)}
    quoting = sorted(set(owners.values()))
    if rule.product is None:
        measure, owners = Measure.SUPPLIED, {supplier: supplier for supplier in quoting}
    for supplier in quoting if rule.supplier is None else [rule.supplier]:
        who = problem.suppliers[supplier].name
        yield Limit(
            f"{name}_{who}",
            {measure: {key: sign * ((owner == supplier) - rule.amount) for key, owner in owners.items()}},
            0.0,
            f"{who} {asked} {percent(rule.amount)} of the units ordered{_for_product(problem, rule)}",
            lambda excess: f"it has {amount(excess)} units too {'many' if sign > 0 else 'few'}",
            facts,
        )


def _must_use(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    assert rule.supplier is not None
    asked = f"{problem.suppliers[rule.supplier].name} must be used{_for_product(problem, rule)}"
    yield Limit(name, _suppliers_used(problem, rule, -1.0), -1.0, asked, lambda _: "it has no order", facts)


def banned_offers(problem: Problem, rule: Rule) -> list[int]:
    """The offers that a "never use" rule shuts."""
    return [
        i
        for i in _offers_under(problem, rule)
        if problem.offers[i].supplier == rule.supplier
        and (rule.periods is None or problem.offers[i].period in rule.periods)
    ]


def _never_use(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    assert rule.supplier is not None
    during = f" in {', '.join(wording.when(problem, t) for t in rule.periods)}" if rule.periods else ""
    yield Limit(
        name,
        {Measure.UNITS: dict.fromkeys(banned_offers(problem, rule), 1.0)},
        0.0,
        f"{problem.suppliers[rule.supplier].name} may not be used{_for_product(problem, rule)}{during}",
        lambda excess: f"it has orders for {amount(excess)} units",
        facts,
    )


def _budget(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    suppliers = range(len(problem.suppliers))
    for period in range(len(problem.periods)) if rule.periods is None else rule.periods:
        yield Limit(
            f"{name}_{period + 1}",
            {
                Measure.SPEND: {i: 1.0 for i, offer in enumerate(problem.offers) if offer.period == period},
                Measure.DELIVERY_COST: {(period, supplier): 1.0 for supplier in suppliers},
            },
            rule.amount,
            f"the budget for {wording.when(problem, period)} is {money(rule.amount)}",
            lambda excess: f"the orders cost {money(excess)} more",
            facts,
        )


_RULES = {
    RuleKind.LEAST_SUPPLIERS: _supplier_count,
    RuleKind.MOST_SUPPLIERS: _supplier_count,
    RuleKind.LEAST_SHARE: _share,
    RuleKind.MOST_SHARE: _share,
    RuleKind.MUST_USE: _must_use,
    RuleKind.NEVER_USE: _never_use,
    RuleKind.BUDGET: _budget,
}
