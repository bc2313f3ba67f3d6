"""Why a line's lowest bid lost, in a buyer's words and with the amount."""

from collections.abc import Mapping

from xlsolver.analysis.tenders.lines import unit_price
from xlsolver.analysis.tenders.moves import Move
from xlsolver.analysis.tenders.trials import Award
from xlsolver.optimize.conflicts.phrases import listed
from xlsolver.problem.costs import COST_LINES
from xlsolver.problem.terms import Fact
from xlsolver.problem.wording import Remark, amount, money

LOWEST = "Lowest bid."
_HALF_A_CENT = 0.005
_WORDS = {
    "purchase": "larger packs or minimums",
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
    problem, units = award.problem, sum(quantity for quantity, _ in won.values())
    bids: dict[int, float] = {}
    for offer in (problem.offers[i] for i in problem.product_offers[product]):
        bids[offer.supplier] = min(unit_price(offer, units), bids.get(offer.supplier, float("inf")))
    if len(problem.periods) > 1:
        bids = {supplier: move.price for supplier, move in moves.items()}
    bids |= {
        supplier: value / quantity
        for supplier, (quantity, value) in won.items()
        if len(won) == 1 or supplier not in bids
    }
    lowest = min(bids, key=lambda supplier: (round(bids[supplier], 9), supplier not in won))
    if won.keys() == {lowest}:
        return Remark(LOWEST if len(bids) > 1 or len(problem.periods) > 1 else "The only bid.")
    name, move = problem.suppliers[lowest].name, moves.get(lowest)
    others = [won[supplier] for supplier in won if supplier != lowest]
    paid = sum(value for _, value in others) / sum(quantity for quantity, _ in others)
    had = won.get(lowest, (0.0, 0.0))[0]
    taken = min(move.units if move else units, units) - had
    less = (paid - bids[lowest]) * taken
    bid = f"{name} bid {_price(bids[lowest])}"
    if less >= _HALF_A_CENT:
        scope = (
            "this line"
            if taken >= units
            else "the rest"
            if taken >= units - had
            else f"the {amount(taken)} it can take"
        )
        bid += f", {money(less)} less on {scope}"
    if move is None:
        return _unable(award, product, lowest, bid, had)
    if move.obstacle:
        return Remark(f"{bid}, but {_ruled_out(move.obstacle)}.", move.obstacle.facts)
    return Remark(f"{bid}{_dearer(move, less if less >= _HALF_A_CENT else 0.0, doubt)}")


def _price(price: float) -> str:
    """At least four digits, and at least the cents."""
    whole, _, decimals = f"{price:,.{3 if price >= 1 else 4 if price >= 0.1 else 6}f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def _unable(award: Award, product: int, supplier: int, bid: str, had: float) -> Remark:
    problem = award.problem
    offers = [problem.offers[i] for i in problem.product_offers[product]]
    own = [offer for offer in offers if offer.supplier == supplier]
    if locked := [one for one in offers if one.locked or (one.locked is not None and one in own)]:
        return Remark(f"{bid}, but an order is locked.", tuple(one.fact("locked") for one in locked))
    if all(problem.arrival_period(offer) >= len(problem.periods) for offer in own):
        return Remark(
            f"{bid}, but its goods would come too late.", (Fact("lead_time", None, supplier, product),)
        )
    clause = f"it can supply only {amount(had)}" if had else "it has no capacity for an order in time"
    return Remark(f"{bid}, but {clause}.", (Fact("capacity", None, supplier, product),))


def _ruled_out(obstacle: Remark) -> str:
    is_rule = any(fact.term == "rule" for fact in obstacle.facts)
    return f"a rule says that {obstacle.text}" if is_rule else f"that breaks a term: {obstacle.text}"


def _dearer(move: Move, less: float, doubt: float) -> str:
    if move.extra <= -_HALF_A_CENT:
        return f". Moving it would save {money(-move.extra)} in all, which is within the solver's gap."
    parts = move.costs | {"purchase": move.costs["purchase"] + less}
    ranked = sorted(parts.items(), key=lambda part: -abs(part[1]))
    adds = [_part(kind, cost) for kind, cost in ranked if cost >= _HALF_A_CENT]
    saves = [_part(kind, cost) for kind, cost in ranked if cost <= -_HALF_A_CENT]
    text = f", but it adds {listed(adds)}" if adds else ""
    text += f", against {listed(saves)}" if adds and saves else ""
    if move.extra < _HALF_A_CENT:
        return f"{text}: it costs the same in all."
    within = ", which is within the solver's gap" if move.extra <= doubt else ""
    return f"{text}: {money(move.extra)} more in all{within}."


def _part(kind: str, cost: float) -> str:
    if kind == "rebate":
        return f"{money(abs(cost))} in rebates {'lost' if cost > 0 else 'gained'}"
    words = (
        "fewer units" if kind == "purchase" and cost < 0 else _WORDS.get(kind, COST_LINES[kind].label.lower())
    )
    return f"{money(abs(cost))} {'for' if cost > 0 else 'saved on'} {words}"
