"""What earlier periods left to this one: stock, orders on their way, contracts and spend."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlsolver.problem.lots import newest
from xlsolver.problem.terms import (
    BANS,
    BUDGETS,
    SPEND_SHARES,
    Fact,
    Need,
    Problem,
    Product,
    Rule,
    RuleKind,
    Supplier,
)
from xlsolver.problem.wording import amount
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import quoted, some_of, text_of
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Table


class Arrival(NamedTuple):
    product: str
    supplier: str
    period: int
    ordered: float | None
    expected: float


class Bought(NamedTuple):
    units: float = 0.0
    value: float = 0.0

    def plus(self, units: float, value: float) -> "Bought":
        return Bought(self.units + units, self.value + value)


def counts(rule: Rule) -> str | None:
    """The part of `Bought` that counts towards a rule. A supplier's whole spend is known without it."""
    if rule.kind in (RuleKind.LEAST_SPEND, RuleKind.MOST_SPEND, *SPEND_SHARES):
        return None if rule.is_for_all else "value"
    return None if rule.kind in (*BANS, *BUDGETS) else "units"


@dataclass
class Carried:
    """What the next roll needs beside the problem."""

    stock_in_table: Sequence[float]
    spent_in_table: Sequence[float]
    """These two are what the buyer's own tables say, by position."""
    on_the_way: list[Arrival] = field(default_factory=list)
    signed: set[str] = field(default_factory=set)
    bought: dict[tuple[str, str], Bought] = field(default_factory=dict)
    """By product and supplier."""
    places: dict[Fact, Place] = field(default_factory=dict)
    """Of the facts that no longer come from the buyer's tables."""

    def places_of(self, fact: Fact) -> list[Place]:
        keys = (Fact(fact.term, product=fact.product), Fact(fact.term, supplier=fact.supplier))
        return [self.places[key] for key in keys if key in self.places]


def with_carried(tables: Tables, problem: Problem) -> tuple[Problem, Carried]:
    carried = Carried(
        [one.opening_stock for one in problem.products], [one.spent for one in problem.suppliers]
    )
    if not tables.rolled:
        return problem, carried
    return replace(
        problem,
        products=_products(tables, problem.products, carried),
        suppliers=_suppliers(tables, problem.suppliers, carried),
        needs=_needs(tables, problem, carried),
        rules=_rules(tables, problem, carried),
    ), carried


def rows_by(tables: Tables, table: Table, key: Key) -> Iterator[tuple[int, Row]]:
    """With the position of their supplier or product. A new price list may have dropped it."""
    for row in tables.rolled.rows[table]:
        name, place, *_ = row.keys[key]
        if (position := tables.names[key].find(name)) is not None:
            yield position, row
        elif any(cell.value for cell in row.values.values()):
            cause = f"{quoted(name)} is no longer a {key.name.lower()}, so this row is not used."
            tables.log.warn(place, cause, "If it has a new name, type that here.")


def _once_each(tables: Tables, table: Table, key: Key) -> dict[int, Row]:
    rows: dict[int, Row] = {}
    for position, row in rows_by(tables, table, key):
        if rows.setdefault(position, row) is not row:
            name, place, *_ = row.keys[key]
            tables.log.refuse(place, f"{quoted(name)} has two rows here.", "Clear one of them.")
    return rows


def _is_renewed(row: Row, column: Column, in_table: float) -> bool:
    """Whether the buyer's own table has changed since the roll: a formula may fetch the latest figure."""
    return column in row.values and not math.isclose(row.get(column), in_table, abs_tol=1e-9)


