"""A formulation under way: what its families of constraints hand each other."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation.tiered import Tiered
from xlsolver.optimize.program import Builder, Sum, add
from xlsolver.problem.measures import Key, Measure
from xlsolver.problem.plan import Plan


class Balance(NamedTuple):
    """One product in one period. Under recourse these are expected amounts."""

    demand: float
    stock: Sum
    alternative: Sum
    surplus: Sum
    waiting: Sum
    arrivals: Sum


@dataclass
class Draft:
    context: Context
    plan: Plan
    """The plan to start from."""
    near: Sequence[Plan]
    """Plans at which expected shortfalls are to be exact."""
    model: Builder = field(default_factory=Builder)
    orders: dict[int, Tiered] = field(default_factory=dict)
    trucks: dict[tuple[int, int, int], Sum] = field(default_factory=dict)
    stock: dict[tuple[int, int], Sum] = field(default_factory=dict)
    """Less the demand that waits."""
    alternative: dict[tuple[int, int], Sum] = field(default_factory=dict)
    left_over: dict[int, Sum] = field(default_factory=dict)
    """By product: the closing stock and all surplus."""
    limit_sums: dict[int, Sum] = field(default_factory=lambda: defaultdict(dict))

    def ordered(self, position: int) -> Sum:
        return self.orders[position].amount if position in self.orders else {}

    def is_mean(self, product: int) -> bool:
        """Whether the columns of a product's stock are only means over its futures."""
        problem = self.context.problem
        return problem.stock_is_random(product) and problem.uncertain[product]

    def counts(self, measure: Measure, key: Key) -> bool:
        return key in self.context.weights[measure]

    def measure(self, measure: Measure, key: Key, expression: Sum) -> None:
        """Enter a quantity in the limits that count it."""
        for limit, weight in self.context.weights[measure].get(key, ()):
            add(self.limit_sums[limit], expression, weight)

    def name(
        self, family: str, period: int | None = None, supplier: int | None = None, product: int | None = None
    ) -> tuple[str, ...]:
        problem = self.context.problem
        keys = [family]
        if period is not None:
            keys.append(problem.periods[period])
        if supplier is not None:
            keys.append(problem.suppliers[supplier].name)
        if product is not None:
            keys.append(problem.products[product].name)
        return tuple(keys)

    def offer_name(self, family: str, position: int) -> tuple[str, ...]:
        offer = self.context.problem.offers[position]
        name = self.name(family, offer.period, offer.supplier, offer.product)
        return (*name, offer.article) if offer.article else name
