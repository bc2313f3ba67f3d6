"""Goods that cannot wait for demand, and demand that can wait for goods: shelf life and backorders."""

import math

from xlsolver.optimize.formulation.draft import Balance, Draft
from xlsolver.optimize.program import ONE, Kind, Sum, add, minus
from xlsolver.problem.flows import mean_arrivals
from xlsolver.problem.measures import Measure
from xlsolver.problem.need_table import fresh, lasting, most_waiting, product_needs
from xlsolver.problem.tiers import TOLERANCE


def add_waiting(draft: Draft, period: int, product: int) -> Sum:
    """The demand on backorder at a period's end."""
    problem = draft.context.problem
    may_wait = problem.shortfall_waits if problem.uses_recourse(product) else problem.may_wait
    if not may_wait(period, product) or (problem.least_stock(period, product) and not draft.is_mean(product)):
        return {}
    name = draft.name("waiting", period, product=product)
    waiting = {draft.model.column(name, most_waiting(problem, period, product)): 1.0}
    draft.model.pay(waiting, problem.products[product].backorder_cost or 0.0)
    draft.measure(Measure.WAITING, (period, product), waiting)
    return waiting


def serve_waiting_first(draft: Draft, product: int, balances: list[Balance]) -> None:
    """Goods are neither kept nor dropped while demand waits. Mostly that would not pay, and takes no row."""
    problem, model, upper_bounds = draft.context.problem, draft.model, draft.context.upper_bounds
    terms = problem.products[product]
    is_sold = terms.salvage_value > 0 and problem.drops_surplus(product)
    may_pay = is_sold or terms.shelf_life or problem.stock_is_whole(product)
    for period, balance in enumerate(balances):
        has_tiers = period in product_needs(problem)[product].holding_tiers
        if balance.waiting and (may_pay or has_tiers) and not draft.is_mean(product):
            name = draft.name("demand_waits", period, product=product)
            waits = {model.column(name, 1.0, Kind.CHOICE, start=draft.plan.stock[period, product] < 0): 1.0}
            most = most_waiting(problem, period, product)
            model.row(name, add(dict(balance.waiting), waits, -most), most=0.0)
            most = upper_bounds.stock[product][period] + upper_bounds.surplus[product][period]
            goods = add(dict(balance.stock), balance.surplus)
            model.row((*name, "for_want_of_goods"), add(goods, waits, most), most=most)


def add_shelf_life(
    draft: Draft, product: int, arrivals: list[Sum], balances: list[Balance], droppable: list[float]
) -> None:
    """Stock is at most what is still good. Beyond what is `droppable` anyway, only what expires is lost."""
    problem, model = draft.context.problem, draft.model
    # Under recourse, alternatives are bought only in some outcomes.
    stores_alternatives = not problem.uses_recourse(product)
    incoming = [
        add(dict(one), row.alternative, stores_alternatives)
        for one, row in zip(arrivals, balances, strict=True)
    ]
    planned = (
        mean_arrivals(problem, draft.plan, product)[0]
        + stores_alternatives * draft.plan.alternative[:, product]
    )
    surplus = draft.context.upper_bounds.surplus[product]
    before: Sum = {ONE: problem.products[product].opening_stock}
    for period, (balance, anyway) in enumerate(zip(balances, droppable, strict=True)):
        opening, periods = lasting(problem, period, product)
        good: Sum = {ONE: opening}
        for t in periods:
            add(good, incoming[t])
        expiring, before = minus(add(dict(before), incoming[period]), good), good
        name = draft.name("shelf_life", period, product=product)
        model.row(name, minus(balance.stock, good), most=0.0)
        if math.isinf(anyway) or not periods:
            continue
        model.row((*name, "due"), minus(balance.surplus, expiring), most=anyway)
        if draft.is_mean(product) or all(abs(weight) < 1e-12 for weight in expiring.values()):
            continue
        # Goods that would expire later could otherwise be dropped now, to save their holding cost.
        used = fresh(problem, period, product, planned) - draft.plan.stock[period, product]
        expires = {model.column((*name, "expires"), 1.0, Kind.CHOICE, start=used <= anyway + TOLERANCE): 1.0}
        model.row((*name, "expires"), add(dict(balance.surplus), expires, -surplus[period]), most=anyway)
        most = most_waiting(problem, periods.start - 1, product)
        # A product that may overflow in some periods can lose any amount there.
        most += sum(balances[t].demand + min(droppable[t], surplus[t]) for t in periods)
        model.row((*name, "oldest_first"), add(minus(good, balance.stock), expires, most), most=most + anyway)
