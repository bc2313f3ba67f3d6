"""The largest order and stock that a cheapest plan can need.

These stand where a textbook model has one big number, which would let a solver order without paying
the order cost. They leave room for overbuying: to reach a tier, a minimum or a share, or for salvage.
"""

import math
from dataclasses import dataclass

from xlsolver.problem import wording
from xlsolver.problem.flows import mean_rates, unit_extras
from xlsolver.problem.limits import banned_offers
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
    """By product, then period."""


@dataclass(frozen=True)
class _Outlook:
    """What one product can do with goods that are there in one period."""

    demand: float
    keep: float
    """The most that is worth having at the period's end, salvage aside."""
    store: float
    """The most that can be kept at the period's end."""
    take: float
    """The most that can come in without breaking a limit, now or later."""
    resale: float
    """What one more unit earns once every need is met."""


def ceilings(problem: Problem) -> Ceilings:
    outlooks = [_outlooks(problem, product) for product in range(len(problem.products))]
    wanted = [_most_wanted(problem, offer, outlooks[offer.product]) for offer in problem.offers]
    _leave_room_for_shares(problem, wanted)
    banned = {
        i for rule in problem.rules if rule.kind is RuleKind.NEVER_USE for i in banned_offers(problem, rule)
    }
    orders = []
    for position, offer in enumerate(problem.offers):
        most = (
            0.0
            if position in banned
            else min(wanted[position], _most_allowed(problem, offer, outlooks[offer.product]))
        )
        if offer.locked is not None:
            orders.append(0.0 if position in banned else offer.locked)
            continue
        if math.isinf(most):
            source = f"Each unit of {wording.order(problem, offer)}"
            raise _unbounded(problem, source, offer.fact("prices"))
        orders.append(most if most >= problem.smallest_order(offer) - 1e-9 else 0.0)
    return Ceilings(orders, [_most_stock(problem, i, outlook, orders) for i, outlook in enumerate(outlooks)])


def _unbounded(problem: Problem, source: str, fact: Fact) -> UnboundedError:
    assert fact.product is not None
    value = money(problem.products[fact.product].salvage_value)
    text = (
        f"{source} costs less than its salvage value of {value} earns, and nothing limits the amount, so"
        " the cost has no floor. Lower the salvage value or limit the amount."
    )
    return UnboundedError(Remark(text, (fact, Fact("salvage_value", product=fact.product))))


def _outlooks(problem: Problem, product: int) -> list[_Outlook]:
    terms, recourse = problem.products[product], problem.uses_recourse(product)
    must_keep = problem.settings.surplus == "carried" and not recourse
    fraction = 1.0 if problem.stock_is_whole(product) else 0.0
    found: list[_Outlook] = []
    later = _Outlook(0.0, 0.0, math.inf, math.inf, terms.salvage_value)
    for period in reversed(range(len(problem.periods))):
        need = problem.needs[period][product]
        demand = need.demand.highest if recourse else need.demand.mean
        cheaper_from = need.holding.starts[-1] if len(set(need.holding.rates)) > 1 else 0.0
        keep = max(later.keep + later.demand, problem.least_stock(period, product), cheaper_from) + fraction
        store = need.warehouse_capacity
        if problem.shared_capacity and terms.size and not problem.stock_is_random(product):
            store = min(store, problem.shared_capacity[period] / terms.size)
        if must_keep:
            store = min(store, later.take)
        holding = need.holding.rates[-1] + problem.settings.emission_price * need.storage_emissions
        is_dropped = problem.settings.surplus == "lost" or (recourse and math.isfinite(store))
        later = _Outlook(
            demand,
            keep,
            store,
            take=demand + store + fraction if must_keep else math.inf,
            resale=terms.salvage_value if is_dropped else later.resale - holding,
        )
        found.append(later)
    return found[::-1]


def _most_wanted(problem: Problem, offer: Offer, outlooks: list[_Outlook]) -> float:
    """Above this, one step less is as good. Infinite where every further unit earns money."""
    terms, settings = problem.products[offer.product], problem.settings
    delivery = problem.deliveries[offer.period][offer.supplier]
    reject, late = mean_rates(problem, offer)
    period = problem.arrival_period(offer)
    parts = list(zip((1.0 - reject - late, late), outlooks[period : period + 2], strict=False))

    most = max(offer.prices.starts[-1], problem.smallest_order(offer))
    if delivery.minimum_order_value and offer.prices.rates[-1]:
        most = max(most, offer.prices.starts[-1] + delivery.minimum_order_value / offer.prices.rates[-1])
    margin = offer.prices.rates[-1] + unit_extras(problem, offer)
    margin -= sum(share * one.resale for share, one in parts)
    if not _late_part_can_lead(problem, offer, margin, parts):
        parts = parts[:1]
    doubt = (
        5 * math.hypot(offer.reject_std_dev, offer.late_std_dev)
        if problem.uses_recourse(offer.product)
        else 0.0
    )
    for share, outlook in parts:
        if share > 1e-9:
            most = max(most, (outlook.demand + outlook.keep) / max(share - doubt, share / 4))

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
    problem: Problem, offer: Offer, margin: float, parts: list[tuple[float, _Outlook]]
) -> bool:
    """Whether it can pay to order more for the late part alone, once the prompt part covers every need."""
    if len(parts) < 2 or parts[0][0] <= 1e-9:
        return True
    if problem.settings.surplus == "carried" and not problem.uses_recourse(offer.product):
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


def _most_allowed(problem: Problem, offer: Offer, outlooks: list[_Outlook]) -> float:
    most = offer.most_order
    reject, late = mean_rates(problem, offer)
    period = problem.arrival_period(offer)
    for share, outlook in zip((1.0 - reject - late, late), outlooks[period : period + 2], strict=False):
        if share > 1e-9:
            most = min(most, outlook.take / share)
    if offer.unit_emissions:
        most = min(most, problem.settings.emission_cap / offer.unit_emissions)
    for rule in problem.rules:
        if rule.kind is RuleKind.BUDGET and (rule.periods is None or offer.period in rule.periods):
            most = min(most, rule.amount / cheapest if (cheapest := min(offer.prices.rates)) else math.inf)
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
    for position, offer in enumerate(problem.offers):
        total = overall or (needed[offer.product] if offer.product in ruled else 0.0)
        if total and math.isfinite(problem.order_step(offer)):
            wanted[position] = max(wanted[position], scale * total + problem.order_step(offer))


def _most_stock(problem: Problem, product: int, outlooks: list[_Outlook], orders: list[float]) -> list[float]:
    arriving = [float(needs[product].on_order) for needs in problem.needs]
    for position in problem.product_offers[product]:
        if (period := problem.arrival_period(problem.offers[position])) < len(arriving):
            arriving[period] += orders[position]
    found = []
    reachable = problem.products[product].opening_stock
    for period, outlook in enumerate(outlooks):
        cost = problem.needs[period][product].alternative_cost
        reachable = max(reachable + arriving[period], outlook.keep)
        if cost is not None and cost < outlook.resale - 1e-9 and not problem.uses_recourse(product):
            if math.isinf(outlook.take):
                source = (
                    f"The alternative for {problem.products[product].name} in {wording.when(problem, period)}"
                )
                raise _unbounded(problem, source, Fact("alternative_cost", period, product=product))
            reachable += outlook.take
        found.append(min(outlook.keep if problem.settings.surplus == "lost" else reachable, outlook.store))
    return found
