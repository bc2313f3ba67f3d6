"""The orders as a list and as a grid, and the trucks that carry them."""

from collections import defaultdict
from collections.abc import Sequence

from xlsolver.analysis.quantities import Context
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Chart, Content, Formula, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import levels, styles
from xlsolver.workbook.report.crosstab import MOST_SERIES, crosstab
from xlsolver.workbook.report.next_steps import in_currency
from xlsolver.workbook.report.order_lines import has_own_words
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import OrderRow, TruckRow, period_cell

ORDERS, GRID, TRUCKS = "Orders", "Order grid", "Trucks"

_MOST_DELIVERIES_CHARTED = 36
_TIER, _ARRIVES = 5, 8
_WIDTHS = {"Description": 23, "Why this quantity": 38}

_Columns = dict[Column, Sequence[Content]]


def orders_sheet(inputs: Inputs, orders: Sequence[OrderRow], contexts: Sequence[Context]) -> Sheet:
    problem = inputs.task.problem
    purpose = (
        "Place each order by the day shown." if problem.period_starts else "Place each order in its period."
    )
    if problem.currency:
        purpose += f" Prices and amounts are in {problem.currency}."
    if has_tiers := any(len(offer.prices.rates) > 1 for offer in problem.offers):
        purpose += " Tier 1 is the first price level."
    if any(offer.prices.incremental for offer in problem.offers):
        purpose += " Under an incremental discount, the unit price is the average."
    purpose += " Stock is what you will have before it arrives."
    purpose += " Cover is how many periods the stock lasts with it."
    if any(order.level for order in orders):
        purpose += f"\n{levels.HOW_TO_ORDER}"
    page = Page(ORDERS, "What to order", [11, 13, 13, 11, 8, 11, 12, 11], purpose)
    columns = [
        *(Column("Period"), Column("Supplier"), Column("Product")),
        *(
            Column("Quantity", levels.quantity_style(orders)),
            Column("Tier", styles.WHOLE),
        ),
        Column("Unit price", styles.quantity((order.unit_price for order in orders), most=4, least=2)),
        *(Column("Amount", styles.MONEY), Column("Arrives")),
    ]
    periods = [period_cell(problem, period) for period in range(len(problem.periods))]
    arrivals: dict[int, Content] = defaultdict(lambda: "after the plan", enumerate(periods))
    ours, theirs = _our_columns(inputs, orders, contexts), _suppliers_columns(problem, orders)
    further = ours | theirs
    page.sheet.widths |= {at: _WIDTHS.get(one.heading, 8) for at, one in enumerate(further, len(columns) + 1)}
    rows = [
        (periods[order.period], *order[1:7], arrivals[order.arrival], *(down[i] for down in further.values()))
        for i, order in enumerate(orders)
    ]
    total = sum(order.amount for order in orders)
    _list_with_total(page, [*columns, *further], rows, "Amount", total, "Plan_Order_Lines")
    page.sheet.names["Plan_Orders"] = page.sheet.names["Plan_Order_Lines"]._replace(right=len(columns))
    page.sheet.landscape, page.sheet.printed_columns = True, len(columns) + len(ours)
    if not has_tiers:
        page.sheet.widths[_TIER] = 0
    if all(order.arrival == order.period for order in orders):
        page.sheet.widths[_ARRIVES] = 0
    return page.sheet


def _our_columns(inputs: Inputs, orders: Sequence[OrderRow], contexts: Sequence[Context]) -> _Columns:
    paperwork, stocks = inputs.paperwork, [one.stock for one in contexts]
    descriptions = [
        paperwork.descriptions.get(one.product)
        or paperwork.described(one.supplier, one.product, one.line.article)
        for one in orders
    ]
    return _saying_something(
        {
            Column("Description", styles.LONG_TEXT): descriptions,
            **levels.columns(orders),
            Column("Order by", styles.DATE): [order.line.order_by for order in orders],
            Column("Our unit"): [order.unit for order in orders],
            Column("Stock", styles.quantity(filter(None, stocks), most=1)): stocks,
            Column("Cover", styles.number("0.0")): [one.cover for one in contexts],
            Column("Why this quantity", styles.REMARK): [one.reason for one in contexts],
        }
    )


def _suppliers_columns(problem: Problem, orders: Sequence[OrderRow]) -> _Columns:
    """They are not printed, since the purchase orders have them."""
    lines = [order.line for order in orders] if has_own_words(problem) else []
    quantities, prices = [line.quantity for line in lines], [line.price for line in lines]
    pers = [line.per for line in lines] if any(line.per != 1 for line in lines) else []
    return _saying_something(
        {
            Column("Article"): [line.article for line in lines],
            Column("Supplier's quantity", styles.quantity(quantities)): quantities,
            Column("Supplier's unit"): [line.unit for line in lines],
            Column("Supplier's price", styles.quantity(prices, most=6, least=2)): prices,
            Column("Per", styles.quantity(pers)): pers,
            Column("Currency"): [line.currency for line in lines],
            Column("Supplier's amount", styles.MONEY): [line.amount for line in lines],
        }
    )


