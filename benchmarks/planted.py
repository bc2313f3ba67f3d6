"""Seeded problems that mix all terms and rules, each built round a plan that is known to be valid.

The terms that any plan can keep are drawn first, and then a plan. Limits and rules are then set at or near
what that plan reaches, so that few other plans keep them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any

import numpy as np

from benchmarks.assembling import Size
from xlsolver.analysis.policy import allowed_order, simple_plan
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem.amounts import certain, normal
from xlsolver.problem.measures import Measure
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price
from xlsolver.problem.rules import offers_under
from xlsolver.problem.term_records import revised
from xlsolver.problem.terms import (
    Delivery,
    Need,
    Offer,
    Problem,
    Product,
    Rule,
    RuleKind,
    Settings,
    Supplier,
    TruckType,
)
from xlsolver.problem.tiers import Tiers

_TERMS = (
    *("tiers", "packs", "minimums", "capacities", "articles", "lead_times", "rates", "lines", "trucks"),
    *("rebates", "free_delivery", "duty", "fractions", "holding_tiers", "alternatives", "safety", "closing"),
    *("salvage", "shelf_life", "backorders", "on_order", "emissions", "minimum_values", "total_capacity"),
    *("warehouse", "shared_warehouse", "service", "locks"),
)


class _Dice(Random):
    """Each problem has about half of the terms, and each of those in some of the places where it can be."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._terms = {term for term in _TERMS if self.random() < 0.45}

    def has(self, term: str) -> bool:
        assert term in _TERMS
        return term in self._terms and self.random() < 0.6

    def maybe(self, term: str, **values: Any) -> dict[str, Any]:
        return values if self.has(term) else {}

    def above(self, reached: float) -> float:
        return math.ceil(reached * self.choice([1.0, 1.02, 1.2]) * 100 + 1e-3) / 100

    def below(self, reached: float) -> float:
        return max(math.floor(reached * self.choice([1.0, 0.98, 0.8]) * 100 - 1e-3) / 100, 0.0)

    def falling(self, rate: float, starts: list[float], incremental: bool = False) -> Tiers:
        rates = rate * np.cumprod([1.0, *(self.uniform(0.85, 0.98) for _ in starts)])
        return Tiers((0.0, *starts), tuple(float(f"{one:.4g}") for one in rates), incremental)


def planted(seed: int, size: Size | None = None, scale: float | None = None) -> tuple[Problem, Plan]:
    """`scale` is a usual demand. By default some problems count in dozens and others in millions."""
    dice = _Dice(seed)
    size = size or Size(dice.choice([1, 4, 6, 8]), dice.randint(3, 7), dice.randint(6, 14))
    problem = _loose(dice, size, scale or dice.choice([30, 30, 1_000, 1_000_000]))
    problem, plan = _with_a_plan(dice, problem)
    problem = _tightened(dice, problem, plan, price(problem, plan))
    if breaches := price(problem, plan).breaches:
        raise AssertionError(f"The plan of seed {seed} is not valid: {breaches[0].text}")
    return problem, plan


