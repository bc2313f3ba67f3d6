"""The orders as a list and as a grid, and the trucks that carry them."""

from collections import defaultdict
from collections.abc import Sequence

from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Chart, Content, Formula, Sheet
from xlsolver.workbook.report import levels, styles
from xlsolver.workbook.report.crosstab import MOST_SERIES, crosstab
from xlsolver.workbook.report.order_lines import has_own_words
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import OrderRow, TruckRow, period_cell

ORDERS, GRID, TRUCKS = "Orders", "Order grid", "Trucks"

_MOST_DELIVERIES_CHARTED = 36


def orders_sheet(problem: Problem, orders: Sequence[OrderRow]) -> Sheet:
    purpose = "Place each order in its period. Tier 1 is the first price level."
    if any(offer.prices.incremental for offer in problem.offers):
        purpose += " Under an incremental discount, the unit price is the average."
    if problem.period_starts:
        purpose += " Order by the day shown, and the goods are in when their period starts."
    if any(order.level for order in orders):
        purpose += f"\n{levels.HOW_TO_ORDER}"
    page = Page(ORDERS, "What to order", [12, 16, 16, 14, 10, 14, 16, 13], purpose)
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
    further = _further_columns(problem, orders)
    rows = [
        (periods[order.period], *order[1:7], arrivals[order.arrival], *(down[i] for down in further.values()))
        for i, order in enumerate(orders)
    ]
    total = sum(order.amount for order in orders)
    _list_with_total(page, [*columns, *further], rows, "Amount", total, "Plan_Order_Lines")
    page.sheet.names["Plan_Orders"] = page.sheet.names["Plan_Order_Lines"]._replace(right=len(columns))
    return page.sheet


def _further_columns(problem: Problem, orders: Sequence[OrderRow]) -> dict[Column, Sequence[Content]]:
    """Those that say something, each with its cells."""
    lines = [order.line for order in orders]
    columns: dict[Column, Sequence[Content]] = {
        **levels.columns(orders),
        Column("Order by", styles.DATE): [line.order_by for line in lines],
        Column("Our unit"): [order.unit for order in orders],
    }
    if has_own_words(problem):
        quantities, prices = [line.quantity for line in lines], [line.price for line in lines]
        pers = [line.per for line in lines] if any(line.per != 1 for line in lines) else []
        columns |= {
            Column("Article"): [line.article for line in lines],
            Column("Supplier's quantity", styles.quantity(quantities)): quantities,
            Column("Supplier's unit"): [line.unit for line in lines],
            Column("Supplier's price", styles.quantity(prices, most=6, least=2)): prices,
            Column("Per", styles.quantity(pers)): pers,
            Column("Currency"): [line.currency for line in lines],
            Column("Supplier's amount", styles.MONEY): [line.amount for line in lines],
        }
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
    return page.sheet


def _list_with_total(
    page: Page, columns: list[Column], rows: Sequence[Sequence[Content]], summed: str, total: float, name: str
) -> None:
    """The total stands above the list, where it stays in view, and follows the filter."""
    position, row = [column.heading for column in columns].index(summed), page.row
    page.row += 1
    table = page.table(columns, rows, name=name, filtered=True)
    cells = table.column(position)._replace(top=table.top + 1)
    label = styles.total(styles.TEXT)
    page.put(row, position - 1, "Total of rows shown", label, span=2)
    page.put(row, position + 1, Formula(f"=SUBTOTAL(109,{cells.address})", total), styles.total(styles.MONEY))
    page.fit(position + 1, total, styles.MONEY)


def grid_sheet(problem: Problem, orders: Sequence[OrderRow]) -> Sheet:
    page = Page(GRID, "Orders at a glance", [22, 14, *[11] * 7])
    if not orders:
        page.paragraph("The plan orders nothing.")
        return page.sheet
    _chart(page, problem, orders)
    _grid(page, problem, orders)
    return page.sheet


def _chart(page: Page, problem: Problem, orders: Sequence[OrderRow]) -> None:
    """Each delivery by product, while that can be read. Past that, each period's spend by supplier."""
    place = page.room_for_chart()
    deliveries = dict.fromkeys((order.period, order.supplier) for order in orders)
    ordered = {order.product for order in orders}
    if len(deliveries) <= _MOST_DELIVERIES_CHARTED and len(ordered) <= MOST_SERIES:
        labels = {key: f"{problem.periods[key[0]]} · {key[1]}" for key in deliveries}
        amounts = [((order.period, order.supplier), order.product, order.quantity) for order in orders]
        products = [product.name for product in problem.products if product.name in ordered]
        data = crosstab(page, "Period · supplier", labels, products, amounts)
        chart = Chart("stacked column", "Units ordered", data, place, "Period · supplier")
    else:
        spend = [(order.period, order.supplier, order.amount) for order in orders]
        used = {order.supplier for order in orders}
        suppliers = [supplier.name for supplier in problem.suppliers if supplier.name in used]
        data = crosstab(page, "Spend in period", dict(enumerate(problem.periods)), suppliers, spend)
        chart = Chart("stacked column", "Spend by supplier", data, place, "Period")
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
