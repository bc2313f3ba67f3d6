"""Lines of stock, in OnHand or in Products, add up to each product's opening stock."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlsolver.problem.wording import amount
from xlsolver.workbook.cells import Cells, Place
from xlsolver.workbook.reading.restating.stock_counts import latest_counts
from xlsolver.workbook.reading.restating.worth import Goods, ask_about
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.exports import in_our_words
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.lines import SITE
from xlsolver.workbook.schema.needs import (
    ALLOCATED,
    EXPIRY,
    ON_HAND,
    OPENING_STOCK,
    PRODUCTS,
    QUANTITY_ON_HAND,
)
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.quoting import VALID_TO
from xlsolver.workbook.schema.tenders import GROUP

Lines = dict[int, list[Row]]
"""By product."""

_QUANTITY = {ON_HAND: QUANTITY_ON_HAND, PRODUCTS: OPENING_STOCK}


@dataclass
class Stock:
    """One product's, at the plan's start."""

    table: Table
    places: list[Place]
    listed: float = 0.0
    """What its lines say, before anything is taken off."""
    usable: float = 0.0
    """Negative where it is owed."""
    expiring: dict[int, float] = field(default_factory=dict)
    """By the last period in which it can be used, which may lie after the plan."""


def date_prices_where_no_stock_is(tables: Tables) -> None:
    """In a list of products with no stock, an Expiry can only be that of their prices."""
    filled = tables.filled[PRODUCTS]
    if EXPIRY in filled and not filled & {OPENING_STOCK, VALID_TO}:
        filled ^= {EXPIRY, VALID_TO}
        for row in (row for row in tables.rows(PRODUCTS) if EXPIRY in row.values):
            row.values[VALID_TO] = cell = row.values.pop(EXPIRY)
            tables.log.record("conversion", PRODUCTS.name, cell.place, "Expiry with no stock", VALID_TO.name)


def add_up_stock(source: Cells, tables: Tables) -> tuple[dict[int, Stock], dict[int, Stock]]:
    """That of Products, which keeps one figure for each product, and that of OnHand."""
    lines = _lines(tables, PRODUCTS)
    if not in_our_words(tables, PRODUCTS, OPENING_STOCK):
        lines = latest_counts(source, tables, PRODUCTS, OPENING_STOCK, lines)
    if not _are_lines(tables, lines):
        # Such rows must agree, as those of any other term must.
        lines = {product: rows[:1] for product, rows in lines.items() if _are_equal(rows)}
    in_products = _stocks(tables, PRODUCTS, lines)
    for row in tables.rows(PRODUCTS):
        if (stock := in_products.get(row.at(PRODUCT))) and (cell := row.values.get(OPENING_STOCK)):
            row.values[OPENING_STOCK] = cell._replace(value=max(stock.usable, 0.0))
    lines = latest_counts(source, tables, ON_HAND, QUANTITY_ON_HAND, _lines(tables, ON_HAND))
    for row in tables.uncounted[ON_HAND]:
        if (
            PRODUCT in row.keys
            and (product := tables.names[PRODUCT].find(row.keys[PRODUCT].value)) is not None
        ):
            lines.setdefault(product, [Row(row.keys, {QUANTITY_ON_HAND: Cell(0.0, row.place)})])
    return in_products, _stocks(tables, ON_HAND, lines)


def settle_stock(
    source: Cells, tables: Tables, in_products: Mapping[int, Stock], on_hand: dict[int, Stock]
) -> dict[int, Stock]:
    """Once every Opening stock has come home to Products. OnHand is never added to it."""
    stated = {row.at(PRODUCT): row for row in tables.rows(PRODUCTS) if row.get(OPENING_STOCK)}
    on_hand = _unless_overruled(
        source, tables, on_hand, {product: row for product, row in stated.items() if product in on_hand}
    )
    for row in tables.rows(PRODUCTS):
        if row.at(PRODUCT) in on_hand:
            row.values.pop(OPENING_STOCK, None)
        elif (row.get(OPENING_STOCK) or 0) < 0:
            cause, place = "This Opening stock cannot be negative.", row.values[OPENING_STOCK].place
            tables.log.refuse(place, cause, "Give what is owed on the product's own row of Products.")
    for product, stock in on_hand.items():
        cell = Cell(max(stock.usable, 0.0), stock.places[0])
        keys = {PRODUCT: Cell(tables.names[PRODUCT].spelled[product], cell.place)}
        tables.rows(PRODUCTS).append(Row(keys, {OPENING_STOCK: cell}, scope={PRODUCT: product}))
        tables.filled[PRODUCTS].add(OPENING_STOCK)
    return {**in_products, **on_hand}


def _unless_overruled(
    source: Cells, tables: Tables, on_hand: dict[int, Stock], stated: Mapping[int, Row]
) -> dict[int, Stock]:
    """After a roll, Products still has the first plan's stock, which is no rival."""
    rivals = [
        Goods(product, row.get(OPENING_STOCK) - on_hand[product].usable, row.values[OPENING_STOCK].place)
        for product, row in stated.items()
        if not any(
            math.isclose(row.get(OPENING_STOCK), one)
            for one in (on_hand[product].listed, on_hand[product].usable)
        )
    ]
    # A sheet that merely has this name may be older than the table.
    is_meant = any(ON_HAND.name.lower() in name.name.lower() for name in source.defined_names())
    about = ["or opening stock"]
    if not rivals or (is_meant and tables.rolled and not tables.log.answer_to([ON_HAND.name, *about])):
        return on_hand
    first = rivals[0].product
    text = (
        f"OnHand has {amount(on_hand[first].listed)} of {_name(tables, first)}, but the Opening stock is"
        f" {amount(stated[first].get(OPENING_STOCK))}. Which holds?"
    )
    options = (ON_HAND.name, OPENING_STOCK.name)[
        :: 1 if is_meant or tables.rolled.seen(ON_HAND) == "" else -1
    ]
    if ask_about(tables, ON_HAND, about, rivals, text, *options) == ON_HAND.name:
        return on_hand
    return {product: stock for product, stock in on_hand.items() if product not in stated}


