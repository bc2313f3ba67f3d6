"""How columns of numbers bear on each other, which tells what they are in any language."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from statistics import median

from xlsolver.workbook.reading.detection.draft import Draft

_UNLIKE = 3.0
_MOST_COLUMNS = 12
"""Beyond these, the last ones are tried: figures that are worked out stand to the right."""


def ratio(draft: Draft, column: int, other: int) -> float | None:
    ratios = [abs(first / second) for first, second in draft.numbers(column, other) if first and second]
    return median(ratios) if ratios else None


def is_alike(draft: Draft, column: int, others: Sequence[int]) -> bool:
    """Whether its figures are of the others' size, as one product's prices are."""
    ratios = [
        one for other in others[:_MOST_COLUMNS] if other != column and (one := ratio(draft, column, other))
    ]
    return not ratios or any(1 / _UNLIKE <= one <= _UNLIKE for one in ratios)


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
