"""Next month's list takes the place of this month's, and nothing of the buyer's goes unseen."""

from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

import xlsolver
from tests.cycle.books import edited
from xlsolver.workbook.reading import read_file

PLAN, COPY = "plan.xlsx", Path("plan (before import).xlsx")
HEADER = "Product,Unit price\n"
ALIKE = [("A+ Supplies", "A- Supplies"), ("A* Ltd", "A Ltd"), ("राम", "रीम"), ("มีดี", "มูดี")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("Demand.csv").write_text("Period,Product,Demand\n1,Pen,10\n1,Ink,4")
    xlsolver.import_files(PLAN, "Demand.csv")


def prices(text, **options):
    Path("list.csv").write_text(text if text.startswith(("Product", "Supplier")) else HEADER + text, "utf-8")
    return "\n".join(xlsolver.import_files(PLAN, "list.csv", table="Prices", **options))


def rows(sheet, path=PLAN):
    return list(openpyxl.load_workbook(path)[sheet].values)


def type_in(sheet, **cells):
    edited(PLAN, lambda book: [book[sheet].__setitem__(address, value) for address, value in cells.items()])


def pen_prices():
    problem = read_file(PLAN).task.problem
    pens = (offer for offer in problem.offers if problem.products[offer.product].name == "Pen")
    return {problem.suppliers[offer.supplier].name: offer.prices.rates[0] for offer in pens}


def as_release_2_left_it(suffix):
    """Its markers had no checksum, and it kept no record."""

    def rename(book):
        for name in [
            name for name in book.defined_names if name.startswith("xlsolver_") and "Prices" in name
        ]:
            reference = book.defined_names.pop(name).attr_text
            if "record" not in name:
                old = name[: name.index("Prices")] + suffix
                book.defined_names.add(DefinedName(old, attr_text=reference, hidden=True))

    edited(PLAN, rename)


@pytest.mark.parametrize(("one", "other"), ALIKE)
def test_names_that_differ_only_in_signs_or_vowel_marks_have_a_place_each(one, other):
    prices("Pen,1\nInk,9", supplier=one)
    prices("Pen,2", supplier=other, replace=True)
    prices("Pen,3\nInk,9", supplier=one, replace=True)
    assert pen_prices() == {one: 3, other: 2}


@pytest.mark.parametrize(
    ("one", "other", "marker"),
    [("A+ Supplies", "A- Supplies", "Prices_A__Supplies"), ("A* Ltd", "A Ltd", "Prices_A_Ltd")],
)
def test_an_older_workbooks_list_is_found_by_its_own_supplier_only(one, other, marker):
    prices("Pen,1\nInk,9", supplier=one)
    as_release_2_left_it(marker)
    for price in (2, 4):
        prices(f"Pen,{price}", supplier=other, replace=True)
    prices("Pen,3\nInk,9", supplier=one, replace=True)
    assert pen_prices() == {one: 3, other: 4}
    assert len([title for title in openpyxl.load_workbook(PLAN).sheetnames if "Prices" in title]) == 2


def test_replacing_the_whole_table_names_every_list_before_and_after_and_keeps_a_copy():
    for supplier in ("Alder", "Birch", "Cedar"):
        prices("Pen,1\nInk,9", supplier=supplier)
    before, whole = Path(PLAN).read_bytes(), "Supplier,Product,Unit price\nOak,Pen,2\nOak,Ink,3"
    with pytest.raises(xlsolver.InputError, match=r"Prices Alder, Prices Birch, Prices Cedar.*--supplier"):
        prices(whole)
    said = prices(whole, replace=True)
    assert "removed: Prices Alder, Prices Birch, Prices Cedar" in said and COPY.name in said
    assert pen_prices() == {"Oak": 2} and COPY.read_bytes() == before


def test_a_copy_is_kept_of_an_edited_list_and_of_no_other():
    prices("Pen,1.1\nInk,9", supplier="Alder")
    edited(PLAN, lambda book: None)
    assert prices("Pen,2\nInk,9", supplier="Alder", replace=True) == "" and not COPY.exists()
    type_in("Prices Alder", B2=1.75)
    said = prices("Pen,3\nInk,9", supplier="Alder", replace=True)
    assert "You had edited" in said and COPY.name in said
    assert rows("Prices Alder", COPY)[1][1] == 1.75 and pen_prices() == {"Alder": 3}


@pytest.mark.parametrize("is_old", [False, True])
def test_the_buyers_columns_go_on_by_product_month_after_month_or_are_named_as_lost(is_old):
    prices("Pen,1\nInk,9\nGlue,4", supplier="Alder")
    if is_old:
        as_release_2_left_it("Prices_Alder")
    type_in("Prices Alder", D1="Pack size", D2=6, D3=2, D4=5, E1="Doubled", E2="=B2*2", F3="call them")
    said = prices("Ink,8\nTape,1\nPen,2", supplier="Alder", replace=True)
    assert '"Pack size" was carried over' in said and "lost for Glue" in said
    assert '"Doubled" of the earlier list was not' in said and "column F of the earlier list" in said
    assert [row[3:] for row in rows("Prices Alder")] == [("Pack size",), (2,), (None,), (6,)]
    prices("Pen,3\nInk,7", supplier="Alder", replace=True)
    assert rows("Prices Alder")[1:] == [("Pen", 3, "Alder", 6), ("Ink", 7, "Alder", 2)]


def test_a_value_that_differs_by_tier_follows_its_tier_and_is_not_guessed_for_a_new_one():
    header = "Product,From quantity,Unit price\n"
    prices(header + "Pen,0,2\nPen,50,1\nInk,0,9", supplier="Alder")
    type_in("Prices Alder", E1="Note", E2="loose", E3="boxed", E4="blue")
    prices(header + "Pen,50,1\nPen,0,3\nPen,99,0.5\nInk,0,9\nInk,5,8", supplier="Alder", replace=True)
    assert [row[4] for row in rows("Prices Alder")] == ["Note", "boxed", "loose", None, "blue", "blue"]


def test_no_column_of_the_suppliers_own_comes_back_from_last_month():
    prices("Product,Unit price,Minimum order,Surcharge\nPen,1,50,2\nInk,9,50,2", supplier="Alder")
    type_in("Prices Alder", D1="Line cost")
    said = prices("Pen,2\nInk,9", supplier="Alder", replace=True)
    assert rows("Prices Alder")[0] == ("Product", "Unit price", "Supplier")
    assert '"Line cost" of the earlier list was not carried over' in said and "Minimum" not in said


def test_a_list_with_a_comment_stays_and_the_buyer_hears_that_it_is_no_longer_read():
    prices("Pen,1\nInk,9", supplier="Alder")
    edited(PLAN, lambda book: setattr(book["Prices Alder"]["B2"], "comment", Comment("agreed", "buyer")))
    said = prices("Pen,2\nInk,9", supplier="Alder", replace=True)
    assert "no longer read: Prices Alder (2) takes its place" in said
    assert rows("Prices Alder")[1][1] == 1 and pen_prices() == {"Alder": 2}
