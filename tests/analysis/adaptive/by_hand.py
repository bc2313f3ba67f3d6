"""A buyer who follows the manual through one future, lot by lot, with none of the package's arithmetic."""

import itertools
import math
from collections import Counter, defaultdict
from functools import cache


def tiered(tiers, amount):
    if not tiers:
        return 0.0
    if tiers.incremental:
        spans = zip((0, *tiers.starts[1:]), (*tiers.starts[1:], math.inf), tiers.rates, strict=True)
        return sum(rate * max(min(amount, end) - start, 0) for start, end, rate in spans)
    return amount * tiers.rates[sum(amount >= start - 1e-6 for start in tiers.starts[1:])]


@cache
def cheapest_trucks(trucks, load, emission_price):
    counts = [
        range(max(math.ceil(load / one.capacity), math.ceil(one.costs.starts[-1])) + 1) for one in trucks
    ]
    return min(
        sum(tiered(one.costs, n) + emission_price * one.truck_emissions * n for one, n in booked)
        for booking in itertools.product(*counts)
        for booked in [list(zip(trucks, booking, strict=True))]
        if not trucks or sum(one.capacity * n for one, n in booked) >= load - 1e-6
    )


def to_order(offer, product, level, covered):
    wanted = max(level.up_to - covered, level.least)
    if wanted < 1e-5:
        return 0.0
    least = max(offer.minimum_order, offer.prices.starts[0] if offer.prices.starts[0] > 1 else 0)
    units, most = max(wanted, least), min(offer.capacity, offer.joint_capacity, level.most)
    if pack := offer.pack_size or float(product.whole_units):
        while product.whole_units and pack % 1:
            pack += offer.pack_size
        units = math.ceil(units / pack - 1e-6) * pack
        while units > most + 1e-6:
            units -= pack
    units = min(units, most)
    return units if units >= least - 1e-6 else 0.0


def follow_product(problem, plan, p, demands, rates):
    """Each order's quantity, and the cost of the goods."""
    product, periods = problem.products[p], len(problem.periods)
    life = product.shelf_life or periods + 1
    lots, rest = [], product.opening_stock  # each [last good period, units], oldest first
    for last, units in enumerate(product.opening_expiry if product.shelf_life else ()):
        lots.append([min(last, life - 1), min(units, rest)])
        rest -= lots[-1][1]
    lots.append([life - 1, rest])
    coming = [(t, row[p].on_order, 0.0, 0.0) for t, row in enumerate(problem.needs)]
    planned = [i for i in problem.product_offers[p] if plan.orders[i] or i in plan.levels]
    waiting, cost, ordered = product.opening_backorders, 0.0, {}

    def take(units):
        for lot in lots:
            taken = min(lot[1], units)
            lot[1], units = lot[1] - taken, units - taken
        return units

    for t, need in enumerate(row[p] for row in problem.needs):
        for i in sorted(planned, key=lambda i: problem.offers[i].lead_time):
            if (offer := problem.offers[i]).period == t:
                covered = sum(lot[1] for lot in lots) + sum(one[1] for one in coming) - waiting
                units = (
                    to_order(offer, product, plan.levels[i], covered) if i in plan.levels else plan.orders[i]
                )
                reject, late = rates(i)
                ordered[i] = units
                coming.append((t + offer.lead_time, units, reject, late))
                cost += units * (reject * offer.reject_penalty + late * offer.late_penalty)
        due, coming = [one for one in coming if one[0] == t], [one for one in coming if one[0] > t]
        coming += [(t + 1, units * late, 0.0, 0.0) for _, units, _, late in due]
        lots.append([t + life - 1, sum(units * (1 - reject - late) for _, units, reject, late in due)])
        waiting = take(waiting + demands[t])
        before = sum(lot[1] for lot in lots)
        lots = [lot for lot in lots if lot[0] > t]
        good = sum(lot[1] for lot in lots)
        stock = min(good, need.warehouse_capacity)
        stock = math.floor(stock + 1e-6) if problem.settings.whole_stock and product.whole_units else stock
        take(good - stock)
        elsewhere = math.inf if need.alternative_cost is None else need.alternative_cost
        if product.backorder_cost is None or t == periods - 1 or elsewhere <= product.backorder_cost:
            cost, waiting = cost + waiting * (need.alternative_cost or 0.0), 0.0
        cost += tiered(need.holding, stock) + waiting * (product.backorder_cost or 0.0)
        cost += problem.settings.emission_price * need.storage_emissions * stock
        cost -= product.salvage_value * (before - stock * (t < periods - 1))
    return ordered, cost


def follow_plan(problem, plan, demands, rates):
    """The total cost, and each delivery's value. `demands` are by product, and `rates` by offer."""
    cost, values, loads, price = 0.0, defaultdict(float), Counter(), problem.settings.emission_price
    for p, product in enumerate(problem.products):
        ordered, goods_cost = follow_product(problem, plan, p, demands[p], rates)
        cost += goods_cost
        for i, units in ordered.items():
            if units:
                offer = problem.offers[i]
                values[offer.period, offer.supplier] += tiered(offer.prices, units)
                loads[offer.period, offer.supplier] += units * product.size
                cost += offer.line_cost + price * offer.unit_emissions * units
                interest = (
                    problem.settings.cost_of_capital * problem.suppliers[offer.supplier].payment_days / 365
                )
                cost += tiered(offer.prices, units) * (offer.duty + offer.weighting - interest)
    for (t, s), value in values.items():
        delivery = problem.deliveries[t][s]
        cost += max(value, delivery.minimum_order_value) - tiered(delivery.rebate, value)
        cost += delivery.order_cost * (value < delivery.free_from - 1e-6)
        cost += cheapest_trucks(delivery.trucks, loads[t, s], price)
    for s, supplier in enumerate(problem.suppliers):
        spend = supplier.spent + sum(value for (_, whose), value in values.items() if whose == s)
        cost -= tiered(supplier.rebate, spend) - tiered(supplier.rebate, supplier.spent)
        cost += supplier.contract_cost * any(plan.orders[problem.supplier_offers[s]])
    return cost, values


def simulate_by_hand(problem, plan, random, draws):
    """`follow_plan` in each of many futures. `random` is a numpy generator."""

    def rates(i):
        offer = problem.offers[i]
        reject = min(max(random.normal(offer.reject_rate, offer.reject_std_dev), 0), 1)
        return reject, min(max(random.normal(offer.late_rate, offer.late_std_dev), 0), 1 - reject)

    def drawn(demand):
        if hasattr(demand, "outcomes"):
            return random.choice(demand.outcomes, draws, p=demand.probabilities).tolist()
        if hasattr(demand, "likely_from"):
            slopes = (demand.low, demand.likely_from), (demand.likely_to, demand.high)
            return [random.uniform(*slopes[side]) for side in random.integers(2, size=draws)]
        return random.normal(demand.mean, demand.std_dev, draws).clip(0).tolist()

    by_product = [
        zip(*(drawn(row[p].demand) for row in problem.needs), strict=True)
        for p in range(len(problem.products))
    ]
    return [follow_plan(problem, plan, demands, rates) for demands in zip(*by_product, strict=True)]
