"""Prices on everything that products share, moved until the products' own plans nearly fit together.

At any prices, what products and suppliers would each choose alone costs no more than the cheapest plan. That
is the bound: a Lagrangian relaxation.
"""

import copy
import time
from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple, Self

import numpy as np

from xlsolver.optimize.search.board import Board
from xlsolver.optimize.search.desks import new_desk, new_habits
from xlsolver.optimize.search.kernels import answers, product_bound, records
from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array
from xlsolver.optimize.search.needs import MOST_POINTS
from xlsolver.optimize.solution import Control
from xlsolver.problem.tiers import Floats

_MOMENTUM = 0.7
_ROUNDS_A_LOOK = 5


class Guide(NamedTuple):
    """What the prices tell the annealing."""

    by_slot: Floats
    """Costs, with trucks and thresholds as straight lines."""
    by_limit: Floats
    usage: Floats
    habits: Array


class Prices:
    def __init__(self, board: Board, threads: Executor | None = None, hands: int = 1) -> None:
        self.board, self.market, self.ties = board, board.market, board.ties
        self.threads, self.hands = threads, hands
        self.habits = new_habits(self.market)
        self.decided = np.full(len(self.market.deliveries), FREE, np.int8)
        self.signed = np.full(len(self.market.suppliers), FREE, np.int8)
        self.usage = np.ones(len(self.market.deliveries))
        """By delivery: how often it was chosen lately. `signing` is the same for suppliers."""
        self.signing = np.ones(len(self.market.suppliers))
        self.value = -np.inf
        """What the bound would roughly be at these prices."""
        self.seconds_a_round = 0.0
        self._by_slot = self.ties.weights.T.tocsr()
        self._desks = [new_desk(self.market) for _ in range(hands)]
        self.amounts = np.zeros(len(board.limits.costs))
        deliveries = self.market.deliveries[self.ties.trucks]
        self._truck_fees = self._by_slot[deliveries["slot"] + records.DELIVERY_COST]
        self._truck_fumes = self._by_slot[deliveries["slot"] + records.TRUCK_EMISSIONS]
        kinds = self.market.trucks
        rates = self.market.pieces["rate"][kinds["costs_end"] - 1]
        kind = deliveries["trucks"][:, None] + np.arange(board.context.problem.truck_types)
        kind = np.minimum(kind, deliveries["trucks_end"][:, None] - 1)
        self._room_rates, self._room_fumes = (
            (rates / kinds["room"])[kind],
            (kinds["emissions"] / kinds["room"])[kind],
        )
        self.prices = self._allowed(self.ties.first_prices)

    def copy(self) -> Self:
        """For trying out decisions. It shares this one's desks."""
        other = copy.copy(self)
        other.decided, other.signed = self.decided.copy(), self.signed.copy()
        return other

    def alone(self) -> Self:
        """A copy that works on one thread."""
        other = self.copy()
        other.hands, other.seconds_a_round = 1, self.seconds_a_round * self.hands
        return other

    def halves(self) -> list[Self]:
        """With and without the contract, or else the delivery, that is most in doubt."""
        market, costs = self.market, self.board.limits.costs
        contracts = costs[market.suppliers["slot"]] + 1e-3 * market.suppliers["has_contract"]
        stakes = contracts * (np.minimum(self.signing, 1.0 - self.signing) - 0.02) * (self.signed == FREE)
        fixed_costs = market.deliveries["order_cost"] + self.board.context.fixed_worth + 1e-3
        doubts = fixed_costs * (np.minimum(self.usage, 1.0 - self.usage) - 0.02) * (self.decided == FREE)
        if max(stakes.max(), doubts.max()) <= 0:
            return []
        halves = [self.copy(), self.copy()]
        for half, decision in zip(halves, (OPEN, SHUT), strict=True):
            if stakes.max() > 0.2 * doubts.max():
                half.signed[stakes.argmax()] = decision
            else:
                half.decided[doubts.argmax()] = decision
        return halves

    def settle(
        self, rounds: int, first_stride: float | None, last_stride: float, bands: float, control: Control
    ) -> None:
        """Moves the prices by ever smaller strides, and takes their mean over the last rounds.

        With no first stride, it doubles one for as long as the bound keeps rising. Time counts like rounds.
        """
        self.decided[self.signed[self.market.deliveries["supplier"]] == SHUT] = SHUT
        self.signed[self.market.deliveries["supplier"][self.decided == OPEN]] = OPEN
        began = time.monotonic()
        ties, prices, shared = self.ties, self._allowed(self.prices), slice(self.ties.lines.start, None)
        stride, is_growing = first_stride or 1.0, first_stride is None
        drift, gains, values = np.zeros(len(prices)), np.ones(len(prices) - shared.start), []
        mean, seconds, done, weight = prices.copy(), control.remaining, 0.0, 0.0
        deliveries, suppliers = self.market.deliveries["slot"], self.market.suppliers["slot"]
        while done < 1.0 and seconds:
            value = self._answer(prices, bands)
            values.append(value)
            misses = ties.weights @ self.amounts - ties.most
            before, done = done, min(max(len(values) / rounds, 1.0 - control.remaining / seconds), 1.0)
            if is_growing and len(values) % _ROUNDS_A_LOOK == 0:
                looks = np.reshape(values, (-1, _ROUNDS_A_LOOK)).mean(axis=1)
                is_growing = done < 0.3 and looks[-1] >= looks.max()
                stride *= 2.0 if is_growing else 1.0
            if not is_growing:
                stride *= (last_stride / stride) ** ((done - before) / (1.0 - before))
            # A price with far to go, such as that of a tight budget, gathers pace.
            keeps_on = (misses[shared] * drift[shared] > 0) & (prices[shared] > ties.least_prices[shared])
            gains = np.clip(gains * np.where(keeps_on, 1.3, 0.5), 1.0, 1000.0)
            drift += (1.0 - _MOMENTUM) * (misses - drift)
            move = stride * ties.strides * drift
            move[shared] *= gains

            weight += len(values) ** 3
            share = len(values) ** 3 / weight
            self.usage = self.usage + share * (self.amounts[deliveries] - self.usage)
            self.signing = self.signing + share * (self.amounts[suppliers] - self.signing)
            mean += min(4 * share, 1.0) * (prices - mean)
            prices = self._allowed(prices + move)
        if values:
            self.seconds_a_round = (time.monotonic() - began) / len(values)
            self.prices = self._allowed(mean)
            self.value = self._answer(self.prices, bands)

    def bound(self, control: Control) -> float | None:
        """Proven, for the plans that keep to what has been decided. None if time ran out."""
        market, by_slot = self.market, self._slot_prices(self.prices)
        rows = product_bound.BY_TIER + 1 + int((market.needs["holding_end"] - market.needs["holding"]).max())

        def prove(_: int, products: Array) -> float:
            total, table = 0.0, np.empty((rows, MOST_POINTS))
            for few in np.array_split(products, max(len(products) // 10, 1)):
                if not control.remaining:
                    return np.nan
                total += product_bound.product_bounds(market, table, self.habits, few, by_slot, self.decided)
            return total

        total = self._shared_out(prove) + self._suppliers_answer(self.prices, by_slot)
        return None if np.isnan(total) else total

    def guide(self) -> Guide:
        lines = np.zeros(len(self.prices))
        lines[self.ties.lines] = self.prices[self.ties.lines]
        stated = self.prices[len(self.prices) - len(self.board.context.limits) :]
        return Guide(self._slot_prices(lines), stated, self.usage, self.habits.copy())

    def _slot_prices(self, prices: Floats) -> Floats:
        return self.board.limits.costs + self._by_slot @ prices

    def _answer(self, prices: Floats, bands: float) -> float:
        by_slot = self._slot_prices(prices)

        def answer(hand: int, products: Array) -> float:
            return answers.products_answer(
                self.market,
                self._desks[hand],
                self.habits,
                products,
                by_slot,
                self.decided,
                bands,
                self.amounts,
            )

        return self._shared_out(answer) + self._suppliers_answer(prices, by_slot)

    def _suppliers_answer(self, prices: Floats, by_slot: Floats) -> float:
        cost = answers.suppliers_answer(self.market, by_slot, self.decided, self.signed, self.amounts)
        return cost - float(prices[self.ties.lines.stop :] @ self.ties.most[self.ties.lines.stop :])

    def _shared_out(self, work: Callable[[int, Array], float]) -> float:
        shares = [np.arange(hand, len(self.market.products), self.hands) for hand in range(self.hands)]
        others = [
            self.threads.submit(work, hand, shares[hand]) for hand in range(1, self.hands) if self.threads
        ]
        return work(0, shares[0]) + sum(other.result() for other in others)

    def _allowed(self, prices: Floats) -> Floats:
        prices = np.maximum(prices, self.ties.least_prices)
        if self.decided.any():
            prices[: len(self.market.offers)] *= self.decided[self.market.offers["delivery"]] == FREE
        if len(self.ties.trucks):
            # Above the cost of room in full trucks, a supplier would book any number of them.
            fees = 1.0 + self._truck_fees @ prices
            fumes = self.board.context.problem.settings.emission_price + self._truck_fumes @ prices
            rooms = prices[self.ties.lines.start :][: len(fees)]
            rooms[:] = np.minimum(
                rooms, (fees[:, None] * self._room_rates + fumes[:, None] * self._room_fumes).min(axis=1)
            )
        return prices
