"""Terms to mix into any generated problem, scaled to its own prices and demands."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks.generate import with_terms
from xlsolver.problem.amounts import normal
from xlsolver.problem.terms import Delivery, Need, Problem, TruckType
from xlsolver.problem.tiers import Floats, Tiers


def with_settings(problem: Problem, **settings: object) -> Problem:
    return replace(problem, settings=replace(problem.settings, **settings))


def with_deliveries(problem: Problem, change: Callable[[int, Delivery], Delivery]) -> Problem:
    """`change` gets the supplier and its delivery, which is the same in each period."""
    changed = tuple(change(supplier, one) for supplier, one in enumerate(problem.deliveries[0]))
    return replace(problem, deliveries=(changed,) * len(problem.periods))


def usual_spend(problem: Problem) -> float:
    """On goods in one period."""
    return float(_prices(problem) @ _demands(problem))


def trucks(problem: Problem, random: np.random.Generator) -> Problem:
    """A truck holds about what a supplier sends in two periods, and takes over half of the order cost."""
    room = max(float(round(2 * _demands(problem).sum() / len(problem.suppliers))), 1.0)

    def with_truck(_: int, delivery: Delivery) -> Delivery:
        cost = round(delivery.order_cost / 2 + random.uniform(60, 120))
        truck = TruckType(room, Tiers((0.0, 3.0), (float(cost), float(round(0.9 * cost)))))
        return replace(delivery, order_cost=delivery.order_cost // 2, trucks=(truck,))

    return with_deliveries(problem, with_truck)


def rejects(problem: Problem, random: np.random.Generator) -> Problem:
    rates = random.uniform(0.0, 0.06, (len(problem.suppliers), len(problem.products))).round(3).tolist()
    offers = (replace(offer, reject_rate=rates[offer.supplier][offer.product]) for offer in problem.offers)
    return replace(problem, offers=tuple(offers))


def recourse(problem: Problem, random: np.random.Generator) -> Problem:
    """Demand that was certain varies by 10% to 35%, and a shortage costs two to three times the price."""
    spreads = random.uniform(0.1, 0.35, len(problem.products)).tolist()
    costs = (_prices(problem) * random.uniform(2, 3, len(problem.products))).round(2).tolist()

    def uncertain(product: int, need: Need) -> Need:
        if need.demand.std_dev:
            return need
        demand = normal(need.demand.mean, round(spreads[product] * need.demand.mean, 2))
        return replace(need, demand=demand, alternative_cost=costs[product])

    needs = tuple(tuple(uncertain(*one) for one in enumerate(row)) for row in problem.needs)
    return with_settings(replace(problem, needs=needs), method="recourse")


def service(problem: Problem, random: np.random.Generator) -> Problem:
    """With two more periods' demand in stock, since no plan can serve what comes before the first arrival."""
    levels = random.choice([0.0, 0.95, 0.99], len(problem.products)).tolist()
    products = (
        replace(product, service_level=level, opening_stock=product.opening_stock + math.ceil(2 * demand))
        for product, level, demand in zip(problem.products, levels, _demands(problem), strict=True)
    )
    return replace(problem, products=tuple(products))


def rebates(problem: Problem, random: np.random.Generator) -> Problem:
    """Free delivery from about three periods' purchases, and rebates by the order or over the plan."""
    usual, count = usual_spend(problem) / len(problem.suppliers), len(problem.suppliers)
    kinds = random.choice(["order", "plan", "none"], count)

    def ladder(value: float) -> Tiers:
        first = max(round(value * random.uniform(0.8, 1.3), -1), 10.0)
        return Tiers((0.0, first, 1.5 * first), (0.0, 0.015, 0.03))

    def with_thresholds(supplier: int, delivery: Delivery) -> Delivery:
        rebate = ladder(4 * usual) if kinds[supplier] == "order" else None
        return replace(delivery, free_from=float(math.ceil(usual * random.uniform(2, 4))), rebate=rebate)

    suppliers = tuple(
        replace(supplier, rebate=ladder(len(problem.periods) * usual)) if kind == "plan" else supplier
        for supplier, kind in zip(problem.suppliers, kinds, strict=True)
    )
    return with_deliveries(replace(problem, suppliers=suppliers), with_thresholds)


def perishable(problem: Problem, random: np.random.Generator) -> Problem:
    """A third of the products keep for 4 to 10 periods, and for another third demand may wait."""
    products = []
    for product, price in zip(problem.products, _prices(problem).tolist(), strict=True):
        life, waiting = int(random.integers(4, 11)), round(price * random.uniform(0.02, 0.1), 3)
        terms = [{}, {"shelf_life": life}, {"backorder_cost": waiting}][random.integers(3)]
        products.append(replace(product, **terms))
    return replace(problem, products=tuple(products))


MIXTURES: dict[str, Callable[[Problem, np.random.Generator], Problem]] = {
    "trucks": trucks,
    "rejects": rejects,
    "recourse": recourse,
    "service": service,
    "rebates": rebates,
    "perishable": perishable,
    "packs": lambda problem, random: with_terms(problem, int(random.integers(2**32))),
    "carried": lambda problem, _: with_settings(problem, surplus="carried"),
    "lost": lambda problem, _: with_settings(problem, surplus="lost"),
}


def _prices(problem: Problem) -> Floats:
    """By product: the mean price in the first tier."""
    return np.array(
        [np.mean([problem.offers[i].prices.rates[0] for i in offers]) for offers in problem.product_offers]
    )


def _demands(problem: Problem) -> Floats:
    """By product: a period's mean demand."""
    return np.mean([[need.demand.mean for need in needs] for needs in problem.needs], axis=0)
