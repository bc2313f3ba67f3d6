"""Small workbooks for the reader's tests. A table is a list of rows, header first."""

from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from xlsolver.workbook.cells import Fault
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells, read_file
from xlsolver.workbook.reading.sources.grids import PlainSheets

PRICES = [["Supplier", "Product", "Unit price"], ["S1", "P1", 20], ["S1", "P2", 15], ["S2", "P1", 22]]
DEMAND = [["Period", "Product", "Demand"], [1, "P1", 10], [2, "P1", 30], [3, "P1", 5], [3, "P2", 7]]


def _tables(changes):
    return {name: rows for name, rows in ({"Prices": PRICES, "Demand": DEMAND} | changes).items() if rows}


def cells(tables):
    def value(item):
        return item if isinstance(item, str | bool | datetime | Fault) else float(item)

    return PlainSheets(
        {
            name: {
                number: {column: value(item) for column, item in enumerate(row, 1) if item is not None}
                for number, row in enumerate(rows, 1)
            }
            for name, rows in tables.items()
        }
    )


def inputs(**changes):
    """Two suppliers, two products and three periods, with these tables added, replaced or (None) left out."""
    return read_cells(cells(_tables(changes)))


def problem(**changes):
    return inputs(**changes).task.problem


def problems(**changes):
    with pytest.raises(InputError) as raised:
        inputs(**changes)
    return raised.value.problems


def only(messages, where, *words):
    """Asserts that there is one message, at this cell, with a remedy and these words."""
    assert [message.where for message in messages] == [where], list(map(str, messages))
    assert messages[0].remedy
    for word in words:
        assert word in str(messages[0])


def offer(problem, period, supplier, product):
    """By position."""
    return problem.offers[problem.offers_at[period, supplier, product][0]]


def workbook(**changes):
    """The same tables as an openpyxl workbook, each on its sheet under a named range."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in _tables(changes).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        corner = f"${get_column_letter(sheet.max_column)}${sheet.max_row}"
        name(book, title, f"{quote_sheetname(title)}!$A$1:{corner}")
    return book


def name(owner, text, reference):
    owner.defined_names[text] = DefinedName(text, attr_text=reference)


def saved(book, folder):
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def file_problem(book, folder):
    return read_file(saved(book, folder)).task.problem


def file_problems(path):
    before = path.read_bytes()
    with pytest.raises(InputError) as raised:
        read_file(path)
    assert path.read_bytes() == before
    return raised.value.problems


def table(text):
    """Rows parted by ";" and cells by "|". A cell that starts with ' stays text, and one with @ is a date."""

    def value(cell):
        if cell[:1] in ("'", "@"):
            return cell[1:] if cell[0] == "'" else datetime.fromisoformat(cell[1:])
        try:
            return float(cell)
        except ValueError:
            return {"": None, "TRUE": True, "FALSE": False}.get(cell, cell)

    return [[value(cell.strip()) for cell in row.split("|")] for row in text.split(";")]


OIL = "Supplier|Product|Price; A|Oil|9"
MONTHS = "Period|Product|Demand; Jan 2027|Oil|100; Feb 2027|Oil|100; Mar 2027|Oil|100"
QUARTER = "Period; Jan 2027; Feb 2027; Mar 2027"


def typed(Prices=OIL, Demand="Product|Demand; Oil|10", **others):  # noqa: N803
    """The inputs of tables that are written as `table` takes them."""
    given = {"Prices": Prices, "Demand": Demand, **others}
    return read_cells(cells({title: table(text) for title, text in given.items() if text}))


def refusal(*texts, **others):
    with pytest.raises(InputError) as raised:
        typed(*texts, **others)
    return str(raised.value)


def offers(*texts, **others):
    return typed(*texts, **others).task.problem.offers


def prices(read):
    """Each supplier's tiers in the first period, as a dict from start to price."""
    problem = read.task.problem
    return {
        problem.suppliers[one.supplier].name: dict(zip(one.prices.starts, one.prices.rates, strict=True))
        for one in problem.offers
        if one.period == 0
    }


def demands(read):
    return [needs[0].demand.mean for needs in read.task.problem.needs]


def warned(read):
    return " ".join(map(str, read.warnings))
