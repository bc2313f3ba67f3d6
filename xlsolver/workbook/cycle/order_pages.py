"""A purchase order as a page for its supplier. It holds nothing but their own goods and charges."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain, count
from typing import NamedTuple

from xlsolver.problem.wording import cents, percent
from xlsolver.workbook.cycle.naming import order_file, order_number
from xlsolver.workbook.layout import Block, Content, Sheet, Style
from xlsolver.workbook.paperwork import Addressee
from xlsolver.workbook.record import Charge, Line, Order, Record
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
    prefix: str | None = None


class PurchaseOrder(NamedTuple):
    number: str
    order: Order
    periods: Sequence[str]
    to: Addressee
    descriptions: Sequence[str]
    """By line."""
    not_before: date = date.min
    """An order that is late is dated by the start of the plan."""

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
        """The day, or else the period."""
        day = self.order.placed
        return max(day, self.not_before) if day else period_name(self.periods[self.order.period])

    @property
    def charges(self) -> list[Charge]:
        """Those that the supplier bills."""
        return [charge for charge in self.order.charges if charge.name not in self.to.by_carrier]

    @property
    def freight(self) -> list[Charge]:
        """Those that a carrier bills."""
        return [charge for charge in self.order.charges if charge.name in self.to.by_carrier]

    @property
    def taxes(self) -> list[Charge]:
        """One for each currency. They are got back, so they cost nothing."""
        if (rate := self.to.tax) is None:
            return []
        net = _sums([*self.order.lines, *self.charges])
        return [Charge(f"Tax at {percent(rate)}", None, 0.0, one, net[one] * rate) for one in net]

    @property
    def totals(self) -> dict[str, float]:
        return _sums([*self.order.lines, *self.charges, *self.taxes])


def period_name(label: str) -> str:
    return f"Period {label}" if label.isdigit() else label


def in_cents(amount: float) -> float:
    """Each amount is rounded before it is added, so that the page adds up as it is printed."""
    return float(cents(amount).replace(",", ""))


def order_page(purchase: PurchaseOrder, buyer: Buyer, is_draft: bool = False) -> Sheet:
    order = purchase.order
    columns = _columns(purchase)
    widths = [16.0, 0.0, *(len(column.heading) + 5.0 for column in [*columns][2:])]
    if any(purchase.descriptions):
        widths[1] = min(max(len(line.product) for line in order.lines) + 4, _WIDEST_PRODUCT / 2)
        widths[2] = min(max(map(len, purchase.descriptions)) * 1.2 + 4, _WIDEST_PRODUCT * 0.8)
    else:
        widths[1] = min(max(len(line.product) for line in order.lines) + 4, _WIDEST_PRODUCT)
    widths[1] += max(_WIDTH_OF_A_PAGE - sum(widths), 0)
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
    to = purchase.to
    booked = ", ".join(f"{one.name.partition(': ')[2]}{_times(one)}" for one in purchase.freight)
    facts = {
        "Order number": purchase.number,
        "To": "\n".join(filter(None, (purchase.order.supplier, to.address, to.email))),
        "From": buyer.company,
        "Deliver to": buyer.deliver_to,
        "Order date": purchase.placed,
        "Delivery": deliveries.pop() if len(deliveries) == 1 else "as shown for each line",
        "Payment terms": to.payment_terms,
        "Incoterm": to.incoterm,
        "Transport": booked and f"{booked}, paid by us to the carrier",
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
        Column("Description", styles.LONG_TEXT): purchase.descriptions if any(purchase.descriptions) else [],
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

    for currency, goods in _sums(order.lines).items() if purchase.charges or purchase.taxes else ():
        add("Goods", currency, goods)
    for charge in purchase.charges:
        add(charge.name + _times(charge), charge.currency, in_cents(charge.amount))
    before_tax = _sums([*order.lines, *purchase.charges])
    for tax in purchase.taxes:
        if purchase.charges:
            add("Total before tax", tax.currency, before_tax[tax.currency])
        add(tax.name, tax.currency, in_cents(tax.amount))
    for currency, total in totals.items():
        add("Total", currency, total, is_total=True)


def _times(charge: Charge) -> str:
    return f" × {round(charge.quantity, 2):g}" if charge.quantity else ""


def _sums(items: Iterable[Line | Charge]) -> dict[str, float]:
    """By currency."""
    sums: dict[str, float] = {}
    for item in items:
        sums[item.currency] = round(sums.get(item.currency, 0.0) + in_cents(item.amount), 2)
    return sums


def numbered(
    plan: Record, orders: Iterable[Order], prefix: str | None, taken: set[str] | None = None
) -> list[PurchaseOrder]:
    """Each number also gives a file's name, on any system, and no two of those differ by case alone."""
    purchases, taken = [], set() if taken is None else taken
    for order in orders:
        plain = order_number(period_in_numbers(plan, order.period), order.supplier, plan.site, prefix)
        numbers = chain([plain], (f"{plain}-{repeat}" for repeat in count(2)))
        number = next(free for free in numbers if order_file(free).casefold() not in taken)
        taken.add(order_file(number).casefold())
        described = [
            plan.paperwork.described(order.supplier, one.product, one.article) for one in order.lines
        ]
        purchases.append(
            PurchaseOrder(number, order, plan.periods, plan.paperwork.of(order.supplier), described)
        )
    return purchases


def period_in_numbers(plan: Record, period: int) -> str:
    """Each new Start date starts again from period 1, and the order numbers must not."""
    label = plan.periods[period]
    return plan.starts[period] if plan.starts and label.isdigit() else label
