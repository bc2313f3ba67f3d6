"""A set of deliveries from the prices: decide the surest, move the prices again, and so on."""

import numpy as np

from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array
from xlsolver.optimize.search.multipliers import Multipliers
from xlsolver.optimize.solution import Control

_SURE = 0.03


def dive(
    multipliers: Multipliers,
    steps: int,
    rounds: int,
    bands: float,
    random: np.random.Generator,
    control: Control,
) -> Multipliers:
    """Contracts come first. What is still undecided at the end is left to `usage`."""
    multipliers, packed = multipliers.copy(), multipliers.packed
    has_contract = packed.suppliers["has_contract"] > 0
    for left in range(steps, 0, -1):
        fixed_deliveries, usage = multipliers.fixed_deliveries, multipliers.usage
        if (
            packed.periods > 1
            and left > steps // 2
            and _doubtful(multipliers.fixed_suppliers, multipliers.supplier_usage)[has_contract].any()
        ):
            _decide(multipliers.fixed_suppliers, multipliers.supplier_usage, left - steps // 2, random)
        elif _doubtful(fixed_deliveries, usage).any():
            _decide(fixed_deliveries, usage, left, random)
        else:
            break
        multipliers.ascend(rounds, 1.5, 0.2, bands, control.within(control.remaining / left))
    return multipliers


def _doubtful(fixed_deliveries: Array, usage: Array) -> Array:
    return (fixed_deliveries == FREE) & (usage > _SURE) & (usage < 1 - _SURE)


def _decide(fixed_deliveries: Array, usage: Array, steps_left: int, random: np.random.Generator) -> None:
    doubtful = np.flatnonzero(_doubtful(fixed_deliveries, usage))
    wanted = usage[doubtful].sum()
    by_usage = doubtful[np.argsort(usage[doubtful] * random.uniform(0.85, 1.15, len(doubtful)))]
    fixed_deliveries[(fixed_deliveries == FREE) & (usage >= 1 - _SURE)] = OPEN
    if wanted > 0.5:
        fixed_deliveries[by_usage[-max(round(min(1.3 / steps_left, 1.0) * wanted), 1) :]] = OPEN
    unwanted = (fixed_deliveries == FREE) & (
        usage < max(0.5 / steps_left, _SURE) if wanted > 0.5 else usage < 0.5
    )
    fixed_deliveries[unwanted & (random.random(len(usage)) < max(0.3, 1 / steps_left))] = SHUT
