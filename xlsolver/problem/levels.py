"""Method adaptive: the rule that sets a quantity when its order is placed, played through many futures."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from xlsolver.problem.need_table import product_needs
from xlsolver.problem.outcomes import Draws
from xlsolver.problem.plan import Level, Plan
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.store import Flow, Store
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import TOLERANCE, Floats

Orders = Mapping[int, Level]
"""One product's orders, by offer position."""


@once_per_problem
def reacting_products(problem: Problem) -> list[int]:
    """Those whose stock varies, and that have a later order whose quantity could follow it."""
    return [
        product
        for product, positions in enumerate(problem.product_offers)
        if problem.settings.method == "adaptive"
        and problem.stock_is_random(product)
        and any(can_react(problem, problem.offers[i]) for i in positions)
    ]


def can_react(problem: Problem, offer: Offer) -> bool:
    """Orders of the first period are firm, and so is one that comes too late to meet any demand."""
    return offer.locked is None and offer.period > 0 and problem.arrival_period(offer) < len(problem.periods)


def firm(quantity: float) -> Level:
    return Level(0.0, quantity, quantity)


def orders_of(problem: Problem, plan: Plan, product: int) -> dict[int, Level]:
    placed = {position: firm(quantity) for position, quantity in plan.placed(problem, product)}
    return placed | {i: plan.levels[i] for i in problem.product_offers[product] if i in plan.levels}


def firm_quantities(problem: Problem, plan: Plan, product: int) -> dict[int, Floats]:
    """Of a product without levels, each as a single draw."""
    return {position: np.array([quantity]) for position, quantity in plan.placed(problem, product)}


def in_turn(problem: Problem, positions: Iterable[int]) -> list[int]:
    """Of one period's orders, the one that arrives first is worked out first, and counts for the others."""
    return sorted(positions, key=lambda i: (problem.offers[i].period, problem.offers[i].lead_time, i))


def quantity(problem: Problem, offer: Offer, level: Level, covered: Any) -> Any:
    """What is missing to the level, rounded up to the minimum and the pack, and cut to the capacity.

    `covered` is stock and goods on their way, less demand that waits. It and the level may be by draw.
    """
    step, smallest = problem.order_step(offer), problem.smallest_order(offer)
    wanted = np.maximum(level.up_to - covered, level.least)
    most = np.minimum(level.most, offer.most_order)
    if not math.isfinite(step):
        return np.zeros_like(wanted)
    is_wanted = wanted > 10 * TOLERANCE
    if step:
        wanted, most = np.ceil(wanted / step - TOLERANCE) * step, np.floor(most / step + TOLERANCE) * step
    return np.minimum(np.maximum(wanted, smallest), most * (most >= smallest - TOLERANCE)) * is_wanted


def follow(
    problem: Problem, plan: Plan, product: int, orders: Orders, draws: Draws
) -> tuple[Flow, dict[int, Floats]]:
    """The product's goods, and each order's quantity by draw.

    An order knows only the past: goods count in full until they are due, and their late part until it comes.
    """
    store, on_order = Store(problem, product, draws.count, plan), product_needs(problem)[product].on_order
    by_period = defaultdict(list)
    for position in in_turn(problem, orders):
        by_period[problem.offers[position].period].append(position)
    on_their_way = float(on_order.sum())
    due: dict[int, Any] = defaultdict(float, enumerate(on_order.tolist()))
    quantities = {}
    for period, demand in enumerate(draws.demand(product)):
        for position in by_period[period]:
            offer = problem.offers[position]
            quantities[position] = units = quantity(
                problem, offer, orders[position], store.balance + on_their_way
            )
            reject, late = draws.rates(offer)
            store.order(offer, units, reject, late)
            arrival, delayed = problem.arrival_period(offer), units * late if np.any(late) else 0.0
            on_their_way = on_their_way + units
            due[arrival] = due[arrival] + units - delayed
            due[arrival + 1] = due[arrival + 1] + delayed
        store.close(demand)
        on_their_way = on_their_way - due[period]
    return store.flow(), quantities
