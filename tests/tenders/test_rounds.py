"""A tender from its grid of bids to the second round's award, through files."""

import json
import re
import time
import zipfile

import openpyxl
import pytest

import xlsolver
from tests.workbook.reading.books import saved, table, workbook
from xlsolver.cli.app import execute
from xlsolver.workbook.reading import read_file

BOX = '=HYPERLINK("x")'
BIDS = f"{BOX}|1.371|2.962|1.593; '007|5.287|9.114|No bid; Tape|3.419|7.446|3.117"
LINES = f"{BOX}|Cartons|1.5|Alder; '007|Cartons|5|Alder; Tape|Tapes||"
TABLES = {
    "Prices": f"Product|Alder|Birch (EUR)|Cedar; {BIDS}",
    "Demand": f"Product|Demand; {BOX}|1000; '007|100; Tape|10",
    "Products": f"Product|Lot|Last price|Incumbent; {LINES}",
    "Suppliers": "Supplier|Contract cost; Alder|0; Birch|0; Cedar|50",
    "Currencies": "Currency|Rate; GBP|1; EUR|0.5",
    "Settings": "Setting|Value; Solver|highs",
}
FIRST_AWARD = 1000 * 1.371 + 100 * 9.114 / 2 + 10 * 3.419


def book_of(folder, **tables):
    book = workbook(**{name: text and table(text) for name, text in tables.items()})
    for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == BOX):
        cell.data_type = "s"
    return saved(book, folder)


@pytest.fixture(scope="module")
def solved_once(tmp_path_factory):
    path = book_of(tmp_path_factory.mktemp("tender"), **TABLES)
    return path, xlsolver.award(path, output=path)


