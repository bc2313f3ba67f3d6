"""The changes worth trying on one product's orders."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from xlsolver.optimize.adaptive.trial import Trial
from xlsolver.optimize.adaptive.variants import Change, changed
from xlsolver.problem.levels import firm, quantity
from xlsolver.problem.plan import Level
from xlsolver.problem.rules import shut_offers
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE

_NEAR = 2
"""An order is tried this many periods earlier and later."""
_SAFETY_SHIFTS = (-1.0, -0.5, -0.25, 0.0, 0.25, 0.5, 1.0, 2.0)
"""Of all first levels from the newsvendor's, in standard deviations."""
_CLOSING_SAFETY = (0.0, 0.7, 1e9)
"""No first level is more standard deviations than this above all the demand that is still to come."""


class Swap(NamedTuple):
    """A change of schedule. Where orders both go and come, they do so in pairs."""

    going: tuple[int, ...] = ()
    coming: tuple[int, ...] = ()


def open_offers(problem: Problem, product: int) -> list[int]:
    """Those that can bring goods, and are open to choice."""
    return [
        i
        for i in problem.product_offers[product]
        if i not in shut_offers(problem)
        and problem.arrival_period(offer := problem.offers[i]) < len(problem.periods)
        and problem.smallest_order(offer) <= offer.most_order + TOLERANCE
    ]


