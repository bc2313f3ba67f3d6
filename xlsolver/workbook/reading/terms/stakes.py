"""Which products the plan is about, and roughly what each will cost."""

from collections.abc import Iterable
from functools import cached_property

from xlsolver.problem.terms import Problem
from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.schema.analyses import ACTUAL_DEMAND, WHAT_IF
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.needs import DEMAND
from xlsolver.workbook.schema.planning import LOCKED_ORDERS, OWN_PLAN, RULES


class Stakes:
    def __init__(self, tables: Tables, problem: Problem) -> None:
        self._tables, self._problem = tables, problem

    @cached_property
    def _costs(self) -> dict[int, float]:
        """By each needed product: all of its need at its lowest price."""
        problem, costs = self._problem, {}
        naming = (DEMAND, LOCKED_ORDERS, OWN_PLAN, RULES, WHAT_IF, ACTUAL_DEMAND)
        named = {row.at(PRODUCT) for table in naming for row in self._tables.rows(table)}
        for position, product in enumerate(problem.products):
            needs = [needs[position] for needs in problem.needs]
            kept = max(product.closing_stock, *(need.safety_stock for need in needs))
            quantity = sum(need.demand.mean for need in needs) + kept + product.opening_backorders
            if quantity or position in named:
                prices = (problem.offers[one].prices.rates[0] for one in problem.product_offers[position])
                costs[position] = quantity * min(prices, default=0.0)
        return costs

    @property
    def are_known(self) -> bool:
        """False where Demand itself could not be read."""
        return bool(self._costs) and DEMAND not in self._tables.unreadable

    def is_needed(self, name: Value) -> bool:
        return self._tables.names[PRODUCT].find(name) in self._costs

    def cost_of(self, names: Iterable[Value] | None) -> float | None:
        """Of these products, or of all. None where none of them is needed."""
        if names is None or not self.are_known:
            return sum(self._costs.values())
        needed = set(map(self._tables.names[PRODUCT].find, names)) & self._costs.keys()
        return sum(cost for position, cost in self._costs.items() if position in needed) if needed else None
