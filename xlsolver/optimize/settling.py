"""Stock and alternatives that add up exactly, from a solver's or a search's nearly exact ones."""

import math
from dataclasses import replace

import numpy as np

from xlsolver.problem.flows import mean_arrivals, mean_demand
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE


def settle_stock(problem: Problem, plan: Plan, product: int) -> None:
    """Keep the plan's stock where the orders and alternatives can bring it, and buy just what that takes."""
    if problem.uses_recourse(product):
        return
    terms, needs = problem.products[product], product_needs(problem)[product]
    incoming, _ = mean_arrivals(problem, plan, product)
    whole, drops = problem.stock_is_whole(product), problem.drops_surplus(product)
    stock = terms.opening_balance
    for period, change in enumerate((incoming - needs.demand).tolist()):
        left = min(stock + change, float(fresh(problem, period, product, incoming)))
        stock = float(plan.stock[period, product])
        bought = stock - left if needs.has_alternative[period] and stock - left > TOLERANCE else 0.0
        if (drops or whole) and terms.shelf_life and stock > 0:
            # New goods may be bought to take the place of old ones, which would not last.
            bought = max(bought, float(plan.alternative[period, product]))
        if not bought and (not drops or left < stock - TOLERANCE or stock < 0):
            stock = min(left, 0.0) if drops and stock < 0 else left
            if stock > -10 * TOLERANCE or not problem.may_wait(period, product):
                stock = max(math.floor(stock + TOLERANCE) if whole else stock, 0.0)
        plan.stock[period, product], plan.alternative[period, product] = stock, bought
        incoming[period] += bought


def without_idle_stock(problem: Problem, plan: Plan) -> Plan:
    """With lost surplus, drop at once what would be dropped later, unless keeping it reaches a cheaper tier.

    Such stock costs nothing where holding is free, but a simulation would buy alternatives to keep it.
    """
    stock = plan.stock.copy()
    for product, terms in enumerate(problem.products if problem.settings.surplus == "lost" else ()):
        if problem.uses_recourse(product):
            continue
        arrivals, _ = mean_arrivals(problem, plan, product)
        kept = [terms.opening_balance, *stock[:, product].tolist()]
        idle = math.inf
        for period in reversed(range(len(problem.periods))):
            holding, closing = problem.needs[period][product].holding, kept[period + 1]
            cut = min(idle, closing - problem.least_stock(period, product))
            cut = math.floor(cut + TOLERANCE) if problem.stock_is_whole(product) else cut
            if cut > 10 * TOLERANCE and holding.total(closing - cut) <= holding.total(closing):
                stock[period, product] = closing - cut
            supply = kept[period] + arrivals[period] + plan.alternative[period, product]
            idle = supply - mean_demand(problem, period, product) - stock[period, product]
    return plan if np.array_equal(stock, plan.stock) else replace(plan, stock=stock)
