"""How the tables were understood, as `check` prints it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlsolver.workbook.reading.log import Taken

_MOST_COLUMNS, _MOST_LINES = 40, 30


def as_read_lines(as_read: Sequence["Taken"]) -> Iterator[str]:
    yield "As read:"
    for table in dict.fromkeys(one.table for one in as_read):
        columns = [one for one in as_read if one.table == table and one.step == "column"]
        others = [one for one in as_read if one.table == table and one.step != "column"]
        words = [
            one.found if one.found == one.meaning else f'"{one.found}" as {one.meaning}' for one in columns
        ]
        yield f"  {table}: {'; '.join(words[:_MOST_COLUMNS])}{_more(len(words) - _MOST_COLUMNS)}"
        for one in others[:_MOST_LINES]:
            verb = "Left out" if one.step == "left out" else "Converted"
            yield f"    {verb}: {one.found}: {one.meaning} ({one.cells})"
        if len(others) > _MOST_LINES:
            yield f"   {_more(len(others) - _MOST_LINES)}"


def _more(count: int) -> str:
    return f" and {count:,} more" if count > 0 else ""
