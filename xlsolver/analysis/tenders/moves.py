"""What it would do to give one line to another bidder, with the rest of the award held."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.policy import allowed_order
from xlsolver.analysis.tenders.trials import Award, Trial, Trials
from xlsolver.optimize.completion import keep_leftovers
from xlsolver.problem.breaches import flow_breaches
from xlsolver.problem.costs import order_rates
from xlsolver.problem.flows import STANDARD_ERRORS, Expectation, expect, mean_rates
from xlsolver.problem.limits import limits
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Offer
from xlsolver.problem.tiers import TOLERANCE, Floats
from xlsolver.problem.wording import Remark

_DRAWS = 500
_MOST_HOLDERS = 3
_BY_THE_ACCOUNT = ("late", "reject")


class Move(NamedTuple):
    product: int
    trial: Trial
    offer: int
    """The position of the bidder's first order, whose terms its price is given in."""
    units: float
    """All that the bidder would then have of the line."""
    price: float
    """The mean over those units, in the home currency."""
    is_whole: bool
    costs: dict[str, float]
    """What it adds to each cost line."""
    own_cost: float
    """What the line's orders and goods add by themselves: without contracts, rebates or deliveries."""
    obstacle: Remark | None
    """A rule or a term that it would break."""
    keeps_own_terms: bool
    """No obstacle lies in the line itself."""
    factor: float | None
    """The target, as a share of the price."""

    @property
    def supplier(self) -> int:
        return self.trial.supplier

    @property
    def extra(self) -> float:
        return math.fsum(self.costs.values())


class _Flow(NamedTuple):
    """Against the award's."""

    costs: dict[str, float]
    goods: Floats | None
    obstacle: Remark | None


_SAME_FLOW = _Flow({}, None, None)


def all_moves(award: Award) -> list[dict[int, Move]]:
    """By product, then by each bidder that could take more of it."""
    plan, problem = award.plan, award.problem
    scratch = Plan(plan.orders.copy(), plan.trucks, plan.stock.copy(), plan.alternative.copy())
    draws = RandomDraws(problem, _DRAWS if any(problem.uncertain) else 1, Purpose.PRICE)
    return [_Line(award, product, scratch, draws).moves() for product in range(len(problem.products))]


