from dataclasses import replace

from pytest import approx

from tests.analysis.cases import one_product, quote, studied
from xlsolver.analysis import study
from xlsolver.analysis.policy import simple_plan
from xlsolver.optimize.solution import Control
from xlsolver.problem.pricing import price
from xlsolver.problem.task import Task
from xlsolver.problem.terms import Delivery, Fact, Need, Rule, RuleKind, TruckType
from xlsolver.problem.tiers import Tiers

# One order of 20 costs 100 + 50 + 10 for holding; two orders of 10 cost 100 + 100.
LOT_SIZING = one_product([10, 10], [quote(5)], Need(holding=Tiers.flat(1)), Delivery(order_cost=50))


def test_the_saving_against_the_policy_is_stated_by_cost():
    policy = studied(LOT_SIZING).policy
    assert policy.plan.orders.tolist() == [10, 10]
    assert (policy.savings["order"], policy.savings["holding"], policy.saving) == approx((50, -10, 40))
    assert "saves 40 (20.0%) against buying each period's expected need" in policy.verdict


def test_the_policy_fills_the_cheapest_capacity_first_and_allows_for_rejects():
    quotes = [quote(7, reject_rate=0.2), quote(5, capacity=30), quote(9)]
    assert simple_plan(one_product([50], quotes)).orders.tolist() == [20 / 0.8, 30, 0]


def test_the_policy_uses_up_what_packs_and_late_units_leave_over():
    # 24 bring 18, and 6 come late. 8 are left, so period 2 needs nothing and period 3 needs 6 more.
    problem = one_product([10, 10, 10], [quote(5, pack_size=12, late_rate=0.25)])
    assert simple_plan(problem).orders.tolist() == [24, 0, 12]


def test_the_policy_orders_earlier_where_nothing_else_covers_a_need():
    problem = one_product([10, 50], [quote(5, capacity=30)])
    plan = simple_plan(problem)
    assert plan.orders.tolist() == [30, 30]
    assert not price(problem, plan).breaches


def test_the_policy_keeps_to_lead_times_locks_and_bans():
    ban = Rule(RuleKind.NEVER_USE, supplier=0)
    problem = one_product([3, 10], [quote(1), quote(5, lead_time=1), quote(9, locked=3)], rules=[ban])
    assert simple_plan(problem).orders.tolist() == [0, 7, 3, 0, 0, 3]


def test_a_policy_that_breaks_a_rule_says_so():
    half = Rule(RuleKind.MOST_SHARE, 0.5)
    findings = studied(one_product([10], [quote(5), quote(7)], rules=[half]))
    assert findings.solution.cost == approx(5 * 5 + 5 * 7)
    assert "costs 10 (20.0%) more than" in findings.policy.verdict
    assert "S1 may have at most 50%" in findings.policy.verdict


def test_the_own_plan_is_priced_as_it_stands():
    own_plan = studied(LOT_SIZING, own_plan={0: 12, 1: 9}).own_plan
    assert own_plan.price.total == approx(21 * 5 + 2 * 50 + 2 + 1)
    assert own_plan.savings == approx(
        dict.fromkeys(own_plan.savings, 0) | {"purchase": 5, "order": 50, "holding": -7}
    )


def test_the_own_plans_broken_terms_are_named():
    problem = one_product([10, 10], [quote(5, capacity=12)], rules=[Rule(RuleKind.BUDGET, 60)])
    own_plan = studied(problem, own_plan={0: 15}).own_plan
    assert [breach.facts for breach in own_plan.price.breaches] == [
        (Fact("capacity", 0, 0, 0),),
        (Fact("demand", 1, product=0),),
        (Fact("rule", rule=0),),
    ]
    assert "breaks 3 terms or rules" in own_plan.verdict


def test_the_own_plan_is_priced_even_where_no_plan_exists():
    findings = studied(one_product([10], [quote(5, capacity=4)]), own_plan={0: 10})
    assert findings.solution.status == "infeasible"
    assert (findings.own_plan.price.total, findings.own_plan.saving) == (50, None)


def test_the_optimal_orders_cost_the_same_locked_and_as_the_own_plan():
    trucks = (TruckType(20, Tiers((0, 3), (40, 25))),)
    quotes = [quote(Tiers((0, 30), (9, 7)), reject_rate=0.075, late_rate=0.05), quote(8, capacity=25)]
    need = Need(holding=Tiers((0, 11), (1.5, 1)), alternative_cost=14)
    for surplus in ("carried", "lost"):
        problem = one_product(
            [33, 8, 41], quotes, need, Delivery(20, trucks), surplus=surplus, whole_stock=True
        )
        best = studied(problem).solution
        orders = best.plan.orders.tolist()
        offers = tuple(replace(one, locked=units) for one, units in zip(problem.offers, orders, strict=True))
        assert studied(replace(problem, offers=offers)).solution.cost == approx(best.cost)
        own_plan = studied(problem, own_plan=dict(enumerate(orders))).own_plan
        assert own_plan.price.total == approx(best.cost)
        assert "costs the same as your own plan" in own_plan.verdict


def test_stopping_at_once_keeps_the_best_rival_as_the_plan():
    control = Control.lasting(30)
    control.stop.set()
    solution = study.solve(Task(LOT_SIZING, own_plan={0: 20}), control).solution
    assert (solution.cost, solution.stopped) == (160, True)
