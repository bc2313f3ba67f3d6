"""The relaxation by product: multipliers on all that products share, so that each can be planned alone.

At any multipliers, what products and suppliers would each choose alone costs no more than the cheapest plan.
"""

import os
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Self

import numpy as np

from xlsolver.optimize.search.coupling import Coupling, top_shares
from xlsolver.optimize.search.kernels import product_bound, records, subproblems
from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array, PackedProblem
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.packing.products import MOST_POINTS
from xlsolver.optimize.search.parameters import WORK_A_SECOND, Ascent, Ascents
from xlsolver.optimize.search.relaxation import Guide, Relaxation
from xlsolver.optimize.search.scratch import new_scratch, new_warm_starts
from xlsolver.optimize.solution import Control
from xlsolver.problem.tiers import TOLERANCE, Floats

_MOMENTUM = 0.7
_ROUNDS_A_LOOK = 5
_WORK_OF_A_ROUND = 12_000
"""Outside the kernels, beside what goes with the weights of the coupling constraints."""
_OFFERS_A_THREAD, _MOST_THREADS = 400, 8


def threads_to_use() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS)


def _rebate_tiers(packed: PackedProblem) -> tuple[Array, Array]:
    """Those that the plan may reach or miss: their suppliers, and their pieces."""
    found = [
        (number, tier)
        for number, supplier in enumerate(packed.suppliers)
        for tier in range(supplier["rebate"] + 1, supplier["rebate_end"])
        if 1e-3 < packed.pieces["least"][tier] - supplier["spent"] <= supplier["most_value"]
    ]
    owners, tiers = np.array(found, np.int64).reshape(-1, 2).T
    return owners, packed.pieces[tiers]


