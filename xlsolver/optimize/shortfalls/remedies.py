"""What would end a shortfall, in the buyer's words."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice

from xlsolver.optimize.conflicts.phrases import counted, listed
from xlsolver.optimize.conflicts.supply import Supply
from xlsolver.optimize.context import Context
from xlsolver.optimize.solution import ShortfallKind
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.measures import Key, Limit, Measure
from xlsolver.problem.need_table import lasting
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.rules import bans
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark, amount, when

_MOST_TOLD, _MOST_TRIED = 2, 6


class Remedies:
    def __init__(self, problem: Problem, plan: Plan, priced: Price) -> None:
        self.problem, self.plan, self.priced = problem, plan, priced

    def help(self, period: int, product: int, kind: ShortfallKind, units: float) -> Remark:
        """The likeliest remedies first."""
        problem, is_demand = self.problem, kind == "demand"
        found = [] if is_demand else list(self._storage(period, product))
        if not found:
            in_time = self._in_time(period, product)
            remedies = chain(
                self._shared_limits(in_time, period, units, is_demand),
                self._expediting(period, product, units),
                self._supply(in_time),
                self._endless(period, product) if is_demand else (),
            )
            found = list(islice(remedies, _MOST_TOLD))
        if not found:
            text = f"Find another source for {amount(units)} by {when(problem, period)}"
            cause = "what is on offer does not fit the minimums, packs, room or rules"
            cause = cause if self._in_time(period, product) else "no supplier offers it in time"
            found = [Remark(f"{text}: {cause}.", (Fact("prices", product=product),))]
        first, *others = (one.text for one in found)
        text = " ".join([first, *(f"Or {one[0].lower()}{one[1:]}" for one in others)])
        return Remark(text, tuple(dict.fromkeys(fact for one in found for fact in one.facts)))

    def _in_time(self, period: int, product: int) -> list[int]:
        """The offers whose goods could be there, the latest first."""
        problem = self.problem
        first = lasting(problem, period - 1, product)[1].start
        arrivals = {i: problem.arrival_period(problem.offers[i]) for i in problem.product_offers[product]}
        return sorted(
            (i for i, arrival in arrivals.items() if first <= arrival <= period), key=lambda i: -arrivals[i]
        )

    def _storage(self, period: int, product: int) -> Iterator[Remark]:
        problem = self.problem
        least, room = problem.least_stock(period, product), problem.needs[period][product].warehouse_capacity
        if problem.products[product].shelf_life == 1:
            text = "Ask for no stock of it: with a shelf life of 1 period none is left at a period's end."
            yield Remark(text, (Fact("shelf_life", product=product),))
        elif least > room and not exceeds(math.floor(room), self.priced.stock[period, product]):
            text = f"Make room for {amount(least)}: the warehouse holds only {amount(room)}."
            yield Remark(text, (Fact("warehouse_capacity", period, product=product),))

    def _expediting(self, period: int, product: int, units: float) -> Iterator[Remark]:
        problem, by = self.problem, when(self.problem, period)

        def part_of(quantity: float) -> str:
            return (
                f"{amount(units)} of the {amount(quantity)}"
                if units < quantity
                else f"the {amount(quantity)}"
            )

        for later in range(period + 1, len(problem.periods)):
            if quantity := problem.needs[later][product].on_order:
                text = f"Expedite {part_of(quantity)} on order for {when(problem, later)}, to arrive in {by}."
                yield Remark(text, (Fact("on_order", later, product=product),))
                break
        offers = ((i, problem.offers[i]) for i in problem.product_offers[product] if i not in bans(problem))
        late = [
            (i, one)
            for i, one in offers
            if one.period <= period < problem.arrival_period(one) and one.capacity
        ]
        if late:
            position, offer = min(
                late, key=lambda one: (not self.plan.orders[one[0]], problem.arrival_period(one[1]))
            )
            supplier, sooner = problem.suppliers[offer.supplier].name, problem.arrival_period(offer) - period
            placed, quantity = when(problem, offer.period), float(self.plan.orders[position])
            what = f"{part_of(quantity)} ordered in {placed}" if quantity else f"an extra {amount(units)}"
            then = "at once" if quantity and offer.period == period else f"by {by}"
            text = f"Ask {supplier} to deliver {what} {then}, {counted(sooner, 'period')} early."
            yield Remark(text, (offer.fact("lead_time"),))

    def _supply(self, in_time: list[int]) -> Iterator[Remark]:
        """The offers that give all they may."""
        problem, named = self.problem, defaultdict(list)
        for position in in_time:
            offer = problem.offers[position]
            if position in bans(problem):
                named["Allow orders with {}."].append((offer, Fact("rule", rule=bans(problem)[position])))
            elif offer.locked is not None:
                named["Unlock the order with {}."].append((offer, offer.fact("locked")))
            elif exceeds(offer.least_order, offer.most_order) and offer.most_order:
                named["Ask {} for a minimum order within its capacity."].append(
                    (offer, offer.fact("capacity"))
                )
            elif not self._has_room(position):
                named["Ask {} for more capacity."].append((offer, offer.fact("capacity")))
        for text, found in named.items():
            suppliers = listed(problem.suppliers[offer.supplier].name for offer, _ in found)
            yield Remark(text.format(suppliers), tuple(fact for _, fact in found[:_MOST_TRIED]))

    def _has_room(self, position: int) -> bool:
        supply = Supply(self.problem, self.problem.offers[position].product, bans(self.problem))
        return exceeds(supply.largest_order(position), self.plan.orders[position])

    def _endless(self, period: int, product: int) -> Iterator[Remark]:
        problem = self.problem
        if (
            problem.uses_recourse(product)
            and problem.uncertain[product]
            and not problem.products[product].service_level
        ):
            text = "Give it an alternative cost or a service level: no plan rules out every shortage."
            yield Remark(text, (Fact("demand", period, product=product),))

    @cached_property
    def _context(self) -> Context:
        return Context(self.problem)

    def _shared_limits(
        self, in_time: list[int], period: int, units: float, is_used: bool
    ) -> Iterator[Remark]:
        """Those that a larger order would break. Its `units` are kept until `period`, or beyond."""
        with_room = islice(filter(self._has_room, in_time), _MOST_TRIED)
        broken = {
            limit: None
            for position in with_room
            for limit in self._broken_by(position, period, units, is_used)
        }
        if told := list(islice(broken, _MOST_TOLD)):
            text = f"Ease {'one of these' if told[1:] else 'this'}: {'; '.join(one.demands for one in told)}."
            yield Remark(text, tuple(fact for one in told for fact in one.facts))

    def _broken_by(self, position: int, period: int, units: float, is_used: bool) -> Iterator[Limit]:
        problem, offer, measures = self.problem, self.problem.offers[position], self.priced.measures
        before, delivery = float(self.plan.orders[position]), (offer.period, offer.supplier)
        more = max(units, problem.order_step(offer) if before else problem.smallest_order(offer))
        changes: list[tuple[Measure, Key, float]] = [
            (Measure.UNITS, position, more),
            (Measure.SUPPLIED, offer.supplier, more),
            (Measure.SPEND, position, offer.prices.total(before + more) - offer.prices.total(before)),
            *(
                (Measure.STOCK, (t, offer.product), more)
                for t in range(problem.arrival_period(offer), period)
            ),
            (Measure.STOCK, (period, offer.product), more - units * is_used),
        ]
        if not measures[Measure.ORDERING][delivery]:
            changes.append(
                (Measure.DELIVERY_COST, delivery, problem.deliveries[offer.period][offer.supplier].order_cost)
            )
        choices: list[tuple[Measure, Key]] = [
            (Measure.LINES, position),
            (Measure.CONTRACT, offer.supplier),
            (Measure.SOURCED, (offer.supplier, offer.product)),
        ]
        if group := problem.products[offer.product].group:
            choices.append((Measure.IN_GROUP, (offer.supplier, list(problem.groups).index(group))))
        context, added = self._context, defaultdict[int, float](float)
        changes += (
            (one, key, 1.0 - measures[one][key]) for one, key in choices if key in context.weights[one]
        )
        for measure, key, change in changes:
            for limit, weight in context.weights[measure].get(key, ()):
                added[limit] += weight * change
        for limit, change in added.items():
            if change > 0 and exceeds(self.priced.reached[limit] + change, context.limits[limit].most):
                yield context.limits[limit]
