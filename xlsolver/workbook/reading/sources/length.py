"""Refuses a sheet's table that is past the limit of rows, while none of its cells is kept."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from xlsolver.workbook.cells import Area, column_letters
from xlsolver.workbook.reading.sources.grids import MOST_TITLE_ROWS, check_rows, rows_above_data
from xlsolver.workbook.reading.sources.package import Package
from xlsolver.workbook.reading.sources.sheet_xml import Batch, UnusualError, filled_rows, matched, parsed

_TEXT_TYPES = ('t="s"', 't="str"', 't="inlineStr"')


def check_length(package: Package, part: str, area: Area) -> None:
    """Of the table in this area, with the rows typed right under it."""
    letters = {column_letters(column) for column in range(area.left, area.right + 1)}
    try:
        above = _rows_above(matched(package, part), area, letters)
        _count(filled_rows(package, part, letters), area, above)
    except UnusualError:
        above = _rows_above(parsed(package, part), area, letters)
        _count(_numbers(parsed(package, part), letters), area, above)


def _rows_above(batches: Iterable[Batch], area: Area, letters: Collection[str]) -> int:
    rows: dict[int, list[bool]] = defaultdict(list)
    for cells, _ in batches:
        for column, number, attributes, _, text in cells:
            if text and column in letters and int(number) >= area.top:
                rows[int(number)].append(not any(kind in attributes for kind in _TEXT_TYPES))
        if len(rows) > 2 * MOST_TITLE_ROWS:
            break
    return rows_above_data([*rows.values()])


def _numbers(batches: Iterable[Batch], letters: Collection[str]) -> Iterator[list[int]]:
    return (
        sorted({int(cell[1]) for cell in cells if cell[4] and cell[0] in letters}) for cells, _ in batches
    )


def _count(batches: Iterable[list[int]], area: Area, above: int) -> None:
    count, last = 0, area.top - 1
    for numbers in batches:
        for number in numbers:
            if number > area.bottom + 1 and number > last + 1:
                check_rows(count, area.corner, above)
                return
            count, last = count + (number >= area.top), number
        check_rows(count, area.corner, above)
