"""A table's cells as rows of long form, whichever form they were typed in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from xlsolver.problem.terms import AS_OURS, Quoted
from xlsolver.workbook.cells import Area, Place, Value
from xlsolver.workbook.reading.layout import Group, Slot, TableLayout
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.values.names import did_you_mean, quoted
from xlsolver.workbook.reading.values.parsing import Cell, halves_of, says_nothing
from xlsolver.workbook.reading.values.periods import EVERY_PERIOD
from xlsolver.workbook.schema.keys import PARAMETER, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.limits import MOST_ROWS
from xlsolver.workbook.schema.matching import DESCRIPTION
from xlsolver.workbook.schema.needs import MEMBERSHIP, PROBABILITY
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.supply import BREAKS, REJECT_PENALTY, UNIT_PRICE


@dataclass(slots=True, eq=False)
class Row:
    """One fact. Blank cells are left out."""

    keys: dict[Key, Cell]
    values: dict[Column, Cell]
    level: int = 0
    """2 under DL2; 0 where there are no such columns."""
    across: bool = False
    periods: range = EVERY_PERIOD
    """May reach outside the planned periods."""
    scope: dict[Key, Any] = field(default_factory=dict)
    marks: tuple = ()
    """What tells one order line from another that is alike: its site, its order number."""
    quoted: Quoted = AS_OURS
    step: float = 0.0
    """The size of the counted unit that it quotes, such as 12 for a dozen."""

    def at(self, key: Key) -> Any:
        """A supplier's or product's position, another key's name, or None for all."""
        return self.scope.get(key)

    def get(self, column: Column) -> Any:
        cell = self.values.get(column)
        return cell.value if cell else None

    @property
    def place(self) -> Place:
        return next(iter((self.values or self.keys).values())).place

    @property
    def is_damaged(self) -> bool:
        return any(cell.value is None for cell in self.values.values())


def read_rows(area: Area, layout: TableLayout, log: Log) -> tuple[list[Row], list[Row]]:
    """Those of the lines that count, and those of the others. Keys and values are still as typed."""
    lines = layout.lines
    if (sum(map(len, lines.values())) if layout.groups else len(lines)) > MOST_ROWS:
        cause = f"The table {layout.table.name} is past the limit of {MOST_ROWS:,} rows."
        log.give_up(area.corner, cause, "Use bands of periods and All, or plan fewer products at once.")
    reader, unheard = _RowReader(layout, log), Log()
    counted: list[Row] = []
    uncounted: list[Row] = []
    for number, line in lines.items():
        reader.log, rows = (unheard, uncounted) if number in layout.uncounted else (log, counted)
        rows += reader.rows(number, line)
    return counted, uncounted


