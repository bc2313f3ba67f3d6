"""One product's stock, alternatives and surplus from period to period (Eq. 9, 10, 21, 26)."""

import math
from functools import reduce

from xlsolver.optimize.formulation.draft import Balance, Draft
from xlsolver.optimize.formulation.shortfall import add_shortfalls
from xlsolver.optimize.formulation.tiered import LARGEST_FRACTION, pieces, tiered
from xlsolver.optimize.formulation.timing import add_shelf_life, add_waiting, serve_waiting_first
from xlsolver.optimize.program import ONE, Kind, Sum, add, minus
from xlsolver.problem.flows import mean_demand, mean_rates
from xlsolver.problem.measures import Measure
from xlsolver.problem.need_table import most_waiting
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Tiers


def add_product(draft: Draft, product: int) -> None:
    problem, model = draft.context.problem, draft.model
    terms, arrivals = problem.products[product], _arrivals(draft, product)
    droppable = [_droppable(problem, period, product) for period in range(len(arrivals))]
    opening: Sum = {ONE: terms.opening_balance}
    balances = []
    for period, arriving in enumerate(arrivals):
        demand = mean_demand(problem, period, product)
        stock, alternative = _add_stock(draft, period, product), _add_alternative(draft, period, product)
        surplus = _add_surplus(draft, period, product, math.inf if terms.shelf_life else droppable[period])
        waiting = add_waiting(draft, period, product)
        closing = draft.stock[period, product] = minus(stock, waiting)
        # Eq. 21, with the stock that is carried out subtracted and its slack named.
        left = add(add(add(minus(arriving, closing), opening), alternative), surplus, -1.0)
        model.row(draft.name("balance", period, product=product), left, demand, demand)
        balances.append(Balance(demand, stock, alternative, surplus, waiting, arriving))
        opening = closing
    model.pay(opening, -terms.salvage_value)
    draft.left_over[product] = reduce(add, (one.surplus for one in balances), dict(opening))
    if terms.shelf_life:
        add_shelf_life(draft, product, arrivals, balances, droppable)
    if terms.backorder_cost is not None:
        serve_waiting_first(draft, product, balances)
    if problem.uses_recourse(product):
        add_shortfalls(draft, product, balances)


def _arrivals(draft: Draft, product: int) -> list[Sum]:
    problem = draft.context.problem
    arrivals: list[Sum] = [{ONE: needs[product].on_order} for needs in problem.needs]
    for position in problem.product_offers[product]:
        if amount := draft.ordered(position):
            offer = problem.offers[position]
            reject, late = mean_rates(problem, offer)
            period = problem.arrival_period(offer)
            for arriving, share in zip(
                arrivals[period : period + 2], (1.0 - reject - late, late), strict=False
            ):
                add(arriving, amount, share)
    return arrivals


def _add_stock(draft: Draft, period: int, product: int) -> Sum:
    """Eq. 10 and 26."""
    problem, model = draft.context.problem, draft.model
    need, name = problem.needs[period][product], draft.name("stock", period, product=product)
    holding, step = need.holding, float(problem.stock_is_whole(product))
    if draft.is_mean(product):
        # Only the expected stock is known here; the lowest rate keeps the model's cost a lower bound.
        holding, step = Tiers.flat(min(holding.rates)), 0.0
    least, most = problem.least_stock(period, product), draft.context.upper_bounds.stock[product][period]
    ranges = pieces(holding, 0.0, most, step)
    stock = tiered(model, name, ranges, step, Kind.UNITS, draft.plan.stock[period, product])
    if len(ranges) > 1:
        model.row((*name, "one_tier"), stock.used, most=1.0)
    if least:
        model.row((*name, "safety"), stock.amount, least=least)
    model.pay(stock.cost)
    model.pay(stock.amount, problem.settings.emission_price * need.storage_emissions)
    draft.measure(Measure.STOCK, (period, product), stock.amount)
    return stock.amount


def _add_alternative(draft: Draft, period: int, product: int) -> Sum:
    """Eq. 9. Under recourse it is the expected shortfall."""
    problem = draft.context.problem
    cost, recourse = problem.needs[period][product].alternative_cost, problem.uses_recourse(product)
    if cost is None and not (recourse and problem.products[product].service_level):
        return {}
    most = math.inf
    if recourse:
        if problem.shortfall_waits(period, product):
            return {}
        most = mean_demand(problem, period, product) + most_waiting(problem, period - 1, product)
        if cost is not None and not problem.stock_is_random(product):
            most += 2 * draft.context.upper_bounds.stock[product][period] + 1
    alternative = {draft.model.column(draft.name("alternative", period, product=product), most): 1.0}
    draft.model.pay(alternative, cost or 0.0)
    draft.measure(Measure.ALTERNATIVE, (period, product), alternative)
    if not recourse:
        draft.alternative[period, product] = alternative
    return alternative


def _droppable(problem: Problem, period: int, product: int) -> float:
    """The most that may be lost of goods that have not expired."""
    has_walls = problem.needs[period][product].warehouse_capacity < math.inf
    if problem.drops_surplus(product) or (has_walls and problem.stock_is_random(product)):
        return math.inf
    return LARGEST_FRACTION if problem.stock_is_whole(product) else 0.0


def _add_surplus(draft: Draft, period: int, product: int, most: float) -> Sum:
    if not most:
        return {}
    surplus = {draft.model.column(draft.name("surplus", period, product=product), most): 1.0}
    draft.model.pay(surplus, -draft.context.problem.products[product].salvage_value)
    return surplus
