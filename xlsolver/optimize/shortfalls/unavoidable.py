"""What is missed even if every supplier delivers all it can. No plan misses less, in any period."""

import math

import numpy as np

from xlsolver.optimize.conflicts.supply import Supply
from xlsolver.optimize.shortfalls.easing import Easing, may_run_short, varies
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.flows import Expectation, expect
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import pricing_draws
from xlsolver.problem.rules import bans
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE, Floats, leeway

_AMPLE = 1_000.0
"""An order of this many times all needs is as good as one without a limit."""


def unavoidable(problem: Problem) -> Easing:
    easing, largest = Easing(problem), Plan.empty(problem)
    for product, terms in enumerate(problem.products):
        needs, supply = product_needs(problem)[product], Supply(problem, product, bans(problem))
        if needs.has_alternative.all() and not (needs.least_stock.any() or terms.service_level):
            continue
        missed, stock = _at_the_means(supply)
        if not problem.uses_recourse(product):
            easing.missed[:, product], easing.most_stock[:, product] = missed, stock
            continue
        ample = _AMPLE * (needs.demand.sum() + needs.least_stock.sum() + terms.opening_backorders + 1.0)
        for position in problem.product_offers[product]:
            largest.orders[position] = min(supply.largest_order(position), math.ceil(ample))
        largest.stock[:, product] = _fixed_ahead(supply, stock)
        _under_recourse(easing, product, expect(problem, largest, product, pricing_draws(problem)))
    return easing


def _at_the_means(supply: Supply) -> tuple[Floats, Floats]:
    """By period: the demand that is missed, and the most that can be in stock."""
    problem, product = supply.problem, supply.product
    needs = product_needs(problem)[product]
    incoming, (missed, stocks) = needs.on_order + supply.arrivals, np.zeros((2, len(problem.periods)))
    incoming[needs.has_alternative] = math.inf
    stock = problem.products[product].opening_balance
    for period, demand in enumerate(needs.demand.tolist()):
        stock += float(incoming[period]) - demand
        if stock < 0 and not problem.may_wait(period, product):
            missed[period], stock = -stock * exceeds(demand, demand + stock), 0.0
        stock = min(stock, needs.room[period], float(fresh(problem, period, product, incoming)))
        if problem.stock_is_whole(product) and 0 < stock < math.inf:
            stock = math.floor(stock + TOLERANCE)
        stocks[period] = max(stock, 0.0)
    return missed, stocks


def _fixed_ahead(supply: Supply, most: Floats) -> Floats:
    """Where surplus is lost: the stock asked for, and what later demand needs beyond later arrivals."""
    problem, product = supply.problem, supply.product
    needs, kept, wanted = product_needs(problem)[product], np.zeros_like(most), 0.0
    for period in reversed(range(len(most))):
        kept[period] = min(max(wanted, needs.least_stock[period]), most[period])
        arriving = needs.on_order[period] + supply.arrivals[period]
        wanted = kept[period] + problem.needs[period][product].demand.highest - arriving
    return kept


def _under_recourse(easing: Easing, product: int, best: Expectation) -> None:
    problem, flow = easing.whole, best.flow
    easing.most_stock[:, product] = flow.stock
    short = flow.alternative * ~product_needs(problem)[product].has_alternative
    if may_run_short(problem, product):
        level, demand = problem.products[product].service_level, flow.demand.sum()
        if exceeds(lost := (flow.alternative + flow.waiting).sum(), (1.0 - level) * demand):
            # No plan serves all of an uncertain demand, so the level holds for the part that can be reached.
            easing.lower_service(
                product, (level if varies(problem, product) else 1.0) * (1.0 - lost / demand)
            )
            easing.is_least &= not varies(problem, product)
    elif varies(problem, product):
        easing.is_weighed[:, product] = (short > leeway(0.0)) | _never_certain(problem, product)
    else:
        easing.missed[:, product] = short * (short > leeway(0.0))


def _never_certain(problem: Problem, product: int) -> list[bool]:
    """By period: whether some shortage is possible however much is ordered, and would have no cost."""
    offers = (problem.offers[i] for i in problem.product_offers[product])
    has_varying_rates = all(offer.reject_std_dev or offer.late_std_dev for offer in offers)
    return [
        row[product].alternative_cost is None
        and not problem.may_wait(period, product)
        and (has_varying_rates or math.isinf(row[product].demand.most))
        for period, row in enumerate(problem.needs)
    ]
