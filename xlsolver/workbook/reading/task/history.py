"""The History table: estimates for the demands and rates that the buyer has not typed."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from statistics import fmean
from typing import NamedTuple

from xlsolver.analysis.changes import with_std_dev
from xlsolver.analysis.estimates import estimate_demand, estimate_rate
from xlsolver.problem.amounts import Amount, normal, normal_or_lognormal
from xlsolver.problem.task import Fit, Forecast, Forecasts
from xlsolver.problem.terms import Offer, Problem
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.task.actual_demand import with_actual_demands
from xlsolver.workbook.reading.task.forecasts import forecast, tell_where_auto_is_better
from xlsolver.workbook.reading.task.past_demand import Past, past_demands, period_shares
from xlsolver.workbook.reading.task.recipes import Recipes
from xlsolver.workbook.reading.terms.offers import entry_for
from xlsolver.workbook.schema import analyses, needs, supply
from xlsolver.workbook.schema.analyses import HISTORY, ORDERED
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.settings import FORECAST

_Pair = tuple[int | None, int | None]
"""A supplier and a product. None means all."""

_RATES = (
    (analyses.REJECTED, analyses.PAST_REJECT_RATE, supply.REJECT_RATE, supply.REJECT_STD_DEV),
    (analyses.LATE, analyses.PAST_LATE_RATE, supply.LATE_RATE, supply.LATE_STD_DEV),
)
_OF_DELIVERIES = {ORDERED, *(column for columns in _RATES for column in columns[:2])}


class Estimated(NamedTuple):
    problem: Problem
    fits: tuple[Fit, ...] = ()
    forecasts: Forecasts = Forecasts()


class _Demands(NamedTuple):
    """Of one product."""

    by_period: Sequence[Amount]
    shape: str
    observations: int
    usual: Amount


def with_estimates(tables: Tables, problem: Problem, recipes: Recipes) -> Estimated:
    rows = [row for row in tables.rows(HISTORY) if not row.is_damaged]
    if not rows and not tables.rolled:
        return Estimated(problem)
    past = past_demands(tables, rows)
    deliveries = [row for row in rows if not _OF_DELIVERIES.isdisjoint(row.values)]
    # From here on only its dates are looked at, and a long history's rows take most of the memory.
    rows = [
        *{
            row.get(analyses.DATE): row for row in reversed(rows) if analyses.PAST_DEMAND in row.values
        }.values()
    ]
    tables.keep(HISTORY, sorted(rows, key=lambda row: row.place))
    problem, fits, forecasts = _with_demands(tables, problem, past, recipes)
    deliveries = [row for row in deliveries if _is_sound_delivery(tables, row)]
    for count, share, rate, std_dev in _RATES:
        observed = _observed_rates(deliveries, count, share)
        problem, rate_fits = _with_rates(tables, problem, observed, rate, std_dev)
        fits += tuple(rate_fits)
    return Estimated(problem, fits, forecasts)


def _with_demands(tables: Tables, problem: Problem, past: Past, recipes: Recipes) -> Estimated:
    typed, typed_std_dev = (tables.lookup(one) for one in (needs.QUANTITY_NEEDED, needs.STD_DEV))
    joined = with_actual_demands(tables, past)
    blank = {product: [not one for one in typed.over_periods(product)] for product in joined.by_product}
    is_open = recipes.left_to_history(blank)
    if tables.chosen[FORECAST] == "auto":
        forecasts = forecast(tables, past, is_open)
        estimates = {one.product: _as_forecast(one) for one in forecasts.by_product}
    else:
        forecasts, shares = Forecasts(), period_shares(tables.calendar, past.days)
        estimates = {
            product: _as_mean([*seen.values()], shares) for product, seen in joined.by_product.items()
        }
        tell_where_auto_is_better(tables, past, is_open)
    by_period, fits = [list(row) for row in problem.needs], []
    for product, (demands, shape, count, usual) in sorted(estimates.items()):
        for period in compress(range(len(by_period)), is_open[product]):
            std_dev, used = typed_std_dev.over_periods(product)[period], demands[period]
            used = with_std_dev(used, std_dev.value or 0.0) if std_dev else used
            by_period[period][product] = replace(by_period[period][product], demand=used)
        name, is_used = problem.products[product].name, any(is_open[product])
        fits.append(Fit(f"Demand ({shape})", "", name, count, usual.mean, usual.std_dev, is_used))
    return Estimated(replace(problem, needs=tuple(map(tuple, by_period))), tuple(fits), forecasts)


def _as_mean(observed: list[float], shares: list[float]) -> _Demands:
    demand, shape = estimate_demand(observed)
    usual = _for_share(demand, fmean(shares))
    shape = shape if usual is demand or shape == "certain" else type(usual).__name__.lower()
    return _Demands([_for_share(demand, share) for share in shares], shape, len(observed), usual)


def _as_forecast(forecast: Forecast) -> _Demands:
    demands = forecast.demands
    usual = normal(fmean(one.mean for one in demands), fmean(one.std_dev for one in demands))
    return _Demands(demands, "forecast", len(forecast.history), usual)


def _for_share(demand: Amount, share: float) -> Amount:
    """For a period that is `share` times as long as those observed, which vary independently."""
    if share == 1:
        return demand
    return normal_or_lognormal(round(demand.mean * share, 9), demand.std_dev * math.sqrt(share))


def _is_sound_delivery(tables: Tables, row: Row) -> bool:
    for count, share, _, _ in _RATES:
        if count in row.values and share in row.values:
            cause, remedy = f"This row has both {count.name} and {share.name}.", "Clear one of the two."
        elif row.get(count) and not row.get(ORDERED):
            cause, remedy = f"{count.name} is given, but no units ordered.", "Type them under Ordered."
        else:
            continue
        tables.log.refuse(row.values[count].place, cause, remedy)
        return False
    if sum(_share(row, count, share) for count, share, _, _ in _RATES) > 1 + 1e-9:
        place = next(row.values[one].place for parts in _RATES for one in parts if one in row.values)
        cause = "The rejected and the late units add up to more than the whole order."
        tables.log.refuse(place, cause, "Lower one of the two.")
        return False
    return row.get(ORDERED) != 0


def _share(row: Row, count: Column, share: Column) -> float:
    return row.get(count) / row.get(ORDERED) if row.get(count) else row.get(share) or 0.0


def _observed_rates(rows: list[Row], count: Column, share: Column) -> dict[_Pair, list[tuple[float, float]]]:
    """Each delivery's rate and units. Where any delivery records this count, a blank one means none."""
    is_counted = any(count in row.values for row in rows)
    observed = defaultdict(list)
    for row in rows:
        if share in row.values or (is_counted and ORDERED in row.values):
            observed[row.at(SUPPLIER), row.at(PRODUCT)].append(
                (_share(row, count, share), row.get(ORDERED) or 1.0)
            )
    return observed


