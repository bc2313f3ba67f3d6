"""Plans with given levels: their quantities, their price, and the limits that they miss."""

from dataclasses import replace
from random import Random

import pytest
from pytest import approx

from tests.analysis.adaptive.by_hand import follow_plan, to_order
from tests.optimize.tiny import tiny
from tests.problems import offer, plan, problem, with_settings
from xlsolver.analysis.replay import replay
from xlsolver.analysis.risk import simulate
from xlsolver.problem.amounts import discrete
from xlsolver.problem.levels import can_react, quantity
from xlsolver.problem.plan import Level
from xlsolver.problem.pricing import price
from xlsolver.problem.task import Scenario
from xlsolver.problem.terms import Rule, RuleKind


def with_levels(case, orders):
    """Each order is a firm quantity or a level."""
    levels = {i: one for i, one in enumerate(orders) if isinstance(one, Level)}
    return replace(plan(case, [1 if i in levels else one for i, one in enumerate(orders)]), levels=levels)


def refilling(chance_of_little=0.25, **terms):
    """20 are bought, 4 or 16 are used, and the second order brings stock back to 20. Then 20 are used."""
    demand = discrete([(4, chance_of_little), (16, 1 - chance_of_little)])
    case = problem([demand, 20], offer(10), alternative_cost=50, method="adaptive", **terms)
    return case, with_levels(case, [20, Level(20)])


@pytest.mark.parametrize(
    ("terms", "level", "covered", "ordered"),
    [
        ({"pack_size": 12}, Level(174), 100, 84),
        ({"pack_size": 12}, Level(174), 174, 0),
        ({"minimum_order": 30}, Level(174), 173.5, 30),
        ({"pack_size": 12, "capacity": 50}, Level(174), 100, 48),
        ({"minimum_order": 60, "capacity": 50}, Level(174), 100, 0),
        ({}, Level(174), -6.2, 181),
        ({}, Level(174, least=40), 500, 40),
        ({}, Level(174, most=40), 0, 40),
    ],
)
def test_a_quantity_keeps_the_offers_terms(terms, level, covered, ordered):
    case = problem([1], offer(1, **terms))
    assert quantity(case, case.offers[0], level, covered) == ordered


@pytest.mark.parametrize("seed", range(50))
def test_levels_are_followed_as_the_manual_says_under_every_term(seed):
    dice = Random(seed)
    case = tiny(seed, terms=0.4, recourse=True, most_plans=10**9, commercial=0.3)
    case = with_settings(case, method="recourse", surplus="carried")
    longer = {"periods": tuple("123456"), "shared_capacity": (), "rules": ()}
    turns = 6 // len(case.periods) + 1
    offers = [
        replace(one, period=one.period + k * len(case.periods)) for k in range(turns) for one in case.offers
    ]
    case = replace(
        case,
        offers=tuple(one for one in offers if one.period < 6),
        needs=(case.needs * turns)[:6],
        deliveries=(case.deliveries * turns)[:6],
        **longer,
    )
    levels = {
        i: Level(dice.uniform(0, 14), dice.choice([0, 0, 2]), dice.choice([3, 99, 99]))
        for i, one in enumerate(case.offers)
        if can_react(case, one) and dice.random() < 0.7
    }
    firm = [to_order(one, case.products[one.product], Level(dice.choice([0, 2])), 0) for one in case.offers]
    policy = with_levels(case, [levels.get(i, units) for i, units in enumerate(firm)])
    futures = [[[dice.uniform(0, 7) for _ in range(6)] for _ in case.products] for _ in range(6)]
    scenarios = [
        Scenario("", {(t, p): units for p, demands in enumerate(one) for t, units in enumerate(demands)})
        for one in futures
    ]
    priced = price(case, replace(policy, levels={}))

    def rates(i):
        return case.offers[i].reject_rate, case.offers[i].late_rate

    by_hand = [follow_plan(case, policy, demands, rates)[0] for demands in futures]
    assert [one.cost for one in replay(case, policy, priced, scenarios)] == approx(by_hand)


