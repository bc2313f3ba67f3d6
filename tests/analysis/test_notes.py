import pytest

from tests.analysis.cases import one_product, quote, studied
from xlsolver.analysis.notes import explain_plan
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem.amounts import discrete
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Delivery, Fact, Need, Product, Rule, RuleKind, TruckType
from xlsolver.problem.tiers import Tiers

ELSEWHERE = Need(alternative_cost=20)
LOW_OR_HIGH = discrete([(10, 0.9), (30, 0.1)])

CASES = {
    "capacity": (
        one_product([50], [quote(5, capacity=30)], ELSEWHERE),
        "buys 20 of P1 in period 1 at the alternative cost: no supplier that could deliver then has capacity",
    ),
    "alternative is cheaper": (
        one_product([50], [quote(18, reject_rate=0.25)], ELSEWHERE),
        "it is 20 a unit, and a good unit on time costs at least 24",  # 18 / 0.75
    ),
    "fixed costs": (
        one_product([4], [quote(5)], ELSEWHERE, Delivery(30, (TruckType(10, Tiers.flat(50)),))),
        "S1 would charge 25 a unit against 20",  # (4 * 5 + 30 + 50) / 4
    ),
    "lead time": (
        one_product([7, 7], [quote(5, lead_time=1)], ELSEWHERE),
        "buys 7 of P1 in period 1 at the alternative cost: no supplier has an offer that arrives",
    ),
    "banned": (
        one_product([7], [quote(5)], ELSEWHERE, rules=[Rule(RuleKind.NEVER_USE, supplier=0)]),
        "locked or barred by a rule",
    ),
    "budget": (
        one_product([10], [quote(5)], ELSEWHERE, rules=[Rule(RuleKind.BUDGET, 30)]),
        "would break a rule. The budget for period 1 is 30, but the orders cost 20 more",
    ),
    "fraction": (
        one_product([10.2], [quote(5)], ELSEWHERE),  # 0.2 * 20 is less than an 11th unit at 5
        "buys 0.2 of P1 in period 1 at the alternative cost: orders are in whole units",
    ),
    "rare demand": (
        one_product([LOW_OR_HIGH], [quote(5)], ELSEWHERE, method="recourse", surplus="lost"),
        "buys an average of 2 of P1 in period 1 at the alternative cost: demand and deliveries vary",
    ),
    "cheaper tier": (
        one_product([14], [quote(Tiers((0, 16), (20, 15)))]),
        "is 2 more than is needed: it reaches a cheaper tier and costs 240, where 14 would cost 280",
    ),
    "minimum order": (
        one_product([14], [quote(5, minimum_order=20)]),
        "is 6 more than is needed: the minimum order is 20",
    ),
    "pack": (
        one_product([14], [quote(5, pack_size=12)]),
        "is 10 more than is needed: it comes in packs of 12",
    ),
    "locked": (one_product([14], [quote(5, locked=18)]), "is 4 more than is needed: the order is locked"),
    "minimum order value": (
        one_product([14], [quote(5)], delivery=Delivery(minimum_order_value=100)),
        "is 6 more than is needed: with less, the delivery would miss the minimum order value of 100",
    ),
    "salvage": (
        one_product([14], [quote(5, capacity=20)], product=Product("P1", salvage_value=6)),
        "is 6 more than is needed: their salvage value of 6 a unit covers",
    ),
    "holding tier": (
        # The closing stock of 9 costs 45 to hold; 10 cost 10, and the tenth unit 5.
        one_product(
            [14], [quote(5)], Need(holding=Tiers((0, 10), (5, 1))), None, Product("P1", closing_stock=9)
        ),
        "is 1 more than is needed: the stock then reaches a cheaper holding tier in period 1",
    ),
    "award rule": (
        one_product([0], [quote(5)], rules=[Rule(RuleKind.MUST_USE, supplier=0)]),
        "award rule",
    ),
    "buffer": (
        # The mean is 12. Each unit up to 30 costs 1 and saves 0.1 * 20.
        one_product([LOW_OR_HIGH], [quote(1)], ELSEWHERE, method="recourse", surplus="lost"),
        "brings in 18 more of P1 than its mean demand",
    ),
    "empty truck": (
        one_product([20], [quote(5)], delivery=Delivery(trucks=(TruckType(10, Tiers((0, 3), (100, 60))),))),
        "books an empty truck with S1 in period 1: 3 trucks reach a cheaper tier and cost 180, where 2 would"
        " cost 200",
    ),
}


@pytest.mark.parametrize(("problem", "reason"), CASES.values(), ids=CASES)
def test_the_note_gives_the_true_reason(problem, reason):
    (note,) = studied(problem).notes
    assert reason in note.text


def test_buying_ahead_or_holding_opening_stock_is_not_overbuying():
    assert not studied(one_product([10, 10], [quote(5)], delivery=Delivery(order_cost=50))).notes
    assert not studied(one_product([10, 10], [quote(5)], product=Product("P1", opening_stock=90))).notes
    assert not studied(one_product([10], [quote(5)], product=Product("P1", closing_stock=9))).notes


def test_an_order_whose_late_part_is_needed_is_not_overbought():
    # 8 bring 6 for a demand of 3, with no room for the rest; but the 2 that come late are needed.
    problem = one_product([3, 2], [quote(5, late_rate=0.25)], Need(warehouse_capacity=0), surplus="lost")
    plan = keeping_leftovers(problem, [8, 0])
    assert not explain_plan(problem, plan, price(problem, plan))


def test_many_cases_of_one_reason_make_one_note_that_points_at_the_largest():
    (note,) = studied(one_product([40, 70, 50], [quote(5, capacity=30)], ELSEWHERE)).notes
    assert "40 of P1 in period 2" in note.text
    assert "2 more cases" in note.text
    assert note.facts == (Fact("capacity", 1, 0, 0),)


def test_waste_is_not_dressed_up_as_a_reason():
    problem = one_product([10], [quote(5)], delivery=Delivery(trucks=(TruckType(20, Tiers.flat(8)),)))
    plan = keeping_leftovers(problem, [15])
    plan.trucks[0, 0, 0] = 2
    overbuying, truck = explain_plan(problem, plan, price(problem, plan))
    assert "no single term calls for it" in overbuying.text
    assert "booking 1 saves 8" in truck.text


def test_a_service_level_under_method_expected_is_pointed_out():
    problem = one_product([LOW_OR_HIGH], [quote(5)], product=Product("P1", service_level=0.9), surplus="lost")
    assert "planned for its variation: P1" in studied(problem).notes[0].text
