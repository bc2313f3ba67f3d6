"""A single period from the suppliers' side: the sizes that each could sell, and the modes of its terms."""

import math

import numpy as np
from scipy.sparse import csr_array

from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import LINES, NEVER, SPEND, UNITS, Array
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.packing.rows import matrix
from xlsolver.problem.measures import Measure
from xlsolver.problem.tiers import TOLERANCE, Floats

_OWN_TERMS = ("minimum_order_value", "total_capacity")
"""The limits that a supplier's own subproblem keeps."""


def _idle_costs(model: SearchModel) -> Floats:
    """By product: the least that a unit beyond the need costs."""
    products, needs = model.packed.products, model.packed.needs
    is_kept = (products["drops"] | products["whole"]) == 0
    return is_kept * (needs["least_holding"] + needs["storage_cost"]) - products["salvage"]


class Sales:
    """Costs are understated where they must be: trucks are divisible, and storage has its lowest rate."""

    def __init__(self, model: SearchModel) -> None:
        self.model, self.packed = model, (packed := model.packed)
        products, needs, idle = packed.products, packed.needs, _idle_costs(model)
        short = needs["demand"] + needs["least"] - needs["on_order"] - products["opening"]
        self.needs = np.maximum(short, 0.0)
        keeping = needs["least_holding"] + needs["storage_cost"] - products["salvage"]
        self.constant = float((keeping * needs["least"] - idle * short).sum())
        self.highest_prices = (needs["alternative_cost"] + idle) * self.needs
        """By product: what its whole need costs elsewhere."""
        self.modes = self._modes()
        """By delivery and threshold. Those that cannot be reached cost NEVER."""

        offers, self.costs = packed.offers, model.limits.costs.copy()
        self.truck_costs = self._room_costs()[offers["delivery"]] * products["size"][offers["product"]]
        """By offer, for a unit."""
        self.costs[offers["slot"] + UNITS] += self.truck_costs + idle[offers["product"]] * offers["prompt"]
        self.least_count, self.most_count = self._count_for_capacity(), len(packed.deliveries)
        """Of suppliers."""
        self.spend_limits = self._spend_limits()
        self.rows, weights = self._shared_limits()
        """The limits that get a multiplier."""
        self.capacity_rows = {
            row: limit.facts[0].supplier
            for row, limit in enumerate(model.context.limits)
            if limit.facts[0].term == "total_capacity"
        } | {row: packed.deliveries["supplier"][at] for at, (row, _) in self.spend_limits.items()}
        """The supplier of each limit that its own subproblem keeps as a capacity."""
        self.sizes, self.offers, amounts = self._sizes(weights)
        self.lots, self.lot_bundles = self._lots()
        self.size_costs = amounts @ self.costs
        by_value = np.isin(offers["delivery"][self.offers], list(self.spend_limits))
        self.sizes["load"][by_value] = self.sizes["value"][by_value]
        self.modes["load_worth"][list(self.spend_limits)] = 1.0
        suppliers = packed.suppliers["slot"][packed.deliveries["supplier"]]
        self.size_weights = csr_array(weights @ amounts.T)
        self.lot_weights = csr_array(
            weights[:, packed.bundles["slot"][self.lot_bundles]].multiply(self.lot_bundles >= len(suppliers))
        )
        self.supplier_weights = csr_array(weights[:, suppliers] + weights[:, packed.deliveries["slot"]])

    def with_spend_limits(self, total: float) -> Array:
        """The modes, given the most that is spent with all suppliers together."""
        modes = self.modes.copy()
        for delivery, (row, share) in self.spend_limits.items():
            most = self.model.context.most[row] + (share and share * total) + 1e-4
            if most < NEVER:
                modes["has_capacity"][delivery], modes["capacity"][delivery] = True, most
                modes["cost"][delivery, modes["least_value"][delivery] > most] = NEVER
        return modes

    def most_spend(self, cost: float) -> float:
        """In any plan that costs less than this."""
        slots = self.packed.offers["slot"]
        rate = self.costs[slots + SPEND].min() - self.modes["rebate"].max()
        if rate <= 0 or min(self.costs[slots + UNITS].min(), self.costs[slots + LINES].min()) < 0:
            return np.inf
        return (cost - self.modes["cost"].min(axis=1).clip(max=0.0).sum() - self.constant) / rate

    def _spend_limits(self) -> dict[int, tuple[int, float]]:
        """By delivery: the row that holds its value to an amount and a share of the spend, and the share."""
        weights, offers = self.model.limit_weights, self.packed.offers
        found: dict[int, tuple[int, float]] = {}
        counts = np.bincount(offers["delivery"])
        for row, limit in enumerate(self.model.context.limits):
            entries = slice(*weights.indptr[row : row + 2])
            if list(limit.weights) != [Measure.SPEND] or not (is_own := weights.data[entries] > 0).any():
                continue
            factors, owners = weights.data[entries], offers["delivery"][weights.indices[entries] // 3]
            share, delivery = -factors.min(initial=0.0), int(owners[is_own][0])
            if (
                len(factors) == (len(offers) if share else counts[delivery])
                and np.abs(factors + share - (owners == delivery)).max() < 1e-12
                and not self.modes["has_capacity"][delivery, 0]
            ):
                found.setdefault(delivery, (row, share))
        return found

    def _modes(self) -> Array:
        problem, packed = self.model.context.problem, self.packed
        by_delivery = []
        for delivery in packed.deliveries:
            terms, supplier = (
                problem.deliveries[0][delivery["supplier"]],
                packed.suppliers[delivery["supplier"]],
            )
            rebates = [
                (packed.pieces[owner["rebate"] : owner["rebate_end"]], float(spent))
                for owner, spent in ((delivery, 0.0), (supplier, supplier["spent"]))
            ]
            least, starts = terms.minimum_order_value, {terms.free_from}
            starts.update(start - spent for pieces, spent in rebates for start in pieces["least"].tolist())
            modes = []
            for start in [
                least,
                *sorted(one for one in starts if least < one <= delivery["most_value"] + 1e-4),
            ]:
                cost = self.model.limits.costs[supplier["slot"]] + terms.order_cost * (
                    start < terms.free_from
                )
                share = 0.0
                for pieces, spent in rebates:
                    now, before = (_piece_at(pieces, value) for value in (spent + start, spent))
                    cost -= (
                        now["offset"]
                        - (before["offset"] if spent else 0.0)
                        + (now["rate"] - before["rate"]) * spent
                    )
                    share += now["rate"]
                capacity = terms.total_capacity if math.isfinite(terms.total_capacity) else 0.0
                modes.append(
                    (
                        0,
                        0,
                        math.isfinite(terms.total_capacity),
                        cost,
                        share,
                        max(start - 1e-4, 0.0),
                        capacity,
                        0.0,
                    )
                )
            by_delivery.append(modes)
        table = np.zeros((len(by_delivery), max(map(len, by_delivery))), records.MODE)
        table["cost"] = NEVER
        for row, modes in zip(table, by_delivery, strict=True):
            row[: len(modes)] = modes
        table["load_worth"] = np.median(packed.products["worth"] / np.maximum(packed.products["size"], 1e-9))
        return table

    def _room_costs(self) -> Floats:
        """By delivery: the lowest cost of room in any of its trucks."""
        packed, emission_price = self.packed, self.model.context.problem.settings.emission_price
        costs = [
            (packed.pieces["rate"][first:end].min() + emission_price * emissions) / room
            for first, end, room, emissions in packed.trucks.tolist()
        ]
        spans = packed.deliveries[["trucks", "trucks_end"]].tolist()
        return np.array([min(costs[first:end], default=0.0) for first, end in spans])

    def _count_for_capacity(self) -> int:
        """The fewest suppliers that can carry what must be ordered."""
        terms = self.modes[:, 0]
        capacities = np.sort(np.where(terms["has_capacity"], terms["capacity"], NEVER))[::-1]
        must_order = self.packed.needs["alternative_cost"] >= NEVER
        load = float((self.needs * self.packed.products["size"])[must_order].sum())
        return int((np.cumsum(np.append(0.0, capacities)) < load - 1e-4).sum())

    def _shared_limits(self) -> tuple[Array, csr_array]:
        """Leaving out a limit, or an amount that only adds to one, can only lower the bound."""
        model, packed, offers = self.model, self.packed, self.packed.offers
        count = len(self.costs)
        suppliers = packed.suppliers["slot"][packed.deliveries["supplier"]]
        known = np.concatenate((np.arange(3 * len(offers)), packed.bundles["slot"], suppliers))
        stands_for = np.full(count, -1)
        stands_for[known] = known
        # A source of one offer is in use with that offer.
        counted = offers[offers["source"] >= 0]
        alone = counted[np.bincount(counted["source"], minlength=count)[counted["source"]] == 1]
        stands_for[alone["source"]] = alone["slot"] + LINES

        entries = model.limit_weights.tocoo()
        is_kept = ~model.is_share & np.array(
            [one.facts[0].term not in _OWN_TERMS for one in model.context.limits], bool
        )
        is_kept[[row for row, _ in self.spend_limits.values()]] = False
        is_kept[
            entries.row[(stands_for[entries.col] < 0) & (entries.data < 0) & _may_count(model, entries.col)]
        ] = False
        weights = matrix([(entries.row, stands_for[entries.col], entries.data)], len(is_kept), count)
        for row in np.flatnonzero(is_kept & (np.diff(weights.indptr) == len(suppliers))).tolist():
            own, most = slice(*weights.indptr[row : row + 2]), model.context.most[row]
            if np.array_equal(np.sort(weights.indices[own]), suppliers):
                if (weights.data[own] == 1).all():
                    self.most_count, is_kept[row] = min(self.most_count, math.floor(most + TOLERANCE)), False
                elif (weights.data[own] == -1).all():
                    self.least_count, is_kept[row] = (
                        max(self.least_count, math.ceil(-most - TOLERANCE)),
                        False,
                    )
        return np.flatnonzero(is_kept), csr_array(weights[np.flatnonzero(is_kept)])

    def _useful_goods(self) -> Floats:
        """By offer: goods beyond the need, or beyond the supplier's share of it, cover nothing more."""
        offers, count = self.packed.offers, len(self.needs)
        lowest = np.ones(count)
        np.minimum.at(lowest, offers["product"], offers["prompt"])
        # Shares are of the units ordered, of which some are rejected.
        shares = offers["most_share"] * offers["prompt"] / np.maximum(lowest[offers["product"]], 1e-9)
        return self.needs[offers["product"]] * np.where(
            offers["most_share"] > 0, np.minimum(shares, 1.0), 1.0
        )

    def _sizes(self, weights: csr_array) -> tuple[Array, Array, csr_array]:
        """Within a price tier, the best size is at an end, or where more goods stop being useful.

        Also returns each size's offer, and its amounts by slot.
        """
        packed, offers, useful = self.packed, self.packed.offers, self._useful_goods()
        counts = offers["pieces_end"] - offers["pieces"]
        owners = np.repeat(np.arange(len(offers)), counts)
        pieces = packed.pieces[
            np.arange(len(owners)) + np.repeat(offers["pieces_end"] - np.cumsum(counts), counts)
        ]
        offer = offers[owners]
        enough, step = (
            useful[owners] / np.maximum(offer["prompt"], 1e-9),
            np.where(offer["step"], offer["step"], 1.0),
        )
        below, above = (
            np.where(offer["step"], rounded(enough / step + nudge) * step, enough).clip(
                pieces["least"], pieces["most"]
            )
            for rounded, nudge in ((np.floor, 1e-9), (np.ceil, -1e-9))
        )
        earns = np.zeros(len(self.costs), bool)
        earns[weights.indices[weights.data < 0]] = True
        units, spend, lines = (offer["slot"] + part for part in (UNITS, SPEND, LINES))
        has_threshold = (self.modes["least_value"].any(axis=1) | self.modes["rebate"].any(axis=1))[
            offer["delivery"]
        ]
        more_may_pay = (
            has_threshold
            | earns[units]
            | earns[spend]
            | (self.costs[units] + self.costs[spend] * pieces["rate"] < 0)
        )
        less_may_pay = earns[lines] | (pieces["offset"] != 0) | (self.costs[lines] < 0)
        is_needed = [
            less_may_pay & (pieces["least"] < below),
            below < above,
            above > 0,
            more_may_pay & (pieces["most"] > above),
        ]
        piece, which = np.nonzero(np.column_stack(is_needed))
        order = np.lexsort((offer["lot"][piece], offer["delivery"][piece]))
        piece, which = piece[order], which[order]

        quantity = np.column_stack((pieces["least"], below, above, pieces["most"]))[piece, which]
        owners, offer, pieces = owners[piece], offer[piece], pieces[piece]
        sizes = np.zeros(len(piece), records.SIZE)
        sizes["product"], sizes["is_locked"] = offer["product"], offer["locked"]
        sizes["is_last"] = np.diff(owners, append=-1) != 0
        sizes["value"] = pieces["offset"] + pieces["rate"] * quantity
        sizes["load"] = packed.products["size"][offer["product"]] * quantity
        sizes["cover"] = np.minimum(quantity * offer["prompt"], useful[owners]) / np.maximum(
            self.needs[offer["product"]], 1e-9
        )
        every = np.arange(len(sizes))
        parts = zip((UNITS, SPEND, LINES), (quantity, sizes["value"], 1.0), strict=True)
        amounts = matrix(
            [(every, offer["slot"] + part, amount) for part, amount in parts], len(sizes), len(self.costs)
        )
        return sizes, owners, amounts

    def _lots(self) -> tuple[Array, Array]:
        """A supplier's offers in no counted group make one more lot, whose bundle is its delivery."""
        offers = self.packed.offers[self.offers]
        bundles = np.where(offers["lot"] >= 0, offers["lot"], offers["delivery"])
        starts = np.flatnonzero(np.diff(bundles, prepend=-1))
        lots = np.zeros(len(starts), records.LOT)
        lots["sizes"], lots["sizes_end"] = starts, np.append(starts[1:], len(offers))
        ends = np.searchsorted(offers["delivery"][starts], np.arange(len(self.modes) + 1))
        self.modes["lots"], self.modes["lots_end"] = ends[:-1, None], ends[1:, None]
        return lots, bundles[starts]


def _may_count(model: SearchModel, slots: Array) -> Array:
    """False for the contract of a supplier who can sell nothing."""
    suppliers = model.packed.suppliers
    return ~np.isin(slots, suppliers["slot"][suppliers["deliveries"] == suppliers["deliveries_end"]])


def _piece_at(pieces: Array, value: float) -> Array:
    return pieces[max(int(np.searchsorted(pieces["least"], value + TOLERANCE, "right")) - 1, 0)]
