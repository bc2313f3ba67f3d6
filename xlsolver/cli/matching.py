"""The command that matches suppliers' lines to the buyer's products."""

from typing import Annotated

import typer

from xlsolver.cli.options import Workbook
from xlsolver.cli.terminal import say, warn

_MOST_SHOWN = 12


def match(
    file: Workbook,
    accept: Annotated[bool, typer.Option("--accept", help="Confirm the suggestions that are sure.")] = False,
    confirm: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LINE[=PRODUCT]",
            help="Confirm one line, named by its article, its wording or as Supplier:Article.",
        ),
    ] = None,
    reject: Annotated[
        list[str] | None, typer.Option(metavar="LINE", help="This line is none of your products.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the matches on standard output.")] = False,
) -> None:
    """Suggest which of your products each supplier's line is, on the sheet Matches."""
    from xlsolver.api import matching
    from xlsolver.cli.exports import as_json

    decisions: dict[str, str | bool] = dict.fromkeys(reject or (), False)
    for line, _, product in (one.partition("=") for one in confirm or ()):
        decisions[line.strip()] = product.strip() or True
    made = matching.match(file, accept=accept, confirm=decisions)
    warn(made.warnings)
    waiting = made.matches[made.matches["confirmed"].isna() & made.matches["product"].notna()]
    unsure = waiting[~waiting["sure"]]
    for one in unsure.head(_MOST_SHOWN).to_dict("records"):
        whose = ":".join(filter(None, (one["supplier"], one["article"])))
        say(f'Check {whose} "{one["wording"]}" as {one["product"]}: {one["verdict"]}.')
    say(made.summary)
    if len(unsure) < len(waiting):
        say("Add --accept to confirm the sure ones.")
    say(f"They are on the sheet Matches of {made.saved_to}")
    if json:
        print(as_json(made), flush=True)
