"""The commands that follow a solve: purchase orders, and the next period."""

from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.asking import question_lines
from xlsolver.cli.options import Strict, Workbook
from xlsolver.cli.terminal import say, warn
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.questions import Questionnaire


def orders(
    file: Workbook,
    period: Annotated[
        str | None, typer.Option(metavar="P", help="A period's name or number.  [default: the first]")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="[default: a new folder beside FILE]")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace orders written before.")] = False,
    strict: Strict = False,
    json: Annotated[bool, typer.Option("--json", help="Print the orders on standard output.")] = False,
) -> None:
    """Write a purchase order for each supplier, from the plan in a solved workbook."""
    from xlsolver.api.ordering import orders_in_words, write_orders
    from xlsolver.cli.exports import as_json
    from xlsolver.workbook.cycle import naming

    def before_drafts(reason: Message, questionnaire: Questionnaire) -> None:
        if strict:
            raise InputError([reason], questionnaire.open)
        say(*question_lines(questionnaire.open, file), str(reason))

    made = write_orders(
        file, period, lambda name: output or naming.order_folder(file, name), replace, before_drafts
    )
    say(*orders_in_words(made))
    warn(made.warnings)
    if json:
        print(as_json(made), flush=True)


def roll(
    file: Workbook,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The new workbook.  [default: beside FILE]")
    ] = None,
    keep_end: Annotated[
        bool, typer.Option("--keep-end", help="Add no new last period, as for a season or a project.")
    ] = False,
    json: Annotated[bool, typer.Option("--json", help="Print what was made on standard output.")] = False,
) -> None:
    """Make the workbook for the next period. FILE stays as it is."""
    from xlsolver.api import rolling
    from xlsolver.cli.exports import as_json

    rolled = rolling.roll(file, output=output, keep_end=keep_end)
    say(rolling.rolled_in_words(rolled), *(f"To do: {line}" for line in rolled.to_do))
    if json:
        print(as_json(rolled), flush=True)
