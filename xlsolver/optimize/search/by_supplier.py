"""The relaxation by supplier, for a single period: a multiplier on each product's need.

Each supplier then sells what pays, within its own capacity and thresholds, and the best suppliers win. So
rebates, capacities and the number of winners count in full, which they do not in the relaxation by product.
"""

from typing import NamedTuple, Self

import numpy as np

from xlsolver.optimize.search.covering import Covering
from xlsolver.optimize.search.kernels import awards
from xlsolver.optimize.search.kernels.records import LINES, NEVER, OPEN, SHUT, SPEND, UNITS, Array
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.packing.sales import Sales
from xlsolver.optimize.search.parameters import WORK_A_SECOND, Ascent, Ascents
from xlsolver.optimize.search.relaxation import Guide, Relaxation
from xlsolver.optimize.search.scratch import new_warm_starts
from xlsolver.optimize.solution import Control
from xlsolver.problem.tiers import Floats

_MOMENTUM = 0.6
_GAPS, _COLD_AIM = (0.005, 0.05), 0.5
"""Shares of the value: the least and most gap that sizes a step, and what the very first step aims at."""
_TIE_BREAK = 0.002
_WORK_OF_A_ROUND, _WORK_OF_A_SIZE = 9_000, 0.17


class _Round(NamedTuple):
    value: float
    misses: Floats
    taken: Floats
    """By decision."""
    spend: float
    regrets: Floats
    """By delivery and mode: what choosing it would add to the value."""