class _RowReader:
    def __init__(self, layout: TableLayout, log: Log) -> None:
        self.sheet, self.table, self.layout, self.log = layout.sheet, layout.table, layout, log
        # A key column that is blank throughout is as good as absent.
        self.keys = {
            column: key
            for column, key in layout.keys.items()
            if any(column in line for line in layout.lines.values())
        }
        described = {column: PRODUCT for column, slot in layout.slots.items() if slot.column is DESCRIPTION}
        self.stand_ins = layout.second_names | (described if PRODUCT in self.keys.values() else {})
        self.above: dict[Key, Cell] = {}
        self.group_at = {column: group for group in layout.groups for column in group.slots}
        self.marks = [one.column for one in layout.columns if self.table.adds_up and one.marks_a_line]

    def rows(self, number: int, line: Mapping[int, Value]) -> Iterator[Row]:
        sheet = self.sheet
        typed = {
            key: Cell(line[column], Place(sheet, number, column))
            for column, key in self.keys.items()
            if column in line
        }
        for column, key in self.stand_ins.items():
            if column in line and key not in typed:
                typed[key] = Cell(line[column], Place(sheet, number, column))
        self.above.update(typed)
        values = self._values(self.layout.slots, number, line, None)
        filled = self.group_at and {self.group_at[column] for column in line if column in self.group_at}
        if not values and not filled:
            if typed and not self.layout.groups:
                yield Row(typed, {})
            return
        keys = typed if len(typed) == len(self.keys) else self._completed(typed, values, number)
        marks = tuple(map(line.get, self.marks)) if self.marks else ()
        if not self.layout.groups:
            yield Row(keys, values, marks=marks)
        elif (named := self._parameter(keys, number, line)) is not None:
            for group in self.layout.groups:
                if group in filled or (values and not group.is_tier and self.table.across not in group.fixed):
                    own = self._values(group.slots, number, line, named)
                    members = self._members(group, own)
                    if members is not None and not (group.is_tier and _is_unused(own)):
                        yield Row(keys | members, values | group.fixed | own, group.level, True, marks=marks)

    def _values(
        self, slots: Mapping[int, Slot], number: int, line: Mapping[int, Value], named: Slot | None
    ) -> dict[Column, Cell]:
        values = {}
        for at, (column, given, second) in slots.items():
            if at in line:
                if column is None and named:
                    column, given = named.column, given.over(named.given)
                if column:
                    values[column] = cell = Cell(line[at], Place(self.sheet, number, at), given)
                    if second:
                        values[column], values[second] = _halves(cell)
        return values

    def _completed(self, typed: dict[Key, Cell], values: dict[Column, Cell], number: int) -> dict[Key, Cell]:
        """Fills in blank keys, and refuses one that may mean either "as above" or "all"."""
        continues_a_set = not typed and any(
            one in values for one in (self.table.tier_start, MEMBERSHIP, PROBABILITY)
        )
        last_typed = max((cell.place.column for cell in typed.values()), default=0)
        blank_is_all = self.table.listed or self.table is BREAKS
        keys = dict(typed)
        for column, key in self.keys.items():
            if (
                key in typed
                or key in self.table.more_keys
                or (blank_is_all and (key is PERIOD or key.blank != "above"))
            ):
                continue
            place = Place(self.sheet, number, column)
            heads_a_block = bool(self.layout.groups) and column < last_typed and key.blank == "ask"
            if key in self.above and (key.blank == "above" or continues_a_set or heads_a_block):
                keys[key] = self.above[key]
            elif key.blank == "own":
                keys[key] = self.above[key] = Cell("", place)
            else:
                self.log.refuse(place, f"The {key.name} is blank.", f"Type the {key.name.lower()}, or All.")
                keys[key] = Cell(None, place)
        return keys

    def _parameter(self, keys: dict[Key, Cell], number: int, line: Mapping[int, Value]) -> Slot | None:
        """What this row's cells hold, where the header does not say."""
        cell = keys.pop(PARAMETER, None)
        if cell is None and PARAMETER not in self.layout.keys.values():
            return Slot(None)
        value, place = cell[:2] if cell else ("", Place(self.sheet, number, min(line)))
        if value is None:
            return None
        if value in self.layout.parameters:
            return self.layout.parameters[value]
        names = [column.name for column in self.table.columns]
        remedy = f"{did_you_mean(value, names)}Use one of: {', '.join(names)}."
        self.log.refuse(place, f"{quoted(value)} is not a parameter of {self.table.name}.", remedy)
        return None

    def _members(self, group: Group, own: dict[Column, Cell]) -> dict[Key, Cell] | None:
        """Under "P1/S1", a reject penalty is the product's and all else is the supplier's."""
        if not group.is_pair or not own:
            return group.members
        column, cell = next(iter(own.items()))
        key = PRODUCT if column is REJECT_PENALTY else SUPPLIER
        if key in group.members:
            return {key: group.members[key]}
        noun = key.name.lower()
        self.log.refuse(
            cell.place, f"{column.name} goes by {noun} here, and this column names none.", "Clear the cell."
        )
        return None


def _is_unused(tier: dict[Column, Cell]) -> bool:
    """Exports fill the tiers that a product does not have with zeros or dashes."""
    price = tier.get(UNIT_PRICE)
    return price is None or price.value in (0.0, "0") or says_nothing(price.value, UNIT_PRICE)


def _halves(cell: Cell) -> tuple[Cell, Cell]:
    """From "100/10". One figure alone is both."""
    halves = halves_of(cell.value)
    if not halves or says_nothing(cell.value, UNIT_PRICE):
        return cell, cell
    return cell._replace(value=halves[0]), cell._replace(value=halves[1])
