"""The terms that can leave no plan: where each is kept, its value once lifted, and its words."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from xlsolver.optimize.conflicts.phrases import counted
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Settings
from xlsolver.problem.wording import amount, money


class Term(NamedTuple):
    owner: type
    lifted: Any
    """Or a function that gives it from the value."""
    clause: str
    """Empty where the term is a limit that brings its own words."""
    shown: Callable[[Any], str] = amount
    is_circumstance: bool = False
    """Lifting a restriction never takes a plan away, so restrictions that leave no plan by themselves are
    a true cause. Lifting a circumstance, such as a lead time, can go either way."""
    in_brief: str = ""
    """For many products or suppliers at once."""
    spans: tuple[str, ...] = ()
    """The keys of a `Fact` over which it is lifted as one."""

    @property
    def is_by_product(self) -> bool:
        return self.owner in (Offer, Need, Product)

    def lift(self, value: Any) -> Any:
        return self.lifted(value) if callable(self.lifted) else self.lifted


def _periods(count: int) -> str:
    return counted(count, "period")


# By field, in the order of telling.
TERMS = {
    "alternative_cost": Term(
        Need,
        lambda cost: cost or 0.0,
        "{product} needs {amounts}, and there is no alternative cost",
        in_brief="The demand for {} has no alternative cost.",
    ),
    "safety_stock": Term(Need, 0.0, "{product} has a safety stock of {amounts}"),
    "closing_stock": Term(Product, 0.0, "{product} has a closing stock of {amounts}"),
    # With none at all, recourse would allow no shortage, which is stricter.
    "service_level": Term(Product, lambda level: min(level, 1e-9), ""),
    "emission_cap": Term(Settings, math.inf, ""),
    "locked": Term(
        Offer,
        None,
        "the order of {product} from {supplier} is locked at {amounts}",
        in_brief="The locked orders of {}.",
    ),
    "capacity": Term(Offer, math.inf, "{supplier} has a capacity for {product} of {amounts}"),
    "joint_capacity": Term(
        Offer,
        math.inf,
        "{supplier} has a capacity for all articles of {product} of {amounts}",
        in_brief="The capacity of {}.",
        spans=("article",),
    ),
    "total_capacity": Term(Delivery, math.inf, "{supplier} has a total capacity of {amounts}"),
    "minimum_order": Term(Offer, 0.0, "{supplier} has a minimum order for {product} of {amounts}"),
    "prices": Term(
        Offer,
        lambda prices: replace(prices, starts=(0.0, *prices.starts[1:])) if prices.starts[0] > 1 else prices,
        "the prices of {supplier} for {product} start at a quantity of {amounts}",
        lambda prices: amount(prices.starts[0]),
        in_brief="The first price tiers of {}.",
    ),
    "pack_size": Term(Offer, 0.0, "{supplier} sells {product} in packs of {amounts}"),
    "minimum_order_value": Term(Delivery, 0.0, "{supplier} has a minimum order value of {amounts}", money),
    "warehouse_capacity": Term(Need, math.inf, "the warehouse capacity for {product} is {amounts}"),
    "shared_capacity": Term(Problem, math.inf, "the shared warehouse has a room of {amounts}"),
    "lead_time": Term(
        Offer,
        0,
        "{supplier} has a lead time of {amounts} for {product}",
        _periods,
        is_circumstance=True,
        spans=("period",),
    ),
    "shelf_life": Term(Product, None, "{product} has a shelf life of {amounts}", _periods, True),
    "opening_stock": Term(Product, 0.0, "{product} has an opening stock of {amounts}", is_circumstance=True),
    "opening_backorders": Term(
        Product, 0.0, "{product} starts with {amounts} on backorder", is_circumstance=True
    ),
    "on_order": Term(
        Need,
        0.0,
        "{product} is on order: {amounts}",
        is_circumstance=True,
        in_brief="The goods on order of {}.",
    ),
    "whole_units": Term(Product, False, "{product} comes in whole units", is_circumstance=True),
}
