"""A roll harms nothing of the buyer's."""

import pytest
import xlsxwriter

import xlsolver
from tests import shop
from tests.cycle.books import edited, problem_of, solved
from tests.workbook.packages import assert_sound, opened, parts_of
from xlsolver.cli.app import execute
from xlsolver.excel.building import add_buttons
from xlsolver.workbook.template import template


def with_formulas_and_a_chart(path):
    with xlsxwriter.Workbook(path) as book:
        mine = book.add_worksheet("Mine")
        mine.write_column("A1", [25, 20, 30])
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Mine!$A$1:$A$3"})
        mine.insert_chart("C1", chart)
        for name, rows in (shop.TABLES | {"Products": [("Product", "Opening stock"), ("Tea", 0)]}).items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.write_formula("B2", "=Mine!A1", None, 25)
    return path


def bakery_with_buttons(path):
    path = path.with_suffix(".xlsm")
    path.write_bytes(add_buttons(template("business")))
    return path


@pytest.mark.parametrize("make", [with_formulas_and_a_chart, bakery_with_buttons])
def test_every_part_of_the_buyers_keeps_its_bytes(tmp_path, make):
    path = make(tmp_path / "plan.xlsx")
    own = parts_of(path.read_bytes())
    xlsolver.solve(path, output=path, gap=0.2)
    before, new = path.read_bytes(), path.with_stem("next")
    assert execute(["roll", str(path), "--output", str(new)], 0) == 0
    assert path.read_bytes() == before
    assert_sound(new.read_bytes())
    after = parts_of(new.read_bytes())
    changed = {
        name for name, part in own.items() if after.get(name) != part.replace(b' tabSelected="1"', b"")
    }
    assert changed <= {
        "[Content_Types].xml",
        "xl/workbook.xml",
        "xl/_rels/workbook.xml.rels",
        "xl/styles.xml",
    }
    book = opened(new.read_bytes())
    assert book.active.title == "To do"
    assert book["Orders"]["A2"].value == "This sheet belongs to an earlier plan."


def test_a_formula_typed_on_the_rolled_sheet_is_kept(tmp_path):
    path = xlsolver.roll(solved(tmp_path, shop.TABLES)).saved_to
    edited(path, lambda book: book["This period"].cell(8, 12, "=10+10"))
    xlsolver.solve(path, output=path)
    made = xlsolver.roll(path)
    book = opened(made.saved_to.read_bytes(), formulas=True)
    assert "=10+10" in [cell for row in book["This period"].values for cell in row]
    assert [line for line in made.to_do if "formulas of yours" in line]
    assert problem_of(made.saved_to).periods == ("3", "4")


def test_a_workbook_whose_rolled_sheet_was_deleted_says_that_it_starts_over(tmp_path):
    path = xlsolver.roll(solved(tmp_path, shop.TABLES)).saved_to
    edited(path, lambda book: book.remove(book["This period"]))
    assert problem_of(path).periods == ("1", "2")
    assert ["were deleted" in warning for warning in xlsolver.check(path)] == [True]
