"""The coupling constraints: all that ties products together, as rows that each get a multiplier."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import IS_LARGE, LINES, LOAD, NEVER, SPEND, UNITS, VALUE, Array
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.packing.rows import matrix
from xlsolver.problem.measures import Measure
from xlsolver.problem.tiers import Floats

_SWAY = 0.05
"""A change in cost by this share of an order's value is taken to change the order."""


class _Rows(NamedTuple):
    weights: csr_array
    first: Floats | float = 0.0
    """The multipliers to start from."""
    least: Floats | float = 0.0
    most: Floats | float = 0.0


class Coupling:
    """`weights @ amounts <= most`. The first rows tie single orders to their deliveries."""

    def __init__(self, model: SearchModel) -> None:
        self._model, self._packed = model, (packed := model.packed)
        offers, deliveries, suppliers = packed.offers, packed.deliveries, packed.suppliers
        self._split = offers[offers["if_large"] > 0]
        self.costs = np.append(model.limits.costs, np.zeros(len(records.OFFER_SLOTS) * len(self._split)))
        """By slot, with the second slots of orders in split deliveries."""
        self.trucks = np.flatnonzero(deliveries["trucks"] < deliveries["trucks_end"])
        """The deliveries that have a row among `loads`."""
        self.rebated = np.flatnonzero(self._has_rebate(suppliers))
        """The suppliers that have a row among `rebates`."""
        self.split = np.unique(self._split["delivery"])
        """The deliveries that have a row among `free`."""
        sizes, sways, shares = self._usual()
        blocks = {
            "orders": self._orders_need_deliveries(shares),
            "large orders": self._large_orders_need_large_deliveries(shares),
            "loads": self._loads(),
            "order rebates": self._values(
                deliveries, np.flatnonzero(self._has_rebate(deliveries)), "delivery", 0.0
            ),
            "rebates": self._values(suppliers, self.rebated, "supplier", suppliers["spent"]),
            "free": self._large_deliveries_are_worth_enough(),
            "minimums": self._small_deliveries_are_worth_enough(),
            "sources": self._sources(),
            "limits": self._limits(),
        }
        counts = [rows.weights.shape[0] for rows in blocks.values()]
        spans = {
            name: slice(end - count, end)
            for name, count, end in zip(blocks, counts, np.cumsum(counts), strict=True)
        }
        self.loads, self.rebates, self.free, self.limits = (
            spans[name] for name in ("loads", "rebates", "free", "limits")
        )
        self.lines = slice(self.loads.start, self.rebates.stop)
        """The rows that draw straight lines through the costs of trucks and rebates."""
        self.weights = csr_array(vstack([rows.weights for rows in blocks.values()], "csr"))
        self.first, self.least, self.most = (
            np.concatenate(
                [
                    np.broadcast_to(rows[part], count)
                    for rows, count in zip(blocks.values(), counts, strict=True)
                ]
            )
            for part in (1, 2, 3)
        )
        self.step_sizes = self._step_sizes(sizes, sways)
        """By how much to move a multiplier for each unit by which its row is missed."""
        # The subproblems know no lots, so a limit on those keeps a multiplier of 0.
        self.step_sizes[self.limits] *= [Measure.IN_GROUP not in one.weights for one in model.context.limits]

    def _matrix(self, count: int, *entries: tuple[Array, Array, Array | float]) -> csr_array:
        return matrix(list(entries), count, len(self.costs))

    def _orders_need_deliveries(self, shares: Floats) -> _Rows:
        """Where a delivery is split, this is for its small orders."""
        offers = self._packed.offers
        every, slots = np.arange(len(offers)), self._packed.deliveries["slot"][offers["delivery"]]
        split = np.where(offers["if_large"], every, -1)
        entries = (every, offers["slot"] + LINES, 1.0), (every, slots, -1.0)
        large = (split, offers["if_large"] + LINES, -1.0), (split, slots + IS_LARGE, 1.0)
        return _Rows(self._matrix(len(offers), *entries, *large), shares)

    def _large_orders_need_large_deliveries(self, shares: Floats) -> _Rows:
        every, slots = np.arange(len(self._split)), self._packed.deliveries["slot"][self._split["delivery"]]
        entries = (every, self._split["if_large"] + LINES, 1.0), (every, slots + IS_LARGE, -1.0)
        return _Rows(self._matrix(len(every), *entries), shares[self._packed.offers["if_large"] > 0])

    def _loads(self) -> _Rows:
        offers, deliveries = self._packed.offers, self._packed.deliveries
        rows, sizes = (
            _numbered(self.trucks, len(deliveries)),
            self._packed.products["size"][offers["product"]],
        )
        entries = (
            (rows[offers["delivery"]], offers["slot"] + UNITS, sizes),
            (rows, deliveries["slot"] + LOAD, -1.0),
        )
        return _Rows(self._matrix(len(self.trucks), *entries), NEVER)

    def _values(self, owners: Array, rebated: Array, field: str, spent: Floats | float) -> _Rows:
        """The value on which a rebate is claimed has been ordered."""
        offers, pieces, rows = self._packed.offers, self._packed.pieces, _numbered(rebated, len(owners))
        entries = (rows[offers[field]], offers["slot"] + SPEND, -1.0), (rows, owners["slot"] + VALUE, 1.0)
        # Below its share, a supplier would claim a rebate on any amount.
        shares = top_shares(pieces, owners, spent + owners["most_value"])[rebated]
        return _Rows(self._matrix(len(rebated), *entries), shares, shares)

    def _large_deliveries_are_worth_enough(self) -> _Rows:
        split, rows = (
            self._packed.deliveries[self.split],
            np.searchsorted(self.split, self._split["delivery"]),
        )
        entries = (
            (rows, self._split["if_large"] + SPEND, -1.0),
            (np.arange(len(split)), split["slot"] + IS_LARGE, split["free_from"]),
        )
        return _Rows(
            self._matrix(len(split), *entries),
            np.minimum(split["order_cost"] / split["free_from"].clip(min=1e-9), 0.5),
        )

    def _small_deliveries_are_worth_enough(self) -> _Rows:
        split, rows = (
            self._packed.deliveries[self.split],
            np.searchsorted(self.split, self._split["delivery"]),
        )
        terms, every = self._model.context.problem.deliveries, np.arange(len(split))
        least = np.array(
            [terms[at][of].minimum_order_value for at, of in split[["period", "supplier"]].tolist()]
        )
        values = (rows, self._split["slot"] + SPEND, -1.0), (rows, self._split["if_large"] + SPEND, 1.0)
        needed = (every, split["slot"], least), (every, split["slot"] + IS_LARGE, -least)
        return _Rows(self._matrix(len(split), *values, *needed))

    def _sources(self) -> _Rows:
        """A source is in use just if it has an order."""
        counted = self._packed.offers[self._packed.offers["source"] >= 0]
        every, lines = np.arange(len(counted)), counted["slot"] + LINES
        sources, rows = np.unique(counted["source"], return_inverse=True)
        in_use = (every, lines, 1.0), (every, counted["source"], -1.0)
        ordered = (len(every) + np.arange(len(sources)), sources, 1.0), (len(every) + rows, lines, -1.0)
        return _Rows(self._matrix(len(every) + len(sources), *in_use, *ordered))

    def _limits(self) -> _Rows:
        """A limit on the orders of one delivery, or of one supplier, has room only while that is in use."""
        packed, entries, most = (
            self._packed,
            self._model.limit_weights.tocoo(),
            self._model.context.most.copy(),
        )
        lifted = []
        for owners, field in (packed.deliveries, "delivery"), (packed.suppliers, "supplier"):
            by_slot = np.full(len(self.costs), -1)
            by_slot[: len(records.OFFER_SLOTS) * len(packed.offers)] = packed.offers[field].repeat(
                len(records.OFFER_SLOTS)
            )
            lowest, highest = np.full(len(most), len(owners)), np.full(len(most), -1)
            np.minimum.at(lowest, entries.row, by_slot[entries.col])
            np.maximum.at(highest, entries.row, by_slot[entries.col])
            own = np.flatnonzero((lowest == highest) & (lowest >= 0) & (most > 0))
            lifted.append((own, owners["slot"][lowest[own]], -most[own]))
            most[own] = 0.0
        return _Rows(self._matrix(len(most), (entries.row, entries.col, entries.data), *lifted), most=most)

    def _has_rebate(self, owners: Array) -> Array:
        return (owners["rebate_end"] > owners["rebate"] + 1) | (
            self._packed.pieces["rate"][owners["rebate"]] > 0
        )

    def _step_sizes(self, sizes: Floats, sways: Floats) -> Floats:
        """The inverse of how fast a row's miss changes with its multiplier, at a guess."""
        packed, squares = self._packed, self.weights.power(2)
        offered = np.maximum(packed.products["offers_end"] - packed.products["offers"], packed.periods)
        chances = np.ones(len(sizes))
        chances[: 3 * len(packed.offers)] = (packed.periods / offered)[packed.offers["product"]].repeat(3)
        chances[len(self._model.limits.costs) :] = (packed.periods / offered)[self._split["product"]].repeat(
            3
        )
        curvature, shared = squares @ (sizes**2 / sways), slice(self.lines.start, None)
        curvature[shared] = (squares @ (chances * sizes**2 / sways))[shared]
        return np.divide(1.0, curvature, out=np.zeros(len(curvature)), where=curvature > 0)

    def _usual(self) -> tuple[Floats, Floats, Floats]:
        """By slot: its usual amount, and the change in cost that sways it. By offer: a fixed cost share."""
        packed, costs = self._packed, self.costs
        offers, deliveries, products, pieces = (
            packed.offers,
            packed.deliveries,
            packed.products,
            packed.pieces,
        )
        sizes, sways = np.zeros(len(costs)), np.ones(len(costs))
        demand, worth = products["usual_demand"], products["worth"]
        quantity = np.clip(
            min(2, packed.periods) * demand[offers["product"]],
            pieces["least"][offers["pieces"]],
            pieces["most"][offers["pieces_end"] - 1],
        )
        value = np.maximum(quantity * worth[offers["product"]], 1e-9)
        sizes[: 3 * len(offers)] = np.column_stack((quantity, value, np.ones(len(offers)))).ravel()
        sways[: 3 * len(offers)] = (_SWAY * value).repeat(3)
        for part in records.NEED_SLOTS:
            sizes[packed.needs["slot"] + part] = demand.repeat(packed.periods) * (
                1.0 if part == records.STOCK else 0.2
            )
            sways[packed.needs["slot"] + part] = (_SWAY * demand * worth).repeat(packed.periods)

        first_truck = packed.bookings["cost"][
            np.minimum(deliveries["fleet"] + 1, deliveries["fleet_end"] - 1)
        ]
        contracts = costs[packed.suppliers["slot"]]
        fixed = deliveries["order_cost"] + first_truck + contracts[deliveries["supplier"]] / packed.periods
        values = np.bincount(offers["delivery"], value, len(deliveries))
        for slots in deliveries["slot"], deliveries["slot"] + IS_LARGE:
            sizes[slots], sways[slots] = 1.0, fixed + _SWAY * values
        sizes[packed.suppliers["slot"]] = 1.0
        by_supplier = np.bincount(offers["supplier"], value, len(contracts))
        sways[packed.suppliers["slot"]] = contracts + _SWAY * by_supplier / packed.periods + 1e-9
        counted = offers["source"] >= 0
        sizes[offers["source"][counted]], sways[offers["source"][counted]] = 1.0, _SWAY * value[counted]
        for part in records.OFFER_SLOTS:
            first, second = self._split["slot"] + part, self._split["if_large"] + part
            sizes[second], sways[second] = sizes[first], sways[first]
        return sizes, sways, (fixed - first_truck)[offers["delivery"]] * value / values[offers["delivery"]]


def top_shares(pieces: Array, owners: Array, values: Floats) -> Floats:
    """The share that each owner's rebate has at this value."""
    tier = owners["rebate"].copy()
    while (passes := (tier + 1 < owners["rebate_end"]) & (pieces["most"][tier] <= values)).any():
        tier += passes
    return pieces["rate"][tier]


def _numbered(chosen: Array, count: int) -> Array:
    """Each one's position among the chosen, or -1."""
    positions = np.full(count, -1)
    positions[chosen] = np.arange(len(chosen))
    return positions
