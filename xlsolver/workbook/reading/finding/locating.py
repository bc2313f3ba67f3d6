"""Finds each table by its name, and takes in the cells that were typed against its edges."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import LAST_COLUMN, LAST_ROW, Area, Cells, DefinedName, Grid, Place, Value
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.values.addresses import area_at
from xlsolver.workbook.reading.values.names import is_all, loose_key, nearest, text_of
from xlsolver.workbook.schema import TERMS
from xlsolver.workbook.schema.matching import MATCHES
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.planning import COLUMNS
from xlsolver.workbook.schema.sites import SITES

_REFERENCE = re.compile(r"(?:'((?:[^']|'')+)'|([^'!(),\[\]]+))!([$A-Z\d]+(?::[$A-Z\d]+)?)", re.IGNORECASE)
_ROWS_AT_ONCE = 200
_STRAY_ROWS = 3
_HEADER_ROWS = 2
_MOST_SPARE = 1_000


@dataclass(frozen=True)
class Block:
    """A table's cells. Each cell of a merged area holds that area's value."""

    area: Area
    """With the blank rows and columns that its name keeps for it."""
    grid: Grid
    is_named: bool = False
    part: str = ""
    """What tells it from the table's other parts, next month too."""


class Locator:
    def __init__(self, source: Cells, tables: Sequence[Table], log: Log) -> None:
        self._source, self._log = source, log
        self._sheets, self._names = source.sheets(), source.defined_names()
        self._excel_tables = source.excel_tables()
        self._totals = source.totals_rows()
        self._areas: dict[Table, Area] = {}
        self._parts: dict[Table, dict[Area, str]] = {}
        self._blocks: dict[Table, list[Block]] = {}
        self.number_format = source.number_format
        self.broken: set[Table] = set()
        for table in tables:
            try:
                if area := next(filter(None, map(self._named_area, table.names)), None):
                    self._areas[table] = area
                start, parts = (
                    ownership.part_name(table.name, ""),
                    ownership.parts_of(table.name, self._names),
                )
                self._parts[table] = {self._area_of(one): one.name[len(start) :] for one in parts}
            except CellError as error:
                (log.warn if table.common_name else log.refuse)(None, error.cause, error.remedy)
                self.broken.add(table)
        self._spare_names = self._names_not_in_use(tables)

    def _names_not_in_use(self, tables: Sequence[Table]) -> list[str]:
        """Neither a table's nor a result's."""
        taken = {loose_key(name) for table in tables for name in table.names}
        used = {area.sheet for area in self._all_areas}
        used.update(ownership.our_sheets(self._sheets, self._names).values())
        names = [sheet for sheet in self._sheets if sheet not in used] + list(self._excel_tables)
        names += [name.name for name in self._names]
        ours = (*ownership.PUBLIC, ownership.PRIVATE)
        return [name for name in names if loose_key(name) not in taken and not name.startswith(ours)]

    @property
    def _all_areas(self) -> list[Area]:
        return [*self._areas.values(), *(area for areas in self._parts.values() for area in areas)]

    def near_miss(self, table: Table) -> str | None:
        """A name in the workbook that may have been meant for this table, such as "Holding costs"."""
        if table in (COLUMNS, MATCHES, SITES):
            return None
        terms = [name for name, (home, _) in TERMS.items() if home is table]
        names = (table.name, re.sub("y$", "ies", table.name), *terms)
        return next(filter(None, (nearest(name, self._spare_names, likeness=0.8) for name in names)), None)

    def blocks(self, table: Table) -> list[Block]:
        """The table's own range or sheet, and then its further parts."""
        if table not in self._blocks:
            self._blocks[table] = list(self._found(table))
        return self._blocks[table]

    def _found(self, table: Table) -> Iterator[Block]:
        if table in self.broken:
            return
        own, parts = self._areas.get(table), self._parts[table]
        sheets = (one for name in table.names for one in self._sheets if loose_key(one) == loose_key(name))
        sheet = next(sheets, None)
        if own is None and sheet:
            yield self._trimmed(Area(sheet), self._rest_of_sheet(sheet, [*self._all_areas, *self._totals]))
        for area in dict.fromkeys(filter(None, (own, *parts))):
            others = [*self._all_areas, *self._totals]
            others.remove(area)
            yield replace(
                self._trimmed(*self._grown(table, area, others)), is_named=True, part=parts.get(area, "")
            )

    def _trimmed(self, area: Area, grid: Grid) -> Block:
        last_row, last_column = max(grid, default=area.top), max(map(max, grid.values()), default=area.left)
        area = area._replace(
            bottom=area.bottom if area.bottom - last_row <= _MOST_SPARE else last_row,
            right=area.right if area.right - last_column <= _MOST_SPARE else last_column,
        )
        return self._block(area, grid)

    def _block(self, area: Area, grid: Grid) -> Block:
        if grid:
            _spread_merges(grid, self._source.merges(area))
        return Block(area, dict(sorted(grid.items())))

    def _rest_of_sheet(self, sheet: str, others: Sequence[Area]) -> Grid:
        """On a sheet that holds other tables, text alone is their titles and help."""
        grid = self._values(Area(sheet))
        guests = [other for other in others if other.sheet == sheet]
        for guest in guests:
            _clear(grid, guest)
        has_numbers = any(isinstance(value, float) for row in grid.values() for value in row.values())
        return grid if has_numbers or all(guest in self._totals for guest in guests) else {}

    def with_rows_above(self, block: Block) -> Block:
        """For a name that covers a table's data but not its header."""
        area = block.area._replace(top=max(block.area.top - _HEADER_ROWS, 1))
        return replace(self._block(area, self._values(area)), part=block.part)

    def _named_area(self, table_name: str) -> Area | None:
        key = loose_key(table_name)
        names = [name for name in self._names if loose_key(name.name) == key]
        # Copying a sheet gives the copy its own version of each name. The workbook's is the original.
        names = (
            [name for name in names if name.scope is None]
            or [name for name in names if loose_key(name.scope or "") == key]
            or names
        )
        areas = {self._area_of(name) for name in names}
        areas = areas or {area for name, area in self._excel_tables.items() if loose_key(name) == key}
        if len(areas) > 1:
            raise CellError(
                f"The name {table_name} stands for {' and '.join(sorted(map(str, areas)))}.",
                "Keep only one, in Formulas > Name Manager.",
            )
        return areas.pop() if areas else None

    def _area_of(self, name: DefinedName) -> Area:
        target = name.refers_to.strip().removeprefix("=")
        for table, area in self._excel_tables.items():
            if re.fullmatch(re.escape(table) + r"(\[(#All|#Data)?])?", target, re.IGNORECASE):
                return area
        if found := _REFERENCE.fullmatch(target):
            spelled = (found[2] or found[1].replace("''", "'")).casefold()
            sheet = next((one for one in self._sheets if one.casefold() == spelled), None)
            if sheet and (area_named := area_at(sheet, found[3])):
                return area_named
        raise CellError(
            f"The name {name.name} is broken: it refers to {target or 'nothing'}, not to one range here.",
            "Point it at the table's cells, in Formulas > Name Manager.",
        )

    def _values(self, area: Area) -> Grid:
        """Cells that hold only spaces are blank."""
        grid = self._source.values(area)
        blanks = set(filter(_is_blank, set().union(*map(dict.values, grid.values()))))
        for number, row in list(grid.items()) if blanks or not all(grid.values()) else ():
            for column in [column for column, value in row.items() if value in blanks]:
                del row[column]
            if not row:
                del grid[number]
        return grid

    def _free_values(self, strip: Area, others: Sequence[Area]) -> Grid:
        inside = strip.left >= 1 and strip.right <= LAST_COLUMN and strip.top <= strip.bottom
        return self._values(strip) if inside and not any(map(strip.overlaps, others)) else {}

    def _grown(self, table: Table, area: Area, others: Sequence[Area]) -> tuple[Area, Grid]:
        """Excel leaves rows and columns that are typed against a named range outside it."""
        grid = self._values(area)
        for other in others:
            # A whole-column name reaches over the tables below it.
            if other.overlaps(area) and (other.top > area.top or other.left > area.left):
                _clear(grid, other)
        others = [other for other in (*others, *self._excel_tables.values()) if not other.overlaps(area)]
        while beside := self._free_values(area._replace(left=area.right + 1, right=area.right + 1), others):
            area = area._replace(right=area.right + 1)
            _add(grid, beside)
        while beside := self._free_values(area._replace(left=area.left - 1, right=area.left - 1), others):
            area = area._replace(left=area.left - 1)
            _add(grid, beside)
        under = area._replace(top=area.bottom + 1, bottom=LAST_ROW)
        floor = min((other.top - 1 for other in others if other.overlaps(under)), default=LAST_ROW)
        while area.bottom < floor:
            strip = area._replace(top=area.bottom + 1, bottom=min(area.bottom + _ROWS_AT_ONCE, floor))
            below, bottom = self._values(strip), area.bottom
            while bottom + 1 in below:
                bottom += 1
                grid[bottom] = below[bottom]
            area = area._replace(bottom=bottom)
            if bottom < strip.bottom:
                self._warn_of_strays(table, area, below)
                break
        return area, grid

    def _warn_of_strays(self, table: Table, area: Area, below: Grid) -> None:
        for row in range(area.bottom + 2, area.bottom + 2 + _STRAY_ROWS):
            cells = below.get(row, {})
            if len(cells) > 1 and any(isinstance(value, float) for value in cells.values()):
                self._log.warn(
                    Place(area.sheet, row, min(cells)),
                    f"This row is not read: an empty row parts it from the table {table.name}.",
                    "If it belongs to the table, delete the empty row.",
                )
                return


def _is_blank(value: Value) -> bool:
    return isinstance(value, str) and not value[:1].isalnum() and not text_of(value)


def _add(grid: Grid, more: Grid) -> None:
    for number, row in more.items():
        grid.setdefault(number, {}).update(row)


def _clear(grid: Grid, area: Area) -> None:
    for number in [number for number in grid if area.top <= number <= area.bottom]:
        grid[number] = {c: value for c, value in grid[number].items() if not area.left <= c <= area.right}
        if not grid[number]:
            del grid[number]


def _spread_merges(grid: Grid, merges: Iterable[Area]) -> None:
    columns, bottom = sorted(set().union(*grid.values())), max(grid)
    for merge in merges:
        value = grid.get(merge.top, {}).get(merge.left)
        if value is None:
            continue
        # Text that runs across from the table's first column is a title or a remark.
        is_banner = merge.left == columns[0] and isinstance(value, str) and not is_all(value)
        spanned = [merge.left] if is_banner else [c for c in columns if merge.left <= c <= merge.right]
        for number in range(merge.top, min(merge.bottom, bottom) + 1):
            if number in grid:
                grid[number].update(dict.fromkeys(spanned, value))
