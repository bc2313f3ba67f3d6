"""Every term record of one kind, such as all `Delivery`s, read or revised the same way."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Settings, Supplier, TruckType

Keys = tuple[int | None, int | None, int | None]
"""Period, supplier and product, where the record goes by them."""


@dataclass(frozen=True)
class _Room:
    """Stands for the owner `Problem`, whose one term by period is this."""

    shared_capacity: float


def revised(problem: Problem, owner: type, revise: Callable[[Any, Keys], Any]) -> Problem:
    if owner is Offer:
        offers = tuple(revise(one, (one.period, one.supplier, one.product)) for one in problem.offers)
        return replace(problem, offers=offers)
    if owner is Need:
        return replace(problem, needs=_mapped(problem.needs, lambda one, t, i: revise(one, (t, None, i))))
    if owner is Delivery:
        deliveries = _mapped(problem.deliveries, lambda one, t, i: revise(one, (t, i, None)))
        return replace(problem, deliveries=deliveries)
    if owner is TruckType:
        return revised(
            problem,
            Delivery,
            lambda one, keys: replace(one, trucks=tuple(revise(truck, keys) for truck in one.trucks)),
        )
    if owner is Supplier:
        suppliers = tuple(revise(one, (None, i, None)) for i, one in enumerate(problem.suppliers))
        return replace(problem, suppliers=suppliers)
    if owner is Product:
        products = tuple(revise(one, (None, None, i)) for i, one in enumerate(problem.products))
        return replace(problem, products=products)
    if owner is Settings:
        return replace(problem, settings=revise(problem.settings, (None, None, None)))
    rooms = enumerate(problem.shared_capacity or [math.inf] * len(problem.periods))
    shared = tuple(revise(_Room(room), (t, None, None)).shared_capacity for t, room in rooms)
    return replace(problem, shared_capacity=shared if min(shared) < math.inf else ())


def term_records(problem: Problem, owner: type) -> list[tuple[Any, Keys]]:
    found = []

    def note(record: Any, keys: Keys) -> Any:
        found.append((record, keys))
        return record

    revised(problem, owner, note)
    return found


def _mapped(rows: tuple[tuple[Any, ...], ...], revise: Callable[[Any, int, int], Any]) -> tuple:
    return tuple(tuple(revise(one, t, i) for i, one in enumerate(row)) for t, row in enumerate(rows))
