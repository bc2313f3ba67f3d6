"""The button Accept, and the sheet Questions in an open workbook."""

from dataclasses import replace

from xlsolver.excel.click import Click
from xlsolver.workbook import answering
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.questions import open_in_words
from xlsolver.workbook.reading.finding.answers import QUESTIONS, stored_answers
from xlsolver.workbook.report.questions import with_questions


def accept(click: Click) -> str:
    with click.reading() as cells:
        before = stored_answers(cells)
        questionnaire = answering.answered(cells, {}, accept=True)
    count = len(questionnaire.answers.keys() - before.keys())
    done = (
        f"Accepted {count:,} assumed answer{'s' * (count != 1)}." if count else "There was nothing to accept."
    )
    if questionnaire.open:
        message = click.tell(f"{done} {open_in_words(questionnaire.open)} still, for you to answer.")
    else:
        message = f"{done} No question is open."
    click.draw(with_questions(Layout([]), questionnaire))
    return message


def sparing_new_answers(layout: Layout, answers: dict[str, str], cells: Cells) -> Layout:
    """The buyer may answer while a solve runs. The sheet then stays, and the results notice it."""
    if stored_answers(cells) == answers:
        return layout
    sheets = [sheet for sheet in layout.sheets if sheet.key != QUESTIONS]
    return replace(layout, sheets=sheets, retired=[key for key in layout.retired if key != QUESTIONS])
