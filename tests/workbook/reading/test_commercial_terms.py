"""The commercial terms reach the problem, as buyers spell them."""

import pytest

from tests.workbook.reading.books import MONTHS, OIL, refusal, typed, warned
from xlsolver.problem.terms import Fact, Rule, RuleKind
from xlsolver.problem.tiers import Tiers


def problem(*texts, **tables):
    return typed(*texts, **tables).task.problem


@pytest.mark.parametrize("header", ["Free from", "Free over", "Free shipping above", "Carriage paid"])
def test_a_suppliers_terms(header):
    suppliers = f"Supplier|Delivery charge|{header}|Total capacity|Spent so far|Line fee; A|15|100|50|700|2"
    read = problem(Suppliers=suppliers)
    delivery = read.deliveries[0][0]
    assert (delivery.order_cost, delivery.free_from, delivery.total_capacity) == (15, 100, 50)
    assert (read.suppliers[0].spent, read.offers[0].line_cost) == (700, 2)


def test_free_delivery_with_nothing_to_waive_is_warned_of():
    assert "no Order cost" in warned(typed(Suppliers="Supplier|Free from; A|100"))


def test_rebates_on_an_order_and_on_the_plan():
    rows = "A|100|1%||; A|1000|2%|year|incremental; A|2000|3%||"
    read = typed(Rebates=f"Supplier|From value|Rebate|Over|Discount; {rows}")
    found = read.task.problem
    assert found.deliveries[0][0].rebate == Tiers((0, 100), (0, 0.01))
    assert found.suppliers[0].rebate == Tiers((0, 1000, 2000), (0, 0.02, 0.03), incremental=True)
    assert read.cells_of(Fact("rebate", supplier=0)).startswith("Rebates!B2")
    assert problem(Suppliers="Supplier|Annual rebate; A|2%").suppliers[0].rebate == Tiers.flat(0.02)
    assert "no Rebate" in refusal(Rebates="Supplier|From value|Rebate; A|100|1%; A|200|")


@pytest.mark.parametrize(
    ("typed_as", "periods"), [("2", 2), ("10 days", 1), ("45 days", 1), ("60 days", 2), ("3 months", 3)]
)
def test_a_shelf_life_is_rounded_down(typed_as, periods):
    product = problem(OIL, MONTHS, Products=f"Product|Shelf life|Backorder cost; Oil|{typed_as}|4").products[
        0
    ]
    assert (product.shelf_life, product.backorder_cost) == (periods, 4)


def test_a_holding_rate_is_of_the_value_or_else_the_lowest_first_price():
    needs = problem(
        "Supplier|Product|From quantity|Price; A|Oil|0|10; A|Oil|50|1; B|Oil|0|20; A|Gas|0|5; A|Tar|0|5",
        MONTHS,
        Products="Product|Value|Holding cost; Oil||; Gas|100|; Tar||7",
        Settings="Setting|Value; Holding rate|24%",
    ).needs[0]
    assert [need.holding.rates[0] for need in needs] == pytest.approx([10 * 0.24 / 12, 100 * 0.24 / 12, 7])
    assert "Period length" in refusal(Settings="Setting|Value; Holding rate|24%; Periods|3")


def test_rules_on_spend():
    rows = (
        "budget|100|A|; budget|500|A|Feb 2027; budget|900||; goods budget|800||; max spend|70|A|;"
        " spend at least|5||"
    )
    assert problem(OIL, MONTHS, Rules=f"Rule|Amount|Supplier|Period; {rows}").rules == (
        Rule(RuleKind.BUDGET, 100, 0, periods=(0, 2)),
        Rule(RuleKind.BUDGET, 500, 0, periods=(1,)),
        Rule(RuleKind.BUDGET, 900),
        Rule(RuleKind.GOODS_BUDGET, 800),
        Rule(RuleKind.MOST_SPEND, 70, 0),
        Rule(RuleKind.LEAST_SPEND, 5),
    )


def test_a_variation_may_be_in_days_or_in_another_currency():
    rows = "V|Lead time|45 days; V|Shelf life (days)|90; V|Line cost|$10"
    read = typed(
        OIL, MONTHS, WhatIf=f"Variation|Input|Set to; {rows}", Currencies="Currency|Rate; GBP|1; USD|0.7"
    )
    varied = read.task.variations[0].build()
    assert (varied.offers[0].lead_time, varied.products[0].shelf_life, varied.offers[0].line_cost) == (
        2,
        3,
        7,
    )
    assert "no rebate" in refusal(WhatIf="Variation|Input|Set to; V|Rebate|5%")


def test_duty_and_weighting_by_supplier_and_by_offer():
    read = problem(
        "Supplier|Product|Price|Duty %|Weighting %; A|Oil|10||; B|Oil|10|6.5|-2",
        Suppliers="Supplier|Duty %|Weighting %; A|4|10%; B|1|1",
    )
    assert [(one.duty, one.weighting) for one in read.offers] == [(0.04, 0.1), (0.065, -0.02)]


@pytest.mark.parametrize(
    ("typed_as", "days"),
    [
        ("45", 45),
        ("60 days", 60),
        ("Net 30", 30),
        ("30 days net", 30),
        ("8 weeks", 56),
        ("-14", -14),
        ("Pro forma", 0),
    ],
)
def test_payment_days(typed_as, days):
    read = problem(
        Suppliers=f"Supplier|Payment days; A|{typed_as}", Settings="Setting|Value; Cost of capital|8%"
    )
    assert (read.suppliers[0].payment_days, read.settings.cost_of_capital) == (days, 0.08)


@pytest.mark.parametrize("typed_as", ["2% 10 net 30", "30 EOM", "soon"])
def test_payment_terms_that_are_no_plain_days_are_refused(typed_as):
    assert "not a number of days" in refusal(Suppliers=f"Supplier|Payment days; A|{typed_as}")


def test_a_cost_of_capital_with_no_payment_days_is_warned_of():
    assert "no supplier has Payment days" in warned(typed(Settings="Setting|Value; Cost of capital|8%"))