def _loose(dice: _Dice, size: Size, scale: float) -> Problem:
    method = dice.choice([*["expected"] * 8, "recourse", "adaptive"])
    lead_times = [
        dice.randint(1, 2) * (dice.has("lead_times") and size.periods > 2) for _ in range(size.suppliers)
    ]
    products, offers, needs, spend, load = [], [], [], 0.0, 0.0
    for product in range(size.products):
        usual = math.ceil(scale * dice.lognormvariate(0, 0.7)) if dice.random() < 0.85 else dice.randint(2, 9)
        unit = dice.lognormvariate(2, 0.8) * (30 / usual) ** 0.5
        products.append(_product(dice, product, usual, unit))
        needs.append(
            _needs(dice, size, usual, unit, is_uncertain=method != "expected" and dice.random() < 0.6)
        )
        for supplier in dice.sample(range(size.suppliers), dice.randint(2, min(size.suppliers, 4))):
            for offer in _offers(dice, Offer(0, supplier, product, Tiers.flat(unit)), usual):
                offers += [
                    replace(offer, period=t, lead_time=lead_times[supplier]) for t in range(size.periods)
                ]
        spend, load = spend + usual * unit / size.suppliers, load + usual / size.suppliers
    return Problem(
        tuple(str(period + 1) for period in range(size.periods)),
        tuple(_supplier(dice, supplier, spend * size.periods) for supplier in range(size.suppliers)),
        tuple(products),
        tuple(sorted(offers, key=lambda offer: (offer.period, offer.supplier, offer.product))),
        tuple(zip(*needs, strict=True)),
        (tuple(_delivery(dice, spend, load) for _ in range(size.suppliers)),) * size.periods,
        settings=Settings(
            method,
            dice.choice(["carried", "carried", "lost"]),
            dice.random() < 0.15,
            **dice.maybe("emissions", emission_price=0.01),
            **dice.maybe("duty", cost_of_capital=0.08),
        ),
    )


def _product(dice: _Dice, position: int, usual: float, unit: float) -> Product:
    return Product(
        f"P{position + 1}",
        float(round(usual * dice.uniform(0, 3))),
        not dice.has("fractions"),
        dice.choice([1.0, 1.0, 0.4, 2.5]),
        group=dice.choice("AB"),
        **dice.maybe("salvage", salvage_value=round(unit * dice.choice([-0.1, 0.2]), 4)),
        **dice.maybe("closing", closing_stock=float(round(usual * 0.8))),
        **dice.maybe("shelf_life", shelf_life=dice.randint(2, 4)),
        **dice.maybe("backorders", backorder_cost=round(0.1 * unit, 4)),
    )


def _needs(dice: _Dice, size: Size, usual: float, unit: float, is_uncertain: bool) -> list[Need]:
    terms = Need(
        holding=dice.falling(0.02 * unit, [float(usual)] * dice.has("holding_tiers")),
        alternative_cost=round(3 * unit, 4) if is_uncertain or dice.has("alternatives") else None,
        **dice.maybe("safety", safety_stock=float(round(0.3 * usual))),
        **dice.maybe("emissions", storage_emissions=0.05),
    )
    demands = [float(round(usual * dice.uniform(0.4, 1.6))) for _ in range(size.periods)]
    return [
        replace(
            terms,
            demand=normal(demand, 0.2 * demand) if is_uncertain else certain(demand),
            on_order=float(usual) if period == 1 and dice.has("on_order") else 0.0,
        )
        for period, demand in enumerate(demands)
    ]


def _offers(dice: _Dice, plain: Offer, usual: float) -> list[Offer]:
    unit, pack = plain.prices.rates[0], float(max(round(usual / dice.choice([2, 5, 20])), 2))
    starts = [float(round(usual * dice.uniform(0.8, 1.6))), float(round(usual * dice.uniform(2.5, 4)))]
    offer = replace(
        plain,
        prices=dice.falling(unit * dice.uniform(0.9, 1.2), starts * dice.has("tiers"), dice.random() < 0.2),
        **dice.maybe("packs", pack_size=pack),
        **dice.maybe("minimums", minimum_order=float(round(usual * dice.uniform(0.3, 1.5)))),
        **dice.maybe("capacities", capacity=float(round(usual * dice.uniform(1.6, 4)))),
        **dice.maybe("rates", reject_rate=0.04, reject_penalty=round(0.2 * unit, 4)),
        **dice.maybe("rates", late_rate=0.1, late_penalty=round(0.05 * unit, 4)),
        **dice.maybe("lines", line_cost=round(0.03 * unit * usual, 2)),
        **dice.maybe("emissions", unit_emissions=round(dice.uniform(0.5, 3), 1)),
        **dice.maybe("duty", duty=0.04, weighting=dice.choice([-0.03, 0.0, 0.05])),
    )
    if not (dice.has("articles") and dice.random() < 0.4):
        return [offer]
    offer = replace(offer, joint_capacity=float(20 * usual))
    bulk = replace(offer, article="bulk", prices=dice.falling(0.9 * unit, []), pack_size=3 * pack)
    return [bulk, replace(offer, article="loose")]


