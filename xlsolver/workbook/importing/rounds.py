"""A file of a later round of bidding joins the earlier prices, and never takes their place."""

from xlsolver.workbook.importing.exports import Export, refuse
from xlsolver.workbook.reading.values.names import some_of, text_of, word_key
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.supply import PRICES
from xlsolver.workbook.schema.tenders import ROUND


def find_round(export: Export, told: int | None) -> None:
    """From the file's own column, as a bidder's file has. A round that is `told` becomes such a column."""
    if export.table is not PRICES:
        if told:
            refuse(export.path, "Only Prices has rounds.", "Leave out --round.")
        return
    if told:
        columns = {word_key(text): column for column, text in export.headers.items()}
        column = columns.get(word_key(ROUND.name), export.width + 1)
        for row, cells in export.grid.items():
            if row >= export.header_row and len(cells) > 1:
                cells[column] = ROUND.name if row == export.header_row else float(told)
    rounds, bidders = _values(export, ROUND.name), _values(export, SUPPLIER.name)
    if len(rounds) == 1 and (number := rounds.pop()).isdecimal() and int(number) > 1:
        export.round = int(number)
        if len(bidders) > 1:
            cause = f"This file gives new prices for several bidders: {some_of(sorted(bidders))}."
            export.warn(cause, "If one bidder sent it, delete the others' rows from its sheet.")
        export.supplier = export.supplier or (bidders.pop() if len(bidders) == 1 else "")


def _values(export: Export, header: str) -> set[str]:
    columns = [column for column, text in export.headers.items() if word_key(text) == word_key(header)]
    rows = [cells for row, cells in export.grid.items() if row > export.header_row and len(cells) > 1]
    return {text_of(cells[column]) for column in columns for cells in rows if column in cells}
