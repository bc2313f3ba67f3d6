"""Seeded problems from particular trades, each with the terms that make that trade hard to plan."""

import math
from dataclasses import replace

import numpy as np
from scipy.stats import poisson

from benchmarks.assembling import Size, assembled, each_period, some
from benchmarks.mixtures import with_settings
from xlsolver.problem.amounts import certain, discrete
from xlsolver.problem.terms import (
    Delivery,
    Need,
    Offer,
    Problem,
    Product,
    Rule,
    RuleKind,
    Supplier,
    TruckType,
)
from xlsolver.problem.tiers import Floats, Tiers

_DELIVERY_DAYS = ((0, 1, 2, 3, 4, 5), (0, 2, 4), (1, 3, 5), (0, 3), (1, 4), (0, 1, 2, 3, 4))
_BY_WEEKDAY = (0.7, 0.8, 0.9, 1.0, 1.3, 1.6, 0.7)


def award(size: Size, random: np.random.Generator) -> Problem:
    """A tender with few winners, at most 70% of any item from one, and rebates on each winner's total."""
    levels = random.uniform(0.93, 1.07, size.suppliers)
    prices = random.lognormal(2.0, 1.0, size.products)
    demands = 10 * np.ceil(random.lognormal(4.55, 0.8, (1, size.products))).repeat(size.periods, 0)
    bidders = max(round(0.6 * size.suppliers), 2)
    offers = [
        Offer(0, supplier, product, _tiers(price * levels[supplier] * random.uniform(0.88, 1.12)))
        for product, price in enumerate(prices.tolist())
        for supplier in some(random, size.suppliers, bidders, bidders)
    ]
    spend, suppliers = float(demands.sum(axis=0) @ prices), []
    for _ in range(size.suppliers):
        first, share = max(round(spend * random.uniform(0.05, 0.1), -3), 1e3), random.uniform(0.01, 0.023)
        steps = range(4)
        rebate = Tiers(tuple(first * step for step in steps), tuple(round(share * step, 3) for step in steps))
        suppliers.append(Supplier("", float(random.integers(3000, 8000)), rebate))
    winners = Rule(RuleKind.MOST_SUPPLIERS, max(round(0.32 * size.suppliers), min(size.suppliers, 4)))
    shares = (Rule(RuleKind.MOST_SHARE, 0.7, product=product) for product in range(size.products))
    problem = assembled(suppliers, [Delivery()] * size.suppliers, each_period(size, offers), demands)
    return replace(problem, rules=(winners, *shares))


def spares(size: Size, random: np.random.Generator) -> Problem:
    """Slow movers with one source each and 95% service, ordered up to levels."""
    lead_times = random.integers(2, 4, size.suppliers).tolist()
    offers, products, needs = [], [], []
    for product in range(size.products):
        price, usual = round(random.lognormal(4.85, 0.6), 2), random.lognormal(-0.8, 0.7)
        supplier = int(random.integers(size.suppliers))
        offers.append(
            Offer(0, supplier, product, _tiers(price), lead_time=lead_times[supplier], line_cost=12)
        )
        exposed = usual * (lead_times[supplier] + 1)
        products.append(Product("", float(math.ceil(exposed + 1.7 * math.sqrt(exposed))), service_level=0.95))
        counts = poisson.pmf(np.arange(poisson.ppf(0.998, usual) + 1), usual)
        chances = np.round(4096 * counts / counts.sum()) / 4096
        chances[0] += 1.0 - chances.sum()
        demand = discrete((float(units), chance) for units, chance in enumerate(chances.tolist()) if chance)
        needs.append([Need(demand, Tiers.flat(round(0.02 * price, 3)))] * size.periods)
    problem = _problem(size, [Delivery(60.0)] * size.suppliers, each_period(size, offers), products, needs)
    return with_settings(problem, method="adaptive")


