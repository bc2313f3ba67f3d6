"""Fresh exports after a roll.

Motors cost 50 and take two months, and holding one costs 1 a month. With 100 needed in each of March to May
and 10 in stock, January orders 90 for March. Fans come at once, and 5 of their 25 are needed in each month.
"""

from collections import Counter

import openpyxl
import pandas as pd
import pytest

import xlsolver
from xlsolver.workbook.reading import read_file

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May")
BEGINNING = {
    "Prices": "Supplier,Product,Unit price,Lead time,Holding cost; Fuan,Motor,50,2,1; Fuan,Fan,4,0,1;"
    " Other,Motor,99,2,1",
    "Demand": "Period,Product,Demand;"
    + ";".join(f"{month} 2027,Motor,{100 * (at > 1)}; {month} 2027,Fan,5" for at, month in enumerate(MONTHS)),
    "OnHand": "Product,Quantity; Motor,10; Fan,25",
}
HEAD = "PO Number,Vendor,Item No.,Due Date,Qty Ordered,Qty Received;"


def imported(path, **tables):
    for name, text in tables.items():
        (file := path.with_name(f"{name}.csv")).write_text(
            text.replace("; ", "\n").replace(";", "\n"), "utf-8"
        )
        xlsolver.import_files(path, file, replace=True)
    return path


def rolled(path):
    xlsolver.solve(path, output=path, solver="highs")
    return xlsolver.roll(path, keep_end=True).saved_to


def february(folder, **tables):
    return rolled(imported(folder / "plan.xlsx", **(BEGINNING | tables)))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return february(tmp_path_factory.mktemp("plain")).read_bytes()


@pytest.fixture
def path(plain, tmp_path):
    (tmp_path / "february.xlsx").write_bytes(plain)
    return tmp_path / "february.xlsx"


def arrivals(path, product=0):
    return [needs[product].on_order for needs in read_file(path).task.problem.needs]


def stocks(path):
    return [product.opening_stock for product in read_file(path).task.problem.products]


def about_orders(path):
    return [warning for warning in xlsolver.check(path) if "The roll carried" in warning]


def reply(path, option):
    (question,) = (one for one in xlsolver.questions(path) if option in one.options)
    xlsolver.answer(path, {question.id: option})


@pytest.mark.parametrize(
    ("export", "expected", "listed"),
    [
        (f"{HEAD} P1,Fuan,Motor,2027-03-15,90,0", [0, 90, 0, 0], ""),
        ("Period,Product,Quantity; Mar 2027,Motor,90", [0, 90, 0, 0], ""),
        (f"{HEAD} P1,Fuan Motor Co,Motor,2027-03-15,90,0", [0, 90, 0, 0], ""),
        (f"{HEAD} P1,Fuan,Motor,2027-04-15,90,0", [0, 0, 90, 0], "has 90 on 2027-04-15"),
        (f"{HEAD} P1,Fuan,Motor,2027-03-15,80,0", [0, 80, 0, 0], "has 80 on 2027-03-15"),
        (f"{HEAD} P1,Fuan,Motor,2027-03-15,90,90", [0, 0, 0, 0], "has none"),
        (f"{HEAD[:-1]},Status; P1,Fuan,Motor,2027-03-15,90,0,Cancelled", [0, 0, 0, 0], "has none"),
    ],
)
def test_a_fresh_export_stands_for_the_carried_orders(path, export, expected, listed):
    assert arrivals(imported(path, OnOrder=export)) == expected
    assert [listed in one and 'carried 90 of "Motor"' in one for one in about_orders(path)] == [True] * bool(
        listed
    )


def test_a_carried_order_that_the_export_does_not_speak_of_is_asked_about(path):
    imported(path, OnOrder=f"{HEAD} P1,Other,Motor,2027-03-15,7,0")
    assert arrivals(path) == [0, 97, 0, 0]
    reply(path, "it is not")
    assert arrivals(path) == [0, 7, 0, 0]


def test_so_is_one_whose_supplier_and_product_it_does_not_name(path):
    imported(path, OnOrder=f"{HEAD} P1,Other,Fan,2027-03-15,7,0")
    assert arrivals(path) == [0, 90, 0, 0]
    reply(path, "it is not")
    assert arrivals(path) == [0, 0, 0, 0]


def test_an_export_from_before_the_roll_adds_to_the_carried_orders_and_is_not_overdue(tmp_path):
    path = february(tmp_path, OnOrder=f"{HEAD} P1,Fuan,Motor,2027-01-15,15,0; P2,Fuan,Motor,2027-03-15,20,0")
    assert (stocks(path)[0], arrivals(path), xlsolver.questions(path)) == (25, [0, 20 + 55, 0, 0], ())
    book = openpyxl.load_workbook(path)
    (cell,) = (cell for row in book["OnOrder CSV"] for cell in row if cell.value == 20)
    cell.value = 21
    book.save(path)
    assert arrivals(path) == [0, 21 + 55, 0, 0]
    reply(path, "a fresh export")
    assert (stocks(path)[0], arrivals(path)) == (10, [15, 21, 0, 0])


