"""What a product can do with goods that are there in a period: the ground of every upper bound."""

import math
from typing import NamedTuple

from xlsolver.problem.need_table import product_needs
from xlsolver.problem.terms import Problem


class Outlook(NamedTuple):
    demand: float
    """The most that the period can ask for, earlier demand that still waits included."""
    keep: float
    """The most that is worth having at the period's end, salvage aside."""
    store: float
    """The most that can be kept at the period's end."""
    take: float
    """The most that can come in without breaking a limit, now or later."""
    resale: float
    """What one more unit earns once every need is met."""


def outlooks(problem: Problem, product: int) -> list[Outlook]:
    """By period."""
    terms, recourse = problem.products[product], problem.uses_recourse(product)
    drops = problem.drops_surplus(product)
    must_keep, fraction = not (drops or recourse), float(problem.stock_is_whole(product))
    needs = [row[product] for row in problem.needs]
    arrays = product_needs(problem)[product]
    demands = [need.demand.highest for need in needs] if recourse else arrays.demand.tolist()
    rooms, least = arrays.room.tolist(), arrays.least_stock.tolist()
    if problem.shared_capacity and terms.size and not problem.stock_is_random(product):
        rooms = [
            min(own, shared / terms.size) for own, shared in zip(rooms, problem.shared_capacity, strict=True)
        ]

    def looking_back(first: int, last: int, later: Outlook) -> list[Outlook]:
        found = []
        for period in reversed(range(first, last)):
            need, demand = needs[period], demands[period]
            cheaper_from = need.holding.starts[-1] if len(set(need.holding.rates)) > 1 else 0.0
            keep = max(later.keep + later.demand, least[period], cheaper_from)
            store = min(rooms[period], later.take) if must_keep else rooms[period]
            holding = need.holding.rates[-1] + problem.settings.emission_price * need.storage_emissions
            is_dropped = drops or (recourse and math.isfinite(store))
            take = demand + store + fraction if must_keep else math.inf
            resale = terms.salvage_value if is_dropped else later.resale - holding
            found.append(later := Outlook(demand, keep + fraction, store, take, resale))
        return found[::-1]

    def ending_with(demand: float) -> Outlook:
        return Outlook(demand, 0.0, math.inf, math.inf, terms.salvage_value)

    found = looking_back(0, len(needs), ending_with(0.0))
    if terms.shelf_life:
        for period, last in enumerate(range(terms.shelf_life - 1, len(needs))):
            expiry = ending_with(demands[last])
            found[period] = [*looking_back(period, last, expiry), expiry][0]
        # Older goods expire sooner, so more of them can be kept than of new ones.
        found = [one._replace(store=room) for one, room in zip(found, rooms, strict=True)]
    waiting = terms.opening_backorders
    for period, one in enumerate(found if waiting or terms.backorder_cost is not None else ()):
        if waiting:
            found[period] = one._replace(demand=one.demand + waiting, take=one.take + waiting)
        waiting = waiting + one.demand if problem.may_wait(period, product) else 0.0
    return found
