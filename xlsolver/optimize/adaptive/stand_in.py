"""A certain problem whose best suppliers and delivery periods suit the uncertain one."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlsolver.optimize.adaptive.cover import Cover
from xlsolver.problem.amounts import certain
from xlsolver.problem.flows import at_mean_rates
from xlsolver.problem.terms import Need, Problem

_CLOSE_ENOUGH = 0.002
_SHORTAGE_MARKUP = 5.0
"""What running short costs where only a service level speaks against it, in unit prices."""


def stand_in(problem: Problem, covers: Mapping[int, Cover], cycles: Mapping[int, int]) -> Problem:
    """Each covered product buys a safety stock for orders that lie its cycle apart."""
    needs = {product: _needs(cover, cycles[product]) for product, cover in covers.items()}
    return replace(
        problem,
        products=tuple(
            replace(terms, service_level=0.0) if product in covers else terms
            for product, terms in enumerate(problem.products)
        ),
        offers=tuple(at_mean_rates(problem, one) if one.product in covers else one for one in problem.offers),
        needs=tuple(
            tuple(needs[product][period] if product in covers else need for product, need in enumerate(row))
            for period, row in enumerate(problem.needs)
        ),
        settings=replace(
            problem.settings, gap=max(problem.settings.gap, _CLOSE_ENOUGH), use_whole_time=False
        ),
    )


def _needs(cover: Cover, cycle: int) -> list[Need]:
    """The safety stock is added to demand, so that a plan may do without it at the alternative cost."""
    problem, periods = cover.problem, len(cover.needs)
    targets = []
    for end in range(1, periods + 1):
        arrival = max(end - cycle, 0)
        safety = cover.safety(max(arrival - cover.lead_time, 0), arrival, end)
        targets.append(max(safety - problem.least_stock(end - 1, cover.product), 0.0))
    bought = np.maximum.accumulate([cover.demand(0, t + 1) + target for t, target in enumerate(targets)])
    if cover.terms.whole_units:
        bought = np.ceil(bought.round(6))
    # A longer cycle takes more safety stock, which grows with the root of the time to cover.
    usual = cover.demand(0, periods) / periods
    dearer = 1.0 + min(float(np.mean(targets)) / (usual * (cycle + cover.lead_time)), 3.0) if usual else 1.0
    needs: list[Need] = []
    for need, demand, target in zip(cover.needs, np.diff(bought, prepend=0.0).tolist(), targets, strict=True):
        elsewhere, room = need.alternative_cost, need.warehouse_capacity
        if cover.terms.service_level:
            elsewhere = max(elsewhere or 0.0, _SHORTAGE_MARKUP * cover.worth)
        if math.isfinite(room):
            room = max(room - target, room / 2, problem.least_stock(len(needs), cover.product))
        holding = replace(need.holding, rates=tuple(rate * dearer for rate in need.holding.rates))
        needs.append(
            replace(
                need,
                demand=certain(demand),
                alternative_cost=elsewhere,
                holding=holding,
                warehouse_capacity=room,
            )
        )
    return needs
