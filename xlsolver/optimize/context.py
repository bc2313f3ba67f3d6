"""A problem with what every formulation and search of it needs, worked out once."""

from functools import cached_property

import numpy as np

from xlsolver.optimize.upper_bounds import upper_bounds
from xlsolver.problem.limits import Measure, counted_by, limits
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats

_USUAL_MARKUP = 4.0


class Context:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.upper_bounds = upper_bounds(problem)
        self.limits = limits(problem)
        self.weights = counted_by(problem)
        self.most = np.array([limit.most for limit in self.limits])

    @cached_property
    def has_curves(self) -> bool:
        """Whether the formulation gets more exact when it is built near a plan."""
        problem = self.problem
        return any(
            problem.uses_recourse(i) and problem.uncertain[i] and not problem.stock_is_random(i)
            for i in range(len(problem.products))
        )

    @cached_property
    def has_random_stock(self) -> bool:
        """The formulation is then only a relaxation, and simulation must have the last word on a plan."""
        return any(map(self.problem.stock_is_random, range(len(self.problem.products))))

    @cached_property
    def unit_worths(self) -> list[float]:
        """By product: roughly what a unit costs to get. It sets the scale of penalties and steps."""
        problem = self.problem
        worths = []
        for product, positions in enumerate(problem.product_offers):
            prices = [max(problem.offers[i].prices.rates) for i in positions]
            holding = max(max(needs[product].holding.rates) for needs in problem.needs)
            worths.append(max(sum(prices) / max(len(prices), 1), holding) or 1.0)
        return worths

    @cached_property
    def fixed_worth(self) -> float:
        """Roughly what one more delivery costs."""
        costs = [
            delivery.order_cost + min((truck.costs.rates[0] for truck in delivery.trucks), default=0.0)
            for row in self.problem.deliveries
            for delivery in row
        ]
        return sum(costs) / max(len(costs), 1)

    @cached_property
    def limit_worths(self) -> Floats:
        """By limit: roughly what it costs to lower its sum by one."""
        problem, unit = self.problem, max(self.unit_worths, default=1.0)
        demand = sum(need.demand.mean for needs in problem.needs for need in needs)
        contract = max((supplier.contract_cost for supplier in problem.suppliers), default=0.0)
        supplier = unit * demand / 100 + self.fixed_worth + contract + 1.0
        worths = {Measure.SPEND: 1.0} | dict.fromkeys(
            (Measure.CONTRACT, Measure.SOURCED, Measure.IN_GROUP), supplier
        )
        found = []
        for limit in self.limits:
            measure, keys = next(
                ((one, keys) for one, keys in limit.weights.items() if keys), (Measure.SPEND, {})
            )
            weight = max(map(abs, keys.values()), default=0.0) or 1.0
            per_unit = unit if limit.product is None else self.unit_worths[limit.product]
            found.append(worths.get(measure, per_unit) / weight)
        return np.array(found) * self._scarcity

    @property
    def _scarcity(self) -> float:
        """Where doing without costs many times the price, keeping a limit costs that much more too."""
        markups = [
            max(row[product].alternative_cost or 0.0 for row in self.problem.needs) / worth
            for product, worth in enumerate(self.unit_worths)
        ]
        return max(float(np.median([one for one in markups if one] or [0.0])) - _USUAL_MARKUP, 1.0)