def _with_rates(
    tables: Tables,
    problem: Problem,
    observed: dict[_Pair, list[tuple[float, float]]],
    rate: Column,
    std_dev: Column,
) -> tuple[Problem, list[Fit]]:
    estimates = {pair: estimate_rate(*zip(*seen, strict=True)) for pair, seen in observed.items()}
    used: set[_Pair] = set()

    def is_typed(column: Column, offer: Offer) -> bool:
        return entry_for(tables.lookup(column), offer) is not None

    def estimated(offer: Offer) -> Offer:
        pairs = ((offer.supplier, offer.product), (offer.supplier, None), (None, offer.product), (None, None))
        pair = next((pair for pair in pairs if pair in estimates), None)
        if pair is None or is_typed(rate, offer):
            return offer
        used.add(pair)
        mean, spread = estimates[pair]
        # This rate is still 0, so what is left is what the other rate leaves of the order.
        terms: dict = {rate.field: min(mean, 1.0 - offer.reject_rate - offer.late_rate)}
        if not is_typed(std_dev, offer):
            terms[std_dev.field] = spread
        return replace(offer, **terms)

    offers = tuple(map(estimated, problem.offers)) if estimates else problem.offers
    fits = [
        Fit(rate.name, *_names(problem, pair), len(observed[pair]), *estimate, pair in used)
        for pair, estimate in estimates.items()
    ]
    return replace(problem, offers=offers), fits


def _names(problem: Problem, pair: _Pair) -> tuple[str, str]:
    supplier, product = pair
    return (
        "All" if supplier is None else problem.suppliers[supplier].name,
        "All" if product is None else problem.products[product].name,
    )
