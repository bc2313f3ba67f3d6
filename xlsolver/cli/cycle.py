"""The commands that follow a solve: bidders' files, purchase orders, and the next period."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

from xlsolver.cli.asking import question_lines
from xlsolver.cli.options import Method, Strict, Workbook
from xlsolver.cli.planning import NO_PLAN
from xlsolver.cli.terminal import progress_line, say, warn
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.questions import Questionnaire


def next_round(
    file: Workbook,
    show: Annotated[str, typer.Option(metavar="WHAT", help="targets, ranks or bands.")] = "targets",
    output: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="[default: a new folder beside FILE]")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace files written before.")] = False,
    json: Annotated[bool, typer.Option("--json", help="Print what was made on standard output.")] = False,
) -> None:
    """Write a file for each bidder, with its own lines and a column for its new prices."""
    from xlsolver.api import bidding
    from xlsolver.cli.exports import as_json

    made = bidding.next_round(file, output=output, show=cast("Any", show), replace=replace)
    say(bidding.round_in_words(made))
    warn(made.warnings)
    if json:
        print(as_json(made), flush=True)


def orders(
    file: Workbook,
    period: Annotated[
        str | None, typer.Option(metavar="P", help="A period's name or number.  [default: the first]")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="Every order to be placed by this day, as 2027-01-31.")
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
        file, period, lambda *name: output or naming.order_folder(file, *name), replace, before_drafts, until
    )
    say(*orders_in_words(made))
    warn(made.warnings)
    if json:
        print(as_json(made), flush=True)


def sites(
    file: Workbook,
    period: Annotated[
        str | None, typer.Option(metavar="P", help="A period's name or number.  [default: the first]")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="[default: a new folder beside FILE]")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace orders written before.")] = False,
    method: Method = None,
    solver: Annotated[str | None, typer.Option(metavar="S", help="auto, cbc or highs.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For all the sites.")] = None,
    strict: Strict = False,
    json: Annotated[bool, typer.Option("--json", help="Print the orders on standard output.")] = False,
) -> None:
    """Plan each site by itself, and write the purchase orders of them all."""
    from xlsolver.api.sites import sites_in_words, write_sites
    from xlsolver.cli.exports import as_json
    from xlsolver.optimize.solution import SolverError
    from xlsolver.workbook.cycle import naming

    def folder_for(name: str) -> Path:
        return output or naming.order_folder(file, name)

    settings = {"method": method, "solver": solver, "time_limit": time_limit}
    try:
        with progress_line() as watch:
            made = write_sites(file, period, settings, folder_for, replace, strict, watch)
    except SolverError as error:
        say(f"{error} Nothing was written.")
        raise typer.Exit(NO_PLAN) from None
    warn(made.warnings)
    say(*question_lines(made.questions, file), *sites_in_words(made))
    if json:
        print(as_json(made), flush=True)
    if made.sites["cost"].isna().any():
        raise typer.Exit(NO_PLAN)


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
