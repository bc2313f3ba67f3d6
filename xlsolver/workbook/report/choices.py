"""Drop-downs whose choices differ from row to row."""

from collections.abc import Sequence

from xlsolver.workbook.layout import Block, Box, Sheet, Style
from xlsolver.workbook.report import styles

CHOSEN = styles.LONG_TEXT._replace(colour="0000FF", fill="FFFBE6", number_format="@")
"""For the cells that the buyer fills in. As text, so that Excel makes no date of a choice such as 1/2."""


def offer_choices(sheet: Sheet, cells: Box, choices: Sequence[Sequence[str]], left: int) -> None:
    """Gives each of a column's `cells` its own drop-down. Each row lists its choices, hidden, from `left` on.

    A list within the drop-down itself could hold no comma, and only 255 characters.
    """
    for row, listed in enumerate(choices, cells.top):
        if listed:
            block = Block(row, left, [listed], [Style()] * len(listed))
            sheet.blocks.append(block)
            sheet.drop_downs[cells._replace(top=row, bottom=row)] = block.box
    sheet.widths |= dict.fromkeys(range(left, left + max(map(len, choices), default=0)), 0)
