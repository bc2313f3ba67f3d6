"""What a plan earns in rebates, and how far each supplier is from the next."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.problem import charges
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Tiers


class Standing(NamedTuple):
    supplier: str
    over: str
    """Either "plan" or "order". Over an order, all figures but `earned` are of the one that is nearest."""
    period_name: str
    value: float
    """Over the plan, with what was spent before it."""
    earned: float
    next_from: float | None
    """This and the two below are None where no better tier is left."""
    next_rebate: float | None
    to_go: float | None


def rebate_standings(problem: Problem, price: Price) -> Iterator[Standing]:
    for position, supplier in enumerate(problem.suppliers):
        values = price.value[:, position].tolist()
        if supplier.rebate:
            spend, earned = supplier.spent + sum(values), float(charges.plan_rebate(supplier, sum(values)))
            yield Standing(supplier.name, "plan", "", spend, earned, *_next_tier(supplier.rebate, spend))
        orders = [
            Standing(
                supplier.name,
                "order",
                period,
                value,
                float(charges.rebate(tiers, value)),
                *_next_tier(tiers, value),
            )
            for period, row, value in zip(problem.periods, problem.deliveries, values, strict=True)
            if (tiers := row[position].rebate)
        ]
        if orders:
            nearest = min(orders, key=lambda one: (not one.value, one.to_go or math.inf, -one.value))
            yield nearest._replace(
                period_name=nearest.period_name if nearest.value else "",
                earned=sum(one.earned for one in orders),
            )


def _next_tier(tiers: Tiers, value: float) -> tuple[float | None, float | None, float | None]:
    level = int(charges.rebate_level(tiers, value))
    for start, share in zip(tiers.starts[level + 1 :], tiers.rates[level + 1 :], strict=True):
        if share > tiers.rates[level]:
            return start, share, start - value
    return None, None, None
