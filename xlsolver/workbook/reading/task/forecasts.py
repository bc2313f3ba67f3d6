"""The setting Forecast: each product's history carried on into the plan's periods."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from xlsolver.problem.task import Forecast, Forecasts
from xlsolver.records.forecasting.auto import outlooks
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.task.past_demand import Past, Rhythm
from xlsolver.workbook.reading.task.timeline import Series, Timeline, timeline
from xlsolver.workbook.reading.values.names import some_of
from xlsolver.workbook.schema.analyses import HISTORY
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.settings import FORECAST

_CLEARLY_LESS = 0.8
_FEWEST_COMPARED, _MOST_COMPARED = 12, 300
"""Periods of a product's history, and products. A workbook that does not use auto should not wait for it."""
_STALE_DAYS, _STALE_PERIODS = 92, 3
_NO_DEMAND, _NOT_RECORDED = "There was no demand", "It was not recorded"


def forecast(tables: Tables, past: Past, is_open: Mapping[int, Sequence[bool]]) -> Forecasts:
    """`is_open` says by product and period whether a forecast is to be used."""
    if not is_open:
        return Forecasts()
    line = _with_endings(tables, past, timeline(tables, past), is_open)
    if not line.is_within_reach:
        cause = f"History ends in {line.label(line.end - 1)}, too long before the plan's end to forecast it."
        tables.log.refuse(_place(tables), cause, "Check the years of both, or set Forecast to mean.")
        return Forecasts()
    _warn_if_stale(tables, line, is_open)
    products, forecasts, stop = sorted(line.series), [], math.ceil(line.edges[-1])
    histories = [line.series[product].figures for product in products]
    for product, outlook in zip(products, outlooks(histories, line.days, line.ahead), strict=True):
        continued = partial(outlook.demands, list(pairwise(range(stop - line.series[product].end + 1))))
        demands, history = outlook.demands(line.spans(product)), outlook.history.tolist()
        forecasts.append(
            Forecast(product, outlook.method, history, outlook.errors, demands, is_open[product], continued)
        )
    first = min(line.series[one.product].end - len(one.history) for one in forecasts)
    unit = Rhythm(line.days).unit if line.days else "period"
    return Forecasts(forecasts, unit, list(map(line.label, range(first, stop))), line.end - first)


def tell_where_auto_is_better(tables: Tables, past: Past, is_open: Mapping[int, Sequence[bool]]) -> None:
    """Unless the buyer has chosen the mean."""
    long = [product for product, amounts in past.by_product.items() if len(amounts) >= _FEWEST_COMPARED]
    long = [product for product in long if any(is_open[product])]
    if FORECAST in tables.chosen.cells or not long:
        return
    by_size = sorted(long, key=lambda product: -sum(past.by_product[product].values()))[:_MOST_COMPARED]
    histories = [past.by_product[product] for product in by_size]
    series = [[one[when] for when in (sorted(one) if past.rhythm else one)] for one in histories]  # type: ignore[type-var]
    found = zip(by_size, outlooks(series, past.days or tables.calendar.days, 1), strict=True)
    errors = {product: errors for product, outlook in found if (errors := outlook.errors)}
    if better := {one: own / plain for one, (own, plain) in errors.items() if own < _CLEARLY_LESS * plain}:
        names = some_of(tables.names[PRODUCT].spelled[product] for product in better)
        cause = (
            f"Demand is the mean of History. For {names}, Forecast auto would have had"
            f" {1 - np.mean([*better.values()]):.0%} less error in the past."
        )
        remedy = (
            "To follow trend and season, add the setting Forecast with the value auto. To stay, type mean."
        )
        tables.log.warn(_place(tables), cause, remedy)


def _with_endings(
    tables: Tables, past: Past, line: Timeline, is_open: Mapping[int, Sequence[bool]]
) -> Timeline:
    """Figures that stop before those of other products may be those of a product that is no longer used."""
    end = min(line.end, past.whole.stop)
    early = {product: one for product, one in line.series.items() if one.end < end and past.rhythm}
    names = [tables.names[PRODUCT].spelled[product] for product in early if any(is_open[product])]
    if not names:
        return line
    text = (
        f"History runs to {line.label(end - 1)}, but the figures of {some_of(names)} stop earlier."
        " Was there no demand after them, or was it not recorded?"
    )
    about, options = (HISTORY.name, "figures that stop early"), (_NOT_RECORDED, _NO_DEMAND)
    if (
        tables.log.ask(about, HISTORY.name, filter(None, [_place(tables)]), text, options, products=names)
        != _NO_DEMAND
    ):
        return line
    padded = {product: Series(np.pad(one.figures, (0, end - one.end)), end) for product, one in early.items()}
    return line._replace(series=line.series | padded)


def _warn_if_stale(tables: Tables, line: Timeline, is_open: Mapping[int, Sequence[bool]]) -> None:
    gap = line.edges[0] - line.end
    if gap >= _STALE_PERIODS and gap * (line.days or 0) >= _STALE_DAYS and any(map(any, is_open.values())):
        cause = f"History ends with {line.label(line.end - 1)}, so long before the plan that it says less."
        tables.log.warn(_place(tables), cause, "Add the latest figures, if you have them.")


def _place(tables: Tables) -> Place | None:
    return next((row.place for row in tables.rows(HISTORY)), None)
