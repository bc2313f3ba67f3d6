"""What every generator of problems needs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlsolver.problem.amounts import certain
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Supplier
from xlsolver.problem.tiers import FREE, Floats, Tiers


class Size(NamedTuple):
    periods: int
    suppliers: int
    products: int


def some(random: np.random.Generator, among: int, least: int, most: int) -> list[int]:
    return random.choice(among, min(random.integers(least, most + 1), among), replace=False).tolist()


def each_period(size: Size, offers: list[Offer]) -> list[Offer]:
    return [replace(offer, period=period) for period in range(size.periods) for offer in offers]


def assembled(
    suppliers: list[Supplier],
    deliveries: list[Delivery],
    offers: list[Offer],
    demands: Floats,
    holding: list[float] | None = None,
    opening: list[float] | None = None,
) -> Problem:
    """`demands` are by period and product. Deliveries and holding are the same in each period."""
    periods, products = demands.shape
    tiers = [Tiers.flat(float(cost)) for cost in holding] if holding else [FREE] * products
    return Problem(
        tuple(str(period + 1) for period in range(periods)),
        tuple(replace(supplier, name=f"S{i + 1}") for i, supplier in enumerate(suppliers)),
        tuple(Product(f"P{i + 1}", float(opening[i]) if opening else 0.0) for i in range(products)),
        tuple(sorted(offers, key=lambda offer: (offer.period, offer.supplier, offer.product))),
        tuple(tuple(map(Need, map(certain, row), tiers)) for row in demands.astype(float).tolist()),
        (tuple(deliveries),) * periods,
    )
