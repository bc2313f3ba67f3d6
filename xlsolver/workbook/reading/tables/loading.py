"""One table, from its name to rows with parsed values. It follows the layout that it is given."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Generic, Protocol, TypeVar

from xlsolver.workbook.cells import Area, Cells, Value
from xlsolver.workbook.reading.finding.locating import Block, Locator
from xlsolver.workbook.reading.layout import TableLayout
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.listing import tiered_tables
from xlsolver.workbook.reading.tables.parser import Parser
from xlsolver.workbook.reading.tables.rows import Row, read_rows
from xlsolver.workbook.reading.values.names import Names, name_key, quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER, TIERS_OF
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.planning import COLUMNS
from xlsolver.workbook.schema.quoting import ACTIVE
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS, UNIT_PRICE


class Detects(Protocol):
    def follow(self, rows: Iterable[Mapping[Column, Cell]]) -> Sequence[object]:
        """Takes the rows of the table Columns, and gives those that say something."""

    def layout(self, block: Block, table: Table) -> tuple[Block, TableLayout | None]: ...


_Detector_co = TypeVar("_Detector_co", bound=Detects, covariant=True)


class Loader(Generic[_Detector_co]):
    def __init__(
        self,
        source: Cells,
        log: Log,
        detector: Callable[[Locator, Mapping[Key, Names], Log], _Detector_co],
        unneeded: Collection[str] = (),
    ) -> None:
        """`unneeded` has the `name_key` of the products whose rows are not to be read."""
        self.source, self.log, self._make_detector, self._unneeded = source, log, detector, unneeded
        self.names: dict[Key, Names] = defaultdict(Names, {TIERS_OF: tiered_tables()})
        self.number_format = source.number_format
        self._parser = Parser(source.number_format, log)
        self.parse = self._parser.parse
        self.filled: dict[Table, set[Column]] = defaultdict(set)
        """The columns that have any value."""
        self.layouts: dict[Table, list[TableLayout]] = defaultdict(list)
        """Of each of a table's parts."""
        self.second_names: dict[Key, list[tuple[Value, Value]]] = defaultdict(list)
        """Each after the first name that it stands beside."""
        self.uncounted: dict[Table, list[Row]] = defaultdict(list)
        """The lines that do not count, such as closed orders. Their cells are still as typed."""
        self.locator = Locator(source, TABLES, log)
        self.detector = detector(self.locator, self.names, log)
        self.ranges: dict[str, Area] = {}
        self.unreadable: set[Table] = set(self.locator.broken)
        """Tables of which some rows were refused, so that nothing can be said of what they lack."""

    def load(self, table: Table) -> list[Row]:
        parts = [part for block in self.locator.blocks(table) if (part := self._part(block, table))]
        for block, layout, rows in parts:
            if table is PRICES and len(parts) > 1 and not any(SUPPLIER in row.keys for row in rows):
                self._ask_whose(block, layout, rows)
            self.filled[table].update(self._parser.parse_rows(rows, layout))
        return [row for _, _, rows in parts for row in rows]

    def on_trial(self, table: Table) -> list[Row]:
        """With nothing said of its faults: a sheet of that name may be no input."""
        if not self.locator.blocks(table):
            return []
        loader = Loader(self.source, self.log.aside(), self._make_detector)
        loader.names.update(self.names)
        loader.detector.follow(row.values for row in loader.load(COLUMNS))
        return loader.load(table)

    def _part(self, block: Block, table: Table) -> tuple[Block, TableLayout, list[Row]] | None:
        name = table.name if table.name not in self.ranges else f"{table.name} ({block.area})"
        self.ranges[name] = block.area
        if not block.grid:
            return None
        block, layout = self.detector.layout(block, table)
        self.layouts[table] += filter(None, [layout])
        if layout is None or not layout.usable:
            self.unreadable.update([table] * (not table.common_name))
            return None
        self.ranges[name] = block.area
        rows, uncounted = read_rows(block.area, layout, self.log)
        self.uncounted[table] += uncounted
        if any(row.values for row in rows):
            self._record_columns(layout)
        for column, key in layout.second_names.items():
            first = next(at for at, one in layout.keys.items() if one is key)
            lines = (line for line in layout.lines.values() if first in line and column in line)
            self.second_names[key] += dict.fromkeys((line[first], line[column]) for line in lines)
        self._apply_captions(layout, rows)
        if self._unneeded:
            unneeded = {row for row in rows if PRODUCT in row.keys and self._is_unneeded(row.keys[PRODUCT])}
            rows, uncounted = (
                [row for row in rows if row not in unneeded],
                [*uncounted, *(row for row in rows if row in unneeded)],
            )
        rows += _names_only(table, uncounted, rows)
        return (block, layout, rows) if rows else None

    def _is_unneeded(self, product: Cell) -> bool:
        return product.value is not None and name_key(product.value) in self._unneeded

    def _record_columns(self, layout: TableLayout) -> None:
        filled = set().union(*layout.lines.values())
        for one in layout.columns:
            place = layout.place_of(one.column)
            if one.read_as:
                self.log.record("column", layout.table.name, place, one.header, one.read_as)
            elif one.column in filled:
                self.log.record("left out", layout.table.name, place, f'Column "{one.header}"', one.why_not)

    def _apply_captions(self, layout: TableLayout, rows: list[Row]) -> None:
        for part, cell in layout.captions.items():
            meaning = f"{part.name}, for every row"
            self.log.record("column", layout.table.name, cell.place, text_of(cell.value), meaning)
            for row in (row for row in rows if row.values):
                if isinstance(part, Key):
                    row.keys.setdefault(part, cell)
                else:
                    row.values.setdefault(part, cell)

    def _ask_whose(self, block: Block, layout: TableLayout, rows: list[Row]) -> None:
        """Among several lists, one with no supplier would count as every supplier's."""
        corner, about = block.area.corner, (PRICES.name, block.part, "whose")
        options = list(dict.fromkeys([corner.sheet, *self.names[SUPPLIER].spelled]))
        text = f"Whose prices are those on {quoted(corner.sheet)}? To give a new name, add a column Supplier."
        name = self.log.ask(
            about, PRICES.name, [corner], text, options, products=layout.products_on(layout.lines)
        )
        if not self.log.answer_to(about):
            cause = f'This part of Prices names no supplier, so it is read as the offer of "{corner.sheet}".'
            self.log.warn(corner, cause, "Give it a column Supplier.")
        for row in rows:
            row.keys[SUPPLIER] = Cell(name, corner)


def _names_only(table: Table, uncounted: Sequence[Row], counted: Sequence[Row]) -> list[Row]:
    """A supplier or a product stays known though its lines do not count, so that other tables may name it."""
    key = SUPPLIER if table is SUPPLIERS else PRODUCT
    if table not in (PRICES, PRODUCTS, SUPPLIERS) or not uncounted:
        return []
    named = {row.keys[key].value for row in counted if key in row.keys}
    rows = {
        row.keys[key].value: row for row in uncounted if key in row.keys and row.keys[key].value not in named
    }
    kept = []
    for row in (row for name, row in rows.items() if name is not None):
        place, keys = (
            row.keys[key].place,
            {
                one: cell
                for one, cell in row.keys.items()
                if one in (SUPPLIER, PRODUCT) and cell.value is not None
            },
        )
        values = {UNIT_PRICE: Cell(0.0, row.place)} if table is PRICES else {}
        kept.append(Row(keys, values | ({} if table is PRODUCTS else {ACTIVE: Cell(False, place)})))
    return kept
