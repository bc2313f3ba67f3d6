"""How columns of numbers bear on each other, which tells what they are in any language."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from statistics import median, pstdev

from xlsolver.workbook.reading.detection.draft import Draft

MANY_LINES = 8
"""From so many on, the figures say more than the headers."""
_UNLIKE = 3.0
_MOST_COLUMNS = 12
"""Beyond these, the last ones are tried: figures that are worked out stand to the right."""


def ratio(draft: Draft, column: int, other: int) -> float | None:
    ratios = [abs(first / second) for first, second in draft.numbers(column, other) if first and second]
    return median(ratios) if ratios else None


def is_alike(draft: Draft, column: int, others: Sequence[int]) -> bool:
    """Whether it is like one of the others, as two suppliers' prices are: of one size, and dear together."""
    pairs = [draft.numbers(column, other) for other in others[:_MOST_COLUMNS] if other != column]
    logs = [[(math.log(a), math.log(b)) for a, b in rows if min(a, b) > 0] for rows in pairs]
    return not any(logs) or any(map(_go_together, filter(None, logs)))


def _go_together(logs: Sequence[tuple[float, float]]) -> bool:
    gaps = [first - second for first, second in logs]
    if abs(median(gaps)) > math.log(_UNLIKE):
        return False
    # Prices differ less from one supplier to the next than from one product to the next.
    return len(logs) < MANY_LINES or pstdev(gaps) <= max(
        0.25, 0.6 * min(map(pstdev, zip(*logs, strict=True)))
    )


def is_code(draft: Draft, column: int) -> bool:
    """Line numbers, barcodes and the like."""
    numbers = [one for (one,) in draft.numbers(column)]
    steps = [second - first for first, second in pairwise(numbers)]
    is_counted = len(steps) > 1 and numbers[0] < 3 and steps.count(1) >= 0.8 * len(steps)
    return all(one.is_integer() for one in numbers) and (is_counted or max(numbers, default=0) > 1e9)


def has_alike(draft: Draft, columns: Sequence[int]) -> bool:
    return len(columns) > 1 and any(is_alike(draft, column, columns) for column in columns)


def _holds(rows: Sequence[tuple[float, ...]], gives: Callable[..., float]) -> bool:
    """Whether the first figure of each row follows from the others, and not by chance."""
    is_varied = len({row for row in rows if all(row)}) > 1
    return is_varied and all(math.isclose(abs(one), abs(gives(*rest)), abs_tol=0.011) for one, *rest in rows)


def derived(draft: Draft, columns: Sequence[int]) -> dict[int, str]:
    """Those that are worked out from two others, with how."""
    found, read = (
        {},
        [column for column in draft.roles if column not in columns and draft.has_numbers(column)],
    )
    for column in sorted(columns)[: -_MOST_COLUMNS - 1 : -1]:
        others = [one for one in (*read, *columns) if one != column and one not in found][-_MOST_COLUMNS:]
        for first, second in combinations(others, 2):
            rows = draft.numbers(column, first, second)
            if _holds(rows, lambda a, b: a - b) and all(
                abs(one) * _UNLIKE < min(rest) for one, *rest in rows
            ):
                found[column] = "the difference of two other columns"
            elif _holds(rows, lambda a, b: a * b) and all(any(row[at] != 1 for row in rows) for at in (1, 2)):
                found[column] = "one other column times another"
    return found


def is_sum(draft: Draft, column: int, others: Sequence[int]) -> bool:
    totals = [
        (total, math.fsum(one for other in others if isinstance(one := line.get(other), float)))
        for line in draft.lines.values()
        if isinstance(total := line.get(column), float)
    ]
    return all(math.isclose(*pair, abs_tol=0.51) for pair in totals)


def split_in_two(draft: Draft, columns: Sequence[int]) -> tuple[int, int, int] | None:
    """A whole and its two parts, from left to right: ordered, received and outstanding."""
    for trio in combinations(sorted(columns)[-_MOST_COLUMNS:], 3):
        rows = draft.numbers(*trio)
        if rows and all(math.isclose(whole, first + second) for whole, first, second in rows):
            return trio
    return None
