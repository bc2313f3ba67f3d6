"""What a plan's orders cost and count towards, and how that changes with one product's orders."""

from copy import deepcopy
from typing import Any, Self

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.problem.account import Account, whole_volumes
from xlsolver.problem.fleet import fleet
from xlsolver.problem.limits import Tally
from xlsolver.problem.measures import OF_GOODS, Measure, Measures, Sums
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.tiers import TOLERANCE, Floats

_OF_TRUCKS = (Measure.DELIVERY_COST, Measure.TRUCK_EMISSIONS)


class PlanTotals:
    """The whole plan as it stands. `plan` is changed in place."""

    def __init__(self, context: Context, plan: Plan, price: Price) -> None:
        self.context, self.plan = context, plan
        self.measures = {measure: amounts.copy() for measure, amounts in price.measures.items()}
        self.volumes, self.reached = whole_volumes(context.problem, plan.orders), price.reached.copy()
        self.emission_price = context.problem.settings.emission_price
        """The one at which trucks are chosen."""

    @property
    def is_open(self) -> Floats:
        """By period and supplier: 1 with any order."""
        return self.measures[Measure.ORDERING]

    @property
    def value(self) -> Floats:
        return self.volumes[Measure.ORDERING].value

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
        if not dirty or not any(context.weights[measure] for measure in _OF_TRUCKS):
            return
        account, sums = (
            Account(problem, np.flatnonzero(self.plan.orders)),
            Sums([one.weights for one in context.limits]),
        )
        pools, (_, volumes) = account.pools, account.own_bill(self.plan.orders[account.positions])
        usual, used, options = problem.settings.emission_price, pools.keys[Measure.ORDERING], []
        for pools.emission_price in (usual, *(usual + (max(dirty) or 1.0) * 2.0 ** np.arange(-6, 7)), 0.0):
            booked, bill = np.zeros_like(self.plan.trucks), pools.bill(volumes)
            booked[used] = pools.cheapest_trucks(volumes[Measure.ORDERING].load)
            measures = self.measures | {one: np.zeros_like(self.value) for one in _OF_TRUCKS}
            for measure in _OF_TRUCKS:
                measures[measure][used] = bill.measures[measure]
            options.append((pools.emission_price, booked, measures, sums.of(measures)))
        chosen = min(options, key=lambda option: float(self.excess(option[3])))
        self.emission_price, self.plan.trucks[:], self.measures, self.reached = chosen


class ProductTotals:
    """Some offers of one product, its placed ones among them, with the rest of the plan held fixed.

    Orders come by offer and plan, and every amount has the plans as its last axis.
    """

    def __init__(self, totals: PlanTotals, product: int, positions: list[int]) -> None:
        problem = totals.context.problem
        self._totals, self._size = totals, problem.products[product].size
        self._account = account = Account(problem, positions, at_means=True)
        account.pools.emission_price = totals.emission_price
        self._rest = account.rest(totals.volumes, totals.plan.orders[positions])
        cells = np.arange(len(problem.periods)), np.full(len(problem.periods), product)
        self._tally = Tally(problem, account.keys | dict.fromkeys(OF_GOODS, cells))
        own = {measure: totals.measures[measure][index] for measure, index in self._tally.keys.items()}
        self._other_sums = (totals.reached[self._tally.limits] - self._tally.sums(own))[:, None]

    def price(self, orders: Floats) -> tuple[Floats, Measures]:
        """The cost, but for a part that all plans share, and what limits can count of the orders."""
        bill = self._account.bill(orders, self._rest)
        return bill.total, bill.measures

    def excess(self, measures: Measures) -> Floats:
        sums = self._other_sums + self._tally.sums(measures)
        return self._totals.excess(sums.T, self._tally.limits)

    def truck_margins(self, orders: Floats) -> tuple[Floats, Floats]:
        """By offer, for one plan: the units that would still fit, and those whose loss would save a truck."""
        pools, in_delivery = self._account.pools, self._account.pooling[Measure.ORDERING]
        loads = self._rest[Measure.ORDERING].load + self._size * in_delivery(orders)
        spare, over = np.zeros((2, len(loads)))
        for terms, places in pools.deliveries.items():
            if terms.trucks and self._size:
                options = fleet(terms.trucks, loads[places].max(), pools.emission_price)
                rooms, booked = options.rooms, options.choice(loads[places])
                spare[places] = (rooms[booked] - loads[places]) / self._size
                over[places] = (loads[places] - rooms[np.maximum(booked - 1, 0)]) / self._size
        return spare @ in_delivery.matrix, over @ in_delivery.matrix

    def enter(self, measures: Measures) -> None:
        """Make these, of a single plan, the whole plan's."""
        totals, account, orders = self._totals, self._account, measures[Measure.UNITS][:, 0]
        totals.plan.orders[account.positions] = orders
        totals.reached[self._tally.limits] = (self._other_sums + self._tally.sums(measures))[:, 0]
        for measure, index in self._tally.keys.items():
            totals.measures[measure][index] = measures[measure][:, 0]
        volumes = {pool: own.plus(self._rest[pool]) for pool, own in account.own_bill(orders)[1].items()}
        account.enter(totals.volumes, volumes)
        booked = account.pools.cheapest_trucks(volumes[Measure.ORDERING].load)
        totals.plan.trucks[account.pool_keys[Measure.ORDERING]] = booked
