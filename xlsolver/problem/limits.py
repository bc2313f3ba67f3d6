"""The terms and rules that span many decisions, each stated once as a weighted sum with a ceiling.

The pricing checks these sums, the formulation turns them into rows, and the search steers by them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from xlsolver.problem import wording
from xlsolver.problem.flows import mean_demand
from xlsolver.problem.measures import (
    SIGNED_AHEAD,
    Index,
    Key,
    Limit,
    Measure,
    Measures,
    RowSums,
    Weights,
    ever,
    listed,
)
from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.rules import banned_offers, rule_limits
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import amount, money, percent

__all__ = ["Key", "Limit", "Measure", "Weights", "banned_offers", "emission_weights", "limits"]


@once_per_problem
def limits(problem: Problem) -> Sequence[Limit]:
    found = [limit for stated_by in _TERMS for limit in stated_by(problem)]
    for position, rule in enumerate(problem.rules):
        found += rule_limits(problem, rule, position)
    return found


@once_per_problem
def counted_by(problem: Problem) -> dict[Measure, dict[Key, list[tuple[int, float]]]]:
    """The limits turned inside out: for each thing measured, the limits that count it and its weight."""
    found: dict[Measure, dict[Key, list[tuple[int, float]]]] = {one: defaultdict(list) for one in Measure}
    for position, limit in enumerate(limits(problem)):
        for measure, keys in limit.weights.items():
            for key, weight in keys.items():
                found[measure][key].append((position, weight))
    return {measure: dict(keys) for measure, keys in found.items()}


class Tally:
    """The limits that count any of some keys, and what those keys add to their sums.

    With `by_draw`, a supplier counts against "at most" even in a future in which it gets no order.
    """

    def __init__(self, problem: Problem, keys: dict[Measure, Index], by_draw: bool = False) -> None:
        entries, rows = defaultdict(list), dict[int, int]()
        for measure, index in keys.items():
            counted, is_signed = counted_by(problem)[measure], by_draw and measure in SIGNED_AHEAD
            for place, key in enumerate(listed(index) if counted else ()):
                for limit, weight in counted.get(key, ()):
                    entries[measure, is_signed and weight > 0].append(
                        (rows.setdefault(limit, len(rows)), place, weight)
                    )
        self.keys, self.limits = keys, list(rows)
        self._parts = {}
        for (measure, is_ever), found in entries.items():
            targets, places, weights = map(np.array, zip(*found, strict=True))
            self._parts[measure, is_ever] = RowSums(
                targets, places, weights, len(rows), len(keys[measure][0])
            )

    def sums(self, measures: Measures) -> Floats:
        """By limit, and by the measures' further axes."""
        parts = (
            add_up(ever(measures[measure]) if is_ever else measures[measure])
            for (measure, is_ever), add_up in self._parts.items()
        )
        return sum(parts, np.zeros((len(self.limits), *[1] * (next(iter(measures.values())).ndim - 1))))


def _minimum_order_values(problem: Problem) -> Iterator[Limit]:
    for (period, supplier), positions in problem.delivery_offers.items():
        if not (least := problem.deliveries[period][supplier].minimum_order_value):
            continue
        name, when = problem.suppliers[supplier].name, wording.when(problem, period)
        yield Limit(
            f"minimum_order_value_{period + 1}_{name}",
            {Measure.SPEND: dict.fromkeys(positions, -1.0), Measure.ORDERING: {(period, supplier): least}},
            0.0,
            f"an order with {name} in {when} must be worth at least {money(least)}",
            lambda excess: f"it is {money(excess)} short",
            (Fact("minimum_order_value", period, supplier),),
        )


def _joint_capacities(problem: Problem) -> Iterator[Limit]:
    offers = (problem.offers[i] for i in np.flatnonzero(np.isfinite(offer_table(problem)["joint_capacity"])))
    shared = ((offer.period, offer.supplier, offer.product) for offer in offers)
    for period, supplier, product in dict.fromkeys(shared):
        positions = problem.offers_at[period, supplier, product]
        most = problem.offers[positions[0]].joint_capacity
        if sum(problem.offers[i].capacity for i in positions) > most:
            who, what = problem.suppliers[supplier].name, problem.products[product].name
            yield Limit(
                f"joint_capacity_{period + 1}_{who}_{what}",
                {Measure.UNITS: dict.fromkeys(positions, 1.0)},
                most,
                f"all articles of {what} from {who} in {wording.when(problem, period)} may come to"
                f" {amount(most)}",
                lambda excess: f"the orders are {amount(excess)} more",
                (Fact("joint_capacity", period, supplier, product),),
                product,
            )


def _total_capacities(problem: Problem) -> Iterator[Limit]:
    for (period, supplier), positions in problem.delivery_offers.items():
        if math.isfinite(most := problem.deliveries[period][supplier].total_capacity):
            name, when = problem.suppliers[supplier].name, wording.when(problem, period)
            yield Limit(
                f"total_capacity_{period + 1}_{name}",
                {Measure.UNITS: {i: problem.products[problem.offers[i].product].size for i in positions}},
                most,
                f"the total capacity of {name} in {when} is {amount(most)}",
                lambda excess: f"the orders take {amount(excess)} more",
                (Fact("total_capacity", period, supplier),),
            )


def _shared_warehouse(problem: Problem) -> Iterator[Limit]:
    for period, room in enumerate(problem.shared_capacity):
        if math.isfinite(room):
            yield Limit(
                f"shared_warehouse_{period + 1}",
                {Measure.STOCK: {(period, i): product.size for i, product in enumerate(problem.products)}},
                room,
                f"all stock must fit in a room of {amount(room)} in {wording.when(problem, period)}",
                lambda excess: f"it takes {amount(excess)} more",
                (Fact("shared_capacity", period),),
            )


def _service_levels(problem: Problem) -> Iterator[Limit]:
    periods = range(len(problem.periods))
    for position, product in enumerate(problem.products):
        if product.service_level:
            demand = sum(mean_demand(problem, period, position) for period in periods)
            short: Weights = {Measure.ALTERNATIVE: {(period, position): 1.0 for period in periods}}
            if product.backorder_cost is not None:
                short[Measure.WAITING] = short[Measure.ALTERNATIVE]
            yield Limit(
                f"service_level_{product.name}",
                short,
                (1.0 - product.service_level) * demand,
                f"{percent(product.service_level)} of the demand for {product.name} must be met from orders"
                " and stock",
                lambda excess: f"that is missed by {amount(excess)} units",
                (Fact("service_level", product=position),),
                position,
            )


def emission_weights(problem: Problem) -> Weights:
    return {
        Measure.UNITS: {i: one.unit_emissions for i, one in enumerate(problem.offers) if one.unit_emissions},
        Measure.STOCK: {
            (period, product): need.storage_emissions
            for period, needs in enumerate(problem.needs)
            for product, need in enumerate(needs)
            if need.storage_emissions
        },
        Measure.TRUCK_EMISSIONS: {
            (period, supplier): 1.0
            for period in range(len(problem.periods))
            for supplier in range(len(problem.suppliers))
        },
    }


def _emission_cap(problem: Problem) -> Iterator[Limit]:
    cap = problem.settings.emission_cap
    if math.isfinite(cap):
        yield Limit(
            "emission_cap",
            emission_weights(problem),
            cap,
            f"emissions may be at most {amount(cap)}",
            lambda excess: f"they are {amount(excess)} over",
            (Fact("emission_cap"),),
        )


_TERMS = (
    _minimum_order_values,
    _shared_warehouse,
    _service_levels,
    _joint_capacities,
    _total_capacities,
    _emission_cap,
)
