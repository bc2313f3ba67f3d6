"""The Forecast sheet: each product's history and forecast, the method, and how it has done."""

from collections.abc import Sequence

from xlsolver.problem.task import Forecast, Task
from xlsolver.problem.terms import Problem
from xlsolver.records.forecasting.outlook import likely_range
from xlsolver.workbook.layout import Box, Content, Sheet
from xlsolver.workbook.report import forecast_chart, styles
from xlsolver.workbook.report.choices import CHOSEN
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import period_cell

KEY = "Forecast"

_MOST_CHARTED = 200
_MOST_LINES = 50_000
_PURPOSE = (
    "From the History table. A forecast fills only what Demand leaves blank: type a demand there to "
    "overrule it. Four outcomes in five should lie between Low and High."
)


def forecast_sheets(task: Task) -> list[Sheet]:
    """The one to show, and the hidden one from which its chart takes the chosen product."""
    if not task.forecasts.by_product:
        return []
    page = Page(KEY, "Forecast", [26, 52, 13, 13, 13, 13, 20], _PURPOSE)
    by_size = sorted(task.forecasts.by_product, key=lambda one: (not any(one.used), -_value(task, one)))
    named = [(task.problem.products[one.product].name, one) for one in by_size]
    page.put(page.row + 1, 1, "Product in the chart", styles.TEXT._replace(bold=True))
    choice = page.put(page.row + 1, 2, named[0][0], CHOSEN._replace(wrap=False))
    page.row += 2
    place = page.room_for_chart()
    methods = _list_methods(page, task.forecasts.unit, named)
    charted = methods.column(0)._replace(
        top=methods.top + 1, bottom=min(methods.bottom, methods.top + _MOST_CHARTED)
    )
    page.sheet.drop_downs[choice] = charted
    figures = forecast_chart.draw(page, place, task.forecasts, named[:_MOST_CHARTED], choice)
    _list_periods(page, task.problem, named)
    return [page.sheet, figures]


def _list_methods(page: Page, unit: str, named: Sequence[tuple[str, Forecast]]) -> Box:
    page.section("Method, and how it has done")
    page.paragraph(
        f"The errors are typical ones (root mean square) for one {unit}. They come from forecasting the"
        " later part of the history from what came before, once with this method and once with the mean.",
        styles.HELP,
    )
    columns = [Column("Product"), Column("Method", styles.LONG_TEXT), Column("Past figures", styles.WHOLE)]
    columns += (Column(heading, styles.AMOUNT) for heading in ("Its error", "The mean's error"))
    columns += [Column("Error saved", styles.number("0%")), Column("Used")]
    return page.table(columns, [(name, *_verdict(one)) for name, one in named], name="Plan_ForecastMethods")


def _list_periods(page: Page, problem: Problem, named: Sequence[tuple[str, Forecast]]) -> None:
    page.section("Forecast for each planned period")
    count = max(_MOST_LINES // len(problem.periods), 1)
    if count < len(named):
        page.paragraph(
            f"Only the {count:,} largest products are listed. Stock has every demand.", styles.HELP
        )
    periods = [period_cell(problem, period) for period in range(len(problem.periods))]
    lines = [
        (name, period, demand.mean, *likely_range(demand), demand.std_dev, "yes" if used else "no")
        for name, one in named[:count]
        for period, demand, used in zip(periods, one.demands, one.used, strict=True)
    ]
    units = styles.quantity((line[2] for line in lines), most=2)
    figures = (Column(heading, units) for heading in ("Forecast", "Low", "High", "Std dev"))
    columns = [Column("Product"), Column("Period"), *figures, Column("Used")]
    page.table(columns, lines, name="Plan_Forecast", filtered=True)


def _value(task: Task, forecast: Forecast) -> float:
    problem = task.problem
    prices = (problem.offers[one].prices.rates[0] for one in problem.product_offers[forecast.product])
    return sum(demand.mean for demand in forecast.demands) * min(prices, default=1.0)


def _verdict(forecast: Forecast) -> tuple[Content, ...]:
    own, plain = forecast.errors or (None, None)
    used = "yes" if all(forecast.used) else "in some periods" if any(forecast.used) else "no"
    return forecast.method, len(forecast.history), own, plain, 1 - (own or 0) / plain if plain else None, used
