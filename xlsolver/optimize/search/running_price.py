"""A plan whose price is kept up to date through small changes, each of which can be taken back.

It applies the pricing's own functions to what changed. No plan leaves the search on its word alone.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import Part
from xlsolver.problem.breaches import flow_breaches
from xlsolver.problem.fleet import Fleet, fleet
from xlsolver.problem.flows import expect
from xlsolver.problem.limits import Key, Measure
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE, Floats

_MARGIN = 2.0
"""Standard errors by which a sampled amount must clear its term, so that it holds on fresh draws too."""
BREACH = 1000.0
"""A broken term weighs this many times what it would usually cost to keep."""


class _KeptDraws:
    """The search prices the same orders many times, so it keeps their draws."""

    def __init__(self, problem: Problem) -> None:
        cells = len(problem.periods) * len(problem.products)
        self.count = min(max(200_000 // max(cells, 1), 300), 4_000) if any(problem.uncertain) else 1
        draws = RandomDraws(problem, self.count, Purpose.SEARCH)
        self.demand = lru_cache(maxsize=2_000)(draws.demand)
        self.rates = lru_cache(maxsize=10_000)(draws.rates)


class RunningPrice:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.problem = problem = context.problem
        self.plan = Plan.empty(problem)
        periods, suppliers, products = len(problem.periods), len(problem.suppliers), len(problem.products)
        by_delivery = (Measure.ORDERING, Measure.DELIVERY_COST, Measure.TRUCK_EMISSIONS)
        self.measures: dict[Measure, Floats] = {
            Measure.UNITS: self.plan.orders,
            Measure.SPEND: np.zeros(len(problem.offers)),
            Measure.STOCK: np.zeros((periods, products)),
            Measure.ALTERNATIVE: np.zeros((periods, products)),
            Measure.SUPPLIED: np.zeros(suppliers),
            Measure.CONTRACT: np.zeros(suppliers),
            Measure.SOURCED: np.zeros((suppliers, products)),
            **{measure: np.zeros((periods, suppliers)) for measure in by_delivery},
        }
        self.load = np.zeros((periods, suppliers))
        self.reached = np.zeros(len(context.limits))
        self.penalties = BREACH * context.limit_worths
        self.orders_in = np.zeros((periods, suppliers))
        self.orders_from = np.zeros((suppliers, products))
        self._product_costs, self._product_misses = np.zeros(products), np.zeros(products)
        self._contract_costs = np.array([supplier.contract_cost for supplier in problem.suppliers])
        self._order_costs = np.zeros(products)
        self._draws: Any = _KeptDraws(problem)
        self._is_priced = False
        self._fleets: dict[tuple[int, int], Fleet] = {}
        self._journal: list[tuple[Floats, Any, Any]] = []

    @property
    def cost(self) -> float:
        return float(
            self._product_costs.sum()
            + self._order_costs.sum()
            + self.measures[Measure.DELIVERY_COST].sum()
            + self.measures[Measure.TRUCK_EMISSIONS].sum() * self.problem.settings.emission_price
            + self.measures[Measure.CONTRACT] @ self._contract_costs
        )

    @property
    def excess(self) -> Floats:
        excess = self.reached - self.context.most
        return np.where(excess > 5 * TOLERANCE, excess, 0.0)

    @property
    def penalty(self) -> float:
        """0 for a plan that keeps to every term. The smallest breach weighs like a whole unit."""
        excess = self.excess
        return float(self.penalties @ (excess + (excess > 0)) + self._product_misses.sum())

    @property
    def merit(self) -> float:
        return self.cost + self.penalty

    def products_in_breach(self) -> list[int]:
        return np.flatnonzero(self._product_misses).tolist()

    def keep(self) -> None:
        self._journal.clear()

    def mark(self) -> int:
        return len(self._journal)

    def take_back(self, mark: int = 0) -> None:
        while len(self._journal) > mark:
            array, key, before = self._journal.pop()
            array[key] = before

    def fleet(self, period: int, supplier: int, more: float = 0.0) -> Fleet:
        """Good for the delivery's load and this much more."""
        known, load = self._fleets.get((period, supplier)), self.load[period, supplier] + more
        if known is None or known.most_load < load:
            trucks = self.problem.deliveries[period][supplier].trucks
            known = self._fleets[period, supplier] = fleet(
                trucks, 2 * load, self.problem.settings.emission_price
            )
        return known

    def part(self, offers: set[int]) -> Part:
        products = sorted({self.problem.offers[i].product for i in offers})
        return Part(offers, products, self.measures, self.load, self.reached, self.penalties)

    def differing(self, plan: Plan) -> list[int]:
        """The products that another plan treats differently."""
        products = {self.problem.offers[i].product for i in np.flatnonzero(plan.orders != self.plan.orders)}
        flows = (plan.stock != self.plan.stock) | (plan.alternative != self.plan.alternative)
        return sorted(products.union(np.flatnonzero(flows.any(axis=0)).tolist()))

    def adopt(self, plan: Plan, products: Sequence[int] | None = None) -> None:
        """Take over a plan, or some of its products."""
        if products is None:
            products = self.differing(plan) if self._is_priced else range(len(self.problem.products))
            self._is_priced = True
        for product in products:
            positions = self.problem.product_offers[product]
            self.order(dict(zip(positions, plan.orders[positions].tolist(), strict=True)))
            self.store(product, plan.stock[:, product], plan.alternative[:, product])

    def adopt_trucks(self, plan: Plan) -> None:
        """After `adopt`: a solver may know better than the cheapest trucks, as under an emission cap."""
        for period, supplier in np.argwhere((plan.trucks != self.plan.trucks).any(axis=2)).tolist():
            trucks, booking = self.problem.deliveries[period][supplier].trucks, plan.trucks[period, supplier]
            room = sum(truck.capacity * count for truck, count in zip(trucks, booking, strict=False))
            if room >= self.load[period, supplier] - TOLERANCE:
                self._book(period, supplier, booking[: len(trucks)])

    def order(self, quantities: Mapping[int, float]) -> None:
        """Change orders and book the cheapest trucks. Their products' `store` must follow."""
        for position, quantity in quantities.items():
            before = float(self.plan.orders[position])
            if quantity == before:
                continue
            offer = self.problem.offers[position]
            delivery, source = (offer.period, offer.supplier), (offer.supplier, offer.product)
            spend = offer.prices.total(quantity)
            emitted = self.problem.settings.emission_price * offer.unit_emissions * (quantity - before)
            self._add(
                self._order_costs, offer.product, spend - self.measures[Measure.SPEND][position] + emitted
            )
            self._measure(Measure.UNITS, position, quantity)
            self._measure(Measure.SPEND, position, spend)
            supplied = self.measures[Measure.SUPPLIED][offer.supplier]
            self._measure(Measure.SUPPLIED, offer.supplier, supplied + quantity - before)
            self._add(self.load, delivery, (quantity - before) * self.problem.products[offer.product].size)
            if placed := int(quantity > 0) - int(before > 0):
                self._add(self.orders_in, delivery, placed)
                self._add(self.orders_from, source, placed)
                self._measure(Measure.ORDERING, delivery, float(self.orders_in[delivery] > 0))
                if self._measure(Measure.SOURCED, source, float(self.orders_from[source] > 0)):
                    self._measure(
                        Measure.CONTRACT, offer.supplier, float(self.orders_from[offer.supplier].any())
                    )
            self._book(*delivery, self.fleet(*delivery).booking(self.load[delivery]))

    def vacate(self, product: int, periods: range) -> None:
        """Leave a product's room in a shared warehouse to others until its next `store`."""
        for period in periods:
            self._measure(Measure.STOCK, (period, product), 0.0)

    def store(self, product: int, stock: Floats, alternative: Floats) -> None:
        """Set a product's stock and alternatives, and price its flow of goods."""
        column = (slice(None), product)
        for array, values in ((self.plan.stock, stock), (self.plan.alternative, alternative)):
            self._journal.append((array, column, array[column].copy()))
            array[column] = values
        expected = expect(self.problem, self.plan, product, self._draws)
        flow, margin = expected.flow, _MARGIN * expected.stock_error
        missed = sum(1.0 + size for _, size in flow_breaches(self.problem, product, flow, -margin))
        self._set(self._product_costs, product, sum(expected.costs.values()))
        self._set(self._product_misses, product, missed * BREACH * self.context.unit_worths[product])
        for measure, amounts in (
            (Measure.STOCK, flow.stock + margin),
            (Measure.ALTERNATIVE, flow.alternative + _MARGIN * expected.alternative_error),
        ):
            for period, amount in enumerate(amounts.tolist()):
                self._measure(measure, (period, product), amount)

    def _book(self, period: int, supplier: int, booking: Floats) -> None:
        delivery = self.problem.deliveries[period][supplier]
        cost, emissions = delivery.order_cost * (self.orders_in[period, supplier] > 0), 0.0
        for kind, (truck, count) in enumerate(zip(delivery.trucks, booking.tolist(), strict=True)):
            self._set(self.plan.trucks, (period, supplier, kind), count)
            cost += truck.costs.total(count)
            emissions += truck.truck_emissions * count
        self._measure(Measure.DELIVERY_COST, (period, supplier), cost)
        self._measure(Measure.TRUCK_EMISSIONS, (period, supplier), emissions)

    def _measure(self, measure: Measure, key: Key, value: float) -> bool:
        array = self.measures[measure]
        if not (change := value - array[key]):
            return False
        self._set(array, key, value)
        for limit, weight in self.context.weights[measure].get(key, ()):
            self._add(self.reached, limit, weight * change)
        return True

    def _add(self, array: Floats, key: Any, change: float) -> None:
        self._set(array, key, array[key] + change)

    def _set(self, array: Floats, key: Any, value: float) -> None:
        self._journal.append((array, key, array[key]))
        array[key] = value
