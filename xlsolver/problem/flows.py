"""A product's expected flow of goods under a plan, by the method that applies to it."""

import itertools
import math
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from xlsolver.problem.amounts import Discrete, normal_excess
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.outcomes import Draws, GivenDemand, flow_costs, play
from xlsolver.problem.plan import Plan
from xlsolver.problem.store import Flow
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import JUST_ABOVE, Floats

STANDARD_ERRORS = 3.0
"""A sampled amount breaks a term only if it misses by more than this."""

_FEW_FUTURES = 1_024


@dataclass(frozen=True, eq=False)
class Expectation:
    flow: Flow
    costs: dict[str, float]
    variance: float = 0.0
    """Of the total of `costs` as an estimate: 0 unless it was sampled, like the two below."""
    stock_error: Floats | float = 0.0
    alternative_error: float = 0.0
    """The standard error of the units short over the horizon, shared out over the periods."""


@lru_cache(maxsize=65536)
def _cut_mean(rate: float, std_dev: float) -> float:
    return float(normal_excess(rate, std_dev) - normal_excess(rate - 1.0, std_dev)) if std_dev else rate


def mean_rates(problem: Problem, offer: Offer) -> tuple[float, float]:
    """The reject and late rates: as stated, or under recourse the means of rates cut to 0..1."""
    if not problem.uses_recourse(offer.product):
        return offer.reject_rate, offer.late_rate
    reject = _cut_mean(offer.reject_rate, offer.reject_std_dev)
    return reject, min(_cut_mean(offer.late_rate, offer.late_std_dev), 1.0 - reject)


def at_mean_rates(problem: Problem, offer: Offer) -> Offer:
    if not (offer.reject_std_dev or offer.late_std_dev):
        return offer
    reject, late = mean_rates(problem, offer)
    return replace(offer, reject_rate=reject, late_rate=late, reject_std_dev=0.0, late_std_dev=0.0)


def mean_demand(problem: Problem, period: int, product: int) -> float:
    return float(product_needs(problem)[product].demand[period])


def mean_arrivals(problem: Problem, plan: Plan, product: int) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of what arrives in each period."""
    periods = len(problem.periods)
    # The extra entry takes what comes after the last period.
    means = [*product_needs(problem)[product].on_order.tolist(), 0.0]
    variances = [0.0] * (periods + 1)
    for position, quantity in plan.placed(problem, product):
        offer = problem.offers[position]
        period = problem.arrival_period(offer)
        if period < periods:
            reject, late = mean_rates(problem, offer)
            means[period] += quantity * (1.0 - reject - late)
            means[period + 1] += quantity * late
            variances[period] += (quantity * math.hypot(offer.reject_std_dev, offer.late_std_dev)) ** 2
            variances[period + 1] += (quantity * offer.late_std_dev) ** 2
    return np.array(means[:periods]), np.sqrt(variances[:periods])


def expect(problem: Problem, plan: Plan, product: int, draws: Draws) -> Expectation:
    """In closed form where stock is fixed ahead; where it is random, over its futures or on the draws."""
    if problem.stock_is_random(product):
        return _random_flow(problem, plan, product, draws)
    flow = _planned_flow(problem, plan, product)
    return Expectation(flow, {kind: float(cost) for kind, cost in flow_costs(problem, product, flow).items()})


def every_future(problem: Problem, product: int) -> tuple[GivenDemand, Floats] | None:
    """All of a product's futures with their probabilities, where they are few."""
    demands = [demand for needs in problem.needs if isinstance(demand := needs[product].demand, Discrete)]
    if len(demands) < len(problem.needs) or math.prod(len(one.outcomes) for one in demands) > _FEW_FUTURES:
        return None
    offers = (problem.offers[i] for i in problem.product_offers[product])
    if any(offer.reject_std_dev or offer.late_std_dev for offer in offers):
        return None
    futures = np.array(list(itertools.product(*(one.outcomes for one in demands))), float).T
    chances = np.prod(list(itertools.product(*(one.probabilities for one in demands))), axis=1)
    return GivenDemand(futures), chances


