"""The sheets that show how history and recipes became demand. They need no plan."""

from xlsolver.problem.task import Task
from xlsolver.problem.wording import percent
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import forecast_chart, forecasts, needs, notice
from xlsolver.workbook.report.questions import with_questions


def demand_layout(task: Task) -> Layout:
    sheets = [*forecasts.forecast_sheets(task), *filter(None, [needs.needs_sheet(task)])]
    keys = (forecasts.KEY, forecast_chart.KEY, needs.KEY, notice.FORECAST.key)
    return Layout(sheets, [key for key in keys if key not in {sheet.key for sheet in sheets}])


def forecast_layout(inputs: Inputs) -> Layout:
    """Those sheets by themselves, as the action Forecast leaves them."""
    layout = demand_layout(inputs.task)
    if shown := [sheet for sheet in layout.sheets if not sheet.hidden]:
        sheets = [*notice.FORECAST.over(shown, inputs), *(one for one in layout.sheets if one.hidden)]
        layout = Layout(sheets, [key for key in layout.retired if key != notice.FORECAST.key])
    return with_questions(layout, inputs.questionnaire, position=len(shown))


def demand_in_words(task: Task) -> str:
    said, made = [], task.forecasts.by_product
    if made:
        said.append(f"{_products(len(made))} forecast from History.")
        if ratios := sorted(one.errors[0] / one.errors[1] for one in made if one.errors and one.errors[1]):
            saved = round(1 - ratios[len(ratios) // 2], 2)
            more = "less" if saved >= 0 else "more"
            said.append(f"In the past, a typical one had {percent(abs(saved))} {more} error than the mean.")
    elif any(not fit.supplier for fit in task.fits):
        said.append(
            "Demand is the mean of History. For a forecast, give the setting Forecast the value auto."
        )
    if task.sources:
        needed = {one.product for one in task.sources if one.parent is not None} - task.made
        said.append(f"{_products(len(needed))} needed for the recipes of {len(task.made):,} that you make.")
    return " ".join(said) or "There is no History to forecast from, and no demand for a parent of Recipes."


def _products(count: int) -> str:
    return "1 product is" if count == 1 else f"{count:,} products are"
