"""What Method adaptive plans, against arithmetic, a dynamic program and a separate simulation."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from tests.analysis.adaptive.by_hand import simulate_by_hand
from tests.optimize.tiny import tiny
from tests.problems import offer, problem, solved, with_settings
from xlsolver.analysis.risk import simulate
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import certain, normal, uniform
from xlsolver.problem.terms import Rule, RuleKind
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.template import template

WEEKLY = normal(100, 30)


def planned(case, effort=0.1, starts=(), method="adaptive"):
    """By a fixed amount of work, so that the answer does not depend on the machine's speed."""
    case = with_settings(case, method=method, solver="highs")
    return planning.solve(case, replace(Control.lasting(600), effort=effort), starts)


def best_of_all_policies(weeks, order_cost):
    """Backwards over the stock, in whole units, free to order any quantity in any week."""
    stock = np.arange(1001)
    chances = np.diff(norm.cdf(np.arange(300) + 0.5, 100, 30), prepend=0.0)
    left = stock[:, None] - np.arange(300)
    from_here = np.zeros(len(stock))
    for _ in range(weeks):
        kept = left.clip(0)
        once_ordered = (0.1 * kept + 25 * (kept - left) + from_here[kept]) @ chances
        best_level = np.minimum.accumulate((10 * stock + once_ordered)[::-1])[::-1]
        from_here = np.minimum(once_ordered, order_cost + best_level - 10 * stock)
    return from_here[0]


def test_a_year_of_weekly_orders_costs_what_ordering_up_to_a_level_does():
    best = planned(problem([WEEKLY] * 52, offer(10), holding=0.1, alternative_cost=25), 0.0)
    assert best.cost == approx(52_740, rel=0.005)
    assert best.cost == approx(best_of_all_policies(52, 0), abs=4 * best.price.sampling_error)
    assert (best.status, best.bound) == ("feasible", None)
    # A shortage costs 15 more than a purchase, and a unit left over costs 0.1.
    assert best.plan.levels[26].up_to == approx(norm.ppf(15 / 15.1, 100, 30), abs=12)
    assert 0 not in best.plan.levels and best.plan.orders[0] % 1 == 0


def test_with_an_order_cost_it_comes_near_the_best_of_all_policies():
    best = planned(problem([WEEKLY] * 52, offer(10), holding=0.1, alternative_cost=25, order_cost=100), 0.0)
    least = best_of_all_policies(52, 100)
    assert least - 4 * best.price.sampling_error <= best.cost <= 1.01 * least


@pytest.mark.parametrize("seed", range(8))
def test_with_certain_demand_it_is_method_expected(seed):
    case = with_settings(tiny(seed, terms=0.15, commercial=0.15), solver="highs")
    needs = tuple(tuple(replace(one, demand=certain(one.demand.most)) for one in row) for row in case.needs)
    case = replace(case, needs=needs)
    at_means = solved(case)
    adaptive = planning.solve(with_settings(case, method="adaptive"), Control.lasting(60))
    assert (adaptive.status, adaptive.cost) == (at_means.status, approx(at_means.cost))


@pytest.mark.parametrize("name", ["business", "paper"])
def test_on_the_examples_it_beats_recourse_and_a_separate_simulation_agrees(name, tmp_path):
    (path := tmp_path / "plan.xlsx").write_bytes(template(name))
    case = with_settings(read_file(path).task.problem, surplus="carried", method="recourse")
    fixed = planned(case, 0.0, method="recourse")
    fixed_risk = simulate(case, fixed.plan, fixed.price, 10_000)
    case = with_settings(case, method="adaptive")
    best = planned(case, 0.0, [fixed.plan])
    risk = simulate(case, best.plan, best.price, 10_000)
    assert risk.mean < fixed_risk.mean
    totals = np.array([cost for cost, _ in simulate_by_hand(case, best.plan, np.random.default_rng(5), 1500)])
    error = totals.std() / len(totals) ** 0.5
    assert best.cost == approx(totals.mean(), abs=4 * error)
    assert risk.mean == approx(totals.mean(), abs=4 * error + risk.margin)
    assert risk.totals.std() == approx(totals.std(), rel=0.1)


def test_a_near_supplier_wins_where_the_cheaper_ones_lead_time_takes_too_much_stock():
    # A lead time of 3 doubles the spread to cover, and so about 2 x 40 x 1 more a period in holding.
    # That is more than the 0.1 x 100 that the far supplier saves, though at the means it is cheaper.
    quotes = offer(10), offer(9.9, supplier=1, lead_time=3)
    terms = {"holding": 1, "alternative_cost": 40, "on_order": [100] * 3 + [0] * 9}
    case = problem([normal(100, 40)] * 12, *quotes, rules=[Rule(RuleKind.MOST_SUPPLIERS, 1)], **terms)
    assert not solved(case, "highs").plan.orders[case.supplier_offers[0]].any()
    assert not planned(case).plan.orders[case.supplier_offers[1]].any()


def test_a_service_level_is_met_and_not_much_more():
    case = problem([WEEKLY] * 10, offer(10, lead_time=1), holding=1, service_level=0.97, opening_stock=150)
    best = planned(case)
    risk = simulate(with_settings(case, method="adaptive"), best.plan, best.price, 10_000)
    assert best.plan.levels and risk.product_fill_rate[0] == approx(0.971, abs=0.003)


def test_where_nothing_may_run_short_the_levels_cover_the_highest_demand():
    best = planned(problem([uniform(10, 30)] * 5, offer(10), holding=1))
    assert best.plan.orders[0] == 30
    assert [level.up_to for level in best.plan.levels.values()] == [30] * 4


def test_a_budget_holds_in_nearly_all_futures_and_certain_products_stay_firm():
    terms = {"holding": 0.5, "alternative_cost": 30, "rules": [Rule(RuleKind.BUDGET, 1400)]}
    case = problem({0: [WEEKLY] * 6, 1: [20] * 6}, offer(10), offer(10, product=1), opening_stock=60, **terms)
    best = planned(case)
    assert best.plan.levels.keys() <= set(case.product_offers[0]) and best.plan.levels
    futures = simulate_by_hand(case, best.plan, np.random.default_rng(1), 2000)
    assert np.mean([[values[t, 0] > 1400 for t in range(6)] for _, values in futures], axis=0).max() <= 0.065


def test_where_no_order_can_react_the_plan_is_firm_and_proven():
    for case in (
        problem([WEEKLY], offer(10), alternative_cost=25, surplus="lost"),
        problem([WEEKLY] * 2, offer(10), alternative_cost=25, surplus="lost", holding=20),
    ):
        best = planning.solve(with_settings(case, method="adaptive", gap=0.001), Control.lasting(60))
        assert (best.status, best.plan.levels) == ("optimal", {})
        assert best.plan.orders == approx(round(norm.ppf(15 / 25, 100, 30)), abs=3)


def test_conflicts_are_explained():
    unpriced = planned(problem([WEEKLY] * 3, offer(10)))
    assert unpriced.status == "infeasible" and "alternative cost" in unpriced.reasons[0].text
    rules = [Rule(RuleKind.LEAST_SPEND, 5000, 0), Rule(RuleKind.BUDGET, 100)]
    cornered = planned(problem([WEEKLY] * 3, offer(10), alternative_cost=25, rules=rules))
    assert cornered.status == "infeasible" and "budget" in " ".join(one.text for one in cornered.reasons)
