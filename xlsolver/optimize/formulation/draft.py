"""A formulation under way: what is free to change, and what its families of constraints hand each other."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation.tiered import Tiered
from xlsolver.optimize.program import ONE, Builder, Sum, add
from xlsolver.problem.limits import Key, Measure
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats


class Balance(NamedTuple):
    """One product in one period. Under recourse these are expected amounts."""

    demand: float
    stock: Sum
    alternative: Sum
    surplus: Sum
    waiting: Sum
    arrivals: Sum


@dataclass(frozen=True, eq=False)
class Part:
    """The offers that may change, within a plan that otherwise stays as it is."""

    offers: Collection[int]
    products: Sequence[int]
    """The offers' products. Their stock and alternatives may change in every period."""
    measures: dict[Measure, Floats]
    """Of the plan as it stands, like `load` and `reached`."""
    load: Floats
    reached: Floats
    """Each limit's weighted sum."""
    penalties: Floats
    """For each limit, the cost of a unit of excess, so that a plan which breaks it can be mended in steps."""


@dataclass
class Draft:
    context: Context
    plan: Plan
    """The plan to start from; outside a `Part`, the plan that holds."""
    part: Part | None
    near: Sequence[Plan]
    """Plans at which expected shortfalls are to be exact."""
    model: Builder = field(default_factory=Builder)
    orders: dict[int, Tiered] = field(default_factory=dict)
    trucks: dict[tuple[int, int, int], Sum] = field(default_factory=dict)
    stock: dict[tuple[int, int], Sum] = field(default_factory=dict)
    """Less the demand that waits."""
    alternative: dict[tuple[int, int], Sum] = field(default_factory=dict)
    choices: dict[Measure, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The yes/no columns of contracts, and of the sources and deliveries that limits count."""
    limit_sums: dict[int, Sum] = field(default_factory=lambda: defaultdict(dict))

    def ordered(self, position: int) -> Sum:
        if position in self.orders:
            return self.orders[position].amount
        return {ONE: quantity} if self.part and (quantity := float(self.plan.orders[position])) else {}

    def is_mean(self, product: int) -> bool:
        """Whether the columns of a product's stock are only means over its futures."""
        problem = self.context.problem
        return problem.stock_is_random(product) and problem.uncertain[product]

    def counts(self, measure: Measure, key: Key) -> bool:
        return key in self.context.weights[measure]

    def measure(self, measure: Measure, key: Key, expression: Sum) -> None:
        """Enter a quantity in the limits that count it, in place of its value in the plan that holds."""
        for limit, weight in self.context.weights[measure].get(key, ()):
            add(self.limit_sums[limit], expression, weight)
            if self.part:
                add(self.limit_sums[limit], {ONE: float(self.part.measures[measure][key])}, -weight)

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
