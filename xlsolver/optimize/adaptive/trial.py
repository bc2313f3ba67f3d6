"""A plan with levels on a fixed set of draws, on which changes to one product's orders are tried."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.problem.flows import expect, worst_future
from xlsolver.problem.levels import Orders, firm, firm_quantities, follow, in_turn, orders_of
from xlsolver.problem.limits import limits
from xlsolver.problem.measures import Key, Limit, Measure
from xlsolver.problem.needs import product_needs
from xlsolver.problem.outcomes import Draws, flow_costs
from xlsolver.problem.plan import Level, Plan
from xlsolver.problem.rules import shut_offers
from xlsolver.problem.spending import MOST_OFTEN, Spending, Volume, add_volumes, must_mostly_hold
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import Floats, leeway

Change = Mapping[int, Level | None]
"""New terms for some of a product's orders, by offer position. None drops an order."""

_COLUMNS = 8_192
"""Variants times draws that are played at once: enough for numpy to pay, and few enough for the cache."""
_NO_ORDER = firm(0.0)
_AIM = 1.0 - 0.8 * MOST_OFTEN
_FIRST_PENALTY = 0.1
"""For passing a limit, as a share of what its excess is worth."""
_FUSS = 2e-5
"""The share of a product's cost that an order, or a bound on its quantity, must save to be listed."""


def changed(orders: Orders, change: Change) -> dict[int, Level]:
    return {position: level for position, level in {**orders, **change}.items() if level}


@dataclass
class _Repeated:
    """One product's draws, once for each variant."""

    source: Draws
    demands: Floats
    copies: int = 1
    known_rates: dict[int, tuple[Floats, Floats]] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return self.source.count * self.copies

    def demand(self, product: int) -> Floats:
        return np.tile(self.demands, self.copies)

    def rates(self, offer: Offer) -> tuple[Any, Any]:
        if not (offer.reject_std_dev or offer.late_std_dev):
            return offer.reject_rate, offer.late_rate
        if id(offer) not in self.known_rates:
            self.known_rates[id(offer)] = self.source.rates(offer)
        reject, late = self.known_rates[id(offer)]
        return np.tile(reject, self.copies), np.tile(late, self.copies)


class _Played(NamedTuple):
    """A product's variants, down the first axis."""

    spending: Spending
    """Not yet settled. Its costs include those of the goods."""
    quantities: dict[int, Floats]
    missing: Floats
    """Units by which the product's own terms are missed."""
    balance: Floats
    """The first variant's mean stock less waiting demand, at the end of each period."""


