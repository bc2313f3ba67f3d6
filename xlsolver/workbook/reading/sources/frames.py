"""DataFrames as sheets."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from xlsolver.workbook.cells import Cells, Grid, Place, Value
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.sources.grids import PlainSheets, check_rows
from xlsolver.workbook.reading.values.names import did_you_mean, loose_key
from xlsolver.workbook.schema import TABLES


def frame_cells(frames: Mapping[str, pd.DataFrame]) -> Cells:
    tables = {loose_key(name): name for table in TABLES for name in table.names}
    tables[loose_key("Questions")] = "Questions"
    problems, seen = [], set()
    for name, frame in frames.items():
        if loose_key(name) not in tables:
            remedy = f"{did_you_mean(name, tables.values())}The tables are: {', '.join(tables.values())}."
            problems.append(Message(f'There is no table "{name}".', remedy))
        elif loose_key(name) in seen:
            problems.append(Message(f'The table "{name}" is given twice.', "Join the two."))
        elif not isinstance(frame, pd.DataFrame):
            problems.append(Message(f'"{name}" is a {type(frame).__name__}.', "Give a DataFrame."))
        seen.add(loose_key(name))
    if problems:
        raise InputError(problems)
    for name, frame in frames.items():
        check_rows(len(frame), Place(name, 1, 1))
    return PlainSheets({name: _grid(frame) for name, frame in frames.items()})


def _grid(frame: pd.DataFrame) -> Grid:
    """A named index gives columns, and two levels of column labels give two header rows."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    grid: Grid = {}
    lines: list[Any] = [*header, *frame.itertuples(index=False, name=None)]
    for number, line in enumerate(lines, 1):
        if row := {
            column: value for column, item in enumerate(line, 1) if (value := _value(item)) is not None
        }:
            grid[number] = row
    return grid


def _value(item: Any) -> Value | None:
    if isinstance(item, str):
        return item
    if pd.isna(item) is True:
        return None
    if isinstance(item, bool | np.bool_):
        return bool(item)
    if isinstance(item, Real | Decimal):
        return float(item)
    if isinstance(item, pd.Period):
        item = item.start_time
    if isinstance(item, date):
        return datetime(item.year, item.month, item.day)
    return str(item)
