"""Which rows of Prices are tiers of one offer, and which are offers of their own."""

import math
from collections import defaultdict
from itertools import pairwise

from xlsolver.problem.tiers import JUST_ABOVE
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.durations import Duration
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.supply import (
    FROM_QUANTITY,
    LEAD_TIME,
    MINIMUM_ORDER,
    ORDER_CAPACITY,
    PACK_SIZE,
    PRICES,
    UNIT_PRICE,
)


def _pair(row: Row) -> tuple[int | None, int | None]:
    return row.at(SUPPLIER), row.at(PRODUCT)


def _priced(tables: Tables) -> list[Row]:
    return [row for row in tables.rows(PRICES) if UNIT_PRICE in row.values]


def fill_in_blank_articles(tables: Tables) -> None:
    """A further tier, or another period's price, is of the article above."""
    if not len(tables.names[ARTICLE]):
        return
    for above, row in pairwise(_priced(tables)):
        if ARTICLE not in row.keys and _pair(above) == _pair(row):
            is_next_tier = (row.get(FROM_QUANTITY) or 0.0) > (above.get(FROM_QUANTITY) or 0.0)
            if is_next_tier or row.periods != above.periods:
                row.scope[ARTICLE] = above.at(ARTICLE)


def part_articles(tables: Tables) -> None:
    """Rows that differ in their counted unit, pack or lead time cannot be tiers of one offer."""
    rows = _priced(tables)
    terms = tables.filled[PRICES] & {PACK_SIZE, LEAD_TIME, MINIMUM_ORDER, ORDER_CAPACITY}
    if terms or any(row.step for row in rows):
        parted = {
            tuple(group[0].scope.values()): ways for group in _sets(rows) if (ways := _differences(group))
        }
        for row in rows:
            if ways := parted.get(tuple(row.scope.values()), []):
                label = ", ".join(filter(None, (_TRAITS[way](row)[1] for way in ways)))
                row.scope[ARTICLE] = (
                    f"{row.at(ARTICLE)} ({label})" if row.at(ARTICLE) and label else row.at(ARTICLE) or label
                )
                tables.log.record(
                    "conversion",
                    PRICES.name,
                    row.values[UNIT_PRICE].place,
                    f"Rows that differ in {' and '.join(ways)}",
                    "offers of their own",
                )
        are_ends = any(layout.maximums_end_tiers for layout in tables.loader.layouts[PRICES])
        for group in _sets(rows):
            if are_ends:
                _start_above_the_last_end(group)
            _take_as_tiers(group)
    # Beside named articles, the one without a name must not lend them its price.
    named = {_pair(row) for row in rows if row.at(ARTICLE)}
    for row in rows if named else ():
        if row.at(ARTICLE) is None and _pair(row) in named:
            row.scope[ARTICLE] = ""


def _sets(rows: list[Row]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.periods, *row.scope.values()].append(row)
    return [group for group in groups.values() if len(group) > 1]


def _unit(row: Row) -> tuple[object, str]:
    return row.step, row.quoted.unit


def _pack(row: Row) -> tuple[object, str]:
    size = row.get(PACK_SIZE)
    return None if size is None else max(
        size, 1.0
    ) if size % 1 == 0 else size, f"pack of {size:g}" if size and size != 1 else ""


def _lead(row: Row) -> tuple[object, str]:
    lead = row.get(LEAD_TIME)
    return lead, str(
        Duration(lead.periods) if lead.days is None else Duration(lead.days, "day")
    ) if lead else ""


_TRAITS = {"unit": _unit, "pack size": _pack, "lead time": _lead}
"""Each gives what to compare, None where the row does not say, and its words."""


def _differences(group: list[Row]) -> list[str]:
    return [way for way, trait in _TRAITS.items() if len({trait(row)[0] for row in group} - {None}) > 1]


def _start_above_the_last_end(group: list[Row]) -> None:
    """For tiers that only say where they end."""
    ends = {row.get(ORDER_CAPACITY) or math.inf: row for row in group}
    if len(ends) == len(group) and not any(
        {FROM_QUANTITY, MINIMUM_ORDER} & row.values.keys() for row in group
    ):
        for end, later in pairwise(sorted(ends)):
            cell = ends[end].values[ORDER_CAPACITY]
            above = JUST_ABOVE if end % 1 else ends[end].step or 1.0
            ends[later].values[FROM_QUANTITY] = cell._replace(value=end + above)


def _take_as_tiers(group: list[Row]) -> None:
    """Minimums that differ from row to row are where tiers start, and such maximums where they end."""
    if len({row.get(MINIMUM_ORDER) for row in group} - {None}) > 1 or _only_minimums_differ(group):
        for row in group:
            if (least := row.values.pop(MINIMUM_ORDER, None)) and (least.value or 0.0) > (
                row.get(FROM_QUANTITY) or 0.0
            ):
                row.values[FROM_QUANTITY] = least
    *lower, last = sorted(group, key=lambda row: row.get(FROM_QUANTITY) or 0.0)
    for row in lower:
        most = row.get(ORDER_CAPACITY)
        if most is not None and most != last.get(ORDER_CAPACITY) and most <= (last.get(FROM_QUANTITY) or 0.0):
            del row.values[ORDER_CAPACITY]


def _only_minimums_differ(group: list[Row]) -> bool:
    """A first tier may leave its minimum blank."""
    is_untiered = not any(FROM_QUANTITY in row.values or row.level for row in group)
    return is_untiered and len({row.get(UNIT_PRICE) for row in group}) > 1


def check_articles(tables: Tables) -> None:
    """A term for an article that no price has would be lost."""
    if not len(tables.names[ARTICLE]) and not any(row.at(ARTICLE) for row in tables.rows(PRICES)):
        return
    articles = defaultdict(set)
    for row in _priced(tables):
        for scope in {
            (supplier, product)
            for supplier in (row.at(SUPPLIER), None)
            for product in (row.at(PRODUCT), None)
        }:
            articles[scope].add(row.at(ARTICLE) or "")
    for table in (table for table in TABLES if ARTICLE in table.more_keys and table is not PRICES):
        for row in tables.rows(table):
            article, offered = row.at(ARTICLE), articles[_pair(row)]
            if article is None or not (article in offered or offered):
                continue
            if len(offered) == 1 and (article in offered or offered == {""}) and None not in _pair(row):
                row.scope[ARTICLE] = None
            elif article not in offered and ARTICLE in row.keys:
                cause = f"No price that holds is for the article {quoted(article)}, so this row is not used."
                report = tables.log.refuse if not table.hosts else tables.log.warn
                report(
                    row.keys[ARTICLE].place, cause, f"Prices has: {', '.join(sorted(filter(None, offered)))}."
                )
