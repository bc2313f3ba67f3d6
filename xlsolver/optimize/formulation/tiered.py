"""The one gadget for prices, trucks and holding: an amount whose rate depends on its tier."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from xlsolver.optimize.program import ONE, Builder, Kind, Name, Sum
from xlsolver.problem.tiers import JUST_ABOVE, TOLERANCE, Tiers

LARGEST_FRACTION = 1.0 - 1e-4
"""With whole stock, less than one unit may be dropped. A solver needs that as "at most"."""


class Piece(NamedTuple):
    """A range of amounts that cost `offset + rate * amount`."""

    least: float
    most: float
    rate: float
    offset: float


class Tiered(NamedTuple):
    amount: Sum
    cost: Sum
    used: Sum
    """Above 0 with any amount. The caller must hold it at or below 1, or below a yes/no column."""
    tiers: Sequence[tuple[Sum, Sum]] = ()
    """Each range's yes/no column, where it has one, and its part of the amount."""


def held(tiers: Tiers, amount: float) -> Tiered:
    return Tiered({ONE: amount}, {ONE: tiers.total(amount)}, {ONE: float(amount > 0)})


@lru_cache(maxsize=32768)
def pieces(tiers: Tiers, least: float, most: float, step: float, is_spend: bool = False) -> tuple[Piece, ...]:
    """The tiers cut to `least..most` and to multiples of `step`, with neighbours of equal rate merged.

    Overstating a cost does no harm, unless it `is_spend`, which counts towards minimums and thresholds.
    """
    found: list[Piece] = []
    for level, (rate, offset) in enumerate(zip(tiers.rates, tiers.offsets(), strict=True)):
        start, end = max(tiers.starts[level] if level else 0.0, least), most
        if level + 1 < len(tiers.rates):
            end = tiers.starts[level + 1]
            if step:
                end -= 10 * TOLERANCE
            elif not tiers.incremental and (
                tiers.rates[level + 1] > rate or (is_spend and tiers.rates[level + 1] < rate)
            ):
                # The break point itself must not get the rate below it.
                end -= JUST_ABOVE
            end = min(end, most)
        if step:
            start, end = (
                math.ceil((start - TOLERANCE) / step) * step,
                math.floor((end + TOLERANCE) / step) * step,
            )
        if start > end:
            continue
        if found and (found[-1].rate, found[-1].offset) == (rate, offset):
            start = found.pop().least
        found.append(Piece(start, end, rate, offset))
    return tuple(found)


def tiered(
    model: Builder, name: Name, ranges: tuple[Piece, ...], step: float, kind: Kind, start: float
) -> Tiered:
    """An amount of 0, or within one of the ranges. `start` is its value in the plan to start from.

    Each range has a yes/no column, which brings its least amount, and a column for the steps above that.
    A range that starts at 0 needs no yes/no column.
    """
    amount: Sum = {}
    cost: Sum = {}
    used: Sum = {}
    tiers: list[tuple[Sum, Sum]] = []
    unit, kind = (step, kind) if step else (1.0, Kind.FRACTION)
    active = max((i for i, piece in enumerate(ranges) if 0 < start >= piece.least - TOLERANCE), default=None)
    for level, piece in enumerate(ranges):
        room = round((piece.most - piece.least) / unit, 9)
        tiers.append(({}, {}))
        is_chosen, part = tiers[-1]
        if piece.least:
            chosen = model.column((*name, "tier", level + 1), 1.0, Kind.CHOICE, start=level == active)
            amount[chosen] = part[chosen] = piece.least
            used[chosen] = is_chosen[chosen] = 1.0
            cost[chosen] = piece.offset + piece.rate * piece.least
        if not room:
            continue
        steps = min((start - piece.least) / unit, room) if level == active else 0.0
        above = model.column((*name, "within", level + 1), room, kind, start=steps)
        amount[above] = part[above] = unit
        cost[above] = piece.rate * unit
        if piece.least:
            model.row((*name, "end_of_tier", level + 1), {above: 1.0, chosen: -room}, most=0.0)
        else:
            used[above] = 1.0 / room
    return Tiered(amount, cost, used, tiers)
