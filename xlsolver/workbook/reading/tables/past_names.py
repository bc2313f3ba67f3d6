"""History holds products and suppliers that are no longer bought. Their rows are left out, not refused."""

from collections.abc import Mapping

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.listing import is_name, some_of
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names
from xlsolver.workbook.schema.analyses import DATE, HISTORY, PAST_DEMAND
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Key
from xlsolver.workbook.schema.quoting import UNIT

_OF_DEMAND = (DATE, PAST_DEMAND, UNIT)


def known_history(rows: list[Row], names: Mapping[Key, Names], log: Log) -> tuple[list[Row], list[Row]]:
    """The rows to use, and those of other products. A demand counts whoever supplied it."""
    unknown: dict[Key, dict[Value, Place]] = {PRODUCT: {}, SUPPLIER: {}}
    kept, others = [], []

    def is_unknown(row: Row, key: Key) -> bool:
        cell = row.keys.get(key)
        return bool(
            cell and is_name(cell.value) and not names[key].open and names[key].find(cell.value) is None
        )

    def leave_out(row: Row, key: Key, what: str) -> None:
        value, place, _ = row.keys[key]
        unknown[key].setdefault(value, place)
        log.record("left out", HISTORY.name, place, what, "not in Prices")

    for row in rows:
        if is_unknown(row, PRODUCT):
            leave_out(row, PRODUCT, "Rows of other products")
            others.append(row)
            continue
        if is_unknown(row, SUPPLIER):
            if row.values.keys() - _OF_DEMAND:
                leave_out(row, SUPPLIER, "Deliveries of other suppliers")
            row.values = {column: cell for column, cell in row.values.items() if column in _OF_DEMAND}
            del row.keys[SUPPLIER]
        kept += [row] if row.values else []
    for key, places in unknown.items():
        if places:
            cause = f"History is left out for {some_of(list(places))}: Prices has no such {key.name.lower()}."
            log.warn(next(iter(places.values())), cause, "Correct any that is a slip.")
    return kept, others
