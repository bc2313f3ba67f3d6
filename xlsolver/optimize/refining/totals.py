"""What a plan's orders cost and count towards, and how that changes with one product's orders."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from copy import deepcopy
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.problem import charges
from xlsolver.problem.costs import order_rates
from xlsolver.problem.fleet import Fleet, fleet
from xlsolver.problem.measures import Measure, Sums
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import TruckType
from xlsolver.problem.tiers import TOLERANCE, Floats

_Same = TypeVar("_Same", bound=Hashable)
Measures = dict[Measure, Floats]


class PlanTotals:
    """The whole plan as it stands. `plan` is changed in place."""

    def __init__(self, context: Context, plan: Plan, price: Price) -> None:
        self.context, self.plan = context, plan
        self.measures = {measure: amounts.copy() for measure, amounts in price.measures.items()}
        self.value, self.load, self.reached = price.value.copy(), price.load.copy(), price.reached.copy()
        self.lines = np.zeros_like(self.load)
        for position in np.flatnonzero(plan.orders).tolist():
            offer = context.problem.offers[position]
            self.lines[offer.period, offer.supplier] += 1
        self.emission_price = context.problem.settings.emission_price
        """The one at which trucks are chosen."""

    def copy(self) -> Self:
        return deepcopy(self, {id(self.context): self.context})

    def excess(self, reached: Floats, limits: Any = slice(None)) -> Floats:
        """Roughly what it would cost to come within the limits."""
        over = np.maximum(reached - self.context.most[limits] - TOLERANCE, 0.0)
        return over @ self.context.limit_worths[limits]

    def choose_trucks(self) -> None:
        """Where emissions or spending are limited, the cheapest trucks may not be the ones allowed."""
        context, problem = self.context, self.context.problem
        trucks = {truck for row in problem.deliveries for one in row for truck in one.trucks}
        dirty = [max(one.costs.rates) / one.truck_emissions for one in trucks if one.truck_emissions]
        if not dirty or not (
            context.weights[Measure.TRUCK_EMISSIONS] or context.weights[Measure.DELIVERY_COST]
        ):
            return
        sums, usual = Sums([limit.weights for limit in context.limits]), problem.settings.emission_price
        options = []
        for emission_price in (usual, *(usual + (max(dirty) or 1.0) * 2.0 ** np.arange(-6, 7)), 0.0):
            booked = np.zeros_like(self.plan.trucks)
            measures = self.measures | {one: np.zeros_like(self.load) for one in _OF_TRUCKS}
            for key in map(tuple, np.argwhere(self.lines).tolist()):
                terms = problem.deliveries[key[0]][key[1]]
                hired = _hire(terms.trucks, self.load[key], emission_price)
                booked[key][: len(terms.trucks)] = hired.bookings
                measures[Measure.DELIVERY_COST][key] = hired.cost + charges.order_cost(terms, self.value[key])
                measures[Measure.TRUCK_EMISSIONS][key] = hired.emissions
            options.append((emission_price, booked, measures, sums.of(measures)))
        chosen = min(options, key=lambda option: float(self.excess(option[3])))
        self.emission_price, self.plan.trucks[:], self.measures, self.reached = chosen


_OF_TRUCKS = (Measure.DELIVERY_COST, Measure.TRUCK_EMISSIONS)


class _Hired(NamedTuple):
    bookings: Floats
    cost: Floats
    emissions: Floats


def _hire(trucks: tuple[TruckType, ...], loads: Floats, emission_price: float) -> _Hired:
    options = fleet(trucks, float(np.max(loads)), emission_price)
    chosen, emissions = options.rooms.searchsorted(loads - TOLERANCE), _emissions(trucks, options)
    costs = options.costs - emission_price * emissions
    return _Hired(options.bookings[chosen], costs[chosen], emissions[chosen])


def _emissions(trucks: tuple[TruckType, ...], options: Fleet) -> Floats:
    return options.bookings @ np.array([truck.truck_emissions for truck in trucks], float)


def _grouped(items: Iterable[_Same]) -> dict[_Same, list[int]]:
    """Terms that are the same are priced together."""
    places = defaultdict(list)
    for place, item in enumerate(items):
        places[item].append(place)
    return places


class Account:
    """Some offers of one product, its placed ones among them, with the rest of the plan held fixed.

    Orders come by offer and plan, and every amount has the plans as its last axis.
    """

    def __init__(self, totals: PlanTotals, product: int, positions: list[int]) -> None:
        self._totals, self._positions, self._problem = totals, positions, totals.context.problem
        problem, offers = self._problem, [self._problem.offers[i] for i in positions]
        deliveries = _grouped((offer.period, offer.supplier) for offer in offers)
        self._deliveries = tuple(np.array(list(deliveries), int).reshape(-1, 2).T)
        self._suppliers = sorted({offer.supplier for offer in offers})
        self._in_delivery = np.zeros((len(deliveries), len(offers)))
        for row, places in zip(self._in_delivery, deliveries.values(), strict=True):
            row[places] = 1.0
        self._of_supplier = np.equal.outer(self._suppliers, self._deliveries[1]).astype(float)
        self._size = problem.products[product].size
        self._prices = _grouped(offer.prices for offer in offers)
        self._terms = _grouped(problem.deliveries[period][supplier] for period, supplier in deliveries)
        self._rates = [rates[positions] for rates in order_rates(problem)]

        cells = [(period, product) for period in range(len(problem.periods))]
        keys: dict[Measure, Sequence[Any]] = {
            **dict.fromkeys((Measure.UNITS, Measure.SPEND, Measure.LINES), positions),
            **dict.fromkeys((Measure.STOCK, Measure.ALTERNATIVE, Measure.WAITING), cells),
            **dict.fromkeys((Measure.ORDERING, *_OF_TRUCKS), tuple(deliveries)),
            **dict.fromkeys((Measure.SUPPLIED, Measure.CONTRACT), self._suppliers),
            Measure.SOURCED: [(supplier, product) for supplier in self._suppliers],
        }
        self._rest_of_group = None
        if (group := problem.group_of[product]) >= 0:
            keys[Measure.IN_GROUP] = [(supplier, group) for supplier in self._suppliers]
            rest = [i for i in problem.groups[problem.products[product].group] if i != product]
            self._rest_of_group = totals.measures[Measure.SOURCED][self._suppliers][:, rest].any(axis=1)[
                :, None
            ]
        self._limits, self._weights = _weights(totals.context, keys)
        self._keys = {measure: _index(keys[measure], totals.measures[measure]) for measure in keys}
        own = {measure: totals.measures[measure][index][:, None] for measure, index in self._keys.items()}
        self._other_sums = totals.reached[self._limits, None] - self._sums(own)
        self._other_value = totals.value[self._deliveries][:, None] - self._in_delivery @ own[Measure.SPEND]
        self._other_lines = totals.lines[self._deliveries][:, None] - self._in_delivery @ own[Measure.LINES]
        units = self._in_delivery @ own[Measure.UNITS]
        self._other_load = totals.load[self._deliveries][:, None] - self._size * units
        self._other_units = own[Measure.SUPPLIED] - self._of_supplier @ units
        self._elsewhere = [
            amounts.sum(axis=0)[self._suppliers, None]
            - self._of_supplier @ amounts[self._deliveries][:, None]
            for amounts in (totals.value, totals.lines)
        ]

    def price(self, orders: Floats) -> tuple[Floats, Measures]:
        """The cost, but for a part that all plans share, and what limits can count of the orders."""
        spend, lines = np.empty_like(orders), (orders > 0).astype(float)
        for prices, places in self._prices.items():
            spend[places] = prices.totals(orders[places])
        value, load, delivery_lines = self._deliveries_with(orders, spend, lines)
        ordering = (delivery_lines > 0).astype(float)
        paid, emitted = np.zeros((2, *value.shape))
        cost = self._rates[0] @ orders + self._rates[1] @ spend + self._rates[2] @ lines
        for terms, places in self._terms.items():
            paid[places] = charges.order_cost(terms, value[places]) * ordering[places]
            if terms.trucks:
                hired = _hire(terms.trucks, load[places], self._totals.emission_price)
                paid[places] += hired.cost
                emitted[places] = hired.emissions
            if terms.rebate:
                cost -= charges.rebate(terms.rebate, value[places]).sum(axis=0)
        cost += (paid + self._problem.settings.emission_price * emitted).sum(axis=0)
        contracts = (self._elsewhere[1] + self._of_supplier @ delivery_lines > 0).astype(float)
        for row, position in enumerate(self._suppliers):
            supplier = self._problem.suppliers[position]
            cost += supplier.contract_cost * contracts[row]
            if supplier.rebate:
                cost -= charges.plan_rebate(
                    supplier, self._elsewhere[0][row] + self._of_supplier[row] @ value
                )
        supplied = self._of_supplier @ self._in_delivery @ orders
        in_group = {}
        if self._rest_of_group is not None:
            in_group[Measure.IN_GROUP] = ((supplied > 0) | self._rest_of_group).astype(float)
        return cost, in_group | {
            Measure.UNITS: orders,
            Measure.SPEND: spend,
            Measure.LINES: lines,
            Measure.ORDERING: ordering,
            Measure.DELIVERY_COST: paid,
            Measure.TRUCK_EMISSIONS: emitted,
            Measure.SUPPLIED: self._other_units + supplied,
            Measure.CONTRACT: contracts,
            Measure.SOURCED: (supplied > 0).astype(float),
        }

    def excess(self, measures: Measures) -> Floats:
        return self._totals.excess((self._other_sums + self._sums(measures)).T, self._limits)

    def truck_margins(self, orders: Floats) -> tuple[Floats, Floats]:
        """By offer, for one plan: the units that would still fit, and those whose loss would save a truck."""
        loads = self._other_load[:, 0] + self._size * (self._in_delivery @ orders)
        spare, over = np.zeros((2, len(loads)))
        for terms, places in self._terms.items():
            if terms.trucks and self._size:
                rooms = fleet(terms.trucks, loads[places].max(), self._totals.emission_price).rooms
                booked = rooms.searchsorted(loads[places] - TOLERANCE)
                spare[places] = (rooms[booked] - loads[places]) / self._size
                over[places] = (loads[places] - rooms[np.maximum(booked - 1, 0)]) / self._size
        return spare @ self._in_delivery, over @ self._in_delivery

    def enter(self, measures: Measures) -> None:
        """Make these, of a single plan, the whole plan's."""
        totals, own = self._totals, (measures[one] for one in (Measure.UNITS, Measure.SPEND, Measure.LINES))
        totals.plan.orders[self._positions] = measures[Measure.UNITS][:, 0]
        totals.reached[self._limits] = (self._other_sums + self._sums(measures))[:, 0]
        for measure, index in self._keys.items():
            totals.measures[measure][index] = measures[measure][:, 0]
        value, load, lines = (amounts[:, 0] for amounts in self._deliveries_with(*own))
        at = self._deliveries
        totals.value[at], totals.load[at], totals.lines[at] = value, load, lines
        for terms, places in self._terms.items():
            if terms.trucks:
                booked = _hire(terms.trucks, load[places], totals.emission_price).bookings
                totals.plan.trucks[at[0][places], at[1][places], : len(terms.trucks)] = booked

    def _deliveries_with(self, orders: Floats, spend: Floats, lines: Floats) -> tuple[Floats, Floats, Floats]:
        return (
            self._other_value + self._in_delivery @ spend,
            self._other_load + self._in_delivery @ (self._size * orders),
            self._other_lines + self._in_delivery @ lines,
        )

    def _sums(self, measures: Measures) -> Floats:
        nothing = np.zeros((len(self._limits), measures[Measure.UNITS].shape[1]))
        return sum((weights @ measures[measure] for measure, weights in self._weights.items()), nothing)


def _index(keys: Sequence[Any], amounts: Floats) -> Any:
    return tuple(np.array(keys, int).reshape(-1, amounts.ndim).T)


def _weights(context: Context, keys: dict[Measure, Sequence[Any]]) -> tuple[list[int], Measures]:
    """The limits that count any of the keys, and their weights by limit and key."""
    entries = [
        (measure, limit, place, weight)
        for measure, listed in keys.items()
        if (counted := context.weights[measure])
        for place, key in enumerate(listed)
        for limit, weight in counted.get(key, ())
    ]
    rows = {limit: row for row, limit in enumerate(dict.fromkeys(entry[1] for entry in entries))}
    weights = {one: np.zeros((len(rows), len(keys[one]))) for one in {entry[0] for entry in entries}}
    for measure, limit, place, weight in entries:
        weights[measure][rows[limit], place] = weight
    return list(rows), weights
