"""The model once more, by trying every plan. It shares no arithmetic with the package, only the data classes.

Demand is certain or discrete, and rates are certain. Amounts are tried in halves where fractions are allowed,
so a solver may do better than this, but never worse. `cost_of` then checks the solver's plan.
Stock is followed lot by lot, as (last period of use, units), the oldest first.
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


def rebate(tiers, value):
    return tier_cost(tiers, value) if tiers else 0


def value_of(lines):
    return sum(tier_cost(offer.prices, units) for offer, units in lines)


def opening_lots(product):
    life, rest, lots = product.shelf_life or math.inf, product.opening_stock, []
    for last, units in enumerate(product.opening_expiry if product.shelf_life else ()):
        lots.append((min(last, life - 1), min(units, rest)))
        rest -= lots[-1][1]
    return (*lots, (life - 1, rest))


def units_in(lots):
    return sum(units for _, units in lots)


def take_oldest(lots, wanted):
    """The lots that are left, and what they could not give."""
    left = {}
    for last, units in lots:
        taken = min(units, wanted)
        wanted -= taken
        if units > taken:
            left[last] = left.get(last, 0) + units - taken
    return tuple(left.items()), wanted


def serve(product, t, lots, incoming, wanted):
    """One period. Gives the lots that are still good, the demand that is not met, and the units expired."""
    lots, short = take_oldest((*lots, (t + (product.shelf_life or math.inf) - 1, incoming)), wanted)
    good = tuple((last, units) for last, units in lots if last > t)
    return good, short, units_in(lots) - units_in(good)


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


def uses(t, s, spend, emitted):
    return {("spend", (t, None)): spend, ("spend", (t, s)): spend, ("emissions", None): emitted}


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
                key = "spend", (t, rule.supplier)
                self.limits[key] = min(rule.amount, self.limits.get(key, math.inf))

    def option(self, cost, used):
        emitted = used.get(("emissions", None), 0)
        use = tuple(used.get(key, 0) for key in self.limits)
        return {use: cost + self.problem.settings.emission_price * emitted}

    def cheapest(self, orders):
        problem = self.problem
        placed = [(offer, units) for offer, units in zip(problem.offers, orders, strict=True) if units > 0]
        if not all(keeps_to(rule, placed, problem) for rule in problem.rules):
            return math.inf
        options = self.option(sum(self.supplier_cost(s, placed) for s in {o.supplier for o, _ in placed}), {})
        for p, product in enumerate(problem.products):
            opening = opening_lots(product), product.opening_backorders
            options = combined(options, self.stock_options(p, 0, *opening, self.arrivals(p, placed)))
        for t, s in {(offer.period, offer.supplier) for offer, _ in placed} if options else ():
            lines = [(offer, units) for offer, units in placed if (offer.period, offer.supplier) == (t, s)]
            options = combined(options, self.delivery_options(t, s, lines))
        allowed = [most + SLACK for most in self.limits.values()]
        return min(
            (cost for use, cost in options.items() if all(map(operator.le, use, allowed))), default=math.inf
        )

    def supplier_cost(self, s, placed):
        supplier = self.problem.suppliers[s]
        spend = supplier.spent + value_of(line for line in placed if line[0].supplier == s)
        earned = rebate(supplier.rebate, spend) - rebate(supplier.rebate, supplier.spent)
        return supplier.contract_cost - earned

    def delivery_options(self, t, s, lines):
        delivery, purchase = self.problem.deliveries[t][s], value_of(lines)
        load = sum(self.problem.products[offer.product].size * units for offer, units in lines)
        if purchase < delivery.minimum_order_value - SLACK or load > delivery.total_capacity + SLACK:
            return {}
        for offer, _ in lines:
            if sum(n for o, n in lines if o.product == offer.product) > offer.joint_capacity + SLACK:
                return {}
        penalties = sum(
            n * (o.reject_rate * o.reject_penalty + o.late_rate * o.late_penalty) for o, n in lines
        )
        spend = purchase + sum(offer.line_cost for offer, _ in lines)
        spend += delivery.order_cost if purchase < delivery.free_from - SLACK else 0
        emitted = sum(offer.unit_emissions * units for offer, units in lines)
        penalties += sum(tier_cost(o.prices, n) * (o.duty + o.weighting) for o, n in lines)
        years = self.problem.suppliers[s].payment_days / 365
        penalties -= purchase * years * self.problem.settings.cost_of_capital
        goods = self.option(spend + penalties - rebate(delivery.rebate, purchase), uses(t, s, spend, emitted))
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
                keep_cheaper(found, *self.option(cost, uses(t, s, cost, emitted)).popitem())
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

    def _stock_options(self, p, t, lots, waiting, arrivals):
        """For period t and after."""
        product = self.problem.products[p]
        if t == len(arrivals):
            return {} if waiting > SLACK else self.option(-product.salvage_value * units_in(lots), {})
        if not self.has_recourse(p):
            endings = self.endings(t, p, lots, waiting, arrivals[t])
        elif self.problem.settings.surplus == "lost" and product.backorder_cost is None:
            endings = self.endings_fixed_ahead(t, p, units_in(lots), waiting, arrivals)
        else:
            return self.random_stock(p, lots, waiting, arrivals)
        found = {}
        for kept, waits, short, lost in endings:
            if now := self.period_option(t, p, [(units_in(kept), 1)], short, lost, waits):
                for use, cost in combined(now, self.stock_options(p, t + 1, kept, waits, arrivals)).items():
                    keep_cheaper(found, use, cost)
        return found

    def endings(self, t, p, lots, waiting, arriving):
        """At the means: (lots kept, units waiting, units bought elsewhere, units lost)."""
        product, carried = self.problem.products[p], self.problem.settings.surplus == "carried"
        wanted = waiting + self.demands(t, p)[0][0]
        good, short, _ = serve(product, t, lots, arriving, wanted)
        if self.plan:
            choices = [(float(self.plan.stock[t, p]), float(self.plan.alternative[t, p]))]
        else:
            left = units_in(good) - short
            most_waiting = 0 if product.backorder_cost is None else short
            choices = [(end, max(end - left, 0)) for end in self.stocks(left, most_waiting)]
        for end, bought in choices:
            good, short, expired = serve(product, t, lots, arriving + bought, wanted)
            missing = max(end, 0) - units_in(good)
            kept = take_oldest(good, max(-missing, 0))[0]
            may_drop = math.inf if not carried else 1 - SLACK if self.is_whole(p) else SLACK
            is_real = -may_drop <= missing <= SLACK and abs(short - max(-end, 0)) <= SLACK
            if (
                is_real
                and self.fits(t, p, max(end, 0))
                and (short <= SLACK or product.backorder_cost is not None)
            ):
                yield kept, short, bought, expired - missing

    def endings_fixed_ahead(self, t, p, opening, waiting, arrivals):
        """Recourse with surplus lost: each outcome's shortfall is bought, but not counted on to be fresh."""
        product = self.problem.products[p]
        lefts = [(opening - waiting + arrivals[t] - amount, chance) for amount, chance in self.demands(t, p)]
        lots = [
            *opening_lots(product),
            *((i + (product.shelf_life or 0) - 1, arrivals[i]) for i in range(t + 1)),
        ]
        most = units_in(lot for lot in lots if lot[0] > t) if product.shelf_life else math.inf
        if self.problem.needs[t][p].alternative_cost is None:
            most = min(most, opening + arrivals[t])
        for stock in [float(self.plan.stock[t, p])] if self.plan else self.stocks(lefts[0][0], 0):
            if stock <= most + SLACK and self.fits(t, p, stock):
                short = sum(chance * max(stock - left, 0) for left, chance in lefts)
                lost = sum(chance * max(left - stock, 0) for left, chance in lefts)
                yield ((math.inf, stock),), 0, short, lost

    def stocks(self, left, most_waiting):
        """Below 0, demand waits."""
        halves = range(-int(2 * most_waiting), 2 * LARGEST_STOCK + 1)
        return {
            end for end in (*(half / 2 for half in halves), left, math.floor(left)) if end >= -most_waiting
        }

    def fits(self, t, p, stock):
        return -SLACK <= stock <= self.problem.needs[t][p].warehouse_capacity + SLACK and (
            not self.is_whole(p) or is_multiple(stock, 1)
        )

    def random_stock(self, p, lots, waiting, arrivals):
        """Recourse with stock carried: every future is followed, and nothing is left to choose."""
        product, futures, options = self.problem.products[p], [(lots, waiting, 1)], self.option(0, {})
        for t in self.periods:
            need, steps = self.problem.needs[t][p], every(futures, self.demands(t, p))
            can_wait = product.backorder_cost is not None and t < self.periods[-1]
            can_wait = can_wait and (
                need.alternative_cost is None or need.alternative_cost > product.backorder_cost
            )
            futures, bought, lost = [], 0, 0
            for (lots, waiting, chance_so_far), (demand, chance) in steps:
                good, short, expired = serve(product, t, lots, arrivals[t], waiting + demand)
                stock, chance = min(units_in(good), need.warehouse_capacity), chance * chance_so_far
                dropped = units_in(good) - (math.floor(stock + 1e-6) if self.is_whole(p) else stock)
                futures.append((take_oldest(good, dropped)[0], short if can_wait else 0, chance))
                bought, lost = (
                    bought + (0 if can_wait else chance * short),
                    lost + chance * (expired + dropped),
                )
            stocks = [(units_in(lots), chance) for lots, _, chance in futures]
            waits = sum(waiting * chance for _, waiting, chance in futures)
            options = combined(options, self.period_option(t, p, stocks, bought, lost, waits))
        return combined(options, self.option(-product.salvage_value * sum(map(math.prod, stocks)), {}))

    def period_option(self, t, p, stocks, short, lost, waiting):
        """From the closing stocks with their chances, and the expected units short, lost and waiting."""
        need, product = self.problem.needs[t][p], self.problem.products[p]
        stock = sum(map(math.prod, stocks))
        may_be_short = need.alternative_cost is not None or (self.has_recourse(p) and product.service_level)
        least = max(need.safety_stock, product.closing_stock if t == self.periods[-1] else 0)
        if stock < least - SLACK or (short > SLACK and not may_be_short):
            return {}
        cost = sum(chance * tier_cost(need.holding, units) for units, chance in stocks)
        cost += (need.alternative_cost or 0) * short - product.salvage_value * lost
        cost += (product.backorder_cost or 0) * waiting
        emitted = need.storage_emissions * stock
        return self.option(
            cost,
            {("room", t): product.size * stock, ("short", p): short + waiting, ("emissions", None): emitted},
        )


