"""The command that shows how history and recipes become demand."""

from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.asking import question_lines
from xlsolver.cli.options import Site, Workbook
from xlsolver.cli.terminal import say, warn


def forecast(
    file: Workbook,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write into this copy, and leave FILE as it is.")
    ] = None,
    site: Site = None,
    json: Annotated[bool, typer.Option("--json", help="Print the figures on standard output.")] = False,
) -> None:
    """Show the demand that History and Recipes give, without solving."""
    from xlsolver.api import forecasting
    from xlsolver.cli.exports import as_json

    made = forecasting.forecast(file, output=output or file, site=site)
    warn(made.warnings)
    say(*question_lines(made.questions, file), made.summary)
    if made.saved_to:
        say(f"The sheets are in {made.saved_to}")
    if json:
        print(as_json(made), flush=True)
