"""The goods of a plan that no demand will use."""

import math

from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import TOLERANCE


def spare_arrivals(problem: Problem, price: Price, product: int) -> list[float]:
    """By period: how much less could arrive with every demand and least stock still met."""
    terms, periods = problem.products[product], len(problem.periods)
    stock, lost = price.stock[:, product].tolist(), price.surplus[:, product].tolist()
    if problem.stock_is_whole(product):
        lost = [math.floor(units + TOLERANCE) for units in lost]
    above_least = [units - problem.least_stock(period, product) for period, units in enumerate(stock)]
    spare = [0.0] * periods + [math.inf]
    for period in reversed(range(periods)):
        if terms.shelf_life:
            last = period + terms.shelf_life - 1
            spare[period] = min([*above_least[period:last], *lost[last : last + 1]])
            # What is lost before these goods expire is theirs only if there are no older ones.
            if last > period and (stock[period - 1] if period else terms.opening_stock) <= TOLERANCE:
                spare[period] += lost[period]
        else:
            spare[period] = lost[period] + min(above_least[period], spare[period + 1])
    return spare
