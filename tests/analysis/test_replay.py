from pytest import approx

from tests.analysis.cases import one_product, quote, studied
from xlsolver.analysis.replay import replay
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem.pricing import price
from xlsolver.problem.task import Scenario
from xlsolver.problem.terms import Delivery, Need, Product, TruckType
from xlsolver.problem.tiers import Tiers

ORDERS = [100, 50, 80]
SCENARIO = Scenario(
    "Rush",
    demand={(0, 0): 40, (1, 0): 110},
    reject_rate={0: 0.10, 1: 0.0},
    late_rate={0: 0.20, 1: 0.10},
)


def three_periods(alternative_cost=30, **settings):
    return one_product(
        [60, 60, 60],
        [quote(10, reject_rate=0.05, late_rate=0.10, reject_penalty=4, late_penalty=2)],
        Need(holding=Tiers.flat(1), alternative_cost=alternative_cost, warehouse_capacity=25),
        Delivery(order_cost=7, trucks=(TruckType(60, Tiers.flat(15)),)),
        Product("P1", opening_stock=5),
        **settings,
    )


def replayed(problem, *scenarios, stock=None):
    plan = keeping_leftovers(problem, ORDERS)
    if stock:
        plan.stock[:, 0] = stock
    return replay(problem, plan, price(problem, plan), scenarios)


def test_a_scenario_line_by_line_with_surplus_carried():
    # Period 1: 100 - 10 rejected - 20 late = 70 arrive. 5 + 70 - 40 = 35 are left: 25 fit and 10 are lost.
    # Period 2: 50 - 5 late + 20 from before = 65 arrive. 25 + 65 - 110 leaves it 20 short.
    # Period 3 is at the means: 80 - 4 - 8 + 5 = 73 arrive, and 73 - 60 = 13 are kept.
    (rush,) = replayed(three_periods(), SCENARIO)
    assert rush.arrivals[:, 0] == approx([70, 65, 73])
    assert rush.demand[:, 0] == approx([40, 110, 60])
    assert rush.shortfall[:, 0] == approx([0, 20, 0])
    assert rush.alternative[:, 0] == approx([0, 20, 0])
    assert rush.surplus[:, 0] == approx([10, 0, 0])
    assert rush.stock[:, 0] == approx([25, 0, 13])
    assert rush.costs == approx(
        {
            "order": 3 * 7,
            "purchase": 230 * 10,
            "transport": (2 + 1 + 2) * 15,
            "late": (20 + 5 + 8) * 2,
            "reject": (10 + 0 + 4) * 4,
            "alternative": 20 * 30,
            "holding": 25 + 13,
            "contract": 0,
        }
    )
    assert rush.cost == approx(21 + 2300 + 75 + 66 + 56 + 600 + 38)


def test_with_surplus_lost_the_planned_stock_is_kept_whatever_happens():
    # 5 + 70 - 40 - 10 kept = 25 lost; 10 + 65 - 110 - 5 kept = 40 short; 5 + 73 - 60 = 18 lost.
    (rush,) = replayed(three_periods(surplus="lost"), SCENARIO, stock=[10, 5, 0])
    assert rush.surplus[:, 0] == approx([25, 0, 18])
    assert rush.alternative[:, 0] == approx([0, 40, 0])
    assert (rush.costs["alternative"], rush.costs["holding"]) == approx((40 * 30, 15))


def test_a_shortfall_with_no_alternative_cost_is_shown_but_not_bought():
    (rush,) = replayed(three_periods(alternative_cost=None), SCENARIO)
    assert rush.shortfall.sum() == approx(20)
    assert rush.alternative.sum() == rush.costs["alternative"] == 0


def test_any_number_of_scenarios_each_keep_their_own_figures():
    scenarios = [Scenario(f"Demand {units}", {(0, 0): units}) for units in range(300)]
    replays = replayed(three_periods(), *scenarios)
    # Period 1 has 5 in stock and 85 arriving.
    assert [one.shortfall[0, 0] for one in replays] == approx([max(units - 90, 0) for units in range(300)])


def test_a_delivery_that_is_all_late_has_nothing_rejected():
    (late,) = replayed(three_periods(), Scenario("All late", late_rate={0: 1.0}))
    assert late.arrivals[:2, 0] == approx([0, 100 + 50 * 0.85])


def test_the_own_plan_is_replayed_beside_the_optimised_one():
    problem = one_product([10], [quote(5)], Need(alternative_cost=20))
    (high,) = studied(problem, own_plan={0: 14}, scenarios=(Scenario("High", {(0, 0): 15}),)).replays
    assert (high.cost, high.own_plan_cost) == approx((10 * 5 + 5 * 20, 14 * 5 + 1 * 20))
