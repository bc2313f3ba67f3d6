"""What each line of OnOrder still brings."""

from collections.abc import Sequence

from xlsolver.problem.wording import amount
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import quoted, word_key
from xlsolver.workbook.reading.words import words
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.needs import ON_ORDER, QUANTITY_ON_ORDER, QUANTITY_ORDERED, QUANTITY_RECEIVED

_WHOLE_LINE, _REST = "what was ordered", "what is still to come"


def net_of_receipts(rows: Sequence[Row], heading: tuple[str, Place] | None, log: Log) -> None:
    """Leaves each row that as its Quantity, in place of Ordered and Received. `heading` is Quantity's."""
    open_to_doubt = [
        row
        for row in rows
        if row.get(QUANTITY_ON_ORDER) and row.get(QUANTITY_RECEIVED) and QUANTITY_ORDERED not in row.values
    ]
    is_whole_line = bool(open_to_doubt) and _is_whole_line(open_to_doubt, heading, log)
    for row in rows:
        ordered, received = row.values.pop(QUANTITY_ORDERED, None), row.values.pop(QUANTITY_RECEIVED, None)
        stated = row.values.get(QUANTITY_ON_ORDER)
        if stated and (ordered or not is_whole_line):
            continue
        cell = stated or ordered
        if cell and cell.value and received and received.value:
            if received.given.unit != cell.given.unit:
                cause = "What was received is not given in the unit of what was ordered."
                log.refuse(received.place, cause, "Give both in one unit.")
            log.record("conversion", ON_ORDER.name, received.place, "Received", "taken off what was ordered")
            cell = cell._replace(value=max(round(cell.value - received.value, 9), 0.0))
        if cell:
            row.values = {QUANTITY_ON_ORDER: cell, **row.values} | {QUANTITY_ON_ORDER: cell}


def _is_whole_line(rows: Sequence[Row], heading: tuple[str, Place] | None, log: Log) -> bool:
    """Beside Received alone, another system's quantity may already be net of it."""
    if heading is None or word_key(heading[0]) == word_key(QUANTITY_ON_ORDER.name):
        return True
    header, place = heading
    is_net = any(row.get(QUANTITY_RECEIVED) > row.get(QUANTITY_ON_ORDER) for row in rows)
    is_net = is_net or any(word in word_key(header) for word in words("headers")["still_to_come"])
    quantity, received = rows[0].get(QUANTITY_ON_ORDER), rows[0].get(QUANTITY_RECEIVED)
    text = (
        f"Is {quoted(header)} what was ordered, or what is still to come? With {amount(received)} received,"
        f" row {rows[0].place.row} then brings {amount(max(quantity - received, 0))} or {amount(quantity)}."
    )
    options = [_REST, _WHOLE_LINE] if is_net else [_WHOLE_LINE, _REST]
    products = [row.keys[PRODUCT].value for row in rows if PRODUCT in row.keys]
    about = (ON_ORDER.name, "net", header)
    return log.ask(about, ON_ORDER.name, [place], text, options, products=products or None) == _WHOLE_LINE
