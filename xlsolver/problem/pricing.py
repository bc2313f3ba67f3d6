"""The price of a plan, from the problem and the decisions alone. Every figure a user sees comes from here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlsolver.problem.breaches import exceeds, flow_breaches
from xlsolver.problem.costs import COST_LINES, cost_kinds
from xlsolver.problem.flows import STANDARD_ERRORS, Expectation, expect
from xlsolver.problem.level_pricing import price_levels
from xlsolver.problem.limits import emission_weights, limits
from xlsolver.problem.measures import Measure, Sums
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.purchases import price_purchases
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import Remark


@dataclass(frozen=True, eq=False)
class Price:
    costs: dict[str, float]
    """The `COST_LINES` that apply to the problem. Rebates, and salvage where it earns, are negative."""
    breaches: tuple[Remark, ...]
    """The terms and rules that the plan breaks. Only a plan with none may be offered as an answer."""
    sampling_error: float
    """The standard error of `total`: 0 unless it was sampled."""
    emissions: dict[str, float]
    """By "units", "trucks" and "storage". Empty where the problem gives none."""
    purchase: Floats
    """Cost by offer position."""
    value: Floats
    """Of the goods ordered, before rebates, by period and supplier."""
    load: Floats
    """Truck room taken, by period and supplier."""
    trucks: Floats
    """By period, supplier and truck type. Where the plan has levels, this and all above are means."""
    transport: Floats
    """Cost by period, supplier and truck type."""
    arrivals: Floats
    """This and the five below are expected units, by period and product."""
    demand: Floats
    alternative: Floats
    surplus: Floats
    stock: Floats
    waiting: Floats
    measures: dict[Measure, Floats]
    reached: Floats
    """The weighted sum of each of the problem's `limits`."""

    @property
    def total(self) -> float:
        return math.fsum(self.costs.values())


def pricing_draws(problem: Problem) -> RandomDraws:
    """Large problems take fewer draws, since errors of many products cancel."""
    cells = len(problem.periods) * len(problem.products)
    count = min(max(2_000_000 // max(cells, 1), 1_000), 50_000) if any(problem.uncertain) else 1
    return RandomDraws(problem, count, Purpose.PRICE)


def price(problem: Problem, plan: Plan) -> Price:
    draws = pricing_draws(problem)
    if plan.levels:
        bought, expected = price_levels(problem, plan, draws)
    else:
        bought = price_purchases(problem, plan)
        expected = [expect(problem, plan, product, draws) for product in range(len(problem.products))]
    costs, breaches = dict.fromkeys(COST_LINES, 0.0) | bought.costs, bought.breaches
    for product, expectation in enumerate(expected):
        credit = STANDARD_ERRORS * expectation.stock_error
        breaches += (remark for remark, _ in flow_breaches(problem, product, expectation.flow, credit))
        for kind, cost in expectation.costs.items():
            costs[kind] += cost
    goods = {
        part: np.array([getattr(one.flow, part) for one in expected]).reshape(-1, len(problem.periods)).T
        for part in ("arrivals", "demand", "alternative", "surplus", "stock", "waiting")
    }
    measures = bought.measures | {
        Measure.STOCK: goods["stock"],
        Measure.ALTERNATIVE: goods["alternative"],
        Measure.WAITING: goods["waiting"],
    }
    reached = _limit_sums(problem).of(measures)
    breaches += _limit_breaches(problem, measures, reached, expected)

    emissions = {}
    if problem.has_emissions:
        units, storage, trucks = _emission_sums(problem).of(measures).tolist()
        emissions = {"units": units, "trucks": trucks, "storage": storage}
    return Price(
        {kind: costs[kind] + 0.0 for kind in cost_kinds(problem)},
        tuple(breaches),
        math.sqrt(bought.variance + sum(one.variance for one in expected)),
        emissions,
        measures[Measure.SPEND],
        bought.value,
        bought.load,
        bought.trucks,
        bought.transport,
        **goods,
        measures=measures,
        reached=reached,
    )


@once_per_problem
def _limit_sums(problem: Problem) -> Sums:
    return Sums([limit.weights for limit in limits(problem)])


@once_per_problem
def _emission_sums(problem: Problem) -> Sums:
    return Sums([{measure: keys} for measure, keys in emission_weights(problem).items()])


def _limit_breaches(
    problem: Problem, measures: dict[Measure, Floats], reached: Floats, expected: list[Expectation]
) -> Iterator[Remark]:
    credited = reached
    if any(map(problem.stock_is_random, range(len(expected)))):
        stock, alternative = measures[Measure.STOCK].copy(), measures[Measure.ALTERNATIVE].copy()
        for product, expectation in enumerate(expected):
            stock[:, product] -= STANDARD_ERRORS * expectation.stock_error
            alternative[:, product] -= STANDARD_ERRORS * expectation.alternative_error
        credited = _limit_sums(problem).of(
            measures | {Measure.STOCK: stock, Measure.ALTERNATIVE: alternative}
        )
    for limit, total, least in zip(limits(problem), reached.tolist(), credited.tolist(), strict=True):
        if exceeds(least, limit.most):
            yield Remark(f"{limit.asked}, but {limit.shortfall(total - limit.most)}.", limit.facts)
