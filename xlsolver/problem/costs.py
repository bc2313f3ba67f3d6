"""The lines that a plan's cost is made of."""

from collections.abc import Callable
from typing import NamedTuple

from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Problem


class CostLine(NamedTuple):
    label: str
    by_orders: bool = False
    """Settled by the orders and trucks alone, however demand and rates turn out."""
    applies: Callable[[Problem], bool] = lambda problem: True


def _has_rebates(problem: Problem) -> bool:
    by_order = any(delivery.rebate for row in problem.deliveries for delivery in row)
    return by_order or any(supplier.rebate for supplier in problem.suppliers)


COST_LINES = {
    "order": CostLine("Ordering", True),
    "purchase": CostLine("Purchases", True),
    "transport": CostLine("Transport", True),
    "late": CostLine("Late penalties"),
    "reject": CostLine("Reject penalties"),
    "alternative": CostLine("Alternative purchases"),
    "holding": CostLine("Holding"),
    "contract": CostLine("Contracts", True),
    "line": CostLine("Order lines", True, lambda problem: bool(offer_table(problem)["line_cost"].any())),
    "rebate": CostLine("Rebates", True, _has_rebates),
    "backorder": CostLine(
        "Backorders", False, lambda problem: any(one.backorder_cost is not None for one in problem.products)
    ),
    "salvage": CostLine("Salvage", False, lambda problem: any(one.salvage_value for one in problem.products)),
    "emissions": CostLine("Emissions", False, lambda problem: bool(problem.settings.emission_price)),
}


@once_per_problem
def cost_kinds(problem: Problem) -> tuple[str, ...]:
    return tuple(kind for kind, line in COST_LINES.items() if line.applies(problem))
