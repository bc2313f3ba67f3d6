"""Ranges in A1 style."""

from openpyxl.utils.cell import range_boundaries

from xlsolver.workbook.cells import LAST_COLUMN, LAST_ROW, Area


def area_at(sheet: str, address: str) -> Area | None:
    """From "A1:C9", "$A:$C" or "1:9". None for anything else."""
    try:
        left, top, right, bottom = range_boundaries(address)
    except ValueError:
        return None
    return Area(sheet, top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN)