class Moves:
    def __init__(self, trial: Trial, product: int) -> None:
        problem = self._problem = trial.problem
        self._trial, self._product, self._cover = trial, product, trial.covers[product]
        self.offers = set(open_offers(problem, product))
        finest = 1 - math.floor(math.log10(max(self._cover.usual_spread, 1e-3)))
        self._digits = 0 if self._cover.terms.whole_units else max(finest, 0)

    @property
    def orders(self) -> dict[int, Level]:
        return self._trial.orders[self._product]

    @property
    def open_orders(self) -> list[int]:
        return [position for position in self.orders if position in self.offers]

    def releases(self) -> list[Change]:
        """Ways to turn all quantities into levels: by the newsvendor's rule, or with the same mean flow."""
        ends, covered = self._cover.ends(self.orders), self._trial.covered(self._product)
        guessed = {i: self._guess(i, ends[i]) for i in self.open_orders}
        kept = {i: self._level(covered[i] - self._rounding(i)) for i in self.open_orders}
        floored = {i: level._replace(least=self._tier_start(i)) for i, level in kept.items()}
        capped = {i: level._replace(most=self._allowed(i, self._mean(i))) for i, level in kept.items()}
        return [guessed, kept, floored, capped]

    def reorder_points(self, schedule: list[int]) -> list[Change]:
        """These orders in place of the present ones, with more and less safety stock and closing stock."""
        cover, last = self._cover, len(self._problem.periods)
        ends = cover.ends([*schedule, *self.orders.keys() - self.offers])
        placed = [self._problem.offers[i].period for i in schedule]
        usual = np.array([self._guess(i, ends[i]).up_to for i in schedule])
        steps = np.array([self._scale(i, ends[i]) for i in schedule])
        rest, spreads = (np.array([part(t, last) for t in placed]) for part in (cover.demand, cover.spread))
        found = {
            tuple(map(self._level, np.minimum(usual + more * steps, rest + closing * spreads).tolist())): None
            for more in _SAFETY_SHIFTS
            for closing in _CLOSING_SAFETY
        }
        return [dict.fromkeys(self.open_orders) | dict(zip(schedule, one, strict=True)) for one in found]

    def nudges(self, size: float, change: Change | None = None) -> Iterator[Change]:
        """Each order up and down by `size` standard deviations, and all together; or those of a `change`."""
        orders = changed(self.orders, change or {})
        ends = self._cover.ends(orders)
        steps = {i: size * self._scale(i, ends[i]) for i in change or self.open_orders if i in orders}
        for sign in (1.0, -1.0):
            moved = {i: self._raised(i, orders[i], sign * step) for i, step in steps.items()}
            singles = [{i: level} for i, level in moved.items()]
            later = {i: level for i, level in moved.items() if orders[i].least < orders[i].most}
            for one in singles + [every for every in (moved, later) if len(every) > 1]:
                yield {**(change or {}), **one}
            for i, step in steps.items() if not change else ():
                yield from ({i: level} for level in self._bounds_moved(i, orders[i], sign * step))

    def bounds(self) -> list[Change]:
        """Other bounds on single quantities: to stay in a tier, a truck or a limit."""
        ends, covered = self._cover.ends(self.orders), self._trial.covered(self._product)
        found: list[Change] = []
        for i in self.open_orders:
            level, units = self.orders[i], np.sort(self._trial.quantities(self._product, i))
            offer, free = self._problem.offers[i], Level(level.up_to)
            near = [start for start in offer.prices.starts[1:] if units[0] / 2 <= start <= 2 * units[-1]]
            sizes = {self._allowed(i, one) for one in (*near, *self._truck_loads(i), float(units.mean()))}
            options = {firm(one) for one in sizes}
            if offer.period:
                if level.least == level.most:
                    free = self._level(covered[i] - self._rounding(i))
                    options |= {self._guess(i, ends[i])}
                else:
                    free = level
                    options |= {level._replace(least=0.0), level._replace(most=math.inf)}
                sizes |= {float(units[int(share * len(units))]) for share in (0.15, 0.5, 0.85)}
                options |= {free}
                options |= {free._replace(least=one) for one in sizes if one < free.most}
                options |= {free._replace(most=one) for one in sizes if one > free.least}
            found += ({i: one} for one in sorted(options - {level}) if one.most)
        return found

    def swaps(self) -> list[Swap]:
        """Drop an order, add one, move one, or take all of a supplier's to another."""
        problem, placed = self._problem, self.open_orders
        free = {
            i: problem.arrival_period(problem.offers[i]) for i in sorted(self.offers - self.orders.keys())
        }
        found = [*(Swap((i,)) for i in placed), *(Swap((), (i,)) for i in free)]
        by_source: dict[tuple[int, int, str], list[tuple[int, int]]] = {}
        for i in placed:
            arrival = problem.arrival_period(problem.offers[i])
            for other, then in free.items():
                if abs(then - arrival) <= _NEAR:
                    found.append(Swap((i,), (other,)))
                if then == arrival:
                    source = (
                        problem.offers[i].supplier,
                        problem.offers[other].supplier,
                        problem.offers[other].article,
                    )
                    by_source.setdefault(source, []).append((i, other))
        for pairs in by_source.values():
            going, coming = zip(*pairs, strict=True)
            if len(set(going)) == len(set(coming)) == len(pairs) > 1:
                found.append(Swap(going, coming))
        return found

    def ways(self, swap: Swap) -> list[Change]:
        """The swap with the levels around it adjusted, with them guessed anew, and with all else as it is."""
        cover, orders = self._cover, self.orders
        before = cover.ends(orders)
        after = cover.ends([*(i for i in orders if i not in swap.going), *swap.coming])
        gone: dict[int, Level | None] = dict.fromkeys(swap.going)
        touched = [i for i in after if i in orders and i in self.offers and after[i] != before[i]]
        new = {i: self._guess(i, after[i]) for i in swap.coming}
        guessed = gone | new | {i: self._guess(i, after[i]) for i in touched}
        adjusted = gone | new
        for i in touched:
            adjusted[i] = self._raised(i, orders[i], cover.level(i, after[i]) - cover.level(i, before[i]))
        plain = gone | new
        for old, i in zip(swap.going, swap.coming, strict=False):
            level = orders[old]
            least, most = self._allowed(i, level.least), self._allowed(i, level.most)
            more = cover.level(i, after[i]) - cover.level(old, before[old])
            plain[i] = Level(
                self._level(level.up_to + more).up_to, least, most if level.most < math.inf else math.inf
            )
            if level.least < level.most:
                adjusted[i] = plain[i]
        return list({tuple(sorted(one.items())): one for one in (adjusted, guessed, plain)}.values())

    def _guess(self, position: int, end: int) -> Level:
        return self._level(self._cover.level(position, end) - self._rounding(position) / 2)

    def _level(self, up_to: float) -> Level:
        return Level(round(up_to, self._digits) + 0.0)

    def _rounding(self, position: int) -> float:
        """What rounding up to a pack adds on average."""
        return self._problem.order_step(self._problem.offers[position]) / 2

    def _scale(self, position: int, end: int) -> float:
        spread = self._cover.spread(self._problem.offers[position].period, end)
        return max(spread, self._rounding(position), self._cover.spread(0, end) / end)

    def _mean(self, position: int) -> float:
        return float(self._trial.quantities(self._product, position).mean())

    def _allowed(self, position: int, wanted: float) -> float:
        units = quantity(self._problem, self._problem.offers[position], self._level(min(wanted, 1e15)), 0.0)
        return float(units)

    def _tier_start(self, position: int) -> float:
        prices = self._problem.offers[position].prices
        level = 0 if prices.incremental else prices.level(self._mean(position))
        return self._allowed(position, prices.starts[level]) if level else 0.0

    def _truck_loads(self, position: int) -> Iterable[float]:
        """The quantities nearest to this one that fill whole trucks, beside the rest of its delivery."""
        offer, size = self._problem.offers[position], self._cover.terms.size
        load, own = (
            float(np.mean(self._trial.delivered(offer.period, offer.supplier).load)),
            self._mean(position),
        )
        step = self._problem.order_step(offer) or 10.0**-self._digits
        for truck in self._problem.deliveries[offer.period][offer.supplier].trucks if size else ():
            for count in (load // truck.capacity, load // truck.capacity + 1):
                yield (own + (count * truck.capacity - load) / size + TOLERANCE) // step * step

    def _stepped(self, position: int, units: float, by: float) -> float:
        """Another quantity that the offer allows, at least one pack away."""
        step = self._problem.order_step(self._problem.offers[position]) or 10.0**-self._digits
        return self._allowed(position, units + math.copysign(max(round(abs(by) / step), 1) * step, by))

    def _raised(self, position: int, level: Level, by: float) -> Level | None:
        if level.least == level.most:
            return firm(units) if (units := self._stepped(position, level.least, by)) else None
        by = math.copysign(max(abs(by), 10.0**-self._digits), by)
        return level._replace(up_to=self._level(level.up_to + by).up_to)

    def _bounds_moved(self, position: int, level: Level, by: float) -> Iterator[Level]:
        if 0 < level.least < level.most:
            yield level._replace(least=min(self._stepped(position, level.least, by), level.most))
        if level.least < level.most < math.inf:
            yield level._replace(most=max(self._stepped(position, level.most, by), level.least))
