"""The commands that make, fill, check or export a workbook without solving it."""

from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.options import Method, Workbook
from xlsolver.cli.terminal import counted, say, warn

_COUNT_OR_NAMES = "How many, or their names with commas between.  [default: {}]"


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An .xlsx, or an .xlsm to get buttons.")],
    example: Annotated[bool, typer.Option("--example", help="Fill it with the paper's example.")] = False,
    business_example: Annotated[
        bool, typer.Option("--business-example", help="Fill it with a made-up bakery that uses most terms.")
    ] = False,
    periods: Annotated[str | None, typer.Option(metavar="N", help=_COUNT_OR_NAMES.format(6))] = None,
    suppliers: Annotated[str | None, typer.Option(metavar="N", help=_COUNT_OR_NAMES.format(5))] = None,
    products: Annotated[str | None, typer.Option(metavar="N", help=_COUNT_OR_NAMES.format(3))] = None,
    levels: Annotated[int | None, typer.Option(metavar="N", help="Discount levels.  [default: 3]")] = None,
) -> None:
    """Make a workbook: blank, or an example. It never replaces a file."""
    from xlsolver.api.creating import check_file_name, chosen_template, save_new
    from xlsolver.workbook.template import Example

    check_file_name(file, ".xlsx", ".xlsm")
    if example and business_example:
        raise typer.BadParameter("Choose one example.")
    chosen: Example | None = "paper" if example else "business" if business_example else None
    lists = {"periods": periods, "suppliers": suppliers, "products": products}
    size = {field: _count_or_names(text) for field, text in lists.items() if text is not None}
    content = chosen_template(chosen, {**size, "levels": levels})
    if file.suffix.lower() == ".xlsm":
        from xlsolver.excel.building import add_buttons

        content = add_buttons(content)
    save_new(file, content)
    say(f"Made {file}. Its first sheet says what to do.")


def import_csv(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook. It is made if absent.")],
    csv_files: Annotated[list[Path], typer.Argument(metavar="CSV...", help="Each named after its table.")],
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="The table, where the file has another name.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace a table that has values.")] = False,
) -> None:
    """Bring tables from CSV files into a workbook."""
    from xlsolver.workbook import importing

    saved_to, tables, warnings = importing.import_csv(csv_files, file, table, replace)
    warn(warnings)
    say(f"Imported {', '.join(tables)} into {saved_to}")


def check(file: Workbook) -> None:
    """Read the tables and list any problems. The file is not changed."""
    from xlsolver.workbook.reading import read_file

    inputs = read_file(file)
    problem = inputs.questions.problem
    parts = {
        "period": problem.periods,
        "supplier": problem.suppliers,
        "product": problem.products,
        "offer": problem.offers,
    }
    warn(inputs.warnings)
    say(f"Tables with values: {', '.join(inputs.tables)}.")
    say(f"{file} is ready to solve: {', '.join(counted(len(part), noun) for noun, part in parts.items())}.")


def export(
    file: Workbook,
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="The .lp or .mps file to write.")],
    method: Method = None,
) -> None:
    """Write the model as an LP or MPS file, for another solver."""
    from xlsolver.api.functions import export_model

    export_model(file, model, method=method)  # type: ignore[arg-type]
    say(f"Wrote {model}")


def _count_or_names(text: str) -> int | list[str]:
    try:
        return int(text)
    except ValueError:
        return [name.strip() for name in text.split(",")]