def _rebate(dice: _Dice, value: float) -> Tiers | None:
    first = float(math.ceil(value * dice.uniform(0.8, 2)))
    return (
        Tiers((0.0, first, 2 * first), (0.0, 0.02, 0.05), dice.random() < 0.2)
        if dice.has("rebates")
        else None
    )


def _supplier(dice: _Dice, position: int, spend: float) -> Supplier:
    contract = float(round(spend * dice.choice([0, 0.03, 0.2])))
    return Supplier(
        f"S{position + 1}", contract, _rebate(dice, spend), **dice.maybe("duty", payment_days=60.0)
    )


def _delivery(dice: _Dice, spend: float, load: float) -> Delivery:
    trucks = [
        TruckType(math.ceil(load * room), dice.falling(0.05 * spend * room**0.7, [3.0]), name, 0.1 * load)
        for name, room in (("van", 0.6), ("lorry", 2.0))
        if dice.has("trucks")
    ]
    return Delivery(
        float(round(spend * dice.uniform(0.02, 0.2))),
        tuple(trucks),
        rebate=_rebate(dice, 2 * spend) if dice.random() < 0.4 else None,
        **dice.maybe("free_delivery", free_from=float(math.ceil(spend * dice.uniform(1, 3)))),
    )


def _with_a_plan(dice: _Dice, problem: Problem) -> tuple[Problem, Plan]:
    """Some orders at random, then what is still needed. A product that falls short gets an alternative."""
    used = dice.sample(range(len(problem.suppliers)), max(len(problem.suppliers) - dice.randint(0, 2), 2))
    orders = np.zeros(len(problem.offers))
    for position, offer in enumerate(problem.offers):
        if offer.supplier in used and dice.random() < 0.6 / len(problem.periods):
            demand = problem.needs[offer.period][offer.product].demand.mean
            orders[position] = allowed_order(problem, offer, round(demand * dice.uniform(0.3, 1.2), 2))
    only_used = replace(problem, rules=(Rule(RuleKind.ONLY_USE, allowed=tuple(used)),))
    orders = simple_plan(only_used, orders).orders

    def failing() -> set[int | None]:
        breaches = price(problem, keeping_leftovers(problem, orders)).breaches
        return {fact.product for breach in breaches for fact in breach.facts}

    def with_alternative(need: Need, product: int) -> Need:
        dearest = max(problem.offers[i].prices.rates[0] for i in problem.product_offers[product])
        return replace(need, alternative_cost=round(3 * dearest, 4))

    short = failing()
    problem = revised(
        problem, Need, lambda one, keys: with_alternative(one, keys[2]) if keys[2] in short else one
    )
    short = failing()
    problem = revised(
        problem, Need, lambda one, keys: replace(one, safety_stock=0.0) if keys[2] in short else one
    )
    problem = revised(
        problem, Product, lambda one, keys: replace(one, closing_stock=0.0) if keys[2] in short else one
    )
    return problem, keeping_leftovers(problem, orders)


