"""Why a plan buys at the alternative cost."""

import math
from collections.abc import Iterator

import numpy as np

from xlsolver.analysis.notes.case import VISIBLE, Case, Cause, units
from xlsolver.analysis.policy import allowed_order, shut_offers
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.problem import charges, pricing
from xlsolver.problem.costs import order_rates
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Fact, Offer, Problem
from xlsolver.problem.tiers import JUST_ABOVE, TOLERANCE
from xlsolver.problem.wording import money, when

_LIMITS_ON_ORDERS = ("rule", "minimum_order_value", "emission_cap", "total_capacity", "joint_capacity")
_MOST_TRIALS, _MOST_OFFERS_PRICED = 4, 20_000
_UNEXPLAINED = Cause("other", "an order looks cheaper by itself, so a limit or the solver's gap decides it")


def alternative_cases(problem: Problem, plan: Plan, price: Price) -> Iterator[Case]:
    bought = np.argwhere(price.alternative >= VISIBLE).tolist()
    if not bought:
        return
    options = _Options(problem, plan, price)
    # The largest first, since only a few get a trial.
    for period, product in sorted(bought, key=lambda cell: -price.alternative[tuple(cell)]):
        cost = problem.needs[period][product].alternative_cost
        if cost is not None:
            quantity = float(price.alternative[period, product])
            what = f"{units(quantity)} of {problem.products[product].name} in {when(problem, period)}"
            if _varies(problem, product):
                what = f"an average of {what}"
            cause = options.cause(period, product, quantity, cost)
            yield cause.explains(f"The plan buys {what} at the alternative cost", quantity)


def _varies(problem: Problem, product: int) -> bool:
    return problem.uses_recourse(product) and problem.uncertain[product]