class BySupplier(Relaxation):
    """Its decisions are, for each delivery, to reach each of its modes; and then the lots."""

    def __init__(self, model: SearchModel, ascents: Ascents) -> None:
        self.sales = sales = Sales(model)
        packed, modes, deliveries = model.packed, sales.modes, len(sales.modes)
        by_mode, lots = np.arange(modes.size).reshape(modes.shape), modes.size + np.arange(len(sales.lots))
        is_lot = sales.lot_bundles >= deliveries
        stakes = np.append(np.where(by_mode % modes.shape[1], 0.5, 1.0), 0.2 * is_lot)
        super().__init__(model, ascents, stakes, [by_mode[:, 0], lots[is_lot], by_mode[:, 1:].ravel()])
        groups = np.array(model.context.problem.group_of)[sales.sizes["product"][sales.lots["sizes"]]]
        self.rivals[lots] = modes.size + groups
        self.fixed[lots[~is_lot]] = OPEN
        locked = np.flatnonzero(sales.sizes["is_locked"])
        self.fixed[lots[np.searchsorted(sales.lots["sizes_end"], locked, "right")]] = OPEN
        self.fixed[by_mode[packed.offers["delivery"][sales.offers[locked]], 0]] = OPEN

        worths = packed.products["worth"] * sales.needs
        self.multipliers = np.append(
            np.minimum(self._lowest_prices(), sales.highest_prices), np.zeros(len(sales.rows))
        )
        """By product, and then by shared limit."""
        self._highest = np.append(sales.highest_prices, np.full(len(sales.rows), NEVER))
        self._scales = np.append(worths, self._limit_scales(worths))
        self.sees_dead_ends, self._covering = True, Covering(sales, by_mode[:, 0], lots)
        self._start_single_winners()
        self._modes, self._spend, self._is_diving = sales.with_spend_limits(np.inf), 0.0, False
        self._own_prices = np.zeros((modes.size, 2))
        self._is_possible = modes["cost"] < NEVER
        self._gap = 0.01
        self._entry_cost = 0.0
        """What a supplier must save to be among the winners."""
        self._weights = sales.size_weights, sales.lot_weights, sales.supplier_weights
        self._by_choice = [weights.T.tocsr() for weights in self._weights]

    @property
    def may_be_beaten(self) -> bool:
        """By the relaxation by product, which takes tiers, packs and minimums in full, but knows no lots."""
        packed, offers = self.packed, self.packed.offers
        is_lumpy = (offers["pieces_end"] > offers["pieces"] + 1) | (
            packed.pieces["least"][offers["pieces"]] > 1
        )
        is_lumpy |= self.model.limits.costs[offers["slot"] + LINES] != 0
        return bool(is_lumpy.any() or len(packed.trucks)) and len(packed.bundles) == len(packed.deliveries)

    def copy(self) -> Self:
        other = super().copy()
        other._own_prices = self._own_prices.copy()
        return other

    def for_dive(self, control: Control) -> Self:
        """A share of the spend is now one of the likely spend, and no longer of the most there can be."""
        other = self.copy()
        other._is_diving = True
        if self.sales.spend_limits:
            other.ascend(self.ascents.first, control)
        return other

    def ascend(self, ascent: Ascent, control: Control, enough: float = np.inf) -> None:
        """Subgradient steps with momentum. Each aims to raise the value by a falling share of the gap."""
        if not self._covering.narrow(self.fixed):
            self.value = NEVER
            return
        if self.sales.spend_limits and (self._is_diving or np.isfinite(enough)):
            total = self._spend if self._is_diving else self.sales.most_spend(enough)
            self._modes = self.sales.with_spend_limits(total)
        market, modes = self._market(), self._allowed_modes()
        best = found = self._solve(market, modes, multipliers := self.multipliers)
        if np.isfinite(enough):
            self._gap = float(np.clip((enough - best.value) / max(abs(best.value), 1e-3), *_GAPS))
        first_step, drift, length = ascent.first_step or _COLD_AIM / self._gap, 0.0 * multipliers, 0.0
        mean, own_prices, usage, spend = multipliers, self._own_prices.copy(), best.taken, best.spend
        rounds, done, began = 0, 0.0, self.meter.work
        while done < 1.0 and best.value < min(enough, NEVER / 2) and control.remaining:
            is_stuck = np.where(found.misses < 0, multipliers <= 0, multipliers >= self._highest)
            squares = float((self._scales * found.misses**2)[~is_stuck].sum())
            length += (squares - length) * max(0.2, 1 / (rounds + 1))
            if length < 1e-12:
                break
            drift += (1.0 - _MOMENTUM) * (found.misses - drift)
            aim = (
                first_step * (ascent.last_step / first_step) ** done * self._gap * max(abs(best.value), 1e-3)
            )
            multipliers = np.clip(multipliers + aim / length * self._scales * drift, 0.0, self._highest)
            rounds += 1
            done, share = self._share_done(ascent, rounds, began), 3 / (rounds + 2)
            mean = mean + min(3 * share, 1.0) * (multipliers - mean)
            found = self._solve(market, modes, multipliers := multipliers if done < 1.0 else mean)
            if found.value > best.value:
                best, self.multipliers = found, multipliers
            usage, spend = usage + share * (found.taken - usage), spend + share * (found.spend - spend)
            own_prices += share * (self._own_prices - own_prices)
        self.value, self.usage, self._own_prices, self._spend = best.value, usage, own_prices, spend
        self._is_possible = self._is_possible & (best.value + best.regrets < enough)

    def bound(self, control: Control) -> float | None:
        return self.value

    def guide(self) -> Guide:
        sales, offers, shape = self.sales, self.packed.offers, self.sales.modes.shape
        reaching = self.usage[: sales.modes.size].reshape(shape)
        # A supplier that is not in use is taken at its first mode.
        chances = -np.diff(reaching, append=0.0).clip(max=0.0)
        chances[:, 0] += 1e-6
        chances /= chances.sum(axis=1, keepdims=True)
        for_value, for_load = self._own_prices.T.reshape(2, *shape)
        # The last lines to join a supplier are ties, and a threshold that is just missed is worth nothing.
        for_value = for_value + _TIE_BREAK * (for_value > 0)
        by_slot = self.model.limits.costs.copy()
        by_slot[offers["slot"] + UNITS] += sales.truck_costs
        by_slot[offers["slot"] + SPEND] -= (
            (chances * (sales.modes["rebate"] + for_value)).sum(axis=1)[offers["delivery"]].clip(max=0.9)
        )

        by_limit = np.zeros(len(self.model.context.limits))
        by_limit[sales.rows] = self.multipliers[len(sales.needs) :]
        room_prices = np.zeros(len(self.packed.suppliers))
        room_prices[self.packed.deliveries["supplier"]] = (chances * for_load).sum(axis=1)
        for row, supplier in sales.capacity_rows.items():
            by_limit[row] = room_prices[supplier]
        usage = np.zeros(len(self.packed.bundles))
        usage[sales.lot_bundles], usage[: shape[0]] = self.usage[sales.modes.size :], reaching[:, 0]
        return Guide(by_slot, by_limit, usage, new_warm_starts(self.packed))

    def _lowest_prices(self) -> Floats:
        """By product: its need at the lowest price that is asked."""
        sales, prices = self.sales, np.full(len(self.sales.needs), np.inf)
        covers = sales.sizes["cover"] > 0
        np.minimum.at(
            prices, sales.sizes["product"][covers], sales.size_costs[covers] / sales.sizes["cover"][covers]
        )
        return np.where(np.isfinite(prices), prices.clip(min=0.0), 0.0)

    def _start_single_winners(self) -> None:
        """Where a group goes to one supplier, each must want all its lines, and pay for the group."""
        sales = self.sales
        whole = np.flatnonzero((sales.sizes["cover"] > 0.999) & (np.diff(sales.offers, prepend=-1) != 0))
        products, costs = sales.sizes["product"][whole], sales.size_costs[whole]
        highest = np.zeros(len(sales.needs))
        np.maximum.at(highest, products, costs)
        means = np.bincount(products, costs, len(highest)) / np.bincount(
            products, minlength=len(highest)
        ).clip(min=1)
        for count in self._covering.counts[1:]:
            if count.most == 1:
                self.multipliers[count.products] = highest[count.products]
                self.multipliers[len(highest) + count.row] = (highest - means)[count.products].sum()

    def _limit_scales(self, worths: Floats) -> Floats:
        """A multiplier's step goes with the cost that it bears on, over the square of its weights."""
        sales, products = self.sales, self.sales.sizes["product"]
        is_usual = sales.size_costs <= 3 * worths[products]
        chances = is_usual / np.bincount(products, is_usual).clip(min=1)[products]
        curvature = sales.size_weights.power(2) @ (chances / worths[products].clip(min=1e-9))
        groups = len(self.model.context.problem.groups) or 1
        curvature += (
            (sales.lot_weights.power(2).max(axis=1).toarray() if sales.rows.size else 0.0)
            * groups
            / max(worths.sum(), 1e-9)
        )
        curvature += (
            (sales.supplier_weights.power(2).max(axis=1).toarray() if sales.rows.size else 0.0)
            * 10
            / max(worths.sum(), 1e-9)
        )
        return np.divide(1.0, curvature, out=np.zeros(len(curvature)), where=curvature > 0)

    def _market(self) -> awards.Market:
        sales, lots = self.sales, len(self.sales.lots)
        return awards.Market(
            sales.sizes, sales.lots, self._modes.ravel(), sales.size_costs.copy(), np.zeros(lots),
            self.fixed[sales.modes.size :], np.zeros(len(sales.needs)), self._own_prices,
            np.empty(len(sales.sizes) + 1, np.int64), np.zeros(lots), np.zeros(1),
        )  # fmt: skip

    def _allowed_modes(self) -> tuple[Array, Array]:
        """Their numbers, and by delivery whether one of them must be chosen."""
        modes = self.sales.modes
        fixed = self.fixed[: modes.size].reshape(modes.shape)
        is_below = np.logical_or.accumulate(fixed[:, ::-1] == OPEN, axis=1)[:, ::-1]
        is_allowed = (
            self._is_possible
            & (self._modes["cost"] < NEVER)
            & ~np.logical_or.accumulate(fixed == SHUT, axis=1)
        )
        is_allowed[:, :-1] &= ~is_below[:, 1:]
        is_open = (self.fixed[modes.size :] == OPEN) & (self.sales.lot_bundles >= len(modes))
        open_lots = np.cumsum(np.append(0, is_open))
        return np.flatnonzero(is_allowed), is_below[:, 0] | (
            open_lots[modes["lots_end"][:, 0]] > open_lots[modes["lots"][:, 0]]
        )

    def _solve(self, market: awards.Market, allowed: tuple[Array, Array], multipliers: Floats) -> _Round:
        sales, (numbers, is_forced) = self.sales, allowed
        (deliveries, modes), products = sales.modes.shape, len(sales.needs)
        market.need_prices[:], shared = multipliers[:products], multipliers[products:]
        most, extras = self.model.context.most[sales.rows], np.zeros(deliveries)
        if len(shared):
            by_size, market.lot_costs[:], extras = (weights @ shared for weights in self._by_choice)
            np.add(sales.size_costs, by_size, out=market.size_costs)
            market.work[0] += 3 * sales.size_weights.nnz + len(by_size) + _WORK_OF_A_ROUND
        contending = np.where(is_forced, NEVER, 0.1 * abs(self._entry_cost) - self._entry_cost - extras)
        costs = np.full((deliveries, modes), NEVER)
        awards.price_modes(market, numbers, contending.repeat(modes), costs.ravel())
        costs += extras[:, None]
        chosen = costs.argmin(axis=1)
        lowest = costs[np.arange(deliveries), chosen]

        order = np.lexsort((lowest, ~is_forced))
        count = int((is_forced | (lowest < 0)).sum())
        count, wanted = min(max(count, sales.least_count), sales.most_count), count
        if (
            count < max(is_forced.sum(), sales.least_count)
            or count > deliveries
            or (lowest[order[:count]] >= NEVER / 2).any()
        ):
            return _Round(NEVER, np.zeros(len(multipliers)), self.usage, 0.0, np.zeros(costs.shape))
        winners = order[:count]
        self._entry_cost = 0.0 if count == wanted else -float(lowest[order[count - (count > wanted)]])
        paid = np.where(is_forced, lowest + self._entry_cost, np.minimum(lowest + self._entry_cost, 0.0))

        sold = market.taken[: awards.list_sales(market, winners * modes + chosen[winners])]
        taken = np.zeros(costs.shape)
        taken[winners] = np.arange(modes) <= chosen[winners, None]
        misses = (sales.needs > 0) - np.bincount(
            sales.sizes["product"][sold], sales.sizes["cover"][sold], products
        )
        value = sales.constant + float(
            market.need_prices.sum() + lowest[winners].sum() - (shared * most).sum()
        )
        if len(shared):
            amounts = np.bincount(sold, minlength=len(sales.sizes)), market.lots_taken, taken[:, 0]
            sums = sum(weights @ amount for weights, amount in zip(self._weights, amounts, strict=True))
            misses = np.append(misses, sums - most)
        self.meter.work += (
            _WORK_OF_A_ROUND + 2 * products + _WORK_OF_A_SIZE * market.work[0]
        ) / WORK_A_SECOND
        market.work[0] = 0.0
        spend, regrets = float(sales.sizes["value"][sold].sum()), costs + self._entry_cost - paid[:, None]
        return _Round(value, misses, np.append(taken, market.lots_taken), spend, regrets)
