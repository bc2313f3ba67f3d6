"""Moves each term to its own table, where the narrowest row wins whichever table it was typed in."""

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.column_questions import ask_about_column
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema import HOMES, TABLES
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.planning import RULES
from xlsolver.workbook.schema.supply import (
    LINE_COST,
    MINIMUM_ORDER,
    ORDER_CAPACITY,
    ORDER_COST,
    ORDER_COSTS,
    PRICES,
    SUPPLIERS,
)

_MAY_MEAN = {
    (PRICES, ORDER_COST): ("paid once for each order", "paid for each product", "Line cost"),
    (SUPPLIERS, ORDER_CAPACITY): ("the most of each product", "over all products", "Total capacity"),
    (SUPPLIERS, MINIMUM_ORDER): ("a quantity of each product", "an amount of money", "Minimum order value"),
}


def move_terms_home(tables: Tables) -> None:
    _take_order_costs_by_product_as_line_costs(tables)
    _warn_of_other_meanings(tables)
    moved = []
    for table in TABLES:
        filled = tables.filled[table]
        guests = {column for column in filled if table.hosts and HOMES.get(column, table) is not table}
        spent = filled.intersection(table.qualifiers) if table is not RULES else set()
        if not guests and not spent:
            continue
        for row in tables.rows(table):
            by_home: dict = {}
            for column in [column for column in row.values if column in guests or column in spent]:
                cell = row.values.pop(column)
                if column in guests:
                    by_home.setdefault(HOMES[column], {})[column] = cell
            moved += [
                (home, Row(row.keys, values, periods=row.periods, scope=dict(row.scope)))
                for home, values in by_home.items()
            ]
        tables.keep(table, (row for row in tables.rows(table) if row.values))
    for home, row in moved:
        tables.rows(home).append(row)
        tables.filled[home].update(row.values)


def _take_order_costs_by_product_as_line_costs(tables: Tables) -> None:
    rows = [
        row for row in tables.rows(ORDER_COSTS) if row.at(PRODUCT) is not None and ORDER_COST in row.values
    ]
    for row in rows:
        row.values[LINE_COST] = cell = row.values.pop(ORDER_COST)
        tables.filled[ORDER_COSTS].add(LINE_COST)
        tables.log.record(
            "conversion", ORDER_COSTS.name, cell.place, "Order cost of one product", LINE_COST.name
        )
    if rows:
        cause = "An order cost that names a product is read as a Line cost, paid for each product ordered."
        tables.log.warn(
            rows[0].values[LINE_COST].place, cause, "If it is paid once for each order, clear the product."
        )


def _warn_of_other_meanings(tables: Tables) -> None:
    for (table, column), (read_as, other, header) in _MAY_MEAN.items():
        if (
            column in tables.filled[table]
            and (len(tables.names[PRODUCT]) > 1 or column is MINIMUM_ORDER)
            and (heading := tables.heading(table, column))
        ):
            text = f"Is this {read_as} ({column.name}), or {other} ({header})?"
            if ask_about_column(tables, table, heading[1], text, [column.name, header]):
                cause = f"{column.name} is read as {read_as}."
                tables.log.warn(heading[1], cause, f'If it is {other}, head it "{header}".')
