"""Why a line's lowest bid lost, in a buyer's words and with the amount."""

import math
from collections.abc import Mapping

from xlsolver.analysis.tenders.lines import bidders, unit_price
from xlsolver.analysis.tenders.moves import Move
from xlsolver.analysis.tenders.trials import Award
from xlsolver.problem.costs import COST_LINES
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark, amount, money

_HALF_A_CENT = 0.005
_WORDS = {
    "contract": "contract cost",
    "order": "order cost",
    "line": "line cost",
    "finance": "payment terms",
    "weighting": "weighting for quality or risk",
}


def why(
    award: Award,
    product: int,
    won: Mapping[int, tuple[float, float]],
    moves: Mapping[int, Move],
    doubt: float,
) -> Remark:
    """`won` has each winner's units and their value. `doubt` is the solver's gap in money."""
    problem = award.problem
    bids = _bids(problem, product, won, moves)
    lowest = min(bids, key=lambda supplier: (round(bids[supplier], 9), supplier not in won))
    if won.keys() == {lowest}:
        return Remark("Lowest bid." if len(bidders(problem, product)) > 1 else "The only bid.")
    move, held = moves.get(lowest), dict(award.plan.placed(problem, product))
    after = move.trial.orders if move else dict.fromkeys(held, 0.0)
    given = [i for i in held if i in after and problem.offers[i].supplier != lowest]
    units = sum(held[i] - after[i] for i in given)
    paid = sum(
        problem.offers[i].prices.total(held[i]) - problem.offers[i].prices.total(after[i]) for i in given
    )
    less = paid - bids[lowest] * units
    bid = f"{problem.suppliers[lowest].name} bid {_price(bids[lowest])}"
    if less >= _HALF_A_CENT:
        scope = "the rest" if lowest in won else "this line"
        bid += f" ({money(less)} less on {f'{amount(units)} units' if move and not move.is_whole else scope})"
    if move is None:
        return _unable(problem, held, lowest, bid)
    if move.obstacle:
        return Remark(f"{bid}, but {_ruled_out(move.obstacle)}.", move.obstacle.facts)
    more_units = sum(quantity - held.get(i, 0.0) for i, quantity in after.items())
    return Remark(bid + _dearer(move, less if less >= _HALF_A_CENT else 0.0, more_units, doubt))


def _bids(
    problem: Problem, product: int, won: Mapping[int, tuple[float, float]], moves: Mapping[int, Move]
) -> dict[int, float]:
    """Each bidder's price for the line. Over many periods, the mean of the orders that it would get."""
    units, bids = sum(quantity for quantity, _ in won.values()), dict[int, float]()
    if len(problem.periods) > 1:
        bids = {supplier: move.price for supplier, move in moves.items()}
    else:
        for offer in (problem.offers[i] for i in problem.product_offers[product]):
            bids[offer.supplier] = min(unit_price(offer, units), bids.get(offer.supplier, math.inf))
    paid = {supplier: value / quantity for supplier, (quantity, value) in won.items()}
    return bids | paid if len(won) == 1 else paid | bids


def _price(price: float) -> str:
    """At least four digits, and at least the cents."""
    whole, _, decimals = f"{price:,.{3 if price >= 1 else 4 if price >= 0.1 else 6}f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def _unable(problem: Problem, held: Mapping[int, float], supplier: int, bid: str) -> Remark:
    others = [problem.offers[i] for i in held if problem.offers[i].supplier != supplier]
    product, due = others[0].product, set(map(problem.arrival_period, others))
    offers = (problem.offers[i] for i in problem.product_offers[product])
    in_time = [one for one in offers if one.supplier == supplier and problem.arrival_period(one) in due]
    if not in_time:
        return Remark(
            f"{bid}, but it cannot deliver when that is needed.",
            (Fact("lead_time", None, supplier, product),),
        )
    if locked := [one for one in (*others, *in_time) if one.locked is not None]:
        return Remark(f"{bid}, but an order is locked.", tuple(one.fact("locked") for one in locked))
    had = sum(units for i, units in held.items() if problem.offers[i].supplier == supplier)
    clause = (
        f"it can supply only {amount(had)}"
        if had and len(problem.periods) == 1
        else "it has no capacity for that"
    )
    return Remark(f"{bid}, but {clause}.", tuple(one.fact("capacity") for one in in_time))


def _ruled_out(obstacle: Remark) -> str:
    is_rule = any(fact.term == "rule" for fact in obstacle.facts)
    return f"a rule says that {obstacle.text}" if is_rule else f"that breaks a term: {obstacle.text}"


def _dearer(move: Move, less: float, more_units: float, doubt: float) -> str:
    if move.extra <= -_HALF_A_CENT:
        return f". Moving it would save {money(-move.extra)} in all, which is within the solver's gap."
    parts = move.costs | {"purchase": move.costs["purchase"] + less}
    ranked = sorted(parts.items(), key=lambda part: -abs(part[1]))
    adds = [_part(kind, cost, more_units) for kind, cost in ranked if cost >= _HALF_A_CENT]
    saves = [_part(kind, cost, more_units) for kind, cost in ranked if cost <= -_HALF_A_CENT]
    text = f", but it adds {_joined(adds)}" if adds else ""
    text += f", against {_joined(saves)}" if adds and saves else ""
    if move.extra < _HALF_A_CENT:
        return f"{text}: it costs the same in all."
    within = ", which is within the solver's gap" if move.extra <= doubt else ""
    return f"{text}: {money(move.extra)} more in all{within}."


def _joined(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _part(kind: str, cost: float, more_units: float) -> str:
    if kind == "rebate":
        return f"{money(abs(cost))} in rebates {'lost' if cost > 0 else 'gained'}"
    words = _WORDS.get(kind, COST_LINES[kind].label.lower())
    if kind == "purchase":
        words = (
            "other price tiers"
            if more_units * cost <= 0
            else "the extra units that it takes"
            if cost > 0
            else "fewer units"
        )
    return f"{money(abs(cost))} {'for' if cost > 0 else 'saved on'} {words}"
