"""Needs that are not met even if every supplier delivers all it can."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.optimize.conflicts.phrases import listed
from xlsolver.optimize.conflicts.supply import Supply
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.flows import expect, mean_demand
from xlsolver.problem.need_table import fresh, lasting, product_needs
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import Remark, amount, percent, when

_RECOURSE_REMEDY = (
    "Method recourse needs an alternative cost or a service level wherever a shortage can happen."
)
_ENDLESS = 1e15
_DRAWS = 1_000
_STANDARD_ERRORS = 6.0
"""Wide, so that chance never makes a conflict of a plan that exists."""


def shortages(problem: Problem, bans: dict[int, int]) -> Iterator[Remark]:
    """At most one for each product. `bans` gives, by offer position, the rule that shuts it."""
    for product, terms in enumerate(problem.products):
        remark = _stock_that_cannot_last(problem, product)
        is_uncovered = any(needs[product].alternative_cost is None for needs in problem.needs)
        if is_uncovered and not remark and not (terms.service_level and problem.uses_recourse(product)):
            remark = _endless_demand(problem, product) or _first_shortage(Supply(problem, product, bans))
        if terms.service_level and not remark:
            remark = _missed_service(Supply(problem, product, bans))
        if problem.stock_is_random(product) and not remark:
            remark = _thin_stock(problem, product, bans)
        if remark:
            yield remark


def least_stock_fact(problem: Problem, period: int, product: int) -> Fact:
    if problem.least_stock(period, product) == problem.needs[period][product].safety_stock:
        return Fact("safety_stock", period, product=product)
    return Fact("closing_stock", product=product)


def _stock_that_cannot_last(problem: Problem, product: int) -> Remark | None:
    terms = problem.products[product]
    for period in range(len(problem.periods)) if terms.shelf_life == 1 else ():
        if exceeds(least := problem.least_stock(period, product), 0.0):
            fact = least_stock_fact(problem, period, product)
            text = (
                f"{terms.name} has a {fact.term.replace('_', ' ')} of {amount(least)} in"
                f" {when(problem, period)}, but with a shelf life of 1 period none is left at a period's end."
            )
            return Remark(text, (fact, Fact("shelf_life", product=product)))
    return None


def _endless_demand(problem: Problem, product: int) -> Remark | None:
    if not problem.uses_recourse(product):
        return None
    periods = [
        period
        for period, needs in enumerate(problem.needs)
        if needs[product].alternative_cost is None
        and math.isinf(needs[product].demand.most)
        and not problem.may_wait(period, product)
    ]
    if not periods:
        return None
    text = (
        f"The demand for {problem.products[product].name} in {listed(when(problem, t) for t in periods)} has"
        f" no upper limit, so it can exceed every plan. {_RECOURSE_REMEDY}"
    )
    return Remark(text, (*(Fact("demand", period, product=product) for period in periods), Fact("method")))


class _Gap(NamedTuple):
    first: int
    """The first period that bears on it: before that, the warehouse was full or the goods do not last."""
    period: int
    stock: float
    """Below 0 where demand is waiting."""
    demand: float
    least: float
    held_down_by: str
    """The term that sets `first`."""


def _first_shortage(supply: Supply) -> Remark | None:
    problem, product = supply.problem, supply.product
    if not (gap := _first_gap(supply, problem.products[product].backorder_cost is not None)):
        return None
    text, facts = _shortage(supply, gap)
    if problem.uses_recourse(product) and problem.uncertain[product]:
        text += f" {_RECOURSE_REMEDY}"
    return Remark(text, facts)


def is_only_late(supply: Supply) -> bool:
    """Whether a demand falls short that could be met if it could wait."""
    problem, product = supply.problem, supply.product
    is_endless = problem.uses_recourse(product) and any(
        math.isinf(row[product].demand.most) for row in problem.needs
    )
    if is_endless or problem.products[product].backorder_cost is not None:
        return False
    return bool(_first_gap(supply, can_wait=False)) and not _first_gap(supply, can_wait=True)


def _first_gap(supply: Supply, can_wait: bool) -> _Gap | None:
    """Follows the most that can be in stock. Under recourse, every demand is at its largest."""
    problem, product = supply.problem, supply.product
    is_random = problem.stock_is_random(product)
    arrays = product_needs(problem)[product]
    incoming, recourse = arrays.on_order + supply.arrivals, problem.uses_recourse(product)
    demands, least_stocks = arrays.demand.tolist(), arrays.least_stock.tolist()
    stock, first, term = problem.products[product].opening_balance, 0, ""
    for period, needs in enumerate(problem.needs):
        need = needs[product]
        demand = need.demand.highest if recourse else demands[period]
        # The minimum of a random stock holds on average, not in the worst case.
        least = 0.0 if is_random else least_stocks[period]
        left = stock + float(incoming[period]) - demand
        waits = can_wait and period < len(incoming) - 1 and not least
        if need.alternative_cost is not None:
            left = max(left, 0.0) if is_random else math.inf
            incoming[period] += 0.0 if is_random else math.inf
        elif exceeds(demand + least, left + demand) and not waits:
            return _Gap(first, period, stock, demand, least, term)
        good = float(fresh(problem, period, product, incoming))
        stock = min(left, need.warehouse_capacity, good)
        if stock == need.warehouse_capacity < left:
            first, term = period + 1, "warehouse_capacity"
        elif stock < left:
            first, term = lasting(problem, period, product)[1].start, "shelf_life"
    return None


def _shortage(supply: Supply, gap: _Gap) -> Remark:
    problem, product = supply.problem, supply.product
    first, period, stock, demand, least, held_down_by = gap
    terms, need = problem.products[product], problem.needs[period][product]
    causes, facts = supply.causes(first, period)
    varies = problem.uses_recourse(product) and need.demand.std_dev
    text = f"{terms.name} {'can need' if varies else 'needs'} {amount(demand)} in {when(problem, period)}"
    if stock < -TOLERANCE:
        text += f", plus {amount(-stock)} that still wait"
        facts.append(Fact("backorder_cost" if period else "opening_backorders", product=product))
    if least:
        facts.append(least_stock_fact(problem, period, product))
        text += f", plus a {facts[-1].term.replace('_', ' ')} of {amount(least)}"

    sources = [f"suppliers can deliver {amount(supply.arrivals[period])}{_in_brackets(causes)}"]
    if need.on_order:
        sources.append(f"another {amount(need.on_order)} is on order")
        facts.append(Fact("on_order", period, product=product))
    if held_down_by == "shelf_life":
        sources.append(f"its shelf life leaves {amount(max(stock, 0.0))} from before")
        facts.append(Fact("shelf_life", product=product))
    elif first and first == period:
        sources.append(f"the warehouse holds only {amount(stock)} from before")
    elif stock > TOLERANCE:
        left = "at most {} can be left from before" if period else "the opening stock is {}"
        sources.append(left.format(amount(stock)))
    if held_down_by == "warehouse_capacity":
        facts.append(Fact("warehouse_capacity", first - 1, product=product))
    elif terms.opening_stock and not first:
        facts.append(Fact("opening_stock", product=product))
    text += f"; {listed([*sources, 'there is no alternative cost'])}."
    if problem.may_wait(period, product):
        text += " Demand cannot wait while a safety stock is kept."
    elif terms.backorder_cost is not None:
        text += " Demand cannot wait beyond the last period."
    demands = [
        Fact("demand", t, product=product)
        for t in range(period, first - 1, -1)
        if mean_demand(problem, t, product)
    ]
    return Remark(text, tuple(dict.fromkeys(demands + facts)))


def _missed_service(supply: Supply) -> Remark | None:
    problem, product = supply.problem, supply.product
    terms, periods = problem.products[product], range(len(problem.periods))
    demand = sum(mean_demand(problem, period, product) for period in periods)
    stock, served, last_short = terms.opening_stock, 0.0, 0
    for period in periods:
        # With no warehouse limit and at the means: both can only flatter the service.
        stock += problem.needs[period][product].on_order + supply.arrivals[period]
        met = min(stock, mean_demand(problem, period, product))
        stock, served = stock - met, served + met
        if met < mean_demand(problem, period, product):
            last_short = period
    if not exceeds(terms.service_level * demand, served):
        return None
    causes, facts = supply.causes(0, last_short)
    text = (
        f"{terms.name} has a service level of {percent(terms.service_level)}, which takes"
        f" {amount(terms.service_level * demand)} of its demand of {amount(demand)}; suppliers and stock can"
        f" cover {amount(served)} in time{_in_brackets(causes)}."
    )
    return Remark(text, tuple(dict.fromkeys([Fact("service_level", product=product), *facts])))


def _thin_stock(problem: Problem, product: int, bans: dict[int, int]) -> Remark | None:
    """Where stock is random, alternatives cannot fill it: its mean is highest with the largest orders."""
    least = [problem.least_stock(period, product) for period in range(len(problem.periods))]
    if not any(least):
        return None
    supply, plan = Supply(problem, product, bans), Plan.empty(problem)
    for position in problem.product_offers[product]:
        plan.orders[position] = min(supply.largest_order(position), _ENDLESS)
    expected = expect(problem, plan, product, RandomDraws(problem, _DRAWS, Purpose.SEARCH))
    leeway = _STANDARD_ERRORS * expected.stock_error
    for period, (stock, most) in enumerate(
        zip(expected.flow.stock, expected.flow.stock + leeway, strict=True)
    ):
        # A minimum above the warehouse is told as an overflow.
        if (
            exceeds(least[period], most)
            and least[period] <= problem.needs[period][product].warehouse_capacity
        ):
            causes, facts = supply.causes(0, period)
            fact = least_stock_fact(problem, period, product)
            text = (
                f"{problem.products[product].name} has a {fact.term.replace('_', ' ')} of"
                f" {amount(least[period])} in {when(problem, period)}; the largest orders leave"
                f" {amount(stock)} on average{_in_brackets(causes)}, and under recourse alternatives"
                " cannot be stored."
            )
            return Remark(text, (fact, *facts))
    return None


def _in_brackets(causes: list[str]) -> str:
    return f" ({listed(causes)})" if causes else ""
