"""The History table: estimates for the demands and rates that the buyer has not typed."""

import math
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

from xlsolver.analysis.changes import with_std_dev
from xlsolver.analysis.estimates import estimate_demand, estimate_rate
from xlsolver.problem.amounts import Amount, lognormal, normal
from xlsolver.problem.task import Fit
from xlsolver.problem.terms import Offer, Problem
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.task.actual_demand import with_actual_demands
from xlsolver.workbook.reading.task.past_demand import past_demands, period_shares
from xlsolver.workbook.reading.terms.offers import entry_for
from xlsolver.workbook.schema import analyses, needs, supply
from xlsolver.workbook.schema.analyses import HISTORY, ORDERED
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column

_Pair = tuple[int | None, int | None]
"""A supplier and a product. None means all."""

_RATES = (
    (analyses.REJECTED, analyses.PAST_REJECT_RATE, supply.REJECT_RATE, supply.REJECT_STD_DEV),
    (analyses.LATE, analyses.PAST_LATE_RATE, supply.LATE_RATE, supply.LATE_STD_DEV),
)


def with_estimates(tables: Tables, problem: Problem) -> tuple[Problem, tuple[Fit, ...]]:
    rows = [row for row in tables.rows(HISTORY) if not row.is_damaged]
    if not rows and not tables.rolled:
        return problem, ()
    problem, fits = _with_demands(tables, problem, rows)
    deliveries = [row for row in rows if _is_sound_delivery(tables, row)]
    for count, share, rate, std_dev in _RATES:
        observed = _observed_rates(deliveries, count, share)
        problem, rate_fits = _with_rates(tables, problem, observed, rate, std_dev)
        fits += rate_fits
    return problem, tuple(fits)


def _with_demands(tables: Tables, problem: Problem, rows: list[Row]) -> tuple[Problem, list[Fit]]:
    typed, typed_std_dev = (tables.lookup(one) for one in (needs.QUANTITY_NEEDED, needs.STD_DEV))
    by_period, fits = [list(row) for row in problem.needs], []
    past = with_actual_demands(tables, past_demands(tables, rows))
    shares = period_shares(tables.calendar, past.days)
    for product, observed in sorted(past.by_product.items()):
        demand, shape = estimate_demand(list(observed.values()))
        blank = [period for period, entry in enumerate(typed.over_periods(product)) if entry is None]
        for period in blank:
            std_dev, used = typed_std_dev.over_periods(product)[period], _for_share(demand, shares[period])
            used = with_std_dev(used, std_dev.value or 0.0) if std_dev else used
            by_period[period][product] = replace(by_period[period][product], demand=used)
        name, usual = problem.products[product].name, _for_share(demand, fmean(shares))
        shape = shape if usual is demand or shape == "certain" else type(usual).__name__.lower()
        fits.append(Fit(f"Demand ({shape})", "", name, len(observed), usual.mean, usual.std_dev, bool(blank)))
    return replace(problem, needs=tuple(map(tuple, by_period))), fits


def _for_share(demand: Amount, share: float) -> Amount:
    """For a period that is `share` times as long as those observed, which vary independently."""
    if share == 1:
        return demand
    mean, std_dev = round(demand.mean * share, 9), demand.std_dev * math.sqrt(share)
    # A normal demand is cut at 0, which would raise the mean of an erratic one.
    return (normal if mean >= 2 * std_dev else lognormal)(mean, std_dev)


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
