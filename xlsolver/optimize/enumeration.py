"""Every possible set of orders, priced: a proof for tiny problems that no linear model prices exactly."""

import itertools
import math

import numpy as np

from xlsolver.optimize.best import Best
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.context import Context
from xlsolver.optimize.solution import Control
from xlsolver.problem.flows import every_future

_MOST_PLANS = 4_000


def try_every_plan(context: Context, best: Best, control: Control) -> None:
    """Does nothing unless the plans are few, and orders are all there is to decide."""
    problem = context.problem
    if (
        math.isfinite(problem.settings.emission_cap)
        or problem.truck_types > 1
        or len(problem.offers) > math.log2(_MOST_PLANS)
    ):
        return
    if not all(problem.stock_is_random(i) and every_future(problem, i) for i in range(len(problem.products))):
        return
    choices = []
    for offer, most in zip(problem.offers, context.upper_bounds.orders, strict=True):
        step = problem.order_step(offer)
        if offer.locked is not None or not most:
            choices.append([offer.locked or 0.0])
        elif step and most / step < _MOST_PLANS:
            choices.append([0.0, *np.arange(problem.smallest_order(offer), most + step * 1e-6, step)])
        else:
            return
    if math.prod(map(len, choices)) > _MOST_PLANS:
        return
    for orders in itertools.product(*choices):
        if not control.remaining:
            return
        best.consider(keeping_leftovers(problem, np.array(orders)))
    best.prove(best.cost)
    best.infeasible = best.plan is None
