"""Stock that cannot be avoided and does not fit in the warehouse."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlsolver.optimize.conflicts.phrases import listed
from xlsolver.optimize.conflicts.shortage import least_stock_fact
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.flows import mean_arrivals, mean_demand
from xlsolver.problem.need_table import fresh, product_needs
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import Remark, amount, when

_CAUSES = {
    "opening_stock": "opening stock",
    "on_order": "goods on order",
    "locked": "locked orders",
    "safety_stock": "safety stock",
    "closing_stock": "closing stock",
}


class _Least(NamedTuple):
    """The least that a product can have in stock at a period's end, and the inputs that put it there."""

    units: float
    facts: tuple[Fact, ...]


def overflows(problem: Problem) -> Iterator[Remark]:
    if not problem.shared_capacity and all(np.isinf(needs.room).all() for needs in product_needs(problem)):
        return
    locked = replace(Plan.empty(problem), orders=np.nan_to_num(offer_table(problem)["locked"]))
    stocks = [list(_least_stocks(problem, locked, product)) for product in range(len(problem.products))]
    for product, by_period in enumerate(stocks):
        for period, (units, facts) in enumerate(by_period):
            if exceeds(units, room := problem.needs[period][product].warehouse_capacity):
                text = (
                    f"{problem.products[product].name} ends {when(problem, period)} with at least"
                    f" {amount(units)} in stock, because of its {_causes(facts)};"
                    f" the warehouse holds {amount(room)}."
                )
                yield Remark(text, (*facts, Fact("warehouse_capacity", period, product=product)))
                break
    for period, room in enumerate(problem.shared_capacity):
        bulky = [
            (one.size, stock[period]) for one, stock in zip(problem.products, stocks, strict=True) if one.size
        ]
        if exceeds(taken := sum(size * least.units for size, least in bulky), room):
            facts = tuple(fact for _, least in bulky for fact in least.facts)
            text = (
                f"Stock takes a room of at least {amount(taken)} at the end of {when(problem, period)},"
                f" because of {_causes(facts)}; the shared warehouse has {amount(room)}."
            )
            yield Remark(text, (Fact("shared_capacity", period), *facts))
            break


def _causes(facts: tuple[Fact, ...]) -> str:
    return listed(_CAUSES[fact.term] for fact in facts)


def _least_stocks(problem: Problem, locked: Plan, product: int) -> Iterator[_Least]:
    # Otherwise what does not fit is simply lost.
    must_keep = not problem.drops_surplus(product) and not problem.uses_recourse(product)
    arrivals, _ = mean_arrivals(problem, locked, product)
    locks = [problem.offers[position] for position, _ in locked.placed(problem, product)]
    units = problem.products[product].opening_balance
    facts = [Fact("opening_stock", product=product)] if units > 0 else []
    for period, arriving in enumerate(arrivals.tolist()):
        units += arriving - mean_demand(problem, period, product)
        units = min(units, float(fresh(problem, period, product, arrivals)))
        if problem.stock_is_whole(product):
            units = math.floor(units + TOLERANCE)
        if problem.needs[period][product].on_order:
            facts.append(Fact("on_order", period, product=product))
        facts += [
            offer.fact("locked")
            for offer in locks
            if period - problem.arrival_period(offer) in (0, bool(offer.late_rate))
        ]
        if (least := problem.least_stock(period, product)) >= units or not must_keep:
            # Demand that waits takes up later arrivals.
            units = min(units, 0.0) if problem.may_wait(period, product) and not least else least
            facts = [least_stock_fact(problem, period, product)] if least else []
        yield _Least(max(units, 0.0), tuple(dict.fromkeys(facts)))
