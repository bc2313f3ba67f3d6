"""The Questions sheet. It is also where the answers are kept, so each writing of it lists them all."""

from collections.abc import Sequence

from xlsolver.workbook.cells import sheet_prefix
from xlsolver.workbook.layout import Block, Box, Content, Layout, Link, Sheet, Style
from xlsolver.workbook.ownership import PRIVATE, sheet_of
from xlsolver.workbook.questions import Question, Questionnaire, matching_answer
from xlsolver.workbook.reading.finding import answers
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.choices import CHOSEN, offer_choices
from xlsolver.workbook.report.page import Column, Page

KEY = answers.QUESTIONS
IDS, ANSWERS = f"{PRIVATE}question_ids", f"{PRIVATE}question_answers"
"""The names of two columns, through which results notice a changed answer."""

_COLUMNS = {
    Column(answers.TEXT, styles.LONG_TEXT): 56,
    Column(answers.ANSWER, CHOSEN): 24,
    Column(answers.ASSUMED, styles.LONG_TEXT): 20,
    Column("Other choices", styles.REMARK): 26,
    Column("At stake", styles.WHOLE): 12,
    Column("Where", styles.LINK._replace(wrap=True)): 18,
    Column(answers.ID, styles.REMARK._replace(size=8)): 18,
}
_ANSWER, _ID, _FIGURE = 2, len(_COLUMNS), len(_COLUMNS) + 1
_MOST_CHOICES_SHOWN = 5
_HOW = (
    "Your tables leave these points open, and each could change an order or the cost. Click a yellow cell and"
    " pick the answer from its drop-down, or click Accept to confirm all that is assumed. Then solve again."
    " At stake is an estimate."
)
_KEPT = "These stay with the workbook, also for next month's files. To change one, pick another or clear it."


def with_questions(layout: Layout, questionnaire: Questionnaire | None, position: int = 0) -> Layout:
    """With the sheet at this place among the layout's. Where nothing was read, it stays as it is."""
    if questionnaire is None:
        return layout
    if not questionnaire:
        return Layout(layout.sheets, [*layout.retired, KEY], layout.takes_names, layout.released)
    sheets = [*layout.sheets[:position], questions_sheet(questionnaire), *layout.sheets[position:]]
    return Layout(sheets, layout.retired, layout.takes_names, layout.released)


def questions_sheet(questionnaire: Questionnaire) -> Sheet:
    unanswered, answered = questionnaire.open, (*questionnaire.answered, *questionnaire.earlier)
    page = Page(KEY, "Questions", [*_COLUMNS.values()], _HOW if unanswered else "No question is open.")
    page.sheet.leads = True
    if unanswered:
        page.sheet.tab_colour = "ED9B33"
        page.section(f"Open: {len(unanswered):,}, the biggest first")
        _table(page, unanswered, questionnaire)
    if answered:
        page.section(f"Answered: {len(answered):,}")
        page.paragraph(_KEPT, styles.HELP)
        _table(page, answered, questionnaire)
    page.sheet.names |= {IDS: Box(1, _ID, page.row, _ID), ANSWERS: Box(1, _ANSWER, page.row, _ANSWER)}
    return page.sheet


def _table(page: Page, questions: Sequence[Question], questionnaire: Questionnaire) -> None:
    table = page.table(list(_COLUMNS), [_row(one, questionnaire.answers.get(one.id)) for one in questions])
    hidden = [[text or None] for text in (answers.FIGURE, *(one.figure for one in questions))]
    page.sheet.blocks += [
        Block(table.top, _FIGURE, hidden, [Style()]),
        Block(table.top, _FIGURE + 1, [[answers.OPTIONS]], [Style()]),
    ]
    page.sheet.widths |= {_FIGURE: 0, _FIGURE + 1: 0}
    cells = table.column(_ANSWER - 1)._replace(top=table.top + 1)
    offer_choices(page.sheet, cells, [one.options for one in questions], _FIGURE + 1)


def _row(question: Question, answer: str | None) -> Sequence[Content]:
    """Remarks go with the other choices, which are not read back."""
    others = [one for one in question.options if one != question.assumed]
    lines = others[:_MOST_CHOICES_SHOWN]
    lines += [f"and {more:,} more"] if (more := len(others) - len(lines)) else []
    lines += [f"or type a figure ({question.figure})"] if question.figure else []
    if not question.table:
        lines.append("(Not asked this time.)")
    elif answer and matching_answer(question, answer) is None:
        lines.insert(0, "YOUR ANSWER IS NOT USED: it is none of the choices.")
    elif question.assumed is None and not answer:
        lines.insert(0, "Nothing is planned until you choose:")
    where = _link(question) or None
    return question.text, answer, question.assumed, "\n".join(lines), question.at_stake, where, question.id


def _link(question: Question) -> Link | str:
    """To the first of its cells."""
    prefix, _, cells = question.cells.partition("!")
    sheet = sheet_of(f"{prefix}!A1") if cells else None
    first = cells.partition(",")[0].partition(" ")[0]
    return Link(question.cells, sheet_prefix(sheet) + first) if sheet else question.cells or question.table
