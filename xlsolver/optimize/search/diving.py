"""From a relaxation to a set of deliveries: fix the surest decisions, ascend again, and so on."""

from typing import TypeVar

import numpy as np

from xlsolver.optimize.search.kernels.records import FREE, OPEN, SHUT, Array
from xlsolver.optimize.search.relaxation import Relaxation
from xlsolver.optimize.solution import Control

_Relaxation = TypeVar("_Relaxation", bound=Relaxation)
_SURE = 0.03


def dive(relaxation: _Relaxation, random: np.random.Generator, control: Control) -> _Relaxation:
    """Stages share the steps that are left. What is still free at the end is left to `usage`."""
    dived = relaxation.copy()
    stages, steps = [stage for stage in dived.stages if len(stage)], dived.ascents.dive_steps
    while stages and steps:
        stage = stages.pop(0)
        for left in range(steps // 2 if stages else steps, 0, -1):
            if not _doubtful(dived.fixed[stage], dived.usage[stage]).any() or not control.remaining:
                break
            dived.fixed[stage] = _fixed(
                dived.fixed[stage], dived.usage[stage], dived.rivals[stage], left, random
            )
            dived.ascend(dived.ascents.dive, control)
            steps -= 1
    return dived


def _doubtful(fixed: Array, usage: Array) -> Array:
    return (fixed == FREE) & (usage > _SURE) & (usage < 1 - _SURE)


def _fixed(fixed: Array, usage: Array, rivals: Array, steps_left: int, random: np.random.Generator) -> Array:
    doubtful = np.flatnonzero(_doubtful(fixed, usage))
    wanted = usage[doubtful].sum()
    surest = doubtful[np.argsort(-usage[doubtful] * random.uniform(0.85, 1.15, len(doubtful)), kind="stable")]
    fixed[(fixed == FREE) & (usage >= 1 - _SURE)] = OPEN
    if wanted > 0.5:
        opened = surest[: max(round(min(1.3 / steps_left, 1.0) * wanted), 1)]
        fixed[opened[np.unique(rivals[opened], return_index=True)[1]]] = OPEN
    is_unwanted = (fixed == FREE) & (usage < (max(0.5 / steps_left, _SURE) if wanted > 0.5 else 0.5))
    fixed[is_unwanted & (random.random(len(usage)) < max(0.3, 1 / steps_left))] = SHUT
    return fixed
