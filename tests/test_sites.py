"""Sites and delivery days.

Tea costs 10, and an order 5. Soho needs 20 a week and has 8. Camden needs 30. Stock costs 1 a week.
Each orders weekly: Soho 12 x 10 + 20 x 10 + 10 = 330, and Camden 610. Pooled, two orders are saved: 930.
"""

import json

import openpyxl
import pandas as pd
import pytest

import xlsolver
from tests import shop
from xlsolver.cli.app import execute

WEEKS = ("2026-12-28", "2027-01-04")
TABLES = {
    "Settings": [("Setting", "Value"), ("Solver", "highs"), ("Deliver to", "Head office")],
    "Prices": [("Supplier", "Product", "Unit price"), ("Near", "Tea", 10)],
    "OrderCosts": [("Supplier", "Order cost"), ("Near", 5)],
    "Demand": [
        ("Period", "Site", "Product", "Demand"),
        *((week, site, "Tea", need) for week in WEEKS for site, need in (("Soho", 20), ("Camden", 30))),
    ],
    "OnHand": [("Site", "Product", "Quantity"), ("Soho", "Tea", 8)],
    "Sites": [("Site", "Address"), ("Soho", "1 Dean Street"), ("Camden", None)],
}


def solved(site=None, **changes):
    return xlsolver.solve(shop.frames(**(TABLES | changes)), site=site)


def test_each_site_is_planned_with_its_own_stock_and_demand():
    assert [solved(site).cost for site in ("Soho", "camden", None, "All")] == [330, 610, 930, 930]
    assert not solved("Soho").questions and not solved("Soho").warnings
    chosen = [*TABLES["Settings"], ("Site", "Soho")]
    assert [solved(site, Settings=chosen).cost for site in (None, "Camden", "")] == [330, 610, 930]
    with pytest.raises(xlsolver.InputError, match='Did you mean "Soho"'):
        solved("Sohoo")


def test_a_sites_own_price_wins_over_that_for_all():
    prices = [
        ("Supplier", "Product", "Site", "Unit price"),
        ("Near", "Tea", None, 10),
        ("Near", "Tea", "Soho", 11),
    ]
    assert [solved(site, Prices=prices).cost for site in ("Soho", "Camden")] == [330 + 32, 610]


def test_a_suppliers_location_is_not_our_site():
    suppliers = [("Supplier", "Location", "Minimum order value"), ("Near", "Leeds", 320)]
    assert solved("Soho", Suppliers=suppliers).cost == 320 + 5 + 20


def test_pooled_sites_add_up_their_safety_stock():
    kept = [("Site", "Product", "Safety stock"), ("Soho", "Tea", 2), ("Camden", "Tea", 2)]
    assert [solved(site, Warehouse=kept).cost for site in ("Soho", None)] == [330 + 20 + 4, 930 + 40 + 8]


def test_goods_that_name_no_site_are_a_question(tmp_path):
    coming = [("Period", "Product", "Quantity"), (WEEKS[0], "Tea", 10)]
    path = shop.saved(tmp_path / "plan.xlsx", **TABLES, OnOrder=coming)
    (question,) = xlsolver.solve(path, site="Soho", output=path).questions
    assert question.assumed == "every site"
    xlsolver.answer(path, {question.id: "Camden"})
    assert [xlsolver.solve(path, site=site).cost for site in ("Soho", "Camden")] == [330, 510]


def test_a_shared_contract_and_rebate_are_said_not_to_be_planned_jointly():
    terms = {
        "Suppliers": [("Supplier", "Contract cost"), ("Near", 1)],
        "Rebates": [("Supplier", "From value", "Rebate", "Over"), ("Near", 800, "5%", "plan")],
    }
    said = [one for one in solved("Soho", **terms).warnings if "not planned jointly" in one]
    assert len(said) == 2 and "contract" in said[0] and "rebate" in said[1]
    assert not solved(**terms).warnings


def test_one_command_gives_every_sites_orders(tmp_path, capsys):
    path = shop.saved(tmp_path / "plan.xlsx", **TABLES)
    assert execute(["sites", str(path), "--json"], 0) == 0
    made = json.loads(capsys.readouterr().out)
    assert [(one["site"], one["total"]) for one in made["totals"]] == [("Soho", 125), ("Camden", 305)]
    soho, camden = (
        [cell.value for row in openpyxl.load_workbook(one).active for cell in row]
        for one in made["files"][:2]
    )
    assert "Soho\n1 Dean Street" in soho and "Camden" in camden and "Head office" not in camden
    assert "By site" in openpyxl.load_workbook(path).sheetnames
    assert execute(["sites", str(path)], 0) == 2


def test_a_site_with_no_plan_does_not_stop_the_others(tmp_path):
    path = shop.saved(tmp_path / "plan.xlsx", **TABLES, Capacity=[("Supplier", "Capacity"), ("Near", 20)])
    made = xlsolver.sites(path)
    assert made.sites["status"].tolist() == ["optimal", "infeasible"] and made.cost == 125 and not made.files


def test_a_plan_keeps_its_site_through_orders_and_a_roll(tmp_path):
    path = shop.saved(tmp_path / "plan.xlsx", **TABLES)
    xlsolver.solve(path, site="Soho", output=path)
    made = xlsolver.orders(path)
    assert made.cost == 125 and not made.warnings and "Soho" in made.totals["order"][0]
    rolled = xlsolver.roll(path, keep_end=True).saved_to
    assert xlsolver.solve(rolled).cost == 205
    with pytest.raises(xlsolver.InputError, match="carries on the plan of Soho"):
        xlsolver.solve(rolled, site="Camden")


def daily(days, **terms):
    """From Monday to Friday 10 are needed a day, and Monday's are in stock."""
    return shop.frames(
        Settings=TABLES["Settings"],
        Prices=TABLES["Prices"],
        OrderCosts=[("Supplier", "Order cost"), ("Near", 0)],
        Products=[("Product", "Opening stock"), ("Tea", 10)],
        Suppliers=[("Supplier", "Delivery days", *terms), ("Near", days, *terms.values())],
        Demand=[("Period", "Product", "Demand"), *((f"2027-01-0{day}", "Tea", 10) for day in range(4, 9))],
    )


def test_with_daily_periods_nothing_arrives_on_other_days():
    """Wednesday's and Friday's tea are each kept for a day."""
    for terms, days in (
        ({}, [5, 7]),
        ({"Lead time": "1 day"}, [4, 6]),
        ({"Cut-off": "noon day before"}, [4, 6]),
    ):
        result = xlsolver.solve(daily("Tue, Thu", **terms))
        assert result.cost == 400 + 20
        assert [pd.Timestamp(one).day for one in result.orders["period_name"]] == days


def test_a_number_of_delivery_days_is_still_a_lead_time():
    assert xlsolver.solve(daily(1)).orders["period"].tolist() == [1, 2, 3, 4]


def test_days_that_are_not_understood_are_a_question():
    (question,) = xlsolver.questions(daily("every other Tuesday"))
    assert "every other Tuesday" in question.text and question.assumed == "any day"


def test_with_longer_periods_the_days_date_the_order(tmp_path):
    suppliers = [("Supplier", "Delivery days", "Cut-off"), ("Near", "Wed, Fri", "4pm day before")]
    path = shop.saved(tmp_path / "plan.xlsx", **TABLES, Suppliers=suppliers)
    made = xlsolver.sites(path)
    assert made.cost == 430
    assert (
        made.lines.query("kind == 'goods'")[["order_by", "delivery"]].values.tolist()
        == [["2026-12-29", "2026-12-30"]] * 2
    )