def test_the_price_is_the_mean_over_the_futures():
    # The second order is 4 or 16, 13 on average; 16 or 4 are held after the first period, 7 on average.
    case, policy = refilling(holding=1, order_cost=5)
    priced = price(case, policy)
    assert not priced.breaches
    assert priced.purchase == approx([200, 130], rel=1e-3)
    assert priced.total == approx(200 + 130 + 7 + 2 * 5, rel=1e-3)
    # The two futures differ by 120 - 12, and there are 50,000 draws.
    assert priced.sampling_error == approx(108 * (0.25 * 0.75 / 50_000) ** 0.5, rel=0.01)


def test_an_order_below_its_minimum_value_is_topped_up_and_counted():
    case, policy = refilling(minimum_order_value=100)
    priced = price(case, policy)
    assert not priced.breaches
    assert priced.costs["order"] == approx(0.25 * (100 - 40), rel=1e-3)
    (overrun,) = simulate(case, policy, priced, 10_000).overruns
    assert (overrun.chance, overrun.missed) == (approx(0.25, abs=0.015), "it is 60 short")
    little, much = replay(case, policy, priced, [Scenario("", {(0, 0): units}) for units in (4, 16)])
    assert (little.cost, len(little.overruns), little.ordered[1, 0]) == (200 + 100, 1, 4)
    assert (much.cost, len(much.overruns), much.ordered[1, 0]) == (200 + 160, 0, 16)


def test_a_minimum_value_must_hold_on_average():
    (breach,) = price(*refilling(minimum_order_value=140)).breaches
    assert "period 2 must be worth at least 140" in breach.text


def test_a_budget_may_be_missed_in_one_future_of_twenty():
    budget = [Rule(RuleKind.BUDGET, 100, periods=(1,))]
    case, policy = refilling(0.96, rules=budget)
    priced = price(case, policy)
    assert not priced.breaches
    (overrun,) = simulate(case, policy, priced, 10_000).overruns
    assert (overrun.chance, overrun.missed) == (approx(0.04, abs=0.007), "the orders cost 60 more")
    (breach,) = price(*refilling(0.9, rules=budget)).breaches
    assert breach.text == "The budget for period 2 is 100, but that fails in 10% of futures."


def test_a_supplier_that_seldom_gets_an_order_counts_against_a_most_but_not_towards_a_least():
    demand = discrete([(4, 0.99), (16, 0.01)])
    for kind, count in ((RuleKind.MOST_SUPPLIERS, 1), (RuleKind.LEAST_SUPPLIERS, 2)):
        terms = {"alternative_cost": 50, "method": "adaptive", "rules": [Rule(kind, count)]}
        case = problem([demand, 16], offer(10), offer(10, supplier=1), **terms)
        assert price(case, with_levels(case, [20, 0, 0, Level(16)])).breaches


def test_first_and_locked_orders_and_other_methods_take_no_level():
    case, policy = refilling()
    locked = replace(case, offers=(case.offers[0], replace(case.offers[1], locked=13)))
    for other, levels in (
        (with_settings(case, method="recourse"), policy),
        (locked, policy),
        (case, with_levels(case, [Level(20), Level(20)])),
    ):
        (breach,) = price(other, levels).breaches
        assert "must have a firm quantity" in breach.text


def test_demand_that_waits_is_short_once():
    # 4 of 10 wait for two periods, in which nothing more is asked for.
    demand = discrete([(6, 0.5), (10, 0.5)])
    case = problem([demand, 0, 0], offer(1), backorder_cost=1, alternative_cost=9, method="recourse")
    firm = plan(case, [6, 0, 4])
    risk = simulate(case, firm, price(case, firm), 10_000)
    assert risk.shortage[:, 0] == approx([2, 0, 0], abs=0.06)
    assert risk.unpriced_shortage == 0
