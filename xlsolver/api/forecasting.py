"""The public function that shows how history and recipes become demand, with no solve."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import pandas as pd

from xlsolver.api.runs import ForecastRun, Source, run_forecast
from xlsolver.problem.task import Task
from xlsolver.records.forecasting.outlook import likely_range
from xlsolver.workbook.questions import Question
from xlsolver.workbook.report.demand import demand_in_words
from xlsolver.workbook.report.needs import origin_of

_KEYS = ("period", "period_name", "product")


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    summary: str
    forecasts: pd.DataFrame = field(repr=False)
    """One row for each forecast product and planned period."""
    methods: pd.DataFrame = field(repr=False)
    """One row for each forecast product."""
    needs: pd.DataFrame = field(repr=False)
    """With recipes: the parts that add up to each product's need in each period."""
    warnings: tuple[str, ...] = field(repr=False)
    questions: tuple[Question, ...] = field(repr=False)
    saved_to: Path | None = field(repr=False)


def forecast(
    source: Source, *, output: str | PathLike[str] | None = None, site: str | None = None
) -> Forecast:
    """The demand that `solve` takes from History and Recipes. The arguments are as there.

    `output` gets the sheets Forecast and Needs. Raises `InputError`.
    """
    return forecast_of(run_forecast(source, output, site))


def forecast_of(run: ForecastRun) -> Forecast:
    task = run.inputs.task
    methods = [
        (task.problem.products[one.product].name, one.method, len(one.history), *(one.errors or (None, None)))
        for one in task.forecasts.by_product
    ]
    return Forecast(
        summary=demand_in_words(task),
        forecasts=pd.DataFrame(_forecasts(task), columns=[*_KEYS, "mean", "std_dev", "low", "high", "used"]),
        methods=pd.DataFrame(
            methods, columns=["product", "method", "observations", "error", "error_of_mean"]
        ),
        needs=pd.DataFrame(_needs(task), columns=[*_KEYS, "source", "each", "quantity"]),
        warnings=run.warnings,
        questions=run.inputs.questions,
        saved_to=run.saved_to,
    )


def _forecasts(task: Task) -> Iterator[tuple]:
    for one in task.forecasts.by_product:
        name = task.problem.products[one.product].name
        for period, (label, demand, used) in enumerate(
            zip(task.problem.periods, one.demands, one.used, strict=True), 1
        ):
            yield period, label, name, demand.mean, demand.std_dev, *likely_range(demand), used


def _needs(task: Task) -> Iterator[tuple]:
    for one in task.sources:
        name, origin = task.problem.products[one.product].name, origin_of(task, one)
        for period, (label, quantity) in enumerate(zip(task.problem.periods, one.quantities, strict=True), 1):
            yield period, label, name, origin, one.each, quantity