def _products(tables: Tables, products: Sequence[Product], carried: Carried) -> tuple[Product, ...]:
    lots: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for position, row in rows_by(tables, rolled.AGES, PRODUCT):
        left = min(row.get(rolled.PERIODS_LEFT) or 1, products[position].shelf_life or 0)
        lots[position][left] += row.get(rolled.LOT) or 0.0
    counted, uncounted = list(products), []
    for position, row in _once_each(tables, rolled.STOCK, PRODUCT).items():
        product, count = products[position], row.values.get(rolled.COUNT)
        stock = product.opening_stock
        if not _is_renewed(row, rolled.STOCK_IN_TABLE, stock):
            stock = count.value if count else row.get(rolled.PLANNED_STOCK) or 0.0
            carried.places[Fact("opening_stock", product=position)] = count.place if count else row.place
            uncounted += [] if count else [row]
        elif count and not math.isclose(count.value, stock):
            cause = f"This is not the Opening stock of {product.name}, which is now {amount(stock)}."
            tables.log.refuse(count.place, cause, "Make them the same, or clear this cell.")
        # What is counted came in the past period at the latest.
        longest = max([(product.shelf_life or 0) - 1, *lots[position]])
        ages = [lots[position][left] for left in range(1, longest + 1)]
        counted[position] = replace(
            product,
            opening_stock=stock,
            opening_backorders=row.get(rolled.WAITING) or 0.0,
            opening_expiry=tuple(newest(ages, stock)),
        )
    if uncounted:
        names = some_of(text_of(row.keys[PRODUCT].value) for row in uncounted)
        cause = f"The opening stock of {names} is the last plan's, not a count."
        tables.log.warn(
            tables.rolled.place(rolled.STOCK, rolled.COUNT, uncounted[0]), cause, "Type the Count."
        )
    return tuple(counted)


def _suppliers(tables: Tables, suppliers: Sequence[Supplier], carried: Carried) -> tuple[Supplier, ...]:
    accounted = list(suppliers)
    for position, row in _once_each(tables, rolled.ACCOUNTS, SUPPLIER).items():
        supplier = suppliers[position]
        if row.get(rolled.SIGNED):
            carried.signed.add(supplier.name)
            supplier = replace(supplier, contract_cost=0.0)
        if not _is_renewed(row, rolled.SPENT_IN_TABLE, supplier.spent):
            carried.places[Fact("spent", supplier=position)] = tables.rolled.place(
                rolled.ACCOUNTS, rolled.SPENT, row
            )
            supplier = replace(supplier, spent=row.get(rolled.SPENT) or 0.0)
        accounted[position] = supplier
    return tuple(accounted)


def _needs(tables: Tables, problem: Problem, carried: Carried) -> tuple[tuple[Need, ...], ...]:
    needs = [list(row) for row in problem.needs]
    for product, row in rows_by(tables, rolled.ON_THE_WAY, PRODUCT):
        if (period := _arrival(tables, row)) is None:
            continue
        name, ordered, expected = (
            problem.products[product].name,
            row.get(rolled.ORDERED),
            row.get(rolled.EXPECTED),
        )
        expected = (ordered or 0.0) if expected is None else expected
        carried.on_the_way.append(Arrival(name, text_of(row.keys[SUPPLIER].value), period, ordered, expected))
        if period >= len(needs):
            continue
        need = needs[period][product]
        needs[period][product] = replace(need, on_order=need.on_order + expected)
        if expected and problem.needs[period][product].on_order in (ordered or None, expected):
            cause = f"OnOrder has the same quantity of {name} in this period, and both are counted."
            tables.log.warn(row.place, cause, "If they are one order, clear one of the two.")
    return tuple(map(tuple, needs))


def _arrival(tables: Tables, row: Row) -> int | None:
    value, place, *_ = row.keys[PERIOD]
    try:
        span = tables.calendar.span(value)
        if len(span) > 1 or span.start < 0:
            remedy = f"Type the one period in which it arrives: {tables.calendar.labels[0]} or later."
            raise CellError(f"An order on its way cannot arrive in {quoted(value)}.", remedy)
    except CellError as error:
        tables.log.refuse(place, error.cause, error.remedy)
        return None
    return span.start


def _rules(tables: Tables, problem: Problem, carried: Carried) -> tuple[Rule, ...]:
    by_product: dict[int | str | None, list[Bought]] = defaultdict(
        lambda: [Bought()] * len(problem.suppliers)
    )
    products = {row: product for product, row in rows_by(tables, rolled.BOUGHT, PRODUCT)}
    for supplier, row in rows_by(tables, rolled.BOUGHT, SUPPLIER):
        if row in products:
            amounts = row.get(rolled.UNITS_BOUGHT) or 0.0, row.get(rolled.VALUE_BOUGHT) or 0.0
            for scope in (None, products[row], problem.products[products[row]].group):
                by_product[scope][supplier] = by_product[scope][supplier].plus(*amounts)
            names = problem.products[products[row]].name, problem.suppliers[supplier].name
            carried.bought[names] = by_product[products[row]][supplier]

    def counting(rule: Rule) -> Rule:
        part = counts(rule)
        before = tuple(getattr(one, part) for one in by_product[rule.group or rule.product]) if part else ()
        return replace(rule, before=before) if any(before) else rule

    return tuple(map(counting, problem.rules))
