"""From cells to the task that a buyer sets: one way, whatever holds the cells.

Each stage imports only those above it:

    words/      the wordings that are known, as data
    values/     what one cell says
    sources/    the cells of a file or of DataFrames
    finding/    where each table is
    detection/  what each column holds: all guessing, given as a `layout` and as questions
    tables/     that layout followed strictly: parsed values, resolved keys, and which row wins
    restating/  those rows in the home currency, the product's own unit and the plan's periods
    terms/      from the tables to a Problem
    task/       what the buyer asks beside the plan
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlsolver.workbook.reading.assembly import read_cells
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.reading.sources.xlsx import open_workbook

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Inputs", "read_cells", "read_file", "read_frames"]


def read_file(path: str | PathLike[str], overrides: Mapping[str, Any] | None = None) -> Inputs:
    """An .xlsx or .xlsm file, which is only read."""
    with open_workbook(Path(path)) as source:
        return read_cells(source, overrides)


def read_frames(frames: "Mapping[str, DataFrame]", overrides: Mapping[str, Any] | None = None) -> Inputs:
    """DataFrames by table name. Messages name cells as if each were a sheet with its header in row 1."""
    # pandas takes half a second to import, which reading a file should not pay.
    from xlsolver.workbook.reading.sources.frames import frame_cells

    return read_cells(frame_cells(frames), overrides)
