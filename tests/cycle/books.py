"""Solved workbooks, and a buyer who types in them."""

import openpyxl

import xlsolver
from tests import shop
from xlsolver.workbook.reading import read_file

EXACT = [("Setting", "Value"), ("Solver", "highs"), ("Gap", 0)]


def solved(folder, tables):
    path = shop.saved(folder / "plan.xlsx", **{"Settings": EXACT, **tables})
    assert xlsolver.solve(path, output=path).status == "optimal"
    return path


def problem_of(path):
    return read_file(path).task.problem


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def _under(book, heading):
    cells = (cell for row in book["This period"] for cell in row)
    return next(cell for cell in cells if cell.value == heading).offset(1, 0)


def on_sheet(path, heading):
    """The first figure under a heading of the rolled sheet."""
    return _under(openpyxl.load_workbook(path), heading).value


def type_on_sheet(path, heading, value):
    edited(path, lambda book: setattr(_under(book, heading), "value", value))
