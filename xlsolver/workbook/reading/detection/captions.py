"""What stands above the header: titles, and captions such as "Currency: USD" that hold for every row."""

import re
from itertools import pairwise, takewhile

from xlsolver.workbook.cells import Place, Value
from xlsolver.workbook.reading.detection.draft import Draft
from xlsolver.workbook.reading.detection.unread import states_a_term, warn_of_term_in_text
from xlsolver.workbook.reading.detection.vocabulary import meaning
from xlsolver.workbook.reading.finding.locating import Block
from xlsolver.workbook.reading.values.currencies import currency_of
from xlsolver.workbook.reading.values.dates import day_of
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.quoting import CURRENCY, VALID_FROM, VALID_TO
from xlsolver.workbook.schema.supply import PRICES

_PRICES_IN = re.compile(r"\b(?:prices?|amounts?)\b.{0,20}?\bin (\S+?)[.,;)]?(?: |$)", re.IGNORECASE)


def read_captions(block: Block, draft: Draft) -> dict[Key | Column, Cell]:
    captions: dict[Key | Column, Cell] = {}
    for number, row in takewhile(lambda line: line[0] < draft.corner.row, block.grid.items()):
        cells = [
            Cell(value, Place(block.area.sheet, number, column)) for column, value in sorted(row.items())
        ]
        if draft.table is PRICES:
            captions |= _captions_in(cells, draft)
        # A title is text, or a caption with one number.
        if (
            len(row) > 2
            and draft.layout.header_row - draft.corner.row < 2
            and any(isinstance(value, float) for value in row.values())
        ):
            cause = "This row is above the header, so it is not read."
            draft.log.warn(cells[0].place, cause, "If it is data, move it below.")
    return {part: cell for part, cell in captions.items() if part not in draft.found}


def _captions_in(cells: list[Cell], draft: Draft) -> dict[Key | Column, Cell]:
    found: dict[Key | Column, Cell] = {}
    for cell, beside in pairwise([*cells, None]):
        assert cell
        text = text_of(cell.value)
        label, _, rest = text.partition(":")
        stated = cell._replace(value=rest.strip()) if rest.strip() else beside
        part = meaning(label, PRICES)
        if stated and part and _suits(stated.value, part):
            found[part] = stated
        elif (named := _PRICES_IN.search(text)) and currency_of(named[1]):
            found[CURRENCY] = cell._replace(value=named[1])
            if states_a_term(_PRICES_IN.sub(" ", text)) or re.search(r"(?i)\bper\b", text):
                warn_of_term_in_text(draft.log, cell.place, text)
        elif states_a_term(text) or (
            isinstance(part, Column) and stated and states_a_term(f"{text} {text_of(stated.value)}")
        ):
            warn_of_term_in_text(draft.log, cell.place, text)
    return found


def _suits(value: Value, part: Key | Column) -> bool:
    if part in (VALID_FROM, VALID_TO):
        return day_of(value) is not None
    return bool(currency_of(value)) if part is CURRENCY else part is SUPPLIER and not meaning(value, PRICES)
