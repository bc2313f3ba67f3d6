from datetime import datetime

import openpyxl
import pandas as pd
import pytest

import xlsolver
from tests import shop
from tests.cycle.books import edited, problem_of, solved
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


# The foundry takes 7 days, which counts as no period. So February's castings are ordered on 25 January.
FACTORY = {
    "OrderCosts": [("Supplier", "Order cost"), ("Foundry", 50), ("Local", 5)],
    "Holding": [("Holding cost",), (9,)],
    "Prices": [
        ("Supplier", "Product", "Description", "Unit price", "Lead time (days)"),
        ("Foundry", "C-1", "CASTING GG25", 10, 7),
        ("Local", "B-2", None, 2, 0),
    ],
    "Products": [("Product", "Description"), ("C-1", "Casing"), ("B-2", "Bolt M8")],
    "Suppliers": [
        ("Supplier", "Contract cost", "Address", "Email", "Payment terms", "Tax %"),
        ("Foundry", 0, "1 Port Rd", "po@example.com", "Net 60", None),
        ("Local", 0, "2 High St", None, "30 days EOM", 20),
    ],
    "Transport": [
        ("Supplier", "Truck type", "Truck capacity", "Cost per truck", "Paid to"),
        ("Foundry", "20ft", 500, 700, "carrier"),
    ],
    "Demand": [("Period", "C-1", "B-2"), ("Jan 2027", 0, 50), ("Feb 2027", 100, 0), ("Mar 2027", 0, 0)],
    "Settings": [
        ("Setting", "Value"),
        ("Solver", "highs"),
        ("Order prefix", "AC/27/"),
        ("Deliver to", "Gate 4"),
    ],
}


@pytest.fixture(scope="module")
def factory(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("factory"), FACTORY)


def test_an_order_has_addresses_terms_tax_and_the_buyers_number(factory, tmp_path):
    made = xlsolver.orders(factory, output=tmp_path)
    assert made.files[0].name == "AC-27-Jan-2027-Local.xlsx"
    page = cells(made.files[0])
    assert {"AC/27/Jan-2027-Local", "Local\n2 High St", "Gate 4", "30 days EOM", "Bolt M8"} <= set(page)
    foot = ["Goods", 100, "Order charge", 5, "Total before tax", 105, "Tax at 20%", 21, "Total", 126]
    assert page[-10:] == foot
    assert (made.cost, *made.totals.loc[0, ["total", "tax"]]) == (105, 126, 21)


def test_an_order_that_cannot_wait_is_named_and_until_includes_it(factory, tmp_path):
    (warning,) = xlsolver.orders(factory).warnings
    assert "Foundry for Feb 2027 must be placed by 25 January 2027" in warning
    assert "--until 2027-01-31" in warning
    assert xlsolver.orders(factory, until="2027-01-24").totals["supplier"].tolist() == ["Local"]
    made = xlsolver.orders(factory, until=datetime(2027, 1, 25), output=tmp_path)
    assert (made.totals["supplier"].tolist(), made.warnings) == (["Local", "Foundry"], ())
    # The container is a cost of the plan, and is not on the foundry's bill.
    page = cells(made.files[1])
    assert page[-2:] == ["Total", 1000 + 50] and "CASTING GG25" in page and 700 not in page
    assert made.cost == 105 + 1050 + 700
    assert made.lines.groupby("supplier")["amount"].sum()["Foundry"] == 1050
    assert any("25 January" in line for line in xlsolver.roll(factory, output=tmp_path / "feb.xlsx").to_do)


def test_after_a_roll_an_order_that_was_not_sent_is_late_and_has_a_new_number(factory, tmp_path):
    february = xlsolver.roll(factory, output=tmp_path / "feb.xlsx").saved_to
    xlsolver.solve(february, output=february)
    made = xlsolver.orders(february, output=tmp_path)
    assert made.totals["order"].tolist() == ["AC/27/Feb-2027-Foundry-2"]
    assert ["is late: it was due on 25 January" in warning for warning in made.warnings] == [True]
    page = cells(made.files[0])
    assert page[page.index("Order date") + 1] == "2027-02-01"


def test_paperwork_follows_the_inputs_and_outlasts_a_fault_in_them(factory, tmp_path):
    (path := tmp_path / "plan.xlsx").write_bytes(factory.read_bytes())
    assert [one.payment_days for one in problem_of(path).suppliers] == [60, 0]
    edited(path, lambda book: book["Suppliers"].cell(3, 6, 10))
    made = xlsolver.orders(path, until="2027-01-31")
    assert (made.totals["total"].tolist(), made.warnings) == ([115.5, 1050], ())
    edited(path, lambda book: book["Prices"].cell(2, 4, "ask them"))
    assert xlsolver.orders(path, until="2027-01-31").totals["total"].tolist() == [126, 1050]


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"until": "2027-01-31"}, "have no dates"),
        ({"until": "01/02/2027"}, "is not a day"),
        ({"until": "2027-01-31", "period": 1}, "only one"),
    ],
)
def test_a_day_that_chooses_nothing_clear_is_refused(plan, asked, said):
    with pytest.raises(xlsolver.InputError, match=said):
        xlsolver.orders(plan, **asked)
