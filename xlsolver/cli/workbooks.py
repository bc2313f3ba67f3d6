"""The commands that make, fill, check or export a workbook without solving it."""

from pathlib import Path
from typing import Annotated

import typer

from xlsolver.cli.as_read import as_read_lines
from xlsolver.cli.asking import question_lines
from xlsolver.cli.options import Method, Site, Workbook
from xlsolver.cli.terminal import counted, say, warn

_COUNT_OR_NAMES = "How many, or their names with commas between.  [default: {}]"


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An .xlsx, or an .xlsm to get buttons.")],
    starter: Annotated[
        bool, typer.Option("--starter", help="Only prices, demand, products and suppliers. Begin here.")
    ] = False,
    example: Annotated[bool, typer.Option("--example", help="Fill it with the paper's example.")] = False,
    business_example: Annotated[
        bool, typer.Option("--business-example", help="Fill it with a made-up bakery that uses most terms.")
    ] = False,
    periods: Annotated[str | None, typer.Option(metavar="N", help=_COUNT_OR_NAMES.format(6))] = None,
    suppliers: Annotated[str | None, typer.Option(metavar="N", help=_COUNT_OR_NAMES.format(5))] = None,
    products: Annotated[str | None, typer.Option(metavar="N", help=_COUNT_OR_NAMES.format(3))] = None,
    levels: Annotated[int | None, typer.Option(metavar="N", help="Discount levels.  [default: 3]")] = None,
) -> None:
    """Make a workbook: a short starter, a full blank one, or an example. It never replaces a file."""
    from xlsolver.api.creating import check_file_name, chosen_template
    from xlsolver.workbook.template import Example
    from xlsolver.workbook.writing import write_file

    check_file_name(file, ".xlsx", ".xlsm")
    if example and business_example:
        raise typer.BadParameter("Choose one example.")
    chosen: Example | None = "paper" if example else "business" if business_example else None
    lists = {"periods": periods, "suppliers": suppliers, "products": products}
    size = {field: _count_or_names(text) for field, text in lists.items() if text is not None}
    content = chosen_template(chosen, {**size, "levels": levels}, starter)
    if file.suffix.lower() == ".xlsm":
        from xlsolver.excel.building import add_buttons

        content = add_buttons(content)
    write_file(file, content)
    say(f"Made {file}. Its first sheet says what to do.")


def import_files(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook. It is made if absent.")],
    lists: Annotated[list[Path], typer.Argument(metavar="LIST...", help="CSV files, or other workbooks.")],
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="The one table, where the files have other names."),
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Which sheet of a workbook.")
    ] = None,
    supplier: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Whose file it is. Give one for each file.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADER=MEANING",
            help='Such as "Netto=Unit price", "B=Product" or "Cost=ignore". The workbook remembers it.',
        ),
    ] = None,
    no_header: Annotated[bool, typer.Option("--no-header", help="The first row is data.")] = False,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="A point or a comma, where the file leaves it open.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace the table, or with --supplier or --add that one list.")
    ] = False,
    add: Annotated[bool, typer.Option("--add", help="Keep the rows that the table has.")] = False,
    round: Annotated[
        int | None, typer.Option(metavar="N", min=2, help="These are a bidder's prices in this later round.")
    ] = None,
) -> None:
    """Bring price lists and other tables into a workbook."""
    from xlsolver.workbook import importing

    if wrong := [pair for pair in column or () if "=" not in pair]:
        raise typer.BadParameter(f'Write it as "{wrong[0]}=MEANING".', param_hint="--column")
    columns = {
        header.strip(): word.strip() for header, _, word in (one.rpartition("=") for one in column or ())
    }
    # The shells of Windows leave a pattern such as *.csv to the program.
    paths = [
        path for one in lists for path in ("*" in one.name and sorted(one.parent.glob(one.name))) or [one]
    ]
    one_table, one_sheet = _only(table, "--table"), _only(sheet, "--sheet")
    request = importing.Request(
        paths,
        one_table,
        one_sheet,
        supplier or (),
        columns,
        not no_header,
        encoding,
        decimal,
        replace,
        add,
        round,
    )
    saved_to, tables, warnings = importing.import_into(file, request)
    warn(warnings)
    say(f"Imported {', '.join(tables)} into {saved_to}")


def _only(given: list[str] | None, option: str) -> str | None:
    """The last would otherwise hold for all the files, unnoticed."""
    if given and len(set(given)) > 1:
        raise typer.BadParameter("It holds for all the files. Run one import for each.", param_hint=option)
    return given[0] if given else None


def add(
    file: Workbook,
    tables: Annotated[
        list[str] | None,
        typer.Argument(metavar="TABLE...", help="Such as Transport. With none, they are listed."),
    ] = None,
) -> None:
    """Add a sheet for a table that the workbook does not have yet."""
    from xlsolver.workbook.template.adding import add_tables

    saved = add_tables(file, tables or ())
    say(saved.warning or f"Added {', '.join(tables or ())} to {saved.path}")


def check(
    file: Workbook,
    site: Site = None,
    json: Annotated[
        bool, typer.Option("--json", help="Print the questions and messages on standard output.")
    ] = False,
) -> None:
    """Read the tables and list any problems and questions. The file is not changed."""
    from xlsolver.workbook.reading import read_file

    inputs = read_file(file, {"site": site})
    problem = inputs.task.problem
    parts = {
        "period": problem.periods,
        "supplier": problem.suppliers,
        "product": problem.products,
        "offer": problem.offers,
    }
    say(*as_read_lines(inputs.as_read))
    warn(inputs.warnings)
    say(*question_lines(inputs.questions, file))
    say(f"Tables with values: {', '.join(inputs.tables)}.")
    say(f"{file} is ready to solve: {', '.join(counted(len(part), noun) for noun, part in parts.items())}.")
    if json:
        from xlsolver.cli.exports import as_json, ranked

        status = "provisional" if inputs.questions else "ready"
        print(as_json({"status": status, **ranked(inputs.warnings, inputs.questions)}), flush=True)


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
