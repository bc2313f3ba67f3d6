"""The one price of purchases, for any set of offers and many sets of quantities at once.

An `Account` prices each order by itself, and its `Pools` what orders pay or count for together. Every array
has offers or pools on its first axis. Further axes are the caller's: plans that are tried, or draws.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem import charges
from xlsolver.problem.costs import COST_LINES, order_costs
from xlsolver.problem.fleet import fleet
from xlsolver.problem.measures import Index, Measure, Measures, RowSums, ever, shape_of
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.terms import Delivery, Problem
from xlsolver.problem.tiers import Floats, TierTable, leeway


class Volume(NamedTuple):
    """Goods bought together."""

    units: Any = 0.0
    value: Any = 0.0
    load: Any = 0.0

    def plus(self, other: Self) -> "Volume":
        return Volume(self.units + other.units, self.value + other.value, self.load + other.load)

    def less(self, other: Self) -> "Volume":
        return Volume(self.units - other.units, self.value - other.value, self.load - other.load)

    @property
    def is_ordered(self) -> Any:
        return self.units > leeway(0.0)


Volumes = dict[Measure, Volume]
"""By kind of pool, named after the yes/no measure of its having any order."""

POOLS = (Measure.ORDERING, Measure.CONTRACT, Measure.SOURCED, Measure.IN_GROUP)


class Bill(NamedTuple):
    costs: dict[str, Any]
    """By cost line. Lines that cannot arise are left out."""
    measures: Measures
    """In the order of the account's or the pools' `keys`."""

    def plus(self, other: Self) -> "Bill":
        more = {kind: self.costs.get(kind, 0.0) + cost for kind, cost in other.costs.items()}
        return Bill(self.costs | more, self.measures | other.measures)

    @property
    def total(self) -> Any:
        return sum(self.costs.values())


class Pools:
    """Deliveries, suppliers, and a supplier's part in a product or in a group.

    With `by_draw`, the last axis holds futures of one plan. A contract is then paid if any of them uses it,
    and an order is topped up to its minimum value.
    """

    def __init__(self, problem: Problem, keys: dict[Measure, Index], by_draw: bool = False) -> None:
        self.keys = keys | dict.fromkeys(
            (Measure.DELIVERY_COST, Measure.TRUCK_EMISSIONS), keys[Measure.ORDERING]
        )
        self.keys[Measure.SUPPLIED] = keys[Measure.CONTRACT]
        self.emission_price = problem.settings.emission_price
        """The one at which trucks are chosen."""
        self._problem, self._by_draw = problem, by_draw
        self._suppliers = [problem.suppliers[supplier] for supplier in keys[Measure.CONTRACT][0].tolist()]
        alike: dict[Delivery, list[int]] = defaultdict(list)
        for place, (period, supplier) in enumerate(zip(*keys[Measure.ORDERING], strict=True)):
            alike[problem.deliveries[period][supplier]].append(place)
        self.deliveries: dict[Delivery, Any] = (
            dict(alike) if len(alike) > 1 else dict.fromkeys(alike, slice(None))
        )
        """The places of those with the same terms, which are priced together."""

    def bill(self, volumes: Volumes, trucks: Floats | None = None) -> Bill:
        """`trucks` are by delivery and type. Without them, the cheapest are hired."""
        measures = {pool: volumes[pool].is_ordered.astype(float) for pool in POOLS}
        supplied, contracts = volumes[Measure.CONTRACT], measures[Measure.CONTRACT]
        fees, rebates = self._charges(volumes[Measure.ORDERING].value, measures[Measure.ORDERING])
        transport, emitted = self._trucks(volumes[Measure.ORDERING].load, trucks)
        for supplier, value in zip(self._suppliers, supplied.value, strict=True):
            if supplier.rebate:
                rebates = rebates + charges.plan_rebate(supplier, value)
        contract_costs = np.array([supplier.contract_cost for supplier in self._suppliers], float)
        costs = {
            "order": fees.sum(axis=0),
            "contract": _weighed(contract_costs, ever(contracts) if self._by_draw else contracts),
            "rebate": -rebates,
        }
        if self._problem.truck_types:
            costs["transport"] = transport.sum(axis=0)
            costs["emissions"] = self._problem.settings.emission_price * emitted.sum(axis=0)
            fees += transport
        measures |= {
            Measure.DELIVERY_COST: fees,
            Measure.TRUCK_EMISSIONS: emitted,
            Measure.SUPPLIED: supplied.units,
        }
        return Bill(costs, measures)

    def cheapest_trucks(self, loads: Floats) -> Floats:
        """With the truck types as the last axis."""
        booked = np.zeros((*loads.shape, self._problem.truck_types))
        for terms, places in self.deliveries.items():
            if terms.trucks:
                options = fleet(terms.trucks, loads[places].max(), self.emission_price)
                booked[places, ..., : len(terms.trucks)] = options.booking(loads[places])
        return booked

    def truck_costs(self, trucks: Floats) -> Floats:
        """By truck type too."""
        costs = np.zeros_like(trucks)
        for terms, places in self.deliveries.items():
            for kind, truck in enumerate(terms.trucks):
                costs[places, ..., kind] = truck.costs.totals(trucks[places, ..., kind])
        return costs

    def _charges(self, values: Floats, is_ordered: Floats) -> tuple[Floats, Any]:
        """The order cost by delivery, and all their rebates together."""
        fees, rebates = np.empty(is_ordered.shape), np.zeros(is_ordered.shape[1:])
        for terms, places in self.deliveries.items():
            fee = charges.order_cost(terms, value := values[places])
            if self._by_draw and terms.minimum_order_value:
                fee += np.maximum(terms.minimum_order_value - value, 0.0)
            fees[places] = fee
            if terms.rebate:
                rebates += charges.rebate(terms.rebate, value).sum(axis=0)
        fees *= is_ordered
        return fees, rebates

    def _trucks(self, loads: Floats, booked: Floats | None) -> tuple[Floats, Floats]:
        """Cost and emissions by delivery."""
        costs, emitted = np.zeros(loads.shape), np.zeros(loads.shape)
        for terms, places in self.deliveries.items():
            if terms.trucks and booked is None:
                options = fleet(terms.trucks, loads[places].max(), self.emission_price)
                chosen = options.choice(loads[places])
                costs[places], emitted[places] = options.fares[chosen], options.emissions[chosen]
            elif booked is not None:
                for kind, truck in enumerate(terms.trucks):
                    emitted[places] += truck.truck_emissions * booked[places, ..., kind]
        return costs if booked is None else self.truck_costs(booked).sum(axis=-1), emitted


class Account:
    """The orders of some offers. With `at_means`, its bills also hold their expected penalties."""

    def __init__(self, problem: Problem, positions: Iterable[int], *, at_means: bool = False) -> None:
        table, self._problem = offer_table(problem), problem
        self.positions: NDArray[np.intp] = np.fromiter(positions, np.intp)
        self._prices = TierTable([problem.offers[i].prices for i in self.positions.tolist()])
        self._sizes = table.size[self.positions]
        self._rates = {
            kind: (measure, rates[self.positions])
            for kind, (measure, rates) in order_costs(problem).items()
            if at_means or not COST_LINES[kind].is_simulated
        }
        period, supplier, product = (
            one[self.positions] for one in (table.period, table.supplier, table.product)
        )
        group = (
            np.asarray(problem.group_of, np.intp)[product] if problem.groups else np.full_like(product, -1)
        )
        members = (period, supplier), (supplier,), (supplier, product), (supplier, group)
        self.pool_keys: dict[Measure, Index] = {}
        self.pooling: dict[Measure, RowSums] = {}
        for pool, index in zip(POOLS, members, strict=True):
            self.pool_keys[pool], self.pooling[pool] = _pooled(index, shape_of(problem, pool))

    @cached_property
    def pools(self) -> Pools:
        return Pools(self._problem, self.pool_keys)

    @property
    def own_keys(self) -> dict[Measure, Index]:
        return dict.fromkeys((Measure.UNITS, Measure.SPEND, Measure.LINES), (self.positions,))

    @property
    def keys(self) -> dict[Measure, Index]:
        """Where each measure of a `bill` stands among those of a whole plan."""
        return self.own_keys | self.pools.keys

    def values(self, orders: Floats) -> Floats:
        return self._prices.totals(orders)

    def own_bill(self, orders: Floats, values: Floats | None = None) -> tuple[Bill, Volumes]:
        """What the orders cost by themselves, and what they bring to their pools. `values` replace prices."""
        values = self.values(orders) if values is None else values
        measures = {Measure.UNITS: orders, Measure.SPEND: values, Measure.LINES: (orders > 0).astype(float)}
        costs = {kind: _weighed(rates, measures[measure]) for kind, (measure, rates) in self._rates.items()}
        loads = orders * self._sizes.reshape(-1, *[1] * (orders.ndim - 1))
        # Only what a pool's charges turn on is added up.
        parts = (orders, values, loads), (orders, values), (orders,), (orders,)
        volumes = {
            pool: Volume(*map(self.pooling[pool], own)) for pool, own in zip(POOLS, parts, strict=True)
        }
        return Bill(costs, measures), volumes

    def bill(self, orders: Floats, rest: Volumes | None = None, values: Floats | None = None) -> Bill:
        """With all that their pools pay, where these also hold the `rest`. So only differences tell."""
        own, volumes = self.own_bill(orders, values)
        if rest:
            axes = (..., *[None] * (orders.ndim - 1))
            volumes = {
                pool: one.plus(Volume(*(part[axes] for part in rest[pool]))) for pool, one in volumes.items()
            }
        return own.plus(self.pools.bill(volumes))

    def rest(self, whole: Volumes, orders: Floats) -> Volumes:
        """What other offers bring to the pools, from a plan's `whole_volumes` and its orders of these."""
        return {
            pool: Volume(*(part[self.pool_keys[pool]] for part in whole[pool])).less(own)
            for pool, own in self.own_bill(orders)[1].items()
        }

    def enter(self, whole: Volumes, volumes: Volumes) -> None:
        for pool, volume in volumes.items():
            for total, part in zip(whole[pool], volume, strict=True):
                total[self.pool_keys[pool]] = part


def no_volumes(problem: Problem) -> Volumes:
    return {pool: Volume(*np.zeros((3, *shape_of(problem, pool)))) for pool in POOLS}


def whole_volumes(problem: Problem, orders: Floats) -> Volumes:
    """Of a plan's orders, by each pool's own key."""
    whole, account = no_volumes(problem), Account(problem, np.flatnonzero(orders > 0))
    account.enter(whole, account.own_bill(orders[account.positions])[1])
    return whole


def _pooled(index: Sequence[NDArray[np.intp]], shape: tuple[int, ...]) -> tuple[Index, RowSums]:
    """The distinct keys, and how to add up by them. An offer whose last key is -1 is in none."""
    members = np.flatnonzero(index[-1] >= 0)
    codes = index[-1] + (index[0] * shape[-1] if len(index) > 1 else 0)
    distinct, pools = np.unique(codes[members], return_inverse=True)
    keys = np.divmod(distinct, max(shape[-1], 1)) if len(index) > 1 else (distinct,)
    return keys, RowSums(pools, members, np.ones(len(members)), len(distinct), len(codes))


def _weighed(rates: Floats, amounts: Floats) -> Any:
    return np.einsum("i,i...->...", rates, amounts)
