"""The columns that say which line of an export a row is. None of them is a term."""

from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Column, Kind


def label(name: str, meaning: str, *aliases: str) -> Column:
    return Column(name, Kind.TEXT, meaning, default=None, aliases=aliases, stands="at home", is_label=True)


SITE = label("Site", "The warehouse, plant or shop.")
LOT = label("Lot", "The lot's or the batch's number.")
STATUS = label("Status", "Your system's word for the line's state. You are asked which ones count.")
ORDER_NUMBER = label("Order number", "Messages name the order by it.")
ORDERED_FROM = label(
    "Supplier", "Any name. After a roll it tells whose carried orders the line stands for.", *SUPPLIER.aliases
)