def fresh(size: Size, random: np.random.Generator) -> Problem:
    """Daily periods, with shelf lives, delivery days, weekly prices and one cold room."""
    days = [_DELIVERY_DAYS[supplier % len(_DELIVERY_DAYS)] for supplier in range(size.suppliers)]
    by_day = np.resize(_BY_WEEKDAY, size.periods)
    offers, products, needs = [], [], []
    for product in range(size.products):
        price, usual = random.lognormal(1.0, 0.65), random.lognormal(2.25, 0.65)
        for supplier in some(random, size.suppliers, 2, 3):
            pack = float(random.choice([4, 6, 10, 12, 20]))
            weekly = price * random.uniform(0.94, 1.06) * random.uniform(0.95, 1.05, size.periods // 7 + 1)
            for day in range(size.periods):
                if day % 7 in days[supplier]:
                    prices = _tiers(weekly[day // 7], {5 * pack: 0.95})
                    offers.append(Offer(day, supplier, product, prices, pack_size=pack, lead_time=1))
        life = int(random.choice([2, 3, 4, 6, 7]))
        products.append(Product("", float(round(0.9 * usual)), salvage_value=-0.1, shelf_life=life))
        holding, elsewhere = Tiers.flat(round(0.004 * price, 4)), round(1.8 * price, 2)
        needs.append(
            _needs(random.poisson(usual * by_day), Need(holding=holding, alternative_cost=elsewhere))
        )
    scale = size.products / 10 / size.suppliers
    deliveries = [
        Delivery(
            float(random.integers(30, 70)),
            minimum_order_value=float(round(scale * random.choice([150, 300, 500]))),
            free_from=float(math.ceil(scale * random.choice([800, 1200, 1800]))),
        )
        for _ in range(size.suppliers)
    ]
    room = 1.6 * sum(need.demand.mean for row in needs for need in row) / size.periods
    problem = _problem(size, deliveries, offers, products, needs)
    return replace(problem, shared_capacity=(float(round(room)),) * size.periods)


def chemicals(size: Size, random: np.random.Generator) -> Problem:
    """Fractional tonnes at moving prices, with tankers, tanks, and rebates or take-or-pay."""
    offers, products, needs, spend, volume = [], [], [], 0.0, 0.0
    for product in range(size.products):
        price, usual = random.lognormal(6.5, 0.4), random.lognormal(2.4, 0.55)
        market = price * np.cumprod(random.normal(1.0, 0.012, size.periods))
        for supplier in some(random, size.suppliers, 3, 3):
            least, level = float(random.choice([2.5, 5, 8])), random.uniform(0.95, 1.05)
            for period, today in enumerate((level * market).tolist()):
                prices = _tiers(today, {10.0: 0.97, 20.0: 0.95})
                offers.append(Offer(period, supplier, product, prices, minimum_order=least, lead_time=1))
        size_of_tonne = round(random.uniform(0.7, 1.2), 2)
        products.append(Product("", round(usual * random.uniform(2, 2.4), 3), False, size_of_tonne))
        tank, safety = max(round(5 * usual, 1), 30.0), round(usual / 2, 1)
        terms = Need(certain(0), Tiers.flat(round(0.004 * price, 2)), float(round(1.7 * price)), tank, safety)
        needs.append(_needs((usual * random.uniform(0.65, 1.35, size.periods)).round(3), terms))
        spend, volume = spend + size.periods * usual * price, volume + usual * size_of_tonne
    deliveries = [
        Delivery(
            120.0,
            (TruckType(24.5, Tiers.flat(float(random.integers(800, 1600)))),),
            total_capacity=float(math.ceil(random.uniform(2, 3) * volume / size.suppliers)),
        )
        for _ in range(size.suppliers)
    ]
    problem = _problem(size, deliveries, offers, products, needs)
    suppliers, rules = list(problem.suppliers), []
    for supplier, (terms_now, offered) in enumerate(zip(suppliers, problem.supplier_offers, strict=True)):
        even = spend / size.suppliers
        if supplier < 2 * size.suppliers / 3:
            first = max(round(even * random.uniform(1.1, 1.65), -3), 1e3)
            rebate = Tiers((0.0, first, float(round(1.36 * first))), (0.0, 0.015, 0.03))
            suppliers[supplier] = replace(terms_now, rebate=rebate)
        elif offered:
            rules.append(Rule(RuleKind.LEAST_SPEND, float(round(even * random.uniform(0.6, 0.85))), supplier))
    room = (float(round(2.2 * volume)),) * size.periods
    return replace(problem, suppliers=tuple(suppliers), rules=tuple(rules), shared_capacity=room)


def importer(size: Size, random: np.random.Generator) -> Problem:
    """Factories that send containers after many weeks, and a dear local supplier, who is the last."""
    local = size.suppliers - 1
    lead_times = np.minimum(random.integers(5, 10, local), size.periods // 2).tolist()
    offers, products, needs = [], [], []
    for product in range(size.products):
        price, usual = random.lognormal(2.6, 0.55), random.lognormal(4.0, 0.7)
        pack = float(random.choice([6, 12, 24, 48]))
        for supplier in some(random, local, 1, 2):
            least = pack * max(round(usual * random.uniform(1, 5) / pack), 1)
            prices = _tiers(price * random.uniform(0.94, 1.06), {3 * least: 0.96})
            terms = {"minimum_order": least, "pack_size": pack, "lead_time": lead_times[supplier]}
            offers.append(Offer(0, supplier, product, prices, **terms))
        terms = {"minimum_order": pack, "pack_size": pack, "lead_time": 1}
        offers.append(Offer(0, local, product, _tiers(1.45 * price), **terms))
        season = 1 + 0.35 * np.sin(2 * np.pi * (np.arange(size.periods) / 52 + random.random()))
        demands = random.poisson(usual * season)
        opening, volume = demands[0] + round(usual * random.uniform(2, 11)), random.lognormal(-3.95, 0.75)
        closing = float(round(2 * usual))
        products.append(Product("", float(opening), size=round(volume, 4), closing_stock=closing))
        needs.append(_needs(demands, Need(holding=Tiers.flat(round(0.005 * price, 4)))))
    deliveries = []
    for cost in random.integers(2200, 3000, local).tolist():
        small, large = Tiers.flat(float(cost)), Tiers.flat(float(round(1.577 * cost)))
        deliveries.append(Delivery(450.0, (TruckType(28.0, small, "20ft"), TruckType(66.0, large, "40ft"))))
    return _problem(size, [*deliveries, Delivery(60.0)], each_period(size, offers), products, needs)


def electronics(size: Size, random: np.random.Generator) -> Problem:
    """Reels and cut tape, at prices from a tenth of a cent, in up to millions of pieces."""
    ramp = np.linspace(1.0, 1.7, size.periods)
    offers, products, needs = [], [], []
    for product in range(size.products):
        is_passive = random.random() < 0.6
        price = max(random.lognormal(-4.9, 0.9) if is_passive else random.lognormal(-0.9, 1.0), 0.001)
        usual = random.lognormal(10.2, 1.9) if is_passive else random.lognormal(8.3, 0.9)
        reel = float(random.choice([4000, 5000, 10000, 15000] if is_passive else [500, 1000, 2500, 3000]))
        demands = np.ceil(usual * ramp * random.uniform(0.9, 1.1, size.periods))
        sources = some(random, size.suppliers, 2, 4)
        stocks = usual * random.uniform(1, 7, len(sources))
        stocks[0] = max(stocks[0], demands.max())
        for supplier, reels in zip(sources, np.ceil(stocks / reel).tolist(), strict=True):
            own = price * random.uniform(0.9, 1.1)
            tape = _tiers(4.55 * own, {10.0: 0.733, 100.0: 0.467, 250.0: 0.367}, 5, first=1.0)
            reeled = _tiers(own, {2 * reel: 0.94, 5 * reel: 0.88, 25 * reel: 0.8}, 5, first=reel)
            line = Offer(0, supplier, product, tape, reel - 1, line_cost=3.0, article="cut tape")
            offers += [
                line,
                replace(line, prices=reeled, capacity=reels * reel, pack_size=reel, article="reel"),
            ]
        products.append(Product("", float(round(usual * random.uniform(0, 0.4)))))
        needs.append(_needs(demands, Need(holding=Tiers.flat(round(0.037 * price, 6)))))
    deliveries = [
        Delivery(
            float(random.integers(120, 210)),
            minimum_order_value=float(random.choice([0, 0, 1000])),
            free_from=float(random.choice([2000, 20000])),
        )
        for _ in range(size.suppliers)
    ]
    return _problem(size, deliveries, each_period(size, offers), products, needs)


def sites_with_capacity(size: Size, random: np.random.Generator) -> Problem:
    """Like OR-Library's capb at its tightest: at least a tenth of the sites must open to serve the demand."""
    sites, customers = random.random((size.suppliers, 1, 2)), random.random((size.products, 2))
    prices = np.linalg.norm(sites - customers, axis=2) * 1050
    prices *= random.uniform(1, 1.25, prices.shape)
    offers = [Offer(0, site, at, _tiers(price, digits=4)) for (site, at), price in np.ndenumerate(prices)]
    demands = random.integers(1, 101, (1, size.products)).repeat(size.periods, 0)
    capacity = float(math.ceil(demands[0].sum() / max(0.103 * size.suppliers, min(size.suppliers, 1.5))))
    suppliers = [
        Supplier("", float(size.products * random.integers(555, 920))) for _ in range(size.suppliers)
    ]
    deliveries = [Delivery(total_capacity=capacity)] * size.suppliers
    return assembled(suppliers, deliveries, each_period(size, offers), demands)


def _tiers(
    price: float, breaks: dict[float, float] | None = None, digits: int = 2, first: float = 0.0
) -> Tiers:
    """`breaks` gives the share of `price` that is paid from each quantity on."""
    shares = {first: 1.0} | (breaks or {})
    return Tiers(tuple(shares), tuple(round(float(price) * share, digits) for share in shares.values()))


def _needs(demands: Floats, terms: Need) -> list[Need]:
    return [replace(terms, demand=certain(demand)) for demand in demands.astype(float).tolist()]


def _problem(
    size: Size,
    deliveries: list[Delivery],
    offers: list[Offer],
    products: list[Product],
    needs: list[list[Need]],
) -> Problem:
    """`needs` are by product, then period."""
    frame = assembled(
        [Supplier("")] * size.suppliers, deliveries, offers, np.zeros((size.periods, len(needs)))
    )
    named = (replace(one, name=blank.name) for one, blank in zip(products, frame.products, strict=True))
    return replace(frame, products=tuple(named), needs=tuple(zip(*needs, strict=True)))
