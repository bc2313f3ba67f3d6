"""Stock by age. The oldest goods are used first, so a stock is always made of the newest."""

from collections.abc import Sequence


def newest(lots: Sequence[float], stock: float) -> list[float]:
    """What is left of each lot, oldest first. Stock beyond them all is taken to be as old as the oldest."""
    left = []
    for lot in reversed(lots):
        left.append(min(lot, stock))
        stock -= left[-1]
    left.reverse()
    if left:
        left[next((age for age, lot in enumerate(lots) if lot), -1)] += stock
    return left
