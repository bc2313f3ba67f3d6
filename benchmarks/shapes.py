"""Every benchmark by name: `make("wholesaler", seed=3)`, or with a size `make("tender:1x20x500")`.

A size is periods x suppliers x products. Terms are mixed in after a plus: `wholesaler-small+trucks+rejects`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks import mixtures, trades
from benchmarks.assembling import Size, assembled, each_period, some
from benchmarks.generate import Shape, generate
from xlsolver.problem.terms import Delivery, Offer, Problem, Rule, RuleKind, Supplier
from xlsolver.problem.tiers import Floats, Tiers


def wholesaler(size: Size, random: np.random.Generator) -> Problem:
    """Packs, minimums, lead times, and seasonal, lumpy demand that must be met."""
    lead_times = random.integers(0, min(4, size.periods), size.suppliers).tolist()
    offers, demands, holding, opening = [], [], [], []
    for product in range(size.products):
        price, usual = random.lognormal(2.15, 0.9), random.lognormal(2.4, 0.95)
        pack = float(random.choice([1, 6, 12, 24, 50]))
        sources = some(random, size.suppliers, 1, 3)
        for supplier in sources:
            first = price * random.uniform(0.93, 1.07)
            starts = [0.0]
            for weeks in (random.uniform(2.5, 8), random.uniform(9, 24))[: random.integers(3)]:
                starts.append(max(round(weeks * usual / pack) * pack, starts[-1] + pack))
            rates = tuple(round(first * (1 - 0.04 * tier), 2) for tier in range(len(starts)))
            terms = {"minimum_order": pack * int(random.integers(1, 4)), "pack_size": pack}
            prices = Tiers(tuple(starts), rates)
            offers.append(Offer(0, supplier, product, prices, lead_time=lead_times[supplier], **terms))
        season = 1 + 0.4 * np.sin(2 * np.pi * (np.arange(size.periods) / 52 + random.random()))
        sells = random.random(size.periods) >= random.choice([0, 0.1, 0.45])
        demands.append(random.poisson(usual * season) * sells)
        holding.append(round(price * 0.25 / 52, 4))
        until_first_arrival = demands[-1][: min(lead_times[supplier] for supplier in sources)].sum()
        opening.append(until_first_arrival + round(usual * random.uniform(0, 1.5)))
    return assembled(
        [Supplier("")] * size.suppliers,
        _deliveries(random, size, (100, 400), (0, 500, 1000, 2500)),
        each_period(size, offers),
        np.array(demands).T,
        holding,
        opening,
    )


def tender(size: Size, random: np.random.Generator) -> Problem:
    """Steep breaks, limited stock and delivery charges."""
    starts = (0.0, 10.0, 25.0, 100.0, 250.0, 1000.0)
    levels = random.uniform(0.95, 1.05, size.suppliers)
    demands = np.ceil(random.lognormal(4.5, 1.0, (1, size.products))).repeat(size.periods, 0)
    offers = []
    for product, demand in enumerate(demands[0]):
        price, sources = random.lognormal(0.05, 1.1), some(random, size.suppliers, 3, 10)
        stocks = demand * random.uniform(0.3, 6, len(sources))
        stocks[0] = max(stocks[0], demand)
        for supplier, stock in zip(sources, np.ceil(stocks).tolist(), strict=True):
            steps = [price * levels[supplier] * random.uniform(0.85, 1.15), *random.uniform(0.8, 0.95, 5)]
            rates = tuple(np.cumprod(steps).round(4).tolist())
            offers.append(Offer(0, supplier, product, Tiers(starts, rates), capacity=stock))
    deliveries = _deliveries(random, size, (100, 900), (0, 200, 1000))
    return assembled([Supplier("")] * size.suppliers, deliveries, each_period(size, offers), demands)


def lot_sizing(size: Size, random: np.random.Generator) -> Problem:
    """All offer all, and orders are dear."""
    return assembled(
        [Supplier("")] * size.suppliers,
        _deliveries(random, size, (1000, 2000), (0,)),
        each_period(size, _all_offer_all(random.integers(20, 51, size[1:]))),
        random.integers(1, 201, (size.periods, size.products)),
        random.integers(1, 6, size.products).tolist(),
    )


def framework(size: Size, random: np.random.Generator) -> Problem:
    """All offer all, and contracts are dear."""
    demands = random.integers(20, 200, (size.periods, size.products))
    return _contracts(random.uniform(8000, 16000, size.suppliers), random.uniform(10, 20, size[1:]), demands)


def sites_on_a_map(size: Size, random: np.random.Generator) -> Problem:
    """Facility location like OR-Library's capa: serving costs grow with distance, and few sites open."""
    sites, customers = random.random((size.suppliers, 1, 2)), random.random((size.products, 2))
    costs = np.linalg.norm(sites - customers, axis=2) * random.uniform(1, 100, size.products)
    costs *= 1000 * random.uniform(1, 1.25, costs.shape)
    return _sites(size, size.products * random.uniform(1400, 2400, size.suppliers), costs)


def sites_that_trade_off(size: Size, random: np.random.Generator) -> Problem:
    """Like Kratica's M instances: the cheaper a site serves, the dearer it is, so none is useless."""
    costs = random.uniform(2, 10, size[1:]) * random.integers(1, 5, size.products)
    totals = costs.sum(axis=1)
    cheapness = (totals.max() - totals) / (np.ptp(totals) or 1.0)
    return _sites(size, size.products * (0.5 + 2.5 * cheapness), costs)


def sites_all_alike(size: Size, random: np.random.Generator) -> Problem:
    """Like Koerkel and Ghosh's class B: every cost lies between 1,000 and 2,000."""
    return _sites(size, random.integers(1000, 2001, size.suppliers), random.integers(1000, 2001, size[1:]))


