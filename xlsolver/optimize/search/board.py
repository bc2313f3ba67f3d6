"""A problem set up for the search, and the way between its plans and the kernels' amounts."""

import numpy as np

from xlsolver.optimize.context import Context
from xlsolver.optimize.search import rows
from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.market import Packing
from xlsolver.optimize.search.ties import Ties
from xlsolver.optimize.settling import settle_stock
from xlsolver.problem.fleet import fleet
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats


class Board:
    def __init__(self, context: Context) -> None:
        self.context, packing = context, Packing(context)
        costs, weights = rows.cost_weights(packing), rows.limit_matrix(packing, list(context.limits))
        self.limits = rows.ledger_limits(packing, weights, costs)
        self.market = packing.market()
        self.ties = Ties.of(self.market, costs, weights, context.most)
        offers = self.market.offers
        self.locked_orders = self.market.pieces["least"][offers["pieces"]] * offers["locked"]

    def orders(self, plan: Plan) -> Floats:
        """In the market's order of offers, and no larger than can be of use."""
        offers = self.market.offers
        return np.minimum(
            plan.orders[offers["position"]], self.market.pieces["most"][offers["pieces_end"] - 1]
        )

    def plan(self, amounts: Floats) -> Plan:
        problem, market = self.context.problem, self.market
        plan = Plan.empty(problem)
        plan.orders[market.offers["position"]] = amounts[market.offers["slot"] + records.UNITS].round(9)
        slots = market.needs["slot"].reshape(len(problem.products), -1).T
        plan.stock[:] = (amounts[slots + records.STOCK] - amounts[slots + records.WAITING]).round(9)
        plan.alternative[:] = amounts[slots + records.ALTERNATIVE]
        for product in np.flatnonzero(market.products["perishes"]).tolist():
            # The kernels leave out goods that will expire unused.
            settle_stock(problem, plan, product)
        loaded = market.deliveries[amounts[market.deliveries["slot"] + records.LOAD] > 1e-9]
        for slot, period, supplier in loaded[["slot", "period", "supplier"]].tolist():
            trucks, load = problem.deliveries[period][supplier].trucks, amounts[slot + records.LOAD]
            booking = fleet(trucks, load, problem.settings.emission_price).booking(load)
            plan.trucks[period, supplier, : len(trucks)] = booking
        return plan
