"""Whether a line's price for one of the buyer's units bears its match out."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

_FAR, _NEAR = 1.75, 1.35
"""Wholesalers differ by a third or so. The smallest mistake in a pack doubles or halves a price."""


class Priced(NamedTuple):
    supplier: str
    product: str
    price: float | None
    is_trusted: bool
    """Confirmed, or sure by its words, so that others may be held against it."""


class Beside(NamedTuple):
    """A price beside those of the other suppliers."""

    middle: float | None = None
    is_far: bool = False
    """From every one of them."""
    is_near: bool = False


def beside_others(lines: Sequence[Priced]) -> list[Beside]:
    prices: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        if line.is_trusted and line.price:
            prices[line.product][line.supplier].append(line.price)
    middles = {
        product: {supplier: median(its) for supplier, its in quoted.items()}
        for product, quoted in prices.items()
    }
    return [_beside(line, middles.get(line.product, {})) for line in lines]


def _beside(line: Priced, quoted: dict[str, float]) -> Beside:
    others = [price for supplier, price in quoted.items() if supplier != line.supplier]
    if not others or not line.price:
        return Beside(median(others) if others else None)
    nearest = min(max(line.price / other, other / line.price) for other in others)
    return Beside(median(others), nearest > _FAR, nearest < _NEAR)
