"""The model once more, by trying every plan. It shares no arithmetic with the package, only the data classes.

Demand is certain or discrete, and rates are certain. Amounts are tried in halves where fractions are allowed,
so a solver may do better than this, but never worse. `cost_of` then checks the solver's plan.
"""

import math
import operator
from functools import cache
from itertools import product as every

from xlsolver.problem.terms import RuleKind

SLACK = 2e-5
LARGEST_ORDER = 12
"""Where no capacity is given."""
LARGEST_STOCK = 6
"""Beside keeping all that is left."""


def tier_cost(tiers, amount):
    if tiers.incremental:
        edges = [0, *tiers.starts[1:], math.inf]
        return sum(rate * max(min(amount, edges[i + 1]) - edges[i], 0) for i, rate in enumerate(tiers.rates))
    reached = [rate for start, rate in zip(tiers.starts, tiers.rates, strict=True) if start <= amount + 1e-6]
    return amount * (reached[-1] if reached else tiers.rates[0])


def is_multiple(amount, step):
    return abs(amount - round(amount / step) * step) < SLACK


def is_allowed(problem, offer, units):
    if offer.locked is not None and abs(units - offer.locked) > SLACK:
        return False
    first_tier = offer.prices.starts[0] if offer.prices.starts[0] > 1 else 0
    return units == 0 or (
        max(offer.minimum_order, first_tier) - SLACK <= units <= offer.capacity + SLACK
        and (not offer.pack_size or is_multiple(units, offer.pack_size))
        and (not problem.products[offer.product].whole_units or is_multiple(units, 1))
    )


def quantities(problem, offer):
    halves = range(int(2 * (offer.capacity if offer.capacity < math.inf else LARGEST_ORDER)) + 1)
    tried = {half / 2 for half in halves} | {offer.locked or 0}
    return [units for units in sorted(tried) if is_allowed(problem, offer, units)]


def optimum(problem):
    """The least cost, or infinity where there is no plan."""
    judge = Judge(problem)
    return min(
        map(judge.cheapest, every(*(quantities(problem, one) for one in problem.offers))), default=math.inf
    )


def cost_of(problem, plan):
    """The cost of these very orders, trucks and stocks, or infinity if they break a term."""
    orders = plan.orders.tolist()
    if not all(is_allowed(problem, *pair) for pair in zip(problem.offers, orders, strict=True)):
        return math.inf
    return Judge(problem, plan).cheapest(orders)


def combined(left, right):
    """Options are {use of the shared limits: least cost}. Every pair of them, added up."""
    found = {}
    for (use, cost), (other_use, other_cost) in every(left.items(), right.items()):
        keep_cheaper(found, tuple(map(sum, zip(use, other_use, strict=True))), cost + other_cost)
    return found


def keep_cheaper(options, use, cost):
    options[use] = min(cost, options.get(use, math.inf))


