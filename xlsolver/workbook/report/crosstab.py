"""The small table behind a chart."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from xlsolver.workbook.layout import Box
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

MOST_SERIES = 10

_Category = TypeVar("_Category", bound=Hashable)


def crosstab(
    page: Page,
    corner: str,
    categories: Mapping[_Category, str],
    series: Sequence[str],
    amounts: Sequence[tuple[_Category, str, float]],
) -> Box:
    """Categories down, series across. Of too many series, the largest are kept and the rest are summed."""
    headings = list(series)
    if len(series) > MOST_SERIES:
        series = _largest(amounts)
        rest = len(headings) - len(series)
        headings = [*series, f"{rest:,} others" if series else f"All {rest:,}"]
    positions = {name: position for position, name in enumerate(series)}
    sums: dict[_Category, list[float]] = defaultdict(lambda: [0.0] * len(headings))
    for category, name, amount in amounts:
        sums[category][positions.get(name, -1)] += amount
    rows = [(label, *(amount or None for amount in sums[category])) for category, label in categories.items()]
    return page.table([Column(corner), *(Column(heading, styles.MONEY) for heading in headings)], rows)


def _largest(amounts: Sequence[tuple[_Category, str, float]]) -> list[str]:
    """None at all, if they would be slivers beside the rest."""
    totals: dict[str, float] = defaultdict(float)
    for _, name, amount in amounts:
        totals[name] += amount
    largest = sorted(totals, key=lambda name: -totals[name])[: MOST_SERIES - 1]
    return largest if sum(totals[name] for name in largest) >= sum(totals.values()) / 4 else []
