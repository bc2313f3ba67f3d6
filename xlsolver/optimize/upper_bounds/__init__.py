"""The largest order and stock that a cheapest plan can need.

These stand where a textbook model has one big number, which would let a solver order without paying
the order cost. They leave room for overbuying: to reach a tier, a minimum, a share, free delivery
or a rebate, or for salvage.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlsolver.optimize.upper_bounds.outlooks import Outlook, outlooks
from xlsolver.optimize.upper_bounds.shares import with_room_for_shares
from xlsolver.optimize.upper_bounds.thresholds import spend_allowed, value_terms
from xlsolver.problem import wording
from xlsolver.problem.costs import order_rates
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.rules import bans
from xlsolver.problem.terms import Fact, Need, Offer, Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import Remark, money

_NOTHING = 1e-9


class UnboundedError(Exception):
    """Buying more always lowers the cost, so no plan is the cheapest."""

    def __init__(self, reason: Remark) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True, eq=False)
class UpperBounds:
    orders: list[float]
    """By offer position."""
    stock: list[list[float]]
    """By product, then period, like `surplus`."""
    surplus: list[list[float]]


def upper_bounds(problem: Problem) -> UpperBounds:
    ahead = [outlooks(problem, product) for product in range(len(problem.products))]
    table = offer_table(problem)
    # Division by 0 stands for no limit throughout; where it would not, its result is passed over.
    with np.errstate(divide="ignore", invalid="ignore"):
        orders = _Orders(problem, ahead).most() if problem.offers else np.zeros(0)
    periods = len(problem.periods)
    arriving = np.zeros((len(problem.products), periods + 1))
    np.add.at(arriving, (table.product, np.minimum(table.arrival, periods)), orders)
    goods = [_most_goods(problem, i, one, arriving[i, :periods]) for i, one in enumerate(ahead)]
    return UpperBounds(orders.tolist(), [stock for stock, _ in goods], [surplus for _, surplus in goods])


def _unbounded(problem: Problem, source: str, fact: Fact) -> UnboundedError:
    assert fact.product is not None
    if problem.products[fact.product].salvage_value <= 0:
        facts: tuple[Fact, ...] = (fact, Fact("rebate", fact.period, fact.supplier))
        if order_rates(problem).spend[problem.supplier_offers[fact.supplier or 0]].min(initial=1.0) < 1.0:
            text = (
                f"{source} counts as costing less than nothing, so the cost has no floor. Check the"
                " weighting, the payment days and any rebates."
            )
            facts += (fact._replace(term="weighting"), Fact("payment_days", supplier=fact.supplier))
        else:
            text = (
                f"{source} earns more in rebates than it costs, so the cost has no floor. Check the rebates."
            )
        return UnboundedError(Remark(text, facts))
    value = money(problem.products[fact.product].salvage_value)
    text = (
        f"{source} costs less than its salvage value of {value} earns, and nothing limits the amount, so"
        " the cost has no floor. Lower the salvage value or limit the amount."
    )
    return UnboundedError(Remark(text, (fact, Fact("salvage_value", product=fact.product))))


class _Orders:
    """All offers at once. An order has two parts: what comes when it is due, and what comes late."""

    def __init__(self, problem: Problem, ahead: list[list[Outlook]]) -> None:
        self.problem, self.table = problem, (table := offer_table(problem))
        reject, late = table.rates
        arrivals = np.array([table.arrival, table.arrival + 1])
        self.shares = np.array([1.0 - reject - late, late]) * (arrivals < len(problem.periods))
        self.cells = table.product, np.minimum(arrivals, len(problem.periods) - 1)
        self.demand, self.keep, self.store, self.take, self.resale = (
            column[self.cells] for column in np.moveaxis(np.array(ahead, float), 2, 0)
        )

    def most(self) -> Floats:
        problem, table = self.problem, self.table
        allowed = self._allowed()
        plain, wanted = np.minimum(self._wanted(), allowed)
        most = np.minimum(with_room_for_shares(problem, plain, wanted), allowed)
        most[most < table.steps[1] - _NOTHING] = 0.0
        most[table.is_locked] = table["locked"][table.is_locked]
        most[list(bans(problem))] = 0.0
        for position in np.flatnonzero(np.isinf(most))[:1].tolist():
            offer = problem.offers[position]
            raise _unbounded(problem, f"Each unit of {wording.order(problem, offer)}", offer.fact("prices"))
        return most

    def _wanted(self) -> Floats:
        """Above this, one step less is as good. Infinite where every further unit earns money.

        There are two rows. The first leaves out what would only top an order up to some value.
        """
        problem, table = self.problem, self.table
        (_, start, rate, _), (step, smallest) = table.prices, table.steps
        least, threshold, gain, best_share, last_share = table.of_delivery(partial(value_terms, problem)).T
        rates = order_rates(problem)
        margin = rate * rates.spend + rates.units - (self.shares * self.resale).sum(axis=0)
        least_margin, margin = margin - best_share * rate, margin - last_share * rate

        doubt = np.zeros_like(rate)
        if (recourse := table.of_product(problem.uses_recourse)).any():
            doubt = 5 * np.hypot(table["reject_std_dev"], table["late_std_dev"]) * recourse
        covering = (self.demand + self.keep) / np.maximum(self.shares - doubt, self.shares / 4)
        counts = self.shares > _NOTHING
        if counts[1].any():
            counts[1] &= self._late_part_can_lead(least_margin, recourse)
        plain = np.maximum(np.maximum(smallest, start), np.where(counts, covering, 0.0).max(axis=0))
        most = np.maximum(plain, np.where(rate > 0, start + least / rate, 0.0))
        # Topping up ends at the last threshold, or where it has cost all that thresholds can bring.
        paying = np.where(least_margin > _NOTHING, most + gain / np.minimum(least_margin, rate), np.inf)
        most = np.where(rate > 0, np.maximum(most, np.minimum(start + threshold / rate, paying)), most)

        most = np.where(np.isfinite(most), np.array([plain, most]) + step, 0.0)
        for position in np.flatnonzero(margin < -_NOTHING).tolist():
            most[:, position] += _more_for_resale(problem, problem.offers[position], margin[position])
        return most

    def _late_part_can_lead(self, margin: Floats, recourse: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether more can pay for the late part alone, once the prompt part covers every need."""
        problem, table, (prompt, late) = self.problem, self.table, self.shares

        def of_need(value: Callable[[Need], float]) -> Floats:
            return np.array([[value(need) for need in row] for row in problem.needs], float).T[self.cells]

        elsewhere = of_need(
            lambda need: math.nan if need.alternative_cost is None else need.alternative_cost
        )[1]
        is_cheaper_elsewhere = late * (elsewhere - self.resale[1]) <= margin
        is_cheaper_elsewhere &= table.of_product(lambda i: not problem.products[i].service_level)
        can_store = (self.store[0] >= self.keep[0]) & (not problem.shared_capacity)
        holding = of_need(_plain_holding)[0]
        is_cheaper_stored = can_store & (late * holding <= margin) & ~table.of_product(problem.stock_is_whole)
        is_needless = np.select(
            [table.of_product(problem.stock_is_random), recourse | table.of_product(problem.drops_surplus)],
            [can_store, is_cheaper_elsewhere | is_cheaper_stored],
            True,
        )
        perishes = table.of_product(lambda i: bool(problem.products[i].shelf_life))
        return (prompt <= _NOTHING) | perishes | ~is_needless

    def _allowed(self) -> Floats:
        problem, table = self.problem, self.table
        taken = np.where(self.shares > _NOTHING, self.take / self.shares, np.inf)
        most = np.minimum(table.most_order, taken.min(axis=0))
        if math.isfinite(problem.settings.emission_cap):
            most = np.fmin(most, problem.settings.emission_cap / table["unit_emissions"])
        return np.fmin(most, spend_allowed(problem) / table.prices[3])


