"""Costs, limits and what ties orders to deliveries, as weights on a plan's slots."""

import numpy as np
from scipy.sparse import csr_array

from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import Array, Limits
from xlsolver.optimize.search.packing.problem import Packing
from xlsolver.problem.costs import order_rates
from xlsolver.problem.limits import Limit, Measure
from xlsolver.problem.tiers import Floats

_SHORT = (Measure.ALTERNATIVE, Measure.WAITING)


def cost_weights(packing: Packing) -> Floats:
    problem, costs = packing.problem, np.zeros(packing.slots)
    offers, deliveries, suppliers = (
        one["slot"] for one in (packing.offers, packing.deliveries, packing.suppliers)
    )
    for slot, rates in zip((records.UNITS, records.SPEND, records.LINES), order_rates(problem), strict=True):
        costs[offers + slot] = rates[packing.offers["position"]]
    costs[packing.products["slot"] + records.FLOW_COST] = 1.0
    costs[deliveries + records.DELIVERY_COST] = 1.0
    costs[deliveries + records.TRUCK_EMISSIONS] = problem.settings.emission_price
    costs[deliveries + records.REBATE] = costs[suppliers + records.REBATE] = -1.0
    costs[suppliers + records.USED] = [supplier.contract_cost for supplier in problem.suppliers]
    return costs


def measure_slots(packing: Packing) -> dict[Measure, Array]:
    """Each measure's slots by key, with -1 where it is always 0."""
    problem, offers, deliveries = packing.problem, packing.offers, packing.deliveries
    by_offer = np.full(len(problem.offers), -10)
    by_offer[offers["position"]] = offers["slot"]
    by_delivery = np.full((len(problem.periods), len(problem.suppliers)), -10)
    by_delivery[deliveries["period"], deliveries["supplier"]] = deliveries["slot"]
    by_need = packing.needs["slot"].reshape(len(problem.products), -1).T
    return {
        Measure.UNITS: by_offer + records.UNITS,
        Measure.SPEND: by_offer + records.SPEND,
        Measure.LINES: by_offer + records.LINES,
        Measure.STOCK: by_need + records.STOCK,
        Measure.ALTERNATIVE: by_need + records.ALTERNATIVE,
        Measure.WAITING: by_need + records.WAITING,
        Measure.ORDERING: by_delivery + records.USED,
        Measure.DELIVERY_COST: by_delivery + records.DELIVERY_COST,
        Measure.TRUCK_EMISSIONS: by_delivery + records.TRUCK_EMISSIONS,
        Measure.CONTRACT: packing.suppliers["slot"] + records.USED,
        Measure.SOURCED: packing.source_slots,
        Measure.IN_GROUP: packing.lot_slots,
    }


def matrix(entries: list[tuple[Array, Array, Array | float]], rows: int, slots: int) -> csr_array:
    """From rows, slots and weights. Negative rows and slots are passed over."""
    flat = [np.broadcast_arrays(*entry) for entry in (*entries, (np.zeros(0, int), 0, 0.0))]
    row, slot, weight = (np.concatenate([np.ravel(one[part]) for one in flat]) for part in range(3))
    kept = (row >= 0) & (slot >= 0) & (weight != 0)
    return csr_array((weight[kept].astype(float), (row[kept], slot[kept])), shape=(rows, slots))


def limit_matrix(packing: Packing, limits: list[Limit]) -> csr_array:
    slots, offers = measure_slots(packing), packing.offers
    entries: list[tuple[Array, Array, Array | float]] = []
    for row, limit in enumerate(limits):
        for measure, weights in limit.weights.items():
            if not weights:
                continue
            keys, factors = (
                np.array(list(weights)).reshape(len(weights), -1).T,
                np.array(list(weights.values())),
            )
            if measure is Measure.SUPPLIED:
                by_supplier = np.bincount(keys[0], factors, len(packing.suppliers))
                entries.append((row, offers["slot"] + records.UNITS, by_supplier[offers["supplier"]]))
            else:
                entries.append((row, slots[measure][*keys], factors))
    return matrix(entries, len(limits), packing.slots)


