"""Which terms the search knows. A problem with any other goes to HiGHS whole."""

from xlsolver.optimize.context import Context
from xlsolver.problem.costs import COST_LINES, cost_kinds
from xlsolver.problem.measures import Measure
from xlsolver.problem.terms import Problem

_COSTS = {"order", "transport", "contract", "rebate", "alternative", "holding", "backorder", "salvage"}
"""Beside all those that are declared as rates on an order's measure."""
_MEASURES = {
    *(Measure.UNITS, Measure.SPEND, Measure.LINES, Measure.STOCK, Measure.ALTERNATIVE, Measure.WAITING),
    *(Measure.ORDERING, Measure.DELIVERY_COST, Measure.TRUCK_EMISSIONS),
    *(Measure.SUPPLIED, Measure.CONTRACT, Measure.SOURCED, Measure.IN_GROUP),
}


def unknown_terms(context: Context) -> list[str]:
    problem = context.problem
    return [
        *(kind for kind in cost_kinds(problem) if kind not in _COSTS and not COST_LINES[kind].measure),
        *sorted({one.name for limit in context.limits for one in limit.weights if one not in _MEASURES}),
    ]


def is_one_sale(problem: Problem) -> bool:
    """Whether each product only has to have so many goods, as the relaxation by supplier assumes."""
    return len(problem.periods) == 1 and not any(
        problem.uses_recourse(number)
        or product.shelf_life
        or (need.alternative_cost is not None and need.alternative_cost < product.salvage_value)
        for number, (product, need) in enumerate(zip(problem.products, problem.needs[0], strict=True))
    )