def _plain_holding(need: Need) -> float:
    """NaN where keeping one more unit has no single price."""
    return (
        need.holding.rates[0]
        if len(set(need.holding.rates)) == 1 and not need.storage_emissions
        else math.nan
    )


def _more_for_resale(problem: Problem, offer: Offer, margin: float) -> float:
    """Where a unit earns more than it costs, only its truck can stop the buying."""
    trucks, size = (
        problem.deliveries[offer.period][offer.supplier].trucks,
        problem.products[offer.product].size,
    )
    price = problem.settings.emission_price
    per_room = [(truck.costs.rates[-1] + price * truck.truck_emissions) / truck.capacity for truck in trucks]
    if margin + size * min(per_room, default=0.0) < -_NOTHING:
        return math.inf
    # Room left in trucks that are booked anyway is still worth filling.
    return sum((truck.costs.starts[-1] + 1) * truck.capacity for truck in trucks) / size


def _most_goods(
    problem: Problem, product: int, ahead: list[Outlook], ordered: Floats
) -> tuple[list[float], list[float]]:
    """The stock and the surplus, by period."""
    terms, drops = problem.products[product], problem.drops_surplus(product)
    arriving = (ordered + product_needs(problem)[product].on_order).tolist()
    stock: list[float] = []
    surplus, reachable = [], terms.opening_stock
    for period, outlook in enumerate(ahead):
        cost = problem.needs[period][product].alternative_cost
        # The late part of the orders before counts once more, and a fraction may be bought to be dropped.
        before = stock[-1] + arriving[period - 1] if period else terms.opening_stock
        surplus.append(before + arriving[period] + 1.0)
        reachable += arriving[period]
        # Alternatives fill the stock up, or come on top of goods that will not last.
        reachable = reachable + outlook.keep if terms.shelf_life else max(reachable, outlook.keep)
        if cost is not None and cost < outlook.resale - _NOTHING and not problem.uses_recourse(product):
            if math.isinf(outlook.take):
                source = f"The alternative for {terms.name} in {wording.when(problem, period)}"
                raise _unbounded(problem, source, Fact("alternative_cost", period, product=product))
            reachable += outlook.take
        stock.append(min(outlook.keep if drops else reachable, outlook.store))
    return stock, surplus
