"""What follows from a limit on the number of winners, when they must cover every need between them.

Multipliers would find this too, but only once that of one small line had grown to the size of a contract.
"""

import math
from typing import NamedTuple

import numpy as np

from xlsolver.optimize.search.kernels.records import FREE, NEVER, OPEN, SHUT, Array
from xlsolver.optimize.search.packing.sales import Sales
from xlsolver.problem.tiers import TOLERANCE

_WHOLE = 1.0 - 1e-5


class Count(NamedTuple):
    """At most so many of these deliveries may serve these products."""

    most: int
    deliveries: Array
    decisions: Array
    products: Array
    covers: Array
    """By delivery and each of these products: the most of its need that can be met."""
    row: int = -1
    """Among the shared limits."""


class Covering:
    def __init__(self, sales: Sales, first_modes: Array, lots: Array) -> None:
        """The last two are decisions: to use each delivery, and each lot."""
        packed, sizes, self._first_modes = sales.packed, sales.sizes, first_modes
        by_offer = np.zeros(len(packed.offers))
        np.maximum.at(by_offer, sales.offers, sizes["cover"])
        covers = np.zeros((len(first_modes), len(sales.needs)))
        np.add.at(covers, (packed.offers["delivery"], packed.offers["product"]), by_offer)
        needed = np.flatnonzero((sales.needs > 1e-3) & (packed.needs["alternative_cost"] >= NEVER))
        self.counts = [
            Count(sales.most_count, np.arange(len(first_modes)), first_modes, needed, covers[:, needed])
        ]

        groups = np.array(sales.model.context.problem.group_of)
        firsts = packed.offers[sales.offers[sales.lots["sizes"]]]
        has_others = np.diff(sales.size_weights.indptr) + np.diff(sales.supplier_weights.indptr) > 0
        for row in np.flatnonzero(~has_others & (np.diff(sales.lot_weights.indptr) > 0)).tolist():
            own = slice(*sales.lot_weights.indptr[row : row + 2])
            members, weights = sales.lot_weights.indices[own], sales.lot_weights.data[own]
            group = groups[firsts["product"][members]]
            if (weights == 1).all() and (group == group[0]).all():
                most = math.floor(sales.model.context.most[sales.rows[row]] + TOLERANCE)
                products = needed[groups[needed] == group[0]]
                self.counts.append(
                    Count(
                        most, firsts["delivery"][members], lots[members], products, covers[:, products], row
                    )
                )

    def narrow(self, fixed: Array) -> bool:
        """Shuts what cannot be chosen any more. Returns whether a plan may be left."""
        for count in self.counts:
            own, is_left = fixed[count.decisions], fixed[self._first_modes] != SHUT
            left = count.most - int((own == OPEN).sum())
            if left in (0, 1):
                is_sure = is_left.copy()
                is_sure[count.deliveries] &= own == OPEN
                completes = (is_sure @ count.covers + count.covers[count.deliveries] >= _WHOLE).all(axis=1)
                own[(own == FREE) & ~(completes & bool(left))] = SHUT
                fixed[count.decisions] = own
            is_left[count.deliveries] &= own != SHUT
            if left < 0 or (is_left @ count.covers < _WHOLE).any():
                return False
        return True
