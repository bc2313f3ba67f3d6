"""What depends on the value of goods bought together: free delivery and rebates.

A value is the goods at their tiers' prices, before any rebate. Each function takes one value or many.
"""

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.terms import Delivery, Supplier
from xlsolver.problem.tiers import Floats, Tiers, leeway

_TENTH_OF_A_CENT = 0.001


def _reach(values: Floats | float) -> Floats:
    """Rounding may cost no threshold, and however large the value, a missing cent is no rounding."""
    return values + np.minimum(leeway(values), _TENTH_OF_A_CENT)


def order_cost(delivery: Delivery, values: Floats | float) -> Floats:
    """Given that there is an order."""
    if delivery.free_from == np.inf:
        return np.full_like(values, delivery.order_cost, float)
    return np.where(_reach(values) >= delivery.free_from, 0.0, delivery.order_cost)


def rebate_level(tiers: Tiers, values: Floats | float) -> NDArray[np.intp]:
    """The tier reached, counted from 0."""
    return np.searchsorted(tiers.starts[1:], _reach(values), side="right")


def rebate(tiers: Tiers | None, values: Floats | float) -> Floats:
    if tiers is None:
        return np.zeros_like(values, float)
    levels = rebate_level(tiers, values)
    return np.array(tiers.rates)[levels] * values + np.array(tiers.offsets())[levels]


def plan_rebate(supplier: Supplier, values: Floats | float) -> Floats:
    """What the plan adds to the rebate that earlier spend has earned by itself."""
    return rebate(supplier.rebate, supplier.spent + values) - rebate(supplier.rebate, supplier.spent)