def test_an_order_that_slips_a_month_arrives_once(tmp_path):
    path = february(tmp_path, OnOrder=f"{HEAD} P1,Fuan,Motor,2027-01-15,15,0")
    imported(path, OnOrder=f"{HEAD} P1,Fuan,Motor,2027-02-15,15,0; P2,Fuan,Motor,2027-03-15,75,0")
    assert (stocks(path)[0], arrivals(path)) == (10, [15, 75, 0, 0])
    march = rolled(path)
    assert (stocks(march)[0], arrivals(march)) == (25, [75, 100, 0])


def test_on_hand_stands_for_the_count_only_while_it_is_fresh(path):
    assert stocks(path) == [10, 20]
    imported(path, OnHand="Product,Quantity; Motor,12; Fan,3; Fan,3")
    assert (stocks(path), xlsolver.check(path), xlsolver.questions(path)) == ([12, 6], (), ())
    assert any("the plan left 20" in line.found for line in read_file(path).as_read)
    assert stocks(rolled(path)) == [12, 1]


def test_a_figure_that_a_fresh_export_leaves_as_it_was_is_asked_about(path):
    assert stocks(imported(path, OnHand="Product,Quantity; Motor,12; Fan,25")) == [12, 25]
    reply(path, "it is old")
    assert stocks(path) == [12, 20]


def test_a_product_that_a_fresh_export_leaves_out_is_asked_about(path):
    assert stocks(imported(path, OnHand="Product,Quantity; Motor,12")) == [12, 20]
    reply(path, "none")
    assert stocks(path) == [12, 0]


def test_a_fresh_line_that_does_not_count_still_names_its_product(path):
    imported(path, OnHand="Product,Quantity,Status; Motor,12,Free; Fan,7,Gesperrt")
    (question,) = (one for one in xlsolver.questions(path) if "Gesperrt" in one.text)
    reply(path, next(option for option in question.options if option.endswith("leave out Gesperrt")))
    assert stocks(path) == [12, 0]


def test_a_dated_lot_keeps_its_date_through_a_roll(tmp_path):
    """January uses 5 of the 15 that end with February."""
    lots = "Product,Quantity,Expiry; Motor,10,; Fan,15,2027-02-28; Fan,10,"
    fan = read_file(february(tmp_path, OnHand=lots)).task.problem.products[1]
    assert (fan.opening_stock, fan.opening_expiry) == (20, (10, 0, 0, 0))


def test_an_order_that_came_after_its_need_is_in_stock_after_the_roll(tmp_path):
    path = february(
        tmp_path,
        Periods="Period; Jan 2027; Feb 2027",
        Demand="Item,Due date,Quantity; Fan,2027-01-05,30",
        OnOrder=f"{HEAD} P1,Fuan,Fan,2027-01-28,40,0",
    )
    assert (stocks(path)[1], arrivals(path, 1)) == (40, [0])


def test_a_manufacturers_exports_through_two_rolls(shared, tmp_path):
    """What the exports name is as they say, and any other product has just the plan's own earlier orders."""
    job = shared / "jobs" / "manufacturer"
    products = pd.read_csv(job / "expected_needs.csv")["Product"].tolist()
    rows = "".join(f";Agent,{product},10,3,0.1,99" for product in products)
    path = imported(
        tmp_path / "plan.xlsx",
        Prices=f"Supplier,Product,Unit price,Lead time,Holding cost,Alternative cost{rows}",
    )
    xlsolver.import_files(path, job / "expected_needs.csv", table="Demand")
    carried = Counter()
    for stock, orders in (
        ("stock_export", "open_pos"),
        ("stock_feb", "open_pos_feb"),
        ("stock_mar", "open_pos_mar"),
    ):
        xlsolver.import_files(path, job / f"{stock}.csv", table="OnHand", replace=True)
        xlsolver.import_files(path, job / f"{orders}.csv", table="OnOrder", replace=True)
        result = xlsolver.solve(path, output=path, solver="highs", gap=0.05)
        problem = read_file(path).task.problem
        free = pd.read_csv(job / f"{stock}.csv").set_index("Item No.")["Free Stock"]
        assert {one.name: one.opening_stock for one in problem.products} == free.to_dict()
        exported = pd.read_csv(job / f"{orders}.csv").groupby("Item No.")["Qty Outstanding"].sum()
        carried = Counter({name: units for name, units in carried.items() if name not in exported})
        for at, one in enumerate(problem.products):
            coming = sum(needs[at].on_order for needs in problem.needs)
            assert coming == pytest.approx(exported.get(one.name, 0) + carried[one.name]), one.name
        carried.update(result.orders.query("period == 1").groupby("product")["quantity"].sum().to_dict())
        if stock != "stock_mar":
            path = xlsolver.roll(path, keep_end=True).saved_to


def test_the_record_of_an_order_that_arrived_twice(shared, tmp_path):
    folder, path = shared / "records" / "ordered_twice", tmp_path / "plan.xlsx"
    xlsolver.import_files(path, [folder / "Prices.csv", folder / "Demand.csv"])
    path = rolled(path)
    xlsolver.import_files(path, folder / "OnOrder.csv")
    assert arrivals(path) == [0, 90, 0, 0]
    assert any('carried 100 of "Motor"' in warning and "has 90" in warning for warning in about_orders(path))