@pytest.fixture
def awarded(solved_once, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(solved_once[0].read_bytes())
    return tmp_path / "book.xlsx"


def rows_of(path):
    rows = [
        row for row in openpyxl.load_workbook(path).active.iter_rows(values_only=True) if row[1] is not None
    ]
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def fill_in(path, new_price):
    book = openpyxl.load_workbook(path)
    header, *rows = (row for row in book.active.iter_rows() if row[1].value is not None)
    for row in rows:
        row[-1].value = new_price({name.value: cell.value for name, cell in zip(header, row, strict=True)})
    book.save(path)


def test_the_award_has_each_line_with_its_saving_and_reason(solved_once):
    path, award = solved_once
    assert award.cost == pytest.approx(FIRST_AWARD)
    assert award.award[["product", "supplier", "runner_up"]].values.tolist() == [
        [BOX, "Alder", "Birch"],
        ["007", "Birch", "Alder"],
        ["Tape", "Alder", "Birch"],
    ]
    assert award.saving == pytest.approx(1000 * (1.5 - 1.371) + 100 * (5 - 4.557))
    assert (
        award.award.why[2]
        == "Cedar bid 3.117 (3.02 less on this line), but it adds 50 for contract cost: 46.98 more in all."
    )
    assert award.by_group.value.tolist() == pytest.approx([1371 + 455.7, 34.19])
    # With both its lines, Cedar breaks even where f x (1,593 + 31.17) + 50 = 1,371 + 34.19.
    assert award.outsiders.cut.tolist() == pytest.approx([1 - (1405.19 - 50) / 1624.17])
    assert {"Award summary", "Award", "Targets", "Comparison", "Orders"} <= set(
        openpyxl.load_workbook(path).sheetnames
    )


def test_a_line_with_no_bid_is_named_and_the_rest_awarded(tmp_path):
    unbid = {"Demand": TABLES["Demand"] + "; Foam|5", "Products": TABLES["Products"] + "; Foam|Tapes||"}
    path = book_of(tmp_path, **TABLES | unbid)
    assert xlsolver.award(path).award.empty
    award = xlsolver.award(path, output=path, shortfalls="plan")
    assert (award.status, award.cost, len(award.award)) == ("short", pytest.approx(FIRST_AWARD), 3)
    assert "Nobody is awarded Foam." in str(list(openpyxl.load_workbook(path)["Award summary"].values))
    assert len(xlsolver.next_round(path).files) == 3


@pytest.mark.parametrize("show", ["targets", "ranks", "bands"])
def test_a_bidders_file_holds_nothing_of_any_other(awarded, show):
    bids = {"Alder": (1.371, 5.287, 3.419), "Birch": (2.962, 9.114, 7.446), "Cedar": (1.593, 3.117)}
    files = xlsolver.next_round(awarded, show=show).files
    assert files.keys() == bids.keys()
    for bidder, path in files.items():
        with zipfile.ZipFile(path) as package:
            everything = " ".join(
                [*package.namelist(), *(package.read(one).decode() for one in package.namelist())]
            )
        numbers = {float(text) for text in re.findall(r"\d+\.\d+", everything)}
        assert bidder in everything
        assert numbers >= set(bids[bidder])
        for other in bids.keys() - {bidder}:
            assert other not in everything
            assert not numbers & {round(price * rate, 4) for price in bids[other] for rate in (0.5, 1, 2)}
        (sheet,) = openpyxl.load_workbook(path)
        assert sheet.sheet_state == "visible"
        assert not re.search(r"<f[ >]|externalLink", everything)
        assert rows_of(path)[0]["Product"] == BOX


def test_what_a_bidder_is_shown(awarded, tmp_path):
    def shown(show, column):
        return [
            row[column]
            for row in rows_of(xlsolver.next_round(awarded, output=tmp_path / show, show=show).files["Birch"])
        ]

    # One digit under Alder's 1.371 and 3.419, in euros. It has won the second line, and is told so,
    # since a blank could as well mean that no price would win.
    assert shown("targets", "Target") == [2.741, "you lead", 6.837]
    assert shown("ranks", "Rank") == [2, 1, 3]
    assert shown("bands", "Band") == ["5% to 10% above", "leading", "over 10% above"]


def test_words_stand_for_a_deep_cut_and_for_no_price_and_are_not_imported(tmp_path):
    path = book_of(
        tmp_path,
        Prices="Product|Alder|Cedar; Box|10|11; Film|10|11; Tape|10|11",
        Demand="Product|Demand; Box|100; Film|10; Tape|1",
        Suppliers=TABLES["Suppliers"].replace(" Birch|0;", ""),
        Settings=TABLES["Settings"],
    )
    xlsolver.award(path, output=path)
    made = xlsolver.next_round(path)
    # Each line alone must pay the contract of 50: 10 - 50/100, 10 - 50/10 (55% off 11), and 10 - 50/1.
    targets = [row["Target"] for row in rows_of(made.files["Cedar"])]
    assert targets == [9.499, "more than 40% lower", "no price wins this line alone"]
    assert "1 bid would need a cut of over 40%" in made.warnings[0]
    fill_in(made.files["Cedar"], lambda row: 9 if row["Product"] == "Film" else None)
    assert xlsolver.import_files(path, made.files["Cedar"], table="Prices") == ()
    inputs = read_file(path)
    assert [one.prices.rates[0] for one in inputs.task.problem.offers if one.supplier == 1] == [11, 9, 11]
    assert not inputs.questions


def test_the_terminal_has_the_sheets_money_and_names_the_weighting(tmp_path, capsys):
    path = book_of(
        tmp_path,
        Prices="Product|Alder|Birch|Cedar; Box|10|12|9",
        Demand="Product|Demand; Box|100",
        Products="Product|Last price; Box|13",
        Suppliers="Supplier|Weighting %|Spend limit; Alder|10%|; Birch|0%|; Cedar|50%|400",
        Settings=TABLES["Settings"],
    )
    (tmp_path / "new.csv").write_text("Item,Price\nBox,9.5\n", encoding="utf-8")
    xlsolver.import_files(path, tmp_path / "new.csv", table="Prices", supplier="Alder", round=2)
    assert execute(["award", str(path)], time.monotonic()) == 0
    printed = " ".join(" ".join(capsys.readouterr()).split())
    # Alder wins 100 at 9.50, weighted by 10%. It had won them at 10.
    assert "Total cost: 950.00" in printed
    assert "With weighting, which nobody is paid: 1,045.00" in printed
    assert "That gained 50 in total cost (it gained 55 with weighting)" in printed
    # 70 x 9.50 + 30 x 12 = 1,025, with a weighting of 66.50, against 1,300 at the last price.
    assert "Two sources for each line 1,025.00 +75.00 +46.50 275.00" in printed
    rows = {row[0]: row for row in openpyxl.load_workbook(path)["Award summary"].values}
    figures = [cell for cell in rows["Two sources for each line"][1:] if not isinstance(cell, str)]
    assert figures == pytest.approx([1025, 75, 2, 46.5, 275])
    # The lowest price is Cedar's: 900, against its limit of 400.
    assert "With weighting, the optimised plan saves 305" in printed
    assert "but that policy spends 500 too much" in printed


def test_a_returned_file_replaces_that_bidders_prices_in_the_grid(awarded, capsys):
    path = xlsolver.next_round(awarded).files["Birch"]
    fill_in(path, lambda row: 2.6 if row["Product"] == BOX else None)
    assert xlsolver.import_files(awarded, path, table="Prices") == ()
    with pytest.raises(xlsolver.InputError, match="Run Award again"):
        xlsolver.next_round(awarded, replace=True)
    assert execute(["award", str(awarded), "--json"], time.monotonic()) == 0
    printed = capsys.readouterr()
    award = json.loads(printed.out)
    assert (award["warnings"], award["questions"]) == ([], [])
    assert [line["supplier"] for line in award["award"]] == ["Birch", "Birch", "Alder"]
    assert award["round_gain"] == pytest.approx(1000 * (1.371 - 1.3))
    assert "In round 2, Birch changed 1 price. That gained 71, and 1 line changed hands." in printed.err
    assert xlsolver.next_round(awarded).round == 3


def test_a_bidder_that_meets_its_target_wins_the_line_even_within_the_gap(awarded):
    path = xlsolver.next_round(awarded).files["Birch"]
    fill_in(path, lambda row: row["Target"] if row["Product"] == BOX else None)
    xlsolver.import_files(awarded, path, table="Prices")
    award = xlsolver.award(awarded, solver="auto", gap=0.05)
    assert (award.award.supplier[0], award.cost) == ("Birch", pytest.approx(FIRST_AWARD - 0.5))


@pytest.mark.parametrize("told", [None, 2])
def test_a_bidders_own_list_is_a_later_round_in_its_first_currency(awarded, tmp_path, told):
    (tmp_path / "new.csv").write_text("Item,Price\nTape,6.5\n", encoding="utf-8")
    xlsolver.import_files(awarded, tmp_path / "new.csv", table="Prices", supplier="Birch", round=told)
    inputs = read_file(awarded)
    assert [one.prices.rates[0] for one in inputs.task.problem.offers if one.supplier == 1] == [
        1.481,
        4.557,
        3.25,
    ]
    assert [one.assumed for one in inputs.questions] == ([] if told else ["a later round"])


def test_tiers_units_articles_periods_and_discounts_come_back_as_they_went(tmp_path):
    path = book_of(
        tmp_path,
        Prices="Period|Supplier|Product|From quantity|Price|Unit|Per|Minimum order;"
        " All|A|Oil|0|90|case||; All|A|Oil|5|80|case||;"
        " All|A|Oil|0|9|kg||3; 1|B|Oil|0|950|kg|100|; 2|B|Oil|0|990|kg|100|",
        Demand="Period|Product|Demand; 1|Oil|30; 2|Oil|70",
        Products="Product|Unit; Oil|kg",
        Units="Product|Unit|Equals; Oil|case|12",
        Suppliers="Supplier|Discount %; A|0.1; B|",
        Settings=TABLES["Settings"],
    )
    xlsolver.award(path, output=path)
    before = read_file(path).task.problem.offers
    files = list(xlsolver.next_round(path).files.values())
    for file in files:
        fill_in(file, lambda row: row["Last bid"] / 2)
    xlsolver.import_files(path, files, table="Prices")
    after = read_file(path).task.problem.offers

    def terms(offers, factor):
        return [
            (
                one.period,
                one.supplier,
                one.article,
                one.minimum_order,
                one.pack_size,
                one.prices.starts,
                [round(rate * factor, 9) for rate in one.prices.rates],
            )
            for one in offers
        ]

    assert len(before) == 6
    assert terms(after, 1) == terms(before, 0.5)
