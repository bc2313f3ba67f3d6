"""The terms that fill a field of the same name. A new one needs only its entry in the schema."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.variable import columns_of


class Fields:
    """Those of an Offer, a Need, a Delivery, a Supplier or a Product, but for the columns read `apart`."""

    def __init__(self, tables: Tables, owner: type, apart: Iterable[Column] = ()) -> None:
        columns = [column for column in columns_of(owner) if column not in apart]
        self._lookups = [lookup for column in columns if (lookup := tables.lookup(column)).by_scope]
        self._names = [lookup.column.field for lookup in self._lookups]
        self._optional = {field.name for field in fields(owner) if field.default is None}
        self._periods = len(tables.calendar.labels)

    def over_periods(
        self, keys: Mapping[Key, Any], during: Iterable[int] | None = None
    ) -> list[dict[str, Any]]:
        """By period, the fields that some table gives. A gap counts only `during` these periods."""
        rows = list(zip(*self._columns(keys, during), strict=True)) if self._lookups else [()] * self._periods
        made = {row: dict(zip(self._names, row, strict=True)) for row in set(rows)}
        return [made[row] for row in rows]

    def _columns(self, keys: Mapping[Key, Any], during: Iterable[int] | None) -> Iterator[list[Any]]:
        for name, lookup in zip(self._names, self._lookups, strict=True):
            values = lookup.values(*map(keys.get, lookup.keys), during=during)
            yield (
                [None if value == math.inf else value for value in values]
                if name in self._optional
                else values
            )
