"""A set of deliveries from the prices: decide the surest, move the prices again, and so on."""

import numpy as np

from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array
from xlsolver.optimize.search.prices import Prices
from xlsolver.optimize.solution import Control

_SURE = 0.03


def dive(
    prices: Prices, steps: int, rounds: int, bands: float, random: np.random.Generator, control: Control
) -> Prices:
    """Contracts come first. What is still undecided at the end is left to `usage`."""
    prices, market = prices.copy(), prices.market
    has_contract = market.suppliers["has_contract"] > 0
    for left in range(steps, 0, -1):
        decided, usage = prices.decided, prices.usage
        if (
            market.periods > 1
            and left > steps // 2
            and _doubtful(prices.signed, prices.signing)[has_contract].any()
        ):
            _decide(prices.signed, prices.signing, left - steps // 2, random)
        elif _doubtful(decided, usage).any():
            _decide(decided, usage, left, random)
        else:
            break
        prices.settle(rounds, 1.5, 0.2, bands, control.within(control.remaining / left))
    return prices


def _doubtful(decided: Array, usage: Array) -> Array:
    return (decided == FREE) & (usage > _SURE) & (usage < 1 - _SURE)


def _decide(decided: Array, usage: Array, steps_left: int, random: np.random.Generator) -> None:
    doubtful = np.flatnonzero(_doubtful(decided, usage))
    wanted = usage[doubtful].sum()
    by_usage = doubtful[np.argsort(usage[doubtful] * random.uniform(0.85, 1.15, len(doubtful)))]
    decided[(decided == FREE) & (usage >= 1 - _SURE)] = OPEN
    if wanted > 0.5:
        decided[by_usage[-max(round(min(1.3 / steps_left, 1.0) * wanted), 1) :]] = OPEN
    unwanted = (decided == FREE) & (usage < max(0.5 / steps_left, _SURE) if wanted > 0.5 else usage < 0.5)
    decided[unwanted & (random.random(len(usage)) < max(0.3, 1 / steps_left))] = SHUT
