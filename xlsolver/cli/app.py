"""The list of commands, and how each failure becomes a message and an exit status.

Each command imports what it needs when it runs, so that none waits for the libraries of another.
"""

from collections.abc import Sequence
from typing import Annotated

import typer

from xlsolver.cli import addin, asking, cycle, forecasting, matching, planning, workbooks
from xlsolver.cli.terminal import say
from xlsolver.workbook.errors import InputError

BAD_INPUT = 2

app = typer.Typer(
    help="A purchasing planner that runs in a spreadsheet: what to order, from whom and when.",
    epilog="Exit status: 0 done, 1 there is no plan, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

_PLANNING = {
    "solve": "Find the cheapest plan and write it into the workbook.",
    "price": "Solve, and price your own plan (OwnPlan) beside the best one.",
    "replay": "Solve, and replay the plan in each scenario.",
    "what-if": "Solve each variation (WhatIf) and set them side by side.",
    "award": "Solve a tender, and say for each line who wins, what it saves and why.",
}

app.command()(workbooks.new)
app.command("import")(workbooks.import_files)
app.command()(workbooks.add)
app.command()(matching.match)
app.command()(forecasting.forecast)
app.command()(workbooks.check)
app.command()(asking.answer)
for action, purpose in _PLANNING.items():
    app.command(action, help=purpose)(planning.plan)
app.command("next-round")(cycle.next_round)
app.command()(cycle.orders)
app.command()(cycle.sites)
app.command()(cycle.roll)
app.command()(workbooks.export)
app.command()(addin.install)
app.command()(addin.uninstall)
app.command()(addin.doctor)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"xlsolver {version('xlsolver')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None: ...


def execute(arguments: Sequence[str], launched: float) -> int:
    """Returns the exit status. `launched` is when the program began, on the `time.monotonic` clock."""
    try:
        app(arguments, prog_name="xlsolver", obj=launched)
    except SystemExit as ending:
        return int(ending.code or 0)
    except InputError as error:
        say(*asking.refusal_lines(error))
        if "--json" in arguments:
            from xlsolver.cli.exports import refusal_as_json

            print(refusal_as_json(error), flush=True)
        return BAD_INPUT
    except OSError as error:
        say(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        return BAD_INPUT
    return 0