class _Line:
    def __init__(self, award: Award, product: int, scratch: Plan, draws: RandomDraws) -> None:
        self._award, self._problem, self._product = award, award.problem, product
        self._scratch, self._draws = scratch, draws
        self._held = dict(award.plan.placed(award.problem, product))
        self._flows: dict[tuple, _Flow] = {self._arrivals({}): _SAME_FLOW}
        self._as_held: Expectation | None = None

    def moves(self) -> dict[int, Move]:
        """A bidder takes the whole line if it can. Failing that, it takes the place of one winner."""
        problem, tried = self._problem, list(self._tried())
        if not tried:
            return {}
        flows = [self._flow(orders) for _, orders in tried]
        trials = [
            Trial(*one, sum(flow.costs.values()), flow.goods) for one, flow in zip(tried, flows, strict=True)
        ]
        priced = Trials(self._award, problem.product_offers[self._product], trials, self._product)
        outcome, factors = priced.as_bid(), priced.break_even().tolist()
        is_broken, costs = priced.broken(outcome), {kind: by.tolist() for kind, by in outcome.costs.items()}
        stated, moves = limits(problem), defaultdict(list)
        for column, (trial, flow) in enumerate(zip(trials, flows, strict=True)):
            broken = [stated[priced.limits[row]] for row in np.flatnonzero(is_broken[:, column]).tolist()]
            own = {i: units for i, units in {**self._held, **trial.orders}.items() if units}
            is_whole = all(problem.offers[i].supplier == trial.supplier for i in own)
            own = {i: units for i, units in own.items() if problem.offers[i].supplier == trial.supplier}
            units, added = sum(own.values()), dict(flow.costs)
            for kind, by_trial in costs.items():
                added[kind] = added.get(kind, 0.0) + by_trial[column]
            move = Move(
                self._product,
                trial,
                min(own),
                units,
                sum(problem.offers[i].prices.total(quantity) for i, quantity in own.items()) / units,
                is_whole,
                added,
                trial.flow_cost
                + sum(
                    self._cost(i, new) - self._cost(i, self._held.get(i, 0.0))
                    for i, new in trial.orders.items()
                ),
                flow.obstacle or (Remark(broken[0].demands, broken[0].facts) if broken else None),
                not flow.obstacle and all(limit.product is None for limit in broken),
                None if flow.obstacle or math.isnan(factors[column]) else factors[column],
            )
            moves[trial.supplier].append(move)
        return {supplier: min(own, key=_merit) for supplier, own in moves.items()}

    def _cost(self, position: int, units: float) -> float:
        return order_rates(self._problem).cost(
            position, units, self._problem.offers[position].prices.total(units)
        )

    def _tried(self) -> Iterator[tuple[int, dict[int, float]]]:
        problem = self._problem
        offered: dict[int, list[int]] = defaultdict(list)
        for position in problem.product_offers[self._product] if self._held else ():
            if problem.offers[position].locked is None:
                offered[problem.offers[position].supplier].append(position)
        free = [i for i in self._held if problem.offers[i].locked is None]
        # The dearest go first, in case the bidder cannot take all.
        free.sort(
            key=lambda i: (
                problem.arrival_period(problem.offers[i]),
                -self._cost(i, self._held[i]) / self._held[i],
            )
        )
        holders = list(dict.fromkeys(problem.offers[i].supplier for i in free))
        for supplier, positions in offered.items():
            others = [holder for holder in holders if holder != supplier]
            for giving in [others, *([one] for one in others[:_MOST_HOLDERS] if others[1:])]:
                given = [i for i in free if problem.offers[i].supplier in giving]
                if orders := self._handed_over(given, positions):
                    yield supplier, orders

    def _handed_over(self, given: list[int], positions: list[int]) -> dict[int, float]:
        """The same usable units arrive as soon, as far as the bidder's packs, minimums and capacity allow."""
        problem, offers, held = self._problem, self._problem.offers, self._held
        orders: dict[int, float] = {}
        ahead, last = 0.0, given[-1] if len(given) == len(held) else None
        for old in given:
            due = problem.arrival_period(offers[old])
            wanted = held[old] * self._usable(offers[old]) - ahead - (self._spare() if old == last else 0.0)
            if wanted <= TOLERANCE and orders:
                orders[old], ahead = 0.0, -wanted
                continue
            options = [
                self._added(i, orders, wanted) for i in positions if problem.arrival_period(offers[i]) == due
            ]
            if not (options := [one for one in options if one[2] > TOLERANCE]):
                continue
            new, units, gained, _ = min(options, key=lambda one: (-min(one[2] + TOLERANCE, wanted), one[3]))
            rest = (wanted - gained) / max(self._usable(offers[old]), TOLERANCE)
            orders[new], orders[old] = (
                units,
                allowed_order(problem, offers[old], rest) if rest > TOLERANCE else 0.0,
            )
            ahead = max(gained - wanted, 0.0)
        return orders

    def _added(
        self, position: int, orders: Mapping[int, float], wanted: float
    ) -> tuple[int, float, float, float]:
        """The position, its larger order, and what that adds in usable units and in cost."""
        offer, before = self._problem.offers[position], orders.get(position, self._held.get(position, 0.0))
        if (usable := self._usable(offer)) <= TOLERANCE:
            return position, before, 0.0, 0.0
        units = allowed_order(self._problem, offer, before + wanted / usable)
        return (
            position,
            units,
            (units - before) * usable,
            self._cost(position, units) - self._cost(position, before),
        )

    def _usable(self, offer: Offer) -> float:
        """What comes late is of use only where another period follows."""
        reject, late = mean_rates(self._problem, offer)
        return 1.0 - reject - late * (self._problem.arrival_period(offer) >= len(self._problem.periods) - 1)

    def _spare(self) -> float:
        """What the winner's own packs or tiers made the award buy beyond the need."""
        problem, price, product = self._problem, self._award.price, self._product
        if problem.uncertain[product]:
            return 0.0
        left = price.stock[-1, product] + price.surplus[-1, product]
        return max(float(left) - problem.least_stock(len(problem.periods) - 1, product), 0.0)

    def _arrivals(self, orders: Mapping[int, float]) -> tuple:
        """Equal for orders that give the same flow of goods."""
        arriving: dict[tuple, float] = defaultdict(float)
        for position, units in {**self._held, **orders}.items():
            one = self._problem.offers[position]
            rates = one.reject_rate, one.late_rate, one.reject_std_dev, one.late_std_dev
            varies = position if one.reject_std_dev or one.late_std_dev else -1
            arriving[self._problem.arrival_period(one), varies, *rates] += units
        return tuple(sorted((key, round(units, 6)) for key, units in arriving.items() if units))

    def _flow(self, orders: Mapping[int, float]) -> _Flow:
        if (key := self._arrivals(orders)) not in self._flows:
            self._flows[key] = self._new_flow(orders)
        return self._flows[key]

    def _new_flow(self, orders: Mapping[int, float]) -> _Flow:
        problem, product, plan, held = self._problem, self._product, self._scratch, self._award.plan
        before = self._as_held = self._as_held or expect(problem, plan, product, self._draws)
        plan.orders[list(orders)] = list(orders.values())
        keep_leftovers(problem, plan, product)
        after = expect(problem, plan, product, self._draws)
        breaches = flow_breaches(problem, product, after.flow, STANDARD_ERRORS * after.stock_error)
        obstacle = next((Remark(text.removesuffix("."), facts) for (text, facts), _ in breaches), None)
        plan.orders[list(orders)] = held.orders[list(orders)]
        goods = [
            getattr(after.flow, part) - getattr(before.flow, part)
            for part in ("stock", "alternative", "waiting")
        ]
        costs = {
            kind: cost - before.costs[kind]
            for kind, cost in after.costs.items()
            if kind not in _BY_THE_ACCOUNT
        }
        return _Flow(costs, np.array(goods), obstacle)


def _merit(move: Move) -> tuple:
    return move.factor is None, not move.keeps_own_terms, not move.is_whole, -(move.factor or 0.0), move.extra
