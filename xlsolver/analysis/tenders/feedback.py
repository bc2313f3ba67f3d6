"""What one bidder is told of its own bids in the next round."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from xlsolver.analysis.tenders.lines import unit_price, volumes
from xlsolver.analysis.tenders.moves import Move
from xlsolver.problem.costs import order_rates
from xlsolver.problem.plan import Plan
from xlsolver.problem.terms import Offer, Problem

Show = Literal["targets", "ranks", "bands"]

_BANDS = {
    0.0: "leading",
    0.02: "within 2%",
    0.05: "2% to 5% above",
    0.1: "5% to 10% above",
    math.inf: "over 10% above",
}
_DIGITS = 4
DEEP_CUT = 0.4
FAR_LOWER = f"more than {DEEP_CUT:.0%} lower"


class Bid(NamedTuple):
    """One tier of one offer, in the bidder's own terms."""

    offer: Offer
    period: int | None
    """None where it is the same in all."""
    start: float
    volume: float
    price: float
    hint: float | str | None


def bids_by_supplier(
    problem: Problem, plan: Plan, moves: Sequence[Mapping[int, Move]], show: Show
) -> dict[int, list[Bid]]:
    """Of the lines that are needed. `moves` are only for targets."""
    bids: dict[int, list[Bid]] = defaultdict(list)
    for product, volume in volumes(problem).items():
        costs = _unit_costs(problem, product, volume)
        winners = {problem.offers[i].supplier for i, _ in plan.placed(problem, product)}
        articles: dict[tuple[int, str], list[Offer]] = defaultdict(list)
        for offer in (problem.offers[i] for i in problem.product_offers[product]):
            articles[offer.supplier, offer.article].append(offer)
        for (supplier, _), offers in articles.items():
            move = moves[product].get(supplier) if moves else None
            factor = move.factor if move else None
            standing = _standing(costs, supplier, show) or _without_target(move, supplier, winners)
            is_steady = (
                len(offers) == len(problem.periods) and len({(one.prices, one.quoted) for one in offers}) == 1
            )
            for offer in offers[:1] if is_steady else offers:
                bids[supplier] += _tiers(offer, None if is_steady else offer.period, volume, factor, standing)
    return dict(sorted(bids.items()))


def _tiers(
    offer: Offer, period: int | None, volume: float, factor: float | None, standing: int | str | None
) -> Iterator[Bid]:
    quoted = offer.quoted
    for start, rate in zip(offer.prices.starts, offer.prices.rates, strict=True):
        price = float(f"{quoted.price(rate):.10g}")
        hint = _just_under(price * factor) if factor and 1 - DEEP_CUT <= factor <= 1 and price else standing
        yield Bid(
            offer, period, float(f"{quoted.quantity(start):.12g}"), quoted.quantity(volume), price, hint
        )


def _without_target(move: Move | None, supplier: int, winners: set[int]) -> str:
    """What stands in the place of a target that is not sent."""
    if supplier in winners:
        return "you lead" if len(winners) == 1 else "you have a share"
    if move is None:
        return "no target"
    if not move.factor:
        return "no price wins this line alone"
    return FAR_LOWER if move.factor < 1 - DEEP_CUT else "no cut needed"


def _just_under(target: float) -> float:
    """At the target itself the bidder would only tie, and it may be the winner's very price."""
    decimals = max(_DIGITS - 1 - math.floor(math.log10(target)), 2)
    return (math.ceil(target * 10**decimals - 1e-6) - 1) / 10**decimals


def _unit_costs(problem: Problem, product: int, volume: float) -> dict[int, float]:
    """By bidder: of its best offer, with duty, payment terms, weighting and penalties."""
    costs, units = dict[int, float](), volume / len(problem.periods)
    for position in problem.product_offers[product]:
        offer = problem.offers[position]
        cost = order_rates(problem).cost(position, units, units * unit_price(offer, units)) / units
        costs[offer.supplier] = min(round(cost, 9), costs.get(offer.supplier, math.inf))
    return costs


def _standing(costs: Mapping[int, float], supplier: int, show: Show) -> int | str | None:
    own, best = costs[supplier], min(costs.values())
    if show == "ranks":
        return 1 + sum(cost < own for cost in costs.values())
    if show == "bands":
        return next(words for most, words in _BANDS.items() if own <= best * (1 + most) or most == math.inf)
    return None
