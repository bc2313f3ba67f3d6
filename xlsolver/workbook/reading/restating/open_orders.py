"""What each line of OnOrder still brings."""

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.schema.needs import ON_ORDER, QUANTITY_ON_ORDER, QUANTITY_ORDERED, QUANTITY_RECEIVED


def keep_what_is_outstanding(tables: Tables) -> None:
    for row in tables.rows(ON_ORDER):
        stated, ordered = row.values.get(QUANTITY_ON_ORDER), row.values.get(QUANTITY_ORDERED)
        cell = stated or ordered
        if cell and cell.value and not (stated and ordered):
            cell = cell._replace(value=max(cell.value - (row.get(QUANTITY_RECEIVED) or 0.0), 0.0))
        row.marks += tuple(label.value for column, label in row.values.items() if column.is_label)
        row.values = {QUANTITY_ON_ORDER: cell} if cell else {}
    tables.keep(ON_ORDER, (row for row in tables.rows(ON_ORDER) if row.values))
    tables.filled[ON_ORDER] = {QUANTITY_ON_ORDER} if tables.rows(ON_ORDER) else set()
