"""Price lists as they come, from the import to the cost of a plan."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import xlsolver
from tests.libreoffice import converted
from tests.workbook.packages import assert_sound, named
from xlsolver.cli.app import execute
from xlsolver.workbook.cells import Area, Place
from xlsolver.workbook.importing import Request, import_layout
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.reading.sources.xlsx import open_workbook

PLAN = "plan.xlsx"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """With a workbook that needs 10 pens and 4 inks."""
    monkeypatch.chdir(tmp_path)
    xlsolver.import_files(PLAN, written("Demand.csv", "Period,Product,Demand\n1,Pen,10\n1,Ink,4"))


def written(name, text, encoding="utf-8"):
    Path(name).write_text(text, encoding=encoding)
    return name


def prices(*files, **options):
    warnings = xlsolver.import_files(PLAN, files, table="Prices", **options)
    assert_sound(Path(PLAN).read_bytes())
    return "\n".join(warnings)


def refusal(*files, **options):
    before = Path(PLAN).read_bytes()
    with pytest.raises(xlsolver.InputError) as raised:
        prices(*files, **options)
    assert Path(PLAN).read_bytes() == before
    return str(raised.value)


def offers():
    problem = read_file(PLAN).task.problem
    return {
        (problem.suppliers[one.supplier].name, problem.products[one.product].name): one.prices.rates[-1]
        for one in problem.offers
    }


def alder(pen=2):
    return written("alder.csv", f"Item,Price\nPen,{pen}\nInk,9")


def birch():
    return written("birch.csv", "Birch Ltd: our prices\n\nUnit price;MOQ;Product\n1,5;20;Pen\n7,25;;Ink")


BOTH = {("Alder", "Pen"): 2, ("Alder", "Ink"): 9, ("Birch", "Pen"): 1.5, ("Birch", "Ink"): 7.25}


def test_suppliers_files_with_different_headers_make_one_table():
    assert prices(alder(), birch(), supplier=["Alder", "Birch"]) == ""
    assert offers() == BOTH
    # Birch's 20 pens at 1.50 cost more than Alder's 10.
    assert xlsolver.solve(PLAN, solver="highs").cost == 10 * 2 + 4 * 7.25


def test_unnamed_files_go_by_their_own_names():
    assert 'it is called "birch"' in prices(alder(), birch())
    assert {supplier for supplier, _ in offers()} == {"alder", "birch"}


def test_files_that_go_by_their_own_names_are_replaced_together():
    prices(alder(), birch())
    prices(Path(alder()).rename("alder2.csv"), Path(birch()).rename("birch2.csv"), replace=True)
    assert {supplier for supplier, _ in offers()} == {"alder2", "birch2"}


def test_a_supplier_under_another_name_replaces_nothing_and_says_so():
    prices(alder(), supplier="Alder")
    assert "Prices Alder will still be read" in prices(alder(), supplier="Alder Ltd", replace=True)


def test_a_quotation_mark_between_tabs_is_text():
    prices(written("list.txt", 'Supplier\tProduct\tPrice\n"Best" Ltd\tPen\t1\nAlder\tInk\t2'))
    assert offers() == {('"Best" Ltd', "Pen"): 1, ("Alder", "Ink"): 2}


def test_a_stray_cell_far_from_the_table_is_named():
    book = openpyxl.load_workbook(bids())
    book["Bids"]["XFD900000"], book["Bids"]["XFD1048576"] = "x", " "
    book.save("bids.xlsx")
    assert "XFD900000" in refusal("bids.xlsx", sheet="Bids")


def test_two_lists_in_different_styles_give_one_plan(tmp_path):
    lists = {
        "alder": [
            "Item,From qty,Unit price,Lead time",
            "Coffee beans,1,14.20,3 days",
            "Coffee beans,50,12.90,3 days",
            "Oat milk,1,1.85,3 days",
            "Paper cups,1,0.09,3 days",
        ],
        "birch": [
            "Product;Article;Unit;Price;MOQ;Valid to",
            "Coffee beans;CB-6;case of 6;81,00;2;31.12.2027",
            "Oat milk;OM-12;dozen;19,20;5;31.01.2027",
            "Paper cups;PC-1000;box of 1000;62,00;1;31.12.2027",
        ],
        "Demand": [
            "Product,Jan 2027,Feb 2027,Mar 2027",
            "Coffee beans,30,24,60",
            "Oat milk,100,90,110",
            "Paper cups,1700,1500,1900",
        ],
        "Products": [
            "Product,Opening stock,Holding cost",
            "Coffee beans,6,0.80",
            "Oat milk,0,0.15",
            "Paper cups,300,0.002",
        ],
    }
    files = [tmp_path / f"{name}.csv" for name in lists]
    for file, lines in zip(files, lists.values(), strict=True):
        file.write_text("\n".join(lines), "utf-8")
    assert prices(*files[:2], supplier=["Alder", "Birch"]) == ""
    assert xlsolver.import_files(PLAN, files[2:], replace=True) == ()
    result = xlsolver.solve(PLAN, solver="highs", gap=0)
    goods = (50 + 58) * 12.9 + 16 * 19.2 + 108 * 1.85 + 5 * 62
    stock = (26 + 2) * 0.8 + (92 + 2) * 0.15 + (600 + 100 + 200) * 0.002
    assert (result.cost, result.warnings) == (pytest.approx(goods + stock), ())


def test_a_suppliers_new_list_replaces_only_its_old_one():
    prices(alder(), supplier="Alder")
    prices(birch(), supplier="Birch")
    assert "--replace" in refusal(alder(3), supplier="Alder")
    prices(written("May.csv", "Item,Price\nPen,3"), supplier="alder", replace=True)
    prices(written("June.csv", "Item,Price\nInk,6"), supplier="Birch", replace=True)
    assert offers() == {("alder", "Pen"): 3, ("Birch", "Ink"): 6}


def test_a_list_that_came_in_unnamed_gives_way_when_it_is_named():
    prices(alder())
    prices(alder(), supplier="Alder", replace=True)
    assert offers() == {("Alder", "Pen"): 2, ("Alder", "Ink"): 9}
    assert openpyxl.load_workbook(PLAN).sheetnames == ["Demand CSV", "Prices Alder"]


@pytest.mark.parametrize("commented", [False, True])
def test_replacing_the_whole_table_leaves_no_old_price_in_use(commented):
    prices(alder(), birch(), supplier=["Alder", "Birch"])
    if commented:
        book = openpyxl.load_workbook(PLAN)
        book["Prices Birch"]["A1"].comment = openpyxl.comments.Comment("Keeps the sheet", "Buyer")
        book.save(PLAN)
    everything = written("all.csv", "Supplier,Product,Price\nCedar,Pen,5\nCedar,Ink,6")
    assert "--add" in refusal(everything)
    prices(everything, replace=True)
    assert offers() == {("Cedar", "Pen"): 5, ("Cedar", "Ink"): 6}
    assert ("Prices Birch" in openpyxl.load_workbook(PLAN)) == commented


def test_a_file_is_added_to_a_table_and_goes_with_its_sheet():
    prices(alder(), supplier="Alder")
    prices(written("more.csv", "Supplier,Product,Price\nCedar,Pen,5"), add=True)
    assert len(offers()) == 3
    book = openpyxl.load_workbook(PLAN)
    del book["Prices more"]
    for name in book.defined_names.values():
        name.attr_text = "#REF!" if "Prices more" in name.attr_text else name.attr_text
    book.save(PLAN)
    assert len(offers()) == 2


def test_price_breaks_that_go_on_from_the_row_above_keep_their_product():
    prices(written("list.csv", "Product,From quantity,Price\nPen,1,2\n,10,1.5\nInk,1,9"), supplier="Alder")
    assert offers() == {("Alder", "Pen"): 1.5, ("Alder", "Ink"): 9}


FOREIGN = "Quelle;Ware;Kosten;Fach\nAlder;Pen;{};3\nAlder;Ink;9,5;4"


def test_the_meaning_of_a_header_is_said_once():
    meanings = {"Quelle": "Supplier", "ware": "Product", "C": "Unit price", "Fach": "ignore"}
    assert prices(written("May.csv", FOREIGN.format("2,5")), columns=meanings) == ""
    assert prices(written("June.csv", FOREIGN.format("1.200")), replace=True) == ""
    assert offers() == {("Alder", "Pen"): 1200, ("Alder", "Ink"): 9.5}


def test_headers_that_are_not_understood_get_drop_downs():
    assert 'guessed: "Quelle", "Ware", "Kosten", "Fach"' in prices(written("a.csv", FOREIGN.format(2)))
    book = openpyxl.load_workbook(PLAN)
    sheet = book["Columns"]
    (rule,) = sheet.data_validations.dataValidation
    listed = [cell.value for (cell,) in sheet[rule.formula1]]
    assert sheet["D7"].value == "2, 9.5"
    for (cell,), choice in zip(
        sheet[str(rule.sqref)], ("Supplier", "Product", "Unit price", "ignore"), strict=True
    ):
        assert choice in listed
        cell.value = choice
    book.save(PLAN)
    assert offers() == {("Alder", "Pen"): 2, ("Alder", "Ink"): 9.5}
    assert prices(written("b.csv", FOREIGN.format(3)), replace=True) == ""
    assert offers()["Alder", "Pen"] == 3


def test_no_header_passes_for_a_product_while_the_products_column_is_unknown():
    assert '"Ware", "Kosten"' in prices(written("a.csv", "Ware;Kosten\nPen;1,5"), supplier="Alder")


@pytest.mark.parametrize("starter", [False, True])
def test_a_templates_columns_table_is_filled_in_its_place(starter):
    Path(PLAN).unlink()
    xlsolver.new(PLAN, starter=starter)
    if starter:
        xlsolver.add_tables(PLAN, "Columns")
    book = openpyxl.load_workbook(PLAN)
    book["Columns"]["A7"], book["Columns"]["B7"], book["Columns"]["C7"] = "Prices", "Ware", "Product"
    book.save(PLAN)
    prices(written("a.csv", FOREIGN.format(2)), columns={"Kosten": "Price"})
    book = openpyxl.load_workbook(PLAN)
    assert "Columns (2)" not in book
    assert [row[1:3] for row in named(book, "Columns")[1:3]] == [("Ware", "Product"), ("Kosten", "Price")]


def test_a_file_with_no_header_row_keeps_its_first_row_and_lends_its_meanings_to_no_other():
    bare = written("bare.txt", "1\tPen\t1580\t47.87\n2\tInk\t1688\t39.925")
    prices(bare, columns={"B": "Product", "Column C": "Supplier", "D": "Unit price", "1": "ignore"})
    assert prices(bare, replace=True) == ""
    prices(written("cedar.csv", "Price,MOQ,Note,Item\n5,1,new,Pen"), supplier="Cedar")
    assert offers() == {("1580", "Pen"): 47.87, ("1688", "Ink"): 39.925, ("Cedar", "Pen"): 5}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"Prize": "Unit price"}}, 'Did you mean "Price"'),
        ({"columns": {"Price": "Unit prize"}}, 'Did you mean "Unit price"'),
        ({"supplier": ["A", "B"]}, "once for each"),
        ({"supplier": "All"}, "cannot be empty or All"),
        ({"encoding": "klingon"}, "no encoding"),
    ],
)
def test_a_slip_in_the_options_writes_nothing(options, words):
    assert words in refusal(alder(), **options)


@pytest.mark.parametrize(
    ("text", "price"),
    [
        ("Product,Price\nPen,1.375", 1.375),
        ("Product,Price\nPen,$1.375", 1.375),
        ('Product,Price\nPen,"1,375"\nInk,2.5', 1375),
        ('Product,Price\nPen,"$1,375"\nInk,2.5', 1375),
        ('Product,Price,MOQ\nPen,1.375,"2,5"', 1375),
        ("Product;Price;MOQ\nPen;1,375;2,5", 1.375),
        ("Product|Price\nPen|1 375,5", 1375.5),
    ],
)
def test_the_decimal_mark_is_settled_by_the_column_the_file_or_the_separator(text, price):
    prices(written("list.csv", text + "\nInk" + text[7] + "9" * ("Ink" not in text)), supplier="Alder")
    assert offers()["Alder", "Pen"] == price


@pytest.mark.parametrize("text", ["Product;Price\nPen;1.375", 'Product,Price\nPen,"1,375"'])
def test_a_decimal_mark_is_not_guessed(text):
    assert "1.375 or 1375" in prices(written("list.csv", text), supplier="Alder")
    prices("list.csv", supplier="Alder", replace=True, decimal=",")
    prices(birch(), supplier="Birch")
    assert offers()["Alder", "Pen"] == (1375 if ";" in text else 1.375)


def test_codes_stay_as_they_are_written():
    prices(
        written("list.csv", "Supplier,Product,Price,Barcode\n1.10,Pen,1,0071\n1.1,Ink,2,12345678901234567")
    )
    assert list(openpyxl.load_workbook(PLAN)["Prices CSV"].values)[1:] == [
        ("1.10", "Pen", 1, "0071"),
        ("1.1", "Ink", 2, "12345678901234567"),
    ]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Société Générale", "cp1252"),
        ("Северная торговая компания", "cp1251"),
        ("株式会社さくら文具店", "cp932"),
    ],
)
def test_a_code_page_is_found_and_shown(name, encoding):
    text = f"Supplier,Product,Price\n{name},Pen,1\n{name},Ink,2"
    assert name in prices(written("list.csv", text, encoding))
    assert (name, "Pen") in offers()


def bids():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Bids")
    for row in [
        ["Stationery", "Alder", None, "Birch"],
        ["Item", "Unit price", "Valid to", "Unit price", "Valid to"],
        ["Pen", 2, datetime(2030, 1, 1), 3, datetime(2030, 1, 1)],
        ["Ink", 10, None, 8],
    ]:
        sheet.append(row)
    sheet.merge_cells("B1:C1")
    sheet.merge_cells("D1:E1")
    for cell in ("B3", "B4", "D3"):
        sheet[cell].number_format = "[$€-407] 0.00"
    sheet["D4"].number_format = '"£"0.00'
    book.save("bids.xlsx")
    return "bids.xlsx"


def cells_of(path, sheet):
    with open_workbook(Path(path)) as source:
        grid, merges = source.values(Area(sheet)), source.merges(Area(sheet))
        formats = [source.number_format(Place(sheet, row, column)) for row in (3, 4) for column in (2, 4)]
        return grid, sorted(merge[1:] for merge in merges), formats


def test_a_sheet_of_another_workbook_keeps_its_cells_merges_and_formats():
    assert "--sheet: Sheet, Bids" in refusal(bids())
    prices(bids(), sheet="bids")
    assert cells_of(PLAN, "Prices import") == cells_of("bids.xlsx", "Bids")


def test_a_formula_with_no_saved_value_is_not_imported_as_a_blank():
    book = openpyxl.load_workbook(bids())
    book["Bids"]["B3"] = "=1+1"
    book.save("bids.xlsx")
    assert "Bids!B3 has no saved value" in refusal("bids.xlsx", sheet="Bids")


def test_an_old_workbook_is_imported_without_its_formats(tmp_path):
    (old,) = converted([tmp_path / bids()], tmp_path / "old", "xls")
    assert "number formats" in prices(old, sheet="Bids")
    assert cells_of(PLAN, "Prices import")[:2] == cells_of("bids.xlsx", "Bids")[:2]


def test_a_button_is_asked_what_the_options_would_say():
    prices(alder(), supplier="Alder")
    asked, answers = [], iter(["Prices", "Birch"])
    with open_workbook(Path(PLAN)) as source:
        layout, tables, *_ = import_layout(
            Request([Path(birch())]), source, lambda question: asked.append(question) or next(answers)
        )
    assert [question.default for question in asked] == ["Prices", "birch"]
    assert (tables, [sheet.key for sheet in layout.sheets], layout.retired) == (
        ("Prices",),
        ["Prices Birch"],
        [],
    )


def test_the_command_takes_a_pattern_names_and_meanings():
    written("q-alder.csv", "Item,Kosten\nPen,2\nInk,9")
    Path(birch()).rename("q-birch.csv")
    options = ["--table", "prices", "--supplier", "Alder", "--supplier", "Birch", "--column", "Kosten=Price"]
    assert execute(["import", PLAN, "q-*.csv", *options], 0) == 0
    assert offers() == BOTH
