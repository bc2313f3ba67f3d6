"""The buyer's answers, which the sheet Questions keeps under the headers ID and Answer."""

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import LAST_COLUMN, LAST_ROW, Area, Cells
from xlsolver.workbook.reading.values.names import text_of

QUESTIONS = "Questions"


def stored_answers(source: Cells) -> dict[str, str]:
    """By the question's id."""
    sheet = ownership.sheet_with(QUESTIONS, source.sheets(), source.defined_names())
    area = Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) if sheet else None
    answers: dict[str, str] = {}
    headers: dict[str, int] = {}
    for _, row in sorted(source.values(area).items()) if area else ():
        if not {"ID", "Answer"} <= headers.keys():
            headers = {text_of(value): column for column, value in row.items()}
        elif headers["ID"] in row and headers["Answer"] in row:
            answers[text_of(row[headers["ID"]])] = text_of(row[headers["Answer"]])
    return answers