def _tightened(dice: _Dice, problem: Problem, plan: Plan, priced: Price) -> Problem:
    def delivery(one: Delivery, keys: Any) -> Delivery:
        values, loads = priced.value[:, keys[1]], priced.load[:, keys[1]]
        if values.any() and dice.has("minimum_values"):
            one = replace(one, minimum_order_value=dice.below(values[keys[0]] or values.max()))
        return replace(one, **dice.maybe("total_capacity", total_capacity=dice.above(loads.max() or 10.0)))

    def need(one: Need, keys: Any) -> Need:
        if problem.uses_recourse(keys[2]):
            return one
        return replace(
            one, **dice.maybe("warehouse", warehouse_capacity=dice.above(priced.stock[:, keys[2]].max()))
        )

    def product(one: Product, keys: Any) -> Product:
        if problem.uncertain[keys[2]] and not problem.uses_recourse(keys[2]):
            return one
        missed = (priced.alternative + priced.waiting)[:, keys[2]].sum() / priced.demand[:, keys[2]].sum()
        return replace(one, **dice.maybe("service", service_level=dice.below(0.99 - missed)))

    offers = tuple(
        replace(offer, locked=units) if dice.has("locks") and dice.random() < 0.05 else offer
        for offer, units in zip(problem.offers, plan.orders.tolist(), strict=True)
    )
    rules = [rule for _ in range(dice.randint(0, 5)) for rule in _rules(dice, problem, plan, priced)]
    problem = revised(revised(revised(problem, Delivery, delivery), Need, need), Product, product)
    if dice.has("shared_warehouse"):
        room = dice.above((priced.stock @ [one.size for one in problem.products]).max())
        problem = replace(problem, shared_capacity=(room,) * len(problem.periods))
    if priced.emissions and dice.has("emissions"):
        cap = dice.above(sum(priced.emissions.values()))
        problem = replace(problem, settings=replace(problem.settings, emission_cap=cap))
    return replace(problem, offers=offers, rules=tuple(rules))


def _rules(dice: _Dice, problem: Problem, plan: Plan, priced: Price) -> Iterator[Rule]:
    """One kind of rule: for all products together, for a group, or for each product."""
    kind, table = dice.choice(list(RuleKind)), offer_table(problem)
    scopes: list[dict[str, Any]] = dice.choice(
        [
            [{}],
            [{}],
            [{"group": problem.products[0].group}],
            [{"product": i} for i in range(len(problem.products))],
        ]
    )
    for scope in [{}] if kind is RuleKind.BUDGET else scopes:
        under = offers_under(problem, Rule(kind, **scope))
        units, spend = (
            np.bincount(table.supplier[under], amounts[under], len(problem.suppliers))
            for amounts in (plan.orders, priced.purchase)
        )
        if not (used := np.flatnonzero(units).tolist()):
            continue
        one, unused = dice.choice(used), np.flatnonzero(units == 0).tolist()
        goods = np.bincount(table.period[under], priced.purchase[under], len(problem.periods))
        lines = np.bincount(table.period, table["line_cost"] * (plan.orders > 0), len(problem.periods))
        in_all = goods + lines + priced.measures[Measure.DELIVERY_COST].sum(axis=1)
        terms: dict[RuleKind, dict[str, Any]] = {
            RuleKind.LEAST_SUPPLIERS: {"amount": len(used)},
            RuleKind.MOST_SUPPLIERS: {"amount": len(used)},
            RuleKind.LEAST_SHARE: {"amount": dice.below(units[one] / units.sum()), "supplier": one},
            RuleKind.MOST_SHARE: {"amount": min(dice.above(units.max() / units.sum()), 1.0)},
            RuleKind.LEAST_SPEND_SHARE: {"amount": dice.below(spend[one] / spend.sum()), "supplier": one},
            RuleKind.MOST_SPEND_SHARE: {"amount": min(dice.above(spend.max() / spend.sum()), 1.0)},
            RuleKind.MUST_USE: {"supplier": one},
            RuleKind.NEVER_USE: {"supplier": dice.choice(unused)} if unused else {},
            RuleKind.ONLY_USE: {"allowed": (*used, *unused[:1])},
            RuleKind.BUDGET: {"amount": dice.above(in_all.max())},
            RuleKind.GOODS_BUDGET: {"amount": dice.above(goods.max())},
            RuleKind.LEAST_SPEND: {"amount": dice.below(spend[one]), "supplier": one},
            RuleKind.MOST_SPEND: {"amount": dice.above(spend.max())},
        }
        if terms[kind]:
            yield Rule(kind, **scope, **terms[kind])
