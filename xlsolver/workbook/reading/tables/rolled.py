"""The rows of the sheet that Next period wrote."""

from collections.abc import Callable, Iterator, Sequence

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells, Place
from xlsolver.workbook.reading.finding.locating import Block, Locator
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import name_key, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import PERIOD, SETTING
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.rolled import HORIZON, HORIZON_ROWS, NO_LINES, ROLLED_TABLES, SEEN, SHEET
from xlsolver.workbook.schema.settings import PERIOD_LENGTH

_ROLL_AGAIN = "Undo the change, or make this workbook again from the one before."


class Rolled:
    """Keys are still as typed. False for a workbook that was never rolled."""

    def __init__(self, source: Cells, parse: Callable[[Cell, Column], Cell], log: Log) -> None:
        self._parse, self._log = parse, log
        self.rows: dict[Table, list[Row]] = {table: [] for table in ROLLED_TABLES}
        self.ranges: dict[str, Area] = {}
        self.horizon: dict[Column, Cell] = {}
        self._columns: dict[tuple[Table, Key | Column], int] = {}
        names = {name.name.lower(): name.refers_to for name in source.defined_names() if name.scope is None}
        kept = [table for table in ROLLED_TABLES if "#REF!" not in names.get(table.name, "#REF!")]
        kept = [table for table in kept if ownership.sheet_of(names[table.name]) in source.sheets()]
        if HORIZON in kept:
            self._read(Locator(source, kept, log), kept)
        elif HORIZON.name in names:
            cause = (
                f'The sheet "{SHEET}" or its periods were deleted, so the plan starts where your tables do.'
            )
            log.warn(None, cause, "Unless that is meant, make this workbook again from the one before.")

    def __bool__(self) -> bool:
        return bool(self.horizon)

    def seen(self, table: Table) -> str | None:
        """A table's digest at the roll: empty if it had no lines, and None if none was kept."""
        label = name_key(SEEN.format(table.name))
        cells = (row.keys[PERIOD] for row in self.rows[HORIZON] if name_key(row.keys[SETTING].value) == label)
        return next((text_of(cell.value).removeprefix(NO_LINES) for cell in cells), None)

    def place(self, table: Table, column: Column, row: Row) -> Place:
        """Of a cell that may be blank."""
        return row.place._replace(column=self._columns[table, column])

    def _read(self, locator: Locator, tables: Sequence[Table]) -> None:
        for table in tables:
            for block in locator.blocks(table):
                self.ranges[f"{SHEET} ({block.area.address})"] = block.area
                self.rows[table] += self._rows(table, block)
        given = {name_key(row.keys[SETTING].value): row.keys[PERIOD] for row in self.rows[HORIZON]}
        for setting in HORIZON_ROWS:
            if name_key(setting.name) not in given:
                self._log.give_up(None, f'The sheet "{SHEET}" lacks its {setting.name}.', _ROLL_AGAIN)
            self.horizon[setting] = given[name_key(setting.name)]
        if length := given.get(name_key(PERIOD_LENGTH.name)):
            self.horizon[PERIOD_LENGTH] = self._parse(length, PERIOD_LENGTH)

    def _rows(self, table: Table, block: Block) -> Iterator[Row]:
        parts = {name_key(part.name): part for part in table.parts}
        header = block.grid.get(block.area.top, {})
        columns = {at: parts[name_key(text)] for at, text in header.items() if name_key(text) in parts}
        self._columns |= {(table, part): at for at, part in columns.items()}
        if missing := [part.name for part in table.parts if part not in columns.values()]:
            self._log.refuse(block.area.corner, f"The column {missing[0]} is missing.", _ROLL_AGAIN)
            return
        for number, line in block.grid.items():
            if number == block.area.top:
                continue
            row = Row({}, {})
            for at, part in columns.items():
                cell = Cell(line.get(at), Place(block.area.sheet, number, at))
                if isinstance(part, Key):
                    row.keys[part] = cell
                elif at in line:
                    row.values[part] = self._parse(cell, part)
            blank = [(key, cell.place) for key, cell in row.keys.items() if cell.value is None]
            if blank and row.values:
                key, place = blank[0]
                self._log.refuse(place, f"The {key.name} is blank.", "Type it, or clear the row.")
            elif not blank and not row.is_damaged:
                yield row
