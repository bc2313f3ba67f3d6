"""Each product's stock from period to period."""

from collections.abc import Sequence

from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Chart, Sheet
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.crosstab import crosstab
from xlsolver.workbook.report.next_steps import in_currency
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import StockRow, has_backorders, period_cell, unit_values

KEY = "Stock"

_FLOWS = ("Opening", "Arrivals", "Alternative", "Demand", "Surplus lost", "Closing")
_MOST_SIDE_BY_SIDE = 4
_PURPOSE = (
    "Expected units: opening + arrivals + alternative − demand − surplus lost = closing. "
    "Arrivals are net of rejects and delays. Alternative is what is bought elsewhere, or runs short."
)
_WITH_BACKORDERS = (
    " Waiting is demand on backorder: count it as stock below 0, in this closing and the next opening."
)


def stock_sheet(problem: Problem, stock: Sequence[StockRow]) -> Sheet:
    waits = has_backorders(problem)
    widths, purpose = [14, 16, 13, 13, 15, 13, 13, 13], _PURPOSE + _WITH_BACKORDERS * waits
    page = Page(KEY, "Stock", widths + [13] * waits, purpose)
    values = unit_values(problem)
    worth = [(row.period, row.product, row.closing * values[row.product]) for row in stock]
    if len(problem.periods) > 1 and (held := [one for one in worth if one[2]]):
        place = page.room_for_chart()
        products = list(dict.fromkeys(product for _, product, _ in held))
        data = crosstab(page, "Period", dict(enumerate(problem.periods)), products, held)
        title = in_currency(
            "Value of the stock at each period's end, at the lowest list price", problem.currency
        )
        few = len(products) <= _MOST_SIDE_BY_SIDE
        page.sheet.charts.append(Chart("column" if few else "stacked column", title, data, place, "Period"))
        page.section("Flow of each product")
    elif not any(row.closing for row in stock):
        page.paragraph("The plan carries no stock from one period to the next.")
    units = styles.quantity((amount for row in stock for amount in row[2:]), most=2)
    columns = [
        Column("Period"),
        Column("Product"),
        *(Column(flow, units) for flow in _FLOWS + ("Waiting",) * waits),
    ]
    periods = [period_cell(problem, period) for period in range(len(problem.periods))]
    rows = [(periods[row.period], *row[1 : len(columns)]) for row in stock]
    page.table(columns, rows, name="Plan_Stock", filtered=True)
    return page.sheet.hide_if(len(problem.periods) == 1 and all(map(_only_passes_through, stock)))


def _only_passes_through(row: StockRow) -> bool:
    return not (row.opening or row.closing or row.alternative or row.surplus or row.waiting)
