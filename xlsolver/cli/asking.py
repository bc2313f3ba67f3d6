"""Questions in the terminal, and the command that answers them."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.options import Workbook
from xlsolver.cli.terminal import counted, say
from xlsolver.workbook.cells import Cells, column_letters
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.questions import Question, Questionnaire, choices_in_words, matching_answer

_MOST_LISTED = 10


def answer(
    file: Workbook,
    answers: Annotated[
        list[str] | None,
        typer.Argument(metavar="ID=OPTION...", help="As check lists them. ID= takes an answer back."),
    ] = None,
    accept: Annotated[bool, typer.Option("--accept", help="Confirm all that is assumed.")] = False,
    json: Annotated[
        bool, typer.Option("--json", help="Print the open questions on standard output.")
    ] = False,
) -> None:
    """Answer the workbook's questions. With no answers given, it asks them one by one."""
    from xlsolver.api.asking import keep_answers
    from xlsolver.workbook.answering import answered

    if wrong := [pair for pair in answers or () if "=" not in pair]:
        raise typer.BadParameter(f'Write "{wrong[0]}" as ID=OPTION, in quotes if it has spaces.')
    given = {
        name.strip(): option.strip() for name, _, option in (one.partition("=") for one in answers or ())
    }
    left = keep_answers(
        file, (lambda cells: answered(cells, given, accept)) if given or accept else _interview
    )
    say(*question_lines(left.open, file))
    say(
        *(f'Your answer "{left.answers[one.id]}" to {one.id} is none of its choices.' for one in left.misfits)
    )
    kept = f"{file} keeps {counted(len(left.answers) - len(left.misfits), 'answer')}. " if left else ""
    say(f"{kept}Still open: {len(left.open):,}." if left.open else f"{kept}No question is open.")
    if json:
        from xlsolver.cli.exports import as_json

        print(as_json({"questions": left.open}), flush=True)


def question_lines(questions: Sequence[Question], file: Path | None = None) -> Iterator[str]:
    for question in questions[:_MOST_LISTED]:
        assumed = f'Assumed: "{question.assumed}".' if question.assumed else "Nothing is assumed."
        yield f"Question: {_asked(question)}"
        yield f"  {assumed} {question.id} = {choices_in_words(question)}"
    if len(questions) > _MOST_LISTED:
        yield f"... and {len(questions) - _MOST_LISTED:,} more: --json has them all."
    if questions:
        named = f'"{file}"' if file else "FILE"
        yield f"To answer, run: xlsolver answer {named}"


def refusal_lines(error: InputError) -> Iterator[str]:
    if to_mend := [problem for problem in error.problems if problem.rank != "question"]:
        yield from ("Must mend:", str(InputError(to_mend)))
    asked = {question.text for question in error.questions}
    yield from (str(one) for one in error.problems if one.rank == "question" and one.cause not in asked)
    yield from question_lines(error.questions)


def _asked(question: Question) -> str:
    where = f"{question.cells}: " if question.cells else ""
    stake = f" About {question.at_stake:,.0f} is at stake." if round(question.at_stake or 0) else ""
    return f"{where}{question.text}{stake}"


def _interview(cells: Cells) -> Questionnaire:
    """An answer may raise or settle other questions, so the workbook is read again after each."""
    from xlsolver.workbook.answering import asked

    given: dict[str, str] = {}
    skipped: set[str] = set()
    questionnaire = asked(cells)
    while question := next((one for one in questionnaire.open if one.id not in skipped), None):
        try:
            reply = _reply(question)
        except (EOFError, KeyboardInterrupt):
            say("")
            break
        skipped.add(question.id)
        if reply is not None:
            given[question.id] = reply
            questionnaire = asked(cells, given)
    return questionnaire


def _reply(question: Question) -> str | None:
    """Options go by letters, since a number may be an option or a figure itself."""
    lettered = {column_letters(at).lower(): option for at, option in enumerate(question.options, 1)}
    say("", _asked(question), *(f"  {letter}) {option}" for letter, option in lettered.items()))
    figure = f", a figure ({question.figure})" if question.figure else ""
    default = "Enter takes a, and - leaves it open" if question.assumed else "Enter leaves it open"
    while True:
        print(f"Type a letter{figure}. {default}: ", end="", file=sys.stderr, flush=True)
        typed = input().strip()
        if typed in ("", "-"):
            return None if typed else question.assumed
        if reply := lettered.get(typed) or matching_answer(question, typed) or lettered.get(typed.lower()):
            return reply
        say(f'"{typed}" is none of the choices.')
