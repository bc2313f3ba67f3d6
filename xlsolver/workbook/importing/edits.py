"""What the buyer has done to an imported list since it came in, and what of that goes on to the next one."""

import hashlib
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import Protocol, runtime_checkable

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells, Grid, Place, Value, column_letters
from xlsolver.workbook.errors import Message
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.reading.values.addresses import area_at
from xlsolver.workbook.reading.values.names import loose_key, quoted, text_of, word_key
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.supply import FROM_QUANTITY

_ROWS_SEARCHED, _MOST_NAMED = 50, 6
_MOST_HEADERS = 46
"""Excel holds a text in a name to 255 letters."""

Identity = tuple[str, ...]


@runtime_checkable
class _HasFormulas(Protocol):
    def formula_columns(self, sheet: str) -> Collection[int]: ...


def record_of(export: Export, own_headers: Iterable[str]) -> str:
    """Kept in the workbook: a checksum of the sheet's values, and one of each header that the file had."""
    codes = sorted(set(map(_code, own_headers)))
    return " ".join([_digest(export.grid), *(codes if len(codes) <= _MOST_HEADERS else [])])


class EarlierList:
    """An imported sheet that is about to give way. Those of older releases have no record."""

    def __init__(self, source: Cells, key: str, sheet: str) -> None:
        self._source, self.sheet, self._grid = source, sheet, source.values(Area(sheet))
        self._formulas = source.formula_columns(sheet) if isinstance(source, _HasFormulas) else ()
        digest, *self._codes = ownership.record_with(key, source.defined_names()).split() or [""]
        self.is_edited = bool(self._formulas) or (digest != _digest(self._grid) if digest else None)
        """None where that cannot be told."""

    def carry_over(
        self, export: Export | None, own_headers: Collection[str], is_alone: bool
    ) -> list[Message]:
        """Puts the buyer's own columns on the right of the export. Says what was carried, and what is lost.

        Unless it `is_alone`, the export takes the place of several lists.
        """
        of_the_file = set(map(_code, own_headers))
        top = self._header_row({*self._codes, *of_the_file})
        headers = {column: text_of(value) for column, value in self._grid.get(top, {}).items()}
        rows = {row: cells for row, cells in self._grid.items() if row > top}
        keys = _shared_keys(export, headers, is_alone) if export else []
        # A header that the buyer changed would pass for a column of theirs, and bring the old prices along.
        can_tell = bool(self._codes) and set(self._codes) <= set(map(_code, headers.values()))
        messages, width = [], self._imported_width()
        for column in sorted({column for cells in rows.values() for column in cells}):
            header = headers.get(column, "")
            if _code(header) in (self._codes or of_the_file) if header else column <= width:
                continue
            if not header:
                why_lost = "it has no header"
            elif _code(header) in of_the_file:
                why_lost = "the file now has a column of that name"
            elif not (can_tell or column > width):
                why_lost = "it may have been the file's own"
            elif column in self._formulas:
                why_lost = "it holds formulas, whose results may be out of date"
            elif not (export and keys):
                why_lost = "no column of products is on both lists"
            else:
                messages.append(self._carry(export, column, header, rows, keys))
                continue
            name = quoted(header) if header else column_letters(column)
            cause = f"The column {name} of the earlier list was not carried over, since {why_lost}."
            messages.append(Message(cause, "Add it again if you need it.", self.sheet))
        return messages

    def _carry(
        self, export: Export, column: int, header: str, rows: Grid, keys: Sequence[Mapping[int, int]]
    ) -> Message:
        """A row takes the value on which the earlier rows agree that share the most of its keys."""
        groups: list[dict[Identity, list[int]]] = [defaultdict(list) for _ in keys]
        for row, cells in rows.items():
            for group, columns in zip(groups, keys, strict=True):
                group[_identity(cells, columns.keys())].append(row)
        target = next((at for at, text in export.headers.items() if text == header), export.width + 1)
        export.grid[export.header_row][target] = header
        left_behind = {row for row, cells in rows.items() if column in cells}
        for row, cells in export.grid.items():
            if row <= export.header_row or not set(keys[-1].values()) <= cells.keys():
                continue
            fits = (one.get(_identity(cells, by.values())) for one, by in zip(groups, keys, strict=True))
            alike = next(filter(None, fits), [])
            if (
                len(values := {rows[one].get(column) for one in alike}) == 1
                and (one := values.pop()) is not None
            ):
                cells[target] = one
                export.formats[row, target] = self._source.number_format(Place(self.sheet, alike[0], column))
                left_behind.difference_update(alike)
        cause = f"Your column {quoted(header)} was carried over to the new list, by product."
        if not left_behind:
            return Message(cause, "Check that it still holds.", self.sheet)
        product = next(iter(keys[-1]))
        names = list(
            dict.fromkeys(text_of(rows[row].get(product, f"row {row}")) for row in sorted(left_behind))
        )
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        lost = f"It is lost for {', '.join(names[:_MOST_NAMED])}{more}, which no new row matches."
        return Message(f"{cause} {lost}", "Check that it still holds.", self.sheet)

    def _header_row(self, known: Collection[str]) -> int:
        """Found by its texts, since the buyer may have added rows above it."""
        first_rows = dict(islice(sorted(self._grid.items()), _ROWS_SEARCHED))
        counts = {
            row: sum(_code(text_of(one)) in known for one in cells.values())
            for row, cells in first_rows.items()
        }
        return max(counts, key=counts.__getitem__, default=1)

    def _imported_width(self) -> int:
        """The table's name does not grow with what is typed beside it."""
        names = (
            one for one in self._source.defined_names() if one.scope is None and not ownership.is_marker(one)
        )
        ours = (one.refers_to for one in names if ownership.sheet_of(one.refers_to) == self.sheet)
        areas = (area_at(self.sheet, reference.rpartition("!")[2]) for reference in ours)
        return max((area.right for area in areas if area and area.top == area.left == 1), default=0)


def _shared_keys(export: Export, earlier: Mapping[int, str], is_alone: bool) -> list[dict[int, int]]:
    """From the earlier list's columns to the export's: those that tell a row, then a product."""
    places = {word_key(header): column for column, header in earlier.items()}
    shared = {
        seen.read_as: (places[key], seen.column)
        for seen in reversed(export.survey().columns)
        if (key := word_key(export.headers.get(seen.column, ""))) in places
    }
    product = shared.get(PRODUCT.name) or shared.get(ARTICLE.name)
    if not product or not (is_alone or SUPPLIER.name in shared):
        return []
    coarse = dict([product, *(shared[name] for name in (SUPPLIER.name,) if name in shared)])
    finer = (PERIOD.name, ARTICLE.name, FROM_QUANTITY.name)
    return [coarse | dict(shared[name] for name in finer if name in shared), coarse]


def _identity(cells: Mapping[int, Value], columns: Iterable[int]) -> Identity:
    return tuple(loose_key(cells.get(column, "")) for column in columns)


def _code(header: str) -> str:
    return f"{zlib.crc32(word_key(header).encode(errors='replace')) & 0xFFFF:04x}"


def _digest(grid: Grid) -> str:
    """A program that saves the workbook may round a number to 15 digits."""
    cells = sorted(
        (row, column, f"{value:.12g}" if isinstance(value, float) else text_of(value).strip())
        for row, values in grid.items()
        for column, value in values.items()
    )
    return hashlib.sha256(ascii(cells).encode()).hexdigest()[:12]