def keeps_to(rule, placed, problem):
    """Budgets aside, which depend on the trucks."""
    units = [0] * len(problem.suppliers)
    spends = [[0] * len(problem.periods) for _ in units]
    for offer, ordered in placed:
        is_in_group = not rule.group or problem.products[offer.product].group == rule.group
        if (
            is_in_group
            and rule.product in (None, offer.product)
            and offer.period in (rule.periods or [offer.period])
        ):
            units[offer.supplier] += ordered
            spends[offer.supplier][offer.period] += tier_cost(offer.prices, ordered)
    meant = range(len(units)) if rule.supplier is None else [rule.supplier]
    spent = [one.spent if rule.product is None and not rule.group else 0 for one in problem.suppliers]
    totals = [(sum(spends[s]), spent[s]) for s in meant]
    share = rule.amount * (sum(map(sum, spends)) + sum(spent))
    quoting = {
        offer.supplier
        for offer in problem.offers
        if rule.product in (None, offer.product) and rule.group in ("", problem.products[offer.product].group)
    }
    parts = [sum(spends[s]) + spent[s] for s in (quoting if rule.supplier is None else meant)]
    return {
        RuleKind.LEAST_SUPPLIERS: lambda: sum(map(bool, units)) >= rule.amount,
        RuleKind.MOST_SUPPLIERS: lambda: sum(map(bool, units)) <= rule.amount,
        RuleKind.LEAST_SHARE: lambda: min(units[s] for s in meant) >= rule.amount * sum(units) - SLACK,
        RuleKind.MOST_SHARE: lambda: max(units[s] for s in meant) <= rule.amount * sum(units) + SLACK,
        RuleKind.MUST_USE: lambda: all(units[s] for s in meant),
        RuleKind.NEVER_USE: lambda: not any(units[s] for s in meant),
        RuleKind.ONLY_USE: lambda: all(s in rule.allowed or not units[s] for s in meant),
        RuleKind.LEAST_SPEND_SHARE: lambda: all(part >= share - SLACK for part in parts),
        RuleKind.MOST_SPEND_SHARE: lambda: all(part <= share + SLACK for part in parts),
        RuleKind.BUDGET: lambda: True,
        RuleKind.GOODS_BUDGET: lambda: all(
            sum(period) <= rule.amount + SLACK for period in zip(*(spends[s] for s in meant), strict=True)
        ),
        RuleKind.LEAST_SPEND: lambda: all(new + old >= rule.amount - SLACK for new, old in totals),
        RuleKind.MOST_SPEND: lambda: all(not new or new + old <= rule.amount + SLACK for new, old in totals),
    }[rule.kind]()
