"""The values of .xls, .xlsb and .ods workbooks, for an import."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path

from xlsolver.workbook.cells import Area, Grid, Place, Value
from xlsolver.workbook.reading.sources.grids import PlainSheets, check_rows
from xlsolver.workbook.reading.sources.package import refuse

OTHER_FORMATS = (".xls", ".xlsb", ".ods")

_SIGNATURES = (b"PK", bytes.fromhex("d0cf"))


def other_workbook(path: Path) -> PlainSheets | None:
    """None for a file that is no workbook: some systems export text under the name .xls."""
    from python_calamine import CalamineError, CalamineWorkbook

    grids, merges = {}, []
    try:
        with path.open("rb") as file:
            if not file.read(2).startswith(_SIGNATURES):
                return None
            file.seek(0)
            book = CalamineWorkbook.from_filelike(file)
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            check_rows(sheet.height, Place(name, 1, 1))
            grids[name] = _grid(sheet.to_python(skip_empty_area=False))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                merges.append(Area(name, top + 1, left + 1, bottom + 1, right + 1))
    except OSError as error:
        refuse(f"{path.name} cannot be read: {error.strerror}.", "Check its name and folder.")
    except CalamineError as error:
        refuse(f"{path.name} cannot be read: {error}.", "Open it in Excel, and save it as .xlsx.")
    return PlainSheets(grids, merges)


def _grid(lines: Sequence[Sequence[object]]) -> Grid:
    rows = ({column: _value(item) for column, item in enumerate(line, 1) if item != ""} for line in lines)
    return {number: row for number, row in enumerate(rows, 1) if row}


def _value(item: object) -> Value:
    if isinstance(item, date):
        return datetime(item.year, item.month, item.day)
    if isinstance(item, bool):
        return item
    return float(item) if isinstance(item, int | float) else str(item)
