"""Everything that ties products together, as rows that can each be given a price."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import NEVER, Array, PackedProblem
from xlsolver.optimize.search.packing.rows import matrix
from xlsolver.problem.tiers import Floats

_SWAY = 0.05
"""A change in cost by this share of an order's value is taken to change the order."""


@dataclass(frozen=True, eq=False)
class Coupling:
    """`weights @ amounts <= most`. First each offer's need of its delivery, and last the limits."""

    weights: csr_array
    most: Floats
    first_prices: Floats
    least_prices: Floats
    step_sizes: Floats
    """By how much to move a price for each unit by which its row is missed."""
    lines: slice
    """The rows that draw straight lines through the costs of trucks and thresholds."""
    trucks: Array
    """The deliveries with trucks, whose rows are the first of `lines`."""

    @classmethod
    def of(cls, packed: PackedProblem, costs: Floats, limits: csr_array, most: Floats) -> Self:
        offers, deliveries, suppliers, pieces = (
            packed.offers,
            packed.deliveries,
            packed.suppliers,
            packed.pieces,
        )
        every, count = np.arange(len(offers)), len(costs)
        units, spend, lines = (offers["slot"] + part for part in records.OFFER_SLOTS)

        def totals(
            owners: Array, marked: Array, slot: int, field: str, slots: Array, weights: Floats, sign: float
        ) -> csr_array:
            """For each marked owner: the weighted sum over its offers, less its own slot."""
            rows = np.where(marked, np.cumsum(marked) - 1, -1)
            return matrix(
                [(rows[offers[field]], slots, sign * weights), (rows, owners["slot"] + slot, -sign)],
                marked.sum(),
                count,
            )

        has_trucks = deliveries["trucks"] < deliveries["trucks_end"]
        order_shares, plan_shares = (
            _top_shares(pieces, deliveries, 0.0),
            _top_shares(pieces, suppliers, suppliers["spent"]),
        )
        has_threshold, has_rebate = (
            (deliveries["free_from"] < NEVER) | _has_rebate(pieces, deliveries),
            _has_rebate(pieces, suppliers),
        )
        counted = offers[offers["source"] >= 0]
        sources = np.concatenate(
            [packed.members[first:end] for first, end in suppliers[["sources", "sources_end"]].tolist()]
            or [np.zeros(0, int)]
        )
        ones = np.ones(len(offers))
        blocks = [
            matrix(
                [(every, lines, 1.0), (every, deliveries["slot"][offers["delivery"]], -1.0)],
                len(offers),
                count,
            ),
            totals(
                deliveries,
                has_trucks,
                records.LOAD,
                "delivery",
                units,
                packed.products["size"][offers["product"]],
                1.0,
            ),
            totals(deliveries, has_threshold, records.VALUE, "delivery", spend, ones, -1.0),
            totals(suppliers, has_rebate, records.VALUE, "supplier", spend, ones, -1.0),
            matrix(
                [
                    (np.arange(len(counted)), counted["slot"] + records.LINES, 1.0),
                    (np.arange(len(counted)), counted["source"], -1.0),
                ],
                len(counted),
                count,
            ),
            matrix(
                [
                    (np.arange(len(sources)), sources, 1.0),
                    (np.searchsorted(sources, counted["source"]), counted["slot"] + records.LINES, -1.0),
                ],
                len(sources),
                count,
            ),
            limits,
        ]
        weights = csr_array(vstack(blocks, "csr"))
        ends = np.cumsum([block.shape[0] for block in blocks])
        least = np.zeros(ends[-1])
        # Below these, a supplier would claim a rebate on any amount.
        least[ends[1] : ends[3]] = np.concatenate((order_shares[has_threshold], plan_shares[has_rebate]))
        sizes, sways, first_shares = _usual(packed, costs)
        first = least.copy()
        first[: ends[0]], first[ends[0] : ends[1]] = first_shares, NEVER
        curvature = weights.power(2) @ (sizes**2 / sways)
        chances = np.ones(count)
        chances[: 3 * len(offers)] = (
            packed.periods
            / np.maximum(packed.products["offers_end"] - packed.products["offers"], packed.periods)
        )[offers["product"]].repeat(3)
        curvature[ends[0] :] = (weights.power(2) @ (chances * sizes**2 / sways))[ends[0] :]
        return cls(
            weights, np.concatenate((np.zeros(ends[-2]), most)), first, least,
            np.divide(1.0, curvature, out=np.zeros(len(least)), where=curvature > 0),
            slice(ends[0], ends[3]), np.flatnonzero(has_trucks),
        )  # fmt: skip


def _has_rebate(pieces: Array, owners: Array) -> Array:
    return (owners["rebate_end"] > owners["rebate"] + 1) | (pieces["rate"][owners["rebate"]] > 0)


def _top_shares(pieces: Array, owners: Array, spent: Floats | float) -> Floats:
    """The rebate's share at the highest value that can be reached."""
    tier = owners["rebate"].copy()
    while (
        passes := (tier + 1 < owners["rebate_end"]) & (pieces["most"][tier] <= spent + owners["most_value"])
    ).any():
        tier += passes
    return pieces["rate"][tier]


def _usual(packed: PackedProblem, costs: Floats) -> tuple[Floats, Floats, Floats]:
    """By slot: its usual amount, and the change in cost that sways it. By offer: a share of fixed costs."""
    offers, deliveries, products, pieces = packed.offers, packed.deliveries, packed.products, packed.pieces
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

    first_truck = packed.bookings["cost"][np.minimum(deliveries["fleet"] + 1, deliveries["fleet_end"] - 1)]
    contracts = costs[packed.suppliers["slot"]]
    fixed = deliveries["order_cost"] + first_truck + contracts[deliveries["supplier"]] / packed.periods
    values = np.bincount(offers["delivery"], value, len(deliveries))
    sizes[deliveries["slot"]], sways[deliveries["slot"]] = 1.0, fixed + _SWAY * values
    sizes[packed.suppliers["slot"]] = 1.0
    sways[packed.suppliers["slot"]] = (
        contracts + _SWAY * np.bincount(offers["supplier"], value, len(contracts)) / packed.periods + 1e-9
    )
    counted = offers["source"] >= 0
    sizes[offers["source"][counted]], sways[offers["source"][counted]] = 1.0, _SWAY * value[counted]
    return sizes, sways, (fixed - first_truck)[offers["delivery"]] * value / values[offers["delivery"]]