def kernel_limits(packing: Packing, weights: csr_array, costs: Floats) -> Limits:
    """The problem's limits, and after them one for each product: that it misses nothing."""
    context, products, offers = packing.context, packing.products, packing.offers
    stated = len(context.limits)
    limits = np.zeros(stated + len(products), records.LIMIT)
    limits["slot"] = packing.slots + np.arange(len(limits))
    limits["most"][:stated] = context.most
    limits["worth"] = np.concatenate((context.limit_worths, products["worth"]))
    limits["is_steered"][:stated] = [_is_steered(limit) for limit in context.limits]
    listed = weights.tocoo()
    rows = np.concatenate((listed.row, stated + np.arange(len(products))))
    slots = np.concatenate((listed.col, products["slot"] + records.MISSED))
    order = np.argsort(slots, kind="stable")
    links = np.zeros(len(slots), records.LINK)
    links["limit"], links["weight"] = rows[order], np.append(listed.data, np.ones(len(products)))[order]

    owners = np.full(packing.slots, -1)
    owners[: 3 * len(offers)] = offers["product"].repeat(3)
    owners[packing.needs["slot"][:, None] + records.NEED_SLOTS] = np.arange(len(products)).repeat(
        len(packing.problem.periods)
    )[:, None]
    owners[products["slot"] + records.MISSED] = np.arange(len(products))
    counted = offers[offers["source"] >= 0]
    owners[counted["source"]] = counted["product"]
    pairs = np.unique((rows * len(products) + owners[slots])[owners[slots] >= 0])
    # Any of a group's products can bring in a supplier that the group lacks.
    lots = np.append(packing.bundles["slot"], -1)[offers["lot"]]
    for row in np.unique(listed.row[np.isin(listed.col, lots) & (listed.data < 0)]).tolist():
        in_group = offers["product"][np.isin(lots, listed.col[listed.row == row])]
        pairs = np.union1d(pairs, row * len(products) + in_group)
    packing.group(limits, "products", *np.divmod(pairs, len(products)))

    periods = np.full(packing.slots, -1)
    periods[: 3 * len(offers)] = offers["arrival"].repeat(3)
    periods[packing.needs["slot"]] = np.arange(len(packing.needs)) % len(packing.problem.periods)
    first, last, timed = np.full(len(limits), len(periods)), np.full(len(limits), -1), periods[slots] >= 0
    np.minimum.at(first, rows[timed], periods[slots[timed]])
    np.maximum.at(last, rows[timed], periods[slots[timed]])
    limits["period"] = np.where((first <= last) & (last <= first + 3), (first + last) // 2, -1)

    own = np.array([-1 if limit.product is None else limit.product for limit in context.limits], np.int64)
    steered = np.flatnonzero(limits["is_steered"])
    packing.group(products, "steered", own[steered], steered)
    contracts = packing.suppliers["slot"] + records.USED
    packing.suppliers["has_contract"] = (costs[contracts] > 0) | np.isin(contracts, listed.col)
    products["has_rules"][own[own >= 0]] = True
    products["is_plain"] &= np.bincount(owners[listed.col] + 1, minlength=len(products) + 1)[1:] == 0
    return Limits(limits, links, np.searchsorted(slots[order], np.arange(packing.slots + 1)), costs)


def mark_shares(packing: Packing, weights: csr_array) -> Array:
    """With one period, "at most a share of a product" nearly is a largest order, which is easy to keep.

    Returns, by limit, whether it is such a share.
    """
    offers, products, limits = packing.offers, packing.products, packing.context.limits
    is_share = np.zeros(len(limits), bool)
    if len(packing.problem.periods) > 1:
        return is_share
    for row, limit in enumerate(limits):
        if limit.product is None or limit.most or list(limit.weights) != [Measure.UNITS]:
            continue
        entries, product = slice(*weights.indptr[row : row + 2]), products[limit.product]
        factors, owners = weights.data[entries], weights.indices[entries] // len(records.OFFER_SLOTS)
        # A share s weighs the supplier's offers 1 - s, and the others -s.
        share = -factors.min(initial=0.0)
        is_own = factors > 0
        is_share[row] = (
            0 < share < 1
            and len(factors) == product["offers_end"] - product["offers"]
            and np.abs(factors + share - is_own).max() < 1e-12
            and len(set(offers["supplier"][owners[is_own]].tolist())) <= 1
        )
        if is_share[row]:
            own = owners[is_own]
            offers["most_share"][own] = np.minimum(
                np.where(offers["most_share"][own], offers["most_share"][own], 1.0), share
            )
    needs = packing.needs
    short = needs["demand"] + needs["least"] - needs["on_order"] - products["opening"]
    has_shares = np.bincount(offers["product"], offers["most_share"], len(products)) > 0
    products["least_units"] = np.where(has_shares, np.maximum(short, 0.0), 0.0)
    return is_share


def _is_steered(limit: Limit) -> bool:
    """A product's shares and its service level turn on all its orders together."""
    is_share = len({weight > 0 for weight in limit.weights.get(Measure.UNITS, {}).values()}) > 1
    return limit.product is not None and (is_share or any(measure in limit.weights for measure in _SHORT))
