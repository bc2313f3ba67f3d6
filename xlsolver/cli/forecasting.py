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
    from xlsolver.api.runs import run_forecast
    from xlsolver.workbook.report.demand import demand_in_words

    done = run_forecast(file, output or file, site)
    warn(done.warnings)
    say(*question_lines(done.inputs.questions, file), demand_in_words(done.inputs.task))
    if done.saved_to:
        say(f"The sheets are in {done.saved_to}")
    if json:
        from xlsolver.api.forecasting import forecast_of
        from xlsolver.cli.exports import as_json

        print(as_json(forecast_of(done)), flush=True)
