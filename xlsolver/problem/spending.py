"""What orders cost, and how near they come to each limit, where their quantities differ from draw to draw.

Draws are the last axis of every array. A search puts its variants on an axis before it.
"""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem import charges
from xlsolver.problem.costs import order_costs
from xlsolver.problem.fleet import Fleet, fleet
from xlsolver.problem.limits import limits
from xlsolver.problem.measures import Key, Limit, Measure
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats, leeway

MOST_OFTEN = 0.05
"""The share of futures in which a budget, a share or another limit on orders may be broken."""

_OF_GOODS = (Measure.STOCK, Measure.ALTERNATIVE, Measure.WAITING)
SIGNED_AHEAD = {Measure.CONTRACT, Measure.SOURCED, Measure.IN_GROUP}


def is_on_orders(limit: Limit) -> bool:
    """The others count stock or shortages, and hold for their averages."""
    return limit.weights.keys().isdisjoint(_OF_GOODS)


def must_mostly_hold(limit: Limit) -> bool:
    """A minimum order value need not, since what an order lacks of it is paid for."""
    return is_on_orders(limit) and Measure.ORDERING not in limit.weights


def is_broken(limit: Limit, sums: Floats) -> NDArray[np.bool_]:
    return sums > limit.most + leeway(limit.most)


class Volume(NamedTuple):
    """Goods bought together: in one delivery, or from one supplier."""

    value: Any = 0.0
    units: Any = 0.0
    load: Any = 0.0

    def plus(self, other: Self) -> "Volume":
        return Volume(self.value + other.value, self.units + other.units, self.load + other.load)

    def less(self, other: Self) -> "Volume":
        return Volume(self.value - other.value, self.units - other.units, self.load - other.load)

    @property
    def is_ordered(self) -> Any:
        return self.units > leeway(0.0)


@dataclass(frozen=True)
class InGroup:
    """The key of what one supplier gets of one group of products."""

    supplier: int
    group: int


VolumeKey = Key | InGroup


def add_volumes(volumes: dict[VolumeKey, Volume], more: Mapping[VolumeKey, Volume]) -> None:
    for key, volume in more.items():
        volumes[key] = volumes[key].plus(volume) if key in volumes else volume


@once_per_problem
def _weights(problem: Problem) -> dict[tuple[Measure, Key], list[tuple[int, float]]]:
    """For each thing measured, the limits that count it and its weight there."""
    found = defaultdict(list)
    for position, limit in enumerate(limits(problem)):
        for measure, keys in limit.weights.items():
            for key, weight in keys.items():
                found[measure, key].append((position, weight))
    return dict(found)


def fleet_for(problem: Problem, period: int, supplier: int, load: Floats) -> Fleet:
    return fleet(problem.deliveries[period][supplier].trucks, np.max(load), problem.settings.emission_price)


