"""The histories as unbroken series, and where the plan's periods lie after them."""

import math
from collections import defaultdict
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple, cast

import numpy as np

from xlsolver.problem.tiers import Floats
from xlsolver.records.forecasting.outlook import Span
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.horizon import Window
from xlsolver.workbook.reading.task.actual_demand import joining
from xlsolver.workbook.reading.task.past_demand import Past, Rhythm, period_shares
from xlsolver.workbook.reading.values.dates import moment_of, month_label
from xlsolver.workbook.reading.values.rhythm import starts_from, whole_months
from xlsolver.workbook.schema.analyses import HISTORY

_MOST_AHEAD = 1_200
"""Of the history's periods; of weeks, where those are days."""


class Series(NamedTuple):
    figures: Floats
    end: int
    """The number of the period after its last."""


class Timeline(NamedTuple):
    """All is counted in the history's own periods."""

    series: dict[int, Series]
    edges: list[float]
    """Where each planned period starts, and where the last one ends."""
    days: float | None
    rhythm: Rhythm | None = None

    @property
    def end(self) -> int:
        return max(one.end for one in self.series.values())

    @property
    def ahead(self) -> int:
        return math.ceil(self.edges[-1] - min(one.end for one in self.series.values()))

    @property
    def is_within_reach(self) -> bool:
        return self.ahead <= _MOST_AHEAD * (7 if self.days == 1 else 1)

    def spans(self, product: int) -> list[Span]:
        return list(pairwise(edge - self.series[product].end for edge in self.edges))

    def label(self, number: int) -> str:
        if self.rhythm is None:
            return f"{number - self.end + (number >= self.end):+}"
        start = self.rhythm.start(number)
        is_monthly = whole_months(self.rhythm.days)
        return month_label(start.year * 12 + start.month - 1) if is_monthly else start.isoformat()


def timeline(tables: Tables, past: Past) -> Timeline:
    starts, rhythm = tables.calendar.starts, past.rhythm
    if rhythm is None:
        figures = {product: list(amounts.values()) for product, amounts in past.by_product.items()}
        return _right_after(tables, past, {one: Series(np.array(seen), 0) for one, seen in figures.items()})
    # The plan's own periods are no history, though an export may reach into them.
    stop = math.ceil(rhythm.position(starts[0])) if starts else past.whole.stop
    is_before = stop - past.whole.start >= len(past.whole) / 2
    kept = range(past.whole.start, min(stop, past.whole.stop)) if is_before else past.whole
    numbered = {}
    for product, amounts in cast(dict[int, dict[int, float]], past.by_product).items():
        numbered[product] = {number: one for number, one in amounts.items() if number in kept} or amounts
    if any(len(numbered[product]) < len(amounts) for product, amounts in past.by_product.items()):
        why = "they are in the plan, or History covers only a part of them"
        found = f"Periods outside {rhythm.start(kept.start)} to {rhythm.start(kept.stop) - timedelta(1)}"
        tables.log.record("left out", HISTORY.name, tables.rows(HISTORY)[0].place, found, why)
    if not starts or not is_before:
        return _right_after(tables, past, {product: _unbroken(one) for product, one in numbered.items()})
    for product, amounts in _actuals_by_number(tables, past, rhythm).items():
        numbered[product] = amounts | numbered.get(product, {})
    # A product whose figures all lie in the plan is taken to have had them just before it.
    series = {product: _unbroken(one) for product, one in numbered.items() if one}
    series = {product: one._replace(end=min(one.end, stop)) for product, one in series.items()}
    edges = [rhythm.position(start) for start in starts]
    overlap = max(max(one.end for one in series.values()) - edges[0], 0)
    return Timeline(series, [edge + overlap for edge in edges], rhythm.days, rhythm)


def _unbroken(amounts: dict[int, float]) -> Series:
    """A period for which no actual demand was typed lies between its neighbours."""
    numbers, figures = zip(*sorted(amounts.items()), strict=True)
    return Series(np.interp(range(numbers[0], numbers[-1] + 1), numbers, figures), numbers[-1] + 1)


def _right_after(tables: Tables, past: Past, series: dict[int, Series]) -> Timeline:
    """Without dates on both sides, the plan follows the last figure, or in the next month of its name."""
    shares, actuals = period_shares(tables.calendar, past.days), defaultdict(list)
    for product, _, demand in joining(tables, past):
        actuals[product].append(demand / shares[0])
    last = max((one.end for one in series.values()), default=0)
    end = last + round(max(map(len, actuals.values()), default=0) * shares[0])
    for product, figures in actuals.items():
        own = series.get(product, Series(np.zeros(0), last))
        if count := round(len(figures) * shares[0]):
            spread = np.array(figures)[np.arange(count) * len(figures) // count]
            series[product] = Series(np.append(own.figures, spread), own.end + count)
        elif product not in series:
            series[product] = Series(np.array(figures), last)
    first, month = float(end), moment_of(tables.calendar.labels[0])
    if past.rhythm and month and not month.day:
        after = past.rhythm.start(end)
        named = date(after.year + (month.month < after.month), month.month, 1)
        first = max(past.rhythm.position(named), first)
    return Timeline(
        series, list(accumulate(shares, initial=first)), past.days or tables.calendar.days, past.rhythm
    )


def _actuals_by_number(tables: Tables, past: Past, rhythm: Rhythm) -> dict[int, dict[int, float]]:
    """Each period of the history's length gets the rate of the actual demands that cover most of it."""
    calendar = tables.calendar
    parts: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    for product, period, demand in joining(tables, past):
        if isinstance(calendar, Window) and (start := calendar.start_of(period)):
            left, right = map(rhythm.position, starts_from(start, calendar.days or rhythm.days, 1))
            for number in range(math.floor(left), math.ceil(right)):
                covered = min(right, number + 1) - max(left, number)
                parts[product, number].append((demand / (right - left), covered))
    found: dict[int, dict[int, float]] = defaultdict(dict)
    for (product, number), rates in parts.items():
        if (covered := sum(share for _, share in rates)) > 0.5 or product not in past.by_product:
            found[product][number] = sum(map(math.prod, rates)) / covered
    return found
