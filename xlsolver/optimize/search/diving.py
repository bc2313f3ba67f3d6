"""From a relaxation to a set of deliveries: fix the surest decisions, ascend again, and so on."""

import numpy as np

from xlsolver.optimize.search.kernels.records import FREE, NEVER, OPEN, SHUT, Array
from xlsolver.optimize.search.relaxation import Relaxation
from xlsolver.optimize.solution import Control

_SURE = 0.03
_MOST_RETRIES = 12


def dive(relaxation: Relaxation, random: np.random.Generator, control: Control) -> Relaxation:
    """Stages share the steps that are left. What is still free at the end is left to `usage`."""
    dived = relaxation.for_dive(control)
    stages, steps = [stage for stage in dived.stages if len(stage)], dived.ascents.dive_steps
    while stages:
        stage = stages.pop(0)
        allowed = steps // 2 if stages else steps
        for left in [*range(allowed, 0, -1), *[1] * _MOST_RETRIES * dived.sees_dead_ends]:
            fixed, usage = dived.fixed[stage], dived.usage[stage]
            is_in_doubt = _doubtful(fixed, usage).any()
            if not control.remaining or not (is_in_doubt or (dived.sees_dead_ends and FREE in fixed)):
                break
            fixed = _fixed(fixed, usage, dived.rivals[stage], left if is_in_doubt else 1, random)
            if dived.sees_dead_ends and left > 1 and is_in_doubt:
                # A supplier that is hardly used may be the only one left for some small line.
                fixed = np.where(fixed == OPEN, OPEN, dived.fixed[stage])
            dived, steps = _step(dived, stage, fixed, control), steps - 1
    if dived.sees_dead_ends:
        # All is decided, so this is quick, and it settles the prices that share the lines among the winners.
        dived.ascend(dived.ascents.proof, control)
    return dived


def _step(before: Relaxation, stage: Array, fixed: Array, control: Control) -> Relaxation:
    """Where these decisions leave no plan, only the surest that does is taken."""
    surest = stage[np.argsort(-before.usage[stage], kind="stable")]
    trial = before.copy()
    trial.fixed[stage] = fixed
    for decision in surest[before.fixed[surest] == FREE][:_MOST_RETRIES].tolist():
        trial.ascend(trial.ascents.dive, control)
        if trial.value < NEVER / 2:
            return trial
        trial = before.copy()
        trial.fixed[decision] = OPEN
    return before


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
