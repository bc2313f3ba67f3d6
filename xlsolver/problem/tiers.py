"""Rates that change with quantity: prices, truck costs and holding costs."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

TOLERANCE = 1e-6
"""Amounts this close are the same amount."""

JUST_ABOVE = 1e-3
"""The smallest step between fractional amounts: after "up to N", a tier starts at N plus this."""


def leeway(amount: Any) -> Any:
    """By how much a solver's rounding may miss an amount, or each of many."""
    return 10 * TOLERANCE + 1e-9 * abs(amount)


@dataclass(frozen=True, slots=True)
class Tiers:
    """Each rate applies from its start on. Starts rise; the first rate also covers what lies below."""

    starts: tuple[float, ...]
    rates: tuple[float, ...]
    incremental: bool = False

    @classmethod
    def flat(cls, rate: float) -> Self:
        return cls((0.0,), (rate,))

    def level(self, quantity: float) -> int:
        """The tier, counted from 0, that prices the last unit."""
        reach = quantity - TOLERANCE if self.incremental else quantity + TOLERANCE
        return max(bisect_right(self.starts, reach) - 1, 0)

    def offsets(self) -> tuple[float, ...]:
        """Within each tier, the total is this offset plus rate times quantity."""
        offsets = [0.0]
        for start, before, rate in zip(self.starts[1:], self.rates, self.rates[1:], strict=False):
            offsets.append(offsets[-1] + (before - rate) * start if self.incremental else 0.0)
        return tuple(offsets)

    def total(self, quantity: float) -> float:
        level = self.level(quantity)
        return self.rates[level] * quantity + (self.offsets()[level] if self.incremental else 0.0)

    def totals(self, quantities: Floats) -> Floats:
        """`total` for many quantities at once."""
        if len(self.rates) == 1:
            return self.rates[0] * quantities
        # Tiers are few, so counting those passed is quicker than searching.
        reach = quantities + TOLERANCE
        levels = sum((reach >= start for start in self.starts[1:]), np.zeros(np.shape(reach), np.intp))
        totals = np.array(self.rates)[levels] * quantities
        return totals + np.array(self.offsets())[levels] if self.incremental else totals


FREE = Tiers.flat(0.0)


class TierTable:
    """Many tiers, each for one row of an array of quantities."""

    def __init__(self, tiers: Sequence[Tiers]) -> None:
        depth = max((len(one.rates) for one in tiers), default=1)
        rows = np.array([_padded(one, depth) for one in tiers], float).reshape(-1, 3, depth)
        self._starts, self._rates, self._offsets = rows.transpose(1, 2, 0)

    def totals(self, quantities: Floats) -> Floats:
        shape = (len(self._rates), len(quantities), *[1] * (quantities.ndim - 1))
        starts, rates, offsets = (one.reshape(shape) for one in (self._starts, self._rates, self._offsets))
        totals = rates[0] * quantities
        for start, rate, offset in zip(starts[1:] - TOLERANCE, rates[1:], offsets[1:], strict=True):
            totals = np.where(quantities >= start, rate * quantities + offset, totals)
        return totals


def _padded(tiers: Tiers, depth: int) -> tuple[float, ...]:
    more = depth - len(tiers.rates)
    offsets = tiers.offsets() + (0.0,) * more if tiers.incremental else (0.0,) * depth
    return tiers.starts + (math.inf,) * more + tiers.rates + (0.0,) * more + offsets
