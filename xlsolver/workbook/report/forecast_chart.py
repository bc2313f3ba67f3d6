"""The chart of one product's history and forecast. Formulas fetch the product that the buyer chooses."""

from collections.abc import Sequence

from xlsolver.problem.task import Forecast, Forecasts
from xlsolver.records.forecasting.outlook import likely_range
from xlsolver.workbook.layout import Block, Box, Chart, Content, Formula, Sheet, Style
from xlsolver.workbook.ownership import PRIVATE
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY = "Forecast figures"

_FIGURES, _NAMES = f"{PRIVATE}forecast_figures", f"{PRIVATE}forecast_names"
_SERIES = ("History", "Forecast", "Margin to High")
_COLOURS = ("2F5597", "ED9B33", "F8DDB8")
_MOST_PAST, _MOST_AHEAD = 105, 53


def draw(
    page: Page, place: Box, forecasts: Forecasts, named: Sequence[tuple[str, Forecast]], choice: Box
) -> Sheet:
    """Gives the hidden sheet, which has a row of figures for each product."""
    shown = range(
        max(forecasts.known - _MOST_PAST, 0), min(forecasts.known + _MOST_AHEAD, len(forecasts.labels))
    )
    figures = [_figures(one, len(forecasts.labels), shown) for _, one in named]
    body = Block(
        1,
        1,
        [[name, *row] for (name, _), row in zip(named, figures, strict=True)],
        [Style()] * (1 + len(figures[0])),
    )
    names = {_NAMES: body.box.column(0), _FIGURES: body.box._replace(left=2)}
    # MATCH would take the * in a name such as M6*20 for a wildcard.
    row = f"SUMPRODUCT(MAX(({_NAMES}={choice.address})*ROW({_NAMES})))"
    page.section("Figures of the chart")
    found = page.put(page.row, 1, Formula(f"=IFERROR({row},0)", 1), styles.HELP._replace(number_format=";;;"))
    page.sheet.heights[page.row] = 4
    page.row += 1

    def fetched(at: int) -> Formula:
        text = f"=IF({found.address}>0,INDEX({_FIGURES},{found.address},{at + 1}),0)"
        return Formula(text, figures[0][at] or 0.0)

    count = len(_SERIES)
    rows: list[list[Content]] = [
        [forecasts.labels[number], *map(fetched, range(i * count, (i + 1) * count))]
        for i, number in enumerate(shown)
    ]
    columns = [
        Column(forecasts.unit.capitalize()),
        *(Column(one, styles.number("#,##0.00;;")) for one in _SERIES),
    ]
    title = f"Demand in each {forecasts.unit}"
    chart = Chart(
        "stacked column", title, page.table(columns, rows), place, number_format="General", colours=_COLOURS
    )
    page.sheet.charts.append(chart)
    return Sheet(KEY, [body], names=names, hidden=True)


def _figures(forecast: Forecast, count: int, shown: range) -> list[float | None]:
    """For each period that is shown, those of the three series."""
    ahead = forecast.continued()
    end, figures = count - len(ahead), list[float | None]()
    for number in shown:
        if number >= end:
            demand = ahead[number - end]
            figures += None, demand.mean, max(likely_range(demand)[1] - demand.mean, 0.0)
        else:
            figures += (
                forecast.history[number - end] if end - number <= len(forecast.history) else None,
                None,
                None,
            )
    return figures