def _random_flow(problem: Problem, plan: Plan, product: int, draws: Draws) -> Expectation:
    if listed := every_future(problem, product) or _bends(problem, plan, product):
        played = play(problem, plan, product, listed[0])
        return _weighed(played, flow_costs(problem, product, played), listed[1])
    worst = worst_future(problem, product)
    played = play(problem, plan, product, draws)
    return expect_sampled(problem, product, played, play(problem, plan, product, worst) if worst else None)


def _bends(problem: Problem, plan: Plan, product: int) -> tuple[GivenDemand, Floats] | None:
    """For a single period: a few demands and chances that give this plan its exact expected cost.

    Between the demands at which a cost bends or jumps, it is straight. So each outcome may be shared out
    between the two of them on either side.
    """
    if len(problem.periods) > 1:
        return None
    arrivals, spreads = mean_arrivals(problem, plan, product)
    terms, need = problem.products[product], problem.needs[0][product]
    must_meet = need.alternative_cost is None and not terms.service_level
    if spreads.any() or problem.stock_is_whole(product) or must_meet:
        return None
    supply, top = terms.opening_balance + arrivals[0], need.demand.highest
    starts = np.array(need.holding.starts[1:])
    stocks = np.concatenate(([0.0, need.warehouse_capacity], starts, starts - JUST_ABOVE / 100))
    demands = np.unique(np.append(supply - stocks, (0.0, top)).clip(0.0, top).round(9))
    shortfalls = np.append(need.demand.shortfall(demands[:-1]), 0.0)
    above = -np.diff(shortfalls) / np.diff(demands)
    return GivenDemand(demands[None]), -np.diff(above, prepend=1.0, append=0.0)


def worst_future(problem: Problem, product: int) -> GivenDemand | None:
    """Only where no shortage at all is allowed, since draws can miss that rare case."""
    if problem.products[product].service_level or product_needs(problem)[product].has_alternative.all():
        return None
    return GivenDemand(np.array([[needs[product].demand.highest] for needs in problem.needs]))


def expect_sampled(problem: Problem, product: int, played: Flow, worst: Flow | None) -> Expectation:
    count, costs = len(played.rejected), flow_costs(problem, product, played)
    mean = _weighed(played, costs, np.full(count, 1.0 / count))
    if worst:
        short, uncovered = mean.flow.alternative, ~product_needs(problem)[product].has_alternative
        short[uncovered] = np.maximum(short, worst.alternative[:, 0])[uncovered]
    root = math.sqrt(count)
    return Expectation(
        mean.flow,
        mean.costs,
        float(np.sum(list(costs.values()), axis=0).var()) / count,
        played.stock.std(axis=1) / root,
        float((played.alternative + played.waiting).sum(axis=0).std()) / root / len(problem.periods),
    )


def _weighed(played: Flow, costs: dict[str, Floats], chances: Floats) -> Expectation:
    flow = Flow(*(getattr(played, part.name) @ chances for part in fields(Flow)))
    return Expectation(flow, {kind: float(cost @ chances) for kind, cost in costs.items()})


def _planned_flow(problem: Problem, plan: Plan, product: int) -> Flow:
    arrivals, spreads = mean_arrivals(problem, plan, product)
    terms, stock = problem.products[product], plan.stock[:, product]
    supply = np.concatenate(([terms.opening_balance], stock[:-1])) + arrivals - stock
    demand = product_needs(problem)[product].demand.copy()
    alternative = plan.alternative[:, product]
    if problem.uses_recourse(product):
        alternative = np.concatenate(
            [
                needs[product].demand.shortfall(supply[t : t + 1], spreads[t])
                for t, needs in enumerate(problem.needs)
            ]
        )
    rejected = delayed = 0.0
    for position, quantity in plan.placed(problem, product):
        offer = problem.offers[position]
        reject, late = mean_rates(problem, offer)
        rejected += offer.reject_penalty * reject * quantity
        delayed += offer.late_penalty * late * quantity
    surplus = supply + alternative - demand
    waiting = np.zeros_like(stock) if terms.backorder_cost is None else np.maximum(-stock, 0.0)
    penalties = np.array(rejected), np.array(delayed)
    return Flow(arrivals, demand, alternative, surplus, stock + waiting, waiting, *penalties)
