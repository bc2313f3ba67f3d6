"""The changes to one product's orders and planned stock that are worth trying."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from xlsolver.optimize.refining.totals import PlanTotals
from xlsolver.problem.costs import order_rates
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.tiers import TOLERANCE, Floats

_SPARE_OFFERS = 48
"""About this many offers without an order are looked at, shared out over the periods."""
_NEIGHBOURS = 3
"""Goods are moved to this many of the nearest orders, and as many of the nearest offers without one."""
_LONGEST_CARRY = 4

Places = NDArray[np.intp]


class Moves:
    """A move is a column: a change to each offer's order, or to each period's stock."""

    def __init__(self, totals: PlanTotals, product: int, std_devs: Floats, breadth: int) -> None:
        context, problem = totals.context, totals.context.problem
        self.positions = _promising(totals, product, breadth)
        offers, periods = [problem.offers[i] for i in self.positions], len(problem.periods)
        self._arrival = np.array([min(problem.arrival_period(offer), periods) for offer in offers], int)
        shares = np.zeros((periods + 2, len(offers)))
        for place, (offer, period) in enumerate(zip(offers, self._arrival, strict=True)):
            reject, late = mean_rates(problem, offer)
            shares[period : period + 2, place] = 1.0 - reject - late, late
        self.shares = shares[:periods]
        """Of each offer's order, by the period in which it arrives."""

        self._locked = np.array([np.nan if offer.locked is None else offer.locked for offer in offers])
        self._step = np.array([problem.order_step(offer) for offer in offers]).clip(max=1e12)
        self._least = np.array([problem.smallest_order(offer) for offer in offers])
        most = np.maximum(
            [context.upper_bounds.orders[i] for i in self.positions], totals.plan.orders[self.positions]
        )
        most = np.minimum(most, [offer.most_order for offer in offers])
        self._most = self._stepped(np.arange(len(offers)), most + TOLERANCE * (self._step > 0), np.floor)
        self._breaks = [offer.prices.starts[1:] for offer in offers]
        self._is_open = np.array([totals.is_open[offer.period, offer.supplier] > 0 for offer in offers], bool)
        self._breadth, self._std_devs = breadth, std_devs
        self._usual = float(product_needs(problem)[product].demand.mean()) or 1.0
        self._doubt = float(np.linalg.norm(std_devs)) or self._usual

    def allowed(self, places: Places, wanted: Floats) -> Floats:
        """The orders nearest to those wanted that the offers' terms allow."""
        least, most, locked = self._least[places], self._most[places], self._locked[places]
        orders = np.minimum(np.maximum(self._stepped(places, wanted, np.round), least), most)
        orders = np.where((wanted > TOLERANCE) & (least <= most + TOLERANCE), orders, 0.0)
        return np.where(np.isnan(locked), orders, locked)

    def of_orders(self, orders: Floats, spare: Floats, over: Floats, fineness: float) -> Floats:
        """`spare` and `over` are the margins of each offer's trucks."""
        everyone = np.arange(len(orders))
        sizes = np.array([0.05 * fineness * self._doubt, 0.25 * fineness * self._doubt, self._doubt])
        sizes = np.maximum(sizes, self._step[:, None])
        tier_above, tier_below = self._to_tiers(orders)
        spare = self._stepped(everyone, spare, np.floor)
        over = self._stepped(everyone, over, np.ceil)
        more = np.column_stack((sizes, self._stepped(everyone, tier_above, np.ceil), spare))
        less = np.column_stack((sizes, self._stepped(everyone, tier_below, np.floor), over, orders))

        far = np.broadcast_to(self._usual * np.array([1.0, 4.0]), (len(orders), 2))
        alone = np.hstack((more, far, -less))
        is_tried = (orders > 0)[:, None] | ((alone > 0) & (self._is_open | (self._breadth > 1))[:, None])
        single = np.nonzero(is_tried)[0]
        giving, taking = self._pairs(orders)
        moved = np.hstack((less[giving], more[taking, -2:], orders[giving, None] / 2))
        giving, taking = (np.repeat(places, moved.shape[1]) for places in (giving, taking))
        # With unlike packs, the giver is rounded first, and the taker makes up for that.
        given = self.allowed(giving, orders[giving] - moved.ravel()) - orders[giving]
        first, second = np.concatenate((single, giving)), np.concatenate((single, taking))
        wanted = orders[second] + np.concatenate((alone[is_tried], -given))
        changes = (
            np.concatenate((np.zeros(len(single)), given)),
            self.allowed(second, wanted) - orders[second],
        )
        _, distinct = np.unique(
            first + second * np.pi + changes[0] * np.e + changes[1] * 2**0.5, return_index=True
        )
        distinct = distinct[(changes[0][distinct] != 0) | (changes[1][distinct] != 0)]
        moves, columns = np.zeros((len(orders), len(distinct))), np.arange(len(distinct))
        moves[first[distinct], columns] = changes[0][distinct]
        moves[second[distinct], columns] += changes[1][distinct]
        return moves

    def of_stock(self, fineness: float, is_whole: bool) -> Floats:
        """Goods used some periods sooner or later."""
        periods = np.arange(len(self._std_devs))
        lengths = np.arange(1, _LONGEST_CARRY + 1)
        since = periods[:, None, None] - periods[:, None]
        runs = ((since >= 0) & (since < lengths)).reshape(len(periods), -1)
        sizes = (self._std_devs.mean() or self._usual) * np.array([0.08 * fineness, 0.4 * fineness, 2.0])
        sizes = np.ceil(sizes) if is_whole else sizes
        return np.multiply.outer(runs, np.concatenate((sizes, -sizes))).reshape(len(periods), -1)

    def stock_after(self, moves: Floats, runs_out: NDArray[np.bool_]) -> Floats:
        """The change in planned stock that shares out what each order gains or loses until stock runs out."""
        arrivals = self.shares @ moves
        gained, periods = arrivals.cumsum(axis=0), np.arange(len(arrivals))[:, None]
        first, last = (arrivals != 0).argmax(axis=0), len(arrivals) - 1 - (arrivals != 0)[::-1].argmax(axis=0)
        ends = np.flatnonzero(np.append(runs_out[:-1], True))
        is_served = (periods >= first) & (periods <= ends[ends.searchsorted(last)])
        weights = (is_served * (self._std_devs[:, None] + TOLERANCE)).cumsum(axis=0)
        return gained - gained[-1] * weights / weights[-1]

    def _stepped(self, places: Places, amounts: Floats, rounding: Callable[..., Floats]) -> Floats:
        step = self._step[places]
        return np.where(step > 0, rounding(amounts / np.where(step > 0, step, 1.0)) * step, amounts)

    def _to_tiers(self, orders: Floats) -> tuple[Floats, Floats]:
        """How far each order is below the next price break, and above the last."""
        above, below = [], []
        for order, least, breaks in zip(orders.tolist(), self._least.tolist(), self._breaks, strict=True):
            above.append(next((start - order for start in breaks if start > order + TOLERANCE), 0.0))
            below.append(order - next((start for start in breaks[::-1] if start < order - TOLERANCE), least))
        return np.array(above), np.maximum(below, 0.0)

    def _pairs(self, orders: Floats) -> tuple[Places, Places]:
        placed = np.flatnonzero(orders)
        distance = np.abs(self._arrival[placed, None] - self._arrival - 0.1)
        distance[np.arange(len(placed)), placed] = np.inf
        giving, taking = [], []
        for is_taker in (orders > 0, (orders == 0) & (self._is_open | (self._breadth > 1))):
            takers = np.flatnonzero(is_taker)
            nearest = takers[
                distance[:, takers].argsort(axis=1, kind="stable")[:, : _NEIGHBOURS * self._breadth]
            ]
            giving.append(np.repeat(placed, nearest.shape[1]))
            taking.append(nearest.ravel())
        first, second = np.concatenate(giving), np.concatenate(taking)
        return first[first != second], second[first != second]


def _promising(totals: PlanTotals, product: int, breadth: int) -> list[int]:
    """The placed and locked offers, and in each period the cheapest others, open deliveries first."""
    context, problem = totals.context, totals.context.problem
    kept, spare = [], defaultdict(list)
    for position in problem.product_offers[product]:
        offer = problem.offers[position]
        if totals.plan.orders[position] or offer.locked:
            kept.append(position)
        elif context.upper_bounds.orders[position]:
            is_closed = not totals.is_open[offer.period, offer.supplier]
            if breadth > 1 or not is_closed:
                lowest = min(offer.prices.rates) * order_rates(problem).spend[position]
                spare[problem.arrival_period(offer)].append((is_closed, lowest, position))
    each = breadth * max(_SPARE_OFFERS // len(problem.periods), 1)
    return kept + [position for offers in spare.values() for *_, position in sorted(offers)[:each]]
