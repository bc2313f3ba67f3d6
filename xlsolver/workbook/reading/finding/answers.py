"""The buyer's answers, which the sheet Questions keeps under the headers ID and Answer."""

from collections.abc import Iterator, Mapping

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells
from xlsolver.workbook.questions import Question, is_question_id
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.names import text_of

QUESTIONS = "Questions"
TEXT, ANSWER, ASSUMED, ID, FIGURE, OPTIONS = "Question", "Answer", "Assumed", "ID", "Figure", "Options"
"""The headers that are read. The options run from theirs to the right."""


def stored_answers(source: Cells) -> dict[str, str]:
    """By the question's id."""
    return {question.id: answer for question, answer in _rows(source) if answer}


def listed_ids(source: Cells) -> set[str]:
    return {question.id for question, _ in _rows(source)}


def log_for(source: Cells, answers: Mapping[str, str] | None = None) -> Log:
    """One that knows the workbook's answers. `answers` win over them, and an empty one takes one back."""
    rows = list(_rows(source))
    stored = {question.id: answer for question, answer in rows if answer}
    return Log(stored | dict(answers or {}), {question.id: question for question, _ in rows})


def _rows(source: Cells) -> Iterator[tuple[Question, str]]:
    """A sheet that was copied from another workbook has no marker, so its name will do."""
    sheet = ownership.sheet_with(QUESTIONS, source.sheets(), source.defined_names()) or QUESTIONS
    headers: dict[str, int] = {}
    for _, row in sorted(source.values(Area(sheet)).items()) if sheet in source.sheets() else ():
        texts = {column: text_of(value) for column, value in sorted(row.items())}
        if not {ID, ANSWER} <= headers.keys():
            headers = {text: column for column, text in texts.items()}
            continue
        under = {header: texts.get(headers.get(header, 0), "") for header in (ID, TEXT, ASSUMED, FIGURE)}
        if is_question_id(under[ID]):
            options = tuple(
                text for at, text in texts.items() if OPTIONS in headers and at >= headers[OPTIONS]
            )
            question = Question(
                under[ID], "", "", under[TEXT], options, under[ASSUMED] or None, figure=under[FIGURE]
            )
            yield question, texts.get(headers[ANSWER], "")
