"""A problem set up for the search, and the way between its plans and the kernels' amounts."""

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.packing import rows
from xlsolver.optimize.search.packing.problem import Packing
from xlsolver.optimize.settling import settle_stock
from xlsolver.problem.fleet import fleet
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats


class SearchModel:
    def __init__(self, context: Context) -> None:
        self.context, packing = context, Packing(context)
        costs, weights = rows.cost_weights(packing), rows.limit_matrix(packing, list(context.limits))
        self.limits = rows.kernel_limits(packing, weights, costs)
        self.limit_weights, self.is_share = weights, rows.mark_shares(packing, weights)
        self.packed = packing.packed()
        offers = self.packed.offers
        self.locked_orders = self.packed.pieces["least"][offers["pieces"]] * offers["locked"]

    def orders(self, plan: Plan) -> Floats:
        """In the packed problem's order of offers, and no larger than can be of use."""
        offers = self.packed.offers
        return np.minimum(
            plan.orders[offers["position"]], self.packed.pieces["most"][offers["pieces_end"] - 1]
        )

    def plan(self, amounts: Floats) -> Plan:
        problem, packed = self.context.problem, self.packed
        plan = Plan.empty(problem)
        plan.orders[packed.offers["position"]] = amounts[packed.offers["slot"] + records.UNITS].round(9)
        slots = packed.needs["slot"].reshape(len(problem.products), -1).T
        plan.stock[:] = (amounts[slots + records.STOCK] - amounts[slots + records.WAITING]).round(9)
        plan.alternative[:] = amounts[slots + records.ALTERNATIVE]
        for product in np.flatnonzero(packed.products["perishes"]).tolist():
            # The kernels leave out goods that will expire unused.
            settle_stock(problem, plan, product)
        loaded = packed.deliveries[amounts[packed.deliveries["slot"] + records.LOAD] > 1e-9]
        for slot, period, supplier in loaded[["slot", "period", "supplier"]].tolist():
            trucks, load = problem.deliveries[period][supplier].trucks, amounts[slot + records.LOAD]
            booking = fleet(trucks, load, problem.settings.emission_price).booking(load)
            plan.trucks[period, supplier, : len(trucks)] = booking
        return plan
