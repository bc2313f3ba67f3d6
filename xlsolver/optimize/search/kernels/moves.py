"""Annealing: moves are made one after another, and each is kept or taken back."""

import math

from xlsolver.optimize.search.kernels.choosing import (
    MEND,
    Choice,
    broken_limit,
    choose,
    culprit,
    pick,
    shuffle,
)
from xlsolver.optimize.search.kernels.compiling import inner, kernel
from xlsolver.optimize.search.kernels.ledger import chance, holds, place, take_back
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    COST,
    PENALTY,
    Array,
    Desk,
    Ledger,
    Limits,
    Market,
)
from xlsolver.optimize.search.kernels.replanning import Brief, replan, take_out

_PRESSURES = (0.004, 0.015, 0.06, 0.3, 3.0, 100.0)
_MORE_TURNS = 6
"""For mending what a move has broken."""


@kernel
def lay_out(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    orders: Array,
    is_open: Array,
    bands: float,
    replans: bool,
) -> None:
    """Starts from these orders. If it `replans`, every product then chooses among the open deliveries."""
    score = ledger.score[0]
    score.move += 1
    for index in range(len(market.offers)):
        if orders[index]:
            place(market, limits, ledger, market.offers[index], orders[index])
            score.entries = 0
    for index in range(len(market.deliveries)):
        ledger.marks[index].open = score.move * is_open[index]
    brief = Brief(0, market.periods - 1 if replans else -1, bands, 0.0, False, -1, -1, -1, 0.0)
    for number in range(len(market.products)):
        replan(market, limits, ledger, desk, number, brief)
        score.entries = 0


@kernel
def anneal(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    kinds: Array,
    appeal: Array,
    best: Array,
    bands: float,
    setback: float,
    effort: int,
) -> None:
    """Makes moves for about this effort. `best` gets the best plan met, unless the ledger is at it."""
    amounts, score, tally = ledger.amounts, ledger.score[0], desk.tally[0]
    until = tally.effort + effort
    while tally.effort < until:
        kind, began = 0, tally.effort
        for other in range(len(kinds)):
            if kinds[other].effort * kinds[kind].share < kinds[kind].effort * kinds[other].share:
                kind = other
        mends = amounts[BROKEN] > 0 and chance(ledger) < 0.8
        score.move, score.entries = score.move + 1, 0
        allowed = amounts[COST] + amounts[PENALTY] - setback * math.log(1.0 - chance(ledger))
        choice = choose(market, limits, ledger, appeal, MEND if mends else kind)
        pressure = _PRESSURES[pick(ledger, 3 if mends else 0, len(_PRESSURES))]
        may_break = amounts[BROKEN] - (mends and chance(ledger) < 0.2)
        _make(market, limits, ledger, desk, choice, bands, pressure, allowed, may_break)
        tally.effort += 50
        kinds[kind].effort += 0 if mends else tally.effort - began

        merit = amounts[COST] + amounts[PENALTY]
        if merit > allowed + 1e-7 or 2 * score.entries > len(ledger.journal):
            take_back(ledger, amounts)
        elif merit < score.best + 1e-7:
            score.best, score.is_at_best = merit, True
        elif score.is_at_best:
            score.is_at_best = False
            for slot in range(len(amounts)):
                best[slot] = amounts[slot]
            take_back(ledger, best)


@inner
def _make(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    choice: Choice,
    bands: float,
    pressure: float,
    allowed: float,
    may_break: float,
) -> None:
    """Replans the picked products, then others, with rising pressure, while too many limits are broken."""
    amounts, picks, count = ledger.amounts, ledger.picks, choice.picked
    first, last = 0, market.periods - 1
    shuffle(ledger, count)
    if choice.period >= 0 and count:
        reach = ledger.habits[picks[0]].reach
        first, last = choice.period - pick(ledger, 1, reach + 2), choice.period + pick(ledger, 1, reach + 2)
    bands *= 2 ** (2 * chance(ledger) - 1)
    broken = -1
    for number in picks[: count if choice.by_prices < count else 0]:
        take_out(market, limits, ledger, market.products[number], first, last)

    # Where all went by prices, each has a second turn to fit the trucks and thresholds.
    turns = 2 * count if (market.has_steps or choice.favour != 0) and choice.by_prices == count else count
    for turn in range(turns + count + _MORE_TURNS):
        is_hopeless = amounts[COST] + amounts[PENALTY] * (not amounts[BROKEN]) > allowed + market.step_cost
        if (turn >= count and is_hopeless) or 2 * ledger.score[0].entries > len(ledger.journal):
            return
        if turn < turns:
            number = picks[turn % count]
        elif amounts[BROKEN] <= may_break:
            return
        else:
            if broken < 0 or holds(limits, ledger, broken):
                broken, pressure = broken_limit(limits, ledger, True), min(pressure, 0.1)
            if broken < 0 or limits.limits[broken].products == limits.limits[broken].products_end:
                return
            limit = limits.limits[broken]
            number = culprit(market, limits, ledger, broken)
            pressure = min(pressure * (1.0 + 6.0 / min(limit.products_end - limit.products, 3)), 1000.0)
        brief = Brief(
            first,
            last,
            bands,
            0.0 if turn < choice.by_prices else pressure,
            choice.may_open,
            choice.barred if turn == 0 else -1,
            choice.forced if turn == 0 else -1,
            choice.favoured,
            choice.favour,
        )
        replan(market, limits, ledger, desk, number, brief)