def paper(size: Size, random: np.random.Generator, fixed_costs: float = 1.0) -> Problem:
    """The paper's terms: tiers on prices, trucks and holding, with rejects and late goods."""
    return generate(Shape(*size, capacity=1.7, fixed_costs=fixed_costs), int(random.integers(2**32)))


def paper_losing_surplus(size: Size, random: np.random.Generator) -> Problem:
    return mixtures.with_settings(paper(size, random), surplus="lost")


def heavy_fixed(size: Size, random: np.random.Generator) -> Problem:
    return paper(size, random, fixed_costs=6.0)


def dual_sourced(size: Size, random: np.random.Generator) -> Problem:
    rules = tuple(Rule(RuleKind.MOST_SHARE, 0.6, product=product) for product in range(size.products))
    return replace(paper(size, random), rules=rules)


def tight_budget(size: Size, random: np.random.Generator) -> Problem:
    problem = paper(size, random)
    return replace(problem, rules=(Rule(RuleKind.BUDGET, round(0.82 * mixtures.usual_spend(problem))),))


def high_minimums(size: Size, random: np.random.Generator) -> Problem:
    problem = paper(size, random)
    least = round(1.9 * mixtures.usual_spend(problem) / size.suppliers, -2)
    return mixtures.with_deliveries(problem, lambda _, one: replace(one, minimum_order_value=least))


class Benchmark(NamedTuple):
    build: Callable[[Size, np.random.Generator], Problem]
    size: Size
    seconds: float


_MEDIUM = Size(12, 10, 20)
BENCHMARKS = {
    "wholesaler-small": Benchmark(wholesaler, Size(26, 5, 40), 10),
    "wholesaler": Benchmark(wholesaler, Size(26, 15, 300), 30),
    "wholesaler-huge": Benchmark(wholesaler, Size(52, 40, 3000), 300),
    "tender": Benchmark(tender, Size(1, 40, 1000), 30),
    "lot-sizing": Benchmark(lot_sizing, Size(50, 10, 20), 15),
    "lot-sizing-long": Benchmark(lot_sizing, Size(100, 20, 20), 60),
    "framework": Benchmark(framework, Size(1, 80, 300), 15),
    "sites-on-a-map": Benchmark(sites_on_a_map, Size(1, 100, 1000), 30),
    "sites-that-trade-off": Benchmark(sites_that_trade_off, Size(1, 100, 100), 15),
    "sites-all-alike": Benchmark(sites_all_alike, Size(1, 250, 250), 15),
    "sites-with-capacity": Benchmark(trades.sites_with_capacity, Size(1, 100, 1000), 30),
    "award": Benchmark(trades.award, Size(1, 25, 200), 30),
    "spares": Benchmark(trades.spares, Size(24, 4, 40), 20),
    "fresh": Benchmark(trades.fresh, Size(28, 6, 60), 20),
    "chemicals": Benchmark(trades.chemicals, Size(26, 6, 14), 20),
    "importer": Benchmark(trades.importer, Size(26, 6, 60), 20),
    "electronics": Benchmark(trades.electronics, Size(4, 6, 300), 20),
    "heavy-fixed": Benchmark(heavy_fixed, _MEDIUM, 15),
    "dual-sourced": Benchmark(dual_sourced, _MEDIUM, 15),
    "tight-budget": Benchmark(tight_budget, _MEDIUM, 15),
    "high-minimums": Benchmark(high_minimums, _MEDIUM, 15),
    "medium": Benchmark(paper_losing_surplus, _MEDIUM, 15),
    "large": Benchmark(paper_losing_surplus, Size(12, 25, 100), 30),
    "huge": Benchmark(paper_losing_surplus, Size(12, 50, 1000), 120),
}


def make(name: str, seed: int = 0) -> Problem:
    """The problem's time limit is the benchmark's."""
    parts = re.fullmatch(r"([\w-]+)(?::(\d+)x(\d+)x(\d+))?((?:\+[\w-]+)*)", name)
    mixed = parts[5].split("+")[1:] if parts else []
    if not parts or parts[1] not in BENCHMARKS or not set(mixed) <= set(mixtures.MIXTURES):
        raise ValueError(
            f"{name} is no benchmark. Shapes: {', '.join(BENCHMARKS)}."
            f" After a plus: {', '.join(mixtures.MIXTURES)}."
        )
    build, size, seconds = BENCHMARKS[parts[1]]
    random = np.random.default_rng(seed)
    problem = build(Size(*map(int, parts.group(2, 3, 4))) if parts[2] else size, random)
    for mixture in mixed:
        problem = mixtures.MIXTURES[mixture](problem, random)
    return mixtures.with_settings(problem, time_limit=seconds)


def _deliveries(
    random: np.random.Generator, size: Size, costs: tuple[int, int], minimums: tuple[int, ...]
) -> list[Delivery]:
    return [
        Delivery(float(random.integers(*costs)), minimum_order_value=float(random.choice(minimums)))
        for _ in range(size.suppliers)
    ]


def _all_offer_all(prices: Floats) -> list[Offer]:
    return [
        Offer(0, supplier, product, Tiers.flat(round(float(price), 2)))
        for (supplier, product), price in np.ndenumerate(prices)
    ]


def _sites(size: Size, opening_costs: Floats, serving_costs: Floats) -> Problem:
    return _contracts(opening_costs, serving_costs, np.ones((size.periods, size.products)))


def _contracts(costs: Floats, prices: Floats, demands: Floats) -> Problem:
    suppliers = [Supplier("", float(round(cost))) for cost in costs.tolist()]
    offers = each_period(Size(len(demands), *prices.shape), _all_offer_all(prices))
    return assembled(suppliers, [Delivery()] * len(suppliers), offers, demands)