def _name(tables: Tables, product: int) -> str:
    return quoted(tables.names[PRODUCT].spelled[product])


def _lines(tables: Tables, table: Table) -> Lines:
    lines: Lines = defaultdict(list)
    for row in (row for row in tables.rows(table) if row.get(_QUANTITY[table]) is not None):
        if (product := row.at(PRODUCT)) is not None:
            lines[product].append(row)
        elif table is ON_HAND:
            tables.log.refuse(
                row.place, "This line of stock names no product.", "Name it, or clear the line."
            )
    return lines


def _are_equal(rows: Sequence[Row]) -> bool:
    return len({row.get(OPENING_STOCK) for row in rows}) == 1


def _are_lines(tables: Tables, lines: Lines) -> bool:
    """A list of products may instead repeat a product, with its whole stock each time."""
    repeated = {product: rows for product, rows in lines.items() if rows[1:]}
    varying = {
        column
        for column in (SITE, EXPIRY, GROUP)
        if any(len({row.get(column) for row in rows}) > 1 for rows in repeated.values())
    }
    if GROUP in varying:
        # The header Lot has two meanings, and a product has only one group.
        for row in tables.rows(PRODUCTS):
            if cell := row.values.pop(GROUP, None):
                tables.log.record(
                    "conversion", PRODUCTS.name, cell.place, "Several groups of a product", "its lots"
                )
    if varying or not repeated or in_our_words(tables, PRODUCTS, OPENING_STOCK):
        return bool(varying)
    goods = [
        Goods(product, sum(row.get(OPENING_STOCK) for row in rows[1:]), rows[1].values[OPENING_STOCK].place)
        for product, rows in repeated.items()
        if rows[0].get(OPENING_STOCK)
    ]
    if not goods or not all(map(_are_equal, repeated.values())):
        return True
    rows, name = repeated[goods[0].product], _name(tables, goods[0].product)
    each = rows[0].get(OPENING_STOCK)
    text = f"{name} has {len(rows)} rows with {amount(each)} in stock. Do they add up?"
    options = "they add up", "each has the whole stock"
    return ask_about(tables, PRODUCTS, ["equal lines"], goods, text, *options) == options[0]


