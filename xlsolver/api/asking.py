"""The public functions that give a workbook's questions and keep their answers."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

from xlsolver.api.runs import Source, read
from xlsolver.workbook import answering
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.questions import Question, Questionnaire
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.report.questions import with_questions
from xlsolver.workbook.writing import SaveError, ensure_writable, open_destination


def questions(source: Source) -> tuple[Question, ...]:
    """The open questions, also where `solve` would refuse: first those that bar a plan, then the biggest.

    Raises `InputError` only where the file cannot be read as a workbook.
    """
    try:
        return read(source, {}).questions
    except InputError as error:
        if error.questionnaire is None:
            raise
        return error.questions


def answer(
    path: str | PathLike[str], answers: Mapping[str, str | float] | None = None, *, accept: bool = False
) -> tuple[Question, ...]:
    """Keep these answers, by their questions' ids, in the workbook. Returns the questions that are then open.

    An answer is one of the options, a figure where the question takes one, or "" to take an answer back.
    `accept` also confirms all that is assumed. Raises `InputError`, with nothing written.
    """
    typed = {name: f"{one:.15g}" if type(one) is float else str(one) for name, one in (answers or {}).items()}
    return keep_answers(Path(path), lambda cells: answering.answered(cells, typed, accept)).open


def keep_answers(path: Path, answer_all: Callable[[Cells], Questionnaire]) -> Questionnaire:
    """Answers in a copy would be lost on the next solve, so a file that cannot be replaced is refused."""
    destination = open_destination(path)
    try:
        ensure_writable(path)
    except SaveError as error:
        raise InputError([Message(str(error), "If it is open, answer on its sheet Questions.")]) from None
    with open_workbook(path) as cells:
        questionnaire = answer_all(cells)
    if questionnaire and (warning := destination.save(with_questions(Layout([]), questionnaire)).warning):
        raise InputError([Message(warning)])
    return questionnaire
