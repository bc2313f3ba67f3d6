"""All tiers of a problem, as one table of straight pieces for the kernels."""

from collections.abc import Sequence

import numpy as np

from xlsolver.optimize.search.kernels.records import NEVER, PIECE, Array
from xlsolver.problem.tiers import JUST_ABOVE, TOLERANCE, Tiers


class Pieces:
    """Each method returns where the pieces of each of the tiers begin and end."""

    def __init__(self) -> None:
        self._table = np.zeros(0, PIECE)

    def all(self) -> Array:
        return self._table

    def whole(self, tiers: Sequence[Tiers]) -> tuple[Array, Array]:
        """Each piece reaches to the start of the next."""
        table, first, end = _distinct(tiers)
        return first + self._add(table), end + len(self._table) - len(table)

    def cut(self, tiers: Sequence[Tiers], least: Array, most: Array, steps: Array) -> tuple[Array, Array]:
        """`formulation.tiered.pieces` for many at once."""
        table, first, end = _distinct(tiers)
        owners = np.repeat(np.arange(len(tiers)), end - first)
        rows = np.arange(len(owners)) + np.repeat(end - np.cumsum(end - first), end - first)
        pieces, step = table[rows], steps[owners]
        after = table[np.minimum(rows + 1, len(table) - 1)]
        # The break point itself must not get the cheaper rate below it.
        rises = (
            after["offset"] + after["rate"] * after["least"]
            > pieces["offset"] + pieces["rate"] * after["least"] + TOLERANCE
        )
        low = np.maximum(pieces["least"], least[owners])
        high = np.minimum(
            pieces["most"] - np.where(step > 0, 10 * TOLERANCE, JUST_ABOVE * rises), most[owners]
        )
        unit = np.where(step > 0, step, 1.0)
        pieces["least"] = np.where(step > 0, np.ceil((low - TOLERANCE) / unit) * unit, low)
        pieces["most"] = np.where(step > 0, np.floor((high + TOLERANCE) / unit) * unit, high)
        kept = pieces["least"] <= pieces["most"]
        ends = self._add(pieces[kept]) + np.searchsorted(owners[kept], np.arange(len(tiers) + 1))
        return ends[:-1], ends[1:]

    def lowest_rates(self, first: Array, end: Array) -> Array:
        return -_highest(-self._table["rate"], first, end)

    def highest_costs(self, first: Array, end: Array) -> Array:
        return _highest(self._table["offset"] + self._table["rate"] * self._table["most"], first, end)

    def _add(self, pieces: Array) -> int:
        self._table = np.concatenate((self._table, pieces))
        return len(self._table) - len(pieces)


def _highest(values: Array, first: Array, end: Array) -> Array:
    spans = np.column_stack((first, end)).ravel()
    return np.maximum.reduceat(np.append(values, 0.0), spans)[::2] if len(spans) else np.zeros(0)


def _distinct(tiers: Sequence[Tiers]) -> tuple[Array, Array, Array]:
    rows: list[tuple[float, ...]] = []
    spans: dict[int, tuple[int, int]] = {}
    for one in tiers:
        if id(one) not in spans:
            spans[id(one)] = (len(rows), len(rows) + len(one.rates))
            if len(one.rates) == 1:
                rows.append((0, 0, 0.0, NEVER, one.rates[0], 0.0, 0.0))
            else:
                ranges = zip(
                    (0.0, *one.starts[1:]), (*one.starts[1:], NEVER), one.rates, one.offsets(), strict=True
                )
                rows += ((0, 0, *piece, 0.0) for piece in ranges)
    first, end = np.array([spans[id(one)] for one in tiers], np.int64).reshape(-1, 2).T
    return np.array(rows, PIECE), first, end
