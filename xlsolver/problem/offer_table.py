"""The offers as columns by position, for work on hundreds of thousands at once."""

from collections.abc import Callable
from functools import cached_property, partial
from operator import attrgetter
from typing import Any
from weakref import proxy

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.flows import mean_rates
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import Floats

Positions = NDArray[np.intp]


class OfferTable:
    """Each column is made when it is first read. None may be written to."""

    def __init__(self, problem: Problem) -> None:
        self._problem: Problem = proxy(problem)
        self._offers = problem.offers
        self._columns: dict[str, Floats] = {}
        self.period, self.supplier, self.product, lead_time = (
            np.fromiter(map(attrgetter(name), self._offers), np.intp, len(self._offers))
            for name in ("period", "supplier", "product", "lead_time")
        )
        self.arrival: Positions = self.period + lead_time

    def __len__(self) -> int:
        return len(self._offers)

    def __getitem__(self, field: str) -> Floats:
        """A field of `Offer`. None is NaN."""
        if field not in self._columns:
            self._columns[field] = np.array(list(map(attrgetter(field), self._offers)), float)
        return self._columns[field]

    def of_product(self, value: Callable[[int], Any]) -> NDArray[Any]:
        return np.array([value(product) for product in range(len(self._problem.products))])[self.product]

    def of_delivery(self, value: Callable[[int, int], Any]) -> Floats:
        """From a function of the period and the supplier."""
        problem = self._problem
        keys = self.period * len(problem.suppliers) + self.supplier
        return self._by_kind(lambda offer: value(offer.period, offer.supplier), keys)

    @cached_property
    def size(self) -> Floats:
        return self.of_product(lambda product: float(self._problem.products[product].size))

    @cached_property
    def is_locked(self) -> NDArray[np.bool_]:
        return ~np.isnan(self["locked"])

    @cached_property
    def most_order(self) -> Floats:
        """Within the offer's own capacity, its articles' and its supplier's."""
        deliveries = self._problem.deliveries
        total = self.of_delivery(lambda period, supplier: deliveries[period][supplier].total_capacity)
        fitting = np.divide(total, self.size, out=np.full_like(total, np.inf), where=self.size > 0)
        return np.minimum(np.minimum(self["capacity"], self["joint_capacity"]), fitting)

    @cached_property
    def prices(self) -> Floats:
        """Four rows: the starts of the first and the last tier, the last rate and the lowest."""
        shared = np.fromiter(map(id, map(attrgetter("prices"), self._offers)), np.uint64, len(self._offers))

        def outline(offer: Offer) -> tuple[float, ...]:
            starts, rates = offer.prices.starts, offer.prices.rates
            return starts[0], starts[-1], rates[-1], min(rates)

        return self._by_kind(outline, shared).reshape(-1, 4).T

    @cached_property
    def steps(self) -> Floats:
        """Two rows: `order_step` and `smallest_order`."""
        problem = self._problem
        whole = self.of_product(lambda product: problem.products[product].whole_units)
        keys = whole, self["pack_size"], self["minimum_order"], self.prices[0]
        steps = self._by_kind(lambda offer: (problem.order_step(offer), problem.smallest_order(offer)), *keys)
        return steps.reshape(-1, 2).T

    @cached_property
    def rates(self) -> Floats:
        """Two rows: the `mean_rates`."""
        rates = np.array([self["reject_rate"], self["late_rate"]])
        if not (recourse := self.of_product(self._problem.uses_recourse)).any():
            return rates
        keys = recourse, *rates, self["reject_std_dev"], self["late_std_dev"]
        return self._by_kind(partial(mean_rates, self._problem), *keys).T

    def _by_kind(self, value: Callable[[Offer], Any], *keys: NDArray[Any]) -> Floats:
        """Asks only one of the offers that are alike in these columns."""
        kinds, first = np.zeros(len(self._offers), np.intp), np.arange(min(len(self._offers), 1))
        for column in keys:
            if (column != column[:1]).any():
                distinct, codes = np.unique(column, return_inverse=True)
                _, first, kinds = np.unique(kinds * len(distinct) + codes, True, True)
        return np.array([value(self._offers[position]) for position in first.tolist()], float)[kinds]


offer_table = once_per_problem(OfferTable)
