"""The public functions that put tables into a workbook."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from xlsolver.workbook import importing
from xlsolver.workbook.template import adding

FilePath = str | PathLike[str]


def import_files(
    workbook: FilePath,
    files: FilePath | Sequence[FilePath],
    *,
    table: str | None = None,
    sheet: str | None = None,
    supplier: str | Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    header: bool = True,
    encoding: str | None = None,
    decimal: str | None = None,
    replace: bool = False,
    add: bool = False,
    round: int | None = None,
) -> tuple[str, ...]:
    """Bring CSV files or sheets of other workbooks into a workbook, made if absent. Returns the warnings.

    `supplier` names those of files that name none. `columns` says what to read headers as.
    Raises `InputError`, with nothing written.
    """
    paths = [Path(one) for one in ([files] if isinstance(files, str | PathLike) else files)]
    suppliers = [supplier] if isinstance(supplier, str) else supplier
    request = importing.Request(
        paths, table, sheet, suppliers, columns or {}, header, encoding, decimal, replace, add, round
    )
    return tuple(map(str, importing.import_into(Path(workbook), request).warnings))


def add_tables(workbook: FilePath, *tables: str) -> Path:
    """Give a workbook an empty sheet for each of these tables. Returns where it was saved."""
    return adding.add_tables(Path(workbook), tables).path
