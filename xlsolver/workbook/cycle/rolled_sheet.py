"""The sheet that carries one period into the next. Unlike a result sheet, it is an input."""

from collections.abc import Mapping, Sequence

from xlsolver.workbook.cycle.carrying import Rows
from xlsolver.workbook.cycle.naming import when
from xlsolver.workbook.layout import Content, Sheet, Style
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.schema import parts, rolled
from xlsolver.workbook.schema.parts import Key, Kind, Table

TAB_COLOUR = "FFC000"

_TO_FILL = (rolled.COUNT, rolled.ACTUAL_DEMAND)
_FOR_REFERENCE = (rolled.PLANNED_DEMAND, rolled.STOCK_IN_TABLE, rolled.SPENT_IN_TABLE, rolled.ORDERED)
_MONEY = (rolled.SPENT, rolled.SPENT_IN_TABLE, rolled.VALUE_BOUGHT)
_ALWAYS_SHOWN = (rolled.ON_THE_WAY, rolled.ACCOUNTS)


def rolled_sheet(rows: Mapping[Table, Rows], past: str, first: str) -> Sheet:
    purpose = (
        f"What {when(past)} left behind. Your other sheets are unchanged: Solve reads this one with them."
        " Fill in the yellow cells, and correct any other figure that turned out differently."
    )
    page = Page(rolled.SHEET, f"At the start of {when(first)}", [22, 18, 14, 14, 14, 14, 14], purpose)
    page.sheet.tab_colour = TAB_COLOUR
    headings = {
        rolled.STOCK: f"Stock, and the demand of {when(past)}",
        rolled.AGES: "Age of the stock",
        rolled.ON_THE_WAY: "Orders on their way",
        rolled.ACCOUNTS: "Contracts and spend",
        rolled.BOUGHT: "Bought so far",
        rolled.PAST: "Demand of earlier periods",
        rolled.RECEIVED: f"Taken to have come in {when(past)}",
    }
    for table, heading in headings.items():
        if rows[table] or table in _ALWAYS_SHOWN:
            page.section(heading)
            page.paragraph(table.help, styles.HELP)
            _table(page, table, rows[table])
    page.section("Periods")
    top = page.row
    _table(page, rolled.HORIZON, rows[rolled.HORIZON])
    for row, setting in enumerate(rolled.HORIZON_ROWS, top + 1):
        page.wrapped(row, 3, setting.help, styles.HELP._replace(indent=1))
    seen = "By these two, a fresh export is told from the one that you had."
    page.wrapped(page.row - 2, 3, seen, styles.HELP._replace(indent=1))
    return page.sheet


def _table(page: Page, table: Table, rows: Rows) -> None:
    columns = [
        Column(part.name, _style(part, [row[at] for row in rows])) for at, part in enumerate(table.parts)
    ]
    spare = [(None,) * len(columns)] if table is rolled.ON_THE_WAY else []
    page.table(columns, [*rows, *spare], name=table.name)


def _style(part: Key | parts.Column, contents: Sequence[Content]) -> Style:
    if isinstance(part, Key) or part.kind in (Kind.YES_NO, Kind.TEXT):
        # As text, so that Excel makes no date of a period that is typed in.
        return styles.TEXT._replace(number_format="@")
    if part in _TO_FILL:
        return styles.number("General")._replace(colour="0000C8", fill="FFFBE6")
    numbers = (one for one in contents if isinstance(one, int | float))
    style = styles.MONEY if part in _MONEY else styles.quantity(numbers, most=2)
    if part is rolled.PLANNED_STOCK:
        return style._replace(colour="7F3F00", fill="FCD5B4")
    return style._replace(colour=styles.HELP.colour) if part in _FOR_REFERENCE else style
