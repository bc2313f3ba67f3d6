"""Random stock, exactly: where a product has few futures, each has a stock of its own in each period."""

import math
from typing import NamedTuple

from xlsolver.optimize.formulation.draft import Balance, Draft
from xlsolver.optimize.formulation.tiered import LARGEST_FRACTION, pieces, tiered
from xlsolver.optimize.program import ONE, Kind, Name, Sum, add, minus
from xlsolver.problem.amounts import Discrete
from xlsolver.problem.flows import every_future
from xlsolver.problem.need_table import lasting
from xlsolver.problem.terms import Problem

_MOST_BRANCHES = 250
"""Over all products and periods. Each takes a few yes/no columns."""


class _Branch(NamedTuple):
    chance: float
    balance: Sum
    demanded: float


def has_few_branches(problem: Problem, product: int) -> bool:
    demands = [needs[product].demand for needs in problem.needs]
    width, branches = 1.0, 0.0
    for demand in demands:
        width *= len(demand.outcomes) if isinstance(demand, Discrete) else math.inf
        branches += width
    return branches * len(problem.products) <= _MOST_BRANCHES and every_future(problem, product) is not None


def add_branches(draft: Draft, product: int, balances: list[Balance]) -> None:
    """Each branch does as `Store` does, and the product's own columns are their means."""
    problem, model = draft.context.problem, draft.model
    terms = problem.products[product]
    branches, most = (
        [_Branch(1.0, {ONE: terms.opening_balance}, terms.opening_backorders)],
        terms.opening_stock,
    )
    for period, balance in enumerate(balances):
        need, name = problem.needs[period][product], draft.name("future", period, product=product)
        assert isinstance(need.demand, Discrete)
        most += need.on_order + sum(
            draft.context.upper_bounds.orders[i]
            for i in problem.product_offers[product]
            if problem.arrival_period(problem.offers[i]) == period
        )
        rooms: list[Sum] = [{ONE: need.warehouse_capacity}] if need.warehouse_capacity < most else []
        if terms.shelf_life:
            opening, periods = lasting(problem, period, product)
            rooms.append({ONE: opening})
            for earlier in periods:
                add(rooms[-1], balances[earlier].arrivals)
        waits = problem.shortfall_waits(period, product)
        mean_stock, mean_short = dict(balance.stock), dict(balance.waiting if waits else balance.alternative)
        grown: list[_Branch] = []
        for before in branches:
            for demand, probability in zip(need.demand.outcomes, need.demand.probabilities, strict=True):
                own, chance = (*name, str(len(grown) + 1)), before.chance * probability
                left = add(add({ONE: -demand}, before.balance), balance.arrivals)
                stock = _add_stock(draft, own, period, product, most, chance)
                short = _add_remainder(
                    draft, own, product, left, stock, rooms, most, before.demanded + demand
                )
                add(mean_stock, stock, -chance)
                add(mean_short, short, -chance)
                grown.append(
                    _Branch(chance, minus(stock, short) if waits else stock, before.demanded + demand)
                )
        model.row((*name, "mean_stock"), mean_stock, 0.0, 0.0)
        model.row((*name, "mean_shortage"), mean_short, 0.0, 0.0)
        branches = grown


def _add_stock(draft: Draft, name: Name, period: int, product: int, most: float, chance: float) -> Sum:
    problem, model = draft.context.problem, draft.model
    need, step = problem.needs[period][product], float(problem.stock_is_whole(product))
    ranges = pieces(need.holding, 0.0, min(most, need.warehouse_capacity), step)
    stock = tiered(model, (*name, "stock"), ranges, step, Kind.UNITS, 0.0)
    if len(ranges) > 1:
        model.row((*name, "one_tier"), stock.used, most=1.0)
    if draft.is_mean(product):
        # The mean stock has paid the lowest rate.
        model.pay(add(dict(stock.cost), stock.amount, -min(need.holding.rates)), chance)
    return stock.amount


def _add_remainder(
    draft: Draft,
    name: Name,
    product: int,
    left: Sum,
    stock: Sum,
    rooms: list[Sum],
    most: float,
    demanded: float,
) -> Sum:
    """The shortage, which leaves no stock. Goods are lost only where the stock fills one of `rooms`."""
    model = draft.model
    fraction = LARGEST_FRACTION if draft.context.problem.stock_is_whole(product) else 0.0
    short = {model.column((*name, "short"), demanded): 1.0}
    lost = add(minus(left, stock), short)
    model.row((*name, "balance"), lost, least=0.0)
    runs_out = {model.column((*name, "runs_out"), 1.0, Kind.CHOICE): 1.0}
    model.row((*name, "runs_out"), add(dict(short), runs_out, -demanded), most=0.0)
    model.row((*name, "nothing_left"), add(add(dict(left), short), runs_out, most), most=most)
    for room in rooms:
        is_full = {model.column((*name, "full"), 1.0, Kind.CHOICE): 1.0}
        model.row((*name, "room"), minus(room, stock), least=0.0)
        model.row((*name, "full"), add(minus(room, stock), is_full, most), most=most + fraction)
        add(lost, is_full, -most)
    model.row((*name, "lost"), lost, most=fraction)
    return short
