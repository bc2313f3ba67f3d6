"""How a row is quoted: in which currency and unit, and when it holds."""

from dataclasses import replace

from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.parts import Column, Kind, Table

CURRENCY = Column(
    "Currency",
    Kind.CURRENCY,
    "The currency of the row's amounts. If blank: the supplier's, or else the home currency.",
    default=None,
)
UNIT = Column(
    "Unit",
    Kind.UNIT,
    "The row's price and quantities are in this unit: dozen, kg, case, box of 50. If blank:"
    " the product's own.",
    default=None,
)
PER = Column("Per", Kind.UNIT, "The price is for this many units, such as 100.", default=None)
CONTENTS = Column(
    "Contents", Kind.UNIT, "What one of the row's Unit holds, such as 24 or 25 kg.", default=None
)
DISCOUNT_SHARE = Column("Discount %", Kind.FRACTION, "Taken off the price.")
DISCOUNTS = (
    DISCOUNT_SHARE,
    Column("Discount 2 %", Kind.FRACTION, "Taken off what Discount % leaves."),
    Column("Discount 3 %", Kind.FRACTION, "Taken off what Discount 2 % leaves."),
)
TAX_INCLUDED = Column(
    "Tax included %", Kind.FRACTION, "The rate of a tax that is in the price, and that you get back."
)
VALID_FROM = Column(
    "Valid from", Kind.DATE, "The price holds for orders from this day. The later start wins.", default=None
)
VALID_TO = Column("Valid to", Kind.DATE, "The price holds for orders up to this day.", default=None)
ACTIVE = Column("Active", Kind.YES_NO, "no: there is no offer.", default=True)

CONDITIONS = (DISCOUNT_SHARE, VALID_FROM, VALID_TO, ACTIVE)
"""On a supplier's or a product's row, these hold for all its prices."""

RATED_CURRENCY = replace(CURRENCY, help="Its code or sign, such as USD.")
RATE = Column(
    "Rate",
    Kind.NUMBER,
    "The home currency for one unit of this one. The home currency has 1.",
    default=None,
    positive=True,
    aliases=("Exchange rate",),
)
CURRENCIES = Table(
    "Currencies",
    "What each currency is worth in your own.",
    (),
    (RATED_CURRENCY, RATE),
    if_absent="all amounts are in one currency",
    listed=True,
    needs=(RATED_CURRENCY, RATE),
    common_name=True,
)

SIZED_UNIT = replace(UNIT, help="A unit that a supplier quotes, such as case.")
EQUALS = Column("Equals", Kind.UNIT, "How many of the product's own unit make one.", default=None)
UNITS = Table(
    "Units",
    "The size of a case, a pallet or the like. Dozens, weights and volumes need no row.",
    (PRODUCT,),
    (SIZED_UNIT, EQUALS),
    if_absent="only common units are converted",
    listed=True,
    needs=(SIZED_UNIT, EQUALS),
    common_name=True,
)
