"""The most that suppliers can deliver of a product, and why it is not more."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.optimize.conflicts.phrases import counted
from xlsolver.problem import rules
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.tiers import JUST_ABOVE, TOLERANCE, Floats
from xlsolver.problem.wording import amount


class _Most(NamedTuple):
    orders: Floats
    """By offer position, like `is_doubtful`."""
    is_doubtful: NDArray[np.bool_]
    """Whether all of an order can fail to come, where no shortage may happen."""
    arrivals: Floats
    """By product and period."""


@once_per_problem
def _most(problem: Problem) -> _Most:
    table, periods = offer_table(problem), len(problem.periods)
    (step, smallest), orders = table.steps, table.most_order.copy()
    in_steps = (step > 0) & np.isfinite(step) & np.isfinite(orders)
    orders[in_steps] = np.floor(orders[in_steps] / step[in_steps] + TOLERANCE) * step[in_steps]
    orders[np.isfinite(smallest) & (smallest > orders + JUST_ABOVE)] = 0.0
    orders[list(rules.bans(problem))] = 0.0
    orders[table.is_locked] = table["locked"][table.is_locked]

    reject, late = table.rates
    shares = np.array([1.0 - reject - late, late])
    is_doubtful = table.of_product(
        lambda i: problem.uses_recourse(i) and not problem.products[i].service_level
    )
    if is_doubtful.any():
        is_doubtful &= (table["reject_std_dev"] > 0) | (table["late_std_dev"] > 0)
        sure = np.array([np.zeros_like(late), (1.0 - reject) * (table["reject_std_dev"] == 0)])
        shares = np.where(is_doubtful, sure, shares)
    arrivals = np.zeros((len(problem.products), periods + 1))
    for delay, share in enumerate(shares):
        some = share > 0
        cells = table.product[some], np.minimum(table.arrival[some] + delay, periods)
        np.add.at(arrivals, cells, share[some] * orders[some])
    return _Most(orders, is_doubtful, arrivals[:, :periods])


class Supply:
    """The most that can arrive of one product, and the inputs that hold it down."""

    def __init__(self, problem: Problem, product: int, bans: dict[int, int]) -> None:
        self.problem, self.product, self.bans = problem, product, bans
        self.arrivals: list[float] = _most(problem).arrivals[product].tolist()

    def largest_order(self, position: int) -> float:
        return float(_most(self.problem).orders[position])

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
        elif _most(problem).is_doubtful[position]:
            term = "reject_std_dev" if offer.reject_std_dev else "late_std_dev"
            yield offer.fact(term), f"the rates of {supplier.name} vary, so none of its units is certain"
        else:
            most = offer_table(problem).most_order[position]
            if most < offer.most_order:
                yield (
                    Fact("total_capacity", offer.period, offer.supplier),
                    f"{supplier.name} has a total capacity",
                )
            else:
                yield offer.fact("capacity" if most == offer.capacity else "joint_capacity"), ""
            if exceeds(offer.least_order, most):
                term = "minimum_order" if offer.minimum_order == offer.least_order else "prices"
                yield offer.fact(term), f"the minimum order of {supplier.name} is above its capacity"
            elif offer.pack_size and self.largest_order(position) < most:
                yield offer.fact("pack_size"), f"{supplier.name} sells packs of {amount(offer.pack_size)}"
            if offer.reject_rate:
                yield offer.fact("reject_rate"), "some units are rejected"
            if offer.late_rate and problem.arrival_period(offer) == last:
                yield offer.fact("late_rate"), "some units come late"