class Trial:
    """Scores are mean costs, plus penalties on what is broken that `tighten` raises until nothing is."""

    def __init__(self, problem: Problem, plan: Plan, covers: Mapping[int, Cover], draws: Draws) -> None:
        self.problem, self.covers, self.draws, self._plan = problem, covers, draws, plan
        self.orders = {product: _keeping_locks(problem, plan, product) for product in covers}
        self._limits = limits(problem)
        self._mostly = [must_mostly_hold(limit) for limit in self._limits]
        self._draws = {product: self._draws_of(product) for product in covers}
        self._played = {product: self._play(product, [{}]) for product in covers}
        self.orders = {product: self._tidy(product, orders) for product, orders in self.orders.items()}
        whole = self._fixed_products()
        for played in self._played.values():
            whole.include(played.spending)
        whole = whole.settled()
        self.volumes, self._sums = whole.volumes, whole.sums
        self.cost = float(np.mean(sum(whole.costs.values())))
        """Of all but the goods of products that have no levels."""
        self.penalties = _FIRST_PENALTY * np.array([self._worth(limit) for limit in self._limits])
        self.own_penalties = {product: cover.worth for product, cover in covers.items()}

    def on(self, draws: Draws) -> "Trial":
        """The same orders and penalties on other draws."""
        trial = Trial(self.problem, self.plan(), self.covers, draws)
        trial.penalties, trial.own_penalties = self.penalties.copy(), self.own_penalties.copy()
        return trial

    def restore(self, orders: Mapping[int, Orders]) -> None:
        """Go back to a copy of `orders`."""
        for product, own in orders.items():
            if own is not self.orders[product]:
                self.make(product, {**dict.fromkeys(self.orders[product]), **own})

    def plan(self) -> Plan:
        orders, levels = self._plan.orders.copy(), {}
        for product, own in self.orders.items():
            orders[self.problem.product_offers[product]] = 0.0
            for position, level in own.items():
                is_firm = level.least == level.most
                orders[position] = level.least if is_firm else self.quantities(product, position).mean()
                if not is_firm:
                    levels[position] = level
        return replace(self._plan, orders=orders, levels=levels)

    def quantities(self, product: int, position: int) -> Floats:
        return self._played[product].quantities[position][0]

    def reached(self, product: int) -> dict[int, float]:
        """Stock and goods on their way once each order is placed: on average, and but for late parts."""
        problem, on_order = self.problem, product_needs(self.problem)[product].on_order
        opening = [problem.products[product].opening_balance, *self._played[product].balance.tolist()]
        ordered, reached = np.append(on_order, 0.0), {}
        for position in in_turn(problem, self.orders[product]):
            offer = problem.offers[position]
            ordered[min(problem.arrival_period(offer), len(on_order))] += self.quantities(
                product, position
            ).mean()
            reached[position] = opening[offer.period] + float(ordered[offer.period :].sum())
        return reached

    def scores(self, product: int, changes: Sequence[Change]) -> Floats:
        """What each change would add to the score."""
        others, _, sums = self._without(product)
        variants = [{}, *changes]
        size = max(_COLUMNS // self.draws.count, 2)
        groups = (variants[first : first + size] for first in range(0, len(variants), size))
        scores = np.concatenate([self._score(product, group, others, sums) for group in groups])
        return scores[1:] - scores[0]

    def make(self, product: int, change: Change) -> None:
        others, cost, sums = self._without(product)
        self._played[product] = played = self._play(product, [change])
        self.orders[product] = self._tidy(product, changed(self.orders[product], change))
        added = played.spending.settled(others)
        self.cost += float(np.mean(sum(added.costs.values()))) - cost
        self._sums |= sums
        for limit, amounts in added.sums.items():
            self._sums[limit] = self._sums[limit] + amounts
        self.volumes = dict(others)
        add_volumes(self.volumes, added.volumes)

    @property
    def score(self) -> float:
        own = sum(self.own_penalties[i] * played.missing[0] for i, played in self._played.items())
        return self.cost + own + float(self.penalties @ self._excesses())

    def troubled(self) -> list[int]:
        """The products that have a part in something broken."""
        broken = set(np.flatnonzero(self._excesses()).tolist())
        own = {self._limits[limit].product for limit in broken}
        return [
            product
            for product, played in self._played.items()
            if played.missing[0]
            or product in own
            or (None in own and broken & self._without(product)[2].keys())
        ]

    def tighten(self, factor: float) -> None:
        self.penalties[self._excesses() > 0] *= factor
        for product, played in self._played.items():
            self.own_penalties[product] *= factor if played.missing[0] else 1.0

    def _excesses(self) -> Floats:
        return np.array([np.max(self._excess(i, self._sums[i])) for i in range(len(self._limits))])

    def _excess(self, limit: int, sums: Any) -> Any:
        sums, most = np.atleast_2d(sums), self._limits[limit].most
        reached = sums.mean(axis=1)
        if self._mostly[limit] and sums.max() > most:
            rank = int(_AIM * sums.shape[1])
            reached = np.maximum(reached, np.partition(sums, rank, axis=1)[:, rank])
        return np.where(reached > most + leeway(most) / 2, reached - most, 0.0)

    def _without(self, product: int) -> tuple[Mapping[Key, Volume], float, dict[int, Any]]:
        """The others' volumes; what the product adds to the cost; the sums that it counts in, without it."""
        own = self._played[product].spending
        others = self.volumes | {key: self.volumes[key].less(one) for key, one in own.volumes.items()}
        added = own.settled(others)
        sums = {limit: self._sums[limit] - amounts for limit, amounts in added.sums.items()}
        return others, float(np.mean(sum(added.costs.values()))), sums

    def _score(
        self, product: int, changes: Sequence[Change], others: Mapping[Key, Volume], sums: dict[int, Any]
    ) -> Floats:
        played = self._play(product, changes)
        added = played.spending.settled(others)
        scores = np.mean(sum(added.costs.values()), axis=-1) + self.own_penalties[product] * played.missing
        for limit in {*sums, *added.sums}:
            rest = sums.get(limit, self._sums[limit])
            excess = self._excess(limit, rest + added.sums[limit])
            scores += self.penalties[limit] * (excess - (0.0 if limit in sums else self._excess(limit, rest)))
        fuss = _FUSS * self.covers[product].spend
        return scores + fuss * np.array([_details(changed(self.orders[product], one)) for one in changes])

    def _play(self, product: int, changes: Sequence[Change]) -> _Played:
        problem, count = self.problem, self.draws.count
        orders = dict(self.orders[product])
        for position in {position for change in changes for position in change}:
            levels = [change.get(position, orders.get(position)) or _NO_ORDER for change in changes]
            orders[position] = Level(*(_by_column(part, count) for part in zip(*levels, strict=True)))
        draws = replace(self._draws[product], copies=len(changes))
        flow, quantities = follow(problem, self._plan, product, orders, draws)
        shape = (len(changes), count)
        quantities = {position: units.reshape(shape) for position, units in quantities.items()}
        spending = Spending(problem)
        spending.add(product, quantities)
        spending.pay("goods", np.reshape(sum(flow_costs(problem, product, flow).values()), shape))
        spending.count_goods(product, flow, len(changes))
        balance = (flow.stock[:, :count] - flow.waiting[:, :count]).mean(axis=1)
        return _Played(spending, quantities, self._missing(product, flow, shape), balance)

    def _missing(self, product: int, flow: Flow, shape: tuple[int, int]) -> Floats:
        needs, missing = product_needs(self.problem)[product], np.zeros(shape[0])
        for period in np.flatnonzero(needs.least_stock):
            missing += np.maximum(
                needs.least_stock[period] - flow.stock[period].reshape(shape).mean(axis=1), 0.0
            )
        if not self.problem.products[product].service_level:
            missing += flow.alternative[~needs.has_alternative].reshape(-1, *shape).max(axis=2).sum(axis=0)
        return np.where(missing > leeway(0.0) / 2, missing, 0.0)

    def _tidy(self, product: int, orders: dict[int, Level]) -> dict[int, Level]:
        """An order that is the same in every future is firm, or none at all."""
        for position in list(orders):
            units = self.quantities(product, position)
            if not units.any():
                del orders[position]
            elif (units == units[0]).all():
                orders[position] = firm(float(units[0]))
        return orders

    def _draws_of(self, product: int) -> _Repeated:
        demands = self.draws.demand(product)
        if worst := worst_future(self.problem, product):
            demands[:, :1] = worst.demands
        return _Repeated(self.draws, demands)

    def _fixed_products(self) -> Spending:
        problem, plan, spending = self.problem, self._plan, Spending(self.problem)
        for product in set(range(len(problem.products))) - self.covers.keys():
            spending.add(product, firm_quantities(problem, plan, product))
            spending.count_goods(product, expect(problem, plan, product, self.draws).flow)
        return spending

    def _worth(self, limit: Limit) -> float:
        """Of one unit of the limit's sum."""
        measure, weights = next((one for one in limit.weights.items() if one[1]), (Measure.SPEND, {}))
        if measure in (Measure.CONTRACT, Measure.SOURCED):
            return 10 * abs(self.cost) + 1.0
        if measure is Measure.SPEND:
            return 1.0
        covers = [one for i, one in self.covers.items() if i == limit.product] or [*self.covers.values()]
        return float(np.mean([cover.worth for cover in covers])) / (max(map(abs, weights.values())) or 1.0)


def _keeping_locks(problem: Problem, plan: Plan, product: int) -> dict[int, Level]:
    """The plan may have been made for other inputs."""
    shut = shut_offers(problem).intersection(problem.product_offers[product])
    return changed(
        orders_of(problem, plan, product),
        {i: firm(locked) if (locked := problem.offers[i].locked) else None for i in shut},
    )


def _by_column(by_variant: Sequence[float], count: int) -> Any:
    return by_variant[0] if len(set(by_variant)) == 1 else np.repeat(by_variant, count)


def _details(orders: Orders) -> int:
    return sum(
        1 if level.least == level.most else 1 + (level.least > 0) + (level.most < np.inf)
        for level in orders.values()
    )
