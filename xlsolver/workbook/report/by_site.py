"""The sheet By site: each site's plan in brief, and all their orders of one period."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.workbook.cycle.naming import when
from xlsolver.workbook.cycle.order_pages import PurchaseOrder
from xlsolver.workbook.layout import Content, Sheet
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY = "By site"


class SitePlan(NamedTuple):
    site: str
    status: str
    cost: float | None
    """Over all periods. None where there is no plan."""
    verdict: str
    """Its status in words, and why there is no plan."""
    purchases: Sequence[PurchaseOrder]

    @property
    def ordered(self) -> float:
        return sum(one.order.cost for one in self.purchases)


def by_site_sheet(plans: Sequence[SitePlan], period: str, warnings: Sequence[str]) -> Sheet:
    purpose = (
        "Each site is planned by itself. This sheet is as All sites last made it, and does not follow the"
        " inputs. For one site's whole plan, choose it in the setting Site and solve."
    )
    page = Page(KEY, f"Orders of every site for {when(period)}", [14, 16, 26, 14, 12, 14, 12, 14], purpose)
    page.sheet.leads = True
    page.section("Sites")
    columns = [Column("Site"), Column("Cost of the plan", styles.MONEY), Column("These orders", styles.MONEY)]
    totals = ["Total", sum(one.cost or 0.0 for one in plans), sum(one.ordered for one in plans)]
    page.table(columns, [(one.site, one.cost, one.ordered) for one in plans], totals)
    page.row += 1
    for one in plans:
        page.paragraph(f"{one.site}: {one.verdict}", styles.WARNING if one.cost is None else styles.HELP)
    if warnings:
        page.section("To know")
        for warning in warnings:
            page.paragraph(warning, styles.WARNING)
    page.section("Orders")
    page.table(_ORDERS, [_order(one.site, purchase) for one in plans for purchase in one.purchases])
    page.section("Lines")
    lines: list[Sequence[Content]] = [
        (
            one.site,
            order.supplier,
            line.product,
            line.article,
            line.quantity,
            line.unit,
            line.units,
            line.cost,
        )
        for one in plans
        for order in (purchase.order for purchase in one.purchases)
        for line in order.lines
    ]
    page.table(_LINES, lines, filtered=True)
    return page.sheet


_ORDERS = (
    *(Column("Site"), Column("Supplier"), Column("Order number"), Column("Order by", styles.DATE)),
    *(Column("Delivery", styles.DATE), Column("Lines", styles.WHOLE)),
    *(Column("Charges", styles.MONEY), Column("Cost", styles.MONEY)),
)
_LINES = (
    *(Column("Site"), Column("Supplier"), Column("Product"), Column("Article")),
    *(Column("Quantity", styles.number("General")), Column("Unit")),
    *(Column("In your units", styles.AMOUNT), Column("Cost", styles.MONEY)),
)


def _order(site: str, purchase: PurchaseOrder) -> Sequence[Content]:
    order = purchase.order
    first = purchase.delivery(min(order.lines, key=lambda line: (line.arrival, line.deliver_by)))
    charges = sum(charge.cost for charge in order.charges)
    return (
        site,
        order.supplier,
        purchase.number,
        purchase.placed,
        first,
        len(order.lines),
        charges,
        order.cost,
    )
