"""The largest order and stock that a cheapest plan can need.

These stand where a textbook model has one big number, which would let a solver order without paying
the order cost. They leave room for overbuying: to reach a tier, a minimum, a share, free delivery
or a rebate, or for salvage.
"""

import math
from dataclasses import dataclass

from xlsolver.optimize.outlooks import Outlook, outlooks
from xlsolver.optimize.thresholds import ValueTerms, value_terms
from xlsolver.problem import wording
from xlsolver.problem.flows import mean_rates, unit_extras
from xlsolver.problem.rules import banned_offers
from xlsolver.problem.terms import Fact, Offer, Problem, RuleKind
from xlsolver.problem.wording import Remark, money


class UnboundedError(Exception):
    """Buying more always lowers the cost, so no plan is the cheapest."""

    def __init__(self, reason: Remark) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True, eq=False)
class Ceilings:
    orders: list[float]
    """By offer position."""
    stock: list[list[float]]
    """By product, then period, like `surplus`."""
    surplus: list[list[float]]


def ceilings(problem: Problem) -> Ceilings:
    ahead = [outlooks(problem, product) for product in range(len(problem.products))]
    terms = {key: value_terms(problem, *key) for key in problem.delivery_offers}
    wanted = [
        _most_wanted(problem, offer, ahead[offer.product], terms[offer.period, offer.supplier])
        for offer in problem.offers
    ]
    _leave_room_for_shares(problem, wanted)
    banned = {
        i for rule in problem.rules if rule.kind is RuleKind.NEVER_USE for i in banned_offers(problem, rule)
    }
    orders = []
    for position, offer in enumerate(problem.offers):
        if position in banned or offer.locked is not None:
            orders.append(0.0 if position in banned else offer.locked or 0.0)
            continue
        allowed = _most_allowed(problem, offer, ahead[offer.product], terms[offer.period, offer.supplier])
        if math.isinf(most := min(wanted[position], allowed)):
            raise _unbounded(problem, f"Each unit of {wording.order(problem, offer)}", offer.fact("prices"))
        orders.append(most if most >= problem.smallest_order(offer) - 1e-9 else 0.0)
    goods = [_most_goods(problem, product, one, orders) for product, one in enumerate(ahead)]
    return Ceilings(orders, [stock for stock, _ in goods], [surplus for _, surplus in goods])


def _unbounded(problem: Problem, source: str, fact: Fact) -> UnboundedError:
    assert fact.product is not None
    if problem.products[fact.product].salvage_value <= 0:
        text = f"{source} earns more in rebates than it costs, so the cost has no floor. Check the rebates."
        return UnboundedError(Remark(text, (fact, Fact("rebate", fact.period, fact.supplier))))
    value = money(problem.products[fact.product].salvage_value)
    text = (
        f"{source} costs less than its salvage value of {value} earns, and nothing limits the amount, so"
        " the cost has no floor. Lower the salvage value or limit the amount."
    )
    return UnboundedError(Remark(text, (fact, Fact("salvage_value", product=fact.product))))


def _most_wanted(problem: Problem, offer: Offer, ahead: list[Outlook], value: ValueTerms) -> float:
    """Above this, one step less is as good. Infinite where every further unit earns money."""
    terms, settings = problem.products[offer.product], problem.settings
    delivery = problem.deliveries[offer.period][offer.supplier]
    reject, late = mean_rates(problem, offer)
    period = problem.arrival_period(offer)
    parts = list(zip((1.0 - reject - late, late), ahead[period : period + 2], strict=False))

    most = max(offer.prices.starts[-1], problem.smallest_order(offer))
    start, rate = offer.prices.starts[-1], offer.prices.rates[-1]
    if value.least and rate:
        most = max(most, start + value.least / rate)
    margin = rate + unit_extras(problem, offer) - sum(share * one.resale for share, one in parts)
    least_margin, margin = margin - value.best_share * rate, margin - value.last_share * rate
    if not _late_part_can_lead(problem, offer, least_margin, parts):
        parts = parts[:1]
    doubt = (
        5 * math.hypot(offer.reject_std_dev, offer.late_std_dev)
        if problem.uses_recourse(offer.product)
        else 0.0
    )
    for share, outlook in parts:
        if share > 1e-9:
            most = max(most, (outlook.demand + outlook.keep) / max(share - doubt, share / 4))
    if value.threshold and rate:
        # Topping up ends at the last threshold, or where it has cost all that thresholds can bring.
        paying = most + value.gain / min(least_margin, rate) if least_margin > 1e-9 else math.inf
        most = max(most, min(start + value.threshold / rate, paying))

    if margin < -1e-9:
        per_room = [
            (truck.costs.rates[-1] + settings.emission_price * truck.truck_emissions) / truck.capacity
            for truck in delivery.trucks
        ]
        if margin + terms.size * min(per_room, default=0.0) < -1e-9:
            return math.inf
        # Room left in trucks that are booked anyway is still worth filling.
        most += sum((truck.costs.starts[-1] + 1) * truck.capacity for truck in delivery.trucks) / terms.size
    return most + problem.order_step(offer) if math.isfinite(most) else 0.0


