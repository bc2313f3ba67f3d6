"""The ribbon's buttons that ask the user something, or make files. shop.py works out the expected costs."""

import openpyxl
import pytest
from lxml import etree

import xlsolver
from tests.cycle import books
from tests.cycle.test_orders import FACTORY
from tests.excel.shop import ACME_PRICE, click, named, shop
from xlsolver.excel.building import vba_folder
from xlsolver.excel.host import run_macro
from xlsolver.excel.trial import outcome
from xlsolver.workbook.template import starter


def use(app, tag, book, *replies):
    """The replies are what the user gives in each box."""
    run_macro(app, "XlsolverQuiet", True)
    for reply in replies:
        run_macro(app, "XlsolverReply", str(reply))
    run_macro(app, "XlsolverStart", tag, book.name if book else "")
    return outcome(app)


@pytest.fixture
def solved(open_book, tmp_path):
    (path := tmp_path / "solved.xlsx").write_bytes(shop())
    xlsolver.solve(path, output=path)
    return open_book(path.read_bytes())


def test_purchase_orders_go_into_a_new_folder_and_warn_of_unsaved_changes(app, solved, folder):
    solved.sheets["Prices"].range(ACME_PRICE).value = 7
    message = use(app, "orders", solved, 2)
    assert "changed" in message.splitlines()[0] and f"Acme: {20 * 5 + 15}.00" in message
    (page,) = folder.glob("* orders period 2/*.xlsx")
    assert str(page.parent) in message
    assert {20, 100} <= {
        value for row in openpyxl.load_workbook(page, data_only=True).active.values for value in row
    }


@pytest.mark.parametrize(("reply", "pages"), [("yes", 2), ("no", 1)])
def test_purchase_orders_offer_the_order_that_cannot_wait(app, open_book, folder, tmp_path, reply, pages):
    book = open_book(books.solved(tmp_path, FACTORY).read_bytes(), plain=True)
    message = use(app, "orders", book, "first", reply)
    assert ("25 January" in message) == (reply == "no")
    (made,) = (one for one in folder.glob("* orders Jan 2027*") if message.endswith(str(one)))
    assert len(list(made.glob("*.xlsx"))) == pages


def test_next_round_asks_what_bidders_see_and_makes_their_files(app, solved, folder):
    assert "2 files" in use(app, "next round", solved, 2)
    (page,) = folder.glob("* round 2/Round 2 Acme.xlsx")
    assert "Rank" in str(list(openpyxl.load_workbook(page).active.values))


def test_a_plan_solved_by_the_button_goes_on_in_the_next_periods_workbook(app, open_book):
    book = open_book(shop())
    assert "180" in click(book, "SolveButton")
    assert use(app, "roll", book) == "Cancelled."
    assert "(from period 2).xlsm, which plans period 2." in use(app, "roll", book, "no")
    (rolled,) = (one for one in app.books if "(from period 2)" in one.name)
    try:
        assert use(app, "solve", rolled).startswith(f"Expected total cost {20 * 5 + 15}.")
    finally:
        rolled.close()
    assert named(book, "Plan_Cost") == 180


def test_from_the_starter_through_two_suppliers_files_and_an_added_table_to_a_plan(app, open_book, tmp_path):
    """Alder asks 5 and Birch 4. With Capacity, Birch supplies only 20 of the 30: 20 * 4 + 10 * 5."""
    book = open_book(starter(), plain=True)
    (tmp_path / "Demand.csv").write_text("Period,Product,Demand\n2027-03-01,007,30\n2027-04-01,007,0\n")
    (tmp_path / "list.csv").write_text("Product;Unit price\n007;5,00\n")
    other = openpyxl.Workbook()
    other.active["A1"] = "Terms of sale"
    for row in [["Product", "Unit price", "Zuschlag"], ["007", 4, 0.5]]:
        (other["List"] if "List" in other else other.create_sheet("List")).append(row)
    other.save(tmp_path / "birch.xlsx")
    files = "\n".join(str(tmp_path / name) for name in ("Demand.csv", "list.csv", "birch.xlsx"))

    replies = "prices", "no such table", "Prices", 2, "Alder", "Birch"
    assert use(app, "import", book, files, *replies) == "Imported Demand, Prices."
    columns = book.sheets["Columns"].used_range.value
    assert any("Zuschlag" in row for row in columns)
    assert use(app, "solve", book).startswith("Expected total cost 120.")

    assert use(app, "add table", book, "capacity") == "Added Capacity."
    assert "!$" not in book.names["xlsolver_plan_notice"].refers_to  # The plan now doubts itself.
    book.save(tmp_path / "saved.xlsx")
    saved = openpyxl.load_workbook(tmp_path / "saved.xlsx")
    assert [rule.type for rule in saved["Columns"].data_validations.dataValidation] == ["list"]
    ((title, cells),) = saved.defined_names["Capacity"].destinations
    headings, row, *_ = saved[title][cells]
    for heading, cell in zip(headings, row, strict=True):
        if value := {"Supplier": "Birch", "Capacity": 20}.get(heading.value):
            book.sheets[title].range(cell.coordinate).value = value
    assert use(app, "solve", book).startswith("Expected total cost 130.")


def test_new_opens_a_workbook_and_the_starter_comes_first(app, open_book):
    open_book(shop(), plain=True)
    before = {book.name for book in app.books}
    first = next(etree.parse(vba_folder() / "ribbon.xml").iter("{*}button"))
    assert use(app, first.get("tag"), None) == "Fill in the tables, then click Solve."
    opened = [book for book in app.books if book.name not in before]
    assert first.get("label") == "Starter" and len(opened) == 1
    opened[0].close()


def test_a_solve_with_no_plan_offers_one_despite_the_shortfall(app, open_book, tmp_path):
    book, capacity = open_book(shop()), tmp_path / "Capacity.csv"
    capacity.write_text("Supplier;Capacity\nAcme;1\n1001;2\n", encoding="utf-8")
    use(app, f"import\n{capacity}", book)
    assert use(app, "solve", book, "no").startswith("No plan can meet")
    assert "falls short of some demand" in use(app, "solve", book, "yes")
    assert named(book, "Plan_Status") == "short"
