from datetime import datetime

import openpyxl
import pandas as pd
import pytest

import xlsolver
from tests import shop
from tests.cycle.books import edited, solved
from tests.workbook.packages import assert_sound, parts_of
from xlsolver.cli.app import execute
from xlsolver.workbook import ownership, record

# Mill: 30 flour at 10, two vans of 20 at 15, 5 for the order. Dairy: 4 butter at 50 and 7 for the order.
# Stock is dear, so each period buys its own need.
BAKER = {
    "Prices": [("Supplier", "Product", "Unit price"), ("Mill", "Flour", 10), ("=Dairy/Co", "Butter", 50)],
    "OrderCosts": [("Supplier", "Order cost"), ("Mill", 5), ("=Dairy/Co", 7)],
    "Transport": [("Supplier", "Truck type", "Truck capacity", "Cost per truck"), ("Mill", "Van", 20, 15)],
    "Suppliers": [("Supplier", "Contract cost"), ("Mill", 777), ("=Dairy/Co", 0)],
    "Holding": [("Product", "Holding cost"), ("All", 99)],
    "Demand": [("Period", "Flour", "Butter"), ("Jul", 30, 4), ("Aug", 10, 0), ("Sep", 0, 0)],
    "Settings": [("Setting", "Value"), ("Company", "Corner Bakery"), ("Solver", "highs")],
}
MILL, DAIRY, MILL_IN_AUGUST = 300 + 30 + 5, 200 + 7, 100 + 15 + 5


def cells(path):
    return [cell for row in openpyxl.load_workbook(path).active.values for cell in row if cell is not None]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("orders"), BAKER).read_bytes()