class Judge:
    """Finds the best trucks and stocks for given orders, or takes those of `plan`."""

    def __init__(self, problem, plan=None):
        self.problem, self.plan, self.periods = problem, plan, range(len(problem.periods))
        self.stock_options, self.truck_options = cache(self._stock_options), cache(self._truck_options)
        # Only the limits that this problem has are tracked: (kind, key) -> the most allowed.
        self.limits = {("room", t): room for t, room in enumerate(problem.shared_capacity)}
        if problem.settings.emission_cap < math.inf:
            self.limits["emissions", None] = problem.settings.emission_cap
        for p, product in enumerate(problem.products):
            if product.service_level:
                demand = sum(amount * chance for t in self.periods for amount, chance in self.demands(t, p))
                self.limits["short", p] = (1 - product.service_level) * demand
        for rule in problem.rules:
            for t in (rule.periods or self.periods) if rule.kind is RuleKind.BUDGET else ():
                self.limits["spend", t] = min(rule.amount, self.limits.get(("spend", t), math.inf))

    def option(self, cost, uses):
        emitted = uses.get(("emissions", None), 0)
        use = tuple(uses.get(key, 0) for key in self.limits)
        return {use: cost + self.problem.settings.emission_price * emitted}

    def cheapest(self, orders):
        problem = self.problem
        placed = [(offer, units) for offer, units in zip(problem.offers, orders, strict=True) if units > 0]
        if not all(keeps_to(rule, placed, len(problem.suppliers)) for rule in problem.rules):
            return math.inf
        options = self.option(
            sum(problem.suppliers[s].contract_cost for s in {o.supplier for o, _ in placed}), {}
        )
        for p, product in enumerate(problem.products):
            options = combined(
                options, self.stock_options(p, 0, product.opening_stock, self.arrivals(p, placed))
            )
        for t, s in {(offer.period, offer.supplier) for offer, _ in placed} if options else ():
            lines = [(offer, units) for offer, units in placed if (offer.period, offer.supplier) == (t, s)]
            options = combined(options, self.delivery_options(t, s, lines))
        allowed = [most + SLACK for most in self.limits.values()]
        return min(
            (cost for use, cost in options.items() if all(map(operator.le, use, allowed))), default=math.inf
        )

    def delivery_options(self, t, s, lines):
        delivery = self.problem.deliveries[t][s]
        purchase = sum(tier_cost(offer.prices, units) for offer, units in lines)
        if purchase < delivery.minimum_order_value - SLACK:
            return {}
        penalties = sum(
            n * (o.reject_rate * o.reject_penalty + o.late_rate * o.late_penalty) for o, n in lines
        )
        spend = purchase + delivery.order_cost
        emitted = sum(offer.unit_emissions * units for offer, units in lines)
        load = sum(self.problem.products[offer.product].size * units for offer, units in lines)
        goods = self.option(spend + penalties, {("spend", t): spend, ("emissions", None): emitted})
        return combined(goods, self.truck_options(t, s, load)) if delivery.trucks else goods

    def _truck_options(self, t, s, load):
        trucks, found = self.problem.deliveries[t][s].trucks, {}
        bookings = every(*(range(int(load / one.capacity + one.costs.starts[-1]) + 2) for one in trucks))
        for booking in [self.plan.trucks[t, s].tolist()] if self.plan else bookings:
            booked = list(zip(trucks, booking, strict=False))
            if sum(one.capacity * n for one, n in booked) >= load - SLACK and all(
                n == int(n) for n in booking
            ):
                cost = sum(tier_cost(one.costs, n) for one, n in booked)
                emitted = sum(one.truck_emissions * n for one, n in booked)
                keep_cheaper(
                    found, *self.option(cost, {("spend", t): cost, ("emissions", None): emitted}).popitem()
                )
        return found

    def arrivals(self, p, placed):
        arriving = {t: self.problem.needs[t][p].on_order for t in self.periods}
        for offer, units in placed:
            due = offer.period + offer.lead_time
            for t, share in ((due, 1 - offer.reject_rate - offer.late_rate), (due + 1, offer.late_rate)):
                if offer.product == p and t in arriving:
                    arriving[t] += units * share
        return tuple(arriving.values())

    def has_recourse(self, p):
        varies = any(len(needs[p].demand.outcomes) > 1 for needs in self.problem.needs)
        return self.problem.settings.method == "recourse" or (
            varies and self.problem.products[p].service_level > 0
        )

    def is_whole(self, p):
        return self.problem.settings.whole_stock and self.problem.products[p].whole_units

    def demands(self, t, p):
        demand = self.problem.needs[t][p].demand
        outcomes = list(zip(demand.outcomes, demand.probabilities, strict=True))
        return outcomes if self.has_recourse(p) else [(sum(map(math.prod, outcomes)), 1)]

    def _stock_options(self, p, t, opening, arrivals):
        """For period t and after. `arrivals` starts at t."""
        if not arrivals:
            return self.option(-self.problem.products[p].salvage_value * opening, {})
        carried = self.problem.settings.surplus == "carried"
        if carried and self.has_recourse(p):
            return self.random_stock(p, opening, arrivals)
        found = {}
        lefts = [(opening + arrivals[0] - amount, chance) for amount, chance in self.demands(t, p)]
        for stock in self.stocks(t, p, lefts[0][0]):
            lost = sum(chance * max(left - stock, 0) for left, chance in lefts)
            if carried and lost > (1 - SLACK if self.is_whole(p) else SLACK):
                continue
            short = sum(chance * max(stock - left, 0) for left, chance in lefts)
            if stock > opening + arrivals[0] + SLACK and self.problem.needs[t][p].alternative_cost is None:
                continue
            if now := self.period_option(t, p, [(stock, 1)], short, lost):
                for use, cost in combined(now, self.stock_options(p, t + 1, stock, arrivals[1:])).items():
                    keep_cheaper(found, use, cost)
        return found

    def stocks(self, t, p, left):
        tried = {half / 2 for half in range(2 * LARGEST_STOCK + 1)} | {left, math.floor(left)}
        return [
            stock
            for stock in ([float(self.plan.stock[t, p])] if self.plan else tried)
            if -SLACK <= stock <= self.problem.needs[t][p].warehouse_capacity + SLACK
            and (not self.is_whole(p) or is_multiple(stock, 1))
        ]

    def random_stock(self, p, opening, arrivals):
        """Recourse with surplus carried: every future is followed, and nothing is left to choose."""
        stocks, options = [(opening, 1)], self.option(0, {})
        for t in self.periods:
            futures, stocks, short, lost = every(stocks, self.demands(t, p)), [], 0, 0
            for (before, chance_so_far), (demand, chance) in futures:
                left, chance = before + arrivals[t] - demand, chance * chance_so_far
                stock = min(max(left, 0), self.problem.needs[t][p].warehouse_capacity)
                stock = math.floor(stock + 1e-6) if self.is_whole(p) else stock
                stocks.append((stock, chance))
                short, lost = short + chance * max(-left, 0), lost + chance * max(left - stock, 0)
            options = combined(options, self.period_option(t, p, stocks, short, lost))
        salvage = self.problem.products[p].salvage_value * sum(map(math.prod, stocks))
        return combined(options, self.option(-salvage, {}))

    def period_option(self, t, p, stocks, short, lost):
        """From the closing stocks with their chances, and the expected units short and lost."""
        need, product = self.problem.needs[t][p], self.problem.products[p]
        stock = sum(map(math.prod, stocks))
        may_be_short = need.alternative_cost is not None or (self.has_recourse(p) and product.service_level)
        least = max(need.safety_stock, product.closing_stock if t == self.periods[-1] else 0)
        if stock < least - SLACK or (short > SLACK and not may_be_short):
            return {}
        cost = sum(chance * tier_cost(need.holding, units) for units, chance in stocks)
        cost += (need.alternative_cost or 0) * short - product.salvage_value * lost
        emitted = need.storage_emissions * stock
        return self.option(
            cost, {("room", t): product.size * stock, ("short", p): short, ("emissions", None): emitted}
        )


def keeps_to(rule, placed, suppliers):
    """Budgets aside, which depend on the trucks."""
    units = [0] * suppliers
    for offer, ordered in placed:
        if rule.product in (None, offer.product) and offer.period in (rule.periods or [offer.period]):
            units[offer.supplier] += ordered
    meant = units if rule.supplier is None else [units[rule.supplier]]
    return {
        RuleKind.LEAST_SUPPLIERS: sum(map(bool, units)) >= rule.amount,
        RuleKind.MOST_SUPPLIERS: sum(map(bool, units)) <= rule.amount,
        RuleKind.LEAST_SHARE: min(meant) >= rule.amount * sum(units) - SLACK,
        RuleKind.MOST_SHARE: max(meant) <= rule.amount * sum(units) + SLACK,
        RuleKind.MUST_USE: all(meant),
        RuleKind.NEVER_USE: not any(meant),
        RuleKind.BUDGET: True,
    }[rule.kind]