def _saying_something(columns: _Columns) -> _Columns:
    return {column: cells for column, cells in columns.items() if any(cell or cell == 0 for cell in cells)}


def trucks_sheet(problem: Problem, trucks: Sequence[TruckRow]) -> Sheet:
    purpose = "Fill is the load as a share of the room booked. Both count units times product size."
    counts = styles.quantity((truck.trucks for truck in trucks), most=2)
    if counts != styles.WHOLE:
        purpose += " Where an order has a level, book the trucks when you place it: these are averages."
    page = Page(
        TRUCKS, "Trucks to book", [12, 16, 15, 12, 12, 12, 11, 16], purpose if trucks else "No trucks."
    )
    room = styles.quantity([amount for truck in trucks for amount in (truck.room, truck.load)], most=2)
    columns = [
        *(Column("Period"), Column("Supplier"), Column("Truck type"), Column("Trucks", counts)),
        *(Column("Room", room), Column("Load", room), Column("Fill", styles.PERCENT)),
        Column("Cost", styles.MONEY),
    ]
    rows = [(period_cell(problem, truck.period), *truck[1:]) for truck in trucks]
    _list_with_total(page, columns, rows, "Cost", sum(truck.cost for truck in trucks), "Plan_Trucks")
    return page.sheet.hide_if(not trucks)


def _list_with_total(
    page: Page, columns: list[Column], rows: Sequence[Sequence[Content]], summed: str, total: float, name: str
) -> None:
    """The total stands above the list, where it stays in view, and follows the filter."""
    position, row = [column.heading for column in columns].index(summed), page.row
    page.row += 1
    table = page.table(columns, rows, name=name, filtered=True)
    cells = table.column(position)._replace(top=table.top + 1)
    label = styles.total(styles.TEXT)
    page.put(row, position - 2, "Total of rows shown", label, span=3)
    page.put(row, position + 1, Formula(f"=SUBTOTAL(109,{cells.address})", total), styles.total(styles.MONEY))
    page.fit(position + 1, total, styles.MONEY)


def grid_sheet(problem: Problem, orders: Sequence[OrderRow]) -> Sheet:
    page = Page(GRID, "Orders at a glance", [22, 14, *[11] * 7])
    if not orders:
        page.paragraph("The plan orders nothing.")
        return page.sheet.hide_if(True)
    _chart(page, problem, orders)
    _grid(page, problem, orders)
    # With one period it only repeats Orders.
    return page.sheet.hide_if(len(problem.periods) == 1)


def _chart(page: Page, problem: Problem, orders: Sequence[OrderRow]) -> None:
    """Each delivery's spend by product, while that can be read, or else each period's spend by supplier."""
    place = page.room_for_chart()
    deliveries = dict.fromkeys((order.period, order.supplier) for order in orders)
    ordered = {order.product for order in orders}
    if len(deliveries) <= _MOST_DELIVERIES_CHARTED and len(ordered) <= MOST_SERIES:
        labels = {key: f"{problem.periods[key[0]]} · {key[1]}" for key in deliveries}
        amounts = [((order.period, order.supplier), order.product, order.amount) for order in orders]
        products = [product.name for product in problem.products if product.name in ordered]
        data = crosstab(page, "Period · supplier", labels, products, amounts)
        chart = Chart(
            "stacked column",
            in_currency("Spend by product", problem.currency),
            data,
            place,
            "Period · supplier",
        )
    else:
        spend = [(order.period, order.supplier, order.amount) for order in orders]
        used = {order.supplier for order in orders}
        suppliers = [supplier.name for supplier in problem.suppliers if supplier.name in used]
        data = crosstab(page, "Spend in period", dict(enumerate(problem.periods)), suppliers, spend)
        chart = Chart(
            "stacked column", in_currency("Spend by supplier", problem.currency), data, place, "Period"
        )
    page.sheet.charts.append(chart)


def _grid(page: Page, problem: Problem, orders: Sequence[OrderRow]) -> None:
    lines: dict[tuple[str, str], list[float | None]] = defaultdict(lambda: [None] * len(problem.periods))
    for order in orders:
        line = lines[order.product, order.supplier]
        line[order.period] = (line[order.period] or 0.0) + order.quantity
    products = {product.name: position for position, product in enumerate(problem.products)}
    suppliers = {supplier.name: position for position, supplier in enumerate(problem.suppliers)}
    keys = sorted(lines, key=lambda key: (products[key[0]], suppliers[key[1]]))
    units = levels.quantity_style(orders)
    columns = [Column("Product"), Column("Supplier"), *(Column(label, units) for label in problem.periods)]
    rows = [(*key, *lines[key], sum(filter(None, lines[key]))) for key in keys]
    page.section("Units to order, by period")
    if any(order.level for order in orders):
        page.paragraph("An order with a level on the Orders sheet shows its expected quantity.", styles.HELP)
    page.table([*columns, Column("Total", styles.total(units))], rows, filtered=True)
