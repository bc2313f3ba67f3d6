"""Asks and answers as a buyer would, on tables that are written as `books.table` takes them."""

from tests.problems import solved
from tests.workbook.reading.books import OIL, cells, table
from xlsolver.workbook.answering import answered, asked
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells


def source(Prices=OIL, Demand="Product|Demand; Oil|10", **others):  # noqa: N803
    given = {"Prices": Prices, "Demand": Demand, **others}
    return cells(
        {title: table(text) if isinstance(text, str) else text for title, text in given.items() if text}
    )


def questions(book, answers=None):
    return asked(book, answers).open


def cost(book, answers=None):
    """None where the workbook is refused, or has no plan."""
    try:
        return solved(read_cells(book, {"gap": 0}, answers).task.problem, "highs").cost
    except InputError:
        return None


def choosing(book, *options, among=4):
    """Each option answers the one open question that has it among its first. `word=option` narrows them."""
    answers = {}
    for wanted in options:
        word, _, option = wanted.rpartition("=")
        (question,) = (
            one for one in questions(book, answers) if word in one.text and option in one.options[:among]
        )
        answers[question.id] = option
    return answers


def accepted(book, answers=None):
    return dict(answered(book, answers or {}, accept=True).answers)
