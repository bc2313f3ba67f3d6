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
from xlsolver.optimize.search.kernels.incremental import chance, holds, place, take_back
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    COST,
    PENALTY,
    Array,
    IncrementalPlan,
    Limits,
    PackedProblem,
    Scratch,
)
from xlsolver.optimize.search.kernels.replanning import ReplanOptions, replan, take_out

_PRESSURES = (0.004, 0.015, 0.06, 0.3, 3.0, 100.0)
_IDLE_WORK = 10_000
_MORE_TURNS = 6
"""For mending what a move has broken."""


@kernel
def lay_out(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    orders: Array,
    is_open: Array,
    bands: float,
    replans: bool,
) -> None:
    """Starts from these orders. If it `replans`, every product then chooses among the open bundles."""
    score = plan.score[0]
    score.move += 1
    for index in range(len(packed.offers)):
        if orders[index]:
            place(packed, limits, plan, packed.offers[index], orders[index])
            score.entries = 0
    for index in range(len(packed.bundles)):
        plan.marks[index].open = score.move * is_open[index]
    options = ReplanOptions(0, packed.periods - 1 if replans else -1, bands, 0.0, False, -1, -1, -1, 0.0)
    for number in range(len(packed.products)):
        replan(packed, limits, plan, scratch, number, options)
        score.entries = 0


@kernel
def anneal(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    kinds: Array,
    appeal: Array,
    best: Array,
    bands: float,
    first_temperature: float,
    last_temperature: float,
    work: int,
) -> None:
    """Makes moves for about this much work. `best` gets the best plan met, unless the plan is at it."""
    amounts, score, counters = plan.amounts, plan.score[0], scratch.counters[0]
    while counters.work < work:
        temperature = first_temperature + (last_temperature - first_temperature) * counters.work / work
        kind, began = 0, counters.work
        for other in range(len(kinds)):
            is_behind = kinds[other].work * kinds[kind].share < kinds[kind].work * kinds[other].share
            if is_behind or not kinds[kind].share:
                kind = other
        mends = amounts[BROKEN] > 0 and chance(plan) < 0.8
        score.move, score.entries = score.move + 1, 0
        allowed = amounts[COST] + amounts[PENALTY] - temperature * math.log(1.0 - chance(plan))
        choice = choose(packed, limits, plan, appeal, MEND if mends else kind)
        pressure = _PRESSURES[pick(plan, 3 if mends else 0, len(_PRESSURES))]
        may_break = amounts[BROKEN] - (mends and chance(plan) < 0.2)
        _make(packed, limits, plan, scratch, choice, bands, pressure, allowed, may_break)
        counters.work, score.work = counters.work + 50 + score.work // 2, 0
        # A kind that finds nothing to do, such as opening where all is open, gives up its share.
        kinds[kind].work += 0 if mends else counters.work - began + _IDLE_WORK * (not choice.picked)

        objective = amounts[COST] + amounts[PENALTY]
        if objective > allowed + 1e-7 or 2 * score.entries > len(plan.journal):
            take_back(plan, amounts)
        elif objective < score.best + 1e-7:
            score.best, score.is_at_best = objective, True
        elif score.is_at_best:
            score.is_at_best = False
            for slot in range(len(amounts)):
                best[slot] = amounts[slot]
            take_back(plan, best)
            counters.work += len(amounts) // 16


@inner
def _make(
    packed: PackedProblem,
    limits: Limits,
    plan: IncrementalPlan,
    scratch: Scratch,
    choice: Choice,
    bands: float,
    pressure: float,
    allowed: float,
    may_break: float,
) -> None:
    """Replans the picked products, then others, with rising pressure, while too many limits are broken."""
    amounts, picks, count = plan.amounts, plan.picks, choice.picked
    first, last = 0, packed.periods - 1
    shuffle(plan, count)
    if choice.period >= 0 and count:
        reach = plan.warm_starts[picks[0]].reach
        first, last = choice.period - pick(plan, 1, reach + 2), choice.period + pick(plan, 1, reach + 2)
    bands *= 2 ** (2 * chance(plan) - 1)
    broken = -1
    for number in picks[: count if choice.by_prices < count else 0]:
        take_out(packed, limits, plan, packed.products[number], first, last)

    # Where all went by prices, each has a second turn to fit the trucks and thresholds.
    turns = 2 * count if (packed.has_steps or choice.favour != 0) and choice.by_prices == count else count
    for turn in range(turns + count + _MORE_TURNS):
        is_hopeless = amounts[COST] + amounts[PENALTY] * (not amounts[BROKEN]) > allowed + packed.step_cost
        if (turn >= count and is_hopeless) or 2 * plan.score[0].entries > len(plan.journal):
            return
        if turn < turns:
            number = picks[turn % count]
        elif amounts[BROKEN] <= may_break:
            return
        else:
            if broken < 0 or holds(limits, plan, broken):
                broken, pressure = broken_limit(limits, plan, True), min(pressure, 0.1)
            if broken < 0 or limits.limits[broken].products == limits.limits[broken].products_end:
                return
            limit = limits.limits[broken]
            number = culprit(packed, limits, plan, broken)
            pressure = min(pressure * (1.0 + 6.0 / min(limit.products_end - limit.products, 3)), 1000.0)
        options = ReplanOptions(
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
        replan(packed, limits, plan, scratch, number, options)
