"""Under a service level, one order can be cut only if another makes up for it."""

from collections.abc import Sequence

import numpy as np

from xlsolver.optimize.adaptive.variants import Change
from xlsolver.problem.tiers import Floats

_BEAM, _MOST_TOGETHER = 24, 4


def going_price(costs: Floats, shortages: Floats) -> float:
    """The least that any of the changes pays to save a unit of shortage."""
    helps = (shortages < 0) & (costs > 0)
    return float(np.min(-costs[helps] / shortages[helps])) if helps.any() else 0.0


def trades(
    changes: Sequence[Change], costs: Floats, shortages: Floats, room: float, count: int
) -> list[Change]:
    """The `count` cheapest sets whose `shortages` fit into the `room`, if their effects were to add up.

    A beam search. It ranks a set by its cost and its shortage at the going price, and keeps those that fit.
    """
    positions = {position: i for i, position in enumerate({i: None for one in changes for i in one})}
    touches = np.zeros((len(changes), len(positions)), bool)
    for touched, change in zip(touches, changes, strict=True):
        touched[[positions[i] for i in change]] = True
    clashes = touches @ touches.T
    price = going_price(costs, shortages)
    beam: list[tuple[int, ...]] = [(i,) for i in range(len(changes))]
    found: dict[tuple[int, ...], float] = {}
    for _ in range(_MOST_TOGETHER - 1):
        members = np.array(beam)
        cost, short = (amounts[members].sum(axis=1)[:, None] + amounts for amounts in (costs, shortages))
        cost[clashes[members].any(axis=1)] = np.inf
        fitting = np.where(short <= room, cost, np.inf)
        for row, i in _least(fitting, 2 * count):
            found[tuple(sorted((*beam[row], i)))] = float(cost[row, i])
        ranks = cost + price * (short - room) * np.where(short > room, 1.0, 0.5)
        if not (beam := list({tuple(sorted((*beam[row], i))): None for row, i in _least(ranks, 2 * _BEAM)})):
            break
    best = sorted((one for one in found if found[one] < 0 or room < 0), key=found.__getitem__)[:count]
    return [{position: level for i in one for position, level in changes[i].items()} for one in best]


def _least(amounts: Floats, count: int) -> list[tuple[int, int]]:
    flat = amounts.ravel()
    places = np.flatnonzero(flat <= np.partition(flat, min(count, len(flat)) - 1)[min(count, len(flat)) - 1])
    places = places[np.argsort(flat[places], kind="stable")[:count]]
    return [divmod(place, amounts.shape[1]) for place in places[np.isfinite(flat[places])].tolist()]