class Spending:
    """`add` the orders of each product; `settled` then has what they pay together as well."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs: dict[str, Any] = defaultdict(float)
        self.sums: dict[int, Any] = defaultdict(float)
        """By position in `limits`."""
        self.volumes: dict[VolumeKey, Volume] = {}
        """By period and supplier, by supplier, and by supplier and group where a rule counts that."""
        self._weights = _weights(problem)

    def add(self, product: int, quantities: Mapping[int, Floats]) -> None:
        problem, bought = self.problem, dict[VolumeKey, Volume]()
        for position, units in quantities.items():
            offer = problem.offers[position]
            line = Volume(offer.prices.totals(units), units, units * problem.products[product].size)
            own = {Measure.UNITS: units, Measure.SPEND: line.value, Measure.LINES: line.is_ordered}
            for measure, amounts in own.items():
                self.count(measure, position, amounts)
            for kind, (measure, rates) in order_costs(problem).items():
                self.pay(kind, rates[position] * own[measure])
            if rate := offer.unit_emissions * problem.settings.emission_price:
                self.pay("emissions", rate * units)
            add_volumes(bought, {(offer.period, offer.supplier): line, offer.supplier: line})
        add_volumes(self.volumes, bought)
        for key, volume in bought.items():
            if isinstance(key, int):
                self.count(Measure.SOURCED, (key, product), volume.is_ordered)
                if (Measure.IN_GROUP, (key, group := problem.group_of[product])) in self._weights:
                    add_volumes(self.volumes, {InGroup(key, group): volume})

    def count_goods(self, product: int, flow: Flow, variants: int = 1) -> None:
        """Their means, for the limits on stock and shortages."""
        for measure, amounts in zip(_OF_GOODS, (flow.stock, flow.alternative, flow.waiting), strict=True):
            if periods := [t for t in range(len(amounts)) if (measure, (t, product)) in self._weights]:
                means = amounts.reshape(len(amounts), variants, -1).mean(axis=2, keepdims=True)
                for period in periods:
                    self.count(measure, (period, product), means[period])

    def include(self, other: Self) -> None:
        add_volumes(self.volumes, other.volumes)
        for kind, cost in other.costs.items():
            self.pay(kind, cost)
        for limit, amounts in other.sums.items():
            self.sums[limit] = self.sums[limit] + amounts

    def settled(self, others: Mapping[VolumeKey, Volume] | None = None) -> Self:
        """Beside the volumes of `others`, these orders pay only what they add to the charges."""
        settled = copy(self)
        settled.costs, settled.sums = copy(self.costs), copy(self.sums)
        for key, volume in self.volumes.items():
            if others and key in others:
                settled._charge(key, others[key], -1.0)
                volume = volume.plus(others[key])
            settled._charge(key, volume, 1.0)
        return settled

    def pay(self, kind: str, cost: Any) -> None:
        self.costs[kind] = self.costs[kind] + cost

    def count(self, measure: Measure, key: Key, amounts: Any, sign: float = 1.0) -> None:
        for limit, weight in self._weights.get((measure, key), ()):
            # Against "at most", a supplier counts even in a future in which it gets no order.
            counted = _ever(amounts) if weight > 0 and measure in SIGNED_AHEAD else amounts
            self.sums[limit] = self.sums[limit] + sign * weight * counted

    def _charge(self, key: VolumeKey, volume: Volume, sign: float) -> None:
        if isinstance(key, int):
            self._charge_supplier(key, volume, sign)
        elif isinstance(key, InGroup):
            self.count(Measure.IN_GROUP, (key.supplier, key.group), volume.is_ordered, sign)
        else:
            self._charge_delivery(*key, volume, sign)

    def _charge_supplier(self, supplier: int, volume: Volume, sign: float) -> None:
        terms = self.problem.suppliers[supplier]
        self.pay("contract", sign * terms.contract_cost * _ever(volume.is_ordered))
        if terms.rebate:
            self.pay("rebate", -sign * charges.plan_rebate(terms, volume.value))
        self.count(Measure.SUPPLIED, supplier, volume.units, sign)
        self.count(Measure.CONTRACT, supplier, volume.is_ordered, sign)

    def _charge_delivery(self, period: int, supplier: int, volume: Volume, sign: float) -> None:
        problem, key, is_ordered = self.problem, (period, supplier), volume.is_ordered
        terms = problem.deliveries[period][supplier]
        cost = charges.order_cost(terms, volume.value)
        if terms.minimum_order_value:
            cost = cost + np.maximum(terms.minimum_order_value - volume.value, 0.0)
        cost = cost * is_ordered
        self.pay("order", sign * cost)
        if terms.rebate:
            self.pay("rebate", -sign * charges.rebate(terms.rebate, volume.value))
        if terms.trucks:
            trucks = fleet_for(problem, period, supplier, volume.load)
            booking = trucks.choice(volume.load)
            emitted = trucks.bookings @ [truck.truck_emissions for truck in terms.trucks]
            transport = (trucks.costs - problem.settings.emission_price * emitted)[booking]
            self.pay("transport", sign * transport)
            cost = cost + transport
            if emitted.any():
                self.pay("emissions", sign * problem.settings.emission_price * emitted[booking])
                self.count(Measure.TRUCK_EMISSIONS, key, emitted[booking], sign)
        self.count(Measure.ORDERING, key, is_ordered, sign)
        self.count(Measure.DELIVERY_COST, key, cost, sign)


def _ever(is_ordered: Any) -> Any:
    return is_ordered.any(axis=-1, keepdims=True)
