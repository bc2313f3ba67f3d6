"""Every table and column, declared once. The reader, the template and the table reference come from here."""

from functools import cache

from xlsolver.workbook.schema import (
    analyses,
    lines,
    matching,
    needs,
    planning,
    quoting,
    recipes,
    sites,
    supply,
)
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Table

PROBLEM_TABLES = (
    planning.SETTINGS,
    planning.PERIODS,
    supply.SUPPLIERS,
    needs.PRODUCTS,
    supply.PRICES,
    supply.BREAKS,
    supply.TRANSPORT,
    needs.HOLDING,
    supply.PENALTIES,
    supply.CAPACITY,
    supply.ORDER_COSTS,
    supply.REBATES,
    needs.ALTERNATIVES,
    needs.WAREHOUSE,
    needs.DEMAND,
    recipes.RECIPES,
    supply.RATES,
    needs.ON_HAND,
    needs.ON_ORDER,
    needs.SHARED_WAREHOUSE,
    supply.EMISSIONS,
    planning.RULES,
    planning.LOCKED_ORDERS,
    quoting.CURRENCIES,
    quoting.UNITS,
)
TABLES = (
    *PROBLEM_TABLES,
    planning.OWN_PLAN,
    *analyses.ANALYSIS_TABLES,
    matching.MATCHES,
    sites.SITES,
    planning.COLUMNS,
)

HOMES = {column: table for table in reversed(TABLES) for column in table.columns}
"""The first table that declares each column."""


def keys_of(column: Column) -> tuple[Key, ...]:
    return column.keys or HOMES[column].all_keys


def can_hold(table: Table, column: Column) -> bool:
    """Whether the table has the keys to say what another table's term is about."""
    shared = set(table.all_keys) & set(keys_of(column)) & {SUPPLIER, PRODUCT}
    return table.hosts and HOMES[column].hosts and bool(shared)


def takes_a_site(table: Table) -> bool:
    """Whether a row may hold for one site alone."""
    is_shared = table in (planning.PERIODS, supply.BREAKS, quoting.UNITS, analyses.WHAT_IF)
    return not is_shared and not {PERIOD, SUPPLIER, PRODUCT}.isdisjoint(table.keys)


@cache
def accepted(table: Table) -> tuple[Key | Column, ...]:
    """Every key and column that may stand in the table: its own, then the terms of other tables."""
    own: tuple[Key | Column, ...] = (*table.all_keys, *table.columns, *table.qualifiers)
    own += (lines.SITE,) * takes_a_site(table)
    guests = [
        column
        for home in PROBLEM_TABLES
        for column in home.columns
        if can_hold(table, column)
        and column.stands != "at home"
        and (column.stands == "anywhere" or set(table.keys) - {PERIOD} <= set(keys_of(column)))
    ]
    by_name: dict[str, Key | Column] = {}
    for part in own + tuple(guests):
        by_name.setdefault(part.name, part)
    return tuple(by_name.values())


# Prices and demands are left out: they are often copied into other tables only to be seen.
TERMS = {
    name: (table, column)
    for table in reversed(PROBLEM_TABLES)
    if table.hosts or table.main
    for column in table.columns
    for name in (column.name, *column.aliases)
    if name != "Quantity" and column.stands == "anywhere"
}
"""The table and the column of each term, by its name."""
