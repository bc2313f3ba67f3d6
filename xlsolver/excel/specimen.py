"""The self-test's workbook: small enough to solve by hand, with cells that Excel's language could garble.

Bolts are needed in March and April: 10, then 12 or 28 with even chances, so 20 on average. An order costs 15,
and holding a bolt costs 1 a month. Müller asks 5.123456 a bolt, and 1001 asks 6. One order would save 15 and
hold 20 bolts for 20, so two orders from Müller are best. With Müller at 7, they go to 1001.
"""

import io
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from xlsolver.workbook.layout import Box

PRICE = 5.123456
PRICE_CELL = "Prices", "C2"
COST, DEARER_PRICE, DEARER_COST = 30 * PRICE + 2 * 15, 7, 30 * 6 + 2 * 15

FORMULAS = {
    "XLSOLVER_EXPECTED({10,20,50})": (10 + 2 * 20 + 50) / 4,
    "XLSOLVER_UNIT_PRICE(20,{0,6,16},{20,18,15})": 15,
    "XLSOLVER_TOTAL_PRICE(10,0,Prices!C2)": 10 * PRICE,
    "XLSOLVER_COST()": COST,
    "XLSOLVER_STATUS()": "optimal",
    "XLSOLVER_VERDICT()": "This is the cheapest plan: it is proven that no plan costs less.",
    'XLSOLVER_ORDER(2,"Müller","=1+1")': 20,
    "XLSOLVER_STOCK(1)": 0,
    "INDEX(XLSOLVER_ORDERS(),2,2)": "Müller",
    "SUM(INDEX(XLSOLVER_COSTS(),0,2))": COST,
}
"""Each with its value once the workbook is solved."""

_BOLT = "=1+1"
_MARCH, _APRIL = datetime(2027, 3, 1), datetime(2027, 4, 1)
_TABLES: dict[str, list[list[Any]]] = {
    "Prices": [["Supplier", "Product", "Unit price"], ["Müller", _BOLT, PRICE], ["1001", _BOLT, 6]],
    "Demand": [
        ["Period", "Product", "Demand", "Probability"],
        *([_MARCH, _BOLT, 10, 1], [_APRIL, _BOLT, 12, 0.5], [_APRIL, _BOLT, 28, 0.5]),
    ],
    "OrderCosts": [["Supplier", "Order cost"], ["All", 15]],
    "Holding": [["Product", "Holding cost"], ["All", 1]],
    "Alternatives": [["Product", "Alternative cost"], ["All", 50]],
}
_FORMATS = {"Period": "dd/mm/yyyy", "Unit price": '"$"#,##0.00', "Probability": "0.0%"}


def specimen() -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as workbook:
        workbook.add_worksheet("Start").write(
            0, 0, "xlsolver doctor is testing Excel. This closes by itself."
        )
        for name, rows in _TABLES.items():
            sheet = workbook.add_worksheet(name)
            for column, (heading, *values) in enumerate(zip(*rows, strict=True)):
                shown = workbook.add_format({"num_format": _FORMATS.get(heading, "General")})
                sheet.write(0, column, heading)
                sheet.write_column(1, column, values, shown)
            workbook.define_name(name, "=" + Box(1, 1, len(rows), len(rows[0])).on(name))
    return content.getvalue()
