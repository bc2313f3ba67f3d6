"""The cut across all its lines at which a bidder outside the award would get in."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.changes import scaled
from xlsolver.analysis.tenders.moves import Move
from xlsolver.analysis.tenders.trials import Award, Trial, Trials
from xlsolver.optimize import shortfalls
from xlsolver.optimize.solution import Control
from xlsolver.problem.costs import order_rates
from xlsolver.problem.measures import Measure
from xlsolver.problem.terms import Problem

Moves = Sequence[Mapping[int, Move]]

_MOST_OFFERS_SOLVED, _MOST_SOLVES = 5_000, 4
_DEEP_CUT = 0.25
"""The factor at which a solver looks for a way in, where no simple one was found."""
_CUTS_TRIED, _GROWTH = (0.02, 0.1), 1.5
_MOST_REPLACED = 4
"""Of the winners with the fewest lines."""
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
    possible = [{i: move for i, move in line.items() if move.keeps_own_terms} for line in moves]
    leaving = [_handing_on(award, possible, winner) for winner in np.flatnonzero(has_order).tolist()]
    found = [
        min(
            (_best(award, supplier, ways) for ways in _ways_in(problem, supplier, possible, leaving)),
            key=_depth,
        )
        for supplier, offers in enumerate(problem.supplier_offers)
        if offers and not has_order[supplier]
    ]
    if len(problem.offers) > _MOST_OFFERS_SOLVED or award.plan.levels:
        return found
    quiet = replace(control, report=lambda _: None)
    return [
        _solved(award, one, quiet.within(control.remaining / (len(found) - i))) for i, one in enumerate(found)
    ]


def _depth(entry: Entry) -> float:
    return math.inf if entry.cut is None else entry.cut


def _handing_on(award: Award, moves: Moves, leaving: int) -> dict[int, Move | None]:
    """For each of a winner's lines, the cheapest move to another winner."""
    has_order = award.volumes[Measure.CONTRACT].is_ordered
    offered = award.problem.offers

    def relieves(move: Move) -> bool:
        given_up = (offered[i].supplier for i, units in move.trial.orders.items() if not units)
        return bool(has_order[move.supplier]) and leaving in given_up

    lines = np.flatnonzero(award.volumes[Measure.SOURCED].is_ordered[leaving]).tolist()
    return {
        i: min(filter(relieves, moves[i].values()), key=lambda move: move.own_cost, default=None)
        for i in lines
    }


def _ways_in(
    problem: Problem, supplier: int, moves: Moves, leaving: Sequence[Mapping[int, Move | None]]
) -> Iterator[list[list[Move]]]:
    """In sets that change much the same orders, and so are priced together."""
    own, spend = (
        {i: line[supplier] for i, line in enumerate(moves) if supplier in line},
        order_rates(problem).spend,
    )
    worth = {i: move.price * move.units * float(spend[move.offer]) or 1.0 for i, move in own.items()}
    ranked = sorted(own.values(), key=lambda move: move.own_cost / worth[move.product])
    # Its best line, its best two, and so on.
    counts = {
        min(round(_GROWTH**power), len(own))
        for power in range(math.ceil(math.log(len(own) or 1, _GROWTH)) + 1)
    }
    yield [ranked[:count] for count in sorted(counts)]
    if any(rule.group for rule in problem.rules):
        yield [[own[i] for i in lines if i in own] for lines in problem.groups.values()]
    # In the place of one winner, whose lines go to whoever is then cheapest.
    costs = [{i: move.own_cost - cut * worth[i] for i, move in own.items()} for cut in _CUTS_TRIED]
    gaining = [{i: own[i] for i, cost in at_cut.items() if cost < 0} for at_cut in costs]
    ways = [
        [
            *(
                gains
                | {
                    i: heir if heir and heir.own_cost < at_cut.get(i, math.inf) else own[i]
                    for i, heir in heirs.items()
                }
            ).values()
        ]
        for heirs in sorted(leaving, key=len)[:_MOST_REPLACED]
        if all(heir or i in own for i, heir in heirs.items())
        for at_cut, gains in zip(costs, gaining, strict=True)
    ]
    yield ways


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
        solution = shortfalls.solve(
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