@pytest.fixture
def plan(original, tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(original)
    return tmp_path / "plan.xlsx"


def test_each_supplier_gets_a_page_of_their_own_goods_and_charges(plan, tmp_path, original):
    made = xlsolver.orders(plan, output=tmp_path / "out")
    assert (made.cost, made.totals["total"].tolist(), made.warnings) == (MILL + DAIRY, [MILL, DAIRY], ())
    mill, dairy, lines = made.files
    assert (mill.name, dairy.name) == ("PO-Jul-Mill.xlsx", "PO-Jul-Dairy-Co.xlsx")
    foot = ["Goods", 300, "Order charge", 5, "Transport: Van × 2", 30, "Total", MILL]
    assert cells(mill)[-13:] == [1, "Flour", 30, 10, 300, *foot]
    assert {"Corner Bakery", "=Dairy/Co"} <= set(cells(dairy))
    assert_sound(dairy.read_bytes())
    parts = b"".join(part for name, part in parts_of(dairy.read_bytes()).items() if "theme" not in name)
    assert not [word for word in (b"Mill", b"Flour", b">777<", b">99<", b"<f>") if word in parts]
    table = pd.read_csv(lines)
    assert table.groupby("supplier")["amount"].sum().to_dict() == {"Mill": MILL, "'=Dairy/Co": DAIRY}
    assert plan.read_bytes() == original


@pytest.mark.parametrize("period", ["Aug", "august", 2, "2"])
def test_a_later_period_is_chosen_by_name_or_number(plan, period):
    assert xlsolver.orders(plan, period=period).cost == MILL_IN_AUGUST


@pytest.mark.parametrize("period", ["Oct", 0, 4])
def test_a_period_outside_the_plan_is_refused(plan, period):
    with pytest.raises(xlsolver.InputError, match="covers Jul to Sep"):
        xlsolver.orders(plan, period=period)


def test_the_command_overwrites_nothing_unasked(plan, capsys):
    page = plan.parent / "plan orders Jul" / "PO-Jul-Mill.xlsx"
    assert execute(["orders", str(plan)], 0) == 0
    page.write_bytes(b"sent")
    page.with_name("PO-Jul-Other.xlsx").write_bytes(b"sent")
    assert execute(["orders", str(plan)], 0) == 2
    assert page.read_bytes() == b"sent"
    assert execute(["orders", str(plan), "--replace"], 0) == 0
    assert MILL in cells(page)
    assert "PO-Jul-Other.xlsx is left from an earlier plan" in capsys.readouterr().err
    assert execute(["orders", str(plan), "--period", "Sep"], 0) == 0
    assert "orders nothing in Sep" in capsys.readouterr().err
    assert not (plan.parent / "plan orders Sep").exists()


@pytest.mark.parametrize("price", [11, "ask them"])
def test_changed_inputs_leave_the_orders_as_solved_and_are_named(plan, price):
    edited(plan, lambda book: book["Prices"].cell(2, 3, price))
    made = xlsolver.orders(plan)
    assert made.cost == MILL + DAIRY
    assert ["inputs have changed" in warning for warning in made.warnings] == [True]


def test_a_quantity_typed_over_on_the_orders_sheet_is_named(plan):
    def overtype(book):
        next(cell for cell in book["Orders"]["D"] if cell.value == 30).value = 35

    edited(plan, overtype)
    assert ["Flour from Mill" in warning for warning in xlsolver.orders(plan).warnings] == [True]


def test_results_without_a_record_serve_while_they_still_cost_what_they_say(plan):
    edited(plan, lambda book: book.defined_names.pop(ownership.marker(record.PLAN)))
    assert xlsolver.orders(plan).cost == MILL + DAIRY
    edited(plan, lambda book: book["OrderCosts"].cell(2, 2, 6))
    with pytest.raises(xlsolver.InputError, match="Solve it again"):
        xlsolver.orders(plan)


def test_an_unsolved_workbook_has_no_orders(tmp_path):
    with pytest.raises(xlsolver.InputError, match="Solve it first"):
        xlsolver.orders(shop.saved(tmp_path / "plan.xlsx"))


def test_an_order_is_in_the_suppliers_words_with_its_dates(tmp_path):
    quote = (
        "Supplier",
        "Product",
        "Article",
        "Unit price",
        "Currency",
        "Unit",
        "Lead time (days)",
        "Line cost",
    )
    tables = {
        "Prices": [quote, ("Acme", "Gloves", "007", 30, "USD", "dozen", 5, 2)],
        "Currencies": [("Currency", "Rate"), ("GBP", 1), ("USD", 0.8)],
        "OrderCosts": [("Order cost (GBP)",), (20,)],
        "Rebates": [("Supplier", "From value", "Rebate"), ("Acme", 100, 0.02)],
        "Holding": [("Holding cost",), (9,)],
        "Demand": [("Period", "Demand"), (datetime(2027, 1, 1), 0), (datetime(2027, 2, 1), 240)],
    }
    path = solved(tmp_path, tables)
    made = xlsolver.orders(path, period="2027-02", output=tmp_path / "out")
    # 20 dozen at 30 dollars, less 2%, with 20 pounds for the order and 2 dollars for the line.
    dollars = 600 - 12 + 25 + 2
    assert made.cost == pytest.approx(0.8 * dollars) == xlsolver.solve(path).cost
    page = cells(made.files[0])
    assert page[page.index("Order date") :][:4] == ["Order date", "2027-01-27", "Delivery", "2027-02-01"]
    assert page[page.index("Gloves") :][:6] == ["Gloves", "007", 20, "dozen", 30, 600]
    assert page[-2:] == ["Total (USD)", dollars]


def test_later_orders_of_an_adaptive_plan_are_a_forecast(tmp_path):
    demand = [("Period", "Demand", "Std dev"), ("1-3", 100, 30)]
    path = shop.saved(tmp_path / "plan.xlsx", Demand=demand, Alternatives=[("Alternative cost",), (25,)])
    result = xlsolver.solve(path, output=path, method="adaptive", gap=0.05, time_limit=10)
    first, later = (
        xlsolver.orders(path, period=period, output=tmp_path / "out", replace=True) for period in (1, 2)
    )
    assert (cells(first.files[0])[0], first.warnings) == ("Purchase order", ())
    assert cells(later.files[0])[0] == "Order forecast" and "forecast" in later.warnings[0]
    everything = first.cost + later.cost + xlsolver.orders(path, period=3).cost
    assert everything == pytest.approx(result.costs["purchase"] + result.costs["order"])
    opening = xlsolver.solve(xlsolver.roll(path).saved_to).stock["opening"][0]
    assert opening == pytest.approx(result.stock["quantity"][0])
