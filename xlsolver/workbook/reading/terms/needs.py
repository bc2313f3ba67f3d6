"""The products, and what the buyer needs and can store of each in each period."""

import math
from collections.abc import Sequence

from xlsolver.problem.terms import Need, Product, Settings
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.terms.demand import DemandReader
from xlsolver.workbook.reading.terms.tiers import TierReader
from xlsolver.workbook.schema import needs
from xlsolver.workbook.schema.keys import PRODUCT

_TERMS = [
    (table, column)
    for table in (needs.ALTERNATIVES, needs.WAREHOUSE, needs.ON_ORDER)
    for column in table.columns
]


def read_products(tables: Tables) -> tuple[Product, ...]:
    terms = [tables.lookup(needs.PRODUCTS, column) for column in needs.PRODUCTS.columns]
    return tuple(
        Product(name, **{term.column.field: term.values(product)[0] for term in terms})
        for product, name in enumerate(tables.names[PRODUCT].spelled)
    )


def read_needs(
    tables: Tables, products: Sequence[Product], settings: Settings
) -> tuple[tuple[Need, ...], ...]:
    demands, holding = DemandReader(tables), TierReader(tables, needs.HOLDING)
    terms = [tables.lookup(table, column) for table, column in _TERMS]
    by_period: list[list[Need]] = [[] for _ in tables.calendar.labels]
    for position, product in enumerate(products):
        costs, breaks = holding.lookup.over_periods(position), holding.breaks(product=position)
        holding.lookup.check_gaps(costs)
        whole = settings.whole_stock and product.whole_units
        values = {term.column.field: term.values(position) for term in terms}
        values["alternative_cost"] = [
            None if math.isinf(cost) else cost for cost in values["alternative_cost"]
        ]
        for period, demand in enumerate(demands.over_periods(position)):
            fields = {field: over_periods[period] for field, over_periods in values.items()}
            by_period[period].append(
                Need(demand, holding.tiers(costs[period], breaks[period], whole), **fields)
            )
    return tuple(map(tuple, by_period))


def read_shared_capacity(tables: Tables) -> tuple[float, ...]:
    room = tables.lookup(needs.SHARED_WAREHOUSE, needs.SHARED_CAPACITY).values()
    return tuple(room) if any(map(math.isfinite, room)) else ()
