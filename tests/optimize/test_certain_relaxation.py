"""No orders cost more at the certain demand that stands for random stock, and good ones nearly as much."""

from dataclasses import replace

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import Dice
from tests.problems import offer, problem, with_settings
from xlsolver.optimize.certain_relaxation import can_relax, certain_needs, certain_relaxation
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.context import Context
from xlsolver.optimize.refining import refine
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.problem.amounts import discrete, normal
from xlsolver.problem.pricing import price


def few_futures(seed):
    dice = Dice(seed)
    periods = range(dice.randint(1, 4))
    return problem(
        [discrete((units, dice.randint(1, 3)) for units in dice.sample(range(7), 3)) for _ in periods],
        offer(5, late_rate=dice.choice([0, 0.25]), reject_rate=dice.choice([0, 0.25])),
        holding=[dice.choice([0, 0.5, 3, {0: 2, 3: 1}]) for _ in periods],
        alternative_cost=[dice.choice([4, 12, 12, 30]) for _ in periods],
        on_order=[dice.choice([0, 0, 2]) for _ in periods],
        opening_stock=dice.choice([0, 3]),
        opening_backorders=dice.choice([0, 0, 1]),
        salvage_value=dice.choice([-2, 0, 3]),
        method="recourse",
    )


def at_certain_demand(case, needs, orders):
    """The cost of these orders, where each shortage is bought when it arises."""
    terms, one = case.products[0], case.offers[0]
    stock, late, cost = terms.opening_stock - terms.opening_backorders, 0.0, 5.0 * sum(orders)
    for need, units in zip(needs, orders, strict=True):
        stock += need.on_order + late + units * (1 - one.late_rate - one.reject_rate) - need.demand.mean
        cost += need.alternative_cost * max(-stock, 0) + need.holding.rates[0] * max(stock, 0)
        stock, late = max(stock, 0), units * one.late_rate
    return cost - terms.salvage_value * stock


@pytest.mark.parametrize("seed", range(25))
def test_no_orders_cost_more_than_over_every_future(seed):
    case, dice = few_futures(seed), Dice(seed)
    judge = brute_force.Judge(case)
    for value in (-5, 5.5, 8, 50):
        needs, constant = certain_needs(case, 0, value)
        for _ in range(8):
            orders = [dice.choice([0, 0, 2, 3, 4, 5, 9]) for _ in needs]
            assert at_certain_demand(case, needs, orders) + constant <= judge.cheapest(orders) + 1e-6


def test_it_holds_most_of_what_uncertainty_costs():
    terms = {"holding": 2, "alternative_cost": 60, "order_cost": 250, "solver": "highs"}
    case = problem([normal(100, 25)] * 12, offer(20), method="recourse", **terms)
    control = Control.lasting(600)
    at_means = solve(with_settings(case, method="expected"), control)
    plan = refine(Context(case), keeping_leftovers(case, at_means.plan.orders), replace(control, effort=0.1))
    certain, constant = certain_relaxation(case, priced := price(case, plan), control)
    bound = solve(certain, control).bound + constant
    assert at_means.cost + 0.7 * (priced.total - at_means.cost) < bound < priced.total


@pytest.mark.parametrize(
    "term",
    [
        {"warehouse_capacity": 9},
        {"shelf_life": 2},
        {"backorder_cost": 1},
        {"whole_stock": True},
        {"surplus": "lost"},
    ],
    ids=str,
)
def test_it_is_not_used_where_goods_are_lost_or_demand_waits(term):
    terms = {"alternative_cost": 9, "method": "recourse"}
    assert can_relax(problem([normal(5, 1)] * 3, offer(2), **terms))
    assert not can_relax(problem([normal(5, 1)] * 3, offer(2), **terms, **term))
