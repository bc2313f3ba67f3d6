"""The best trucks, stock and alternatives for orders that are given, whatever terms they break."""

import math
from dataclasses import replace

import numpy as np

from xlsolver.optimize.best import Best
from xlsolver.optimize.conflicts.relaxing import without_any
from xlsolver.optimize.conflicts.terms import TERMS
from xlsolver.optimize.context import Context
from xlsolver.optimize.plain import solve_whole
from xlsolver.optimize.settling import without_idle_stock
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import solver_named
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.fleet import fleet
from xlsolver.problem.flows import mean_arrivals
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Delivery, Offer, Problem, RuleKind, Settings
from xlsolver.problem.tiers import TOLERANCE, Floats

_MOST_STEPS = 1_000
"""With its orders given a plan is nearly always completed at once; this only bounds a hard case."""


def complete(problem: Problem, orders: Floats, control: Control) -> Plan:
    """With no time left, or where no stock can keep to the terms, what is left over is simply kept."""
    plan = keeping_leftovers(problem, orders)
    placed = np.flatnonzero(orders > 0)
    for keeps_shared_limits in (True, False):
        if not control.remaining:
            break
        locked = _locked(problem, orders, keeps_shared_limits)
        best = Best(locked, replace(control, report=lambda progress: None))
        best.consider(replace(plan, orders=orders[placed]))
        try:
            solve_whole(Context(locked), solver_named(problem.settings.solver), best, control, _MOST_STEPS)
        except UnboundedError:
            break
        if best.plan:
            return replace(best.plan, orders=plan.orders)
    return plan


def _locked(problem: Problem, orders: Floats, keeps_shared_limits: bool) -> Problem:
    """Only the placed orders, locked, without the terms that orders alone decide."""
    placed = np.flatnonzero(orders > 0).tolist()
    locked = replace(
        problem,
        offers=tuple(replace(problem.offers[i], locked=float(orders[i])) for i in placed),
        rules=tuple(rule for rule in problem.rules if keeps_shared_limits and rule.kind is RuleKind.BUDGET),
        settings=replace(problem.settings, gap=0.0),
    )
    owners = (Offer, Delivery) if keeps_shared_limits else (Offer, Delivery, Problem, Settings)
    lifted = [name for name, term in TERMS.items() if term.owner in owners and not term.is_circumstance]
    return without_any(locked, set(lifted) - {"locked"})


def keeping_leftovers(problem: Problem, orders: Floats) -> Plan:
    plan = replace(Plan.empty(problem), orders=np.array(orders, float))
    load = np.zeros(plan.trucks.shape[:2])
    for product, terms in enumerate(problem.products):
        for position, quantity in plan.placed(problem, product):
            load[problem.offers[position].period, problem.offers[position].supplier] += quantity * terms.size
        keep_leftovers(problem, plan, product)
    for period, supplier in np.argwhere(load).tolist():
        trucks, units = problem.deliveries[period][supplier].trucks, load[period, supplier]
        plan.trucks[period, supplier, : len(trucks)] = fleet(
            trucks, units, problem.settings.emission_price
        ).booking(units)
    return without_idle_stock(problem, plan)


def keep_leftovers(problem: Problem, plan: Plan, product: int) -> None:
    needs, (incoming, _) = product_needs(problem)[product], mean_arrivals(problem, plan, product)
    terms, changes = problem.products[product], (incoming - needs.demand).tolist()
    whole, stores_alternatives = problem.stock_is_whole(product), not problem.uses_recourse(product)
    rooms = needs.room.tolist() if problem.drops_surplus(product) else [math.inf] * len(changes)
    filled = (needs.least_stock * needs.has_alternative * (terms.shelf_life != 1)).tolist()
    waits, stock, decided = _most_waiting(problem, product, changes), terms.opening_balance, []
    for period, change in enumerate(changes):
        left = min(stock + change, float(fresh(problem, period, product, incoming)))
        stock, least = min(left, rooms[period]), filled[period] or -waits[period]
        if whole:
            stock = math.floor(stock + TOLERANCE) if stock > 0 else stock
            least = math.ceil(least - TOLERANCE) if least > 0 else least
        stock = max(stock, least)
        bought = stock - left if stock - left > TOLERANCE else 0.0
        decided.append((stock, bought))
        if bought and stores_alternatives:
            incoming[period] += bought
    plan.stock[:, product], plan.alternative[:, product] = zip(*decided, strict=True)


def _most_waiting(problem: Problem, product: int, changes: list[float]) -> list[float]:
    """By period. Demand waits where it must, or where later arrivals have room for it."""
    waits, needs = [0.0] * len(changes), product_needs(problem)[product]
    if problem.products[product].backorder_cost is None:
        return waits
    spare = 0.0
    for period in reversed(range(len(changes) - 1)):
        spare = max(spare + changes[period + 1] - needs.least_stock[period + 1], 0.0)
        if needs.least_stock[period] or not problem.shortfall_waits(period, product):
            spare = 0.0
        waits[period] = spare if needs.has_alternative[period] else math.inf
    return waits
