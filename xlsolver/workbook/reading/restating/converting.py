"""Restates each amount in the home currency, the product's own unit and the plan's periods."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

from xlsolver.problem.terms import Quoted
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.restating.conditions import Conditions, one_for_all
from xlsolver.workbook.reading.restating.money import Money, agree, narrowed
from xlsolver.workbook.reading.restating.times import Times
from xlsolver.workbook.reading.restating.units import Units
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.currencies import currency_in_format
from xlsolver.workbook.reading.values.given import PLAIN
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.units import PACKAGES, SIZES, Unit
from xlsolver.workbook.schema import HOMES, TABLES, keys_of
from xlsolver.workbook.schema.analyses import HISTORY
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import DEMAND
from xlsolver.workbook.schema.parts import Column, Kind, Measure, Table
from xlsolver.workbook.schema.planning import LOCKED_ORDERS, OWN_PLAN, SETTINGS
from xlsolver.workbook.schema.quoting import (
    CONTENTS,
    CURRENCY,
    DISCOUNT_SHARE,
    DISCOUNTS,
    PER,
    TAX_INCLUDED,
    UNIT,
)
from xlsolver.workbook.schema.recipes import RECIPES
from xlsolver.workbook.schema.supply import PACK_SIZE, PRICES, SUPPLIERS, UNIT_PRICE
from xlsolver.workbook.schema.tenders import LAST_PRICE

_MONEY = (Measure.MONEY, Measure.PRICE)


class Converter:
    def __init__(self, tables: Tables, conditions: Conditions) -> None:
        self._tables, self._conditions, self._log = tables, conditions, tables.log
        self._currencies = dict(self._marked_amounts())
        self.money = Money(
            tables, {currency: place for (place, _), currency in reversed(self._currencies.items())}
        )
        self.units = Units(tables, self._quoted_units())
        self._times = Times(tables)
        self.fractional: set[int] = set()
        """Products that come in a counted unit which is no whole number of their own."""

    def restate_all(self) -> None:
        tables = self._tables
        self._warn_of_blank_currencies()
        for table in TABLES:
            filled, failed = tables.filled[table], set()
            is_qualified = bool(self._currencies) or not filled.isdisjoint(table.qualifiers)
            is_qualified |= table is PRICES and self._conditions.is_given(DISCOUNT_SHARE)
            # The price comes first, as it may be for a pack that is still in the row's unit.
            for column in sorted(filled, key=lambda one: (one is not UNIT_PRICE, one.name)):
                always = column.kind is Kind.DURATION or (is_qualified and column.measure is not Measure.NONE)
                for row in tables.rows(table):
                    cell = row.values.get(column)
                    if cell and (always or cell.given is not PLAIN) and not self._restate(table, row, column):
                        failed.add(row)
            if failed:
                tables.keep(table, (row for row in tables.rows(table) if row not in failed))
        for setting, cell in tables.chosen.cells.items():
            if setting.measure is Measure.MONEY:
                tables.chosen.cells[setting] = cell._replace(value=self.restated(cell, setting, Row({}, {})))

    def restated(self, cell: Cell, column: Column, row: Row) -> Any:
        """For an amount of a rule, a variation or a setting."""
        try:
            currency = self._currency(SETTINGS, row, column, cell) if column.measure in _MONEY else ""
            value = self._value(SETTINGS, row, column, cell, currency)
        except CellError as error:
            self._log.refuse(cell.place, error.cause, error.remedy)
            return None
        return getattr(value, "periods", value)

    def _restate(self, table: Table, row: Row, column: Column) -> bool:
        """False for a price that cannot be restated, of a product that nobody needs."""
        cell = row.values[column]
        try:
            value = self._value(
                table, row, column, cell, self._currencies.get((cell.place, row.at(SUPPLIER)), "")
            )
        except CellError as error:
            if table is PRICES and row.at(PRODUCT) not in self._needed:
                self._log.record(
                    "left out",
                    table.name,
                    cell.place,
                    "Price of a product with no demand",
                    "its unit or currency cannot be converted",
                )
                return False
            self._log.refuse(cell.place, error.cause, error.remedy)
            value = None
        row.values[column] = Cell(value, cell.place, cell.given)
        return True

    @cached_property
    def _needed(self) -> set[int | None]:
        tables = self._tables
        named = {
            row.at(PRODUCT)
            for table in (DEMAND, HISTORY, RECIPES, LOCKED_ORDERS, OWN_PLAN)
            for row in tables.rows(table)
        }
        return {None, *(range(len(tables.names[PRODUCT])) if None in named or not named else named)}

    def _value(self, table: Table, row: Row, column: Column, cell: Cell, currency: str) -> Any:
        if cell.value is not None and column.kind is Kind.DURATION:
            return self._times.periods(table, column, cell)
        if not isinstance(cell.value, float) or math.isinf(cell.value):
            return cell.value
        note = partial(self._log.record, "conversion", table.name, cell.place)
        factor = self._times.for_one_period(table, column, cell)
        if column.measure in _MONEY and (rate := self.money.rate(currency)) != 1:
            note(f"1 {self.money.code(currency)}", f"{rate:g} {self.money.home}".strip())
            factor *= rate
        if column.measure is Measure.QUANTITY and cell.given.currency:
            cause = f"{column.name} is a quantity, but this is marked {cell.given.currency}."
            self._log.warn(cell.place, cause, "It is read as a number of units. If it is money, give units.")
        if column is UNIT_PRICE:
            return _tidy(cell.value * factor * self._price_factor(table, row, cell, currency))
        if column.measure not in (Measure.NONE, Measure.MONEY):
            unit = cell.given.unit or (unit_of_row(row) if _is_rows_own(table, column) else None)
            size = self._size(table, row, unit, cell.place)
            factor *= size if column.measure is Measure.QUANTITY else 1 / size
        return cell.value if factor == 1 else _tidy(cell.value * factor)

    def _price_factor(self, table: Table, row: Row, cell: Cell, currency: str) -> float:
        """Also keeps the quotation's own words on the row."""
        unit, per = unit_of_row(row), self._per(row, cell)
        size = self._size(table, row, unit, cell.place)
        if per is None or not (per.base or per.package):
            price_for = size * (per.amount if per else 1.0)
        elif (
            per.key[1:] in ((word, "") for word in PACKAGES)
            and not self.units.size_of(per, row.at(PRODUCT))
            and (pack := size if size != 1 else row.get(PACK_SIZE))
        ):
            price_for = per.amount * pack
        else:
            price_for = self._size(table, row, per, cell.place)
        if per and unit is None and (per.package or (per.base in PACKAGES and per.amount == 1)):
            unit, size = per, price_for
        if price_for != size:
            self._log.record(
                "conversion",
                table.name,
                cell.place,
                f"Price per {per and per.text}",
                f"divided by {price_for / size:g}",
            )
        if discount := self._conditions.of_price(DISCOUNT_SHARE, row) if table is PRICES else 0.0:
            self._log.record("conversion", table.name, cell.place, "Discount %", "taken off the price")
        if unit and unit.is_counted and size != 1:
            row.step = size
            self.fractional.update([row.at(PRODUCT)] if size % 1 else [])
        code = "" if self.money.code(currency) == self.money.home else self.money.code(currency)
        row.quoted = Quoted(
            unit.text if unit else "", size, _tidy(price_for / size), code, self.money.rate(code)
        )
        for further in (one for one in (*DISCOUNTS[1:], TAX_INCLUDED) if row.get(one)):
            self._log.record("conversion", table.name, cell.place, further.name, "taken off the price")
        left = math.prod(1 - (share or 0.0) for share in (discount, *map(row.get, DISCOUNTS[1:])))
        return left / (1 + (row.get(TAX_INCLUDED) or 0.0)) / price_for

    def _per(self, row: Row, cell: Cell) -> Unit | None:
        per, unit = cell.given.unit or row.get(PER), row.get(UNIT)
        is_length = unit and SIZES.get(unit.base, ("",))[0] == "length"
        if per and per.text.removeprefix("per ") == "M" and not is_length:
            self._log.warn(
                cell.place, 'A price per "M" is read as one for 1,000 units.', "If metres are meant, type m."
            )
            return Unit(per.text, 1000.0)
        return per

    def _size(self, table: Table, row: Row, unit: Unit | None, place: Place) -> float:
        if unit is None:
            return 1.0
        size = one_for_all(
            self._tables, row, PRODUCT, lambda product: self.units.factor(unit, product, place), "unit"
        )
        if size != 1:
            own = self.units.own[row.at(PRODUCT) or 0]
            self._log.record(
                "conversion",
                table.name,
                place,
                f'One "{unit.text}"',
                f"{size:g} {(own and own.text) or 'units'}",
            )
        return size

    def _quoted_units(self) -> dict[int | None, list[tuple[Unit | None, Place]]]:
        quoted: dict[int | None, list[tuple[Unit | None, Place]]] = defaultdict(list)
        rows = [row for row in self._tables.rows(PRICES) if UNIT_PRICE in row.values]
        if self._tables.filled[PRICES] & {UNIT, PER, CONTENTS} or any(
            row.values[UNIT_PRICE].given.unit for row in rows
        ):
            for row in rows:
                cell, contents = row.values[UNIT_PRICE], row.get(CONTENTS)
                per, unit = self._per(row, cell), unit_of_row(row)
                is_sized = per and per.base in PACKAGES and (unit or PACK_SIZE in row.values)
                named: list[Unit | None] = [per] if per and (per.base or per.package) and not is_sized else []
                # Bare contents count our own unit, whatever that is.
                named += [unit] if unit and not (contents and not contents.base) else []
                quoted[row.at(PRODUCT)] += [(one, cell.place) for one in named or [None]]
        return quoted

    def _marked_amounts(self) -> Iterator[tuple[tuple[Place, int | None], str]]:
        """The currency of each amount that has one, by its cell and its supplier."""
        tables, number_format = self._tables, self._tables.loader.number_format
        for table in TABLES:
            is_named = self._conditions.is_given(CURRENCY) or CURRENCY in tables.filled[table]
            for column in sorted(
                (one for one in tables.filled[table] if one.measure in _MONEY), key=lambda one: one.name
            ):
                for row in tables.rows(table):
                    cell = row.values.get(column)
                    if not cell or not cell.value:
                        continue
                    is_marked = is_named or cell.given is not PLAIN or number_format(cell.place) != "General"
                    if is_marked and (currency := self._currency(table, row, column, cell)):
                        yield (cell.place, row.at(SUPPLIER)), currency

    def _currency(self, table: Table, row: Row, column: Column, cell: Cell) -> str:
        """The cell's or its header's, else the row's, else the supplier's, else its number format's."""
        own, shown = cell.given.currency, currency_in_format(self._tables.loader.number_format(cell.place))
        if not self._conditions.is_given(CURRENCY) and CURRENCY not in row.values:
            return narrowed(own, shown) or shown
        of_row = (row.get(CURRENCY) if _is_rows_own(table, column) else "") or ""
        wider = ""
        if column is UNIT_PRICE and table is PRICES:
            wider = self._conditions.of_price(CURRENCY, row) or ""
        elif _is_suppliers(column) and row.at(SUPPLIER) is not None:
            wider = self._conditions.of_supplier(CURRENCY, row.at(SUPPLIER)) or ""
        if own and of_row and column is UNIT_PRICE and not agree(own, of_row):
            cause = f"This price is marked {own}, but the currency of its row is {of_row}."
            self._log.refuse(
                cell.place, cause, 'Correct one, or give that column "ignore" in the table Columns.'
            )
        currency = narrowed(own or of_row or wider or shown, of_row, wider, shown)
        if shown and not agree(shown, currency):
            cause = f"This amount is read in the currency {currency}, though its format shows {shown}."
            self._log.warn(cell.place, cause, "Correct the currency or the format.")
        return currency

    def _warn_of_blank_currencies(self) -> None:
        """In an export, a blank is the home currency and the only one named may well be foreign."""
        tables, home = self._tables, self.money.home
        if not home or self.money.is_stated:
            return
        marked = {place for place, _ in self._currencies}
        prices = [row.values[UNIT_PRICE] for row in tables.rows(PRICES) if row.get(UNIT_PRICE)]
        blank = next((cell for cell in prices if cell.place not in marked), None)
        is_named = CURRENCY in tables.filled[PRICES] | tables.filled[SUPPLIERS] or any(
            cell.given.currency for cell in prices
        )
        if blank and is_named:
            cause = f"This price names no currency, and is read as {home} like the others."
            self._log.warn(blank.place, cause, f"If {home} is foreign, give its rate in a table Currencies.")


def unit_of_row(row: Row) -> Unit | None:
    unit, contents = row.get(UNIT), row.get(CONTENTS)
    if contents is None:
        return unit
    if contents.key == (1, "", ""):
        return contents._replace(text=unit.text if unit else "")
    if contents.amount == 1:
        return contents._replace(package="pack")
    package = unit.text if unit and unit.base not in SIZES else "pack"
    return contents._replace(text=f"{package} of {contents.text}", package="pack")


def _is_suppliers(column: Column) -> bool:
    return column in HOMES and SUPPLIER in keys_of(column) and not column.ours


def _is_rows_own(table: Table, column: Column) -> bool:
    """On a quotation's row, the currency and the unit are the supplier's: they leave our own costs alone."""
    return table not in (PRICES, SUPPLIERS) or _is_suppliers(column) or column is LAST_PRICE


def _tidy(number: float) -> float:
    """So that 0.1 times 3 is 0.3."""
    return float(f"{number:.13g}")
