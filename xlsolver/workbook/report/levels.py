"""What the Orders sheet adds for orders whose quantity is set when they are placed."""

import math
from collections.abc import Sequence

from xlsolver.workbook.layout import Content, Style
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column
from xlsolver.workbook.report.rows import OrderRow

HOW_TO_ORDER = (
    'An order with no level under "Up to" is firm. The others show their expected quantity, price and amount.'
    " When you place one, order its level less your stock and all goods on their way, rounded up to the"
    " minimum and the pack. If nothing is missing, order nothing. Capacity and any bounds shown come first."
)
_NEARLY_SURE = 0.999


def quantity_style(orders: Sequence[OrderRow]) -> Style:
    """An expected quantity needs one decimal at most."""
    return styles.quantity(round(order.quantity, 1) if order.level else order.quantity for order in orders)


def bounds(order: OrderRow) -> tuple[float | None, float | None, float | None]:
    """The level, the least and the most, where there are such."""
    if not (level := order.level):
        return None, None, None
    return level.up_to, level.least or None, level.most if level.most < math.inf else None


def columns(orders: Sequence[OrderRow]) -> dict[Column, Sequence[Content]]:
    found: dict[Column, Sequence[Content]] = {}
    for heading, cells in zip(
        ("Up to", "At least", "At most"), zip(*map(bounds, orders), strict=True), strict=False
    ):
        found[Column(heading, styles.quantity(filter(None, cells)))] = cells
    if any(order.chance < _NEARLY_SURE for order in orders):
        found[Column("Chance of an order", styles.PERCENT)] = [
            one.chance if one.level else None for one in orders
        ]
    return found