def _late_part_can_lead(
    problem: Problem, offer: Offer, margin: float, parts: list[tuple[float, Outlook]]
) -> bool:
    """Whether it can pay to order more for the late part alone, once the prompt part covers every need."""
    if len(parts) < 2 or parts[0][0] <= 1e-9 or problem.products[offer.product].shelf_life:
        return True
    if not problem.drops_surplus(offer.product) and not problem.uses_recourse(offer.product):
        return False
    period = problem.arrival_period(offer)
    now, after = (problem.needs[t][offer.product] for t in (period, period + 1))
    if after.alternative_cost is not None and not problem.products[offer.product].service_level:
        worth = after.alternative_cost - parts[1][1].resale
        if parts[1][0] * worth <= margin and not problem.stock_is_random(offer.product):
            return False
    can_store = parts[0][1].store >= parts[0][1].keep and not problem.shared_capacity
    if problem.stock_is_random(offer.product):
        return not can_store
    holding = now.holding.rates[0] + problem.settings.emission_price * now.storage_emissions
    is_plain = len(set(now.holding.rates)) == 1 and not problem.stock_is_whole(offer.product)
    return not (can_store and is_plain and not now.storage_emissions and parts[1][0] * holding <= margin)


def _most_allowed(problem: Problem, offer: Offer, ahead: list[Outlook], value: ValueTerms) -> float:
    most = offer.most_order
    reject, late = mean_rates(problem, offer)
    period = problem.arrival_period(offer)
    for share, outlook in zip((1.0 - reject - late, late), ahead[period : period + 2], strict=False):
        if share > 1e-9:
            most = min(most, outlook.take / share)
    if offer.unit_emissions:
        most = min(most, problem.settings.emission_cap / offer.unit_emissions)
    if size := problem.products[offer.product].size:
        most = min(most, problem.deliveries[offer.period][offer.supplier].total_capacity / size)
    if value.most and (cheapest := min(offer.prices.rates)):
        most = min(
            most,
            value.most.get(None, math.inf) / cheapest,
            value.most.get(offer.product, math.inf) / cheapest,
        )
    return most


def _leave_room_for_shares(problem: Problem, wanted: list[float]) -> None:
    """A share can be met by buying goods that nobody needs, up to the total that the shares scale to."""
    shares = [rule for rule in problem.rules if rule.kind in (RuleKind.LEAST_SHARE, RuleKind.MOST_SHARE)]
    if not shares:
        return
    reserved = sum(rule.amount for rule in shares if rule.kind is RuleKind.LEAST_SHARE)
    parts = [rule.amount for rule in shares] + [1.0 - rule.amount for rule in shares] + [1.0 - reserved]
    scale = 1.0 / min(part for part in parts if part > 1e-6)
    needed = [
        sum(
            offer.locked if offer.locked is not None else most
            for i in positions
            if math.isfinite(most := min(wanted[i], (offer := problem.offers[i]).capacity))
        )
        for positions in problem.product_offers
    ]
    overall = sum(needed) if any(rule.product is None for rule in shares) else 0.0
    ruled = {rule.product for rule in shares}
    before = max(sum(rule.before) for rule in shares)
    for position, offer in enumerate(problem.offers):
        total = before + (overall or (needed[offer.product] if offer.product in ruled else 0.0))
        if total and math.isfinite(problem.order_step(offer)):
            wanted[position] = max(wanted[position], scale * total + problem.order_step(offer))


def _most_goods(
    problem: Problem, product: int, ahead: list[Outlook], orders: list[float]
) -> tuple[list[float], list[float]]:
    """The stock and the surplus, by period."""
    terms = problem.products[product]
    arriving = [float(needs[product].on_order) for needs in problem.needs]
    for position in problem.product_offers[product]:
        if (period := problem.arrival_period(problem.offers[position])) < len(arriving):
            arriving[period] += orders[position]
    stock: list[float] = []
    surplus, reachable = [], terms.opening_stock
    for period, outlook in enumerate(ahead):
        cost = problem.needs[period][product].alternative_cost
        # The late part of the orders before counts once more, and a fraction may be bought to be dropped.
        before = stock[-1] + arriving[period - 1] if period else terms.opening_stock
        surplus.append(before + arriving[period] + 1.0)
        reachable += arriving[period]
        # Alternatives fill the stock up, or come on top of goods that will not last.
        reachable = reachable + outlook.keep if terms.shelf_life else max(reachable, outlook.keep)
        if cost is not None and cost < outlook.resale - 1e-9 and not problem.uses_recourse(product):
            if math.isinf(outlook.take):
                source = f"The alternative for {terms.name} in {wording.when(problem, period)}"
                raise _unbounded(problem, source, Fact("alternative_cost", period, product=product))
            reachable += outlook.take
        stock.append(min(outlook.keep if problem.drops_surplus(product) else reachable, outlook.store))
    return stock, surplus
