"""The cut across all its lines at which a bidder outside the award would get in."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.changes import scaled
from xlsolver.analysis.tenders.moves import Move
from xlsolver.analysis.tenders.trials import Award, Trial, Trials
from xlsolver.optimize.adaptive import planning
from xlsolver.optimize.solution import Control
from xlsolver.problem.costs import order_rates
from xlsolver.problem.measures import Measure
from xlsolver.problem.terms import Problem

Moves = Sequence[Mapping[int, Move]]

_MOST_OFFERS_SOLVED, _MOST_SOLVES = 5_000, 4
_DEEP_CUT = 0.25
"""The factor at which a solver looks for a way in, where no simple one was found."""
_FACTORS_TRIED = (1.0, 0.9, 0.75)
_HALF_A_CENT = 0.005


class Entry(NamedTuple):
    supplier: int
    cut: float | None
    """A share of its prices. None where no way in was found."""
    lines: int = 0
    """How many it would then get."""
    is_least: bool = False
    """No smaller cut would do, but for the solver's gap. Otherwise one might."""


def entries(award: Award, moves: Moves, control: Control) -> list[Entry]:
    """Simple ways in are priced first. A solver then looks for better ones, while there is time."""
    problem, has_order = award.problem, award.volumes[Measure.CONTRACT].is_ordered
    outside = [i for i, offers in enumerate(problem.supplier_offers) if offers and not has_order[i]]
    winners = np.flatnonzero(has_order).tolist()
    found = [
        _best(award, supplier, list(_ways_in(problem, award, moves, supplier, winners)))
        for supplier in outside
    ]
    if len(problem.offers) > _MOST_OFFERS_SOLVED or award.plan.levels:
        return found
    quiet = replace(control, report=lambda _: None)
    return [
        _solved(award, one, quiet.within(control.remaining / (len(found) - i))) for i, one in enumerate(found)
    ]


def _ways_in(
    problem: Problem, award: Award, moves: Moves, supplier: int, winners: list[int]
) -> Iterator[list[Move]]:
    own = [line[supplier] for line in moves if supplier in line and line[supplier].keeps_own_terms]
    spend = order_rates(problem).spend

    def cost_at(move: Move, factor: float) -> float:
        cut = (1.0 - factor) * (move.supplier == supplier)
        return move.own_cost - cut * move.price * move.units * spend[move.offer]

    own.sort(key=lambda move: move.own_cost / (move.price * move.units or 1.0))
    # Its best line, its best two, and so on.
    counts = {
        min(round(1.4**power), len(own)) for power in range(math.ceil(math.log(len(own) or 1, 1.4)) + 1)
    }
    yield from (own[:count] for count in sorted(counts))
    for group in range(len(problem.groups)):
        yield [move for move in own if problem.group_of[move.product] == group]
    # In the place of one winner, whose lines go to whoever is then cheapest.
    for leaving in winners:
        lines = np.flatnonzero(award.volumes[Measure.SOURCED].is_ordered[leaving]).tolist()
        heirs = [supplier, *(one for one in winners if one != leaving)]
        options = [
            [line[i] for i in heirs if i in line and line[i].keeps_own_terms]
            for line in (moves[i] for i in lines)
        ]
        for factor in _FACTORS_TRIED if all(options) else ():
            chosen = {move.product: move for move in own if cost_at(move, factor) < 0}
            taken = (min(line, key=lambda move: cost_at(move, factor)) for line in options)
            yield list((chosen | {move.product: move for move in taken}).values())


def _best(award: Award, supplier: int, ways: list[list[Move]]) -> Entry:
    trials = [
        Trial(
            supplier,
            {position: units for move in way for position, units in move.trial.orders.items()},
            sum(move.trial.flow_cost for move in way),
        )
        for way in ways
        if any(move.supplier == supplier for move in way)
    ]
    return _entry(award, trials, _together(award, trials)) if trials else Entry(supplier, None)


def _together(award: Award, trials: Sequence[Trial]) -> Trials:
    return Trials(award, sorted(set().union(*(trial.orders for trial in trials))), trials)


def _entry(award: Award, trials: Sequence[Trial], priced: Trials) -> Entry:
    factors, supplier = priced.break_even(), trials[0].supplier
    if np.isnan(factors).all():
        return Entry(supplier, None)
    best = int(np.nanargmax(factors))
    offers = (award.problem.offers[i] for i, units in trials[best].orders.items() if units)
    lines = {offer.product for offer in offers if offer.supplier == supplier}
    return Entry(supplier, max(1.0 - float(factors[best]), 0.0), len(lines))


def _solved(award: Award, entry: Entry, control: Control) -> Entry:
    """Dinkelbach's method: solve at the cut, and take the smaller one at which that award breaks even."""
    problem, supplier = award.problem, entry.supplier
    for _ in range(_MOST_SOLVES):
        if not control.remaining or entry.cut == 0.0:
            break
        factor = _DEEP_CUT if entry.cut is None else 1.0 - entry.cut
        offers = (
            replace(one, prices=scaled(one.prices, factor)) if one.supplier == supplier else one
            for one in problem.offers
        )
        solution = planning.solve(
            replace(problem, offers=tuple(offers)), control.within(control.remaining / 2), [award.plan]
        )
        if solution.plan is None or solution.cost is None:
            break
        orders, extra = solution.plan.orders, solution.cost - award.price.total
        if extra < -_HALF_A_CENT and orders[problem.supplier_offers[supplier]].any():
            trial = Trial(
                supplier, {i: float(orders[i]) for i in np.flatnonzero(orders != award.plan.orders).tolist()}
            )
            of_orders = _together(award, [trial]).at(np.zeros(1, int), np.array([factor])).extra[0]
            trials = [trial._replace(flow_cost=extra - of_orders)]
            better = _entry(award, trials, _together(award, trials))
            if better.cut is not None and better.cut < 1.0 - factor - 1e-6:
                entry = better
                continue
        return entry._replace(is_least=solution.status == "optimal" and entry.cut is not None)
    return entry
