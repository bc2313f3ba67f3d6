"""The lines that a plan's cost is made of.

A cost of each order is declared here alone, as a rate by offer on a `Measure`. The pricing reads it from
`order_costs`, and the formulation, the upper bounds and every search read the sums in `order_rates`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlsolver.problem.measures import Measure
from xlsolver.problem.offer_table import OfferTable, offer_table
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats

DAYS_IN_A_YEAR = 365.0

Rates = Callable[[Problem, OfferTable], Floats]


class CostLine(NamedTuple):
    label: str
    by_orders: bool = False
    """Settled by the orders and trucks alone, however demand and rates turn out."""
    applies: Callable[[Problem], bool] = lambda problem: True
    measure: Measure | None = None
    """UNITS, SPEND or LINES, where each order pays `rates` on it."""
    rates: Rates | None = None
    """By offer position."""
    is_money: bool = True
    is_simulated: bool = False
    """The `rates` give its mean, and the flow of goods prices it."""


class OrderRates(NamedTuple):
    """By offer position: what an order is expected to cost, before trucks and what orders pay together."""

    units: Floats
    """For each unit."""
    spend: Floats
    """For each unit of the goods' value, which is itself part of it."""
    lines: Floats
    """For being placed."""

    def cost(self, position: int, units: float, value: float) -> float:
        return float(
            self.units[position] * units + self.spend[position] * value + self.lines[position] * (units > 0)
        )


def _on_orders(label: str, measure: Measure, rates: Rates, is_money: bool = True) -> CostLine:
    """A line that is shown only where some offer has a rate."""
    return CostLine(
        label,
        True,
        lambda problem: bool(rates(problem, offer_table(problem)).any()),
        measure,
        rates,
        is_money,
    )


def _penalty(label: str, rates: Rates) -> CostLine:
    return CostLine(label, measure=Measure.UNITS, rates=rates, is_simulated=True)


def _finance(problem: Problem, table: OfferTable) -> Floats:
    """Simple interest, against paying on delivery."""
    days = np.array([supplier.payment_days for supplier in problem.suppliers], float)
    return -problem.settings.cost_of_capital * days[table.supplier] / DAYS_IN_A_YEAR


def _has_rebates(problem: Problem) -> bool:
    by_order = any(delivery.rebate for row in problem.deliveries for delivery in row)
    return by_order or any(supplier.rebate for supplier in problem.suppliers)


COST_LINES = {
    "order": CostLine("Ordering", True),
    "purchase": CostLine(
        "Purchases", True, measure=Measure.SPEND, rates=lambda _, table: np.ones(len(table))
    ),
    "transport": CostLine("Transport", True),
    "late": _penalty("Late penalties", lambda _, table: table.rates[1] * table["late_penalty"]),
    "reject": _penalty("Reject penalties", lambda _, table: table.rates[0] * table["reject_penalty"]),
    "alternative": CostLine("Alternative purchases"),
    "holding": CostLine("Holding"),
    "contract": CostLine("Contracts", True),
    "line": _on_orders("Order lines", Measure.LINES, lambda _, table: table["line_cost"]),
    "rebate": CostLine("Rebates", True, _has_rebates),
    "backorder": CostLine(
        "Backorders", False, lambda problem: any(one.backorder_cost is not None for one in problem.products)
    ),
    "salvage": CostLine("Salvage", False, lambda problem: any(one.salvage_value for one in problem.products)),
    "emissions": CostLine(
        "Emissions",
        False,
        lambda problem: bool(problem.settings.emission_price),
        Measure.UNITS,
        lambda problem, table: problem.settings.emission_price * table["unit_emissions"],
    ),
    "duty": _on_orders("Duty", Measure.SPEND, lambda _, table: table["duty"]),
    "finance": _on_orders("Finance", Measure.SPEND, _finance),
    "weighting": _on_orders("Weighting", Measure.SPEND, lambda _, table: table["weighting"], is_money=False),
}


@once_per_problem
def cost_kinds(problem: Problem) -> tuple[str, ...]:
    return tuple(kind for kind, line in COST_LINES.items() if line.applies(problem))


@once_per_problem
def order_costs(problem: Problem) -> dict[str, tuple[Measure, Floats]]:
    """The lines that orders pay by themselves, each with its measure and its rates by offer position."""
    lines = ((kind, COST_LINES[kind]) for kind in cost_kinds(problem))
    return {
        kind: (line.measure, rates)
        for kind, line in lines
        if line.measure and line.rates and (rates := line.rates(problem, offer_table(problem))).any()
    }


@once_per_problem
def order_rates(problem: Problem) -> OrderRates:
    declared, nothing = order_costs(problem).values(), np.zeros(len(problem.offers))
    return OrderRates(
        *(
            sum((rates for measure, rates in declared if measure is wanted), nothing)
            for wanted in (Measure.UNITS, Measure.SPEND, Measure.LINES)
        )
    )


def money_total(costs: dict[str, float]) -> float:
    """Without the lines that only steer the choice."""
    return sum(cost for kind, cost in costs.items() if COST_LINES[kind].is_money)
