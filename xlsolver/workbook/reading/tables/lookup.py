"""The one grammar: the narrowest row wins, column by column, and a blank inherits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.periods import EVERY_PERIOD
from xlsolver.workbook.schema.keys import PERIOD
from xlsolver.workbook.schema.parts import Column, Key

Scope = tuple[Any, ...]
"""A row's keys other than the period, in the table's order. None means all."""

_OR_ELSE = {
    "Unit price": " If they are two articles or two tiers, add a column Article or From quantity.",
    "Demand": " If they should add up, add a column that tells them apart, such as Site.",
    "Order cost": ' If it is paid for each product, head it "Line cost".',
}


class Entry(NamedTuple):
    """What the rows with the same keys say. The value is None where they could not be read."""

    value: Any
    cells: tuple[Place, ...]
    row: Row


ReadEntry = Callable[[list[Row]], Entry | None]


def agreed(cells: Iterable[tuple[Any, Place]], what: str, log: Log) -> Any:
    """The one value that cells for the same thing must share; None if they do not."""
    (value, first), *others = cells
    for other, place in others:
        if other != value:
            if value is not None and other is not None:
                cause = f"This cell and {first} conflict: they give a different {what} for the same thing."
                log.refuse(place, cause, f"Delete or correct one of the two.{_OR_ELSE.get(what, '')}")
            return None
    return value


def single_value(column: Column, log: Log) -> ReadEntry:
    def read(rows: list[Row]) -> Entry | None:
        if len(rows) == 1:
            cell = rows[0].values.get(column)
            return cell and Entry(cell.value, (cell.place,), rows[0])
        cells = [row.values[column][:2] for row in rows if column in row.values]
        if not cells:
            return None
        return Entry(agreed(cells, column.name, log), tuple(place for _, place in cells), rows[0])

    return read


class Lookup:
    """One term, in whichever tables it stands."""

    def __init__(
        self,
        column: Column,
        entries: Iterable[Entry],
        periods: Sequence[str],
        sizes: Mapping[Key, int],
        log: Log,
    ) -> None:
        """`sizes` says how many names each key of the scope has."""
        self.column, self._periods, self._log = column, periods, log
        self.keys, self._sizes = tuple(sizes), tuple(sizes.values())
        self.by_scope: dict[Scope, list[Entry]] = {}
        for entry in entries:
            self.by_scope.setdefault(tuple(entry.row.scope.values()), []).append(entry)
        self.checks_gaps = column.gaps != "allowed"
        self._winners: dict[tuple[Scope, ...], list[Entry | None]] = {}

    @property
    def entries(self) -> list[Entry]:
        return [entry for entries in self.by_scope.values() for entry in entries]

    def over_periods(self, *keys: Any) -> list[Entry | None]:
        """For each planned period, the entry that holds for these keys, if any."""
        keys += (None,) * (len(self.keys) - len(keys))
        wider = product(*[(key,) if key is None else (key, None) for key in keys]) if self.by_scope else ()
        scopes = tuple(filter(self.by_scope.__contains__, wider))
        if scopes not in self._winners:
            self._winners[scopes] = self._contest(
                [entry for scope in scopes for entry in self.by_scope[scope]]
            )
        return self._winners[scopes]

    def _contest(self, entries: list[Entry]) -> list[Entry | None]:
        if len(entries) == 1 and entries[0].row.periods is EVERY_PERIOD:
            return [entries[0]] * len(self._periods)
        winners: list[Entry | None] = [None] * len(self._periods)
        contested: dict[int, list[Entry]] = {}
        for entry in entries:
            for period in self.planned(entry.row.periods):
                if earlier := winners[period]:
                    contested.setdefault(period, [earlier]).append(entry)
                else:
                    winners[period] = entry
        for period, rivals in contested.items():
            winners[period] = self._winner(rivals)
        return winners

    def values(self, *keys: Any, during: Iterable[int] | None = None) -> list[Any]:
        """`over_periods` with defaults filled in. A gap counts only `during` these periods."""
        entries = self.over_periods(*keys)
        default, first = self.column.default, entries[0]
        if entries.count(first) == len(entries):
            return [default if first is None or first.value is None else first.value] * len(entries)
        self.check_gaps(entries, during)
        return [default if entry is None or entry.value is None else entry.value for entry in entries]

    def planned(self, periods: range) -> range:
        return range(max(periods.start, 0), min(periods.stop, len(self._periods)))

    def check_gaps(self, entries: Sequence[Entry | None], during: Iterable[int] | None = None) -> None:
        if not self.checks_gaps or all(entries) or not any(entries):
            return
        gaps = [
            period for period in (range(len(entries)) if during is None else during) if not entries[period]
        ]
        if not gaps:
            return
        row = next(entry for entry in (*reversed(entries[: gaps[0]]), *entries) if entry).row
        names = ", ".join(
            text_of(cell.value) for key, cell in row.keys.items() if key is not PERIOD and cell.value != ""
        )
        missing = ", ".join(self._periods[period] for period in gaps[:6]) + (", ..." if gaps[6:] else "")
        cause = (
            f"The periods leave a gap: {self.column.name}{f' for {names}' if names else ''}"
            f" is given for some, but not for period {missing}."
        )
        place = row.keys[PERIOD].place if PERIOD in row.keys else row.place
        if self.column.gaps == "refused":
            self._log.refuse(place, cause, "Widen the band or add a row; type 0 if it is free then.")
        else:
            self._log.warn(place, cause, "Widen the band or add a row, unless that is meant.")

    def _winner(self, entries: list[Entry]) -> Entry:
        first, *others = [one for one in entries if not any(self.beats(other, one) for other in entries)]
        for other in others:
            if other.value != first.value and None not in (first.value, other.value):
                self._log.refuse(
                    other.cells[0],
                    f"This cell and {first.cells[0]} conflict: their rows overlap and give a different"
                    f" {self.column.name}, and neither row is a special case of the other.",
                    "Narrow one of the two, or add a row for just where they overlap.",
                )
        return first

    def beats(self, entry: Entry, other: Entry) -> bool:
        """Whether it covers a part of what the other does. Of two that cover the same, the more explicit."""
        narrow, wide = self._coverage(entry.row), self._coverage(other.row)
        if narrow == wide:
            narrow, wide = ((row.periods, tuple(row.scope.values())) for row in (entry.row, other.row))
        return (
            narrow != wide
            and wide[0].start <= narrow[0].start
            and narrow[0].stop <= wide[0].stop
            and all(outer in (None, inner) for inner, outer in zip(narrow[1], wide[1], strict=True))
        )

    def _coverage(self, row: Row) -> tuple[range, Scope]:
        keys = zip(row.scope.values(), self._sizes, strict=True)
        return self.planned(row.periods), tuple(None if size == 1 else key for key, size in keys)
