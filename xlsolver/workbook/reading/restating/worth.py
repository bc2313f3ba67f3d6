"""A question about some goods, with what they would cost to buy."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.supply import PRICES, UNIT_PRICE


class Goods(NamedTuple):
    product: int
    quantity: float
    place: Place


def ask_about(
    tables: Tables,
    table: Table,
    about: Sequence[str],
    goods: Iterable[Goods],
    text: str,
    *options: str,
    counts: bool = True,
) -> str | None:
    """The first option is assumed. `text` speaks of the first goods, and `counts` tells of the rest."""
    goods, names = list(goods), tables.names[PRODUCT].spelled
    lowest: dict[int | None, float] = {}
    for row in tables.rows(PRICES):
        if price := row.get(UNIT_PRICE):
            lowest[row.at(PRODUCT)] = min(price, lowest.get(row.at(PRODUCT), math.inf))
    worth = sum(abs(one.quantity) * lowest.get(one.product, lowest.get(None, 0.0)) for one in goods)
    return tables.log.ask(
        (table.name, *about),
        table.name,
        [one.place for one in goods],
        text + (f" The answer holds for {len(goods) - 1:,} more like it." if counts and goods[1:] else ""),
        options,
        at_stake=round(worth, 2) or None,
        products=[names[one.product] for one in goods],
    )
