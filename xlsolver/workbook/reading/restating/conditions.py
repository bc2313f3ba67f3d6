"""A row's currency, discount, dates and Active: its own, or else its supplier's or its product's."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Lookup, single_value
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.quoting import ACTIVE, CONDITIONS, CURRENCY
from xlsolver.workbook.schema.supply import PRICES, SUPPLIERS, UNIT_PRICE

Shared = TypeVar("Shared", bound=Hashable)


def one_for_all(tables: Tables, row: Row, key: Key, value_for: Callable[[int], Shared], what: str) -> Shared:
    """For the row's supplier or product. On a row for all of them, they must all have the same."""
    if (position := row.at(key)) is not None:
        return value_for(position)
    values = set(map(value_for, range(len(tables.names[key]) or 1)))
    if len(values) > 1:
        noun = key.name.lower()
        raise CellError(
            f"This row is for all {noun}s, but their {what} differs.", f"Give each {noun} a row of its own."
        )
    return values.pop()


def is_for_many(row: Row) -> bool:
    """A row of Prices with no price that says something of all a supplier's products, or the reverse."""
    return UNIT_PRICE not in row.values and None in (row.at(SUPPLIER), row.at(PRODUCT))


class Conditions:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._lookups: dict[Column, Lookup] = {}
        wide = [row for row in tables.rows(PRICES) if is_for_many(row) and not row.across]
        for column in (CURRENCY, *CONDITIONS):
            # A product's currency is that of its own amounts, not of its prices.
            rows = (*tables.rows(SUPPLIERS), *(() if column is CURRENCY else tables.rows(PRODUCTS)), *wide)
            groups: dict[tuple, list[Row]] = {}
            for row in (row for row in rows if column in row.values):
                scope = {key: row.at(key) for key in (SUPPLIER, PRODUCT)}
                groups.setdefault(tuple(scope.values()), []).append(Row(row.keys, row.values, scope=scope))
            if groups:
                entries = filter(None, map(single_value(column, tables.log), groups.values()))
                self._lookups[column] = Lookup(column, entries, [""], {SUPPLIER: 0, PRODUCT: 0}, tables.log)

    def is_given(self, column: Column) -> bool:
        return column in self._lookups or column in self._tables.filled[PRICES]

    def of_supplier(self, column: Column, supplier: int) -> Any:
        return self._lookups[column].values(supplier, None)[0] if column in self._lookups else column.default

    def is_switched_off(self, row: Row) -> bool:
        """By its own cell, its supplier's or its product's: none of them can switch the others on."""
        lookup = self._lookups.get(ACTIVE)
        if lookup is None or row.get(ACTIVE) is False:
            return row.get(ACTIVE) is False
        supplier, product = row.at(SUPPLIER), row.at(PRODUCT)
        if None in (supplier, product):
            return (
                self.of_price(ACTIVE, Row(row.keys, {UNIT_PRICE: row.values[UNIT_PRICE]}, scope=row.scope))
                is False
            )
        return False in (lookup.values(supplier, None)[0], lookup.values(None, product)[0])

    def of_price(self, column: Column, row: Row) -> Any:
        if column in row.values or column not in self._lookups:
            return row.get(column)
        tables, lookup = self._tables, self._lookups[column]

        def of_supplier(supplier: int) -> Any:
            return one_for_all(
                tables, row, PRODUCT, lambda product: lookup.values(supplier, product)[0], column.name
            )

        try:
            return one_for_all(tables, row, SUPPLIER, of_supplier, column.name)
        except CellError as error:
            tables.log.refuse(row.place, error.cause, error.remedy)
            return None