class _Options:
    """What else the plan could order for a period, and at what cost."""

    def __init__(self, problem: Problem, plan: Plan, price: Price) -> None:
        self.problem, self.plan, self.price = problem, plan, price
        self.shut = shut_offers(problem)
        self.trials = min(_MOST_TRIALS, _MOST_OFFERS_PRICED // max(len(problem.offers), 1))
        placed = (problem.offers[position] for position in plan.orders.nonzero()[0].tolist())
        self.deliveries = {(offer.period, offer.supplier) for offer in placed}
        self.contracts = {supplier for _, supplier in self.deliveries}

    def cause(self, period: int, product: int, quantity: float, unit_cost: float) -> Cause:
        problem, facts = self.problem, (Fact("alternative_cost", period, product=product),)
        offered = [
            i for i in problem.product_offers[product] if problem.arrival_period(problem.offers[i]) == period
        ]
        if not offered:
            return Cause("no offer", "no supplier has an offer that arrives in that period", facts)
        free = [position for position in offered if position not in self.shut]
        if not free:
            return Cause("shut", "every order that could arrive then is locked or barred by a rule", facts)
        with_room = [position for position in free if self._has_room(position)]
        if not with_room:
            full = (problem.offers[position] for position in free)
            capacities = tuple(one.fact("capacity") for one in full)
            return Cause("capacity", "no supplier that could deliver then has capacity left", capacities)
        if _varies(problem, product):
            return Cause("varies", "demand and deliveries vary, and some outcomes need more than is ordered")
        if quantity < 1 and problem.products[product].whole_units:
            return Cause("fraction", "orders are in whole units, and this makes up the fraction")
        return self._cost_cause(with_room, quantity, unit_cost, facts)

    def _has_room(self, position: int) -> bool:
        delivers = _usable(self.problem, self.problem.offers[position]) > TOLERANCE
        return delivers and self._larger_order(position, 0.0) > self.plan.orders[position] + TOLERANCE

    def _cost_cause(
        self, positions: list[int], quantity: float, unit_cost: float, facts: tuple[Fact, ...]
    ) -> Cause:
        problem = self.problem
        lowest = min(_usable_unit_cost(problem, position) for position in positions)
        if unit_cost <= lowest:
            clause = (
                f"it is {money(unit_cost)} a unit, and a good unit on time costs at least {money(lowest)}"
            )
            return Cause("cheaper", f"{clause} from any supplier with capacity left", facts)
        each, position = min((self._ordering_cost(position, quantity), position) for position in positions)
        if each >= unit_cost:
            name = problem.suppliers[problem.offers[position].supplier].name
            return Cause(
                "fixed costs",
                f"with minimum orders, packs, trucks and order and contract costs counted, even {name} would"
                f" charge {money(each)} a unit against {money(unit_cost)}",
                facts,
            )
        return self._limit_cause(position, quantity) or _UNEXPLAINED

    def _limit_cause(self, position: int, wanted: float) -> Cause | None:
        """Prices the plan with the larger order, to see which rule it would break."""
        if not self.trials:
            return None
        self.trials -= 1
        orders = self.plan.orders.copy()
        orders[position] = self._larger_order(position, wanted)
        name = self.problem.suppliers[self.problem.offers[position].supplier].name
        for text, facts in pricing.price(self.problem, keeping_leftovers(self.problem, orders)).breaches:
            if facts[0].term in _LIMITS_ON_ORDERS:
                return Cause(
                    "limit", f"ordering them from {name} would break a rule. {text.removesuffix('.')}", facts
                )
        return None

    def _larger_order(self, position: int, wanted: float) -> float:
        offer = self.problem.offers[position]
        more = max(wanted / _usable(self.problem, offer), JUST_ABOVE)
        return allowed_order(self.problem, offer, self.plan.orders[position] + more)

    def _ordering_cost(self, position: int, wanted: float) -> float:
        """For each unit that a larger order would cover: all that the order adds."""
        problem, offer, before = self.problem, self.problem.offers[position], self.plan.orders[position]
        after = self._larger_order(position, wanted)
        rates, value, value_before = order_rates(problem), *map(offer.prices.total, (after, before))
        cost = rates.cost(position, after, value) - rates.cost(position, before, value_before)
        cost += self._charges(offer, value - value_before)
        cost += self._truck_cost(offer, (after - before) * problem.products[offer.product].size)
        if offer.supplier not in self.contracts:
            cost += problem.suppliers[offer.supplier].contract_cost
        return cost / min(wanted, (after - before) * _usable(problem, offer))

    def _charges(self, offer: Offer, more_value: float) -> float:
        """What goods of this value add in order cost, less what they add in rebates."""
        problem, key = self.problem, (offer.period, offer.supplier)
        delivery = problem.deliveries[offer.period][offer.supplier]
        added = np.array([0.0, more_value])
        value, spend = self.price.value[key] + added, self.price.value[:, offer.supplier].sum() + added
        costs = charges.order_cost(delivery, value) * [key in self.deliveries, True]
        costs -= charges.rebate(delivery.rebate, value) + charges.plan_rebate(
            problem.suppliers[offer.supplier], spend
        )
        return float(costs[1] - costs[0])

    def _truck_cost(self, offer: Offer, more_load: float) -> float:
        trucks = self.problem.deliveries[offer.period][offer.supplier].trucks
        booked = list(zip(trucks, self.plan.trucks[offer.period, offer.supplier], strict=False))
        room = sum(truck.capacity * count for truck, count in booked)
        over = self.price.load[offer.period, offer.supplier] + more_load - room
        if not trucks or over <= TOLERANCE:
            return 0.0
        return min(
            truck.costs.total(count + math.ceil(over / truck.capacity)) - truck.costs.total(count)
            for truck, count in booked
        )


def _usable(problem: Problem, offer: Offer) -> float:
    """The share of an order that arrives good and on time."""
    return 1.0 - sum(mean_rates(problem, offer))


def _usable_unit_cost(problem: Problem, position: int) -> float:
    offer, rates = problem.offers[position], order_rates(problem)
    rebates = (
        problem.deliveries[offer.period][offer.supplier].rebate,
        problem.suppliers[offer.supplier].rebate,
    )
    share = sum(max(tiers.rates) for tiers in rebates if tiers)
    lowest = min(offer.prices.rates) * (rates.spend[position] - share) + rates.units[position]
    return float(lowest) / _usable(problem, offer)
