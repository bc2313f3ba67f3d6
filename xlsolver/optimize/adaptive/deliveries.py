"""No product alone can pay for a delivery or save it, so deliveries open, close and move for all together."""

from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.optimize.adaptive.moves import Swap
from xlsolver.optimize.adaptive.tuning import Delivery, Tuning

_NEAR_MISS = 0.003
"""A change that costs less than this share more may still pay once its levels are tuned."""
_PLACES_TRIED = 8


class _Option(NamedTuple):
    closing: tuple[Delivery, ...] = ()
    opening: tuple[Delivery, ...] = ()


def change_deliveries(tuning: Tuning) -> None:
    options = list(_options(tuning)) if len(tuning.moves) > 1 else []
    for i in tuning.random.permutation(len(options))[: tuning.width // 2]:
        _try(tuning, options[i])


def _options(tuning: Tuning) -> Iterator[_Option]:
    offered = {_delivery(tuning, i) for moves in tuning.moves.values() for i in moves.offers}
    coming = sorted(one for one in offered if tuning.has_shared_costs(one) and tuning.is_open(one))
    yield from (_Option((one,)) for one in coming)
    for other in sorted(filter(tuning.is_dear_to_open, offered)):
        yield _Option((), (other,))
        near = (one for one in coming if abs(one[0] - other[0]) + (one[1] != other[1]) == 1)
        yield from (_Option((one,), (other,)) for one in near)
    for supplier in sorted({supplier for _, supplier in coming}):
        yield _Option(tuple(one for one in coming if one[1] == supplier))


def _try(tuning: Tuning, option: _Option) -> None:
    def brings(swap: Swap, deliveries: tuple[Delivery, ...]) -> bool:
        return any(_delivery(tuning, i) in deliveries for i in swap.coming)

    trial = tuning.trial
    before, score = dict(trial.orders), trial.score
    for product, moves in tuning.moves.items():
        for position in [i for i in moves.open_orders if _delivery(tuning, i) in option.closing]:
            swaps = [
                one for one in moves.swaps() if one.going == (position,) and not brings(one, option.closing)
            ]
            into = [one for one in swaps if brings(one, option.opening)]
            tuning.try_swaps(product, into or sorted(swaps, key=tuning.doubt)[:_PLACES_TRIED], forced=True)
        if not option.closing:
            into = [one for one in moves.swaps() if len(one.coming) == 1 and brings(one, option.opening)]
            tuning.try_swaps(product, into, forced=not any(map(tuning.is_open, option.opening)))
    if trial.score - score < _NEAR_MISS * abs(trial.cost):
        for product in [one for one in tuning.moves if trial.orders[one] != before[one]]:
            tuning.adjust(product)
    if trial.score > score - tuning.least_gain:
        trial.restore(before)


def _delivery(tuning: Tuning, position: int) -> Delivery:
    offer = tuning.trial.problem.offers[position]
    return offer.period, offer.supplier
