"""Seeded problems with the paper's terms, in any size. `shapes.py` has the other kinds."""

from dataclasses import dataclass, replace

import numpy as np

from xlsolver.problem.amounts import normal
from xlsolver.problem.terms import (
    Delivery,
    Need,
    Offer,
    Problem,
    Product,
    Rule,
    RuleKind,
    Supplier,
    TruckType,
)
from xlsolver.problem.tiers import Tiers


@dataclass(frozen=True)
class Shape:
    periods: int = 12
    suppliers: int = 10
    products: int = 20
    capacity: float = 2.0
    """One supplier's capacity, as a multiple of a period's demand."""
    fixed_costs: float = 1.0
    """Scales contract, order and truck costs."""
    discount: float = 0.12
    """At the deepest tier."""


def generate(shape: Shape, seed: int = 0) -> Problem:
    random = np.random.default_rng(seed)
    suppliers = tuple(
        Supplier(f"S{i + 1}", round(shape.fixed_costs * random.uniform(300, 1200)))
        for i in range(shape.suppliers)
    )
    deliveries = tuple(_delivery(shape, random) for _ in suppliers)
    products, offers, needs = [], [], []
    for product in range(shape.products):
        price, demand = random.uniform(10, 60), random.uniform(25, 100)
        products.append(Product(f"P{product + 1}", opening_stock=round(random.uniform(0, 0.4) * demand)))
        needs.append(_needs(shape, random, price, demand))
        for supplier in random.choice(shape.suppliers, min(5, shape.suppliers), replace=False).tolist():
            offer = _offer(shape, random, price, demand)
            offers += [
                replace(offer, period=t, supplier=supplier, product=product) for t in range(shape.periods)
            ]
    return Problem(
        tuple(str(period + 1) for period in range(shape.periods)),
        suppliers,
        tuple(products),
        tuple(sorted(offers, key=lambda offer: (offer.period, offer.supplier, offer.product))),
        tuple(zip(*needs, strict=True)),
        (deliveries,) * shape.periods,
    )


def with_terms(problem: Problem, seed: int = 0) -> Problem:
    """The same problem with minimum orders, packs, and at most 60% of its suppliers."""
    random = np.random.default_rng(seed)
    minimums = random.choice([0, 20, 30, 40], (len(problem.suppliers), len(problem.products))).tolist()
    packs = random.choice([0, 5, 6, 10, 12], len(problem.products)).tolist()
    offers = tuple(
        replace(offer, minimum_order=minimums[offer.supplier][offer.product], pack_size=packs[offer.product])
        for offer in problem.offers
    )
    return replace(
        problem, offers=offers, rules=(Rule(RuleKind.MOST_SUPPLIERS, round(0.6 * len(problem.suppliers))),)
    )


def _tiers(starts: tuple[float, float], rate: float, discount: float) -> Tiers:
    return Tiers((0.0, *starts), tuple(round(rate * (1 - discount * depth), 2) for depth in (0.0, 0.4, 1.0)))


def _delivery(shape: Shape, random: np.random.Generator) -> Delivery:
    truck = TruckType(100.0, _tiers((3.0, 6.0), shape.fixed_costs * random.uniform(160, 210), shape.discount))
    return Delivery(round(shape.fixed_costs * random.uniform(80, 200)), (truck,))


def _needs(shape: Shape, random: np.random.Generator, price: float, demand: float) -> list[Need]:
    holding = _tiers((20.0, 50.0), price * random.uniform(0.015, 0.04), shape.discount)
    return [
        Need(
            normal(round(demand * random.uniform(0.7, 1.3), 1), round(0.15 * demand, 3)),
            holding,
            round(2.6 * price),
            round(3 * demand),
        )
        for _ in range(shape.periods)
    ]


def _offer(shape: Shape, random: np.random.Generator, price: float, demand: float) -> Offer:
    starts = (
        float(round(demand * random.uniform(0.25, 0.6))),
        float(round(demand * random.uniform(1.0, 1.8))),
    )
    return Offer(
        0,
        0,
        0,
        _tiers(starts, price * random.uniform(0.9, 1.1), shape.discount * random.uniform(0.6, 1.0)),
        capacity=round(shape.capacity * demand * random.uniform(0.6, 1.4)),
        reject_rate=round(random.uniform(0.01, 0.07), 3),
        reject_std_dev=0.005,
        late_rate=round(random.uniform(0.02, 0.08), 3),
        late_std_dev=0.005,
        reject_penalty=round(0.25 * price),
        late_penalty=2.0,
    )
