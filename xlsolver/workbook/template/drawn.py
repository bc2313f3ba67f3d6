"""The template's looks, for input sheets that are drawn into a workbook from a layout."""

from collections.abc import Sequence

from xlsolver.workbook.layout import Block, Box, Sheet, Style
from xlsolver.workbook.template import looks

TITLE = Style(size=16, bold=True, colour=looks.DARK)
TIP = Style(size=10, colour=looks.GREY)
HELP = Style(size=9, colour=looks.GREY, align="center", wrap=True)
HEADER = Style(bold=True, colour="FFFFFF", fill=looks.DARK, align="center", number_format="@")
KEY = Style(fill=looks.KEY_FILL, rule=looks.LINE, indent=1, number_format="@")
INPUT = Style(colour=looks.INPUT, fill=looks.INPUT_FILL, rule=looks.LINE, align="right")
WORDS = INPUT._replace(align="left", indent=1)
NOTE = TIP._replace(rule=looks.LINE, indent=1)

_CHOICE = Style(size=9, colour=looks.GREY)
_CHOICES_WIDTH = 20


def offer_choices(sheet: Sheet, cells: Box, title: str, choices: Sequence[str]) -> None:
    """They are listed to the right of the table, past an empty column, under the frozen rows."""
    left = max(sheet.widths) + (1 if sheet.drop_downs else 2)
    listed = Block(sheet.frozen_rows + 1, left, [[choice] for choice in choices], [_CHOICE])
    sheet.blocks += [
        Block(sheet.frozen_rows, left, [[f"Choices: {title}"]], [_CHOICE._replace(bold=True)]),
        listed,
    ]
    sheet.drop_downs[cells], sheet.widths[left] = listed.box, _CHOICES_WIDTH
