"""A problem with some of its inputs changed. Offers keep their positions, so that plans can be compared."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import astuple, dataclass, replace
from typing import Any

from xlsolver.problem.amounts import (
    Amount,
    Discrete,
    Lognormal,
    Trapezoid,
    discrete,
    lognormal,
    normal,
    trapezoid,
)
from xlsolver.problem.term_records import Keys, revised
from xlsolver.problem.terms import BUDGETS, Delivery, Need, Offer, Problem, Rule, Supplier
from xlsolver.problem.tiers import Tiers

Revise = Callable[[Any], Any]


@dataclass(frozen=True)
class Change:
    """Revises one field of one kind of terms, such as `Offer.capacity`. A key left as None means all.

    Of `Problem` itself only the shared capacity can change, and of `Rule` only the amount of a budget.
    """

    owner: type
    field: str
    revise: Revise
    periods: Collection[int] | None = None
    supplier: int | None = None
    product: int | None = None

    def applied(self, record: Any, keys: Keys) -> Any:
        period, supplier, product = keys
        if (
            self.supplier in (None, supplier)
            and self.product in (None, product)
            and (self.periods is None or period is None or period in self.periods)
        ):
            return replace(record, **{self.field: self.revise(getattr(record, self.field))})
        return record


def changed(problem: Problem, changes: Iterable[Change]) -> Problem:
    """In the order given, so that a later change acts on the result of an earlier one."""
    for change in changes:
        problem = _SPECIAL.get(change.field, _plainly)(problem, change)
    return problem


def _plainly(problem: Problem, change: Change) -> Problem:
    if change.owner is not Rule:
        return revised(problem, change.owner, change.applied)
    everywhere = None, None, None
    rules = (change.applied(rule, everywhere) if rule.kind in BUDGETS else rule for rule in problem.rules)
    return replace(problem, rules=tuple(rules))


def _capacity(problem: Problem, change: Change) -> Problem:
    """A supplier's articles share it."""
    if change.owner is Offer and any(offer.article for offer in problem.offers):
        problem = _plainly(problem, replace(change, field="joint_capacity"))
    return _plainly(problem, change)


def _holding_rate(problem: Problem, change: Change) -> Problem:
    problem = _plainly(problem, change)
    rate = problem.settings.holding_rate
    return revised(
        problem,
        Need,
        lambda need, _: (
            replace(need, holding=Tiers.flat(rate * need.held_value)) if need.held_value else need
        ),
    )


def _rebates(problem: Problem, change: Change) -> Problem:
    """Those on an order and on the plan alike. Values that earn none still earn none."""

    def revise(rebate: Tiers | None) -> Tiers | None:
        if rebate is None:
            return None
        return replace(
            rebate, rates=tuple(share and min(change.revise(share), 1.0) for share in rebate.rates)
        )

    for owner in (Delivery, Supplier):
        problem = _plainly(problem, replace(change, owner=owner, revise=revise))
    return problem


_SPECIAL = {"capacity": _capacity, "holding_rate": _holding_rate, "rebate": _rebates}


def scaled(value: Any, factor: float) -> Any:
    """Every tier's rate, every outcome of a demand, or a number. No limit and no alternative stay so."""
    if isinstance(value, Tiers):
        return replace(value, rates=tuple(rate * factor for rate in value.rates))
    if isinstance(value, Discrete | Trapezoid):
        return _moved(value, lambda outcome: outcome * factor)
    if isinstance(value, Amount):
        return _bell(value, value.mean * factor, value.std_dev * factor)
    # Rounded, so that 100 raised by 10% is 110 and not a hair above it.
    return value if value is None or math.isinf(value) else round(value * factor, 9)


def set_to(value: Any, new: Any) -> Any:
    """Tiers keep their break points, and with them any minimum order."""
    return replace(value, rates=(new,) * len(value.rates)) if isinstance(value, Tiers) else new


def with_std_dev(demand: Amount, std_dev: float) -> Amount:
    """The same shape around the same mean, with outcomes cut at 0. A certain demand becomes normal."""
    if isinstance(demand, Discrete | Trapezoid) and demand.std_dev:
        mean, stretch = demand.mean, std_dev / demand.std_dev
        return _moved(demand, lambda outcome: max(mean + (outcome - mean) * stretch, 0.0))
    return _bell(demand, demand.mean, std_dev)


def _bell(like: Amount, mean: float, std_dev: float) -> Amount:
    return (lognormal if isinstance(like, Lognormal) else normal)(mean, std_dev)


def _moved(demand: Discrete | Trapezoid, move: Callable[[float], float]) -> Amount:
    if isinstance(demand, Trapezoid):
        return trapezoid(*map(move, astuple(demand)))
    return discrete(zip((round(move(one), 9) for one in demand.outcomes), demand.probabilities, strict=True))
