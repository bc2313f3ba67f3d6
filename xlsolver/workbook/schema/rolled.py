"""The tables that Next period writes on a sheet of its own, so that no cell of the buyer's has to change.

They are found by hidden names, and only in a workbook that was rolled.
"""

import math

from xlsolver.workbook.ownership import PRIVATE
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SETTING, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Kind, Table

SHEET = "This period"

FIRST_PERIOD = Column("First period", Kind.ANY, "The plan starts here. Earlier rows are no longer used.")
LAST_PERIOD = Column("Last period", Kind.ANY, "The plan ends here, whatever the setting Periods says.")
FIRST_PLAN_FROM = Column("First plan from", Kind.ANY, "Where your tables start.")
FIRST_PLAN_TO = Column(
    "First plan to", Kind.ANY, "Terms that you gave up to here carry on until you renew them."
)
HORIZON_ROWS = (FIRST_PERIOD, LAST_PERIOD, FIRST_PLAN_FROM, FIRST_PLAN_TO)
SEEN, NO_LINES = "{} was", "empty"
"""Further rows hold a digest of OnOrder and of OnHand, which tells a fresh export from the old one."""
HORIZON = Table(PRIVATE + "periods", "", (SETTING, PERIOD), ())

COUNT = Column("Count", Kind.NUMBER, "", default=None)
PLANNED_STOCK = Column("Plan's stock", Kind.NUMBER, "")
WAITING = Column("Backorders", Kind.NUMBER, "")
PLANNED_DEMAND = Column("Planned demand", Kind.ANY, "", default=None)
ACTUAL_DEMAND = Column("Actual demand", Kind.NUMBER, "", default=None)
STOCK_IN_TABLE = Column("Your table said", Kind.NUMBER, "", least=-math.inf)
STOCK = Table(
    PRIVATE + "stock",
    "Type each product's Count. Until you do, the plan's stock is used. It replaces the Opening stock in"
    " your table, unless you change that one or import a fresh OnHand. An Actual demand joins History.",
    (PRODUCT,),
    (PLANNED_STOCK, COUNT, WAITING, PLANNED_DEMAND, ACTUAL_DEMAND, STOCK_IN_TABLE),
)

PERIODS_LEFT = Column("Periods left", Kind.WHOLE, "", least=1, default=1)
LOT = Column("Quantity", Kind.NUMBER, "")
AGES = Table(
    PRIVATE + "ages",
    "How long the stock keeps, this period included. A difference in the count is taken from the oldest.",
    (PRODUCT,),
    (PERIODS_LEFT, LOT),
)

ORDERED = Column("Ordered", Kind.NUMBER, "")
EXPECTED = Column("Expected", Kind.NUMBER, "")
ON_THE_WAY = Table(
    PRIVATE + "on_the_way",
    "By the period of arrival. Expected is what the plan counts on, after rejects and with the late share a"
    " period later. Correct it if you ordered otherwise. A fresh export of OnOrder stands for"
    " these. A list that you keep by hand adds to them: do not type them there too.",
    (PRODUCT, SUPPLIER, PERIOD),
    (ORDERED, EXPECTED),
)

ORDER = Column("Order number", Kind.TEXT, "", default=None)
RECEIVED = Table(
    PRIVATE + "received",
    "The plan's stock includes these. If a fresh OnOrder still lists one, it is taken off again.",
    (PRODUCT,),
    (ORDER, LOT),
)

SIGNED = Column("Contract signed", Kind.YES_NO, "", default=False)
SPENT = Column("Spent so far", Kind.NUMBER, "")
SPENT_IN_TABLE = Column("Your table said", Kind.NUMBER, "")
ACCOUNTS = Table(
    PRIVATE + "accounts",
    "A signed contract costs nothing more. Spent so far counts towards rebates and spend rules: type 0 when"
    " a new year starts. It replaces the figure in your table, unless you change that one instead.",
    (SUPPLIER,),
    (SIGNED, SPENT, SPENT_IN_TABLE),
)

UNITS_BOUGHT = Column("Units", Kind.NUMBER, "")
VALUE_BOUGHT = Column("Value", Kind.NUMBER, "")
BOUGHT = Table(
    PRIVATE + "bought",
    "Units count towards the rules on shares and suppliers, and Value towards a product's spend rules.",
    (PRODUCT, SUPPLIER),
    (UNITS_BOUGHT, VALUE_BOUGHT),
)

PAST_DEMAND = Column("Demand", Kind.NUMBER, "", default=None)
PAST = Table(PRIVATE + "past_demand", "These join History.", (PRODUCT, PERIOD), (PAST_DEMAND,))

ROLLED_TABLES = (HORIZON, STOCK, AGES, ON_THE_WAY, ACCOUNTS, BOUGHT, PAST, RECEIVED)
