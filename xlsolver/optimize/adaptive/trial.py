"""A plan with levels on a fixed set of draws, on which changes to one product's orders are tried."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.optimize.adaptive.penalties import ceilings, own_sums
from xlsolver.optimize.adaptive.variants import Change, Played, Variants, changed
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.program import check_time
from xlsolver.optimize.solution import Control
from xlsolver.problem.account import Volume
from xlsolver.problem.flows import expect
from xlsolver.problem.levels import Orders, firm, firm_quantities, in_turn, orders_of
from xlsolver.problem.measures import Measure
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.outcomes import Draws
from xlsolver.problem.plan import Level, Plan
from xlsolver.problem.rules import shut_offers
from xlsolver.problem.spending import Pooled, Spending, add_volumes
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats

_COLUMNS = 8_192
"""Variants times draws that are played at once: enough for numpy to pay, and few enough for the cache."""


class _Rest(NamedTuple):
    """The trial without one product."""

    volumes: Pooled
    cost: float
    sums: dict[int, Any]
    """Only those that the product counts in."""


class Effects(NamedTuple):
    """What each of some changes would add."""

    scores: Floats
    costs: Floats
    """The scores without the penalty on the product's service level."""
    shortages: Floats
    """As that level counts them."""


class Trial:
    """Scores are mean costs, plus penalties on what is broken that `tighten` raises until nothing is."""

    def __init__(self, problem: Problem, plan: Plan, covers: Mapping[int, Cover], draws: Draws) -> None:
        self.problem, self.covers, self.draws, self._plan = problem, covers, draws, plan
        self._ceilings = ceilings(problem, covers, draws.count)
        self._service = {one.product: key for key, one in self._ceilings.items() if one.is_service}
        self._variants = {product: Variants(problem, plan, product, draws) for product in covers}
        self.orders = {product: _keeping_locks(problem, plan, product) for product in covers}
        self._played = {product: self._play(product, [{}]) for product in covers}
        self.orders = {product: self._tidied(product, orders) for product, orders in self.orders.items()}
        whole = self._firm_products()
        for played in self._played.values():
            whole.include(played.spending)
        whole = whole.settled()
        self.volumes, self._sums = whole.volumes, whole.sums
        self.cost = _mean_cost(whole).item()
        """Of all but the goods of products that have no levels."""
        self._broken: dict[int, float] = {}
        self._check(self._ceilings)

    def on(self, draws: Draws) -> "Trial":
        """The same orders and penalties on other draws."""
        trial = Trial(self.problem, self.plan(), self.covers, draws)
        for key, ceiling in self._ceilings.items():
            trial._ceilings[key].penalty = ceiling.penalty
        return trial

    def copy(self) -> "Trial":
        trial = copy(self)
        trial.orders, trial._played = dict(self.orders), dict(self._played)
        trial._sums, trial._broken = copy(self._sums), dict(self._broken)
        trial._ceilings = {key: copy(ceiling) for key, ceiling in self._ceilings.items()}
        return trial

    def allow_for(self, other: "Trial", products: set[int | None]) -> None:
        """What the same orders break on the other's draws is now broken here too, by a little more.

        Of the terms that one product decides, only those of these `products` count.
        """
        keys = {
            key: one for key, one in other._broken.items() if self._ceilings[key].product in {*products, None}
        }
        for key, excess in keys.items():
            ceiling = self._ceilings[key]
            ceiling.most = min(ceiling.most, ceiling.reached(self._sums[key]).item() - 1.1 * excess)
        self._check(keys)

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

    def firm_plan(self) -> Plan:
        """With each order's median quantity, which is one that its offer allows."""
        plan = self.plan()
        for position in plan.levels:
            units = self.quantities(self.problem.offers[position].product, position)
            plan.orders[position] = np.sort(units)[len(units) // 2]
        return keeping_leftovers(self.problem, plan.orders)

    def quantities(self, product: int, position: int) -> Floats:
        return self._played[product].quantities[position][0]

    def delivered(self, period: int, supplier: int) -> Volume:
        return self.volumes.get((Measure.ORDERING, (period, supplier)), Volume())

    def covered(self, product: int) -> dict[int, float]:
        """Stock and goods on their way once each order is placed: on average, and but for late parts."""
        problem, on_order = self.problem, product_needs(self.problem)[product].on_order
        opening = [problem.products[product].opening_balance, *self._played[product].balance.tolist()]
        due, covered = np.append(on_order, 0.0), {}
        for position in in_turn(problem, self.orders[product]):
            offer, units = problem.offers[position], self.quantities(product, position).mean()
            due[min(problem.arrival_period(offer), len(on_order))] += units
            covered[position] = opening[offer.period] + float(due[offer.period :].sum())
        return covered

    def effects(self, product: int, changes: Sequence[Change], control: Control) -> Effects:
        rest, variants = self._without(product), [{}, *changes]
        found, size = np.empty((len(Effects._fields), len(variants))), max(_COLUMNS // self.draws.count, 1)
        for first in range(0, len(variants), size):
            check_time(control)
            found[:, first : first + size] = self._effects(product, variants[first : first + size], rest)
        return Effects(*(found[:, 1:] - found[:, :1]))

    def scores(self, product: int, changes: Sequence[Change], control: Control) -> Floats:
        return self.effects(product, changes, control).scores

    def service_room(self, product: int) -> float | None:
        """The units that may yet run short, where the product has a service level."""
        if (key := self._service.get(product)) is None:
            return None
        return self._ceilings[key].most - self._ceilings[key].reached(self._sums[key]).item()

    def make(self, product: int, change: Change) -> None:
        rest = self._without(product)
        self._played[product] = self._play(product, [change])
        self.orders[product] = self._tidied(product, changed(self.orders[product], change))
        added = self._played[product].spending.settled(rest.volumes)
        self.volumes, self.cost = rest.volumes, rest.cost + _mean_cost(added).item()
        add_volumes(self.volumes, added.volumes)
        self._sums |= rest.sums
        for key, amounts in added.sums.items():
            self._sums[key] = self._sums[key] + amounts
        self._check(rest.sums | added.sums)

    def restore(self, orders: Mapping[int, Orders]) -> None:
        """Go back to a copy of `orders`."""
        for product, own in orders.items():
            if own != self.orders[product]:
                self.make(product, {**dict.fromkeys(self.orders[product]), **own})

    @property
    def score(self) -> float:
        return self.cost + sum(np.sum(self._penalty(key, self._sums[key])) for key in self._broken)

    @property
    def is_sound(self) -> bool:
        return not self._broken

    def breaks_own_terms(self, product: int) -> bool:
        return any(self._ceilings[key].product == product for key in self._broken)

    def troubled(self) -> list[int]:
        """The products that have a part in something broken."""
        whose = {self._ceilings[key].product for key in self._broken}
        return [
            product
            for product in self.covers
            if product in whose
            or (None in whose and self._broken.keys() & self._without(product).sums.keys())
        ]

    def tighten(self) -> None:
        for key in self._broken:
            self._ceilings[key].penalty *= 3.0

    def put_own_terms_first(self) -> None:
        for ceiling in self._ceilings.values():
            ceiling.penalty *= 1.0 if ceiling.product is None else 100.0

    def _penalty(self, key: int, sums: Any) -> Any:
        return self._ceilings[key].penalty * self._ceilings[key].excess(sums)

    def _check(self, keys: Mapping[int, Any]) -> None:
        for key in keys:
            self._broken.pop(key, None)
            if excess := float(np.max(self._ceilings[key].excess(self._sums[key]))):
                self._broken[key] = excess

    def _without(self, product: int) -> _Rest:
        own = self._played[product].spending
        volumes = self.volumes | {key: self.volumes[key].less(one) for key, one in own.volumes.items()}
        added = own.settled(volumes)
        sums = {key: self._sums[key] - amounts for key, amounts in added.sums.items()}
        return _Rest(volumes, self.cost - _mean_cost(added).item(), sums)

    def _effects(self, product: int, changes: Sequence[Change], rest: _Rest) -> Effects:
        added = self._play(product, changes).spending.settled(rest.volumes)
        scores = _mean_cost(added)
        for key in rest.sums.keys() | added.sums.keys():
            if key not in rest.sums:
                scores -= self._penalty(key, self._sums[key])
            scores += self._penalty(key, rest.sums.get(key, self._sums[key]) + added.sums[key])
        # Each order and each bound must save more than it could by suiting these draws alone.
        cover = self.covers[product]
        chance_gain = 0.2 * cover.worth * cover.usual_spread / math.sqrt(self.draws.count)
        details = [_details(changed(self.orders[product], change)) for change in changes]
        scores += chance_gain * np.array(details)
        if (service := self._service.get(product)) is None:
            return Effects(scores, scores, np.zeros_like(scores))
        return Effects(
            scores, scores - self._penalty(service, added.sums[service]), added.sums[service][:, 0]
        )

    def _play(self, product: int, changes: Sequence[Change]) -> Played:
        played, flow = self._variants[product].play(self.orders[product], changes)
        played.spending.sums.update(own_sums(self.problem, product, flow, len(changes)))
        return played

    def _tidied(self, product: int, orders: dict[int, Level]) -> dict[int, Level]:
        """An order that is the same in every future is firm, or none at all."""
        by_draw = {position: self.quantities(product, position) for position in orders}
        same = {position: float(units[0]) for position, units in by_draw.items() if not np.ptp(units)}
        return changed(orders, {position: firm(units) if units else None for position, units in same.items()})

    def _firm_products(self) -> Spending:
        problem, plan, spending = self.problem, self._plan, Spending(self.problem)
        for product in set(range(len(problem.products))) - self.covers.keys():
            spending.add(firm_quantities(problem, plan, product))
            spending.count_goods(product, expect(problem, plan, product, self.draws).flow)
        return spending


def _mean_cost(spending: Spending) -> Floats:
    """By variant."""
    return np.mean(sum(spending.costs.values()), axis=-1)


def _keeping_locks(problem: Problem, plan: Plan, product: int) -> dict[int, Level]:
    """The plan may have been made for other inputs."""
    shut = shut_offers(problem).intersection(problem.product_offers[product])
    locks = {i: firm(locked) if (locked := problem.offers[i].locked) else None for i in shut}
    return changed(orders_of(problem, plan, product), locks)


def _details(orders: Orders) -> int:
    bounded = (level for level in orders.values() if level.least < level.most)
    return len(orders) + sum((level.least > 0) + (level.most < math.inf) for level in bounded)
