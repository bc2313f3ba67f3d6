"""What a tender is judged by: each line's group, last price and incumbent, and each bidder's score."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from xlsolver.problem.terms import Offer, Product, Supplier
from xlsolver.problem.wording import amount, percent
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names, nearest, quoted
from xlsolver.workbook.reading.values.parsing import Cell, parse
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import SUPPLIERS
from xlsolver.workbook.schema.tenders import (
    INCUMBENT,
    IS_INCUMBENT,
    LAST_PRICE,
    OF_LINE,
    POINT_WEIGHTING,
    SCORE,
)

_NOTHING = "scores do not count"
_FAR_APART = 5.0
"""A last price this many times a bid, or this small a part of it, is likely for another unit."""


def with_incumbents(tables: Tables, suppliers: Sequence[Supplier]) -> tuple[Supplier, ...]:
    marked = {row.at(SUPPLIER) for row in tables.rows(SUPPLIERS) if row.get(IS_INCUMBENT)}
    return tuple(replace(one, is_incumbent=True) if i in marked else one for i, one in enumerate(suppliers))


def with_baseline(
    tables: Tables, products: Sequence[Product], offers: Sequence[Offer]
) -> tuple[Product, ...]:
    if tables.filled[PRODUCTS].isdisjoint(OF_LINE):
        return tuple(products)
    groups, last_prices, incumbents = (_by_product(tables, column) for column in OF_LINE)
    _warn_of_other_units(tables, last_prices, offers)
    _warn_of_slips(tables, incumbents)
    spellings = Names()
    return tuple(
        replace(
            product,
            group=spellings.spelled[spellings.add(groups[i].value)] if i in groups else "",
            last_price=last_prices[i].value if i in last_prices else None,
            incumbent=incumbents[i].value if i in incumbents else "",
        )
        for i, product in enumerate(products)
    )


def with_scores(tables: Tables, offers: Sequence[Offer]) -> tuple[Offer, ...]:
    """Each point below the best score adds to a bidder's weighting. One with no score counts as the worst."""
    cells = {
        row.at(SUPPLIER): row.values[SCORE] for row in tables.rows(SUPPLIERS) if row.get(SCORE) is not None
    }
    scores = {supplier: cell.value for supplier, cell in cells.items()}
    if len(set(scores.values())) < 2 or not (worth := _worth_of_a_point(tables, list(cells.values()))):
        return tuple(offers)
    best, unscored = max(scores.values()), scores.get(None, min(scores.values()))
    for supplier in (
        sorted({offer.supplier for offer in offers} - scores.keys()) if None not in scores else ()
    ):
        name = tables.names[SUPPLIER].spelled[supplier]
        cause = f"{name} has no Score, so it counts as the lowest, {unscored:g}."
        tables.log.warn(None, cause, "Type its score in Suppliers.")
    return tuple(
        replace(offer, weighting=offer.weighting + worth * (best - scores.get(offer.supplier, unscored)))
        for offer in offers
    )


def _worth_of_a_point(tables: Tables, scores: list[Cell]) -> float:
    if cell := tables.chosen.cells.get(POINT_WEIGHTING):
        return cell.value or 0.0
    if len(tables.calendar.labels) > 1:
        return 0.0
    low, high = min(cell.value for cell in scores), max(cell.value for cell in scores)
    text = (
        f"The bidders score from {low:g} to {high:g}. By how many percent should each point below the best"
        f" make a bid count as dearer? With 0.2, the lowest counts as {percent((high - low) * 0.002)} dearer."
    )
    places = [cell.place for cell in scores]
    answer = tables.log.ask(("score", "worth"), SUPPLIERS.name, places, text, (_NOTHING,), figure="%")
    return 0.0 if answer in (None, _NOTHING) else max(float(answer or 0), 0.0) / 100


def _by_product(tables: Tables, column: Column) -> dict[int, Cell]:
    """A product whose rows disagree has none: such a column holds each supplier's or each batch's own."""
    stated: dict[int | None, list[Cell]] = defaultdict(list)
    for row in tables.rows(PRODUCTS):
        if row.get(column) and (
            cell := _incumbent(tables, row) if column is INCUMBENT else row.values[column]
        ):
            stated[row.at(PRODUCT)].append(cell)
    found = {}
    for product in range(len(tables.names[PRODUCT])):
        cells = stated.get(product) or stated.get(None, [])
        if len({cell.value for cell in cells}) == 1:
            found[product] = cells[0]
        for cell in cells if product not in found else ():
            tables.log.record("left out", PRODUCTS.name, cell.place, column.name, "a product has several")
    return found


def _incumbent(tables: Tables, row: Row) -> Cell | None:
    """A supplier's name, or on a bidder's own row yes or no."""
    cell, names = row.values[INCUMBENT], tables.names[SUPPLIER]
    position = names.find(cell.value)
    if position is None:
        try:
            position = (
                row.at(SUPPLIER) if parse(cell, IS_INCUMBENT, tables.loader.number_format, None) else None
            )
        except CellError:
            return cell
    return None if position is None else cell._replace(value=names.spelled[position])


def _warn_of_slips(tables: Tables, incumbents: dict[int, Cell]) -> None:
    bidders = tables.names[SUPPLIER].spelled
    for name, cell in {cell.value: cell for cell in reversed(incumbents.values())}.items():
        if name not in bidders and (near := nearest(name, bidders, likeness=0.7)):
            cause = f"The incumbent {quoted(name)} is read as one that has not bid."
            tables.log.warn(cell.place, cause, f'If it is "{near}", spell it so.')


def _warn_of_other_units(tables: Tables, last_prices: dict[int, Cell], offers: Sequence[Offer]) -> None:
    bids: dict[int, list[float]] = defaultdict(list)
    for offer in offers if last_prices else ():
        bids[offer.product] += offer.prices.rates
    for product, (last, place, _) in last_prices.items():
        if product in bids and not min(bids[product]) / _FAR_APART <= last <= max(bids[product]) * _FAR_APART:
            lowest = amount(min(bids[product]))
            cause = f"The {LAST_PRICE.name} of {amount(last)} is far from the lowest bid, {lowest}."
            tables.log.warn(
                place, cause, "Give it for one of the product's own units, or the saving is wrong."
            )
