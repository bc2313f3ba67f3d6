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

from xlsolver.optimize.search.kernels import product_bound, records, subproblems
from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.packing.products import MOST_POINTS
from xlsolver.optimize.search.scratch import new_scratch, new_warm_starts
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
    warm_starts: Array


class Multipliers:
    def __init__(self, model: SearchModel, threads: Executor | None = None, workers: int = 1) -> None:
        self.model, self.packed, self.coupling = model, model.packed, model.coupling
        self.threads, self.workers = threads, workers
        self.warm_starts = new_warm_starts(self.packed)
        self.fixed_deliveries = np.full(len(self.packed.deliveries), FREE, np.int8)
        self.fixed_suppliers = np.full(len(self.packed.suppliers), FREE, np.int8)
        self.usage = np.ones(len(self.packed.deliveries))
        """By delivery: how often it was chosen lately. `signing` is the same for suppliers."""
        self.supplier_usage = np.ones(len(self.packed.suppliers))
        self.value = -np.inf
        """What the bound would roughly be at these prices."""
        self.seconds_a_round = 0.0
        self._by_slot = self.coupling.weights.T.tocsr()
        self._scratches = [new_scratch(self.packed) for _ in range(workers)]
        self.amounts = np.zeros(len(model.limits.costs))
        deliveries = self.packed.deliveries[self.coupling.trucks]
        self._truck_fees = self._by_slot[deliveries["slot"] + records.DELIVERY_COST]
        self._truck_fumes = self._by_slot[deliveries["slot"] + records.TRUCK_EMISSIONS]
        kinds = self.packed.trucks
        rates = self.packed.pieces["rate"][kinds["costs_end"] - 1]
        kind = deliveries["trucks"][:, None] + np.arange(model.context.problem.truck_types)
        kind = np.minimum(kind, deliveries["trucks_end"][:, None] - 1)
        self._room_rates, self._room_fumes = (
            (rates / kinds["room"])[kind],
            (kinds["emissions"] / kinds["room"])[kind],
        )
        self.prices = self._allowed(self.coupling.first_prices)

    def copy(self) -> Self:
        """For trying out decisions. It shares this one's scratch."""
        other = copy.copy(self)
        other.fixed_deliveries, other.fixed_suppliers = (
            self.fixed_deliveries.copy(),
            self.fixed_suppliers.copy(),
        )
        return other

    def alone(self) -> Self:
        """A copy that works on one thread."""
        other = self.copy()
        other.workers, other.seconds_a_round = 1, self.seconds_a_round * self.workers
        return other

    def halves(self) -> list[Self]:
        """With and without the contract, or else the delivery, that is most in doubt."""
        packed, costs = self.packed, self.model.limits.costs
        contracts = costs[packed.suppliers["slot"]] + 1e-3 * packed.suppliers["has_contract"]
        stakes = (
            contracts
            * (np.minimum(self.supplier_usage, 1.0 - self.supplier_usage) - 0.02)
            * (self.fixed_suppliers == FREE)
        )
        fixed_costs = packed.deliveries["order_cost"] + self.model.context.fixed_worth + 1e-3
        doubts = (
            fixed_costs * (np.minimum(self.usage, 1.0 - self.usage) - 0.02) * (self.fixed_deliveries == FREE)
        )
        if max(stakes.max(), doubts.max()) <= 0:
            return []
        halves = [self.copy(), self.copy()]
        for half, decision in zip(halves, (OPEN, SHUT), strict=True):
            if stakes.max() > 0.2 * doubts.max():
                half.fixed_suppliers[stakes.argmax()] = decision
            else:
                half.fixed_deliveries[doubts.argmax()] = decision
        return halves

    def ascend(
        self, rounds: int, first_step: float | None, last_step: float, bands: float, control: Control
    ) -> None:
        """Moves the prices by ever smaller steps, and takes their mean over the last rounds.

        With no first step, it doubles one for as long as the bound keeps rising. Time counts like rounds.
        """
        self.fixed_deliveries[self.fixed_suppliers[self.packed.deliveries["supplier"]] == SHUT] = SHUT
        self.fixed_suppliers[self.packed.deliveries["supplier"][self.fixed_deliveries == OPEN]] = OPEN
        began = time.monotonic()
        coupling, prices, shared = (
            self.coupling,
            self._allowed(self.prices),
            slice(self.coupling.lines.start, None),
        )
        step_size, is_growing = first_step or 1.0, first_step is None
        drift, gains, values = np.zeros(len(prices)), np.ones(len(prices) - shared.start), []
        mean, seconds, done, weight = prices.copy(), control.remaining, 0.0, 0.0
        deliveries, suppliers = self.packed.deliveries["slot"], self.packed.suppliers["slot"]
        while done < 1.0 and seconds:
            value = self._answer(prices, bands)
            values.append(value)
            misses = coupling.weights @ self.amounts - coupling.most
            before, done = done, min(max(len(values) / rounds, 1.0 - control.remaining / seconds), 1.0)
            if is_growing and len(values) % _ROUNDS_A_LOOK == 0:
                looks = np.reshape(values, (-1, _ROUNDS_A_LOOK)).mean(axis=1)
                is_growing = done < 0.3 and looks[-1] >= looks.max()
                step_size *= 2.0 if is_growing else 1.0
            if not is_growing:
                step_size *= (last_step / step_size) ** ((done - before) / (1.0 - before))
            # A price with far to go, such as that of a tight budget, gathers pace.
            keeps_on = (misses[shared] * drift[shared] > 0) & (prices[shared] > coupling.least_prices[shared])
            gains = np.clip(gains * np.where(keeps_on, 1.3, 0.5), 1.0, 1000.0)
            drift += (1.0 - _MOMENTUM) * (misses - drift)
            move = step_size * coupling.step_sizes * drift
            move[shared] *= gains

            weight += len(values) ** 3
            share = len(values) ** 3 / weight
            self.usage = self.usage + share * (self.amounts[deliveries] - self.usage)
            self.supplier_usage = self.supplier_usage + share * (
                self.amounts[suppliers] - self.supplier_usage
            )
            mean += min(4 * share, 1.0) * (prices - mean)
            prices = self._allowed(prices + move)
        if values:
            self.seconds_a_round = (time.monotonic() - began) / len(values)
            self.prices = self._allowed(mean)
            self.value = self._answer(self.prices, bands)

    def bound(self, control: Control) -> float | None:
        """Proven, for the plans that keep to what has been decided. None if time ran out."""
        packed, by_slot = self.packed, self._slot_prices(self.prices)
        rows = product_bound.BY_TIER + 1 + int((packed.needs["holding_end"] - packed.needs["holding"]).max())

        def prove(_: int, products: Array) -> float:
            total, table = 0.0, np.empty((rows, MOST_POINTS))
            for few in np.array_split(products, max(len(products) // 10, 1)):
                if not control.remaining:
                    return np.nan
                total += product_bound.product_bounds(
                    packed, table, self.warm_starts, few, by_slot, self.fixed_deliveries
                )
            return total

        total = self._shared_out(prove) + self._solve_suppliers(self.prices, by_slot)
        return None if np.isnan(total) else total

    def guide(self) -> Guide:
        lines = np.zeros(len(self.prices))
        lines[self.coupling.lines] = self.prices[self.coupling.lines]
        stated = self.prices[len(self.prices) - len(self.model.context.limits) :]
        return Guide(self._slot_prices(lines), stated, self.usage, self.warm_starts.copy())

    def _slot_prices(self, prices: Floats) -> Floats:
        return self.model.limits.costs + self._by_slot @ prices

    def _answer(self, prices: Floats, bands: float) -> float:
        by_slot = self._slot_prices(prices)

        def answer(worker: int, products: Array) -> float:
            return subproblems.solve_products(
                self.packed,
                self._scratches[worker],
                self.warm_starts,
                products,
                by_slot,
                self.fixed_deliveries,
                bands,
                self.amounts,
            )

        return self._shared_out(answer) + self._solve_suppliers(prices, by_slot)

    def _solve_suppliers(self, prices: Floats, by_slot: Floats) -> float:
        cost = subproblems.solve_suppliers(
            self.packed, by_slot, self.fixed_deliveries, self.fixed_suppliers, self.amounts
        )
        return cost - float(
            prices[self.coupling.lines.stop :] @ self.coupling.most[self.coupling.lines.stop :]
        )

    def _shared_out(self, work: Callable[[int, Array], float]) -> float:
        shares = [
            np.arange(worker, len(self.packed.products), self.workers) for worker in range(self.workers)
        ]
        others = [
            self.threads.submit(work, worker, shares[worker])
            for worker in range(1, self.workers)
            if self.threads
        ]
        return work(0, shares[0]) + sum(other.result() for other in others)

    def _allowed(self, prices: Floats) -> Floats:
        prices = np.maximum(prices, self.coupling.least_prices)
        if self.fixed_deliveries.any():
            prices[: len(self.packed.offers)] *= self.fixed_deliveries[self.packed.offers["delivery"]] == FREE
        if len(self.coupling.trucks):
            # Above the cost of room in full trucks, a supplier would book any number of them.
            fees = 1.0 + self._truck_fees @ prices
            fumes = self.model.context.problem.settings.emission_price + self._truck_fumes @ prices
            rooms = prices[self.coupling.lines.start :][: len(fees)]
            rooms[:] = np.minimum(
                rooms, (fees[:, None] * self._room_rates + fumes[:, None] * self._room_fumes).min(axis=1)
            )
        return prices
