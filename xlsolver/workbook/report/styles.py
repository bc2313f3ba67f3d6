"""The few looks that all result sheets share."""

from collections.abc import Iterable

from xlsolver.workbook.layout import Style

_DARK, _GREY, _LINE, _PALE = "1F3864", "595959", "D0D5DD", "EAF0F9"

TITLE = Style(size=18, bold=True, colour=_DARK)
SECTION = Style(size=13, bold=True, colour=_DARK)
PARAGRAPH = Style(wrap=True)
HELP = Style(size=10, colour=_GREY, wrap=True)
WARNING = Style(colour="7F3F00", fill="FFF4DC", wrap=True, indent=1)
ALARM = Style(size=12, bold=True, colour="C00000")
CARD_LABEL = Style(size=10, colour=_GREY, fill=_PALE, indent=1)
CARD = Style(size=22, bold=True, colour=_DARK, fill=_PALE, indent=1)

TEXT = Style(rule=_LINE, indent=1)
LONG_TEXT = TEXT._replace(wrap=True)
"""In a table, its row grows to fit."""
REMARK = LONG_TEXT._replace(size=10, colour=_GREY)
LINK = TEXT._replace(colour="0563C1", underline=True)


def number(digits: str) -> Style:
    """Padded like its heading, which must clear a filter button. LibreOffice would lose an indent."""
    sections = (f"{section}_W_)" for section in digits.split(";"))
    return TEXT._replace(align="right", indent=0, number_format=";".join(sections))


WHOLE = number("#,##0")
AMOUNT = number("#,##0.00")
MONEY = AMOUNT
MONEY_OR_DASH = number('#,##0.00;-#,##0.00;"–"')
PERCENT = number("0.0%")
DATE = TEXT._replace(number_format="yyyy-mm-dd")


def quantity(values: Iterable[float], most: int = 3, least: int = 0) -> Style:
    """With as many decimals as these values need."""
    distinct = {round(value, most) for value in set(values)}
    needed = next(n for n in range(least, most + 1) if all(round(one, n) == one for one in distinct))
    return number("#,##0." + "0" * needed) if needed else WHOLE


def header(column: Style) -> Style:
    indent = 2 if column.align == "right" else 1
    return Style(bold=True, colour="FFFFFF", fill=_DARK, align=column.align, indent=indent, wrap=True)


def total(column: Style) -> Style:
    return column._replace(bold=True, fill=_PALE)
