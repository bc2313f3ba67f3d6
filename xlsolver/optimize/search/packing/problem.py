"""The problem, packed into the kernels' arrays."""

import math
from collections.abc import Sequence

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import NEVER, Array, PackedProblem
from xlsolver.optimize.search.packing.pieces import Pieces
from xlsolver.optimize.search.packing.products import pack_needs
from xlsolver.problem.costs import order_rates
from xlsolver.problem.fleet import fleet
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.limits import Measure
from xlsolver.problem.terms import Offer, Problem, TruckType
from xlsolver.problem.tiers import FREE, JUST_ABOVE


class Packing:
    """Offers that cannot be ordered are left out, and so are deliveries without an offer."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.problem = context.problem
        self._pieces, self._members, self._member_count = Pieces(), list[Array](), 0
        self.offers = self._pack_offers()
        self.slots = len(records.OFFER_SLOTS) * len(self.offers)
        self.products, self.needs, points = pack_needs(context, self.offers, self._pieces)
        self.needs["slot"] = self._new_slots(len(self.needs), records.NEED_SLOTS)
        self.products["slot"] = self._new_slots(len(self.products), records.PRODUCT_SLOTS)
        self.deliveries, bookings, trucks = self._pack_deliveries()
        self.suppliers = self._pack_suppliers()
        self.bundles, self.lot_slots = self._pack_bundles()
        self._split_deliveries()
        self._parts = (points, bookings, trucks)

    def packed(self) -> PackedProblem:
        deliveries, suppliers, trucks = self.deliveries, self.suppliers, self._parts[-1]
        thresholds = (deliveries["free_from"] < NEVER) | (deliveries["rebate_end"] > deliveries["rebate"] + 1)
        has_rebates = (suppliers["rebate_end"] > suppliers["rebate"] + 1).any()
        has_steps = bool(len(trucks) or thresholds.any() or has_rebates)
        return PackedProblem(
            self.offers, self.needs, self.products, deliveries, self.bundles, suppliers, self._pieces.all(),
            *self._parts, np.concatenate(self._members), len(self.problem.periods), has_steps,
            2.0 * self.context.fixed_worth * has_steps,
        )  # fmt: skip

    def group(self, records_: Array, field: str, owners: Array, members: Array) -> None:
        """Lists each record's members in the packed problem's `members`, from `field` to `field_end`."""
        order = np.argsort(owners, kind="stable")
        ends = self._member_count + np.searchsorted(owners[order], np.arange(len(records_) + 1))
        records_[field], records_[f"{field}_end"] = ends[:-1], ends[1:]
        self._members.append(members[order].astype(np.int64))
        self._member_count += len(members)

    def _new_slots(self, count: int, slots: Sequence[int]) -> Array:
        self.slots += count * len(slots)
        return np.arange(self.slots - count * len(slots), self.slots, len(slots))

    def _pack_offers(self) -> Array:
        problem, most = self.problem, np.array(self.context.upper_bounds.orders, float)
        rows = np.array([_offer_row(problem, offer) for offer in problem.offers], float).reshape(-1, 9)
        product, supplier, period, arrival, locked, step, least, prompt, late = rows.T
        last = len(problem.periods) - 1
        order = np.lexsort((np.minimum(arrival, last), product))
        order = order[most[order] > 0]
        least = np.where(locked > 0, most, least)
        tiers = [problem.offers[position].prices for position in order.tolist()]
        first, end = self._pieces.cut(
            tiers, least[order], most[order], np.where(locked > 0, 0.0, step)[order]
        )
        order, first, end = order[first < end], first[first < end], end[first < end]

        offers = np.zeros(len(order), records.OFFER)
        offers["slot"] = len(records.OFFER_SLOTS) * np.arange(len(order))
        offers["position"], offers["pieces"], offers["pieces_end"] = order, first, end
        in_time = arrival[order] <= last
        offers["arrival"] = np.minimum(arrival[order], last)
        offers["prompt"], offers["late"] = prompt[order] * in_time, late[order] * (arrival[order] < last)
        for name, values in {
            "product": product,
            "supplier": supplier,
            "period": period,
            "locked": locked,
            "step": step * (locked == 0),
        }.items():
            offers[name] = values[order]
        rates = order_rates(problem)
        lowest = self._pieces.lowest_rates(first, end) * rates.spend[order] + rates.units[order]
        offers["cheapest"] = lowest / np.maximum(offers["prompt"] + offers["late"], 1e-9)
        return offers

    def _pack_deliveries(self) -> tuple[Array, Array, Array]:
        problem, offers, pieces = self.problem, self.offers, self._pieces.all()
        keys, offers["delivery"] = np.unique(
            offers["supplier"] * len(problem.periods) + offers["period"], return_inverse=True
        )
        deliveries = np.zeros(len(keys), records.DELIVERY)
        deliveries["slot"] = self._new_slots(len(keys), records.DELIVERY_SLOTS)
        deliveries["supplier"], deliveries["period"] = np.divmod(keys, len(problem.periods))
        sizes = self.products["size"][offers["product"]]
        most = pieces["most"][offers["pieces_end"] - 1]
        deliveries["most_load"] = np.bincount(offers["delivery"], sizes * most, len(keys))
        deliveries["needs_truck"] = np.bincount(offers["delivery"], sizes == 0, len(keys)) == 0
        values = self._pieces.highest_costs(offers["pieces"], offers["pieces_end"])
        deliveries["most_value"] = np.bincount(offers["delivery"], values, len(keys))

        terms = [
            problem.deliveries[period][supplier]
            for period, supplier in deliveries[["period", "supplier"]].tolist()
        ]
        deliveries["order_cost"] = [one.order_cost for one in terms]
        deliveries["free_from"] = [min(one.free_from, NEVER) for one in terms]
        deliveries["rebate"], deliveries["rebate_end"] = self._pieces.whole(
            [one.rebate or FREE for one in terms]
        )
        deliveries["has_threshold"] = [
            bool(one.minimum_order_value or one.rebate or math.isfinite(one.free_from)) for one in terms
        ]
        loads: dict[tuple[TruckType, ...], float] = {}
        for one, load in zip(terms, deliveries["most_load"].tolist(), strict=True):
            loads[one.trucks] = max(loads.get(one.trucks, 0.0), load)
        spans, bookings, kinds = {}, list[tuple[float, float, float]](), list[TruckType]()
        for trucks, load in loads.items():
            table = fleet(trucks, load, problem.settings.emission_price)
            costs, emissions = table.fares, table.emissions
            spans[trucks] = (len(bookings), len(bookings) + len(costs), len(kinds), len(kinds) + len(trucks))
            bookings += zip(table.rooms.tolist(), costs.tolist(), emissions.tolist(), strict=True)
            kinds += trucks
        for name, column in zip(
            ("fleet", "fleet_end", "trucks", "trucks_end"),
            zip(*(spans[one.trucks] for one in terms), strict=True),
            strict=False,
        ):
            deliveries[name] = column
        types, ones = np.zeros(len(kinds), records.TRUCK), np.ones(len(kinds))
        types["costs"], types["costs_end"] = self._pieces.cut(
            [one.costs for one in kinds], ones, ones * 1e15, ones
        )
        types["room"], types["emissions"] = (
            [one.capacity for one in kinds],
            [one.truck_emissions for one in kinds],
        )
        return deliveries, np.array(bookings, records.BOOKING), types

    def _pack_suppliers(self) -> Array:
        problem, deliveries, offers = self.problem, self.deliveries, self.offers
        suppliers = np.zeros(len(problem.suppliers), records.SUPPLIER)
        suppliers["slot"] = self._new_slots(len(suppliers), records.SUPPLIER_SLOTS)
        ends = np.searchsorted(deliveries["supplier"], np.arange(len(suppliers) + 1))
        suppliers["deliveries"], suppliers["deliveries_end"] = ends[:-1], ends[1:]
        suppliers["rebate"], suppliers["rebate_end"] = self._pieces.whole(
            [one.rebate or FREE for one in problem.suppliers]
        )
        suppliers["spent"] = [one.spent for one in problem.suppliers]
        suppliers["most_value"] = np.bincount(
            deliveries["supplier"], deliveries["most_value"], len(suppliers)
        )

        # Only the sources that a rule counts get slots.
        counted = {key for limit in self.context.limits for key in limit.weights.get(Measure.SOURCED, ())}
        pairs = np.array(sorted(counted), np.int64).reshape(-1, 2)
        self.source_slots = np.full((len(suppliers), len(problem.products)), -1)
        self.source_slots[*pairs.T] = self._new_slots(len(pairs), records.SOURCE_SLOTS)
        self.group(suppliers, "sources", pairs[:, 0], self.source_slots[*pairs.T])
        offers["source"] = self.source_slots[offers["supplier"], offers["product"]]
        return suppliers

    def _split_deliveries(self) -> None:
        """The orders of a delivery that may be free get their second slots, after all the others."""
        deliveries, count = self.deliveries, len(records.OFFER_SLOTS)
        may_be_free = (deliveries["free_from"] <= deliveries["most_value"]) & (deliveries["order_cost"] > 0)
        split = np.flatnonzero(may_be_free[self.offers["delivery"]])
        self.offers["if_large"][split] = self.slots + count * np.arange(len(split))

    def _pack_bundles(self) -> tuple[Array, Array]:
        """Also returns the lots' slots, by supplier and group."""
        problem, offers, first_lot = self.problem, self.offers, len(self.deliveries)
        # The last column is that of products in no group.
        lots = np.full((len(problem.suppliers), len(problem.groups) + 1), -1)
        keys = offers["supplier"], np.array(problem.group_of)[offers["product"]]
        is_counted, is_offered = np.zeros((2, *lots.shape), bool)
        for limit in self.context.limits:
            for key in limit.weights.get(Measure.IN_GROUP, ()):
                is_counted[key] = True
        is_offered[keys] = True
        count = int((is_counted & is_offered).sum())
        lots[is_counted & is_offered] = first_lot + np.arange(count)
        offers["lot"] = lots[keys]

        bundles = np.zeros(first_lot + count, records.BUNDLE)
        bundles["slot"] = np.append(self.deliveries["slot"], self._new_slots(count, records.SOURCE_SLOTS))
        in_lots = np.flatnonzero(offers["lot"] >= 0)
        owners = np.append(offers["delivery"], offers["lot"][in_lots])
        self.group(bundles, "members", owners, np.append(np.arange(len(offers)), in_lots))
        return bundles, np.append(bundles["slot"], -1)[lots]


def _offer_row(problem: Problem, offer: Offer) -> tuple[float, ...]:
    reject, late = mean_rates(problem, offer)
    step = problem.order_step(offer)
    return (
        offer.product, offer.supplier, offer.period, problem.arrival_period(offer), offer.locked is not None,
        step if math.isfinite(step) else 1.0, max(offer.least_order, step or JUST_ABOVE),
        1.0 - reject - late, late,
    )  # fmt: skip
