"""One product's plan, improved move by move while the rest of the plan stands."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from xlsolver.optimize.program import check_time
from xlsolver.optimize.refining.goods import Goods, Outcome
from xlsolver.optimize.refining.moves import Moves
from xlsolver.optimize.refining.totals import PlanTotals, ProductTotals
from xlsolver.optimize.solution import Control
from xlsolver.problem.measures import OF_GOODS, Measure, Measures
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.tiers import TOLERANCE, Floats

STRICT = 1e6
_FINALISTS = 4
"""Of each kind: the best moves alone, and more and more of the good ones together."""
_MOST_TOGETHER = 16
_OWN_BREACH = 3.0
"""Leaving out a unit that is needed must never look cheaper than buying it."""
_TOLL = 3.0
"""On a unit of a shunned offer, in what a unit is worth."""


class Effort(NamedTuple):
    draws: int
    steps: int
    breadth: int
    """Above 1, new deliveries are tried too."""
    fineness: float
    """Scales the small moves."""
    strictness: float = 3.0
    """A breach that is there at the start weighs this many times what mending it should cost."""
    shunned: Collection[int] = ()
    """Offers whose orders are to go elsewhere, even at a loss."""


class Change(NamedTuple):
    cost: float
    breach: float


class _Judged(NamedTuple):
    """By plan."""

    cost: Floats
    breach: Floats
    goods: Outcome
    measures: Measures


class Descent:
    """`bias` is added to the simulated `OF_GOODS`, by period, before they are held against the terms."""

    def __init__(self, totals: PlanTotals, product: int, effort: Effort, bias: Floats) -> None:
        problem = totals.context.problem
        self._totals, self._product, self._effort, self._bias = totals, product, effort, bias[..., None]
        self._needs, self._worth = product_needs(problem)[product], totals.context.unit_worths[product]
        self._goods = Goods(problem, totals.plan, product, effort.draws)
        self._moves = Moves(totals, product, self._goods.std_devs, effort.breadth)
        self._own = ProductTotals(totals, product, self._moves.positions)
        orders = totals.plan.orders[self._moves.positions]
        self._orders = self._moves.allowed(np.arange(len(orders)), orders)[:, None]
        self._now = self._judged(self._orders, totals.plan.stock[:, product, None])
        self._tolls = np.isin(self._moves.positions, list(effort.shunned)) * _TOLL * self._worth
        self._strictness = effort.strictness if self.is_broken or effort.shunned else STRICT

    @property
    def is_broken(self) -> bool:
        return bool(self._now.breach[0])

    @property
    def goods(self) -> Floats:
        """The `OF_GOODS` by period."""
        return np.array([self._now.measures[measure][:, 0] for measure in OF_GOODS])

    def run(self, control: Control) -> Change:
        """Enters the result in the totals."""
        before = self._now
        for _ in range(self._effort.steps):
            check_time(control)
            if not self._step():
                break
        self._own.enter(self._now.measures)
        self._totals.plan.stock[:, self._product] = (self._now.goods.stock - self._now.goods.waiting)[:, 0]
        self._totals.plan.alternative[:, self._product] = self._now.goods.alternative[:, 0]
        return Change(self._now.cost[0] - before.cost[0], self._now.breach[0] - before.breach[0])

    def _step(self) -> bool:
        """Glance at every move on a few draws, and then judge the best of them on all."""
        order_moves, stock_moves = self._candidates()
        gains = self._glanced_gains(order_moves, stock_moves)
        good = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > self._least_gain())]
        if not len(good):
            return False
        together = _apart(np.vstack((order_moves[:, good], stock_moves[:, good])) != 0)
        finalists = []
        for moves in (order_moves[:, good], stock_moves[:, good]):
            sums = moves[:, together].cumsum(axis=1)
            counts = np.unique(np.geomspace(1, len(together), _FINALISTS + 1).round().astype(int))[1:]
            finalists.append(np.hstack((moves[:, :_FINALISTS], sums[:, counts - 1])))
        orders, stock = self._orders + finalists[0], self._now.goods.stock + finalists[1]
        judged = self._judged(orders, stock)
        gains = self._gains(judged)
        best = [int(gains.argmax())]
        if gains[best[0]] <= self._least_gain():
            return False
        self._orders = orders[:, best]
        self._now = _Judged(
            judged.cost[best],
            judged.breach[best],
            Outcome(*(amounts[..., best] for amounts in judged.goods)),
            {measure: amounts[:, best] for measure, amounts in judged.measures.items()},
        )
        return True

    def _gains(self, judged: _Judged) -> Floats:
        saved = self._now.cost - judged.cost + self._tolls @ (self._orders - judged.measures[Measure.UNITS])
        return saved + self._strictness * (self._now.breach - judged.breach)

    def _least_gain(self) -> float:
        return 1e-6 * self._worth * (self._needs.demand.sum() + 1.0)

    def _candidates(self) -> tuple[Floats, Floats]:
        orders, fineness = self._orders[:, 0], self._effort.fineness
        moves = self._moves.of_orders(orders, *self._own.truck_margins(orders), fineness)
        if not self._goods.is_planned:
            return moves, np.zeros((len(self._needs.demand), moves.shape[1]))
        runs_out = self._now.goods.stock[:, 0] <= self._needs.least_stock + TOLERANCE
        alone = self._moves.of_stock(fineness, self._totals.context.problem.stock_is_whole(self._product))
        return (
            np.hstack((moves, np.zeros((len(orders), alone.shape[1])))),
            np.hstack((self._moves.stock_after(moves, runs_out), alone)),
        )

    def _glanced_gains(self, order_moves: Floats, stock_moves: Floats) -> Floats:
        """The first plan glanced at is the present one. What the few draws get wrong there is taken out."""
        orders, stock = (
            now + np.column_stack((np.zeros(len(now)), moves))
            for now, moves in ((self._orders, order_moves), (self._now.goods.stock, stock_moves))
        )
        glanced = self._outcome(orders, stock, glance=True)
        goods = Outcome(
            *(few - few[..., :1] + now for few, now in zip(glanced, self._now.goods, strict=True))
        )
        return self._gains(self._scored(orders, goods))[1:]

    def _judged(self, orders: Floats, stock: Floats) -> _Judged:
        return self._scored(orders, self._outcome(orders, stock))

    def _outcome(self, orders: Floats, stock: Floats, glance: bool = False) -> Outcome:
        arrivals = self._needs.on_order[:, None] + self._moves.shares @ orders
        if self._goods.is_planned:
            stock = self._goods.allowed_stock(arrivals, stock)
        return self._goods.outcome(arrivals, stock, glance)

    def _scored(self, orders: Floats, goods: Outcome) -> _Judged:
        cost, measures = self._own.price(orders)
        measures |= zip(
            OF_GOODS, np.array((goods.stock, goods.alternative, goods.waiting)) + self._bias, strict=True
        )
        least = self._needs.least_stock
        missing = goods.unmet + (least > 0) @ np.maximum(least[:, None] - measures[Measure.STOCK], 0.0)
        breach = self._own.excess(measures) + _OWN_BREACH * self._worth * np.maximum(missing - TOLERANCE, 0.0)
        return _Judged(cost + goods.cost, breach, goods, measures)


def _apart(touched: np.ndarray) -> list[int]:
    """The first moves that change nothing which an earlier one of them does."""
    chosen: list[int] = []
    is_free = np.ones(touched.shape[1], bool)
    while is_free.any() and len(chosen) < _MOST_TOGETHER:
        chosen.append(int(is_free.argmax()))
        is_free &= ~touched[touched[:, chosen[-1]]].any(axis=0)
        is_free[chosen[-1]] = False
    return chosen
