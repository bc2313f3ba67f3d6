"""A purchase order as a page for its supplier. It holds nothing but their own goods and charges."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain, count
from typing import NamedTuple

from xlsolver.problem.wording import cents
from xlsolver.workbook.cycle.naming import order_number
from xlsolver.workbook.layout import Block, Content, Sheet, Style
from xlsolver.workbook.record import Charge, Line, Order
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

_LABEL = styles.HELP._replace(wrap=False)
_FACT = Style(bold=True, wrap=True)
_WIDTH_OF_A_PAGE, _WIDEST_PRODUCT = 90, 40
_DRAFT = "This is a draft, not an order. Its quantities and prices are not confirmed."
_NOT_FIRM = "This is a forecast, not an order. The quantities will be set when the order is placed."


class Buyer(NamedTuple):
    company: str | None
    deliver_to: str | None


class PurchaseOrder(NamedTuple):
    number: str
    order: Order
    periods: Sequence[str]

    def delivery(self, line: Line) -> date | str:
        """The day, or else the period."""
        if line.deliver_by:
            return date.fromisoformat(line.deliver_by)
        late = line.arrival - len(self.periods) + 1
        if late > 0:
            return f"{late} period{'s' * (late > 1)} after {period_name(self.periods[-1])}"
        return period_name(self.periods[line.arrival])

    @property
    def placed(self) -> date | str:
        """The earliest day that any of its lines asks for, or else the period."""
        day = min(line.order_by for line in self.order.lines)
        return date.fromisoformat(day) if day else period_name(self.periods[self.order.period])

    @property
    def totals(self) -> dict[str, float]:
        return _sums([*self.order.lines, *self.order.charges])


def period_name(label: str) -> str:
    return f"Period {label}" if label.isdigit() else label


def in_cents(amount: float) -> float:
    """Each amount is rounded before it is added, so that the page adds up as it is printed."""
    return float(cents(amount).replace(",", ""))


def order_page(purchase: PurchaseOrder, buyer: Buyer, is_draft: bool = False) -> Sheet:
    order = purchase.order
    columns = _columns(purchase)
    widths = [14.0, 0.0, *(len(column.heading) + 5.0 for column in [*columns][2:])]
    longest = max(len(line.product) for line in order.lines) + 4
    widths[1] = max(_WIDTH_OF_A_PAGE - sum(widths), min(longest, _WIDEST_PRODUCT))
    title = "Purchase order" if order.is_firm else "Order forecast"
    page = Page(title, f"Draft {title.lower()}" if is_draft else title, widths)
    if is_draft:
        page.paragraph(_DRAFT, styles.WARNING)
        page.row += 1
    if not order.is_firm:
        page.paragraph(_NOT_FIRM, styles.WARNING)
        page.row += 1
    _heading(page, purchase, buyer)
    table = page.table(list(columns), list(zip(*columns.values(), strict=True)))
    page.sheet.printed_header = table.top
    _foot(page, purchase)
    if any(line.is_average for line in order.lines):
        page.row += 1
        page.paragraph("* The price is the average over your quantity breaks.", styles.HELP)
    return page.sheet


def _heading(page: Page, purchase: PurchaseOrder, buyer: Buyer) -> None:
    deliveries = {purchase.delivery(line) for line in purchase.order.lines}
    facts = {
        "Order number": purchase.number,
        "To": purchase.order.supplier,
        "From": buyer.company,
        "Deliver to": buyer.deliver_to,
        "Order date": purchase.placed,
        "Delivery": deliveries.pop() if len(deliveries) == 1 else "as shown for each line",
    }
    for label, fact in facts.items():
        if fact:
            page.put(page.row, 1, label, _LABEL)
            page.wrapped(page.row, 2, str(fact), _FACT)
            page.row += 1
    page.row += 1


def _columns(purchase: PurchaseOrder) -> dict[Column, Sequence[Content]]:
    """Those that say something, each with its cells."""
    lines = purchase.order.lines
    quantities, prices, pers = (
        [getattr(one, part) for one in lines] for part in ("quantity", "price", "per")
    )
    prices = [
        round(price, 4) if line.is_average else price for line, price in zip(lines, prices, strict=True)
    ]
    deliveries, currencies = [*map(purchase.delivery, lines)], [line.currency for line in lines]
    currency = f" ({currencies[0]})" if len(set(currencies)) == 1 and currencies[0] else ""
    columns: dict[Column, Sequence[Content]] = {
        Column("Line"): range(1, len(lines) + 1),
        Column("Product", styles.LONG_TEXT): [line.product + " *" * line.is_average for line in lines],
        Column("Article"): [line.article for line in lines if any(one.article for one in lines)],
        Column("Delivery", styles.DATE): deliveries if len(set(deliveries)) > 1 else [],
        Column("Quantity", styles.quantity(quantities)): quantities,
        Column("Unit"): [line.unit for line in lines if any(one.unit for one in lines)],
        Column("Currency"): currencies if len(set(currencies)) > 1 else [],
        Column(f"Price{currency}", styles.quantity(prices, most=6, least=2)): prices,
        Column("Per", styles.quantity(pers)): pers if set(pers) != {1} else [],
        Column(f"Amount{currency}", styles.MONEY): [in_cents(line.amount) for line in lines],
    }
    return {column: cells for column, cells in columns.items() if cells}


def _foot(page: Page, purchase: PurchaseOrder) -> None:
    order, totals = purchase.order, purchase.totals

    def add(label: str, currency: str, amount: float, is_total: bool = False) -> None:
        looks = [styles.number("General;General;General;@"), styles.MONEY]
        looks = [*map(styles.total, looks)] if is_total else looks
        label += f" ({currency})" if currency and (is_total or len(totals) > 1) else ""
        page.put(page.row, 1, label, looks[0], span=page.last_column - 1)
        page.sheet.blocks.append(Block(page.row, page.last_column, [[amount]], looks[1:]))
        page.fit(page.last_column, amount, looks[1])
        page.sheet.heights[page.row] = 22 if is_total else 19
        page.row += 1

    for currency, goods in _sums(order.lines).items() if order.charges else ():
        add("Goods", currency, goods)
    for charge in order.charges:
        times = f" × {round(charge.quantity, 2):g}" if charge.quantity else ""
        add(charge.name + times, charge.currency, in_cents(charge.amount))
    for currency, total in totals.items():
        add("Total", currency, total, is_total=True)


def _sums(items: Iterable[Line | Charge]) -> dict[str, float]:
    """By currency."""
    sums: dict[str, float] = {}
    for item in items:
        sums[item.currency] = round(sums.get(item.currency, 0.0) + in_cents(item.amount), 2)
    return sums


def numbered(
    orders: Iterable[Order], periods: Sequence[str], site: str = "", taken: set[str] | None = None
) -> list[PurchaseOrder]:
    """Each number is also a file's name, on any system, and no two differ by case alone."""
    purchases, taken = [], set() if taken is None else taken
    for order in orders:
        plain = order_number(periods[order.period], order.supplier, site)
        numbers = chain([plain], (f"{plain}-{repeat}" for repeat in count(2)))
        number = next(free for free in numbers if free.casefold() not in taken)
        taken.add(number.casefold())
        purchases.append(PurchaseOrder(number, order, periods))
    return purchases
