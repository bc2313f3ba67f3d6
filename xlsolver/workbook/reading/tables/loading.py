"""One table, from its name to rows with parsed values."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from xlsolver.workbook.cells import Area, Cells, Grid, Place, Value
from xlsolver.workbook.reading.finding.locating import Block, Locator
from xlsolver.workbook.reading.headers.bidders import makes_no_offer
from xlsolver.workbook.reading.headers.meanings import Header, read_header
from xlsolver.workbook.reading.headers.told import Told, with_headers_as_told
from xlsolver.workbook.reading.headers.unread import states_a_term, warn_of_term_in_text
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.listing import naming_cells
from xlsolver.workbook.reading.tables.parser import Parser
from xlsolver.workbook.reading.tables.rows import Row, read_rows
from xlsolver.workbook.reading.tables.totals import data_lines
from xlsolver.workbook.reading.values.dates import settled_dates
from xlsolver.workbook.reading.values.names import Names, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.analyses import DATE
from xlsolver.workbook.schema.keys import PERIOD, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind, Table
from xlsolver.workbook.schema.supply import PRICES


class Loader:
    def __init__(self, source: Cells, names: Mapping[Key, Names], log: Log) -> None:
        self._names, self._log = names, log
        self.number_format = source.number_format
        self._parser = Parser(source.number_format, log)
        self.parse = self._parser.parse
        self.told: Sequence[Told] = ()
        self.filled: dict[Table, set[Column]] = defaultdict(set)
        """The columns that have any value."""
        self.headers: dict[Table, list[tuple[str, Header]]] = defaultdict(list)
        """Of each of a table's parts, with its sheet."""
        self.second_names: dict[Key, list[tuple[Value, Value]]] = defaultdict(list)
        """Each after the first name that it stands beside."""
        self.locator = Locator(source, TABLES, log)
        self.ranges: dict[str, Area] = {}
        self.unreadable: set[Table] = set(self.locator.broken)
        """Tables of which some rows were refused, so that nothing can be said of what they lack."""

    def load(self, table: Table) -> list[Row]:
        parts = [
            (block, rows) for block in self.locator.blocks(table) if (rows := self._rows_of(block, table))
        ]
        for block, rows in parts:
            if table is PRICES and len(parts) > 1 and not any(SUPPLIER in row.keys for row in rows):
                self._name_after_sheet(block, rows)
            self.filled[table].update(self._parser.parse_rows(rows))
        return [row for _, rows in parts for row in rows]

    def _rows_of(self, block: Block, table: Table) -> list[Row]:
        name = table.name if table.name not in self.ranges else f"{table.name} ({block.area})"
        self.ranges[name] = block.area
        if not block.grid:
            return []
        block, header = self._with_header(block, table)
        if header is None or not header.usable:
            return []
        self.ranges[name], sheet = block.area, block.area.sheet
        lines = data_lines(header, block.grid[header.bottom], table, sheet, self._names, self._log)
        self._settle_dates(lines, header, table, sheet)
        rows = read_rows(block.area, lines, table, header, self._log)
        if any(row.values for row in rows):
            self._record_columns(table, header, sheet)
        for column, key in header.second_names.items():
            first = next(at for at, one in header.keys.items() if one is key)
            pairs = (
                (line[first], line[column]) for line in lines.values() if first in line and column in line
            )
            self.second_names[key] += dict.fromkeys(pairs)
        if table is PRICES:
            rows = self._without_estimates(rows)
            self._apply_captions(header, rows)
            for number, line in lines.items():
                if len(line) == 1 and states_a_term(text := next(iter(line.values()))):
                    warn_of_term_in_text(self._log, Place(sheet, number, min(line)), text)
        return rows

    def _with_header(self, block: Block, table: Table) -> tuple[Block, Header | None]:
        log = Log() if table.common_name else self._log
        for attempt in self._attempts(block):
            told = with_headers_as_told(attempt, table, self.told)
            if header := read_header(told, table, self._names, log):
                block = told
                self.headers[table].append((block.area.sheet, header))
                break
        else:
            headers = ", ".join(part.name for part in table.parts[: len(table.keys) + 3])
            remedy = (
                f"Head its columns with: {headers}. Or say in the table Columns what to read each as."
                " If it is not meant as an input, give it another name."
            )
            first = next(iter(block.grid))
            place = Place(block.area.sheet, first, min(block.grid[first]))
            log.refuse(place, f"The table {table.name} has no header row.", remedy)
        if table.common_name:
            self._log.warn_of_all(log)
        elif header is None or not header.usable:
            self.unreadable.add(table)
        return block, header

    def _attempts(self, block: Block) -> Iterator[Block]:
        yield block
        if block.is_named:
            yield self.locator.with_rows_above(block)

    def _settle_dates(self, lines: Grid, header: Header, table: Table, sheet: str) -> None:
        """All dates of one part are taken to be written in the same order."""
        columns = [column for column, key in header.keys.items() if key is PERIOD]
        columns += [
            c
            for c, slot in header.slots.items()
            if slot.column and (slot.column.kind is Kind.DATE or slot.column is DATE)
        ]
        across = [group.members for group in header.groups if PERIOD in group.members]
        values = [line[column] for line in lines.values() for column in columns if column in line]
        settled, first = settled_dates(
            [*values, *(one[PERIOD].value for one in across)], header.first_in_dates
        )
        for number, line in lines.items() if settled else ():
            for column in columns:
                if isinstance(text := line.get(column), str) and text in settled:
                    line[column] = settled[text]
                    self._log.record(
                        "conversion",
                        table.name,
                        Place(sheet, number, column),
                        "Dates as text",
                        f"{first} first",
                    )
        for members in across:
            members[PERIOD] = members[PERIOD]._replace(
                value=settled.get(members[PERIOD].value, members[PERIOD].value)
            )

    def _record_columns(self, table: Table, header: Header, sheet: str) -> None:
        for one in header.seen:
            place = Place(sheet, max(header.bottom, 1), one.column)
            if one.read_as:
                self._log.record("column", table.name, place, one.header, one.read_as)
            elif any(one.column in line for line in header.lines.values()):
                self._log.record("left out", table.name, place, f'Column "{one.header}"', one.why_not)

    def _without_estimates(self, rows: list[Row]) -> list[Row]:
        """A tabulation may list the buyer's own estimate as one more bidder."""
        for name, place, _ in naming_cells(rows, SUPPLIER):
            if not makes_no_offer(name) or self._names[SUPPLIER].find(name) is not None:
                continue
            cause = f"{quoted(name)} is not taken for a supplier, so its figures are no offers."
            self._log.warn(place, cause, "List it in Suppliers if it is one.")
            cells = {row: cell for row in rows if (cell := row.keys.get(SUPPLIER)) and cell.value == name}
            for cell in cells.values():
                self._log.record(
                    "left out", PRICES.name, cell.place, f"Rows of {quoted(name)}", "no supplier"
                )
            rows = [row for row in rows if row not in cells]
        return rows

    def _apply_captions(self, header: Header, rows: list[Row]) -> None:
        for part, cell in header.captions.items():
            self._log.record(
                "column", PRICES.name, cell.place, text_of(cell.value), f"{part.name}, for every row"
            )
            for row in (row for row in rows if row.values):
                if isinstance(part, Key):
                    row.keys.setdefault(part, cell)
                else:
                    row.values.setdefault(part, cell)

    def _name_after_sheet(self, block: Block, rows: list[Row]) -> None:
        """Among several lists, one with no supplier would count as every supplier's."""
        corner = block.area.corner
        cause = f'This part of Prices names no supplier, so it is read as the offer of "{corner.sheet}".'
        self._log.warn(corner, cause, "Give it a column Supplier.")
        for row in rows:
            row.keys[SUPPLIER] = Cell(corner.sheet, corner)