class ByProduct(Relaxation):
    """Its decisions are the deliveries, the contracts, and reaching each tier of a rebate on the plan."""

    def __init__(self, model: SearchModel, ascents: Ascents, threads: Executor | None = None) -> None:
        packed, costs = model.packed, model.limits.costs
        deliveries, suppliers = np.arange(len(packed.deliveries)), packed.suppliers
        self._tier_owners, self._tiers = _rebate_tiers(packed)
        stakes = np.concatenate((
            packed.deliveries["order_cost"] + model.context.fixed_worth + 1e-3,
            5 * (costs[suppliers["slot"]] + 1e-3 * suppliers["has_contract"]),
            5 * self._tiers["rate"] * self._tiers["least"],
        ))  # fmt: skip
        self._first_tier = len(deliveries) + len(suppliers)
        contracts = len(deliveries) + np.flatnonzero(suppliers["has_contract"] * (packed.periods > 1))
        super().__init__(
            model, ascents, stakes, [contracts, np.arange(self._first_tier, len(stakes)), deliveries]
        )
        self.rivals[self._first_tier :] = self._first_tier + self._tier_owners
        self.decides_thresholds = bool(len(self._tiers))
        self.coupling = Coupling(model)
        self._least = self.coupling.least
        self._values = np.column_stack((suppliers["spent"], suppliers["spent"] + suppliers["most_value"]))
        self.amounts = np.zeros(len(self.coupling.costs))
        """The latest choices of the products and suppliers."""
        self._decision_slots = np.append(packed.deliveries["slot"], suppliers["slot"])
        self._large_usage = np.zeros(len(deliveries))
        self._warm_starts = new_warm_starts(packed)
        self._by_slot = self.coupling.weights.T.tocsr()
        self._threads = threads
        count = min(threads_to_use(), 1 + len(packed.offers) // _OFFERS_A_THREAD) if threads else 1
        self._scratches = [new_scratch(packed) for _ in range(count)]

        loaded, kinds = packed.deliveries[self.coupling.trucks], packed.trucks
        self._truck_fees = self._by_slot[loaded["slot"] + records.DELIVERY_COST]
        self._truck_fumes = self._by_slot[loaded["slot"] + records.TRUCK_EMISSIONS]
        kind = loaded["trucks"][:, None] + np.arange(model.context.problem.truck_types)
        kind = np.minimum(kind, loaded["trucks_end"][:, None] - 1)
        self._room_rates = (packed.pieces["rate"][kinds["costs_end"] - 1] / kinds["room"])[kind]
        self._room_fumes = (kinds["emissions"] / kinds["room"])[kind]
        self.multipliers = self._allowed(self.coupling.first)

    def apart(self) -> Self:
        other = super().apart()
        other._threads, other._scratches = None, [new_scratch(self.packed)]
        other._warm_starts, other.amounts = self._warm_starts.copy(), self.amounts.copy()
        return other

    def ascend(self, ascent: Ascent, control: Control, enough: float = np.inf) -> None:
        """Subgradient steps with momentum that get ever smaller. The result is the mean of the last ones."""
        owners = self.packed.deliveries["supplier"]
        self._apply_tiers()
        self._fixed_deliveries[self._fixed_suppliers[owners] == SHUT] = SHUT
        self._fixed_suppliers[owners[self._fixed_deliveries == OPEN]] = OPEN
        coupling, multipliers = self.coupling, self._allowed(self.multipliers)
        shared = slice(coupling.lines.start, None)
        step, is_growing = ascent.first_step or 1.0, ascent.first_step is None
        drift, gains = np.zeros(len(multipliers)), np.ones(len(multipliers) - shared.start)
        mean, values, began, done, weight = multipliers.copy(), [], self.meter.work, 0.0, 0.0
        while done < 1.0:
            if not control.remaining:
                return
            values.append(self._solve(multipliers, ascent.bands))
            misses = coupling.weights @ self.amounts - coupling.most
            before, done = done, self._share_done(ascent, len(values), began)
            if is_growing and len(values) % _ROUNDS_A_LOOK == 0:
                # From cold, the step doubles for as long as the bound keeps rising.
                looks = np.reshape(values, (-1, _ROUNDS_A_LOOK)).mean(axis=1)
                is_growing = done < 0.3 and looks[-1] >= looks.max()
                step *= 2.0 if is_growing else 1.0
            if not is_growing:
                step *= (ascent.last_step / step) ** ((done - before) / (1.0 - before))
            # A multiplier with far to go, such as that of a tight budget, gathers pace.
            is_free = multipliers[shared] > self._least[shared]
            gains = np.clip(
                gains * np.where(is_free & (misses[shared] * drift[shared] > 0), 1.3, 0.5), 1.0, 1e3
            )
            drift += (1.0 - _MOMENTUM) * (misses - drift)
            move = step * coupling.step_sizes * drift
            move[shared] *= gains

            weight += len(values) ** 3
            share = len(values) ** 3 / weight
            self.usage = self.usage + share * (self._taken() - self.usage)
            large = self.amounts[self.packed.deliveries["slot"] + records.IS_LARGE]
            self._large_usage = self._large_usage + share * (large - self._large_usage)
            mean += min(4 * share, 1.0) * (multipliers - mean)
            multipliers = self._allowed(multipliers + move)
        self.multipliers, self.usage = self._allowed(mean), self.usage.clip(max=1.0)
        self.value = self._solve(self.multipliers, ascent.bands)

    def bound(self, control: Control) -> float | None:
        packed, by_slot = self.packed, self._slot_prices(self.multipliers)
        rows = product_bound.BY_TIER + 1 + int((packed.needs["holding_end"] - packed.needs["holding"]).max())
        products = np.arange(len(packed.products))
        batches = np.array_split(products, max(len(products) // 5, 1))
        bounds, work = np.full((2, len(batches)), np.nan)

        def prove(_: int, own: Array) -> None:
            table = np.empty((rows, MOST_POINTS))
            for batch in own:
                if not control.remaining:
                    return
                table[product_bound.WORK, 0] = 0.0
                bounds[batch] = product_bound.product_bounds(
                    packed, table, self._warm_starts, batches[batch], by_slot, self._fixed_deliveries
                )
                work[batch] = table[product_bound.WORK, 0]

        self._share_out(prove, len(batches))
        if np.isnan(bounds).any():
            return None
        self.meter.work += work.sum() / WORK_A_SECOND
        return float(bounds.sum()) + self._solve_suppliers(self.multipliers, by_slot)

    def guide(self) -> Guide:
        coupling, offers, deliveries = self.coupling, self.packed.offers, self.packed.deliveries
        lines = np.zeros(len(self.multipliers))
        lines[coupling.lines] = self.multipliers[coupling.lines]
        by_slot, usage = (
            self._slot_prices(lines)[: len(self.model.limits.costs)],
            self.usage[: len(deliveries)],
        )
        # Value counts towards free delivery as far as the delivery is likely to be free.
        towards_free = np.zeros(len(deliveries))
        towards_free[coupling.split] = self.multipliers[coupling.free]
        towards_free *= self._large_usage / np.maximum(usage, 0.1)
        by_slot[offers["slot"] + records.SPEND] -= towards_free.clip(0.0, 0.5)[offers["delivery"]]
        usage = np.append(usage, np.full(len(self.packed.bundles) - len(deliveries), 0.5))
        return Guide(by_slot, self.multipliers[coupling.limits], usage, self._warm_starts.copy())

    @property
    def _fixed_deliveries(self) -> Array:
        return self.fixed[: len(self.packed.deliveries)]

    @property
    def _fixed_suppliers(self) -> Array:
        return self.fixed[len(self.packed.deliveries) : self._first_tier]

    def _apply_tiers(self) -> None:
        """Narrows each supplier's value to the tiers that are left. Its multiplier falls with the top one."""
        suppliers, fixed, values = self.packed.suppliers, self.fixed[self._first_tier :], self._values.copy()
        reached, missed, starts = fixed == OPEN, fixed == SHUT, self._tiers["least"]
        np.maximum.at(values[:, 0], self._tier_owners[reached], starts[reached])
        np.minimum.at(values[:, 1], self._tier_owners[missed], starts[missed] - TOLERANCE)
        self._fixed_suppliers[self._tier_owners[reached]] = OPEN
        least = self._least.copy()
        least[self.coupling.rebates] = top_shares(self.packed.pieces, suppliers, values[:, 1])[
            self.coupling.rebated
        ]
        self.multipliers, self._least, self._values = self.multipliers + least - self._least, least, values

    def _taken(self) -> Floats:
        """By decision. A tier counts as reached in the share that the products' spend goes towards it."""
        taken, offers, spent = (
            self.amounts[self._decision_slots],
            self.packed.offers,
            self.packed.suppliers["spent"],
        )
        if not len(self._tiers):
            return taken
        spend = np.bincount(offers["supplier"], self.amounts[offers["slot"] + records.SPEND], len(spent))
        return np.append(taken, spend[self._tier_owners] / (self._tiers["least"] - spent[self._tier_owners]))

    def _slot_prices(self, multipliers: Floats) -> Floats:
        return self.coupling.costs + self._by_slot @ multipliers

    def _solve(self, multipliers: Floats, bands: float) -> float:
        by_slot, costs = self._slot_prices(multipliers), np.zeros(len(self.packed.products))

        def solve(thread: int, products: Array) -> None:
            subproblems.solve_products(
                self.packed, self._scratches[thread], self._warm_starts, products, by_slot,
                self._fixed_deliveries, bands, self.amounts, costs,
            )  # fmt: skip

        self._share_out(solve, len(costs))
        work = _WORK_OF_A_ROUND + self._by_slot.nnz // 4
        for scratch in self._scratches:
            work, scratch.counters["work"] = work + int(scratch.counters["work"][0]), 0
        self.meter.work += work / WORK_A_SECOND
        return float(costs.sum()) + self._solve_suppliers(multipliers, by_slot)

    def _solve_suppliers(self, multipliers: Floats, by_slot: Floats) -> float:
        cost = subproblems.solve_suppliers(
            self.packed, by_slot, self._fixed_deliveries, self._fixed_suppliers, self._values, self.amounts
        )
        return cost - float((multipliers * self.coupling.most)[self.coupling.limits].sum())

    def _share_out(self, work: Callable[[int, Array], None], count: int) -> None:
        threads = len(self._scratches)
        shares = [np.arange(thread, count, threads) for thread in range(threads)]
        others = [self._threads.submit(work, one, shares[one]) for one in range(1, threads) if self._threads]
        work(0, shares[0])
        for other in others:
            other.result()

    def _allowed(self, multipliers: Floats) -> Floats:
        multipliers = np.maximum(multipliers, self._least)
        if self.fixed.any():
            offers = self.packed.offers
            multipliers[: len(offers)] *= (self.fixed[offers["delivery"]] == FREE) | (offers["if_large"] > 0)
        if len(self.coupling.trucks):
            # Above the cost of room in full trucks, a supplier would book any number of them.
            fees = 1.0 + self._truck_fees @ multipliers
            fumes = self.model.context.problem.settings.emission_price + self._truck_fumes @ multipliers
            dearest = (fees[:, None] * self._room_rates + fumes[:, None] * self._room_fumes).min(axis=1)
            rooms = multipliers[self.coupling.loads]
            rooms[:] = np.minimum(rooms, dearest)
        return multipliers
