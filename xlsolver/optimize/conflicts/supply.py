"""The most that suppliers can deliver of a product, and why it is not more."""

import math
from collections.abc import Iterator

from xlsolver.optimize.conflicts.phrases import counted
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.flows import mean_rates
from xlsolver.problem.terms import Fact, Offer, Problem
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import amount


class Supply:
    """The most that can arrive of one product, and the inputs that hold it down."""

    def __init__(self, problem: Problem, product: int, bans: dict[int, int]) -> None:
        self.problem, self.product, self.bans = problem, product, bans
        self.must_be_sure = problem.uses_recourse(product) and not problem.products[product].service_level
        self.arrivals = [0.0] * len(problem.periods)
        for position in problem.product_offers[product]:
            offer = problem.offers[position]
            largest = self.largest_order(position)
            for period, share in enumerate(self._shares(offer), problem.arrival_period(offer)):
                if period < len(self.arrivals) and share > 0:
                    self.arrivals[period] += share * largest

    def largest_order(self, position: int) -> float:
        offer = self.problem.offers[position]
        most = self._capacity(offer)[0]
        if offer.locked is not None:
            return offer.locked
        if position in self.bans or exceeds(offer.least_order, most):
            return 0.0
        step = self.problem.order_step(offer)
        if not step or math.isinf(most) or math.isinf(step):
            return most
        return math.floor(most / step + TOLERANCE) * step

    def _capacity(self, offer: Offer) -> tuple[float, str]:
        """The tightest, with its term."""
        size = self.problem.products[offer.product].size
        total = self.problem.deliveries[offer.period][offer.supplier].total_capacity
        return min(
            (offer.capacity, "capacity"),
            (offer.joint_capacity, "joint_capacity"),
            (total / size if size else math.inf, "total_capacity"),
        )

    def _is_doubtful(self, offer: Offer) -> bool:
        """Whether all of an order can fail to come, where no shortage may happen."""
        return self.must_be_sure and bool(offer.reject_std_dev or offer.late_std_dev)

    def _shares(self, offer: Offer) -> tuple[float, float]:
        """Of an order, what can be counted on when it is due, and one period later."""
        reject, late = mean_rates(self.problem, offer)
        if self._is_doubtful(offer):
            return 0.0, 0.0 if offer.reject_std_dev else 1.0 - reject
        return 1.0 - reject - late, late

    def causes(self, first: int, last: int) -> tuple[list[str], list[Fact]]:
        """Beside capacity, what limits the arrivals of these periods; and the facts, capacity included."""
        problem = self.problem
        causes: list[str] = []
        facts: list[Fact] = []
        for position in problem.product_offers[self.product]:
            offer = problem.offers[position]
            if offer.period <= last and problem.arrival_period(offer) + bool(offer.late_rate) >= first:
                for fact, cause in self._causes(position, last):
                    facts.append(fact)
                    causes += [cause] if cause else []
        if not facts:
            return ["no supplier offers it in time"], [Fact("prices", product=self.product)]
        return causes, facts

    def _causes(self, position: int, last: int) -> Iterator[tuple[Fact, str]]:
        problem, offer = self.problem, self.problem.offers[position]
        supplier = problem.suppliers[offer.supplier]
        if problem.arrival_period(offer) > last:
            periods = counted(offer.lead_time, "period")
            yield offer.fact("lead_time"), f"{supplier.name} has a lead time of {periods}"
        elif offer.locked is not None:
            yield offer.fact("locked"), f"an order with {supplier.name} is locked at {amount(offer.locked)}"
        elif position in self.bans:
            yield Fact("rule", rule=self.bans[position]), f"{supplier.name} may not be used"
        elif self._is_doubtful(offer):
            term = "reject_std_dev" if offer.reject_std_dev else "late_std_dev"
            yield offer.fact(term), f"the rates of {supplier.name} vary, so none of its units is certain"
        else:
            most, term = self._capacity(offer)
            if term == "total_capacity":
                yield Fact(term, offer.period, offer.supplier), f"{supplier.name} has a total capacity"
            else:
                yield offer.fact(term), ""
            if exceeds(offer.least_order, most):
                term = "minimum_order" if offer.minimum_order == offer.least_order else "prices"
                yield offer.fact(term), f"the minimum order of {supplier.name} is above its capacity"
            elif offer.pack_size and self.largest_order(position) < most:
                yield offer.fact("pack_size"), f"{supplier.name} sells packs of {amount(offer.pack_size)}"
            if offer.reject_rate:
                yield offer.fact("reject_rate"), "some units are rejected"
            if offer.late_rate and problem.arrival_period(offer) == last:
                yield offer.fact("late_rate"), "some units come late"
