"""From the demand for what is made to the need for what is bought, through any depth."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.changes import scaled
from xlsolver.problem.amounts import Amount, Discrete, certain, discrete, normal_or_lognormal
from xlsolver.problem.need_table import fresh
from xlsolver.problem.task import Source
from xlsolver.problem.terms import Problem
from xlsolver.problem.tiers import Floats


class Line(NamedTuple):
    """By the products' positions."""

    parent: int
    component: int
    quantity: float
    """For one of the parent, scrap included."""


class Exploded(NamedTuple):
    problem: Problem
    sources: tuple[Source, ...]
    shared: tuple[int, ...]
    """The uncertain parents whose demand reaches several bought products."""


def circle_in(lines: Iterable[Line]) -> list[int]:
    """Products of which each contains the next, the first of them again at the end. Empty if none do."""
    try:
        _parents_first(lines)
    except CycleError as error:
        return error.args[1]
    return []


def parts_of(parents: Iterable[int], lines: Sequence[Line]) -> set[int]:
    """All that goes into any of these, at any depth."""
    reached, parts, by_parent = set(parents), set[int](), _by_parent(lines)
    for product in _parents_first(lines):
        if product in reached or product in parts:
            parts.update(line.component for line in by_parent[product])
    return parts


def explode(problem: Problem, lines: Sequence[Line], parents: Collection[int]) -> Exploded:
    """What is made of a parent joins its arrivals, so that its stock runs down, and rolls, like any other."""
    by_parent, needs = _by_parent(lines), [list(row) for row in problem.needs]
    taken: dict[int, list[Source]] = defaultdict(list)
    # By product, and then by the product whose own demand is uncertain: how many go into one of that.
    exposure: dict[int, dict[int, Floats]] = defaultdict(dict)
    sources: list[Source] = []
    reach: dict[int, int] = defaultdict(int)
    for product in _parents_first(lines, parents):
        own = [row[product].demand for row in needs]
        if any(means := tuple(one.mean for one in own)):
            taken[product].insert(0, Source(product, None, None, means))
        if any(one.std_dev for one in own):
            exposure[product][product] = np.ones(len(own))
        gross = [_tidy(math.fsum(one)) for one in zip(means, *_from_parents(taken[product]), strict=True)]
        sources += taken[product]
        if product not in parents:
            if _from_parents(taken[product]):
                for period, row in enumerate(needs):
                    demand = _demand(gross[period], exposure[product], problem, period)
                    row[product] = replace(row[product], demand=demand)
            for origin in exposure[product]:
                reach[origin] += 1
            continue
        made = _made(problem, product, gross)
        if made != gross:
            change = tuple(_tidy(one - need) for one, need in zip(made, gross, strict=True))
            sources.append(Source(product, product, None, change))
        for row, need, one in zip(needs, gross, made, strict=True):
            row[product] = replace(row[product], demand=certain(need), on_order=row[product].on_order + one)
        # While its stock lasts, more demand for a parent changes no need.
        passed = {origin: each * (np.array(made) > 0) for origin, each in exposure[product].items()}
        for _, component, quantity in by_parent[product] if any(made) else ():
            used = tuple(_tidy(one * quantity) for one in made)
            taken[component].append(Source(component, product, quantity, used))
            for origin, each in passed.items():
                exposure[component][origin] = exposure[component].get(origin, 0) + each * quantity
    shared = tuple(sorted(origin for origin, count in reach.items() if count > 1))
    return Exploded(replace(problem, needs=tuple(map(tuple, needs))), tuple(sources), shared)


def _by_parent(lines: Iterable[Line]) -> dict[int, list[Line]]:
    by_parent = defaultdict(list)
    for line in lines:
        by_parent[line.parent].append(line)
    return by_parent


def _parents_first(lines: Iterable[Line], others: Iterable[int] = ()) -> list[int]:
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(sorted(others), ()))
    for parent, component, _ in lines:
        order.add(component, parent)
    return list(order.static_order())


def _from_parents(sources: Iterable[Source]) -> list[Sequence[float]]:
    return [source.quantities for source in sources if source.parent is not None]


def _made(problem: Problem, product: int, gross: Sequence[float]) -> list[float]:
    """In each period, the least that meets its demand and leaves its safety stock."""
    terms, made = problem.products[product], []
    stock, arrivals = terms.opening_balance, np.array([row[product].on_order for row in problem.needs], float)
    for period, demand in enumerate(gross):
        kept = problem.needs[period][product].safety_stock
        kept = max(kept, terms.closing_stock) if period == len(gross) - 1 else kept
        left = stock + arrivals[period] - demand
        stock = min(left, float(fresh(problem, period, product, arrivals)))
        made.append(_tidy(max(kept - stock, 0.0)))
        arrivals[period] += made[-1]
        stock += made[-1]
    return made


def _demand(mean: float, exposure: dict[int, Floats], problem: Problem, period: int) -> Amount:
    """Different parents vary independently. One alone lends its shape."""
    row = problem.needs[period]
    parts = [(row[origin].demand, float(each[period])) for origin, each in exposure.items()]
    parts = [(demand, each) for demand, each in parts if each and demand.std_dev]
    if len(parts) == 1:
        alone = scaled(*parts[0])
        if math.isclose(alone.mean, mean):
            return alone
        if isinstance(alone, Discrete) and mean > alone.mean:
            outcomes = (_tidy(one + mean - alone.mean) for one in alone.outcomes)
            return discrete(zip(outcomes, alone.probabilities, strict=True))
    return normal_or_lognormal(mean, math.hypot(*(demand.std_dev * each for demand, each in parts)))


def _tidy(quantity: float) -> float:
    """So that 3 times 0.1 is 0.3, and no unit is bought for the difference."""
    return round(float(quantity), 9)
