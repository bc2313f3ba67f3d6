"""The terms that can be lifted from a problem, and the problem without them.

A term is known by its `Fact`. Lifting a restriction never takes a plan away, so restrictions that leave no
plan by themselves are a true cause. Lifting a circumstance, such as a lead time, can go either way.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from xlsolver.problem.rules import periods_of
from xlsolver.problem.terms import Fact, Offer, Problem, RuleKind

_Terms = TypeVar("_Terms")

_LIFTED: dict[str, Any] = {
    "capacity": math.inf,
    "joint_capacity": math.inf,
    "minimum_order": 0.0,
    "pack_size": 0.0,
    "locked": None,
    "alternative_cost": 0.0,
    "warehouse_capacity": math.inf,
    "safety_stock": 0.0,
    "closing_stock": 0.0,
    # With none at all, recourse would allow no shortage, which is stricter.
    "service_level": 1e-9,
    "minimum_order_value": 0.0,
    "lead_time": 0,
    "opening_stock": 0.0,
    "on_order": 0.0,
    "whole_units": False,
}


def restrictions(problem: Problem) -> list[Fact]:
    """A "prices" fact is a first tier that acts as a minimum order; "alternative_cost" is the lack of one."""
    found = [*dict.fromkeys(_on_offers(problem)), *_on_products(problem), *_shared(problem)]
    return sorted(found, key=lambda fact: (fact.term, fact.product or 0, -(fact.period or 0)))


def _on_offers(problem: Problem) -> Iterator[Fact]:
    for offer in problem.offers:
        for term in ("capacity", "minimum_order", "pack_size", "locked"):
            if getattr(offer, term) != _LIFTED[term]:
                yield offer.fact(term)
        if offer.prices.starts[0] > 1:
            yield offer.fact("prices")
        if offer.joint_capacity < math.inf:
            yield Fact("joint_capacity", offer.period, offer.supplier, offer.product)


def _on_products(problem: Problem) -> Iterator[Fact]:
    for position, product in enumerate(problem.products):
        yield from (
            Fact(term, product=position)
            for term in ("closing_stock", "service_level")
            if getattr(product, term)
        )
        for period, needs in enumerate(problem.needs):
            for term in ("warehouse_capacity", "safety_stock"):
                if getattr(needs[position], term) != _LIFTED[term]:
                    yield Fact(term, period, product=position)
            if needs[position].alternative_cost is None:
                yield Fact("alternative_cost", period, product=position)


def _shared(problem: Problem) -> Iterator[Fact]:
    for period, supplier in problem.delivery_offers:
        if problem.deliveries[period][supplier].minimum_order_value:
            yield Fact("minimum_order_value", period, supplier)
    yield from (
        Fact("shared_capacity", t) for t, room in enumerate(problem.shared_capacity) if room < math.inf
    )
    if problem.settings.emission_cap < math.inf:
        yield Fact("emission_cap")
    for position, rule in enumerate(problem.rules):
        if rule.kind is RuleKind.BUDGET:
            yield from (Fact("rule", period, rule=position) for period in periods_of(problem, rule))
        else:
            yield Fact("rule", rule=position)


def circumstances(problem: Problem) -> Iterator[Fact]:
    slow = ((one.supplier, one.product) for one in problem.offers if one.lead_time)
    yield from (Fact("lead_time", None, supplier, product) for supplier, product in dict.fromkeys(slow))
    for position, product in enumerate(problem.products):
        yield from (
            Fact(term, product=position)
            for term in ("opening_stock", "whole_units")
            if getattr(product, term)
        )
        for period, needs in enumerate(problem.needs):
            if needs[position].on_order:
                yield Fact("on_order", period, product=position)


def without(problem: Problem, lifted: Iterable[Fact]) -> Problem:
    terms: dict[tuple[int | None, ...], set[Fact]] = defaultdict(set)
    rules = set()
    for fact in lifted:
        if fact.term == "rule":
            rules.add((fact.rule, fact.period))
        else:
            terms[fact.period, fact.supplier, fact.product].add(fact)

    def lift(holder: _Terms, *keys: int | None) -> _Terms:
        changes = {fact.term: _LIFTED[fact.term] for fact in terms.get(keys, ())}
        return replace(holder, **changes) if changes else holder  # type: ignore[type-var]

    def lift_offer(offer: Offer) -> Offer:
        for period in (offer.period, None):
            for fact in terms.get((period, offer.supplier, offer.product), ()):
                if fact.article not in (None, offer.article):
                    continue
                if fact.term == "prices":
                    offer = replace(
                        offer, prices=replace(offer.prices, starts=(0.0, *offer.prices.starts[1:]))
                    )
                else:
                    offer = replace(offer, **{fact.term: _LIFTED[fact.term]})
        return offer

    periods = range(len(problem.periods))
    return replace(
        problem,
        products=tuple(lift(one, None, None, i) for i, one in enumerate(problem.products)),
        offers=tuple(map(lift_offer, problem.offers)),
        needs=tuple(tuple(lift(one, t, None, i) for i, one in enumerate(problem.needs[t])) for t in periods),
        deliveries=tuple(
            tuple(lift(one, t, i, None) for i, one in enumerate(problem.deliveries[t])) for t in periods
        ),
        shared_capacity=tuple(
            math.inf if (t, None, None) in terms else room for t, room in enumerate(problem.shared_capacity)
        ),
        rules=tuple(
            replace(rule, periods=tuple(t for t in periods_of(problem, rule) if (i, t) not in rules))
            if rule.kind is RuleKind.BUDGET
            else rule
            for i, rule in enumerate(problem.rules)
            if (i, None) not in rules
        ),
        settings=replace(problem.settings, emission_cap=math.inf)
        if (None, None, None) in terms
        else problem.settings,
    )


def only(problem: Problem, product: int) -> Problem:
    """One product with its own terms and rules, and nothing that it shares with others."""
    return replace(
        problem,
        products=(problem.products[product],),
        offers=tuple(replace(problem.offers[i], product=0) for i in problem.product_offers[product]),
        needs=tuple((needs[product],) for needs in problem.needs),
        deliveries=tuple(
            tuple(replace(one, minimum_order_value=0.0) for one in row) for row in problem.deliveries
        ),
        shared_capacity=(),
        rules=tuple(replace(problem.rules[i], product=0) for i in own_rules(problem, product)),
        settings=replace(problem.settings, emission_cap=math.inf),
    )


def own_rules(problem: Problem, product: int) -> list[int]:
    return [
        position
        for position, rule in enumerate(problem.rules)
        if rule.kind is not RuleKind.BUDGET
        and (rule.product == product or (rule.product is None and rule.kind is RuleKind.NEVER_USE))
    ]