def _stocks(tables: Tables, table: Table, lines: Lines) -> dict[int, Stock]:
    quantity, stocks = _QUANTITY[table], {}
    takes_off, keeps_dated = _takes_off_allocated(tables, table, lines), _keeps_dated(tables, table, lines)
    for product, rows in lines.items():
        stock = stocks[product] = Stock(table, [row.values[quantity].place for row in rows])
        for row in rows:
            units, expiry, place = row.get(quantity), row.get(EXPIRY), row.values[quantity].place
            stock.listed += units
            period = tables.calendar.holding(expiry) if expiry and tables.calendar.starts else None
            if (period is not None and period < 0 < units) or (expiry and not keeps_dated):
                tables.log.record("left out", table.name, place, "Lots", "they have expired")
                continue
            if takes_off and row.get(ALLOCATED):
                tables.log.record(
                    "conversion", table.name, row.values[ALLOCATED].place, "Allocated", "taken off"
                )
                units -= row.get(ALLOCATED)
            if rows[1:]:
                tables.log.record("conversion", table.name, place, "Lines of one product", "added up")
            stock.usable = round(stock.usable + units, 9)
            if period is not None and units > 0:
                stock.expiring[period] = stock.expiring.get(period, 0.0) + units
    _settle_what_is_owed(tables, table, stocks)
    return stocks


def _is_ours(tables: Tables, table: Table) -> bool:
    """OnHand under our own headers means just what its page says."""
    return all(in_our_words(tables, table, part) for part in (PRODUCT, _QUANTITY[table], ALLOCATED))


def _takes_off_allocated(tables: Tables, table: Table, lines: Lines) -> bool:
    goods = [
        Goods(product, row.get(ALLOCATED), row.values[ALLOCATED].place)
        for product, rows in lines.items()
        for row in rows
        if row.get(ALLOCATED)
    ]
    if not goods or _is_ours(tables, table):
        return True
    text = (
        f"{amount(goods[0].quantity)} of {_name(tables, goods[0].product)} are allocated. Are they"
        " to be taken off the stock? Leave them in if Demand includes what they are for, or if the stock is"
        " net of them already."
    )
    return (
        ask_about(tables, table, ["allocated"], goods, text, "take them off", "leave them in")
        == "take them off"
    )


def _keeps_dated(tables: Tables, table: Table, lines: Lines) -> bool:
    goods = [
        Goods(product, row.get(_QUANTITY[table]), row.values[EXPIRY].place)
        for product, rows in ({} if tables.calendar.starts else lines).items()
        for row in rows
        if row.get(EXPIRY) and row.get(_QUANTITY[table])
    ]
    if not goods:
        return True
    text = (
        f"A lot of {_name(tables, goods[0].product)} has an Expiry, but the periods have no dates."
        " Can it be used? For it to expire on its day, name the periods as in Jan 2027."
    )
    options = "it lasts for the whole plan", "it has expired"
    return ask_about(tables, table, ["expiry without dates"], goods, text, *options) == options[0]


def _settle_what_is_owed(tables: Tables, table: Table, stocks: Mapping[int, Stock]) -> None:
    goods = [Goods(product, one.usable, one.places[0]) for product, one in stocks.items() if one.usable < 0]
    if not goods or (table is ON_HAND and _is_ours(tables, table)):
        return
    text = (
        f"The stock of {_name(tables, goods[0].product)} comes to {amount(goods[0].quantity)}."
        " Is that much owed, so that it must be bought as well?"
    )
    if (
        ask_about(tables, table, ["negative stock"], goods, text, "it is owed", "count it as 0")
        != "it is owed"
    ):
        for one in goods:
            stocks[one.product].usable = 0.0
