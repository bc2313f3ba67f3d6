"""A problem with some of its inputs changed. Offers keep their positions, so that plans can be compared."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import astuple, dataclass, replace
from typing import Any, TypeVar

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
from xlsolver.problem.terms import (
    Delivery,
    Need,
    Offer,
    Problem,
    Product,
    Rule,
    RuleKind,
    Settings,
    Supplier,
    TruckType,
)
from xlsolver.problem.tiers import Tiers

Revise = Callable[[Any], Any]
_Terms = TypeVar("_Terms", Offer, Need, Supplier, Product, Delivery, TruckType, Settings, Rule)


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

    def covers(self, period: int | None, supplier: int | None = None, product: int | None = None) -> bool:
        return (
            self.supplier in (None, supplier)
            and self.product in (None, product)
            and (self.periods is None or period is None or period in self.periods)
        )


def changed(problem: Problem, changes: Iterable[Change]) -> Problem:
    """In the order given, so that a later change acts on the result of an earlier one."""
    for change in changes:
        problem = replace(problem, **_revised_parts(problem, change))
        if (
            change.field == "capacity"
            and change.owner is Offer
            and any(one.article for one in problem.offers)
        ):
            problem = replace(problem, **_revised_parts(problem, replace(change, field="joint_capacity")))
    return problem


def _revised_parts(problem: Problem, change: Change) -> dict[str, Any]:
    def revised(
        terms: _Terms, period: int | None = None, supplier: int | None = None, product: int | None = None
    ) -> _Terms:
        if not change.covers(period, supplier, product):
            return terms
        return replace(terms, **{change.field: change.revise(getattr(terms, change.field))})

    def delivery(terms: Delivery, period: int, supplier: int) -> Delivery:
        if change.owner is Delivery:
            return revised(terms, period, supplier)
        return replace(terms, trucks=tuple(revised(truck, period, supplier) for truck in terms.trucks))

    if change.owner is Problem:
        rooms = enumerate(problem.shared_capacity or [math.inf] * len(problem.periods))
        return {"shared_capacity": tuple(change.revise(one) if change.covers(t) else one for t, one in rooms)}
    if change.owner is Rule:
        return {"rules": tuple(revised(one) if one.kind is RuleKind.BUDGET else one for one in problem.rules)}
    if change.owner is Settings:
        return {"settings": revised(problem.settings)}
    if change.owner is Supplier:
        return {"suppliers": tuple(revised(one, supplier=i) for i, one in enumerate(problem.suppliers))}
    if change.owner is Product:
        return {"products": tuple(revised(one, product=i) for i, one in enumerate(problem.products))}
    if change.owner is Offer:
        return {
            "offers": tuple(revised(one, one.period, one.supplier, one.product) for one in problem.offers)
        }
    if change.owner is Need:
        return {"needs": _mapped(problem.needs, lambda need, t, i: revised(need, t, product=i))}
    return {"deliveries": _mapped(problem.deliveries, delivery)}


def _mapped(rows: tuple[tuple[_Terms, ...], ...], revise: Callable[[_Terms, int, int], _Terms]) -> tuple:
    return tuple(tuple(revise(one, t, i) for i, one in enumerate(row)) for t, row in enumerate(rows))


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
