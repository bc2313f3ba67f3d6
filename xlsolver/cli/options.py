"""Arguments that several commands share. The reader checks their values, as it does the Settings table's."""

from pathlib import Path
from typing import Annotated

import typer

Workbook = Annotated[Path, typer.Argument(metavar="FILE", help="An .xlsx or .xlsm workbook.")]
Method = Annotated[
    str | None,
    typer.Option(
        metavar="M",
        help="expected plans at the means; recourse counts the cost of running short; adaptive also sets each"
        " later quantity when it is ordered.",
    ),
]
Site = Annotated[
    str | None, typer.Option(metavar="NAME", help="Plan for this site alone. All pools the sites.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 2 while a question is open.")]
