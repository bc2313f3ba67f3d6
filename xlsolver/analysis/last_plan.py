"""An earlier plan, as a start for the next."""

from collections.abc import Mapping

import numpy as np

from xlsolver.analysis.policy import allowed_order, simple_plan
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem.plan import Plan
from xlsolver.problem.rules import shut_offers
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats


def allowed_orders(problem: Problem, last_orders: Mapping[int, float]) -> Floats:
    """By offer position, as far as today's offers, bans and locks allow them."""
    orders, shut = np.array([offer.locked or 0.0 for offer in problem.offers]), shut_offers(problem)
    for position, quantity in last_orders.items():
        if position not in shut:
            orders[position] = allowed_order(problem, problem.offers[position], quantity)
    return orders


def resumed_plans(problem: Problem, last_orders: Mapping[int, float]) -> list[Plan]:
    """Its allowed orders as they are, and topped up to what is needed now."""
    if not last_orders:
        return []
    orders = allowed_orders(problem, last_orders)
    topped_up = simple_plan(problem, orders)
    return (
        [topped_up] if (topped_up.orders == orders).all() else [keeping_leftovers(problem, orders), topped_up]
    )
