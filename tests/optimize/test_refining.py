"""The refining of plans under recourse: it prices as the pricing does, keeps every term, and mends."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from benchmarks.shapes import make
from tests.optimize import brute_force
from tests.optimize.tiny import tiny
from tests.problems import offer, problem, truck
from xlsolver.analysis.policy import simple_plan
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.context import Context
from xlsolver.optimize.refining import refine
from xlsolver.optimize.refining.descent import Descent, Effort
from xlsolver.optimize.refining.totals import PlanTotals
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import normal
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Rule, RuleKind


def refined(case, plan=None):
    return refine(Context(case), plan or Plan.empty(case), Control.lasting(600))


@pytest.mark.parametrize("seed", range(60))
def test_a_step_changes_cost_and_limits_by_what_the_pricing_finds(seed):
    case = tiny(seed, terms=0.25, recourse=True, commercial=0.3)
    context = Context(case)
    totals = PlanTotals(context, plan := simple_plan(case), price(case, plan))
    # With no steps, this only brings orders, stock and trucks within their own terms.
    for steps in (0, 3):
        for product in range(len(case.products)):
            before, bias = price(case, plan), np.zeros((3, len(case.periods)))
            change = Descent(totals, product, Effort(64, steps, 2, 1.0), bias).run(Control.lasting(600))
            after = price(case, plan)
            assert totals.reached == pytest.approx(after.reached, abs=1e-5)
            assert not steps or change.cost == pytest.approx(after.total - before.total, abs=1e-4)


@pytest.mark.parametrize("seed", range(25))
def test_a_sound_plan_stays_sound_and_gets_no_dearer(seed):
    case = tiny(seed, terms=0.1, recourse=True, commercial=0.2)
    plan = simple_plan(case)
    after = brute_force.cost_of(case, result := refined(case, plan))
    assert after <= brute_force.cost_of(case, plan) + 1e-4
    assert (after == math.inf) == bool(price(case, result).breaches)


@pytest.mark.parametrize("surplus", ["carried", "lost"])
def test_a_newsvendor_reaches_its_critical_fractile(surplus):
    case = problem([normal(1000, 200)], offer(10), alternative_cost=40, method="recourse", surplus=surplus)
    assert refined(case).orders[0] == pytest.approx(NormalDist(1000, 200).inv_cdf(1 - 10 / 40), abs=3)


@pytest.mark.parametrize("surplus", ["carried", "lost"])
@pytest.mark.parametrize("term", [{"service_level": 0.99}, {"safety_stock": 40}], ids=str)
def test_a_plan_at_the_means_is_mended_with_little_to_spare(term, surplus):
    terms = {"alternative_cost": 11, "holding": 0.5, "method": "recourse", "surplus": surplus, **term}
    case = problem([normal(100, 20)] * 4, offer(10), **terms)
    rough = keeping_leftovers(case, np.full(4, 100.0))
    rough.stock[:] = 0.0
    assert price(case, rough).breaches
    mended = price(case, refined(case, rough))
    assert not mended.breaches
    if "service_level" in term:
        assert mended.alternative.sum() == pytest.approx(0.01 * 400, rel=0.1)
    else:
        # Earlier on, a little more stock can pay by saving alternatives.
        assert mended.stock[-1, 0] < 42


def test_a_share_rule_and_a_safety_stock_are_met_together():
    rules = [Rule(RuleKind.MOST_SHARE, 0.5, 0, 0)]
    terms = {"safety_stock": 15, "alternative_cost": 6, "holding": 1, "method": "recourse", "rules": rules}
    case = problem([normal(50, 10)] * 3, offer(8, 0), offer(12, 1), **terms)
    assert not price(case, refined(case)).breaches


def test_cleaner_trucks_are_booked_to_keep_an_emission_cap():
    trucks = (truck(50, 10, truck_emissions=9), truck(50, 30, truck_emissions=1))
    case = problem(
        [normal(90, 5)], offer(2), trucks=trucks, method="recourse", service_level=0.99, emission_cap=5
    )
    plan = refined(case)
    assert (plan.trucks.ravel().tolist(), price(case, plan).breaches) == ([0, 2], ())


def test_a_delivery_that_no_product_would_leave_alone_is_closed():
    # Each product saves 10 x 1 of holding by the second delivery, which costs 100.
    terms = {"order_cost": 100, "holding": 1, "method": "recourse"}
    case = problem({0: [10, 10], 1: [10, 10]}, offer(5, product=0), offer(5, product=1), **terms)
    assert price(case, refined(case, simple_plan(case))).total == pytest.approx(100 + 40 * 5 + 20)


def test_products_planned_at_their_means_are_left_alone():
    case = make("wholesaler:6x2x4+recourse", 1)
    products = (replace(case.products[0], service_level=0.999), *case.products[1:])
    case = replace(case, products=products, settings=replace(case.settings, method="expected"))
    plan = simple_plan(case)
    changed = np.flatnonzero(refined(case, plan).orders != plan.orders)
    assert {case.offers[position].product for position in changed} == {0}
